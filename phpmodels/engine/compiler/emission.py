"""Write scheduled programs as an LLVM module. Sizes and parameters are read from memory, never written in."""

from collections.abc import Mapping, Sequence
from typing import get_args

from phpmodels.engine.compiler.banks import LANES, Columns, lanes
from phpmodels.engine.compiler.blocks import Block
from phpmodels.engine.compiler.frame import STRIP, Frame
from phpmodels.engine.compiler.instructions import Writer
from phpmodels.engine.compiler.repeats import Repeats
from phpmodels.engine.compiler.schedule import Bank, Loop, Schedule
from phpmodels.engine.compiler.values import Value
from phpmodels.equations.declarations import DEVICE


def write_module(
    programs: Mapping[str, Schedule],
    columns: Columns,
    groups: Sequence[str],
    repeats: Mapping[str, Mapping[str, Repeats]],
) -> str:
    """One function for each program, which takes the five banks and the layout table."""
    declarations: dict[str, None] = {}
    parameters = ", ".join(f"ptr noalias %{name}" for name in (*get_args(Bank), "layout"))
    # All frames claim their columns before any code is written, since their number decides the layout.
    frames = {
        name: Frame(Writer(declarations), columns, groups, one, repeats.get(name, {}))
        for name, one in programs.items()
    }
    functions = [
        f"define void @{name}({parameters}) #0 {{\n{_body(frame)}\n  ret void\n}}"
        for name, frame in frames.items()
    ]
    return "\n".join([*functions, *declarations, 'attributes #0 = { nounwind "prefer-vector-width"="512" }'])


def _body(frame: Frame) -> str:
    cleared = set(frame.pack_of)
    for loops in frame.schedule.passes:
        last = loops[-1]  # which has all the scatters
        sums = dict.fromkeys(target for target in last.sums() if target not in cleared)
        cleared.update(sums)
        for group in dict.fromkeys(value.group for value in sums):
            _clear(frame, [value for value in sums if value.group == group], frame.counts[group])
        for pack in (pack for pack in frame.packs if pack.sender is last):
            directory = frame.directory(pack)
            directory.clear()
            with frame.writer.repeat(frame.counts[last.group], LANES) as first:
                block = Block(frame, last.group, first)
                for offset in (k for address in pack.addresses() for k in block.targets(address)[1]):
                    directory.mark(offset)
            _clear(frame, pack.sums, directory.pack())
        _write_pass(frame, loops, frame.counts[last.group])
    return "\n".join(frame.writer.lines)


def _clear(frame: Frame, sums: list[Value], count: str) -> None:
    zeros = [(value.algebra.number(0), frame.slot(value)) for value in sums]
    _write_pass(frame, [Loop(sums[0].group, stores=zeros)], count)


def _write_pass(frame: Frame, loops: list[Loop], count: str) -> None:
    writer, group = frame.writer, loops[0].group
    writer.lanes = lanes(group)
    totals = {total: writer.variable(writer.vector()) for loop in loops for total in loop.totals}

    def write_loops(start: str, end: str) -> None:
        for loop in loops:
            with writer.repeat(end, LANES, start) as first:
                Block(frame, group, first).write(loop, totals)

    if group == DEVICE:
        Block(frame, group, "0").write(loops[0], totals)
    elif len(loops) == 1:
        write_loops("0", count)
    else:
        with writer.repeat(count, STRIP) as start:
            end = writer.emit(f"add i64 {start}, {STRIP}")
            write_loops(start, writer.call("i64", "llvm.smin.i64", ("i64", end), ("i64", count)))
    for total, variable in totals.items():
        result, shift = writer.load(variable), LANES
        while shift := shift // 2:
            result = writer.add(result, writer.shifted(result, shift, "zeroinitializer"))
        address = frame.cell(frame.slot(total))
        writer.lines.append(f"  store double {writer.lane(result, LANES - 1)}, ptr {address}")
