"""Units that a file states elsewhere than in or below a column's name."""

import re

import numpy as np

from phpmodels.measurements.logs.headings import Heading, find_unit, matching_columns

# A unit after a number is that of a remark, such as "room at 72 °F", and says nothing of the columns.
_REMARK = re.compile(r"\d\s*(?:[°º]|deg\w*)?\s*(?:[CFK]|celsius|fahrenheit|kelvin|[mk]?W)\b", re.IGNORECASE)
_NAMED = re.compile(
    r"(?:[°º]|\bdeg(?:rees?)?\.?)\s*[CF]\b|[℃℉]|\b(?:celsius|fahrenheit|kelvin|milliwatts?|kilowatts?)\b"
    r"|(?:\b(?:units?|scale|einheit|unité)\W+|\b(?:temperatures?|power)\W+(?:are\s+)?in\s+)([CFK]|[mk]?W)\b",
    re.IGNORECASE,
)
# A channel's name stands among the first cells of its row in a table of channels.
NAMING_CELLS = 3


def with_stated_units(headings: list[Heading], above: np.ndarray, body: np.ndarray) -> list[Heading]:
    """Each that has none gets it from a row of units above, a table of channels, or the column beside it."""
    found: dict[int, str] = {}
    for row in above.tolist():
        units = {index: cell for index, cell in enumerate(row) if _is_stated(cell)}
        named = [
            index
            for cell in row[:NAMING_CELLS]
            if cell and len(units) == 1
            for index in matching_columns(headings, cell)
        ]
        if named:
            found[named[0]] = next(iter(units.values()))
        elif len(units) > 1 and len(units) >= sum(map(bool, row)) / 2:
            found |= units
    for index in range(len(headings) - 1):
        beside = set(body[:: max(1, len(body) // 50), index + 1].tolist()) - {""}
        if len(beside) == 1 and _is_stated(cell := beside.pop()):
            found[index] = cell
    return [
        heading._replace(unit=found[index]) if index in found and not find_unit(heading.unit) else heading
        for index, heading in enumerate(headings)
    ]


def general_units(notes: np.ndarray) -> dict[str, str]:
    """By quantity, the unit that the lines around a table name, unless they name several.

    >>> general_units(np.array([["Room", "21 °C"], ["Temperature unit", "F"]]))
    {'temperature': 'F'}
    """
    named: dict[str, dict[float, str]] = {}
    for row in notes.tolist():
        for found in _NAMED.finditer(_REMARK.sub("", " ".join(row))):
            if unit := find_unit(text := found[1] or found[0]):
                named.setdefault(unit.quantity, {})[unit.offset + unit.scale] = text
    return {quantity: next(iter(texts.values())) for quantity, texts in named.items() if len(texts) == 1}


def _is_stated(cell: str) -> bool:
    unit = find_unit(cell) if 0 < len(cell) < 20 else None
    return unit is not None and unit.quantity != "time"
