"""Keeping the chain: each group's instances stay packed in chain order, and links follow from that order."""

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
    for group in memory.groups:
        group.count, group.added = 0 if group.chained else group.count, 0
    for position in range(run.length):
        old = chain.new_members[
            start + position if start + position < run.length else start + position - run.length
        ]
        member, group = chain.members[position], memory.groups[old.group]
        member.group, member.instance, member.removed = old.group, group.count, False
        chain.source[old.group, group.count] = old.instance
        chain.position[old.group, group.count] = position
        group.count += 1
    for home in range(len(memory.groups)):
        if memory.groups[home].chained:
            _repack(memory, memory.groups[home], chain.source[home], chain.spare)
    _link(memory, tables, chain, True)
    _link(memory, tables, chain, False)


@inlined
def _merge_insertions(run: Record, chain: Chain) -> int:
    length = waiting = 0
    for position in range(run.length + 1):
        while waiting < run.insertions and chain.insertions[waiting].key <= 2 * position:
            new, insertion = chain.new_members[length], chain.insertions[waiting]
            new.group, new.instance = insertion.group, insertion.instance
            length, waiting = length + 1, waiting + 1
        if position < run.length and not chain.members[position].removed:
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
            spare[instance] = entries[_offset(source[instance], width)]
        for instance in moved:
            entries[_offset(instance, width)] = spare[instance]


@inlined
def _offset(instance: int, width: int) -> int:
    return instance + (instance & -LANES) * (width - 1)


@compiled
def _link(memory: Memory, tables: Tables, chain: Chain, forward: bool) -> None:
    """Walk the chain against the direction of the links, remembering the nearest instance of each group."""
    run, nearest = memory.run[0], chain.nearest  # by group: (how many steps into the walk, instance)
    for home in range(len(memory.groups)):
        group = memory.groups[home]
        nearest[home, 0], nearest[home, 1] = -_FAR, NONE
        if run.closed and group.chained and group.count:
            instance = 0 if forward else group.count - 1
            position = chain.position[home, instance]
            nearest[home, 0], nearest[home, 1] = -1 - position if forward else position - run.length, instance
    for walked in range(run.length):
        member = chain.members[run.length - 1 - walked if forward else walked]
        group = memory.groups[member.group]
        for number in range(group.first_link, group.end_link):
            link = tables.links[number]
            if link.forward == forward:
                stopped = link.stop != NONE and nearest[link.stop, 0] > nearest[link.target, 0]
                memory.work[work_cell(group, link.column, member.instance)] = (
                    NONE if stopped else nearest[link.target, 1]
                )
        nearest[member.group, 0], nearest[member.group, 1] = walked, member.instance
