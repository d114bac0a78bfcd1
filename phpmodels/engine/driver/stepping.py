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
    staged_blocks,
    state_blocks,
)
from phpmodels.engine.driver.stiffness import invert, is_stiff, put, solved, stiff_blocks, stiff_cells
from phpmodels.engine.driver.vectors import Vector, largest, load, store

GAMMA = 1767732205903 / 4055673282236
NODES = (0.0, 2 * GAMMA, 3 / 5, 1.0)
EXPLICIT = (
    (2 * GAMMA, 0.0, 0.0),
    (5535828885825 / 10492691773637, 788022342437 / 10882634858940, 0.0),
    (6485989280629 / 16251701735622, -4246266847089 / 9704473918619, 10755448449292 / 10357097424841),
)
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
EXCESS = (
    (0.0, 0.0),
    ((-640167445237 / 6845629431997 - EXPLICIT[1][1]) / GAMMA, 0.0),
    ((WEIGHTS[1] - EXPLICIT[2][1]) / GAMMA, (WEIGHTS[2] - EXPLICIT[2][2]) / GAMMA),
)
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
    run, rows, solvable = memory.run[0], memory.states, True
    step = end_time - run.time
    invert(memory, GAMMA * step)
    for stage in range(1, len(NODES)):
        _predict(memory, step, stage)
        _correct(memory, step, stage)
        solvable &= evaluate(
            memory, run.rates, run.time + NODES[stage] * step, TRIAL, RATE + stage, TRIAL_GUARD
        )
    for group in memory.groups:
        for cell in state_blocks(group):
            store(rows, END, cell, load(rows, STATE, cell) + step * _weighted_rates(rows, WEIGHTS, cell))
    solvable &= evaluate(memory, run.full, end_time, END, END_RATE, END_GUARD)
    error = _error(memory, step) / run.tolerance
    return error if solvable and error < np.inf else np.inf


@inlined
def _weighted_rates(rows: np.ndarray, weights: tuple[float, ...], cell: int) -> Vector:
    early = weights[0] * load(rows, RATE, cell) + weights[1] * load(rows, RATE + 1, cell)
    return early + weights[2] * load(rows, RATE + 2, cell) + weights[3] * load(rows, RATE + 3, cell)


@inlined
def _predict(memory: Memory, step: float, stage: int) -> None:
    """The explicit half of a stage."""
    rows, weights = memory.states, EXPLICIT[stage - 1]
    for group in memory.groups:
        for cell in staged_blocks(group):
            slope = weights[0] * load(rows, RATE, cell)
            if stage > 1:
                slope += weights[1] * load(rows, RATE + 1, cell)
            if stage > 2:
                slope += weights[2] * load(rows, RATE + 2, cell)
            store(rows, TRIAL, cell, load(rows, STATE, cell) + step * slope)


@inlined
def _correct(memory: Memory, step: float, stage: int) -> None:
    """The implicit half of a stage, whose own part is kept for the later ones."""
    rows, excess, drift_weight = memory.states, EXCESS[stage - 1], GAMMA * NODES[stage] * step * step
    for group in memory.groups:
        for block in stiff_blocks(group):
            for cell in stiff_cells(group, block):
                trial = load(rows, TRIAL, cell)
                if stage > 1:
                    trial += excess[0] * load(rows, IMPLICIT_2, cell)
                if stage > 2:
                    trial += excess[1] * load(rows, IMPLICIT_3, cell)
                put(group, rows, TRIAL, cell, trial)
                put(
                    group,
                    rows,
                    SPARE,
                    cell,
                    trial - load(rows, STATE, cell) + drift_weight * load(rows, DRIFT, cell),
                )
            for cell in stiff_cells(group, block):
                corrected = load(rows, STATE, cell) + solved(memory, group, block, cell)
                put(
                    group,
                    rows,
                    IMPLICIT_2 if stage == 1 else IMPLICIT_3,
                    cell,
                    corrected - load(rows, TRIAL, cell),
                )
                put(group, rows, TRIAL, cell, corrected)


@inlined
def _error(memory: Memory, step: float) -> float:
    """The largest scaled error. They are all left in the TRIAL row, for naming the culprit of a failure."""
    rows, worst = memory.states, 0.0
    for group in memory.groups:
        if not group.checked:
            continue
        for cell in state_blocks(group):
            # The product with zero lets a rate that is not finite at the end of the step show.
            error = step * _weighted_rates(rows, ERROR_WEIGHTS, cell) + 0.0 * load(rows, END_RATE, cell)
            store(rows, TRIAL, cell, error / load(rows, SCALE, cell))
            worst = largest(load(rows, TRIAL, cell), worst)
    return worst


@compiled
def interpolate(memory: Memory, step: float, share: float) -> None:
    """Fill the TRIAL row with the state at a share of the step just taken.

    Hermite's cubic has the true slopes, but they magnify the error of a stiff state by its stiffness.
    A stiff step therefore takes the pair's parabola, for all states alike so that sums are conserved.
    """
    rows, rest, stiff = memory.states, 1 - share, is_stiff(memory, step)
    of_change = share if stiff else share * share * (3 - 2 * share)
    for group in memory.groups:
        for cell in state_blocks(group):
            if stiff:
                bend = -1.0 * _weighted_rates(rows, CURVATURE, cell)
            else:
                bend = rest * load(rows, RATE, cell) - share * load(rows, END_RATE, cell)
            start = load(rows, STATE, cell)
            change = of_change * (load(rows, END, cell) - start) + step * share * rest * bend
            store(rows, TRIAL, cell, start + change)
