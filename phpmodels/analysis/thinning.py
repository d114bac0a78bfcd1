"""Keeping a long history within a fixed size: recent frames in full, and a sample of the older ones."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from phpmodels.analysis.histories import SAME_TIME
from phpmodels.engine.history import History, Records, Series

# Of the device's series, this many recent frames are kept, and as many older ones. At the usual 5 ms
# that is 41 s for the spectrum, and stopovers stay resolved for half an hour.
DEVICE_FRAMES = 8192
NUMBER_BYTES = 8


def thin(history: History, instance_bytes: float, pinned: Sequence[float] = ()) -> History:
    """A history whose groups take about `instance_bytes` at most. One that is small enough stays whole.

    Integrals lose nothing between the frames that remain. The frames around the `pinned` times remain,
    and so does the one at which the wall is hottest.
    """
    kept = _kept(history.time, DEVICE_FRAMES, pinned)
    if "peak_wall_temperature" in history.series:
        kept[np.argmax(history.series["peak_wall_temperature"].values)] = True
    # Each group gets the same span of recent time, so that they can be drawn together.
    rates = {name: _frame_rate(records) for name, records in history.groups.items()}
    growth = sum(rates[name] * _frame_bytes(records) for name, records in history.groups.items())
    span = instance_bytes / 2 / growth if growth else 0.0
    groups = {
        name: _thin_records(records, max(int(span * rates[name]), 1))
        for name, records in history.groups.items()
    }
    return History(history.time[kept], _select(history.series, kept), groups)


def size(history: History) -> float:
    """The bytes that a history's arrays take."""
    device = NUMBER_BYTES * len(history.time) * (1 + len(history.series))
    return device + sum(len(records.time) * _frame_bytes(records) for records in history.groups.values())


def full_rate_frames(time: np.ndarray, sample: int) -> slice:
    """The final stretch of frames that are no further apart than the last `sample` of them usually are."""
    steps = np.diff(time)
    if len(steps) == 0:
        return slice(0, len(time))
    # Thinning at least doubles some of the steps.
    gaps = np.flatnonzero(steps > 1.5 * np.median(steps[-sample:]))
    return slice(int(gaps.max(initial=-1)) + 1, len(time))


def _kept(time: np.ndarray, frames: int, pinned: Sequence[float] = ()) -> np.ndarray:
    """A mask of the last `frames` frames, and of the first in each of at most as many earlier stretches."""
    kept = np.ones(len(time), bool)
    old = time[:-frames]
    if len(old) < 2:
        return kept
    # A power of two, so that a later and coarser thinning finds the frames that it wants still there.
    width = 2.0 ** np.ceil(np.log2((old[-1] - old[0]) / frames))
    kept[1 : len(old)] = np.diff(np.floor((old + SAME_TIME) / width)) > 0
    for after in np.searchsorted(time, pinned):
        kept[max(after - 1, 0) : after + 1] = True
    return kept


def _thin_records(records: Records, frames: int) -> Records:
    kept = _kept(records.time, frames)
    rows = np.repeat(kept, records.count)
    return Records(records.time[kept], records.count[kept], records.id[rows], _select(records.series, rows))


def _select(series: dict[str, Series], mask: np.ndarray) -> dict[str, Series]:
    return {name: replace(one, values=one.values[mask]) for name, one in series.items()}


def _frame_rate(records: Records) -> float:
    # At least half of the frames are recent, so the lower quartile is the interval of recording.
    return 1 / float(np.quantile(np.diff(records.time), 0.25)) if len(records.time) > 1 else 0.0


def _frame_bytes(records: Records) -> float:
    return NUMBER_BYTES * (2 + (1 + len(records.series)) * len(records.id) / max(len(records.time), 1))
