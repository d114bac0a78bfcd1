"""The search against an exhaustive grid, on a cooler that must work in any orientation."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np

from phpmodels import InputError, load_case, optimize
from phpmodels.optimization.noisy.evidence import Evidence
from phpmodels.optimization.problem import Design, Problem, read_problem
from phpmodels.sweeps.running import Runner

CASE = Path(__file__).parents[1] / "design" / "any_orientation.toml"
GRID = {
    "tube.turns": (5, 7, 9),
    "tube.inner_diameter": (1e-3, 1.5e-3, 2e-3, 2.5e-3),
    "tube.fill_ratio": (0.4, 0.55, 0.7),
}
SEARCH_SEEDS = range(0, 1000, 100)
# The grid's best designs and each search's winner are judged alike, by long runs on seeds that neither has
# seen. The grid goes on down its list until so many have worked.
GRID_SEED, JUDGING_SEEDS, JUDGING_STRETCH, RUNNERS_UP = 1000, range(2000, 2003), 12.0, 2


def rises(
    problem: Problem, runner: Runner, designs: list[Design], seeds: range, stretch: float
) -> np.ndarray:
    """Of each design's evaporator over the sink, in its worst orientation. Infinite if any run fails."""
    runs = list(product(designs, problem.conditions, seeds))
    cases = [problem.case_at(design, condition | {"run.seed": seed}) for design, condition, seed in runs]
    summaries = [point.summary for point in runner.run(cases, "trial", stretch=stretch)]
    hot = [
        one["evaporator_temperature_K"] if one and one["works"] and not one["warming"] else np.inf
        for one in summaries
    ]
    worst = np.reshape(hot, (len(designs), -1, len(seeds))).mean(axis=2).max(axis=1)
    return worst - problem.case.condenser.sink_temperature


def _search(seed: int) -> tuple[int, Design] | str:
    try:
        found = optimize(CASE, {"run.seed": seed}, workers=1)
    except InputError as error:
        return str(error)
    return found.evaluations, found.best


def against_grid() -> Iterator[tuple[str, str]]:
    """The grid, like the search, spends no run on a design that breaks a cheap constraint."""
    problem = read_problem(load_case(CASE))
    with ProcessPoolExecutor() as pool:
        searches = list(pool.map(_search, SEARCH_SEEDS))
    with Runner() as runner:

        def judged(design: Design) -> float:
            return float(rises(problem, runner, [design], JUDGING_SEEDS, JUDGING_STRETCH)[0])

        for seed, found in zip(SEARCH_SEEDS, searches, strict=True):
            text = (
                found
                if isinstance(found, str)
                else f"{found[0]}; {judged(found[1]):.1f}; {problem.label(found[1])}"
            )
            yield f"search, seed {seed}: runs; rise, K; design", text
        evidence, axes = Evidence(problem, runner), {"fluid": problem.choices["fluid"], **GRID}
        every = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
        designs = [one.design for one in evidence.consider(every) if evidence.allows(one)]
        first, passed = rises(problem, runner, designs, range(GRID_SEED, GRID_SEED + 1), 1.0), 0
        for number in np.argsort(first)[: np.isfinite(first).sum()]:
            rise, runs = judged(designs[number]), len(designs) * len(problem.conditions)
            yield "grid: runs; rise, K; design", f"{runs}; {rise:.1f}; {problem.label(designs[number])}"
            if (passed := passed + np.isfinite(rise)) == RUNNERS_UP:
                break
