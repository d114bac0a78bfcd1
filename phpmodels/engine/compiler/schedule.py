"""Arrange the values that a program must deliver into loops over groups."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import casadi

from phpmodels.engine.compiler.handover import handed_over
from phpmodels.engine.compiler.values import Pace, Value
from phpmodels.equations.declarations import DEVICE
from phpmodels.equations.graph import needed

Bank = Literal["states", "rates", "guards", "scales", "work"]
_SIMPLE = (
    casadi.OP_ADD,
    casadi.OP_SUB,
    casadi.OP_MUL,
    casadi.OP_NEG,
    casadi.OP_NOT,
    casadi.OP_LT,
    casadi.OP_FABS,
)


class Slot(NamedTuple):
    """Where a group keeps one number for each instance."""

    bank: Bank
    group: str
    column: int


@dataclass
class Loop:
    """One loop over a group. `values` come in an order in which each follows its arguments."""

    group: str
    values: list[Value] = field(default_factory=list)
    stores: list[tuple[Value, Slot]] = field(default_factory=list)
    scatters: list[tuple[Value, Value, Value]] = field(default_factory=list)  # target, value, index
    totals: list[Value] = field(default_factory=list)

    def streamed(self) -> list[Value]:
        """What the loop reads from memory in the order of its instances."""
        read = [a for value in [*self.values, *self.totals] for a in value.arguments[value.op == "fetch" :]]
        read += [value for value, _ in self.stores] + [one for _, *sent in self.scatters for one in sent]
        made = set(self.values)
        return [value for value in dict.fromkeys(read) if value not in made]

    def used(self) -> list[Value]:
        """All that it takes from memory: what it streams or looks up, and the sums that it adds to."""
        looked_up = (value.arguments[0] for value in self.values if value.op == "fetch")
        return [*self.streamed(), *looked_up, *self.sums()]

    def sums(self) -> list[Value]:
        """The targets of its scatters."""
        return [target for target, _, _ in self.scatters]

    def made(self) -> list[Value]:
        """All that it works out."""
        return [*self.values, *self.sums(), *self.totals]


class Schedule:
    """The loops that fill the slots of `stores`.

    Values slower than `pace` are not computed: they are listed in `given`. Those in `kept` must be
    written to memory, because a later loop reads them. `sums` must be cleared before their first scatter.
    The `numerous` groups keep as few values as they can, and compute some twice instead.
    The loops in one of `passes` may take turns on a short strip of their group after another.
    """

    def __init__(self, stores: list[tuple[Value, Slot]], pace: Pace, numerous: Collection[str]) -> None:
        self.given: dict[Value, None] = {}
        self.leaves: list[Value] = []
        self.kept: dict[Value, None] = {}
        self.sums: list[Value] = []
        self._pace, self._numerous = pace, numerous
        self._redone = _cheap_to_redo([value for value, _ in stores], pace, numerous)
        self._level: dict[Value, int] = {}
        self._home: dict[Value, Loop] = {}
        self._loops: dict[tuple[int, str], Loop] = {}
        tasks: dict[tuple[int, str], list[Value]] = defaultdict(list)
        for value in needed([value for value, _ in stores], stop=self._is_given):
            self._level[value] = self._place(value, tasks)
        levels: dict[str, set[int]] = defaultdict(set)
        for level, group in tasks:
            levels[group].add(level)
        for group in {slot.group for _, slot in stores}:
            wanted = (self._level[value] for value, slot in stores if slot.group == group)
            levels[group].add(max([*levels[group], *wanted]))
        for value, slot in stores:
            able = (level for level in levels[slot.group] if level >= self._level[value])
            level = min(able) if slot.group in numerous else max(able)
            self._loop(level, slot.group).stores.append((value, slot))
            tasks[level, slot.group].append(value)
        for group in numerous:
            self._hand_over(group, {level: tasks[level, group] for level in levels[group]})
        for level, group in sorted(tasks, key=_running_order):
            self._compute(tasks[level, group], level, group)
        self.passes: list[list[Loop]] = []
        for level, group in sorted(self._loops, key=_running_order):
            if parts := self._split(self._loops[level, group]):
                self.passes += [parts] if group in numerous else [[part] for part in parts]
        self.loops = [loop for loops in self.passes for loop in loops]

    def is_stored(self, value: Value) -> bool:
        """Whether the program leaves a value in its own column."""
        return value in self.kept or value.op in ("scatter", "total")

    def is_local(self, group: str) -> bool:
        """Whether the program only works out each instance of a numerous group from that instance."""
        return group in self._numerous and all(
            loop.group in (group, DEVICE)
            and not (loop.scatters or loop.totals)
            and not any(value.op in ("address", "fetch", "neighbour", "scan") for value in loop.values)
            for loop in self.loops
        )

    def _split(self, loop: Loop) -> list[Loop]:
        """Cut a loop between each address and its use, and put the scatters last.

        A block would otherwise wait for one look-up after another. In a short loop they overlap.
        """
        if loop.group == DEVICE:
            return [loop]
        part: dict[Value, int] = {}
        for value in loop.values:
            inputs = (part[a] + (a.op == "address") for a in value.arguments if a in part)
            part[value] = max(inputs, default=0)
        last = max((number + (value.op == "address") for value, number in part.items()), default=0)
        parts = [Loop(loop.group) for _ in range(last + 1)]
        parts[last].scatters = loop.scatters
        readers = defaultdict(list, {value: [last] for _, *sent in loop.scatters for value in sent})
        for total in loop.totals:
            parts[number := part.get(total.arguments[0], 0)].totals.append(total)
            readers[total.arguments[0]].append(number)
        for value, slot in loop.stores:
            parts[number := part.get(value, 0)].stores.append((value, slot))
            readers[value].append(number)
        for value in reversed(loop.values):
            if value.op != "address":  # As late as possible, which leaves the fewest values to keep.
                part[value] = min(readers[value], default=part[value])
            if any(reader != part[value] for reader in readers[value]):
                self.kept[value] = None
            for argument in value.arguments:
                readers[argument].append(part[value])
        for value in loop.values:
            parts[part[value]].values.append(value)
        return [one for one in parts if one != Loop(loop.group)]

    def _is_given(self, value: Value) -> bool:
        return (value.pace < self._pace and value not in self._redone) or not value.arguments

    def _in_memory(self, value: Value) -> bool:
        return self._is_given(value) or value.op in ("scatter", "total")

    def _loop(self, level: int, group: str) -> Loop:
        return self._loops.setdefault((level, group), Loop(group))

    def _place(self, value: Value, tasks: dict[tuple[int, str], list[Value]]) -> int:
        """The number of loops that must have ended before a value is known. Enters what it asks of them."""
        if self._is_given(value):
            if value.arguments:
                self.given[value] = None
            elif value.op == "symbol":
                self.leaves.append(value)
            return 0
        levels = [self._level[argument] for argument in value.arguments]
        if value.op in ("fetch", "neighbour") and not self._in_memory(source := value.arguments[0]):
            tasks[levels[0], source.group].append(source)
            self.kept[source] = None
            levels[0] += 1
        elif value.op == "address":
            self.kept[value] = None
        elif value.op == "total":
            self._loop(levels[0], value.data).totals.append(value)
            tasks[levels[0], value.data] += value.arguments
            return levels[0] + 1
        elif value.op == "scatter":
            self.sums.append(value)
            for amount, index in zip(value.arguments[::2], value.arguments[1::2], strict=True):
                level = max(self._level[amount], self._level[index])
                self._loop(level, index.group).scatters.append((value, amount, index))
                tasks[level, index.group] += [amount, index]
            return max(levels) + 1
        return max(levels)

    def _hand_over(self, group: str, tasks: dict[int, list[Value]]) -> None:
        """Ask the earlier loops to keep what the last should not compute itself, and go on backwards."""
        earlier = {level: tasks[level] for level in sorted(tasks)[:-1]}
        if not earlier:
            return
        previous = max(earlier)
        first_needed = {
            value: level for level in reversed(earlier) for value in needed(earlier[level], self._in_memory)
        }
        for value in handed_over(
            [value for value in tasks[max(tasks)] if value.group == group],
            stored=self.kept,
            earlier=first_needed,
            at_hand=lambda value: self._in_memory(value) or (value in self.kept and value in first_needed),
            ready=lambda value: self._level[value] <= previous,
        ):
            self.kept[value] = None
            earlier[first_needed.get(value, previous)].append(value)
        self._hand_over(group, earlier)

    def _compute(self, roots: list[Value], level: int, group: str) -> None:
        """Add what the roots still need to the loop, or to the device's, which runs just before it."""
        loop = self._loop(level, group)

        def known(value: Value) -> bool:
            again = value.group in self._numerous and value not in self.kept
            return self._in_memory(value) or (value in self._home and not again)

        def read(value: Value, reader: Loop) -> None:
            if self._home.get(value, reader) is not reader:
                self.kept[value] = None

        for value in needed(roots, stop=known):
            if not known(value):
                home = self._home[value] = self._loop(level, value.group)
                home.values.append(value)
                for argument in value.arguments:
                    read(argument, home)
        for value in roots:
            read(value, loop)


def _cheap_to_redo(roots: list[Value], pace: Pace, numerous: Collection[str]) -> set[Value]:
    """Slow values that are one simple operation away from another column, which several can then share."""

    def is_cheap(value: Value) -> bool:
        columns = {argument for argument in value.arguments if argument.group != DEVICE}
        return value.group in numerous and value.op in _SIMPLE and len(columns) == 1

    values = needed(roots, stop=lambda value: value.pace < pace and not is_cheap(value))
    looked_up = {value.arguments[0] for value in values if value.op in ("fetch", "neighbour")}
    return {value for value in values if value.pace < pace and is_cheap(value)} - looked_up


def _running_order(key: tuple[int, str]) -> tuple[int, bool, str]:
    level, group = key
    return level, group != DEVICE, group
