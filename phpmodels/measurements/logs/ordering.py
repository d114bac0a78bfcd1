"""Putting the rows of a log in the order of their times."""

import numpy as np

from phpmodels.errors import InputError
from phpmodels.measurements.logs.layout import Table, name_rows

# A row this many intervals out of place was written late. Further back, the clock was reset.
LATE_INTERVALS = 10


def put_in_order(table: Table, time: np.ndarray, warnings: list[str]) -> tuple[Table, np.ndarray]:
    """The rows that have a time, once each, and their times, which strictly increase."""
    untimed = np.isnan(time)
    table, time = table.without(untimed, "no readable time", warnings), time[~untimed]
    if len(time) < 2 or np.ptp(time) == 0:
        raise InputError("it has fewer than two readings at different times. Check the file, and --time.")
    steps = np.diff(time)
    if np.sum(steps < 0) > np.sum(steps > 0):
        warnings.append("The newest row is first. The rows were read from the bottom up.")
        table, time = table.take(np.arange(len(time))[::-1]), time[::-1]
    order = np.argsort(time, kind="stable")
    twins = np.flatnonzero(np.diff(time[order]) == 0)
    copies = np.zeros(len(time), dtype=bool)
    # Under a coarse clock most times repeat, and equal rows are separate readings of a steady signal.
    if len(twins) < len(time) * 0.6:
        same = (table.cells[order[twins]] == table.cells[order[twins + 1]]).all(axis=1)
        copies[order[twins[same] + 1]] = True
    table, time = table.without(copies, "a repeat of an earlier row", warnings), time[~copies]
    mistyped = _mistyped(time)
    table, time = (
        table.without(mistyped, "its time does not fit between its neighbours'", warnings),
        time[~mistyped],
    )
    table, time = _sort(table, time, warnings)
    return table, _spread(time, table.rows, warnings)


def _mistyped(time: np.ndarray) -> np.ndarray:
    """Single rows far from two neighbours that follow each other closely."""
    found = np.zeros(len(time), dtype=bool)
    far, across = LATE_INTERVALS * np.median(np.abs(np.diff(time))), time[2:] - time[:-2]
    found[1:-1] = (across > 0) & (across < far) & (np.abs(time[1:-1] - time[:-2]) > far + across)
    return found


def _sort(table: Table, time: np.ndarray, warnings: list[str]) -> tuple[Table, np.ndarray]:
    steps = np.diff(time)
    back = np.flatnonzero(steps < 0)
    if not len(back):
        return table, time
    far = back[steps[back] < -LATE_INTERVALS * np.median(np.diff(np.unique(time)))]
    if 0 < len(far) < len(time) / LATE_INTERVALS:  # With more, the rows are sorted by another column.
        raise InputError(
            f"time goes back by {-steps[far[0]]:g} s at row {table.rows[far[0] + 1]}. "
            "If a new run starts or the clock was changed there, split the file; otherwise correct the row."
        )
    warnings.append(f"Time goes back at {name_rows(table.rows[back + 1])}. The rows were sorted by time.")
    order = np.argsort(time, kind="stable")
    return table.take(order), time[order]


def _spread(time: np.ndarray, rows: np.ndarray, warnings: list[str]) -> np.ndarray:
    ticks, first, counts = np.unique(time, return_index=True, return_counts=True)
    if len(ticks) == len(time):
        return time
    repeated = name_rows(rows[1:][np.diff(time) == 0])
    warnings.append(f"The time repeats at {repeated}. Those readings were spread evenly over one tick.")
    gaps = np.diff(ticks)
    spans = np.minimum(np.append(gaps, np.inf), np.median(gaps))
    return time + (np.arange(len(time)) - np.repeat(first, counts)) * np.repeat(spans / counts, counts)
