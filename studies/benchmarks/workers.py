"""A sweep on two workers against one."""

import time
from collections.abc import Iterator

from phpmodels import sweep
from studies.benchmarks.measuring import template

POINTS = 24
# The runs are sized to take about this many seconds on one worker.
SERIAL_SECONDS = 32.0
TRIAL_DURATION = 60.0  # s


def speed_up() -> Iterator[tuple[str, str]]:
    """Whole sweeps of the film template, with the start and the end of the workers included."""
    case = template("film", ["run.keep=means", f"run.duration={TRIAL_DURATION}"])
    sweep(case, seeds=1, workers=1)
    started = time.perf_counter()
    sweep(case, seeds=2, workers=1)
    duration = round(TRIAL_DURATION * SERIAL_SECONDS / POINTS / ((time.perf_counter() - started) / 2))
    seconds, running, heats = [], [], []
    reached: dict[int, float] = {}

    def note(done: int, total: int) -> None:
        reached[done] = time.perf_counter()

    for workers in 1, 2:
        started = time.perf_counter()
        result = sweep(case, seeds=POINTS, set={"run.duration": duration}, workers=workers, progress=note)
        seconds.append(time.perf_counter() - started)
        running.append(reached[POINTS] - reached[2])
        heats.append(result.data["heat_in_W"].values)
        yield f"Sweep of {POINTS} runs of {duration} s, workers = {workers}", f"{seconds[-1]:.1f} s"
    yield "Two workers against one", f"{seconds[0] / seconds[1]:.2f} times as fast"
    yield "The same after the first two runs", f"{running[0] / running[1]:.2f} times as fast"
    yield "Their heat rates are identical", "yes" if (heats[0] == heats[1]).all() else "no"
