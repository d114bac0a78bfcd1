"""Recover from CasADi's operations the formula that an author wrote."""

import itertools
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import casadi

from phpmodels.equations import Expression
from phpmodels.equations.binding import Binding
from phpmodels.equations.symbols import Symbol

# Sizes count names, numbers and operations. A repeated part smaller than this reads best written out.
SMALLEST_NAMED = 8
# A part larger than this, about two lines of text, is named even if it is used only once.
LARGEST_WRITTEN = 32
# Constants such as 2/3 and pi/4 are recognised up to this numerator and denominator.
LARGEST_IN_RATIO = 12

_OPERATORS = {
    casadi.OP_ADD: "+",
    casadi.OP_SUB: "-",
    casadi.OP_MUL: "*",
    casadi.OP_DIV: "/",
    casadi.OP_NEG: "negative",
    casadi.OP_POW: "^",
    casadi.OP_CONSTPOW: "^",
    casadi.OP_LT: "<",
    casadi.OP_LE: "<=",
    casadi.OP_EQ: "==",
    casadi.OP_NE: "!=",
    casadi.OP_AND: "and",
    casadi.OP_OR: "or",
    casadi.OP_NOT: "not",
}
_MIRRORED = {"<": ">", "<=": ">="}
_FUNCTIONS = {code: name[3:].lower() for name, code in vars(casadi).items() if name.startswith("OP_")} | {
    casadi.OP_FABS: "abs",
    casadi.OP_FMIN: "min",
    casadi.OP_FMAX: "max",
}


@dataclass(eq=False)
class Term:
    """A formula. `op` is an operator, "if", or one of "name", "number" and "call", which have a `label`.

    Where a term with an `alias` is part of another, the alias is written in its place.
    """

    op: str
    parts: tuple["Term", ...] = ()
    label: str = ""
    alias: "Term | None" = None


