"""Deriving the links between instances from the order of the chain."""

import numpy as np

from phpmodels.engine.compiler.banks import LANES
from phpmodels.engine.driver.compilation import inlined
from phpmodels.engine.driver.memory import NONE, Chain, Memory, Record, Tables, offset, store_within
from phpmodels.engine.driver.vectors import counting_from, spread, store


@inlined
def relink(memory: Memory, tables: Tables, chain: Chain) -> None:
    """Write every link of every group."""
    for home in range(len(memory.groups)):
        group = memory.groups[home]
        for link in tables.links[group.first_link : group.end_link]:
            _walk(memory, chain.pieces[: memory.run[0].pieces], home, link)


@inlined
def _walk(memory: Memory, pieces: np.ndarray, home: int, link: Record) -> None:
    """Go along the chain against the direction of a link, and remember the partner that was last met."""
    group, last = memory.groups[home], len(pieces) - 1
    column = memory.work[group.work + link.column * group.work_pitch :]
    tile, span, target, stop, forward = group.work_tile, group.work_span, link.target, link.stop, link.forward
    for block in range(0, group.count if target == home else 0, LANES):
        store(column, 0, offset(block, tile, span), counting_from(block + (1 if forward else -1)))
    partner = _around(pieces, link) if memory.run[0].closed else NONE
    for step in range(last + 1):
        piece = pieces[np.uint64(last - step if forward else step)]
        met, first, end = piece.group, piece.first, piece.first + piece.count
        if met == home:
            if end - first > 1 and target != home:
                _fill(column, tile, span, first, end, NONE if stop == home else partner)
            column[np.uint64(offset(end - 1 if forward else first, tile, span))] = partner
        if met == target:
            partner = first if forward else end - 1
        elif met == stop:
            partner = NONE


@inlined
def _around(pieces: np.ndarray, link: Record) -> int:
    """The partner with which a walk around a ring ends, and therefore starts."""
    for step in range(len(pieces)):
        piece = pieces[step if link.forward else len(pieces) - 1 - step]
        if piece.group == link.target:
            return int(piece.first if link.forward else piece.first + piece.count - 1)
        if piece.group == link.stop:
            break
    return NONE


@inlined
def _fill(column: np.ndarray, tile: int, span: int, first: int, end: int, partner: int) -> None:
    partners, start, final = spread(partner), first & -LANES, (end - 1) & -LANES
    for block in range(start + LANES, final, LANES):
        store(column, 0, offset(block, tile, span), partners)
    for block in start, final:
        store_within(column, offset(block, tile, span), first - block, end - block, partners)
