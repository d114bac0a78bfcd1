"""How time and memory grow with the number of turns."""

import statistics
from collections.abc import Iterator

from phpmodels import simulate
from studies.benchmarks.measuring import in_new_process, scaled, template

FEW, MANY, MOST = 10, 100, 1000
DURATION, SEEDS = 20.0, 5


def _cost(name: str, turns: int, seed: int) -> float:
    settings = [*scaled(name, turns), f"run.duration={DURATION}", "run.discard=0", "run.keep=means"]
    run = simulate(template(name, [*settings, f"run.seed={seed}"])).summary
    return run["solve_s"] / run["simulated_s"]


def growth() -> Iterator[tuple[str, str]]:
    """The same load per turn. The device boils. The sizes take turns, since a machine's speed drifts."""
    for name in "film", "device":
        costs = [(_cost(name, FEW, seed), _cost(name, MANY, seed)) for seed in range(SEEDS)]
        few, many = map(statistics.median, zip(*costs, strict=True))
        yield f"{name}: cost of {MANY} turns over {FEW}", f"{many / few:.1f}"
        if name == "device":
            yield f"{name}: cost of {MOST:,} turns over {MANY}", f"{_cost(name, MOST, 0) / many:.1f}"
        run = in_new_process(template(name, [*scaled(name, MOST), "run.duration=1 s", "run.discard=0"]))
        yield f"{name}, {MOST:,} turns for 1 s: peak memory, MB", f"{run['peak_bytes'] / 1e6:.0f}"