class Reader:
    """Reads the expressions of one component. Equal formulas become the same `Term`.

    `names` says what to call a symbol, in place of its full name or of the operation that it stands for.
    """

    def __init__(self, binding: Binding, names: Mapping[Symbol, str]) -> None:
        self._binding = binding
        self._names = names
        self._states = {rate: state for state, rate in binding.table.derivatives.items()}
        self._terms: dict[tuple[str, tuple[Term, ...], str], Term] = {}
        # The expression is kept so that CasADi cannot reuse its address, which is the key.
        self._seen: dict[int, tuple[Term, Expression]] = {}
        self._statements: list[Term] = []

    def formula(self, expression: Expression) -> Term:
        """An expression that will be shown."""
        return self._state("formula", expression)

    def equation(self, lhs: Expression, rhs: Expression) -> Term:
        """An equation or an assignment that will be shown."""
        return self._state("=", lhs, rhs)

    def abbreviate(self, equations: list[Term], steps: Mapping[str, Expression]) -> list[Term]:
        """Give an alias to each large or repeated part of all that was read, and return their definitions.

        A part that one of `equations` sets equal to a variable takes that variable's name. One that is among
        `steps`, the author's own intermediate values, takes its name from there.
        """
        taken = set(self._names.values())
        own = {self._read(value): name for name, value in steps.items() if name not in taken}
        shown = _within(self._statements)
        uses = Counter(part for term in shown for part in term.parts)
        sides = {side for statement in self._statements for side in statement.parts}
        defining = {e.parts[1]: e for e in reversed(equations) if e.parts[0].op == "name"}
        fresh = (name for k in itertools.count(1) if (name := f"aux{k}") not in taken | steps.keys())
        sizes: dict[Term, int] = {}
        definitions = []
        for term in (term for term in self._terms.values() if term in shown):
            size = sizes[term] = 1 + sum(1 if part.alias else sizes[part] for part in term.parts)
            wanted = uses[term] > 1 or (term in own and term not in sides)
            if (wanted and size >= SMALLEST_NAMED) or (size > LARGEST_WRITTEN and term not in sides):
                written_out = Term(term.op, term.parts, term.label)
                if term in defining:
                    term.alias = defining[term].parts[0]
                    defining[term].parts = term.alias, written_out
                else:
                    term.alias = Term("name", label=own.get(term) or next(fresh))
                    definitions.append(Term("=", (term.alias, written_out)))
        return definitions

    def _state(self, op: str, *expressions: Expression) -> Term:
        self._statements.append(Term(op, tuple(map(self._read, expressions))))
        return self._statements[-1]

    def _read(self, expression: Expression) -> Term:
        """Without recursion, since a sum built in a loop can be thousands of operations deep."""
        root = casadi.densify(casadi.SX(expression))
        stack: list[tuple[Expression, list[Expression] | None]] = [(root, None)]
        while stack:
            current, operands = stack.pop()
            if operands is not None:
                parts = [self._seen[operand.element_hash()][0] for operand in operands]
                self._seen[current.element_hash()] = self._combine(current, parts), current
            elif current.element_hash() not in self._seen:
                operands = self._operands(current)
                stack += [(current, operands), *((operand, None) for operand in reversed(operands))]
        return self._seen[root.element_hash()][0]

    def _operands(self, expression: Expression) -> list[Expression]:
        if expression.is_symbolic():
            return self._meaning(expression)[1]
        return [expression.dep(k) for k in range(expression.n_dep())]

    def _meaning(self, leaf: Expression) -> tuple[str, list[Expression]]:
        """The name of a symbol, or the function and the arguments that it stands for."""
        symbol = self._binding.table.find(leaf)
        if symbol in self._names:
            return self._names[symbol], []
        if symbol.coupling and symbol.coupling.op == "connected":
            return self._names.get(symbol.coupling.data, symbol.name), []
        if symbol in self._states:
            return "der", [self._states[symbol].sx]
        if symbol in self._binding.curve_calls:
            curve, argument = self._binding.curve_calls[symbol]
            return curve, [argument]
        if symbol.coupling and symbol.coupling.arguments:
            return symbol.coupling.op, list(symbol.coupling.arguments)
        return symbol.name, []

    def _combine(self, expression: Expression, parts: list[Term]) -> Term:
        match expression.op():
            case casadi.OP_CONST:
                return self._constant(float(expression))
            case casadi.OP_PARAMETER:
                return self._term("call" if parts else "name", *parts, label=self._meaning(expression)[0])
            case casadi.OP_TWICE:
                return self._term("*", self._number(2), *parts)
            case casadi.OP_INV:
                return self._term("/", self._number(1), *parts)
            case casadi.OP_SQ:
                return self._product(parts[0], parts[0])
            case casadi.OP_MUL:
                return self._product(*parts)
            case casadi.OP_IF_ELSE_ZERO:
                return self._term("if", *parts, self._number(0))
            case casadi.OP_ADD:
                return self._sum(*parts)
            case code if code not in _OPERATORS:
                return self._term("call", *parts, label=_FUNCTIONS[code])
        op = _OPERATORS[expression.op()]
        if op in _MIRRORED and parts[0].op == "number":  # CasADi stores x > 0 as 0 < x.
            return self._term(_MIRRORED[op], *reversed(parts))
        return self._term(op, *parts)

    def _sum(self, left: Term, right: Term) -> Term:
        """CasADi stores if_else(c, a, b) as (a if c else 0) + (b if not c else 0)."""
        if all(side.op == "if" and side.parts[2] is self._number(0) for side in (left, right)):
            for first, second in (left, right), (right, left):
                if second.parts[0].op == "not" and second.parts[0].parts[0] is first.parts[0]:
                    return self._term("if", *first.parts[:2], second.parts[1])
        return self._term("+", left, right)

    def _product(self, left: Term, right: Term) -> Term:
        """CasADi stores whole powers as products of squares."""
        (base, first), (other, second) = _as_power(left), _as_power(right)
        if base is other:
            return self._term("^", base, self._number(first + second))
        return self._term("*", left, right)

    def _constant(self, value: float) -> Term:
        if math.isfinite(value) and value != float(f"{value:.12g}"):
            if ratio := _small_ratio(value):
                return self._term("/", self._number(ratio.numerator), self._number(ratio.denominator))
            if ratio := _small_ratio(abs(value) / math.pi):
                term = self._term("number", label="pi")
                if ratio.numerator != 1:
                    term = self._term("*", self._number(ratio.numerator), term)
                if ratio.denominator != 1:
                    term = self._term("/", term, self._number(ratio.denominator))
                return self._term("negative", term) if value < 0 else term
        return self._number(value)

    def _number(self, value: float) -> Term:
        return self._term("number", label=f"{value:.12g}")

    def _term(self, op: str, *parts: Term, label: str = "") -> Term:
        return self._terms.setdefault((op, parts, label), Term(op, parts, label))


def _as_power(term: Term) -> tuple[Term, int]:
    if term.op == "^" and term.parts[1].op == "number" and term.parts[1].label.isdigit():
        return term.parts[0], int(term.parts[1].label)
    return term, 1


def _small_ratio(value: float) -> Fraction | None:
    ratio = Fraction(value).limit_denominator(LARGEST_IN_RATIO)
    exact = math.isclose(ratio, value, rel_tol=1e-14)
    return ratio if exact and abs(ratio.numerator) <= LARGEST_IN_RATIO else None


def _within(roots: list[Term]) -> set[Term]:
    found, pending = set(roots), list(roots)
    while pending:
        fresh = set(pending.pop().parts) - found
        found |= fresh
        pending += fresh
    return found
