"""Finding the table in a grid: its headings, and the rows that hold readings."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from phpmodels.errors import InputError
from phpmodels.measurements.logs.clock_styles import plain_style
from phpmodels.measurements.logs.headings import TIME_NAME, Heading, find_unit, read_headings
from phpmodels.measurements.logs.numbers import split_number
from phpmodels.measurements.logs.stated_units import general_units, with_stated_units

# The headings must lie within this many rows of the top, and of the first reading.
SEARCHED_ROWS = 1000
HEADING_ROWS = 6
LONGEST_VALUE = 100  # characters
# So many rows are named in a warning before the rest are only counted.
LISTED_ROWS = 5

_CLOCK_OR_DATE = re.compile(r"\d:\d\d|\d[-/. ]\w+[-/. ]\d\d|^[A-Za-z]{3,9}\.? \d\d?,? \d{4}")
_SUMMARY = re.compile(
    r"(avg|average|mean|median|(sub|grand )?totals?|sum(me)?|min(imum)?|max(imum)?|count|mittelwert"
    r"|st(d|andard)?[. ]*(dev(iation)?)?)\W*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Table:
    """Headings, the cells below them, and each row's number in the file.

    `units` has, by quantity, what the file states for columns that have no unit of their own.
    """

    headings: list[Heading]
    cells: np.ndarray
    rows: np.ndarray
    units: dict[str, str] = field(default_factory=dict)

    def take(self, selection: np.ndarray) -> "Table":
        if selection.dtype == bool and selection.all():
            return self
        return replace(self, cells=self.cells[selection], rows=self.rows[selection])

    def without(self, unwanted: np.ndarray, reason: str, warnings: list[str]) -> "Table":
        """Leave rows out, and say so."""
        if unwanted.any():
            warnings.append(f"Left out {name_rows(self.rows[unwanted])}: {reason}.")
        return self.take(~unwanted)


def name_rows(rows: np.ndarray) -> str:
    """Row numbers for a message.

    >>> name_rows(np.arange(3, 11))
    'rows 3, 4, 5, 6, 7 and 3 more'
    """
    more = f" and {len(rows) - LISTED_ROWS} more" if len(rows) > LISTED_ROWS else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:LISTED_ROWS]))}{more}"


def is_value(cell: str) -> bool:
    """Whether a cell holds a number, a date or a time."""
    if not 0 < len(cell) <= LONGEST_VALUE:
        return False
    return bool(
        split_number(cell)[0] or _CLOCK_OR_DATE.search(cell) or _CLOCK_OR_DATE.search(plain_style(cell))
    )


def find_table(grid: np.ndarray, warnings: list[str]) -> Table:
    filled = np.flatnonzero((grid != "").any(axis=1))
    top = grid[filled[:SEARCHED_ROWS]]
    values = np.array([is_value(cell) for cell in top.ravel().tolist()], dtype=bool).reshape(top.shape)
    readings = values[values.sum(axis=1) >= 2]
    measured = readings.sum(axis=0) > len(readings) / 2
    if measured.sum() < 2:
        raise InputError("it has no table of readings: a row of column names, then rows of numbers.")
    starts = values[:, measured.argmax()] & (values[:, measured].sum(axis=1) >= max(2, measured.sum() / 2))
    names, first = _find_names(top, starts, measured)
    units = next((row for row in range(names + 1, first) if _holds_units(top[row], measured)), None)
    if names:
        warnings.append(f"Left out {name_rows(filled[:names] + 1)}: above the column names.")
    headings = read_headings(top[names].tolist(), [""] * grid.shape[1] if units is None else top[units])
    body = np.delete(filled, [*range(names + 1), *([] if units is None else [units])])
    footer = [row for row in body[-HEADING_ROWS:] if not is_value(str(grid[row, measured.argmax()]))]
    headings = with_stated_units(headings, top[:names], top[first:])
    notes = [filled[row] for row in range(first) if row not in (names, units)]
    general = general_units(grid[np.array([*notes, *footer], dtype=int)])
    table = Table(headings, grid, np.arange(1, len(grid) + 1), general).take(body)
    _check_width(table, measured)
    summaries = _summaries(table.cells, int(measured.argmax()))
    table = table.without(summaries, "a summary, not a reading", warnings)
    return table.without(_cut_short(table.cells, measured), "the last row is incomplete", warnings)


def _find_names(top: np.ndarray, starts: np.ndarray, measured: np.ndarray) -> tuple[int, int]:
    """The rows of the names and of the first reading. A table of channels may come first, but has no time."""
    found = []
    for first in np.flatnonzero(starts[1:] & ~starts[:-1]).tolist():
        above = [row for row in range(max(0, first + 1 - HEADING_ROWS), first + 1) if not starts[row]]
        if (names := _names_row(top, above, measured)) is not None:
            found.append((names, first + 1))
    if not found:
        raise InputError("no row of column names stands above the readings. Add one, with a name for each.")
    return max(found, key=lambda rows: any(map(TIME_NAME.search, top[rows[0]].tolist())))


def _names_row(top: np.ndarray, above: list[int], measured: np.ndarray) -> int | None:
    """The row that tells the most columns apart; of equals, the one over the units, or else the lowest."""

    def rank(row: int) -> tuple[int, bool, int]:
        return len(set(top[row, measured].tolist()) - {""}), _holds_units(top[row + 1], measured), row

    best = max((row for row in above if not _holds_units(top[row], measured)), key=rank, default=None)
    return best if best is not None and rank(best)[0] >= max(2, measured.sum() / 2) else None


def _holds_units(row: np.ndarray, measured: np.ndarray) -> bool:
    cells = [cell for cell in row[measured].tolist() if cell]
    others = [cell for cell in cells if not (find_unit(cell) or cell[0] in "([")]
    # Graphtec's row of units also has a word for the counter and one for the clock.
    return len(others) < len(cells) / 2 or (others == ["NO.", "Time"] and len(cells) > len(others) + 1)


def _summaries(cells: np.ndarray, first_measured: int) -> np.ndarray:
    """Rows labelled as a mean or a total. The label is rare, unlike a channel's mode of the same name."""
    found = np.zeros(len(cells), dtype=bool)
    for column in cells.T[: first_measured + 1]:
        labelled = np.array([bool(_SUMMARY.fullmatch(cell)) for cell in column.tolist()], dtype=bool)
        if labelled.sum() < len(cells) / 2:
            found |= labelled
    return found


def _cut_short(cells: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """A logger that stops in mid-row may have written half a number."""
    last = cells[:, np.flatnonzero(measured)[-1]] == ""
    return last & (np.arange(len(cells)) == len(cells) - 1) & (last.sum() == 1)


def _check_width(table: Table, measured: np.ndarray) -> None:
    """Decimal commas between commas would shift every column."""
    named = max(index for index, heading in enumerate(table.headings) if heading.title) + 1
    beyond = table.cells[0, named:][measured[named:]].tolist()
    if beyond and all(cell.isdigit() for cell in table.cells[0, named - 1 :].tolist() if cell):
        raise InputError(
            f"row {table.rows[0]} has more numbers than there are column names. If the comma is both the "
            "separator and the decimal mark, export it with semicolons. Otherwise name every column."
        )
