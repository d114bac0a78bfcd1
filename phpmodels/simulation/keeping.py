"""Keeping a run's frames in a memory that does not grow with the run."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING

from phpmodels.engine.history import History
from phpmodels.results.statistics.histories import join, select_frames, without_repeated_records
from phpmodels.results.statistics.ledgers import book_change_of_case
from phpmodels.results.statistics.thinning import size, thin
from phpmodels.results.store.spool import Spool, copied, pieces

if TYPE_CHECKING:
    from phpmodels.engine import Solver

# Frames are put away once they take this many bytes. A run with fewer never touches the disk.
BATCH_BYTES = 2e6
# The group that the summary reads, which is recorded even if the result will not keep it, and its series.
SUMMARY_GROUP, SUMMARY_SERIES = "slug", ("left", "right", "velocity")
# Its latest frames are held for the spectrum: this many and this many seconds, as far as the bytes allow.
SUMMARY_FRAMES, SUMMARY_SECONDS, SUMMARY_BYTES = 8192, 40.0, 6e6


class Keeper:
    """Takes frames off a solver. It holds a digest for the summary, and with `folders` every frame on disk.

    The digest has the device's series, thinned except around the `pinned` times, and the latest slugs.
    """

    def __init__(self, folders: Sequence[Path] | None, pinned: Sequence[float]) -> None:
        self._spool = None if folders is None else Spool(folders)
        self._pinned = pinned
        self._earlier: History | None = None
        self._case_changes = False
        self._device: History | None = None
        self._slugs: deque[History] = deque()
        # Not yet put away. The last frame always stays here, since a continuation may replace it.
        self._latest: History | None = None

    @property
    def overflow(self) -> str | None:
        """Why no more frames can be kept, if so."""
        return self._spool.overflow if self._spool else None

    def inherit(self, earlier: History, case_changes: bool) -> None:
        """Begin with the frames of the run that is being continued."""
        for piece in pieces(earlier, math.ceil(size(earlier) / BATCH_BYTES)):
            self._hold(join(self._latest, piece) if self._latest else piece)
        self._earlier, self._case_changes = earlier, case_changes

    def relieve(self, solver: Solver) -> None:
        """Take the solver's frames over, if it has enough."""
        if solver.recorded_bytes >= BATCH_BYTES:
            self._hold(self._after_latest(solver.hand_over()))
            self._case_changes = False

    def digest(self, solver: Solver) -> History:
        """What the summary needs of the run so far. Of a short run, that is all of it."""
        recent = self._after_latest(solver.history())
        if self._device is None:
            return recent
        slugs = reduce(join, [*self._slugs, _slugs_of(recent)])
        return replace(join(self._device, recent), groups=recent.groups | slugs.groups)

    def close(self, solver: Solver, *, for_now: bool = False) -> History:
        """The history for the result. `for_now`, it lasts only until the run goes on."""
        recent = self._after_latest(solver.history())
        if self._spool is None:
            device = join(self._device, recent) if self._device else recent
            return replace(device, groups=self._earlier.groups if self._earlier else {})
        return (self._spool.peek if for_now else self._spool.close)(recent) if self._device else recent

    def _after_latest(self, history: History) -> History:
        if self._latest is None:
            return history
        if self._case_changes:
            return join(self._latest, book_change_of_case(self._latest, history))
        # An unbroken run records an instant before its events, and a restart begins after them.
        return join(self._latest, without_repeated_records(self._latest, history))

    def _hold(self, history: History) -> None:
        if size(history) < BATCH_BYTES or len(history.time) < 2:
            self._latest = history
            return
        older, self._latest = _frames(history, slice(0, -1)), copied(_frames(history, slice(-1, None)))
        if self._spool:
            self._spool.append(older)
        device = replace(older, groups={})
        self._device = thin(join(self._device, device) if self._device else device, self._pinned)
        self._slugs.append(_slugs_of(older))
        while _suffice(list(self._slugs)[1:]):
            self._slugs.popleft()


def _suffice(slugs: list[History]) -> bool:
    if sum(map(size, slugs)) >= SUMMARY_BYTES:
        return True
    frames = sum(len(one.time) for one in slugs)
    return frames >= SUMMARY_FRAMES and slugs[-1].time[-1] - slugs[0].time[0] >= SUMMARY_SECONDS


def _frames(history: History, frames: slice) -> History:
    """The same slice of the device's frames and of each group's own."""
    series = {name: replace(one, values=one.values[frames]) for name, one in history.series.items()}
    groups = {
        name: select_frames(records, slice(*frames.indices(len(records.time))))
        for name, records in history.groups.items()
    }
    return History(history.time[frames], series, groups)


def _slugs_of(history: History) -> History:
    if (slugs := history.groups.get(SUMMARY_GROUP)) is None:
        return History(history.time, {}, {})
    series = {name: one for name, one in slugs.series.items() if name in SUMMARY_SERIES}
    return History(history.time, {}, {SUMMARY_GROUP: replace(slugs, series=series)})
