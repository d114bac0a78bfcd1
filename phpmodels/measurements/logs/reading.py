"""From a file to a `Log`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phpmodels.errors import InputError
from phpmodels.measurements.logs.grids import read_grids
from phpmodels.measurements.logs.headings import matching_columns
from phpmodels.measurements.logs.labview import is_labview, labview_table
from phpmodels.measurements.logs.layout import Table, find_table
from phpmodels.measurements.logs.log import Log, Origin
from phpmodels.measurements.logs.numbers import decimal_marks, sample
from phpmodels.measurements.logs.ordering import put_in_order
from phpmodels.measurements.logs.stamps import DAY
from phpmodels.measurements.logs.timeline import read_times
from phpmodels.support.storage import user_path

# A sheet this many times longer than any other is the log, and the others are notes or summaries.
CLEARLY_LONGER = 5


def read_log(
    path: str | Path,
    sheet: str | None = None,
    *,
    having: Sequence[str] = (),
    time: str | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
) -> Log:
    """Read the file of a data logger, and return a `Log` whose columns can be had in SI.

    - `path` is a CSV file, a TSV file or a workbook.
    - `sheet` names the sheet of a workbook. By default it is the sheet that holds most of the columns in
      `having`, and is clearly the longest.
    - `having` are the names of columns that the sheet should hold.
    - `time` names the column of the time, and `time_unit` is its unit.
    - `decimal` is the decimal mark, "." or ",".

    The last three are needed only if the file leaves them open.
    """
    path = user_path(path)
    if decimal not in (None, ".", ","):
        raise InputError(f'--decimal is "." or ",", not "{decimal}".')
    warnings: list[str] = []
    try:
        name, table = _choose_table(read_grids(path, sheet, warnings), having, warnings)
        marks = {decimal} if decimal else decimal_marks(sample(table.cells))
        mark = marks.pop() if len(marks) == 1 else None
        times = read_times(table, time, time_unit, mark, warnings)
        table, seconds = put_in_order(table, times.seconds, warnings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    origin = Origin(times.kind, DAY * times.day + seconds[0])
    return Log(path, name or None, seconds - seconds[0], warnings, table, mark, origin)


def _choose_table(
    grids: dict[str, np.ndarray], having: Sequence[str], warnings: list[str]
) -> tuple[str, Table]:
    tables, faults = {}, []
    notes: dict[str, list[str]] = {name: [] for name in grids}
    for name, grid in grids.items():
        try:
            tables[name] = (labview_table if is_labview(grid) else find_table)(grid, notes[name])
        except InputError as error:
            faults.append(f'sheet "{name}": {error}' if name else str(error))
    if not tables:
        raise InputError(" ".join(faults))
    fit = {
        name: sum(bool(matching_columns(table.headings, wanted)) for wanted in having)
        for name, table in tables.items()
    }
    lengths = {name: len(table.rows) for name, table in tables.items() if fit[name] == max(fit.values())}
    rivals = [name for name, length in lengths.items() if length * CLEARLY_LONGER >= max(lengths.values())]
    if len(rivals) > 1:
        raise InputError(f"several sheets could be the log: {', '.join(rivals)}. Choose one with --sheet.")
    name = rivals[0]
    if others := [other for other, grid in grids.items() if other != name and grid.size]:
        warnings.append(f'Read sheet "{name}", and not {", ".join(others)}. Choose another with --sheet.')
    warnings.extend(notes[name])
    return name, tables[name]
