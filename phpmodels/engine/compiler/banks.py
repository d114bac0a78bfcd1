"""Where every number lives.

Each group has a stretch in each bank. Within it, instances come in blocks of `LANES`, and a block holds
all its columns one after the other, so that a kernel reads whole vectors at fixed offsets.
The device has a single lane. Rates and scales are laid out like the states.

A loop reads only a few of the many columns in the work bank. The numerous groups therefore come there in
tiles of `TILE` instances, so that each column is a long run that the processor fetches ahead.
"""

from collections import Counter
from collections.abc import Collection, Hashable
from typing import NamedTuple

import numpy as np

from phpmodels.engine.compiler.schedule import Bank, Slot
from phpmodels.engine.compiler.values import Value
from phpmodels.equations.declarations import DEVICE

LANES = 8  # one AVX-512 register; LLVM splits it for narrower processors
TILE = 2048  # a power of two

# A row of the layout table. Kernels read the first four fields: the count, and where the banks start.
GROUP = np.dtype(
    [
        (name, np.int64)
        for names in (
            "count states guards work",
            "lanes capacity state_columns guard_columns stiff_columns kept_columns",
            "work_tile work_pitch work_span",
            "first_transition end_transition first_link end_link first_output end_output",
            "staged checked chained added record_every recorded longest_hold",
        )
        for name in names.split()
    ]
)


def lanes(group: str) -> int:
    """How many instances of a group make a block."""
    return 1 if group == DEVICE else LANES


def extent(bank: Bank) -> Bank:
    """The bank whose layout this one has."""
    return "states" if bank in ("rates", "scales") else bank


class Tiling(NamedTuple):
    """`tile` instances take `span` times as many cells, in which their columns lie `pitch` apart."""

    tile: int
    pitch: int
    span: int


class Columns:
    """Hands out columns. Symbols and values are their own keys; anything else may have one too."""

    def __init__(self, numerous: Collection[str] = ()) -> None:
        self.numerous = numerous
        self.slots: dict[Hashable, Slot] = {}
        self._used: Counter[tuple[Bank, str]] = Counter()

    def add(self, key: Hashable, group: str, bank: Bank = "work") -> Slot:
        """The slot of a key, which is made on first use."""
        if key not in self.slots:
            self.slots[key] = Slot(bank, group, self._used[bank, group])
            self._used[bank, group] += 1
        return self.slots[key]

    def of(self, value: Value) -> Slot:
        """Where a value is kept."""
        return self.add(value.data if value.op == "symbol" else value, value.group)

    def width(self, bank: Bank, group: str) -> int:
        """How many columns a group has in a bank."""
        return self._used[extent(bank), group]

    def tiling(self, bank: Bank, group: str) -> Tiling:
        """How a group is laid out in a bank."""
        width = self.width(bank, group)
        if bank != "work" or group not in self.numerous:
            return Tiling(lanes(group), lanes(group), width)
        pitch = TILE + LANES  # an odd number of cache lines, which keeps the columns in different sets
        return Tiling(TILE, pitch, -(-width * pitch // TILE))
