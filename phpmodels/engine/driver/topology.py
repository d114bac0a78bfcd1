"""Keeping the chain: each group's instances stay packed in chain order, and links follow from that order."""

import numpy as np

from phpmodels.engine.compiler.banks import LANES
from phpmodels.engine.driver.compilation import compiled, inlined
from phpmodels.engine.driver.links import relink
from phpmodels.engine.driver.memory import (
    ARMED,
    ID_COLUMN,
    STATE,
    THRESHOLD,
    Chain,
    Memory,
    Tables,
    guard_cell,
    offset,
    padded_count,
    state_cell,
    store_within,
    work_cell,
)
from phpmodels.engine.driver.sequence import apply_edits, note_edit, renumber
from phpmodels.engine.driver.vectors import load, store


@compiled
def create(memory: Memory, tables: Tables, chain: Chain, home: int, key: int) -> int:
    """A new instance behind the last of its group. It goes before position key/2, or after if key is odd."""
    run, group = memory.run[0], memory.groups[home]
    instance = group.count + group.added
    for column in range(group.state_columns):
        memory.states[STATE, state_cell(group, column, instance)] = tables.default_states[home, column]
    for column in range(group.guard_columns):
        memory.guards[THRESHOLD, guard_cell(group, column, instance)] = tables.default_thresholds[
            home, column
        ]
    for column in range(group.kept_columns):
        memory.work[work_cell(group, column, instance)] = tables.default_kept[home, column]
    memory.work[work_cell(group, ID_COLUMN, instance)] = run.next_id
    note_edit(run, chain.edits, key, 0, home, instance)
    group.added += 1
    run.next_id += 1
    return instance


@compiled
def rebuild(memory: Memory, tables: Tables, chain: Chain) -> None:
    """Carry out the removals and insertions of a round, and derive all links."""
    run = memory.run[0]
    renumber(run, memory.groups, chain, apply_edits(run, chain))
    for home in range(len(memory.groups)):
        if memory.groups[home].chained:
            _repack(memory, chain, home)
    relink(memory, tables, chain)


@inlined
def _repack(memory: Memory, chain: Chain, home: int) -> None:
    group, thresholds = memory.groups[home], memory.guards[THRESHOLD]
    moves = chain.moves[home][: chain.moved[home]]
    guards = group.guard_columns if memory.watches[home].directional else 0
    for bank, tile, pitch, span, columns in (
        (memory.states[STATE][group.states :], LANES, LANES, group.state_columns, group.state_columns),
        (thresholds[group.guards :], LANES, LANES, group.guard_columns, guards),
        (memory.work[group.work :], group.work_tile, group.work_pitch, group.work_span, group.kept_columns),
    ):
        for column in range(columns):
            _move(bank[column * pitch :], tile, span, moves, chain.spare)
    for unused in range(group.count, padded_count(group)):
        for column in range(guards):
            thresholds[guard_cell(group, column, unused)] = ARMED


@inlined
def _move(column: np.ndarray, tile: int, span: int, moves: np.ndarray, spare: np.ndarray) -> None:
    """Carry out the moves in a column. They pass through `spare`, which has a block to spare at each end."""
    for move in moves:
        for block in range((move.first - move.by) & -LANES, move.end - move.by, LANES):
            store(spare, 0, LANES + block, load(column, 0, offset(block, tile, span)))
    for move in moves:
        first, end, start = move.first, move.end, LANES - move.by
        head, tail = first & -LANES, (end - 1) & -LANES
        for block in range(head + LANES, tail, LANES):
            store(column, 0, offset(block, tile, span), load(spare, 0, start + block))
        for block in head, tail:
            moved = load(spare, 0, start + block)
            store_within(column, offset(block, tile, span), first - block, end - block, moved)
