"""Applying the events that are due.

They fire in rounds. An event locks the instances that it reads or changes, and one that meets a lock
waits for the next round, when its guard and its new values have been computed again.
"""

from phpmodels.engine.compiler.banks import LANES
from phpmodels.engine.driver.compilation import compiled, inlined
from phpmodels.engine.driver.evaluation import run_program
from phpmodels.engine.driver.guards import is_due
from phpmodels.engine.driver.memory import (
    DISARMED,
    GUARD,
    ID_COLUMN,
    JUST_FIRED,
    LATCHED,
    NONE,
    RATE,
    STATE,
    THRESHOLD,
    Chain,
    Memory,
    Record,
    Status,
    Tables,
    guard_cell,
    offset,
    state_cell,
    work_cell,
)
from phpmodels.engine.driver.sequence import member_at, note_edit, position_of
from phpmodels.engine.driver.topology import create

OPERATIONS = (
    "set",
    "add",
    "fill",
    "insert_before",
    "insert_after",
    "remove",
    "remove_through",
    "remove_until",
)
SET, ADD, FILL, INSERT_BEFORE, INSERT_AFTER, REMOVE, REMOVE_THROUGH, REMOVE_UNTIL = range(len(OPERATIONS))
# Relative to the time. A long step might have none of its stages within a pulse that starts from zero.
STEP_AFTER_SWITCH = 1e-8


@compiled
def fire_round(memory: Memory, tables: Tables, chain: Chain, eager: bool) -> Status:
    """Fire all due events that do not get in each other's way. `rearm` must have seen the present guards."""
    run, rows, status = memory.run[0], memory.guards, Status.DONE
    run.round += 1
    for home in range(len(memory.groups)):
        group, latest = memory.groups[home], 0
        for transition in tables.transitions[group.first_transition : group.end_transition]:
            if transition.resets != latest and _next_due(memory, home, transition, 0, eager)[1] != NONE:
                latest = transition.resets
                _work_out_resets(memory, home, transition)
    for home in range(len(memory.groups)):
        group = memory.groups[home]
        for number in range(group.first_transition, group.end_transition):
            transition = tables.transitions[number]
            passed, instance = _next_due(memory, home, transition, 0, eager)
            while instance != NONE:
                run.culprit, waiting = number, LATCHED
                if not _has_room(memory, transition):
                    status = Status.NEEDS_ROOM
                elif _claim(memory, tables, chain, transition, home, instance, False):
                    _claim(memory, tables, chain, transition, home, instance, True)
                    _apply(memory, tables, chain, transition, home, instance)
                    _log(
                        memory, chain, transition, number, memory.work[work_cell(group, ID_COLUMN, instance)]
                    )
                    if transition.timed:
                        run.step = min(run.step, STEP_AFTER_SWITCH * max(abs(run.time), 1.0))
                    if transition.halts:
                        return Status.HALTED
                    waiting = JUST_FIRED if transition.end_change > transition.first_change else DISARMED
                if transition.directional:
                    rows[THRESHOLD, guard_cell(group, transition.column, instance)] = waiting
                    run.probing |= waiting == JUST_FIRED
                passed, instance = _next_due(memory, home, transition, passed, eager)
    return status


@inlined
def _work_out_resets(memory: Memory, home: int, transition: Record) -> None:
    """A local program is shown each due block as if it were the whole group."""
    if not transition.local:
        run_program(memory, transition.resets, STATE, RATE, GUARD)
        return
    group, watch = memory.groups[home], memory.watches[home]
    count, states, work = group.count, group.states, group.work
    for first in memory.due[watch.first_due : watch.end_due]:
        group.count = min(count - first, LANES)
        group.states = states + first * group.state_columns
        group.work = work + offset(first, group.work_tile, group.work_span)
        run_program(memory, transition.resets, STATE, RATE, GUARD)
    group.count, group.states, group.work = count, states, work


