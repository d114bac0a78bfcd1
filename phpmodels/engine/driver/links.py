"""Deriving the links between instances from the order of the chain."""

import numpy as np

from phpmodels.engine.compiler.banks import LANES
from phpmodels.engine.driver.compilation import inlined
from phpmodels.engine.driver.memory import NONE, Chain, Memory, Record, Tables, store_within, work_cell
from phpmodels.engine.driver.vectors import counting_from, spread


@inlined
def relink(memory: Memory, tables: Tables, chain: Chain) -> None:
    """Walk the chain against each direction of links, and remember the instance last met of each group.

    On a ring, a first lap only does the remembering.
    """
    run, tallies = memory.run[0], chain.tallies
    count = run.pieces
    for forward in range(2):
        for tally in tallies:
            tally.met = tally.nearest = NONE
        for step in range(0 if run.closed else count, 2 * count):
            number = step if step < count else step - count
            piece = chain.pieces[np.uint64(count - 1 - number if forward else number)]
            group = memory.groups[np.uint64(piece.group)]
            for row in range(group.first_link, group.end_link if step >= count else 0):
                link = tables.links[np.uint64(row)]
                if link.forward == forward:
                    target = tallies[np.uint64(link.target)]
                    stopped = link.stop != NONE and tallies[np.uint64(link.stop)].met > target.met
                    _fill(memory.work, group, piece, link, NONE if stopped else target.nearest)
            tally = tallies[np.uint64(piece.group)]
            tally.met, tally.nearest = step, piece.first if forward else piece.first + piece.count - 1


@inlined
def _fill(work: np.ndarray, group: Record, piece: Record, link: Record, partner: int) -> None:
    """Write a link for a piece, given the partner of the instance at its end."""
    first, end = piece.first, piece.first + piece.count
    if piece.count > 1:
        step = 1.0 if link.target == piece.group else 0.0
        partners = spread(NONE if link.stop == piece.group else partner)
        if step:
            partners = counting_from((first & -LANES) + (1 if link.forward else -1))
        for block in range(first & -LANES, end, LANES):
            store_within(work, work_cell(group, link.column, block), first - block, end - block, partners)
            partners += step * LANES
    work[work_cell(group, link.column, end - 1 if link.forward else first)] = partner
