"""A text file or a workbook as grids of text cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import islice
from pathlib import Path

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook

from phpmodels.errors import InputError
from phpmodels.measurements.logs.decoding import decode
from phpmodels.measurements.logs.workbook_size import check_size, check_workbook

# A week at 1 Hz with 20 columns is 12 million cells, in about 80 MB.
MOST_BYTES = 500_000_000
# Rows are packed into arrays this many at a time, to bound the memory.
ROWS_AT_ONCE = 20_000
# Enough lines to outnumber any preamble.
SAMPLED_LINES = 1000
TEXT = np.dtypes.StringDType()

_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# The comma comes late because it may be the decimal mark, and the space last because names hold it.
_SEPARATORS = "\t", ";", "|", ",", " "
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def read_grids(path: Path, sheet: str | None, warnings: list[str]) -> dict[str, np.ndarray]:
    """The cells of each sheet, or of the one named. A text file is one sheet with an empty name."""
    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"it is larger than the limit of {MOST_BYTES / 1e6:g} MB. Split it.")
        raw = path.read_bytes()
    except FileNotFoundError:
        raise InputError("no such file. Check the name and the current folder.") from None
    except OSError as error:
        raise InputError(
            f"cannot be read: {'it is a folder' if path.is_dir() else error.strerror}."
        ) from None
    if raw.startswith(_WORKBOOK_MARKS):
        return _workbook(path, sheet)
    if sheet is not None:
        raise InputError("a text file has no sheets. Leave out --sheet.")
    text = decode(raw, warnings)
    del raw
    if text.count('"') % 2:  # A quote that is never closed would swallow the rest of the file.
        text = _LINE.sub(_without_stray_quote, text)
    sample = [line[0] for line in islice(_LINE.finditer(text), SAMPLED_LINES)]
    separator = max(_SEPARATORS, key=lambda candidate: _agreement(sample, candidate))
    return {"": _pack(_split((line[0] for line in _LINE.finditer(text)), separator))}


def _without_stray_quote(line: re.Match[str]) -> str:
    return line[0].replace('"', "") if line[0].count('"') % 2 else line[0]


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":  # A unit in brackets belongs to the name before it.
        lines = (re.sub(r"(?<=\w) (?=[(\[])", "", line.strip()) for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    count = 0
    try:
        for row in reader:
            # A quoted cell can span lines. Blank rows keep the row numbers those of the file.
            yield from ([] for _ in range(reader.line_num - count - 1))
            count = reader.line_num
            yield row
    except csv.Error as error:
        raise InputError(f"row {count + 1} cannot be split into cells ({error}). Check its quotes.") from None


def _agreement(lines: list[str], separator: str) -> tuple[float, bool]:
    """How well a separator splits the lines of numbers, and whether it also splits a heading above them."""
    lines = [_LINE.sub(_without_stray_quote, line) for line in lines]
    numeric = [sum(map(str.isdigit, line)) > sum(map(str.isalpha, line)) for line in lines]
    splits = [len(row) > 1 for row in _split(lines, separator)]
    share = sum(map(all, zip(numeric, splits, strict=False))) / max(sum(numeric), 1)
    headed = any(split and not number for number, split in zip(numeric, splits, strict=False))
    # Most lines is enough, or one stray line would hand the choice to a decimal comma.
    return min(share, 0.5), headed


def _workbook(path: Path, sheet: str | None) -> dict[str, np.ndarray]:
    check_workbook(path)
    try:
        with path.open("rb") as file:  # Opened here so that the content decides the format, not the name.
            book = CalamineWorkbook.from_filelike(file)
        names = book.sheet_names
        if sheet is not None:
            names = [name for name in names if name.strip().casefold() == sheet.strip().casefold()]
            if not names:
                raise InputError(f'no sheet is called "{sheet}". It has: {", ".join(book.sheet_names)}.')
        grids = {}
        for name in names:
            cells = book.get_sheet_by_name(name)
            check_size(cells.total_height + 1, cells.total_width + 1, cells.height * cells.width)
            rows = cells.to_python(skip_empty_area=False)
            grids[name] = _pack([_as_text(cell) for cell in row] for row in rows)
        return grids
    except CalamineError as error:
        raise InputError(f"not a readable workbook ({error}). Save it again as xlsx or CSV.") from None


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        # The exponent marks the point as a decimal one, whatever the sheet's text cells use.
        text = repr(cell).removesuffix(".0")
        return f"{text}e0" if text[-4:-3] == "." else text
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell)


def _pack(rows: Iterable[Sequence[str]]) -> np.ndarray:
    """One rectangular array, each cell trimmed."""
    blocks, height, width, filled = [], 0, 0, 0
    remaining = iter(rows)
    while block := list(islice(remaining, ROWS_AT_ONCE)):
        height, width = height + len(block), max(width, *map(len, block))
        filled += sum(map(len, block))
        check_size(height, width, filled)
        padded = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in block]
        blocks.append(np.strings.strip(np.array(padded, dtype=TEXT)))
    grid = np.zeros((height, width), dtype=TEXT)
    while blocks:
        last = blocks.pop()
        grid[height - len(last) : height, : last.shape[1]] = last
        height -= len(last)
    return grid
