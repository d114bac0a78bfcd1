"""Sums that a small group sends to a numerous one, such as the plugs' deposits on the wall.

Most blocks of such a sum get nothing, and clearing and reading them would take much of a step. Only the
blocks that are reached are therefore stored, packed at the start of the sums' columns. A directory gives the
place of each block. For all the others, it names the gap of zeros that follows the first tile of a column.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from phpmodels.engine.compiler.banks import LANES, TILE, Columns
from phpmodels.engine.compiler.instructions import Writer
from phpmodels.engine.compiler.schedule import Loop, Schedule
from phpmodels.engine.compiler.values import Value
from phpmodels.equations.declarations import DEVICE

ZEROS = TILE  # the offset of that gap


@dataclass(eq=False)
class Pack:
    """The sums of a group that share a directory, since one loop makes them all."""

    group: str
    sums: list[Value]
    sender: Loop

    def addresses(self) -> list[Value]:
        """Where the sender's instances add to them."""
        return list(dict.fromkeys(to for target, _, to in self.sender.scatters if target in self.sums))


def find_packs(schedule: Schedule, columns: Columns) -> list[Pack]:
    """Sums stay unpacked if another program or another instance reads them."""
    made = [dict.fromkeys(loop.sums()) for loop in schedule.loops]
    senders = Counter(target for targets in made for target in targets)
    across = (v for loop in schedule.loops for v in loop.values if v.op in ("fetch", "neighbour"))
    shared = {value.arguments[0] for value in across} | columns.slots.keys()
    packs = []
    for loop, targets in zip(schedule.loops, made, strict=True):
        sums = defaultdict(list)
        for target in targets:
            if target.group in columns.numerous and senders[target] == 1 and target not in shared:
                sums[target.group].append(target)
        if loop.group != DEVICE and loop.group not in columns.numerous:
            packs += [Pack(group, found, loop) for group, found in sums.items() if len(found) > 1]
    return packs


class Directory:
    """The instructions that work on a directory, which takes the first part of each tile of a column."""

    def __init__(self, writer: Writer, column: str, span: int, count: str) -> None:
        self._writer, self._column, self._span, self._count = writer, column, span, count

    def clear(self) -> None:
        """Mark no block."""
        writer = self._writer
        with writer.repeat(self._count, LANES * LANES) as first:
            entry = self._entry(writer.offset(first, TILE, self._span))
            writer.lines.append(f"  store <{LANES} x i64> zeroinitializer, ptr {entry}, align 8")

    def mark(self, offset: str) -> None:
        """Note that something is sent to the block of the instance at an offset."""
        self._writer.lines.append(f"  store i64 {LANES}, ptr {self._entry(offset)}")

    def pack(self) -> str:
        """Replace the marks by places. Returns how many instances the packed blocks hold."""
        writer, used = self._writer, self._writer.variable("i64")
        with writer.repeat(self._count, LANES) as first:
            entry = self._entry(writer.offset(first, TILE, self._span))
            mark, before = writer.emit(f"load i64, ptr {entry}"), writer.emit(f"load i64, ptr {used}")
            empty, free = writer.emit(f"icmp eq i64 {mark}, 0"), writer.offset(before, TILE, self._span)
            place = writer.emit(f"select i1 {empty}, i64 {ZEROS}, i64 {free}")
            after = writer.emit(f"add i64 {before}, {mark}")
            writer.lines += [f"  store i64 {place}, ptr {entry}", f"  store i64 {after}, ptr {used}"]
        return writer.emit(f"load i64, ptr {used}")

    def find(self, offset: str) -> str:
        """Where the instance that belongs at an offset is kept."""
        writer = self._writer
        place = writer.emit(f"load i64, ptr {self._entry(offset)}")
        return writer.emit(f"or i64 {place}, {writer.emit(f'and i64 {offset}, {LANES - 1}')}")

    def _entry(self, offset: str) -> str:
        return directory_entry(self._writer, self._column, offset)


def directory_entry(writer: Writer, column: str, offset: str) -> str:
    """The address of the word for the block of the instance at an offset."""
    block = writer.emit(f"udiv i64 {writer.emit(f'and i64 {offset}, {TILE - 1}')}, {LANES}")
    return writer.element(column, writer.emit(f"or i64 {writer.emit(f'and i64 {offset}, {-TILE}')}, {block}"))


def directory_rows(instances: np.ndarray) -> np.ndarray:
    """The rows of its column that `directory_entry` gives, for code that fills a directory from outside."""
    return instances & -TILE | instances % TILE // LANES
