"""Derivatives of values by the live states, as more values. Whatever is held has none."""

from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import Any, NamedTuple

import casadi

from phpmodels.engine.compiler.lowering import operation
from phpmodels.engine.compiler.values import Pace, Value
from phpmodels.equations.graph import needed

Factor = Value | float
Gradient = dict[Any, Value]
Route = Callable[[Value, Value, Any], Hashable | None]
"""What an operation across instances, with its index, makes of a gradient's key. None drops the entry."""

_ACROSS = ("fetch", "neighbour", "scatter", "scan", "total")
_FLAT = ("address", "exponent", "power_of_two")
_CHOICES = (casadi.OP_FMIN, casadi.OP_FMAX, "at_most", "at_least")


class _Term(NamedTuple):
    """A multiple of an anchor's derivative. If `masked`, a factor of zero hides one that is not finite."""

    factor: Factor
    anchor: Value
    masked: bool = False


class Slopes:
    """The chain rule for some roots, worked out once for any number of gradients.

    A value that follows from a single other, such as a fluid's property, is a multiple of it. Gradients
    are formed only at anchors: the states, and wherever several meet or instances are crossed.
    """

    def __init__(self, roots: Iterable[Value]) -> None:
        self._terms: dict[Value, _Term] = {}
        self._parts: dict[Value, list[_Term]] = {}
        for value in needed(roots, stop=lambda value: value.pace < Pace.LIVE):
            if value.pace is Pace.LIVE and value.op not in _FLAT:
                self._enter(value)

    def gradients(
        self, roots: list[Value], seed: Callable[[Value], Gradient], route: Route
    ) -> list[Gradient]:
        """For each root, given the gradient of each state."""
        known: dict[Value, Gradient] = {}

        def of(value: Value) -> Gradient:
            return _scaled(self._terms[value], known) if value in self._terms else {}

        for anchor, parts in self._parts.items():
            if anchor.op == "symbol":
                known[anchor] = seed(anchor)
            elif anchor.op in _ACROSS:
                known[anchor] = _across(anchor, of, route)
            else:
                known[anchor] = _sum(_scaled(part, known) for part in parts)
        return [of(root) for root in roots]

    def _enter(self, value: Value) -> None:
        if value.op == "symbol" or value.op in _ACROSS:
            self._parts[value], self._terms[value] = [], _Term(1.0, value)
            return
        merged: dict[Value, _Term] = {}
        for place, argument in enumerate(value.arguments):
            if argument in self._terms and (term := _through(value, place, self._terms[argument])):
                if other := merged.get(term.anchor):
                    term = _Term(_plus(term.factor, other.factor), term.anchor, term.masked or other.masked)
                merged[term.anchor] = term
        if len(merged) > 1:
            self._parts[value], self._terms[value] = list(merged.values()), _Term(1.0, value)
        elif merged:
            (self._terms[value],) = merged.values()


def _through(value: Value, place: int, term: _Term) -> _Term | None:
    """What the term of one argument contributes to a value."""
    algebra, last = value.algebra, value.arguments[-1]
    if value.op == casadi.OP_IF_ELSE_ZERO:
        chosen = value.arguments[0] if place else None
    elif value.op in _CHOICES:
        chosen = algebra.apply(casadi.OP_EQ if place else casadi.OP_NE, value, last)
    elif value.op == casadi.OP_SQRT:  # Its slope at zero is infinite, and is left out.
        chosen, term = value > 0, term._replace(factor=_times(term.factor, algebra.number(0.5) / value))
    else:
        partial = _evaluated(*_partial(value.op, len(value.arguments), place), value.arguments)
        return None if _is(partial, 0) else term._replace(factor=_times(term.factor, partial))
    return None if chosen is None else _Term(algebra.where(chosen, term.factor), term.anchor, masked=True)


@cache
def _partial(op: int, count: int, place: int) -> tuple[casadi.SX, list[casadi.SX]]:
    """CasADi's derivative of one of its operations, and the operands that it is written in."""
    operands = [casadi.SX.sym(f"x{number}") for number in range(count)]
    result = (casadi.SX.unary if count == 1 else casadi.SX.binary)(op, *operands)
    return casadi.densify(casadi.jacobian(result, operands[place])), operands


def _evaluated(formula: casadi.SX, operands: list[casadi.SX], arguments: tuple[Value, ...]) -> Factor:
    if formula.is_constant():
        return float(formula)
    if formula.is_symbolic():
        return next(a for a, x in zip(arguments, operands, strict=True) if casadi.is_equal(x, formula))
    parts = (_evaluated(formula.dep(k), operands, arguments) for k in range(formula.n_dep()))
    return operation(formula.op(), *map(arguments[0].algebra.number, parts))


def _is(factor: Factor, number: float) -> bool:
    return factor.equals(number) if isinstance(factor, Value) else factor == number


def _times(first: Factor, second: Factor) -> Factor:
    if isinstance(first, Value):
        return first.algebra.apply(casadi.OP_NEG, first) if _is(second, -1) else first * second
    return _times(second, first) if isinstance(second, Value) else first * second


def _plus(first: Factor, second: Factor) -> Factor:
    if isinstance(first, Value):
        return first + second
    return second + first


def _scaled(term: _Term, known: dict[Value, Gradient]) -> Gradient:
    algebra = term.anchor.algebra
    products = {key: algebra.number(_times(entry, term.factor)) for key, entry in known[term.anchor].items()}
    if term.masked:
        products = {key: algebra.where(algebra.number(term.factor), one) for key, one in products.items()}
    return {key: one for key, one in products.items() if not one.equals(0)}


def _sum(gradients: Iterable[Gradient]) -> Gradient:
    total: Gradient = {}
    for gradient in gradients:
        total |= {key: total[key] + entry if key in total else entry for key, entry in gradient.items()}
    return total


def _across(value: Value, of: Callable[[Value], Gradient], route: Route) -> Gradient:
    """Each of these operations is linear, and so applies to a gradient as it does to the value."""
    algebra, arguments = value.algebra, value.arguments
    indices = [a.arguments[0] for a in arguments if a.op == "address"] or [value]
    sent: dict[Hashable, list[tuple[Value, Value]]] = {}
    for source, index in zip(arguments[::2], indices, strict=True):
        for key, entry in of(source).items():
            if (moved := route(value, index, key)) is not None:
                sent.setdefault(moved, []).append((entry, index))

    def repeated(pairs: list[tuple[Value, Value]]) -> Value:
        if value.op == "scatter":
            return algebra.scatter(value.group, pairs)
        if value.op == "fetch":
            return algebra.fetch(*pairs[0])
        if value.op == "neighbour":
            return algebra.neighbour(pairs[0][0], value.data)
        return algebra.make(value.op, pairs[0][0], *arguments[1:], group=value.group, data=value.data)

    return {key: repeated(pairs) for key, pairs in sent.items()}
