"""The noise-aware search against an exhaustive grid, on chaotic runs of the film model."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import stats

from phpmodels import estimate
from phpmodels.optimization.noisy import search
from phpmodels.optimization.problem import Design, Problem, read_problem
from phpmodels.sweeps.running import Runner
from studies.benchmarks.measuring import template

TURNS, BORE, HEAT = "tube.turns", "tube.inner_diameter", "heat_out_W"
GRID = list(product(range(3, 10), np.linspace(2e-3, 5e-3, 7).tolist()))
SEEDS = 6  # for each design of the grid; about what the search gives its winner
GRID_SEED = 1000  # the first; far from those of the search
LARGEST_BOND_NUMBER = 1.7
SHARE = 4  # the grid's runs over the search's budget


def stated(budget: int) -> Problem:
    """The most heat from 3 to 9 turns of 2 to 5 mm. Each seed draws its own start."""
    settings = ["run.duration=4 s", "run.discard=1 s", "model.film_thickness=20 um"]
    table = {
        "maximize": HEAT,
        "using": "simulate",
        "constraints": [f"bond_number <= {LARGEST_BOND_NUMBER}"],
        "vary": {TURNS: [3, 9], BORE: ["2 mm", "5 mm"]},
        "budget": budget,
    }
    values = {"initial": None, "evaporator.temperature": "60 degC", "optimize": table}
    return read_problem(template("film", settings).with_values(values))


def heats(problem: Problem, runner: Runner, design: Design, first_seed: int) -> np.ndarray:
    """Of each seed; NaN if the run failed or dried out."""
    cases = [problem.case_at(design, {"run.seed": first_seed + seed}) for seed in range(SEEDS)]
    summaries = [point.summary for point in runner.run(cases)]
    return np.array([each[HEAT] if each and each["regime"] != "dry-out" else np.nan for each in summaries])


def against_grid() -> Iterator[tuple[str, str]]:
    """The grid, like the search, spends no run on a design that breaks the cheap constraint."""
    problem = stated(1)
    designs = [{TURNS: turns, BORE: bore} for turns, bore in GRID]
    designs = [d for d in designs if estimate(problem.case_at(d))["bond_number"] <= LARGEST_BOND_NUMBER]
    runs = len(designs) * SEEDS
    with Runner(workers=1) as runner:
        found = search(stated(runs // SHARE), runner)
        grid = np.array([heats(problem, runner, d, GRID_SEED + SEEDS * n) for n, d in enumerate(designs)])
    best = int(np.nanargmax(grid.mean(axis=1)))
    mean, half = grid[best].mean(), stats.t.isf(0.025, SEEDS - 1) * stats.sem(grid[best])
    low, high = found.interval

    def name(design: Design) -> str:
        return f"{design[TURNS]} turns, {1e3 * design[BORE]:.2f} mm"

    yield "search: runs, confirmation included (grid)", f"{found.evaluations} ({runs})"
    yield "search: best design (grid)", f"{name(found.best)} ({name(designs[best])})"
    yield "search: heat on fresh seeds, 95 % interval, W", f"{found.objective:.0f}, {low:.0f} to {high:.0f}"
    yield (
        "search: the grid's best heat, 95 % interval, W",
        f"{mean:.0f}, {mean - half:.0f} to {mean + half:.0f}",
    )
    yield (
        "search: reaches the grid's best within its interval",
        "yes" if found.objective >= mean - half else "no",
    )
