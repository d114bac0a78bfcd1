"""Time series as CSV."""

import csv
from pathlib import Path

import numpy as np

from phpmodels.analysis.histories import INTEGRAL_ROLES, rate, require_group
from phpmodels.engine.history import History
from phpmodels.files.results_netcdf import cannot_write, check_writable
from phpmodels.storage import atomic_path

# A spreadsheet runs a cell that begins with one of these as a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
# Rows are turned into text this many at a time, to bound the memory.
ROWS_AT_ONCE = 10_000
# Twelve digits keep all that the solver resolves, and print 3 × 0.005 s as 0.015.
NUMBER = "{:.12g}"


def write_csv(history: History, path: Path, group: str | None = None) -> None:
    """One row per frame, or with `group` one row per instance and frame. A missing value is an empty cell."""
    columns = _device_columns(history) if group is None else _group_columns(history, group)
    header = [f"'{title}" if title.lstrip(" ").startswith(FORMULA_STARTS) else title for title in columns]
    # Excel reads UTF-8 only after a byte-order mark, which some other readers trip over.
    encoding = "ascii" if "".join(header).isascii() else "utf-8-sig"
    check_writable(path)
    try:
        with atomic_path(path) as scratch, scratch.open("w", newline="", encoding=encoding) as file:
            writer = csv.writer(file)
            writer.writerow(header)
            for first in range(0, len(columns["time [s]"]), ROWS_AT_ONCE):
                cells = [_cells(values[first : first + ROWS_AT_ONCE]) for values in columns.values()]
                writer.writerows(zip(*cells, strict=True))
    except OSError as error:
        raise cannot_write(path, error) from error


def _device_columns(history: History) -> dict[str, np.ndarray]:
    columns = {"time [s]": history.time}
    for name, series in history.series.items():
        quantity = rate(history.time, series) if series.role in INTEGRAL_ROLES else series
        columns[f"{name} [{quantity.unit}]"] = quantity.values
    return columns


def _group_columns(history: History, group: str) -> dict[str, np.ndarray]:
    records = require_group(history, group)
    values = {f"{name} [{series.unit}]": series.values for name, series in records.series.items()}
    return {"time [s]": np.repeat(records.time, records.count), "id": records.id} | values


def _cells(values: np.ndarray) -> list[str]:
    return ["" if text == "nan" else text for text in map(NUMBER.format, values.tolist())]
