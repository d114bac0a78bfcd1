"""Cells as numbers, with either decimal mark and any grouping of thousands."""

import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from phpmodels.errors import InputError

# Enough cells to show how a file writes its numbers.
SAMPLED_CELLS = 2000

_NUMBER = re.compile(r"([+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*([^\d\s.,:/+-][^\d:]*)?")
_PADDED_SIGN = re.compile(r"(?<=^[+-]) +")
_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}


def split_number(cell: str) -> tuple[str, str]:
    """The digits of a cell and the unit after them, both empty if it is no number.

    >>> split_number("−1 234,5 mW")
    ('-1234,5', 'mW')
    """
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-").strip("'=\" ")
    found = _NUMBER.fullmatch(_GROUPING.sub("", _PADDED_SIGN.sub("", text)))
    return (found[1], found[2] or "") if found else ("", "")


def sample(cells: np.ndarray) -> list[str]:
    """Cells from rows spread over the whole of a column or a grid."""
    return cells[:: max(1, min(cells.size // SAMPLED_CELLS, len(cells) // 20))].ravel().tolist()


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell proves to be decimal. "1,234" proves nothing."""
    return {mark for cell in cells if (mark := _proven_mark(split_number(cell)[0]))}


def _proven_mark(digits: str) -> str | None:
    marks = re.findall("[.,]", digits)
    if not marks or marks.count(marks[-1]) > 1 or _GROUPED[marks[-1]].fullmatch(digits):
        return None
    return marks[-1]


def read_numbers(cells: np.ndarray, file_mark: str | None) -> np.ndarray:
    """A column's values, NaN where there is none. `file_mark` decides what the column itself leaves open."""
    own = decimal_marks(sample(cells))
    mark = own.pop() if len(own) == 1 else file_mark
    if mark != ",":
        with suppress(ValueError):
            values = np.where(cells == "", "nan", cells).astype(float)
            return np.where(np.isfinite(values), values, np.nan)
    texts = cells.tolist()
    known = {cell: _value(cell, mark) for cell in dict.fromkeys(texts)}
    return np.array([known[cell] for cell in texts])


def _value(cell: str, mark: str | None) -> float:
    digits = split_number(cell)[0]
    mark = _proven_mark(digits) or mark
    if mark is None and digits.count(",") == 1:
        raise InputError(
            f'"{cell}" may have a decimal comma or a thousands comma. Give --decimal "," or --decimal ".".'
        )
    mark = mark or "."
    whole, _, fraction = digits.partition(mark)
    if _GROUPED[_OTHER_MARK[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER_MARK[mark], "")
    try:
        value = float(f"{whole}.{fraction}" if fraction else whole)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan
