"""Write a formula as text or as LaTeX, with no more parentheses than it needs."""

import math
import re
from enum import IntEnum, auto

from phpmodels.description.escaping import escape
from phpmodels.description.terms import Term

# In characters. TeX cannot break a line inside a fraction or a root, so longer ones are written flat.
WIDEST_UNBROKEN = 60


class Rank(IntEnum):
    """How tightly an operator binds. An operand of lower rank than is asked for gets parentheses."""

    CHOICE = auto()
    OR = auto()
    AND = auto()
    NOT = auto()
    COMPARISON = auto()
    SUM = auto()
    SIGN = auto()
    PRODUCT = auto()
    POWER = auto()
    ATOM = auto()


Written = tuple[str, Rank]

# The rank of each operator, and the ranks that it asks of its left and right operands.
_INFIX = {
    "=": (Rank.CHOICE, Rank.CHOICE, Rank.CHOICE),
    "or": (Rank.OR, Rank.OR, Rank.OR),
    "and": (Rank.AND, Rank.AND, Rank.AND),
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), (Rank.COMPARISON, Rank.SUM, Rank.SUM)),
    "+": (Rank.SUM, Rank.SUM, Rank.SUM),
    "-": (Rank.SUM, Rank.SUM, Rank.PRODUCT),
    "*": (Rank.PRODUCT, Rank.SIGN, Rank.PRODUCT),
    "/": (Rank.PRODUCT, Rank.SIGN, Rank.POWER),
}
_LATEX_WORDS = {
    "*": r"\cdot",
    "<=": r"\le",
    ">=": r"\ge",
    "==": "=",
    "!=": r"\ne",
    "and": r"\land",
    "or": r"\lor",
    "not": r"\lnot",
    "if": r"\mathrel{\textbf{if}}",
    "else": r"\mathrel{\textbf{else}}",
    ",": r",\allowbreak",
    "pi": r"\pi",
    "inf": r"\infty",
    "-inf": r"-\infty",
}
_UPRIGHT = {name: "\\" + name for name in ("min", "max", "exp", "sin", "cos", "tan", "tanh")} | {
    "log": r"\ln"
}


class Text:
    """Python's notation, with ^ for a power."""

    def __call__(self, term: Term, least: Rank = Rank.CHOICE) -> str:
        text, rank = self.write(term.alias or term)
        return text if rank >= least else self.bracket(text)

    def write(self, term: Term) -> Written:
        match term.op, term.parts:
            case "formula", (value,):
                return self(value), Rank.CHOICE
            case "name", _:
                return self.name(term.label), Rank.ATOM
            case "number", _:
                return self.word(term.label), Rank.SIGN if term.label.startswith("-") else Rank.ATOM
            case "call", arguments:
                listed = f"{self.word(',')} ".join(map(self, arguments))
                return self.name(term.label) + self.bracket(listed), Rank.ATOM
            case "negative", (value,):
                return f"-{self(value, Rank.PRODUCT)}", Rank.SIGN
            case "not", (value,):
                return f"{self.word('not')} {self(value, Rank.ATOM)}", Rank.NOT
            case "^", (base, exponent):
                return f"{self(base, Rank.ATOM)}^{self(exponent, Rank.ATOM)}", Rank.POWER
            case "if", (Term(op="not", parts=(condition,), alias=None), value, otherwise):
                return self.write(Term("if", (condition, otherwise, value)))
            case "if", (condition, value, otherwise):
                chosen = f"{self(value, Rank.OR)} {self.word('if')} {self(condition, Rank.OR)}"
                return f"{chosen} {self.word('else')} {self(otherwise)}", Rank.CHOICE
        return self._infix(term)

    def _infix(self, term: Term) -> Written:
        rank, left_rank, right_rank = _INFIX[term.op]
        left, right = self(term.parts[0], left_rank), self(term.parts[1], right_rank)
        if term.op == "+" and right.startswith("-"):
            return f"{left} - {right[1:]}", rank
        if left.startswith("-"):
            rank = min(rank, Rank.SIGN)
        return f"{left} {self.word(term.op)} {right}", rank

    def name(self, name: str) -> str:
        return name

    def word(self, word: str) -> str:
        return word

    def bracket(self, text: str) -> str:
        return f"({text})"


class Latex(Text):
    """For math mode, with amsmath."""

    widest_unbroken: float = WIDEST_UNBROKEN

    def write(self, term: Term) -> Written:
        short = len(text(term)) <= self.widest_unbroken
        match term.op, term.label, term.parts:
            case "/", _, (top, bottom) if short:
                return rf"\frac{{{self(top)}}}{{{self(bottom)}}}", Rank.POWER
            case "^", _, (base, exponent):
                flat = super().write(exponent)[0] if exponent.op == "/" and not exponent.alias else None
                return f"{self(base, Rank.ATOM)}^{{{flat or self(exponent)}}}", Rank.POWER
            case "call", "der", (state,):
                return rf"\frac{{\mathrm{{d}}\,{self(state)}}}{{\mathrm{{d}}t}}", Rank.POWER
            case "call", "sqrt", (value,) if short:
                return rf"\sqrt{{{self(value)}}}", Rank.ATOM
            case "call", "abs", (value,) if short:
                return rf"\left|{self(value)}\right|", Rank.ATOM
            case "number", label, _ if "e" in label:
                mantissa, _, decade = label.partition("e")
                factor = "" if mantissa == "1" else rf"{mantissa} \times "
                return f"{factor}10^{{{int(decade)}}}", Rank.SIGN if label.startswith("-") else Rank.PRODUCT
        return super().write(term)

    def name(self, name: str) -> str:
        # A line cannot break inside \text, and the name of a sum of deposits lists them all.
        return f"{self.word(',')} ".join(rf"\text{{{escape(part)}}}" for part in name.split(", "))

    def word(self, word: str) -> str:
        return _LATEX_WORDS.get(word, word)

    def bracket(self, text: str) -> str:
        # Not \left and \right, between which a line cannot break.
        return rf"\Bigl({text}\Bigr)" if r"\frac" in text else f"({text})"


class Web(Latex):
    """The plain LaTeX that MathJax, KaTeX and latex2mathml all read. None of them breaks a line."""

    widest_unbroken = math.inf

    def write(self, term: Term) -> Written:
        match term.op, term.label, term.parts:
            case "call", "der", (state,):
                return rf"\frac{{\mathrm{{d}}{self(state)}}}{{\mathrm{{d}}t}}", Rank.POWER
            case "call", function, arguments if function in _UPRIGHT:
                return _UPRIGHT[function] + self.bracket(", ".join(map(self, arguments))), Rank.ATOM
            case "if", _, (condition, value, otherwise) if condition.op != "not" or condition.alias:
                first = rf"{self(value)} & \text{{if }} {self(condition)}"
                rows = rf"{first} \cr {self(otherwise)} & \text{{otherwise}}"
                return rf"\begin{{cases}} {rows} \end{{cases}}", Rank.CHOICE
        return super().write(term)

    def name(self, name: str) -> str:
        plain = re.sub(r"[^\w.]", "?", name).replace("_", r"\_")
        return rf"\mathrm{{{plain}}}"

    def word(self, word: str) -> str:
        return {",": ",", "<": r"\lt", ">": r"\gt"}.get(word) or super().word(word)

    def bracket(self, text: str) -> str:
        return rf"\left({text}\right)"


text = Text()
latex = Latex()
web = Web()
