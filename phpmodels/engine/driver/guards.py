"""Watching guards over a step: finding crossings, not stepping over any, and arming them again."""

import numpy as np

from phpmodels.engine.compiler.banks import LANES
from phpmodels.engine.driver.compilation import compiled, inlined
from phpmodels.engine.driver.evaluation import evaluate
from phpmodels.engine.driver.memory import (
    ARMED,
    DISARMED,
    END_GUARD,
    GUARD,
    JUST_FIRED,
    LATCHED,
    PATIENCE,
    RATE,
    SLACK,
    STATE,
    THRESHOLD,
    TRIAL,
    TRIAL_GUARD,
    TRIAL_RATE,
    Memory,
    guard_blocks,
    guard_cell,
    guard_cells,
    state_blocks,
)
from phpmodels.engine.driver.stepping import interpolate
from phpmodels.engine.driver.vectors import any_below, first_lanes, load, smallest, spread, store, where_below

# A guard is resolved if over a step it strays from a straight line by less than this share of its size.
MOST_BEND = 0.1
# The width of a bracket, relative to the time, at which rounding takes over.
TIME_RESOLUTION = 4e-16
MOST_TRIALS = 200
# How far below zero a guard may be left by an exact location, and the time over which its slope is taken.
ON_SURFACE, PROBE_TIME = 1e-9, 1e-8


@inlined
def is_due(memory: Memory, cell: int, eager: bool) -> bool:
    """Whether an event is to fire. Unless `eager`, those that can wait do."""
    rows = memory.guards
    return rows[GUARD, cell] + (0.0 if eager else rows[PATIENCE, cell]) < rows[THRESHOLD, cell]


@inlined
def rearm(memory: Memory, eager: bool) -> bool:
    """Arm the guards that are not negative, unless they are latched. Returns whether any event is due.

    Notes the blocks that have a guard below its threshold, which are all that a round need look at.
    """
    rows, due, noted = memory.guards, False, 0
    for home in range(len(memory.groups)):
        group, watch = memory.groups[home], memory.watches[home]
        watch.first_due, directional, latest = noted, watch.directional, -1
        for cell in guard_blocks(group):
            guard, threshold = load(rows, GUARD, cell), spread(ARMED)
            if directional:
                threshold = load(rows, THRESHOLD, cell)
                armed = where_below(threshold, LATCHED, ARMED, threshold)
                threshold = where_below(guard, 0.0, threshold, armed)
                store(rows, THRESHOLD, cell, threshold)
            if any_below(guard, threshold):
                due = due or eager or any_below(guard + load(rows, PATIENCE, cell), threshold)
                first = (cell - group.guards) // group.guard_columns & -LANES
                if first != latest:
                    memory.due[noted] = latest = first
                    noted += 1
        watch.end_due = noted
    return due


@inlined
def falls_below(memory: Memory, row: int, home: int, column: int, slack: float) -> bool:
    """Whether an event's guard is below its threshold by more than a slack, for any instance of a group."""
    rows, group, found = memory.guards, memory.groups[home], False
    start, directional = group.guards + column * group.lanes, memory.watches[home].directional
    if group.lanes == 1:
        return rows[row, start] + slack < rows[THRESHOLD, start]
    for cell in range(start, guard_cells(group).stop, LANES * group.guard_columns):
        threshold = load(rows, THRESHOLD, cell) if directional else spread(ARMED)
        found |= any_below(load(rows, row, cell) + slack, threshold)
    return found


@inlined
def overshoots(memory: Memory, row: int) -> bool:
    """Whether a guard is further below its threshold than its slack allows."""
    for home in range(len(memory.groups)):
        group = memory.groups[home]
        for column in range(group.guard_columns):
            slack = memory.guards[SLACK, guard_cell(group, column, 0)]
            if slack < np.inf and falls_below(memory, row, home, column, slack):
                return True
    return False


@compiled
def _guards_at(memory: Memory, step: float, share: float) -> None:
    run = memory.run[0]
    interpolate(memory, step, share)
    evaluate(memory, run.guards, run.time + share * step, TRIAL, TRIAL_RATE, TRIAL_GUARD)


