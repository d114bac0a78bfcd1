"""The time loop for steps that are linearly implicit along the chain: one step in each hold.

The rates are linearised at the start, and the linear equations are stepped by the L-stable Rosenbrock rule
of order two. It damps what rings faster than the step, and hardly anything slower. All states then gain
the linearised rates at the unknowns' mean shift, so any sum that the equations conserve is conserved.
"""

import math

import numpy as np

from phpmodels.engine.driver.band import FIRST, RIGHT_SIDE, SECOND, Band, factorise, shift, solve
from phpmodels.engine.driver.compilation import compiled, entry_point, inlined
from phpmodels.engine.driver.evaluation import limit_hold, run_program
from phpmodels.engine.driver.firing import fire_round
from phpmodels.engine.driver.guards import falls_below, judge_fired, locate, overshoots, rearm
from phpmodels.engine.driver.loop import (
    ADVANCE,
    LEAST_GROWTH,
    MOST_GROWTH,
    MOST_ROUNDS,
    RAPID,
    RECORD,
    RELINK,
    SAFETY,
    SAME_FRAME,
    SMALLEST_STEP,
    is_stuck,
    piles_up,
)
from phpmodels.engine.driver.memory import (
    END,
    END_GUARD,
    END_RATE,
    GUARD,
    RATE,
    STATE,
    TRIAL,
    Chain,
    Memory,
    Status,
    Tables,
    copy_guards,
    copy_states,
    is_finite,
    state_blocks,
    work_cell,
)
from phpmodels.engine.driver.recording import record
from phpmodels.engine.driver.stepping import interpolate
from phpmodels.engine.driver.topology import rebuild
from phpmodels.engine.driver.vectors import larger, largest, load, spread, store

GAMMA = 1 - math.sqrt(0.5)
# The error estimate is of order two and the step's true error of order three, hence the power.
ALLOWANCE, POWER = 30.0, 2 / 3
# The error jumps from step to step, so only one this far over its allowance is rejected.
REJECTED = 4.0
# In scales. So large an error in any node means a growing mode near the rule's pole.
RUNAWAY = 5.0
# A halt is believed only after a step this much shorter than the longest: a long one may overshoot into it.
HALTING_SHARE = 1 / 64
# A step that an event cuts to less than this share is taken again, to end this far beyond the event.
TRUSTED_SHARE, BEYOND = 0.5, 1.25


@entry_point
def drive_chain(
    memory: Memory, tables: Tables, chain: Chain, band: Band, tape: np.ndarray, task: int, until: float
) -> Status:
    """Do one task of `loop.drive`."""
    if task == RELINK:
        rebuild(memory, tables, chain)
        return Status.DONE
    if task == ADVANCE:
        return _advance(memory, tables, chain, band, tape, until)
    finite = _present(memory, band)
    if task == RECORD:
        record(memory, tables, tape, memory.run[0].time, STATE, 0)
    return Status.DONE if finite or rearm(memory, True) else Status.NOT_FINITE


@compiled
def _advance(
    memory: Memory, tables: Tables, chain: Chain, band: Band, tape: np.ndarray, until: float
) -> Status:
    run = memory.run[0]
    steps, start = 0, run.time
    _run(memory, run.guards, run.time, STATE, GUARD)
    while True:
        status = _settle(memory, tables, chain, band, steps > 0)
        if status != Status.DONE:
            return status
        frame_time = run.frame * run.output_interval
        if (run.frame - SAME_FRAME) * run.output_interval <= run.time:
            record(memory, tables, tape, frame_time, STATE, run.frame)
            run.frame += 1
        if run.time >= until:
            return Status.DONE
        # Steps end on the frames, since only there are the events sure to have left a sound state.
        reached = (run.frame + SAME_FRAME) * run.output_interval >= until
        status = _step(memory, tables, chain, band, until if reached else run.frame * run.output_interval)
        if status != Status.DONE:
            return status
        steps += 1
        if is_stuck(memory, steps, until - start):
            return Status.STEP_TOO_SMALL


@inlined
def _run(memory: Memory, program: int, time: float, states: int, guards: int) -> None:
    memory.work[memory.run[0].time_column] = time
    run_program(memory, program, states, RATE, guards)


@compiled
def _present(memory: Memory, band: Band) -> bool:
    """The rates and guards of the current state, and whether the rates are finite."""
    run = memory.run[0]
    _run(memory, run.refresh, run.time, STATE, GUARD)
    limit_hold(memory)
    for unknown in band.unknowns:
        group = memory.groups[band.places[unknown.place].group]
        for instance in range(group.count):
            memory.work[work_cell(group, unknown.shift, instance)] = 0.0
    _run(memory, run.rates, run.time, STATE, GUARD)
    _run(memory, run.guards, run.time, STATE, GUARD)
    return is_finite(memory, RATE)


