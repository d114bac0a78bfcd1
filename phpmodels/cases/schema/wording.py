"""Units, ranges and values in words, as an editor's hint and the page of keys show them."""

import json
import math
from typing import Any

from phpmodels.cases.quantities import quantity

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# For a length or a time: the size below which each prefix is used, and its factor.
_PREFIXES = ((1e-6, "n", 1e-9), (1e-4, "µ", 1e-6), (0.1, "m", 1e-3))
_PLAIN_DIGITS = 1e-3, 1e6  # Outside these, a power of ten is easier to read than its zeros.


def literal(value: Any) -> str:
    """A string, number, boolean or list as it is typed in TOML, marked as code."""
    return f"`{json.dumps(value, ensure_ascii=False)}`"


def alternatives(words: list[str]) -> str:
    """Words joined by commas and a last "or".

    >>> alternatives(["a", "b", "c"])
    'a, b or c'
    """
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def as_typed(value: float, unit: str) -> str | float:
    """An SI value as a person would write it in a case.

    >>> as_typed(4e-5, "m"), as_typed(math.pi / 2, "rad"), as_typed(0.47, "1")
    ('40 µm', '90 deg', 0.47)
    """
    if unit == "1":
        return value
    number, unit = _scaled(value, unit)
    return f"{number:.12g} {unit}"


def quantity_words(kind: quantity) -> str:
    """With the example only where people do not think in SI: for temperatures, angles and percentages.

    >>> quantity_words(quantity("m", minimum=1e-5, below=0.1, example="2 mm"))
    'a quantity in m, at least 10 µm and below 0.1 m'
    """
    nouns = {"1": "a number", "rad": "an angle with its unit"}
    noun = "a difference" if kind.difference else "a quantity"
    unusual = kind.unit in ("K", "rad") or "%" in kind.example
    parts = [
        nouns.get(kind.unit, f"{noun} in {_typeset(kind.unit)}"),
        range_words(kind),
        f"such as {literal(kind.example)}" if unusual and kind.example else "",
    ]
    return ", ".join(filter(None, parts))


def range_words(kind: quantity) -> str:
    bounds = {"at least": kind.minimum, "above": kind.above, "at most": kind.maximum, "below": kind.below}
    shown = {words: _amount(bound, kind.unit) for words, bound in bounds.items() if math.isfinite(bound)}
    if shown.keys() == {"at least", "at most"}:
        return f"from {shown['at least']} to {shown['at most']}"
    return " and ".join(f"{words} {amount}" for words, amount in shown.items())


def _amount(value: float, unit: str) -> str:
    number, unit = _scaled(value, unit)
    if isinstance(number, int) and abs(number) > 2**53:  # A float would round it.
        text = f"{number:,}"
    elif number and not _PLAIN_DIGITS[0] <= abs(number) < _PLAIN_DIGITS[1]:
        digits, _, power = f"{number:e}".partition("e")
        text = f"{float(digits):g} × 10{str(int(power)).translate(_SUPERSCRIPTS)}"
        text = text.replace("1 × ", "") if abs(float(digits)) == 1 else text
    else:
        text = f"{number:,g}"
    return text.replace("-", "−") + ("" if unit == "1" or not number else f" {_typeset(unit)}")


def _scaled(value: float, unit: str) -> tuple[float, str]:
    if unit == "rad":
        return math.degrees(value), "deg"
    for below, prefix, factor in _PREFIXES:
        if unit in ("m", "s") and 0 < abs(value) < below:
            return value / factor, prefix + unit
    return value, unit


def _typeset(unit: str) -> str:
    return unit.replace("^2", "²").replace("^3", "³").replace("*", " ")