@compiled
def inspect(memory: Memory, step: float) -> tuple[float, float]:
    """Fit a parabola to each exact guard.

    Returns the share of the step at which one may have crossed and come back (1 if none has), and the
    factor by which the next step may be longer.
    """
    rows, turning, growth = memory.guards, 1.0, np.inf
    _guards_at(memory, step, 0.5)
    for group in memory.groups:
        for cell in guard_cells(group):
            first, middle, last = rows[GUARD, cell], rows[TRIAL_GUARD, cell], rows[END_GUARD, cell]
            bend = first - 2 * middle + last
            if rows[SLACK, cell] > 0 or not abs(bend) > 0:
                continue
            size = max(abs(first), abs(middle), abs(last))
            growth = min(growth, np.sqrt((MOST_BEND * size + memory.run[0].tolerance) / abs(bend)))
            level = rows[THRESHOLD, cell] if rows[THRESHOLD, cell] > DISARMED else 0.0
            vertex = 0.5 - (last - first) / (4 * bend)
            extreme = middle - (last - first) ** 2 / (8 * bend)
            if 0 < vertex < 1 and (first < level) == (last < level) != (extreme < level):
                turning = min(turning, vertex)
    return turning, growth


@compiled
def _margin(memory: Memory, row: int) -> float:
    """Negative once a guard has used up half its slack."""
    rows, least = memory.guards, spread(np.inf)
    for group in memory.groups:
        end = guard_cells(group).stop
        for cell in guard_blocks(group):
            margin = load(rows, row, cell) + 0.5 * load(rows, SLACK, cell) - load(rows, THRESHOLD, cell)
            least = first_lanes(end - cell, where_below(margin, least, margin, least), least)
    return smallest(least)


@compiled
def locate(memory: Memory, step: float) -> float:
    """The share of a step, in which a guard overshoots, where an event is due and none overshoots.

    Regula falsi in its Illinois form. An exact guard always overshoots, so its bracket closes.
    """
    before, after = 0.0, 1.0
    high, low = _margin(memory, GUARD), _margin(memory, END_GUARD)
    resolution, side = TIME_RESOLUTION * max(abs(memory.run[0].time) / step, 1.0), 0
    for trial in range(MOST_TRIALS):
        if after - before <= 2 * resolution:
            break
        share = before + (after - before) * high / (high - low)
        # Every fourth trial bisects, because a guard may jump.
        if not (high > 0 and before <= share <= after) or trial % 4 == 3:
            share = (before + after) / 2
        share = min(max(share, before + resolution), after - resolution)
        _guards_at(memory, step, share)
        margin = _margin(memory, TRIAL_GUARD)
        if margin >= 0:
            before, high, low, side = share, margin, low / 2 if side > 0 else low, 1
        elif overshoots(memory, TRIAL_GUARD):
            after, low, high, side = share, margin, high / 2 if side < 0 else high, -1
        else:
            return share
    return after


@compiled
def judge_fired(memory: Memory) -> None:
    """Arm a guard where it stands if its reset has stopped or turned it, so that it cannot slip through."""
    run, states, rows = memory.run[0], memory.states, memory.guards
    elapsed = PROBE_TIME * max(abs(run.time), 1.0)
    for group in memory.groups:
        for cell in state_blocks(group):
            store(states, TRIAL, cell, load(states, STATE, cell) + elapsed * load(states, RATE, cell))
    evaluate(memory, run.guards, run.time + elapsed, TRIAL, TRIAL_RATE, TRIAL_GUARD)
    for group in memory.groups:
        for cell in guard_cells(group):
            if rows[THRESHOLD, cell] == JUST_FIRED:
                guard = rows[GUARD, cell]
                turned = rows[TRIAL_GUARD, cell] >= guard >= -ON_SURFACE - rows[SLACK, cell]
                rows[THRESHOLD, cell] = guard if turned else DISARMED
    run.probing = False
