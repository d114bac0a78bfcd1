"""The time loop: step, locate events, record frames, fire events."""

import numpy as np

from phpmodels.engine.driver.compilation import compiled, entry_point, inlined
from phpmodels.engine.driver.evaluation import HOLD_MARGIN, evaluate_present
from phpmodels.engine.driver.firing import fire_round
from phpmodels.engine.driver.guards import inspect, judge_fired, locate, overshoots, rearm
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
    is_holding,
)
from phpmodels.engine.driver.recording import record
from phpmodels.engine.driver.stepping import attempt, interpolate
from phpmodels.engine.driver.stiffness import choose_method
from phpmodels.engine.driver.tableaus import ERROR_ORDER
from phpmodels.engine.driver.topology import rebuild

RELINK, EVALUATE, RECORD, ADVANCE = range(4)

# The usual limits of step-size control (Hairer, Nørsett and Wanner, section II.4).
SAFETY, LEAST_GROWTH, MOST_GROWTH = 0.9, 0.2, 4.0
# A step is stretched by this factor rather than leave a sliver before the end.
STRETCH = 1.001
SMALLEST_STEP = 1e-14  # relative to the time
# The run is stuck if this many steps cover less than this share of the way.
STUCK_STEPS, LEAST_PROGRESS = 500_000, 1e-4
# Events pile up if this many follow each other sooner than this share of a second, or of a shorter run.
MOST_RAPID_EVENTS, RAPID = 1000, 1e-6
MOST_ROUNDS = 1000
SAME_FRAME = 1e-9  # share of the output interval that is rounding


@entry_point
def drive(memory: Memory, tables: Tables, chain: Chain, tape: np.ndarray, task: int, until: float) -> Status:
    """Do one task. They share an entry point so that one piece of code is compiled and loaded."""
    if task == RELINK:
        rebuild(memory, tables, chain)
        return Status.DONE
    run, status = memory.run[0], _present(memory, True)
    run.trusted_steps = 0
    if task == RECORD:
        record(memory, tables, tape, run.time, STATE, 0)
        return status
    status = _unless_curable(memory, status)
    if task == ADVANCE and status == Status.DONE:
        return _advance(memory, tables, chain, tape, until)
    return status


@compiled
def _advance(memory: Memory, tables: Tables, chain: Chain, tape: np.ndarray, until: float) -> Status:
    run = memory.run[0]
    steps, start = 0, run.time
    while True:
        if run.stale or run.probing or rearm(memory, not is_holding(memory)):
            status = _settle(memory, tables, chain)
            if status != Status.DONE:
                return status
        if run.time >= until:
            return Status.DONE
        status = _step(memory, tables, tape, until)
        if status != Status.DONE:
            return status
        steps += 1
        if is_stuck(memory, steps, until - start):
            return Status.STEP_TOO_SMALL


@inlined
def is_stuck(memory: Memory, steps: int, span: float) -> bool:
    """Whether a run hardly gets on. Call it after each step, with their count and the time to be covered."""
    run = memory.run[0]
    if steps % STUCK_STEPS != 1:
        return False
    progress, run.milestone = run.time - run.milestone, run.time
    return bool(steps > 1 and progress < LEAST_PROGRESS * span)


@inlined
def piles_up(memory: Memory, time: float, until: float) -> bool:
    """Note an event that cut a step short, and tell whether too many have come in quick succession."""
    run = memory.run[0]
    run.rapid = run.rapid + 1 if time - run.last_event < RAPID * min(until, 1.0) else 0
    run.last_event = time
    return bool(run.rapid > MOST_RAPID_EVENTS)


