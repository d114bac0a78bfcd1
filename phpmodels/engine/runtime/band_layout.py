"""Where the driver finds the unknowns and slopes of a step that is implicit along the chain."""

import numpy as np

from phpmodels.engine.compiler.banks import LANES
from phpmodels.engine.compiler.chain_kernels import ChainKernels
from phpmodels.engine.driver import band
from phpmodels.engine.runtime.store import Store, aligned
from phpmodels.equations.symbols import Symbol


def lay_out(kernels: ChainKernels, store: Store) -> band.Band:
    """With room for as many nodes as the store has for instances."""
    slots, place, row = kernels.columns.slots, kernels.implicit.index, kernels.unknowns.index
    size = len(kernels.unknowns)
    height = -(-size // LANES) * LANES
    first_lower = min((row(entry.by) for entry in kernels.entries if entry.turns < 0), default=size)
    unknowns = [(place(s.group), slots[s].column, slots[shift].column) for s, shift in kernels.shifts.items()]
    entries = sorted(kernels.entries, key=lambda entry: place(entry.rate.group))
    slopes = [
        (slots[e].column, ((band.DIAGONAL + e.turns) * size + row(e.by)) * height + row(e.rate))
        for e in entries
    ]
    places = [
        (
            kernels.groups.index(name),
            0,
            *_rows(kernels.unknowns, name),
            *_rows([e.rate for e in entries], name),
        )
        for name in kernels.implicit
    ]
    nodes = max(int(store.group(name)["capacity"]) for name in kernels.implicit) + 2
    return band.Band(
        np.array([(size, height, first_lower, 0)], band.SHAPE),
        np.array(places, band.PLACE),
        np.array(unknowns, band.UNKNOWN),
        np.array(slopes, band.SLOPE),
        aligned(1, nodes * (band.BLOCKS * size + band.COLUMNS) * height)[0],
    )


def _rows(states: list[Symbol], group: str) -> tuple[int, int]:
    """Where a group's states, which follow each other, start and end in a list."""
    rows = [row for row, state in enumerate(states) if state.group == group]
    return (rows[0], rows[-1] + 1) if rows else (0, 0)
