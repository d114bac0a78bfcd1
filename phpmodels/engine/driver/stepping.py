"""One step of the additive Runge-Kutta pair ARK3(2)4L[2]SA (Kennedy and Carpenter 2003).

Its explicit and implicit halves have the same weights, so a step is a weighted sum of true rates, and
any sum of states that the equations conserve is conserved to rounding.
"""

import numpy as np

from phpmodels.engine.driver.compilation import compiled, inlined
from phpmodels.engine.driver.evaluation import evaluate
from phpmodels.engine.driver.memory import (
    DRIFT,
    END,
    END_GUARD,
    END_RATE,
    IMPLICIT_2,
    IMPLICIT_3,
    RATE,
    SCALE,
    SPARE,
    STATE,
    TRIAL,
    TRIAL_GUARD,
    Memory,
    staged_cells,
    state_cell,
    state_cells,
)
from phpmodels.engine.driver.stiffness import invert, is_stiff, solved

GAMMA = 1767732205903 / 4055673282236
NODES = (0.0, 2 * GAMMA, 3 / 5, 1.0)
EXPLICIT_2 = (2 * GAMMA,)
EXPLICIT_3 = (5535828885825 / 10492691773637, 788022342437 / 10882634858940)
EXPLICIT_4 = (6485989280629 / 16251701735622, -4246266847089 / 9704473918619, 10755448449292 / 10357097424841)
WEIGHTS = (
    1471266399579 / 7840856788654,
    -4482444167858 / 7529755066697,
    11266239266428 / 11593286722821,
    GAMMA,
)
_EMBEDDED = (
    2756255671327 / 12835298489170,
    -10771552573575 / 22201958757719,
    9247589265047 / 10645013368117,
    2193209047091 / 5459859503100,
)
ERROR_WEIGHTS = tuple(weight - embedded for weight, embedded in zip(WEIGHTS, _EMBEDDED, strict=True))
# What the implicit half adds to the explicit one, as multiples of the implicit parts of earlier stages.
EXCESS_3 = ((-640167445237 / 6845629431997 - EXPLICIT_3[1]) / GAMMA,)
EXCESS_4 = ((WEIGHTS[1] - EXPLICIT_4[1]) / GAMMA, (WEIGHTS[2] - EXPLICIT_4[2]) / GAMMA)
ERROR_ORDER = 3
# The pair's own dense output: the weights of the square of the share of the step.
CURVATURE = (
    -215264564351 / 13552729205753,
    17870216137069 / 13817060693119,
    -28141676662227 / 17317692491321,
    2508943948391 / 7218656332882,
)


@inlined
def attempt(memory: Memory, end_time: float) -> float:
    """Step into the END rows. Returns the error over the tolerance: infinite if anything failed."""
    run = memory.run[0]
    step = end_time - run.time
    invert(memory, GAMMA * step)
    _add_rates(memory, TRIAL, step, EXPLICIT_2)
    solvable = _finish_stage(memory, step, 1, 0.0, 0.0, IMPLICIT_2)
    _add_rates(memory, TRIAL, step, EXPLICIT_3)
    solvable &= _finish_stage(memory, step, 2, EXCESS_3[0], 0.0, IMPLICIT_3)
    _add_rates(memory, TRIAL, step, EXPLICIT_4)
    solvable &= _finish_stage(memory, step, 3, EXCESS_4[0], EXCESS_4[1], IMPLICIT_3)
    _add_rates(memory, END, step, WEIGHTS)
    solvable &= evaluate(memory, run.full, end_time, END, END_RATE, END_GUARD)
    error = _error(memory, step) / run.tolerance
    return error if solvable and error < np.inf else np.inf


@inlined
def _weighted_rates(rows: np.ndarray, weights: tuple[float, ...], cell: int) -> float:
    total = weights[0] * rows[RATE, cell]
    for stage in range(1, len(weights)):
        total += weights[stage] * rows[RATE + stage, cell]
    return total


@inlined
def _add_rates(memory: Memory, target: int, step: float, weights: tuple[float, ...]) -> None:
    rows = memory.states
    for group in memory.groups:
        for cell in state_cells(group) if target == END else staged_cells(group):
            rows[target, cell] = rows[STATE, cell] + step * _weighted_rates(rows, weights, cell)


@inlined
def _finish_stage(
    memory: Memory, step: float, stage: int, second: float, third: float, implicit: int
) -> bool:
    """Correct the stiff states of the explicit trial, keep the correction, and evaluate the rates."""
    run, rows = memory.run[0], memory.states
    drift_weight = GAMMA * NODES[stage] * step * step
    for group in memory.groups:
        for instance in range(group.count if group.stiff_columns else 0):
            for column in range(group.stiff_columns):
                cell = state_cell(group, column, instance)
                rows[TRIAL, cell] += second * rows[IMPLICIT_2, cell] if stage > 1 else 0.0
                rows[TRIAL, cell] += third * rows[IMPLICIT_3, cell] if stage > 2 else 0.0
                rows[SPARE, cell] = rows[TRIAL, cell] - rows[STATE, cell] + drift_weight * rows[DRIFT, cell]
            for column in range(group.stiff_columns):
                cell = state_cell(group, column, instance)
                corrected = rows[STATE, cell] + solved(memory, group, column, instance)
                rows[implicit, cell], rows[TRIAL, cell] = corrected - rows[TRIAL, cell], corrected
    return evaluate(memory, run.rates, run.time + NODES[stage] * step, TRIAL, RATE + stage, TRIAL_GUARD)


@inlined
def _error(memory: Memory, step: float) -> float:
    """The largest scaled error. They are all left in the TRIAL row, for naming the culprit of a failure."""
    rows, largest = memory.states, 0
    for group in memory.groups:
        if not group.checked:
            continue
        for cell in state_cells(group):
            # The product with zero lets a rate that is not finite at the end of the step show.
            error = step * _weighted_rates(rows, ERROR_WEIGHTS, cell) + 0 * rows[END_RATE, cell]
            rows[TRIAL, cell] = size = abs(error / rows[SCALE, cell])
            # As integers, sizes keep their order, NaN is the largest, and the maximum vectorises.
            largest = max(largest, int(np.float64(size).view(np.int64)))
    return np.int64(largest).view(np.float64)


@compiled
def interpolate(memory: Memory, step: float, share: float) -> None:
    """Fill the TRIAL row with the state at a share of the step just taken.

    Hermite's cubic has the true slopes, but they magnify the error of a stiff state by its stiffness.
    A stiff step therefore takes the pair's parabola, for all states alike so that sums are conserved.
    """
    rows, rest = memory.states, 1 - share
    if is_stiff(memory, step):
        for group in memory.groups:
            for cell in state_cells(group):
                bend = rest * step * _weighted_rates(rows, CURVATURE, cell)
                rows[TRIAL, cell] = rows[STATE, cell] + share * (rows[END, cell] - rows[STATE, cell] - bend)
        return
    of_change = share * share * (3 - 2 * share)
    of_first, of_last = step * share * rest * rest, -step * share * share * rest
    for group in memory.groups:
        for cell in state_cells(group):
            bend = of_first * rows[RATE, cell] + of_last * rows[END_RATE, cell]
            rows[TRIAL, cell] = rows[STATE, cell] + (of_change * (rows[END, cell] - rows[STATE, cell]) + bend)