@inlined
def _step(memory: Memory, tables: Tables, tape: np.ndarray, until: float) -> Status:
    """Move on by one accepted step, or to the first event within it that cannot wait."""
    run = memory.run[0]
    end = _accepted_end(memory, until)
    if not end > run.time:
        return Status.STEP_TOO_SMALL
    step, located = end - run.time, overshoots(memory, END_GUARD)
    share = locate(memory, step) if located else 1.0
    end = end if share == 1 else run.time + share * step
    while (run.frame - SAME_FRAME) * run.output_interval <= end:
        time = run.frame * run.output_interval
        interpolate(memory, step, (time - run.time) / step)
        record(memory, tables, tape, time, TRIAL, run.frame)
        run.frame += 1
    if located:
        interpolate(memory, step, share)
    copy_states(memory, TRIAL if located else END, STATE)
    run.time = end
    run.steps += 1
    run.stale = end - run.held_at + min(run.step, run.max_step) > HOLD_MARGIN * run.hold_interval
    if located:
        status = _unless_curable(memory, _present(memory, False))
        return Status.EVENTS_PILE_UP if piles_up(memory, end, until) else status
    copy_states(memory, END_RATE, RATE)
    copy_guards(memory, END_GUARD, GUARD)
    return Status.DONE


@inlined
def _accepted_end(memory: Memory, until: float) -> float:
    """Try shorter steps until one passes. Returns its end, or the present time if none does."""
    run, most_growth = memory.run[0], MOST_GROWTH
    choose_method(memory)
    while run.step > SMALLEST_STEP * max(abs(run.time), SMALLEST_STEP):
        wanted = min(run.step, run.max_step)
        end = until if run.time + STRETCH * wanted >= until else run.time + wanted
        step, error = end - run.time, attempt(memory, end)
        accepted = error <= 1
        growth = min(max(_growth(memory, error), LEAST_GROWTH), most_growth)
        if accepted and run.has_exact:
            turning, allowed = inspect(memory, step)
            accepted = turning == 1
            growth = max(min(growth, allowed) if accepted else min(turning, SAFETY), LEAST_GROWTH)
        if accepted:
            run.step = max(step * growth, wanted) if growth >= 1 else step * growth
            return end
        run.step, most_growth = step * growth, 1.0
        run.rejected_steps += 1
        run.trusted_steps = 0
    return run.time


@inlined
def _growth(memory: Memory, error: float) -> float:
    """The factor on the step that an error calls for.

    In a run that holds values the error jumps from step to step, and to follow it fully would have a quarter
    of the steps rejected. After one that passes, the step therefore goes only half of the way.
    """
    growth = SAFETY * error ** (-1 / ERROR_ORDER[memory.run[0].method])
    return np.sqrt(growth) if error <= 1 and is_holding(memory) else growth


@compiled
def _settle(memory: Memory, tables: Tables, chain: Chain) -> Status:
    """Fire events until none is due, and refresh the held values if they are stale.

    A change of the chain needs a refresh too, so those that can wait are made just before one.
    """
    run = memory.run[0]
    for _ in range(MOST_ROUNDS):
        eager = run.stale != 0 or not is_holding(memory)
        due = rearm(memory, eager)
        if not due and not run.stale:
            if run.probing:
                judge_fired(memory)
            return Status.DONE
        outcome = fire_round(memory, tables, chain, eager) if due else Status.DONE
        refresh = run.stale != 0 or run.edits != 0
        if run.edits:
            rebuild(memory, tables, chain)
        status = _present(memory, refresh)
        if outcome != Status.DONE:
            return outcome
        if status == Status.NO_SOLUTION or (status == Status.NOT_FINITE and not rearm(memory, eager)):
            return status
    return Status.EVENTS_NEVER_END


@compiled
def _present(memory: Memory, refresh: bool) -> Status:
    """Evaluate the current state, and check the result."""
    memory.run[0].linearised = False
    if not evaluate_present(memory, refresh):
        return Status.NO_SOLUTION
    return Status.DONE if is_finite(memory, RATE) else Status.NOT_FINITE


@compiled
def _unless_curable(memory: Memory, status: Status) -> Status:
    """A rate that is not finite is no failure while an event is due. All then fire before the next step."""
    if status == Status.NOT_FINITE and rearm(memory, True):
        memory.run[0].stale = True
        return Status.DONE
    return status
