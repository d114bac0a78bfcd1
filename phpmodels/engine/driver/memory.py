"""The arrays that the driver works on, and how to find a number in them. See `banks` for the layout."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from phpmodels.engine.compiler.banks import LANES
from phpmodels.engine.driver.compilation import inlined
from phpmodels.engine.driver.vectors import Vector, first_lanes, larger, largest, load, spread, store

Record = Any  # one element of an array with one of the layouts below

# Rows of `Memory.states`. The rates of the four stages follow each other, starting at RATE.
STATE, END, END_RATE, TRIAL, TRIAL_RATE, SCALE, DRIFT, IMPLICIT_2, IMPLICIT_3, SPARE, RATE = range(11)
STATE_ROWS = RATE + 4
# Rows of `Memory.guards`. An event is due when its guard is below its threshold.
# An event that changes the chain waits for the next refresh, as long as it is within its patience.
GUARD, END_GUARD, TRIAL_GUARD, THRESHOLD, PATIENCE, SLACK = range(6)
GUARD_ROWS = SLACK + 1
# Thresholds. A latched event has crossed and waits its turn; one that has just fired waits to be judged.
ARMED, DISARMED, LATCHED, JUST_FIRED = 0.0, -np.inf, np.inf, -1e308
ID_COLUMN = 0
NONE = -1


class Status(IntEnum):
    """Why the driver returns."""

    DONE = 0
    NEEDS_ROOM = 1
    HALTED = 2
    NOT_FINITE = 3
    NO_SOLUTION = 4
    STEP_TOO_SMALL = 5
    EVENTS_PILE_UP = 6
    EVENTS_NEVER_END = 7


def layout(integers: str, floats: str = "") -> np.dtype:
    """A record of whole numbers and then floats, each named by a word."""
    return np.dtype([(name, "i8") for name in integers.split()] + [(name, "f8") for name in floats.split()])


PROGRAMS = "refresh rates lean_rates stiff_rates guards stirred_guards full newton report rare_report"
COUNTERS = "steps rejected_steps evaluations events"
RUN = layout(
    f"{PROGRAMS} {COUNTERS} time_column has_exact frame next_id round probing stale rapid culprit logged "
    "closed leader length pieces edits linearised method explicit_method trusted_steps",
    "time step tolerance max_step hold_interval held_at output_interval last_event fastest_decay "
    "allowed_step allowed_hold bearable_hold milestone",
)
TRANSITION = layout(
    "column resets local directional halts timed logged inserts first_change end_change first_touch end_touch"
)
CHANGE = layout("op link group end_link end_group new_group in_states column value")
TOUCH = layout("link group")
LINK = layout("column target stop forward")
ALGEBRAIC = layout("rank group column correction residual last_step first_guess")
# The thresholds of a group without `directional` events are always ARMED, and need not be read or moved.
WATCH = layout("directional first_due end_due")
PIECE = layout("group first count position")
EDIT = layout("key removed group instance")
MOVE = layout("first end by")  # the new numbers of some instances, and how far they have come
LOG_ENTRY = layout("transition id", "time")


class Memory(NamedTuple):
    """What a step needs. `jacobian[c]` and `inverse[c]` hold column c of each instance's stiff block."""

    run: np.ndarray
    groups: np.ndarray
    states: np.ndarray
    guards: np.ndarray
    work: np.ndarray
    jacobian: np.ndarray
    inverse: np.ndarray
    algebraic: np.ndarray
    watches: np.ndarray  # by group
    due: np.ndarray  # the first instance of each block in which `rearm` found a guard below its threshold


class Tables(NamedTuple):
    """What the model says of events, links and outputs. The defaults are by group and column."""

    transitions: np.ndarray
    changes: np.ndarray
    touches: np.ndarray
    links: np.ndarray
    outputs: np.ndarray
    default_states: np.ndarray
    default_thresholds: np.ndarray
    default_kept: np.ndarray


class Chain(NamedTuple):
    """The order of the instances that come and go, and room to change it."""

    pieces: np.ndarray
    new_pieces: np.ndarray
    edits: np.ndarray
    moved: np.ndarray  # how many moves each group has; the next two have a row for each group
    moves: np.ndarray
    locked: np.ndarray
    spare: np.ndarray
    log: np.ndarray


@inlined
def offset(instance: int, tile: int, span: int) -> int:
    """How far an instance's entry in any column lies from the first instance's."""
    return instance + (instance & -tile) * (span - 1)


@inlined
def _cell(group: Record, start: int, columns: int, column: int, instance: int) -> Any:
    return np.uint64(start + column * group.lanes + offset(instance, LANES, columns))


@inlined
def state_cell(group: Record, column: int, instance: int) -> Any:
    """The index of an instance's entry in a row of `states`."""
    return _cell(group, group.states, group.state_columns, column, instance)


@inlined
def guard_cell(group: Record, column: int, instance: int) -> Any:
    """The same for `guards`."""
    return _cell(group, group.guards, group.guard_columns, column, instance)


@inlined
def work_cell(group: Record, column: int, instance: int) -> Any:
    """The same for `work`."""
    return np.uint64(
        group.work + column * group.work_pitch + offset(instance, group.work_tile, group.work_span)
    )


@inlined
def store_within(bank: np.ndarray, cell: int, first: int, end: int, values: Vector) -> None:
    """Write those lanes of a block that are in range(first, end)."""
    old = load(bank, 0, cell)
    store(bank, 0, cell, first_lanes(first, old, first_lanes(end, values, old)))


@inlined
def padded_count(group: Record) -> int:
    """The count, rounded up to whole blocks."""
    return (group.count + group.lanes - 1) & -group.lanes


@inlined
def state_blocks(group: Record) -> range:
    """Where each vector that a group uses in a row of `states` starts."""
    return range(group.states, group.states + padded_count(group) * group.state_columns, LANES)


@inlined
def staged_blocks(group: Record) -> range:
    """The same, or none if no rate depends on them."""
    return range(group.states, group.states + group.staged * padded_count(group) * group.state_columns, LANES)


@inlined
def guard_blocks(group: Record) -> range:
    """The same for `guards`."""
    return range(group.guards, group.guards + padded_count(group) * group.guard_columns, LANES)


@inlined
def guard_cells(group: Record) -> range:
    """All indices that a group uses in a row of `guards`."""
    return range(group.guards, group.guards + padded_count(group) * group.guard_columns)


@inlined
def is_holding(memory: Memory) -> bool:
    """Whether values are held, as they are in a long run of which only the statistics matter."""
    return memory.run[0].hold_interval < np.inf


@inlined
def is_finite(memory: Memory, row: int) -> bool:
    """Whether all of a row of `states` is."""
    sizes = spread(0.0)
    for group in memory.groups:
        for cell in state_blocks(group):
            sizes = larger(load(memory.states, row, cell), sizes)
    return largest(sizes, 0.0) < np.inf


@inlined
def copy_states(memory: Memory, source: int, target: int) -> None:
    """Copy one row of `states` to another."""
    for group in memory.groups:
        for cell in state_blocks(group):
            store(memory.states, target, cell, load(memory.states, source, cell))


@inlined
def copy_guards(memory: Memory, source: int, target: int) -> None:
    """Copy one row of `guards` to another."""
    for group in memory.groups:
        for cell in guard_blocks(group):
            store(memory.guards, target, cell, load(memory.guards, source, cell))
