"""Writing frames onto a tape, which has one row for each group.

An instance leaves its id and its outputs. The device has the time in place of an id, and after its
outputs the count of every group, or -1 if that group is not in the frame.
"""

import numpy as np

from phpmodels.engine.driver.compilation import inlined
from phpmodels.engine.driver.evaluation import evaluate, run_program
from phpmodels.engine.driver.memory import ID_COLUMN, NONE, TRIAL_GUARD, TRIAL_RATE, Memory, Tables, work_cell


@inlined
def record(memory: Memory, tables: Tables, tape: np.ndarray, time: float, states: int, frame: int) -> None:
    """Add the frame of that number, from a row of states. Frame zero has every group."""
    run, device = memory.run[0], memory.groups[0]
    evaluate(memory, run.report, time, states, TRIAL_RATE, TRIAL_GUARD)
    rare = False
    for group in memory.groups:
        rare |= group.record_every > 1 and frame % group.record_every == 0
    if rare:
        run_program(memory, run.rare_report, states, TRIAL_RATE, TRIAL_GUARD)
    for home in range(len(memory.groups)):
        group = memory.groups[home]
        wanted = group.record_every > 0 and frame % group.record_every == 0
        for instance in range(group.count if wanted else 0):
            row = tape[home, group.recorded :]
            row[0] = memory.work[work_cell(group, ID_COLUMN, instance)] if home else time
            columns = tables.outputs[group.first_output : group.end_output]
            for k in range(len(columns)):
                row[k + 1] = memory.work[work_cell(group, columns[k], instance)]
            group.recorded += len(columns) + 1
        tape[0, device.recorded] = group.count if wanted else NONE
        device.recorded += 1
