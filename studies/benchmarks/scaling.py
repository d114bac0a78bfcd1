"""How time and memory grow with the number of turns."""

from collections.abc import Iterator

import numpy as np

from phpmodels import simulate
from studies.benchmarks.measuring import in_new_process, scaled, template

FEW, MANY, MOST = 10, 100, 1000
DURATION, SEEDS = 20.0, 5


def _cost(name: str, turns: int, seed: int) -> np.ndarray:
    """The seconds and the steps that a simulated second takes."""
    settings = [*scaled(name, turns), f"run.duration={DURATION}", "run.discard=0", "run.keep=means"]
    run = simulate(template(name, [*settings, f"run.seed={seed}"])).summary
    return np.array([run["solve_s"], run["statistics"]["steps"]]) / run["simulated_s"]


def _growth(larger: np.ndarray, smaller: np.ndarray) -> str:
    return "{:.1f}; {:.2f}".format(*larger / smaller)


def growth() -> Iterator[tuple[str, str]]:
    """The same load per turn. The device boils. The sizes take turns, since a machine's speed drifts."""
    for name in "film", "device":
        costs = [(_cost(name, FEW, seed), _cost(name, MANY, seed)) for seed in range(SEEDS)]
        few, many = np.median(costs, axis=0)
        yield f"{name}: cost and steps of {MANY} turns over {FEW}", _growth(many, few)
        if name == "device":
            yield f"{name}: cost and steps of {MOST:,} turns over {MANY}", _growth(_cost(name, MOST, 0), many)
        run = in_new_process(template(name, [*scaled(name, MOST), "run.duration=1 s", "run.discard=0"]))
        yield f"{name}, {MOST:,} turns for 1 s: peak memory, MB", f"{run['peak_bytes'] / 1e6:.0f}"
