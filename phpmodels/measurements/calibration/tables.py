"""Rows of steady points, from JSON or from a table in any form that a logger file may have."""

import json
import math
import re
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np

from phpmodels.cases.case import Case
from phpmodels.errors import InputError
from phpmodels.measurements.calibration.file_options import FileOptions
from phpmodels.measurements.calibration.steady import UNCERTAINTY, case_key, summary_key
from phpmodels.measurements.logs.grids import read_grids
from phpmodels.measurements.logs.headings import case_unit
from phpmodels.measurements.logs.layout import SEARCHED_ROWS, name_rows
from phpmodels.measurements.logs.numbers import decimal_marks, read_numbers, split_number
from phpmodels.support.text import read_text

Rows = dict[int, dict[str, Any]]

_SUMMARY = re.compile(r"(avg|average|mean|median|totals?|sum|min|max|count|st\w*\W*dev\w*)\W*", re.IGNORECASE)
_NAME_AND_UNIT = re.compile(r"(.+?)\s*[(\[](.*)[)\]]")


def is_json(path: Path) -> bool:
    """Whether the text begins like JSON, in any Unicode encoding."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(400).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return path.suffix.lower() == ".json" or bool(re.match(rb'\s*(\{\s*"|\[\s*\{)', start))


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}.") from None


def read_table(case: Case, path: Path, options: FileOptions, warnings: list[str]) -> Rows | None:
    """The rows, counted from 1 below the names. None if no row names keys, as in a logger file."""
    found = [
        (name, grid, top)
        for name, grid in read_grids(path, options.sheet, warnings).items()
        if (top := _names_row(case, grid)) is not None
    ]
    if len(found) > 1:
        raise InputError(f"several sheets hold points: {', '.join(f[0] for f in found)}. Give --sheet.")
    return _rows(case, *found[0][1:], options.decimal, warnings) if found else None


def _heading(title: str) -> tuple[str, str]:
    title = unicodedata.normalize("NFKC", title).lstrip("# ")
    found = _NAME_AND_UNIT.fullmatch(title)
    return (found[1], found[2]) if found else (title, "")


def _names_row(case: Case, grid: np.ndarray) -> int | None:
    for index, row in enumerate(grid[:SEARCHED_ROWS].tolist()):
        names = [_heading(cell)[0] for cell in row if cell[:1].isalpha() or cell[:1] == "#"]
        if any(re.match(r"(elapsed.)?(time|date)", name, re.IGNORECASE) for name in names):
            continue
        if any(summary_key(case, name) for name in names) or any("." in (case_key(n) or "") for n in names):
            return index
    return None


def _rows(case: Case, grid: np.ndarray, top: int, decimal: str | None, warnings: list[str]) -> Rows:
    names, units = map(list, zip(*map(_heading, grid[top].tolist()), strict=True))
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f'two columns are called "{twice[0]}". Keep one.')
    lines = np.array([i for i in range(top + 1, len(grid)) if (grid[i] != "").any()], dtype=int)
    numeric = np.array([any(split_number(cell)[0] for cell in grid[i].tolist()) for i in lines], dtype=bool)
    if len(lines) > 1 and not numeric[0] and (grid[lines[0]] != "").sum() > 1:
        units = [unit or cell.strip("()[]") for unit, cell in zip(units, grid[lines[0]], strict=True)]
        lines, numeric = lines[1:], numeric[1:]
    first = next(index for index, name in enumerate(names) if name)
    numeric &= np.array([not any(map(_SUMMARY.fullmatch, grid[i, : first + 1])) for i in lines], dtype=bool)
    if not numeric.all():
        warnings.append(f"Left out the file's {name_rows(lines[~numeric] + 1)}: not an operating point.")
    body = grid[lines[numeric]]
    rows: Rows = {number: {} for number in range(1, len(body) + 1)}
    marks = {decimal} if decimal else decimal_marks(body.ravel().tolist())
    mark = marks.pop() if len(marks) == 1 else None
    for index, (name, unit, cells) in enumerate(zip(names, units, body.T, strict=True)):
        if not name and (cells != "").any() and index > first:
            raise InputError(f"column {index + 1} has no name. Name it; or are commas also decimal marks?")
        if not name or not len(cells):
            continue
        is_error = name.lower().startswith(UNCERTAINTY)
        used = is_error or case_key(name) or summary_key(case, name)
        values = read_numbers(cells, mark) if used else np.full(len(cells), np.nan)
        for row, cell, value in zip(rows.values(), cells.tolist(), values, strict=True):
            own = case_unit(split_number(cell)[1] or ("" if unit in ("-", "1") else unit))
            if math.isnan(value):
                row[name] = None if is_error and cell.lower() == "nan" else cell
            else:
                row[name] = f"{value} {own}" if own else int(value) if value.is_integer() else float(value)
    return rows
