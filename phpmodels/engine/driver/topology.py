"""Keeping the chain: each group's instances stay packed in chain order, and links follow from that order."""

from typing import Any

import numpy as np

from phpmodels.engine.banks import LANES
from phpmodels.engine.driver.compilation import compiled, inlined
from phpmodels.engine.driver.memory import (
    ARMED,
    ID_COLUMN,
    NONE,
    STATE,
    THRESHOLD,
    Chain,
    Memory,
    Record,
    Tables,
    guard_cell,
    padded_count,
    state_cell,
    work_cell,
)

_FAR = 1 << 40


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
    place = run.insertions
    while place > 0 and chain.insertions[place - 1].key > key:
        chain.insertions[place] = chain.insertions[place - 1]
        place -= 1
    insertion = chain.insertions[place]
    insertion.key, insertion.group, insertion.instance = key, home, instance
    group.added += 1
    run.next_id += 1
    run.insertions += 1
    run.chain_changed = True
    return instance


@compiled
def rebuild(memory: Memory, tables: Tables, chain: Chain) -> None:
    """Carry out the removals and insertions of a round, and derive all links."""
    run = memory.run[0]
    run.length = _merge_insertions(run, chain)
    run.insertions = run.chain_changed = 0
    # A ring starts at its leading group, so that no run of other instances is cut in two.
    start = 0
    while run.closed and start < run.length and chain.new_members[start].group != run.leader:
        start += 1
    _renumber(memory, chain, start)
    for home in range(len(memory.groups)):
        group = memory.groups[home]
        if group.chained:
            _repack(memory, group, chain.source[home], chain.spare)
            for link in tables.links[group.first_link : group.end_link]:
                _link(memory, chain, home, link)


@inlined
def _renumber(memory: Memory, chain: Chain, start: int) -> None:
    """Make the new members, from `start` on round the ring, the members. Note where each came from."""
    length, home, count = memory.run[0].length, 0, memory.groups[0].count
    for group in memory.groups:
        group.count, group.added = 0 if group.chained else group.count, 0
    for position in range(length):
        old = chain.new_members[np.uint64(start + position - (length if start + position >= length else 0))]
        if old.group != home:
            memory.groups[home].count = count
            home = old.group
            count = memory.groups[home].count
        member = chain.members[position]
        member.group, member.instance, member.removed = home, count, False
        cell = np.uint64(home), np.uint64(count)
        chain.source[cell], chain.position[cell] = old.instance, position
        count += 1
    memory.groups[home].count = count


@inlined
def _merge_insertions(run: Record, chain: Chain) -> int:
    length, waiting, old_length, insertions = 0, 0, run.length, run.insertions
    for position in range(old_length + 1):
        while waiting < insertions and chain.insertions[waiting].key <= 2 * position:
            new, insertion = chain.new_members[length], chain.insertions[waiting]
            new.group, new.instance = insertion.group, insertion.instance
            length, waiting = length + 1, waiting + 1
        if position < old_length and not chain.members[position].removed:
            chain.new_members[length] = chain.members[position]
            length += 1
    return length


@inlined
def _repack(memory: Memory, group: Record, source: np.ndarray, spare: np.ndarray) -> None:
    first = 0
    while first < group.count and source[first] == first:
        first += 1
    moved, thresholds = range(first, group.count), memory.guards[THRESHOLD]
    _permute(
        memory.states[STATE, group.states :], group.state_columns, group.state_columns, moved, source, spare
    )
    _permute(thresholds[group.guards :], group.guard_columns, group.guard_columns, moved, source, spare)
    _permute(memory.work[group.work :], group.work_columns, group.kept_columns, moved, source, spare)
    for unused in range(group.count, padded_count(group)):
        for column in range(group.guard_columns):
            thresholds[guard_cell(group, column, unused)] = ARMED


@compiled
def _permute(
    bank: np.ndarray, width: int, columns: int, moved: range, source: np.ndarray, spare: np.ndarray
) -> None:
    """Give each instance in `moved` what its source has in the first columns of a bank."""
    for column in range(columns):
        entries = bank[column * LANES :]
        for instance in moved:
            spare[np.uint64(instance)] = entries[_offset(source[np.uint64(instance)], width)]
        for instance in moved:
            entries[_offset(instance, width)] = spare[np.uint64(instance)]


@inlined
def _offset(instance: int, width: int) -> Any:
    return np.uint64(instance + (instance & -LANES) * (width - 1))


@inlined
def _link(memory: Memory, chain: Chain, home: int, link: Record) -> None:
    """Fill a link's column. Its end changes only where the chain passes a target or a stop."""
    group, length = memory.groups[home], memory.run[0].length
    positions, width = chain.position[home, : group.count], group.work_columns
    column = memory.work[work_cell(group, link.column, 0) :]
    targets = chain.position[link.target, : memory.groups[link.target].count]
    stops = chain.position[link.stop, : 0 if link.stop == NONE else memory.groups[link.stop].count]
    lap, forward, target, stop = length if memory.run[0].closed else _FAR, link.forward, 0, 0
    for instance in range(len(positions)):
        position = positions[instance]
        while target < len(targets) and targets[np.uint64(target)] < position + forward:
            target += 1
        while stop < len(stops) and stops[np.uint64(stop)] < position + forward:
            stop += 1
        partner, distance = _nearest(targets, target, position, forward, lap)
        reached = distance < _FAR // 2 and distance <= _nearest(stops, stop, position, forward, lap)[1]
        column[_offset(instance, width)] = partner if reached else NONE


@inlined
def _nearest(positions: np.ndarray, passed: int, position: int, forward: int, lap: int) -> tuple[int, int]:
    """The next or the last of a group, of which `passed` lie behind, and its distance along the chain."""
    if len(positions) == 0:
        return NONE, _FAR
    if forward:
        if passed == len(positions):
            return 0, positions[0] + lap - position
        return passed, positions[np.uint64(passed)] - position
    if passed == 0:
        return len(positions) - 1, position + lap - positions[-1]
    return passed - 1, position - positions[np.uint64(passed - 1)]
