"""The linear algebra that makes a step implicit in the stiff states, one instance at a time.

Their rates are split into J·(change of the instance's own stiff states) + drift·(time elapsed), which is
treated implicitly, and a remainder. The method keeps its order for any J, so differences will do.
"""

from phpmodels.engine.driver.compilation import inlined
from phpmodels.engine.driver.evaluation import evaluate
from phpmodels.engine.driver.memory import (
    DRIFT,
    RATE,
    SCALE,
    SPARE,
    STATE,
    TRIAL,
    TRIAL_GUARD,
    TRIAL_RATE,
    Memory,
    Record,
    staged_cells,
    state_cell,
)

# Of a state's scale, and of the step: well above rounding, and well below the reach of curvature.
STATE_NUDGE, TIME_NUDGE = 1e-7, 1e-3
# A step is stiff if it is longer than this many time constants of some state.
STIFF_STEP = 5.0


@inlined
def linearise(memory: Memory) -> None:
    """Fill `jacobian` and the drift at the current state. All instances are nudged at once."""
    run, rows = memory.run[0], memory.states
    for group in memory.groups:
        for cell in staged_cells(group):
            rows[TRIAL, cell] = rows[STATE, cell]
    for column in range(len(memory.jacobian)):
        _nudge(memory, column, STATE_NUDGE)
        evaluate(memory, run.stiff_rates, run.time, TRIAL, TRIAL_RATE, TRIAL_GUARD)
        _nudge(memory, column, 0.0)
        for group in memory.groups:
            for instance in range(group.count if column < group.stiff_columns else 0):
                inverse_nudge = 1 / (STATE_NUDGE * rows[SCALE, state_cell(group, column, instance)])
                _difference(memory, group, instance, inverse_nudge, memory.jacobian[column])
    elapsed = TIME_NUDGE * min(run.step, run.max_step)
    for group in memory.groups:
        for cell in staged_cells(group):
            rows[TRIAL, cell] += elapsed * rows[RATE, cell]
    for column in range(len(memory.jacobian)):
        _nudge(memory, column, 0.0)
    evaluate(memory, run.stiff_rates, run.time + elapsed, TRIAL, TRIAL_RATE, TRIAL_GUARD)
    for group in memory.groups:
        for instance in range(group.count if group.stiff_columns else 0):
            _difference(memory, group, instance, 1 / elapsed, rows[DRIFT])


@inlined
def _nudge(memory: Memory, column: int, share: float) -> None:
    rows = memory.states
    for group in memory.groups:
        for instance in range(group.count if column < group.stiff_columns else 0):
            cell = state_cell(group, column, instance)
            rows[TRIAL, cell] = rows[STATE, cell] + share * rows[SCALE, cell]


@inlined
def _difference(memory: Memory, group: Record, instance: int, factor: float, result: Record) -> None:
    for row in range(group.stiff_columns):
        cell = state_cell(group, row, instance)
        slope = (memory.states[TRIAL_RATE, cell] - memory.states[RATE, cell]) * factor
        # A nudge may leave the domain of a rate. The step is then explicit, and error control decides.
        result[cell] = slope if slope - slope == 0 else 0.0


@inlined
def is_stiff(memory: Memory, step: float) -> bool:
    """Whether a step is stiff, judged by the diagonal of the Jacobian."""
    fastest = 0.0
    for group in memory.groups:
        for column in range(group.stiff_columns):
            for instance in range(group.count):
                fastest = max(fastest, abs(memory.jacobian[column, state_cell(group, column, instance)]))
    return step * fastest > STIFF_STEP


@inlined
def invert(memory: Memory, weight: float) -> None:
    """Fill `inverse` with (I - weight·J)⁻¹, by Gauss-Jordan. A zero pivot fails the step, which shrinks."""
    matrix = memory.inverse
    for group in memory.groups:
        size = group.stiff_columns
        for instance in range(group.count if size else 0):
            for row in range(size):
                cell = state_cell(group, row, instance)
                for column in range(size):
                    matrix[column, cell] = (row == column) - weight * memory.jacobian[column, cell]
            for pivot in range(size):
                pivot_row = state_cell(group, pivot, instance)
                factor, matrix[pivot, pivot_row] = 1 / matrix[pivot, pivot_row], 1.0
                for column in range(size):
                    matrix[column, pivot_row] *= factor
                for row in range(size):
                    if row != pivot:
                        cell = state_cell(group, row, instance)
                        factor, matrix[pivot, cell] = matrix[pivot, cell], 0.0
                        for column in range(size):
                            matrix[column, cell] -= factor * matrix[column, pivot_row]


@inlined
def solved(memory: Memory, group: Record, row: int, instance: int) -> float:
    """One entry of the inverse times the stiff states in the spare row."""
    cell, total = state_cell(group, row, instance), 0.0
    for column in range(group.stiff_columns):
        total += memory.inverse[column, cell] * memory.states[SPARE, state_cell(group, column, instance)]
    return total
