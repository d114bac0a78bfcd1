"""Typeset chosen equations of a component with short symbols, and keep them current in a page."""

import re
from collections.abc import Callable, Mapping

from phpmodels.description.alone import Alone
from phpmodels.description.contents import local_names
from phpmodels.description.notation import Rank, Web, Written, text
from phpmodels.description.terms import Reader, Term
from phpmodels.equations import Component
from phpmodels.errors import ModelError

_MARKED = re.compile(r"^(<!-- equations (\w+): (.+?) -->\n).*?^(<!-- end -->)$", re.DOTALL | re.MULTILINE)


def refresh(page: str, typeset: Callable[[str, list[str]], list[str]]) -> str:
    """Fill the space between each `<!-- equations Class: first, second -->` and its `<!-- end -->`."""

    def fill(match: re.Match[str]) -> str:
        blocks = "".join(f"\n$$\n{formula}\n$$\n" for formula in typeset(match[2], match[3].split(", ")))
        return f"{match[1]}{blocks}\n{match[4]}"

    return _MARKED.sub(fill, page)


def typeset(component: Component, chosen: list[str], symbols: Mapping[str, str]) -> list[str]:
    """LaTeX for each of `chosen`: the left side of an equation, or a local variable of `equations`.

    `symbols` has the LaTeX of each name, and of any local variable or formula that is not to be written out.
    Names and formulas are spelled as `describe` prints them.
    """
    alone, owner = Alone(component), type(component).__name__
    read = Reader(alone, local_names(alone, alone.bound, alone.sockets))
    steps = {name: read.formula(value).parts[0] for name, value in alone.steps.items()}
    steps = {name: term for name, term in steps.items() if term.parts}
    stated = {name: (Term("name", label=name), term) for name, term in steps.items()}
    for equation in alone.bound.equations:
        left, right = read.equation(equation.lhs, equation.rhs).parts
        stated[text(left)] = left, right
    if missing := [name for name in chosen if name not in stated]:
        raise ModelError(f"{owner} has no equation for '{missing[0]}'. Choose from: {', '.join(stated)}.")
    write = _Textbook(
        owner, symbols, {term: symbols[name] for name, term in steps.items() if name in symbols}
    )
    return [write.equation(*stated[name]) for name in chosen]


def _between(first: str, second: str) -> str:
    """Two factors stand side by side, unless digits or words such as Re and Pr would run together."""
    if second[0].isdigit():
        return r" \cdot "
    return r" \ " if second.startswith(r"\mathrm") or re.search(r"(?<!_)\\mathrm{\w+}$", first) else " "


class _Textbook(Web):
    """Products have no sign, and `hold` and `frozen`, which only concern the solver, are left out."""

    def __init__(self, owner: str, symbols: Mapping[str, str], steps: Mapping[Term, str]) -> None:
        self._owner, self._symbols, self._steps = owner, symbols, steps

    def equation(self, left: Term, right: Term) -> str:
        symbol = self(left)
        return f"{symbol} = {self._written_out(right)[0] if self(right) == symbol else self(right)}"

    def write(self, term: Term) -> Written:
        symbol = self._steps.get(term) or self._symbols.get(text(term))
        return (symbol, Rank.ATOM) if symbol else self._written_out(term)

    def _written_out(self, term: Term) -> Written:
        match term.op, term.label, term.parts:
            case "call", "hold" | "frozen", (value,):
                return self.write(value)
            case "call", "sample", (field, position):
                return f"{self(field)}({self(position)})", Rank.ATOM
            case "call", "integral", (field, start, end):
                return rf"\int_{{{self(start)}}}^{{{self(end)}}} {self(field)} \ \mathrm{{d}}x", Rank.PRODUCT
            case "*", _, (left, right):
                if right.op == "number" and (left.op != "number" or left.label == "pi"):
                    left, right = right, left
                first, second = self(left, Rank.SIGN), self(right, Rank.PRODUCT)
                rank = Rank.SIGN if first.startswith("-") else Rank.PRODUCT
                return first + _between(first, second) + second, rank
        return super().write(term)

    def name(self, name: str) -> str:
        if name not in self._symbols:
            raise ModelError(f"'{name}' of {self._owner} has no symbol. Add one to the table of symbols.")
        return self._symbols[name]