@inlined
def _step(memory: Memory, tables: Tables, chain: Chain, band: Band, goal: float) -> Status:
    """Move on by one step towards a time, or to the first event within it that cannot wait."""
    run, longest, retaken = memory.run[0], np.inf, False
    while min(run.step, longest) > SMALLEST_STEP * max(abs(run.time), SMALLEST_STEP):
        end = _attempt(memory, chain, band, goal, longest)
        step = end - run.time
        finite = _move_on(memory, step)
        _run(memory, run.guards, end, STATE, GUARD)
        halts = step > HALTING_SHARE * run.max_step and _halts(memory, tables)
        if finite and not halts and not overshoots(memory, GUARD):
            run.time, run.steps = end, run.steps + 1
            return Status.DONE
        _move_back(memory, step)
        if not finite:
            copy_states(memory, END, TRIAL)
            if not _present(memory, band):
                return Status.NOT_FINITE
            longest = step * LEAST_GROWTH
        elif halts:
            longest = step / 2
        else:
            share = locate(memory, step)
            if retaken or share >= TRUSTED_SHARE or share * step < RAPID * run.max_step:
                return _stop_at_event(memory, step, share, goal)
            longest, retaken = BEYOND * share * step, True
        run.rejected_steps += 1
    run.step = min(run.step, longest)
    return Status.STEP_TOO_SMALL


@inlined
def _attempt(memory: Memory, chain: Chain, band: Band, goal: float, longest: float) -> float:
    """Find the rates over a step as long as the error allows. Returns the time at its end."""
    run = memory.run[0]
    run.evaluations += 1
    # Whatever depends on the time itself is taken in the middle of the step.
    _run(memory, run.refresh, (run.time + _end(run.time, goal, min(run.step, longest))) / 2, STATE, GUARD)
    limit_hold(memory)
    while True:
        end = _end(run.time, goal, min(run.step, run.max_step, longest))
        step = end - run.time
        factorise(memory, chain, band, step, GAMMA * step)
        solve(band, RIGHT_SIDE, FIRST)
        solve(band, FIRST, SECOND)
        mean, worst = shift(memory, band, GAMMA, 0.5 - GAMMA)
        error = mean / (ALLOWANCE * run.tolerance**POWER)
        growth = min(max(SAFETY / np.sqrt(error), LEAST_GROWTH), MOST_GROWTH) if error > 0 else MOST_GROWTH
        run.step = min(max(step * growth, run.step) if growth >= 1 else step * growth, run.allowed_hold)
        if (error <= REJECTED and worst <= RUNAWAY) or step < SMALLEST_STEP * abs(run.time):
            break
        run.rejected_steps += 1
        longest = step / 2
    run_program(memory, run.rates, STATE, RATE, GUARD)
    return end


@inlined
def _move_on(memory: Memory, step: float) -> bool:
    """Advance the states in place, and leave the old ones in place of the rates, since few steps are taken
    back. Returns whether they stay finite."""
    rows, sizes = memory.states, spread(0.0)
    for group in memory.groups:
        for cell in state_blocks(group):
            start = load(rows, STATE, cell)
            end = start + step * load(rows, RATE, cell)
            store(rows, RATE, cell, start)
            store(rows, STATE, cell, end)
            sizes = larger(end, sizes)
    return largest(sizes, 0.0) < np.inf


@inlined
def _move_back(memory: Memory, step: float) -> None:
    """Return to the start of the step, and leave a straight line from there to the END rows."""
    run, rows = memory.run[0], memory.states
    copy_states(memory, STATE, END)
    copy_states(memory, RATE, STATE)
    for group in memory.groups:
        for cell in state_blocks(group):
            store(rows, RATE, cell, (load(rows, END, cell) - load(rows, STATE, cell)) / step)
    copy_states(memory, RATE, END_RATE)
    copy_guards(memory, GUARD, END_GUARD)
    _run(memory, run.guards, run.time, STATE, GUARD)


@inlined
def _end(time: float, goal: float, longest: float) -> float:
    """Of the first of equal steps to a goal."""
    steps = np.ceil((goal - time) / longest * (1 - SAME_FRAME) - SAME_FRAME)
    return goal if steps <= 1 else time + (goal - time) / steps


@inlined
def _halts(memory: Memory, tables: Tables) -> bool:
    for home in range(len(memory.groups)):
        group = memory.groups[home]
        for transition in tables.transitions[group.first_transition : group.end_transition]:
            if transition.halts and falls_below(memory, GUARD, home, transition.column, 0.0):
                return True
    return False


@inlined
def _stop_at_event(memory: Memory, step: float, share: float, goal: float) -> Status:
    run = memory.run[0]
    interpolate(memory, step, share)
    copy_states(memory, TRIAL, STATE)
    run.time += share * step
    run.steps += 1
    _run(memory, run.guards, run.time, STATE, GUARD)
    return Status.EVENTS_PILE_UP if piles_up(memory, run.time, goal) else Status.DONE


@compiled
def _settle(memory: Memory, tables: Tables, chain: Chain, band: Band, stepped: bool) -> Status:
    """Fire events until none is due.

    Those that can wait for any time get one round after each step, once the pressing ones have fired.
    """
    run = memory.run[0]
    for _ in range(MOST_ROUNDS):
        due = rearm(memory, not stepped)
        if stepped and not due:
            _run(memory, run.full, run.time, STATE, GUARD)
            stepped, due = False, rearm(memory, True)
        if not due:
            if run.probing:
                _present(memory, band)
                judge_fired(memory)
            return Status.DONE
        outcome = fire_round(memory, tables, chain, True)
        if run.edits:
            rebuild(memory, tables, chain)
        _run(memory, run.stirred_guards, run.time, STATE, GUARD)
        if outcome != Status.DONE:
            return outcome
    return Status.EVENTS_NEVER_END
