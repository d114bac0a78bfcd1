"""The memory of one run: allocating it, and reading and writing it by name."""

from collections.abc import Hashable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from phpmodels.engine.compiler.banks import LANES, TILE, extent
from phpmodels.engine.compiler.kernels import Kernels
from phpmodels.engine.compiler.repeats import fill_directory
from phpmodels.engine.compiler.schedule import Bank, Slot
from phpmodels.engine.driver import memory
from phpmodels.engine.driver.firing import REMOVE
from phpmodels.engine.driver.memory import Chain, Memory
from phpmodels.engine.runtime.tables import Encoding

LOG_LENGTH = 65_536
FEWEST_SHARING = 4 * TILE  # instances; the constants of fewer stay in the cache anyway
_BANKS: tuple[Bank, ...] = "states", "guards", "work"


def aligned(rows: int, length: int) -> np.ndarray:
    """Zeros, with each block on one cache line. An odd number of lines keeps rows in different sets."""
    length = (length // LANES + 1 | 1) * LANES  # A column of the device is read as a whole block.
    raw = np.zeros(rows * length + LANES)
    skip = -raw.ctypes.data // raw.itemsize % LANES
    return raw[skip : skip + rows * length].reshape(rows, length)


def room_for(count: int) -> int:
    """The capacity to give a chain group of this size."""
    return 2 * count + 8 * LANES


class Store:
    """The arrays of `driver.memory`, with room for `capacities` instances of each group."""

    def __init__(
        self, kernels: Kernels, encoding: Encoding, counts: Mapping[str, int], capacities: Mapping[str, int]
    ) -> None:
        self._columns, self._repeats = kernels.columns, kernels.repeats
        self._number = {group: number for number, group in enumerate(kernels.groups)}
        groups = encoding.groups.copy()
        groups["count"] = [counts[group] for group in kernels.groups]
        groups["capacity"] = [-(-max(capacities[group], 1) // LANES) * LANES for group in kernels.groups]
        sizes = {}
        for bank in _BANKS:
            tiles, _, spans = np.array([kernels.columns.tiling(bank, name) for name in kernels.groups]).T
            lengths = np.where(tiles > 1, -(-groups["capacity"] // tiles) * tiles, 1) * spans
            lengths = -(-lengths // LANES) * LANES
            groups[bank], sizes[bank] = np.cumsum(lengths) - lengths, int(lengths.sum())
        stiff = int(groups["stiff_columns"].max())
        watches = np.zeros(len(groups), memory.WATCH)
        directional = {t.group for t in encoding.transitions if t.event.direction != "negative"}
        watches["directional"] = [name in directional for name in kernels.groups]
        self.memory = Memory(
            np.zeros(1, memory.RUN),
            groups,
            aligned(memory.STATE_ROWS, sizes["states"]),
            aligned(memory.GUARD_ROWS, sizes["guards"]),
            aligned(1, sizes["work"])[0],
            aligned(stiff, sizes["states"]),
            aligned(stiff, sizes["states"]),
            encoding.algebraic,
            watches,
            np.zeros(sizes["guards"] // LANES, np.int64),
        )
        self.memory.states[memory.SCALE] = 1.0  # for the device's padding, which no kernel writes
        self.run = self.memory.run[0]
        self._reaches = {reach: groups[reach] for reach in ("count", "capacity")}  # views, which follow a run
        self._first_columns: dict[tuple[str, str], tuple[np.ndarray, int]] = {}
        length = int(groups["capacity"][groups["chained"] > 0].sum())
        widest = int(groups["capacity"][groups["kept_columns"] > 0].max())
        # In a round, each member is inserted, or else locked by one event, which may have every removal.
        edits = length * (1 + 2 * np.count_nonzero(encoding.tables.changes["op"] >= REMOVE))
        self.chain = Chain(
            np.zeros(length, memory.PIECE),
            np.zeros(length, memory.PIECE),
            np.zeros(edits, memory.EDIT),
            np.zeros(len(groups), np.int64),
            np.zeros((len(groups), groups["capacity"][groups["chained"] > 0].max(initial=0)), memory.MOVE),
            np.zeros((len(groups), widest), np.int64),
            aligned(1, widest + 2 * LANES)[0],
            np.zeros(LOG_LENGTH, memory.LOG_ENTRY),
        )

    def group(self, name: str) -> memory.Record:
        """A group's row of the layout table."""
        return self.memory.groups[self._number[name]]

    def read(self, key: Hashable, row: int = memory.STATE) -> np.ndarray:
        """The column of a key (see `banks.Columns`). `row` chooses among the rows of states or guards."""
        bank, cells = self._find(key, row, "count")
        return bank[cells]

    def write(
        self, key: Hashable, values: ArrayLike, row: int = memory.STATE, *, reach: str = "count"
    ) -> None:
        """Set a column, as far as the group's "count" or its "capacity"."""
        bank, cells = self._find(key, row, reach)
        bank[cells] = values

    def share_constants(self) -> None:
        """Fill in the directories of `compiler.repeats`, whenever the constants have been worked out."""
        for name, (directory, constants) in self._repeats.items():
            if self.group(name)["count"] >= FEWEST_SHARING:
                columns = [self._cells(slot, "count") for slot in constants]
                fill_directory(self.memory.work, self._cells(directory, "count"), columns)

    def _find(self, key: Hashable, row: int, reach: str) -> tuple[np.ndarray, np.ndarray]:
        slot = self._columns.slots[key]
        bank = getattr(self.memory, extent(slot.bank))
        return (bank if slot.bank == "work" else bank[row]), self._cells(slot, reach)

    def _cells(self, slot: Slot, reach: str) -> np.ndarray:
        name = extent(slot.bank)
        if (name, slot.group) not in self._first_columns:
            group, (tile, pitch, span) = self.group(slot.group), self._columns.tiling(slot.bank, slot.group)
            instance = np.arange(group["capacity"] if group["lanes"] > 1 else 1)
            self._first_columns[name, slot.group] = (
                group[name] + instance + (instance & -tile) * (span - 1),
                pitch,
            )
        first, pitch = self._first_columns[name, slot.group]
        return first[: self._reaches[reach][self._number[slot.group]]] + slot.column * pitch
