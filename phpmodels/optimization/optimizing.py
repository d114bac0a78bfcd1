"""`optimize`: choose the method that a problem allows, and qualify its answer."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from phpmodels.cases.case import Case, load_case
from phpmodels.cases.keys import continuous_keys
from phpmodels.cases.settings import Settings
from phpmodels.errors import InputError, PhpmodelsError
from phpmodels.estimation import estimate
from phpmodels.optimization.comparing import by_estimate
from phpmodels.optimization.deterministic import solve
from phpmodels.optimization.effects import idle_warnings
from phpmodels.optimization.goals import KEYS
from phpmodels.optimization.measuring import SHAPE_KEYS
from phpmodels.optimization.outcome import Optimum
from phpmodels.optimization.problem import Design, Problem, read_problem
from phpmodels.optimization.program import BINDING
from phpmodels.sweeps.running import Runner

HORIZONTAL_KEYS = frozenset({"max_heat_flux_W_per_m2", "max_heat_W", "heat_flux_margin"})
GEOMETRIC_KEYS = frozenset({"width_m", "mass_kg"})
# Keys of `estimate` that only repeat a key of the case, if it is given.
IMPOSED_BY = {
    "heat_out_W": "evaporator.power",
    "evaporator_temperature_K": "evaporator.temperature",
    "condenser_temperature_K": "condenser.temperature",
}


def optimize(
    case: str | PathLike[str] | Mapping[str, Any] | Case,
    set: Settings = (),
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | PathLike[str] | None = None,
    status: Callable[[str], None] | None = None,
) -> Optimum:
    """Find the best design for the problem that a case states in its [optimize] table.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `set` changes the case first, as in `load_case`.
    - `workers`, `scheduler` and `store` are as in `Runner`. Only a search over chaotic simulations uses them.
    - `status` is called with a sentence before each wait.

    Returns an `Optimum`, with the best design and its case. If no design meets the constraints, an
    `InputError` is raised that has the nearest design as `closest`.
    """
    problem = read_problem(load_case(case, set))
    runner = Runner(workers, scheduler, store, status=status)
    if problem.seeded_sources:
        from phpmodels.optimization.noisy import search

        with runner:
            optimum = search(problem, runner, cheap_designs(problem))
    else:
        optimum = solve(problem, status)
        if all(goal.source == "estimate" for goal in problem.goals):
            optimum = replace(optimum, comparisons=by_estimate(problem, optimum.best))
    warnings = dict.fromkeys(
        [
            *_imposed_warnings(problem),
            *idle_warnings(problem, optimum.best),
            *optimum.warnings,
            *_correlation_warnings(problem, optimum.best),
        ]
    )
    return replace(optimum, warnings=list(warnings), problem=problem)


def cheap_designs(problem: Problem) -> list[Design]:
    """The best design of each choice by `estimate`, best first. None, if that lacks the first objective."""
    goal = problem.objectives[0]
    key = "heat_out_W" if goal.key == "heat_in_W" else goal.key
    if key not in KEYS["estimate"]:
        return []
    constraints = tuple(
        replace(c, source="estimate") for c in problem.constraints if c.key in KEYS["estimate"]
    )
    cheap = replace(problem, objectives=(replace(goal, source="estimate", key=key),), constraints=constraints)
    try:
        rows = [row for row in solve(cheap).history if row["feasible"]]
    except PhpmodelsError:  # What the correlations rule out, a simulation may yet allow.
        return []
    rows.sort(key=lambda row: goal.sign * row["objective"])
    best = {tuple(row["design"][name] for name in problem.choices): row for row in reversed(rows)}
    return [_onto_ends(problem, row["design"]) for row in rows if row in best.values()]


def _onto_ends(problem: Problem, design: Design) -> Design:
    """IPOPT stops just short of a range's end, which a search would take for a second design."""
    return design | {
        name: end
        for name, (low, high) in problem.continuous.items()
        for end in (low, high)
        if abs(design[name] - end) < BINDING * (high - low)
    }


def _imposed_warnings(problem: Problem) -> Iterator[str]:
    """An objective that the case imposes is the same for every design."""
    for goal in problem.objectives:
        name = IMPOSED_BY.get(goal.key) if goal.source == "estimate" else None
        if name is None or name in problem.continuous:
            continue
        if all(name in continuous_keys(problem.case_at({}, condition)) for condition in problem.conditions):
            yield (
                f"{name} fixes {goal.key}, so no design is better in it than another. "
                "Choose another objective, such as thermal_resistance_K_per_W."
            )


def _correlation_warnings(problem: Problem, design: Design) -> Iterator[str]:
    """What `estimate` says of the design, but for a correlation on which the answer does not rest."""
    keys = frozenset(problem.keys_of("estimate"))
    rests_on_them = keys - (SHAPE_KEYS if problem.seeded_sources else GEOMETRIC_KEYS)
    for condition in problem.conditions if rests_on_them else ():
        case = problem.case_at(design, condition)
        unused = [] if keys & HORIZONTAL_KEYS else ["horizontal"]
        imposed = case.evaporator.temperature is not None and case.condenser.temperature is not None
        if imposed and not keys & {
            "heat_out_W",
            "heat_flux_W_per_m2",
            "heat_flux_margin",
            "thermal_resistance_K_per_W",
        }:
            unused.append("vertical")
        try:
            warnings = estimate(case)["warnings"]
        except InputError as error:
            warnings = [str(error)]
        yield from (f"At the optimum: {w}" for w in warnings if not any(word in w for word in unused))
