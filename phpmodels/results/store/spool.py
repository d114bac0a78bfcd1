"""A history that grows on disk, with a file for each array, and is read back in parts."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from phpmodels.engine.history import History, Records, Series
from phpmodels.results.statistics.histories import INTEGRAL_ROLES, SAME_TIME
from phpmodels.results.store.mapping import CHUNK, Shelf, chunks, gather, release

# An array's group (None for the device), and the name of its series or else of its field.
Key = tuple[str | None, str, str]


class Spool:
    """Frames, in the first of `folders` that has room."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders = folders
        self._shelves: dict[Key, Shelf] = {}
        self._types: dict[Key, np.dtype] = {}

    @property
    def overflow(self) -> str | None:
        """Why no folder takes more, once frames have had to stay in memory."""
        return next(("; ".join(one.failures) for one in self._shelves.values() if one.in_memory), None)

    def append(self, history: History) -> None:
        """Add later frames. They have every series of the earlier ones, and may bring new ones."""
        for group, series in _tables(history).items():
            index = (group, "field", "time" if group is None else "id")
            rows = self._shelves[index].size // self._types[index].itemsize if index in self._shelves else 0
            for name, one in series.items():
                if (key := (group, "series", name)) not in self._shelves:
                    before = 0.0 if one.role in INTEGRAL_ROLES else np.nan  # as `join` has it
                    for first in range(0, rows, CHUNK):
                        self._add(key, np.full(min(CHUNK, rows - first), before))
        for key, values in arrays(history).items():
            self._add(key, values)

    def close(self, last: History) -> History:
        """All frames, with `last` at their end, as mapped arrays."""
        self.append(last)
        sizes = [shelf.size for shelf in self._shelves.values()]
        mapped = (shelf.close().view(self._types[key]) for key, shelf in self._shelves.items())
        # A result should hold one file open, not a hundred. Each old one goes once it has been copied.
        merged = gather(mapped, sum(sizes), self._folders) if self._has_room(2 * max(sizes)) else list(mapped)
        found = dict(zip(self._shelves, merged, strict=True))
        return _rebuilt(last, lambda key, _: found[key])

    def peek(self, last: History) -> History:
        """The same, for use before any more frames are added. The spool stays as it was."""
        sizes = {key: shelf.size for key, shelf in self._shelves.items()}
        self.append(last)
        whole = _rebuilt(last, lambda key, _: self._shelves[key].peek().view(self._types[key]))
        self._shelves = {key: self._shelves[key] for key in sizes}
        for key, size in sizes.items():
            self._shelves[key].size = size
        return whole

    def _add(self, key: Key, values: np.ndarray) -> None:
        if key not in self._shelves:
            self._shelves[key], self._types[key] = Shelf(self._folders), values.dtype
        self._shelves[key].append(values.astype(self._types[key], copy=False))

    def _has_room(self, size: int) -> bool:
        if any(shelf.failures for shelf in self._shelves.values()):
            return False
        try:
            return shutil.disk_usage(self._folders[0]).free > size
        except OSError:
            return False


def arrays(history: History) -> dict[Key, np.ndarray]:
    """Every array of a history."""
    found: dict[Key, np.ndarray] = {}
    _rebuilt(history, found.setdefault)
    return found


def copied(history: History) -> History:
    """The same, in arrays of its own."""
    return _rebuilt(history, lambda _, values: values.copy())


def pieces(history: History, count: int) -> Iterator[History]:
    """Up to `count` consecutive stretches, each read into memory in its turn."""
    edges = np.unique(np.linspace(0, len(history.time), count + 1).astype(int))
    reached = dict.fromkeys(history.groups, (0, 0))
    for first, last in pairwise(edges):
        until = history.time[last] - SAME_TIME if last < len(history.time) else np.inf
        groups = {}
        for name, records in history.groups.items():
            frame, row = reached[name]
            frames = slice(frame, int(np.searchsorted(records.time, until)))
            rows = slice(row, row + int(records.count[frames].sum()))
            reached[name] = frames.stop, rows.stop
            series = _rows(records.series, rows)
            groups[name] = Records(records.time[frames], records.count[frames], records.id[rows], series)
        piece = copied(History(history.time[first:last], _rows(history.series, slice(first, last)), groups))
        release(*arrays(history).values())
        yield piece


def stretches(records: Records, rows: int = CHUNK) -> Iterator[Records]:
    """Consecutive frames, about `rows` rows at a time. Of mapped arrays, only those take memory."""
    row = 0
    for frames, count in chunks(records.count, max(rows * len(records.time) // (len(records.id) + 1), 1)):
        own = slice(row, row := row + int(count.sum()))
        yield Records(records.time[frames], count, records.id[own], _rows(records.series, own))
        release(records.time, records.id, *(one.values for one in records.series.values()))


def _rows(series: dict[str, Series], rows: slice) -> dict[str, Series]:
    return {name: replace(one, values=one.values[rows]) for name, one in series.items()}


def _tables(history: History) -> dict[str | None, dict[str, Series]]:
    return {None: history.series, **{name: records.series for name, records in history.groups.items()}}


def _rebuilt(history: History, change: Callable[[Key, np.ndarray], np.ndarray]) -> History:
    series = {
        group: {
            name: replace(one, values=change((group, "series", name), one.values))
            for name, one in table.items()
        }
        for group, table in _tables(history).items()
    }
    groups = {}
    for name, one in history.groups.items():
        time, count, ids = (
            change((name, "field", key), getattr(one, key)) for key in ("time", "count", "id")
        )
        groups[name] = Records(time, count, ids, series[name])
    return History(change((None, "field", "time"), history.time), series[None], groups)