@inlined
def _next_due(memory: Memory, home: int, transition: Record, passed: int, eager: bool) -> tuple[int, int]:
    """Go on through the lanes of a group's due blocks, of which some are passed, until an event is due.

    Returns how many are then passed, and the instance or NONE.
    """
    group, watch = memory.groups[home], memory.watches[home]
    for lane in range(passed, (watch.end_due - watch.first_due) * LANES):
        instance = memory.due[watch.first_due + lane // LANES] + lane % LANES
        if instance < group.count and is_due(memory, guard_cell(group, transition.column, instance), eager):
            return lane + 1, instance
    return passed, NONE


@inlined
def _has_room(memory: Memory, transition: Record) -> bool:
    full = False
    for group in memory.groups:
        full |= group.chained != 0 and group.count + group.added + transition.inserts > group.capacity
    return not full


@inlined
def _follow(memory: Memory, home: int, instance: int, link: int, target: int) -> int:
    """The instance at the end of a link. Without one it is the instance itself, or the device's."""
    if link == NONE:
        return instance if target == home else 0
    return int(memory.work[work_cell(memory.groups[home], link, instance)])


@inlined
def _stretch(memory: Memory, chain: Chain, change: Record, home: int, instance: int) -> range:
    """The positions that a removal covers. They may run past the end of a closed chain."""
    first = _follow(memory, home, instance, change.link, change.group)
    if change.op < REMOVE or first == NONE:
        return range(0, 0)
    run = memory.run[0]
    start, length = position_of(run, chain.pieces, change.group, first), run.length
    if change.op == REMOVE:
        return range(start, start + 1)
    last = _follow(memory, home, instance, change.end_link, change.end_group)
    if last == NONE:
        return range(start, length)
    between = (position_of(run, chain.pieces, change.end_group, last) - start) % length
    return range(start, start + between + (change.op == REMOVE_THROUGH))


@compiled
def _claim(
    memory: Memory, tables: Tables, chain: Chain, transition: Record, home: int, instance: int, lock: bool
) -> bool:
    """Whether all that an event touches is free. With `lock`, it no longer is."""
    run, free = memory.run[0], True
    for touch in tables.touches[transition.first_touch : transition.end_touch]:
        other = _follow(memory, home, instance, touch.link, touch.group)
        free &= other == NONE or _visit(chain.locked[touch.group], other, run.round, lock)
    for change in tables.changes[transition.first_change : transition.end_change]:
        for position in _stretch(memory, chain, change, home, instance):
            group, member = member_at(run, chain.pieces, position % run.length)
            free &= _visit(chain.locked[group], member, run.round, lock)
    return free


@inlined
def _visit(locked: Record, instance: int, stamp: int, lock: bool) -> bool:
    if lock:
        locked[instance] = stamp
    return locked[instance] != stamp


@inlined
def _apply(
    memory: Memory, tables: Tables, chain: Chain, transition: Record, home: int, instance: int
) -> None:
    run, newest = memory.run[0], NONE
    for change in tables.changes[transition.first_change : transition.end_change]:
        other = newest if change.op == FILL else _follow(memory, home, instance, change.link, change.group)
        if change.op >= REMOVE:
            stretch = _stretch(memory, chain, change, home, instance)
            for start, end in (stretch.start, min(stretch.stop, run.length)), (0, stretch.stop - run.length):
                if end > start:
                    note_edit(run, chain.edits, 2 * start, end - start, NONE, NONE)
        elif change.op >= INSERT_BEFORE:
            newest = NONE
            if other != NONE:
                key = 2 * position_of(run, chain.pieces, change.group, other) + (change.op == INSERT_AFTER)
                newest = create(memory, tables, chain, change.new_group, key)
        elif other != NONE:
            value = memory.work[work_cell(memory.groups[home], change.value, instance)]
            group = memory.groups[change.group]
            bank = memory.states[STATE] if change.in_states else memory.work
            cell = (
                state_cell(group, change.column, other)
                if change.in_states
                else work_cell(group, change.column, other)
            )
            bank[cell] = bank[cell] + value if change.op == ADD else value


@inlined
def _log(memory: Memory, chain: Chain, transition: Record, number: int, identity: float) -> None:
    run = memory.run[0]
    run.events += 1
    if transition.logged:
        entry = chain.log[run.logged % len(chain.log)]
        entry.time, entry.transition, entry.id = run.time, number, int(identity)
        run.logged += 1
