"""The few primitives that kernels are made of, simplified as they are combined."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import casadi

from phpmodels.equations.declarations import DEVICE
from phpmodels.equations.symbols import Role, Symbol


class Pace(IntEnum):
    """How often a value has to be computed."""

    CONSTANT = 0  # once
    HELD = 1  # once in a hold interval, and after the chain has changed
    LIVE = 2  # at every evaluation
    TANGENT = 3  # for each direction in which the live values are differentiated


@dataclass(eq=False)
class Value:
    """A number for each instance of `group`.

    | `op` | `arguments` | meaning |
    |---|---|---|
    | a CasADi operation code, "exponent", "power_of_two" | operands | instance by instance |
    | "at_most", "at_least" | bound, value | the value, kept within the bound |
    | "number", "symbol" | | a leaf, given in `data` |
    | "hold" | value | a copy that is made less often |
    | "address" | index | where the instance it names lies, in the group and bank in `data` |
    | "fetch" | value, address | that of another instance; zero for a negative index |
    | "neighbour" | value | that of the next instance around a ring, or of the last if `data` is -1 |
    | "scatter" | (value, address)... | the sum of what is sent to this instance |
    | "scan" | value, goes on | the running sum, begun anew wherever `goes on` is zero |
    | "total" | value | the sum over the group in `data` |
    """

    op: int | str
    arguments: tuple[Value, ...]
    group: str
    data: Any
    pace: Pace
    number: int
    algebra: Algebra = field(repr=False)

    def __add__(self, other: Operand) -> Value:
        return self.algebra.apply(casadi.OP_ADD, self, other)

    def __sub__(self, other: Operand) -> Value:
        return self.algebra.apply(casadi.OP_SUB, self, other)

    def __mul__(self, other: Operand) -> Value:
        return self.algebra.apply(casadi.OP_MUL, self, other)

    def __truediv__(self, other: Operand) -> Value:
        return self.algebra.apply(casadi.OP_DIV, self, other)

    def __lt__(self, other: Operand) -> Value:
        return self.algebra.apply(casadi.OP_LT, self, other)

    def __gt__(self, other: Operand) -> Value:
        return self.algebra.apply(casadi.OP_LT, other, self)

    def __ge__(self, other: Operand) -> Value:
        return self.algebra.apply(casadi.OP_LE, other, self)

    def equals(self, number: float) -> bool:
        """Whether this is known to be that number."""
        return self.op == "number" and self.data == number


Operand = Value | float


class Algebra:
    """Makes values, each of them only once. `chained` names the groups whose size can change.

    A symbol that is not in `paces` is constant if it is a parameter or a link, and otherwise live.
    """

    def __init__(self, chained: Collection[str]) -> None:
        self.paces: dict[Symbol, Pace] = {}
        self._chained = chained
        self._existing: dict[tuple[Any, ...], Value] = {}

    def make(self, op: int | str, *arguments: Value, group: str | None = None, data: Any = None) -> Value:
        """The value of an operation, as it stands. By default it belongs to the group of its arguments."""
        group = group or next((a.group for a in arguments if a.group != DEVICE), DEVICE)
        key = (op, arguments, group, data)
        if key not in self._existing:
            if op == "symbol":
                pace = Pace.CONSTANT if data.role in (Role.PARAMETER, Role.LINK) else Pace.LIVE
                pace = self.paces.get(data, pace)
            else:
                pace = Pace.HELD if op == "hold" else max((a.pace for a in arguments), default=Pace.CONSTANT)
            reached = data if op == "total" else data[0] if op == "address" else None
            if group in self._chained or reached in self._chained:
                pace = max(pace, Pace.HELD)
            self._existing[key] = Value(op, arguments, group, data, pace, len(self._existing), self)
        return self._existing[key]

    def number(self, value: Operand) -> Value:
        """The leaf for a number."""
        return value if isinstance(value, Value) else self.make("number", data=float(value))

    def symbol(self, symbol: Symbol) -> Value:
        """The leaf for a symbol."""
        return self.make("symbol", group=symbol.group, data=symbol)

    def apply(self, op: int | str, *operands: Operand) -> Value:
        """An operation within an instance."""
        arguments = [self.number(operand) for operand in operands]
        return self._simplified(op, arguments[0], arguments[-1]) or self.make(op, *arguments)

    def where(self, condition: Value, value: Operand, otherwise: Operand = 0.0) -> Value:
        """`value` where the condition holds, even if `otherwise` is not finite there, and conversely."""
        opposite = self.apply(casadi.OP_NOT, condition)
        only = casadi.OP_IF_ELSE_ZERO
        return self.apply(only, condition, value) + self.apply(only, opposite, otherwise)

    def clip(self, value: Value, lowest: Operand, highest: Operand) -> Value:
        """The nearest value within bounds. NaN stays NaN."""
        return self.apply("at_most", highest, self.apply("at_least", lowest, value))

    def fetch(self, value: Value, index: Value) -> Value:
        """`value` at the instance that `index` names."""
        if value.group == DEVICE:
            return self.where(index >= 0, value)
        bank = "states" if value.op == "symbol" and value.data.role is Role.STATE else "work"
        address = self.make("address", index, data=(value.group, bank))
        return self.make("fetch", value, address, group=index.group)

    def neighbour(self, value: Value, side: int) -> Value:
        """`value` at the next instance of its group if `side` is 1, and at the one before if it is -1."""
        return value if value.group == DEVICE else self.make("neighbour", value, data=side)

    def scatter(self, group: str, pairs: list[tuple[Value, Value]]) -> Value:
        """For each instance of `group`, the sum of the values whose index names it."""
        arguments: list[Value] = []
        for value, index in pairs:
            if not value.equals(0):
                arguments += value, self.make("address", index, data=(group, "work"))
        return self.make("scatter", *arguments, group=group) if arguments else self.number(0)

    def total(self, value: Value, group: str) -> Value:
        """The sum over a group."""
        return value if value.equals(0) else self.make("total", value, group=DEVICE, data=group)

    def _simplified(self, op: int | str, first: Value, last: Value) -> Value | None:
        if op in (casadi.OP_ADD, casadi.OP_SUB) and last.equals(0):
            return first
        if op == casadi.OP_ADD and first.equals(0):
            return last
        if op == casadi.OP_ADD and (_scatter_term(first) and _scatter_term(last)):
            return self._joined_sums(first, last)
        if op == casadi.OP_ADD and _scatter_term(first):
            return last + first if first.op == "scatter" else first.arguments[0] + last + first.arguments[1]
        if op == casadi.OP_NEG and (first.equals(0) or first.op == op):
            return first.arguments[0] if first.arguments else first
        if op == casadi.OP_MUL and (first.equals(0) or last.equals(1)):
            return first
        if op in (casadi.OP_MUL, casadi.OP_IF_ELSE_ZERO) and (last.equals(0) or first.equals(1)):
            return last
        if op == casadi.OP_DIV and last.pace < first.pace:
            return first * self.make(casadi.OP_DIV, self.number(1), last)
        return None

    def _joined_sums(self, first: Value, last: Value) -> Value:
        """Two live scatters that are added share one column, which is cleared and read once."""
        (one_rest, one), (other_rest, other) = (
            (self.number(0), value) if value.op == "scatter" else value.arguments for value in (first, last)
        )
        return one_rest + other_rest + self.make("scatter", *one.arguments, *other.arguments, group=one.group)


def _scatter_term(value: Value) -> bool:
    """Whether a value is a live scatter, or a sum that ends with one."""
    term = value.arguments[1] if value.op == casadi.OP_ADD else value
    return term.op == "scatter" and term.pace >= Pace.LIVE
