"""LabVIEW's measurement files, whose units and times stand in a header above each segment of readings."""

from itertools import pairwise

import numpy as np

from phpmodels.errors import InputError
from phpmodels.measurements.logs.headings import Heading, read_headings
from phpmodels.measurements.logs.layout import Table, name_rows
from phpmodels.measurements.logs.numbers import read_numbers
from phpmodels.measurements.logs.stamps import read_stamps

TIME = "X_Value"
_SEGMENT_START = "Channels", "Notes", "***Start_Special***"


def is_labview(grid: np.ndarray) -> bool:
    """Whether the grid has LabVIEW's first line, and its row of names."""
    return bool(grid.size and grid[0, 0].startswith("LabVIEW Measurement") and (grid[:, 0] == TIME).any())


def labview_table(grid: np.ndarray, warnings: list[str]) -> Table:
    """The readings of all segments, with their times in s in the first column."""
    labels, filled = grid[:, 0], (grid != "").any(axis=1)
    tops = np.flatnonzero(labels == TIME).tolist()
    breaks = np.append(np.flatnonzero(np.isin(labels, _SEGMENT_START) | (labels == TIME)), len(grid))
    segments, times, stamps, first_row, units = [], [], [], 0, None
    for top in tops:
        header = {row[0]: row for row in grid[first_row:top].tolist()}
        first_row = int(breaks[breaks > top][0])
        rows = top + 1 + np.flatnonzero(filled[top + 1 : first_row])
        stated = ["", *header.get("Y_Unit_Label", [""] * grid.shape[1])[1:]]
        units = units or stated
        if (grid[top] != grid[tops[0]]).any() or (any(stated) and stated != units):
            raise InputError(f"the channels or their units change at row {top + 1}. Split the file there.")
        if len(rows):
            segments.append(rows)
            times.append(_times(grid[rows][:, grid[top] == TIME], header, top))
            stamps.append(" ".join(header[key][1] for key in ("Date", "Time") if key in header))
    if not (segments and units):
        raise InputError("it has LabVIEW's header, but no readings below it.")
    if any(later[0] <= earlier[-1] for earlier, later in pairwise(times)):  # Each counts from its own stamp.
        starts = read_stamps(stamps, "", warnings).seconds
        times = [time + start - starts[0] for time, start in zip(times, starts, strict=True)]
    rows, columns = np.concatenate(segments), np.flatnonzero(grid[tops[0]] != TIME)
    headings = read_headings(grid[tops[0], columns].tolist(), [units[column] for column in columns])
    cells = grid[rows][:, [0, *columns]]
    cells[:, 0] = [f"{time:.17e}" for time in np.concatenate(times)]
    skipped = np.setdiff1d(np.flatnonzero(filled), [*rows, *tops])
    warnings.append(f"Left out {name_rows(skipped + 1)}: LabVIEW's header, from which units were taken.")
    return Table([Heading(TIME, TIME, "s"), *headings], cells, rows + 1)


def _times(cells: np.ndarray, header: dict[str, list[str]], top: int) -> np.ndarray:
    """From one column of times, from one for each channel, or from the header's first time and interval."""
    own = np.column_stack([read_numbers(column, None) for column in cells.T])
    intervals = {cell for cell in header.get("Delta_X", [])[1:] if cell}
    if (np.abs(own - own[:, :1]) > np.nan_to_num(np.ptp(own[:, 0])) / len(own)).any():
        raise InputError(f"below row {top + 1}, the channels have different times. Save them on one.")
    if not np.isnan(own[:, 0]).all():
        return own[:, 0]
    if len(intervals) != 1:
        raise InputError(f"below row {top + 1}, there is neither an X_Value nor one Delta_X. Save with X.")
    first = next((cell for cell in header.get("X0", [])[1:] if cell), "0")
    start, interval = read_numbers(np.strings.replace(np.array([first, *intervals]), ",", "."), ".")
    return start + interval * np.arange(len(own))
