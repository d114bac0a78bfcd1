"""Whether memory grows with the simulated time."""

from collections.abc import Iterator

from phpmodels import simulate
from studies.benchmarks.measuring import in_new_process, template

DURATION = 30.0  # s


def growth() -> Iterator[tuple[str, str]]:
    """The peak memory of a process that keeps only means, for a duration and for ten times that."""
    simulate(template("device", ["run.duration=0.1 s", "run.discard=0"]))
    runs = [
        in_new_process(template("device", ["run.keep=means", f"run.duration={duration}", "run.discard="]))
        for duration in (DURATION, 10 * DURATION)
    ]
    for run in runs:
        if run["halt"]:
            raise SystemExit(f"A run ended early, at {run['simulated_s']:g} s: {run['halt']}")
        yield f"device, means: peak memory for {run['simulated_s']:g} s, MB", f"{run['peak_bytes'] / 1e6:.0f}"
    short, long = (run["peak_bytes"] for run in runs)
    yield "device, means: ratio of the two", f"{long / short:.2f}"
