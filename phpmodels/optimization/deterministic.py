"""The optimum of a problem whose keys are all smooth."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from phpmodels.optimization.conflicts import explain
from phpmodels.optimization.discrete import Search, cost_of
from phpmodels.optimization.fronts import compromise, trace_front
from phpmodels.optimization.outcome import Optimum
from phpmodels.optimization.problem import Problem
from phpmodels.optimization.program import BROKEN, Point, Task, only_formulas


def solve(problem: Problem, status: Callable[[str], None] | None = None) -> Optimum:
    """The best design, or for two objectives their front and a compromise on it."""
    search = Search(problem, status)
    points = list(search.points(Task(0, problem.constraints)))
    best = min(points, key=cost_of, default=None)
    if best is None or math.isinf(best.cost):
        raise explain(search)
    front: list[Point] = []
    blocking: dict[str, float | None] = {}
    if len(problem.objectives) == 2:
        front = trace_front(search, best)
        best = compromise(search, front)
    else:
        blocking = dict.fromkeys(_blocking(search, best, points))
    warnings = [f"{label} was left out: {reason}" for label, reason in search.failures.items()]
    if not best.converged:
        warnings.append(
            "The solver stopped early. This design meets the constraints, but may not be the best."
        )
    ends = [
        name for name, span in problem.integers.items() if best.design[name] in span and span[0] < span[1]
    ]
    return Optimum(
        best.design,
        best.objectives[0],
        constraints=best.constraints,
        active=blocking | best.prices,
        bounds=dict.fromkeys(ends) | best.bounds,
        warnings=warnings,
        evaluations=search.evaluations,
        history=[_row(point) for point in points],
        front=[_row(point) | {"objectives": point.objectives} for point in front],
        method=search.method,
        problem=problem,
    )


def _row(point: Point) -> dict[str, Any]:
    return {"design": point.design, "objective": point.objectives[0], "feasible": math.isfinite(point.cost)}


def _blocking(search: Search, best: Point, points: list[Point]) -> Iterator[str]:
    """Constraints with room to spare that yet forbid a better discrete design.

    Formulas are solved again without each. For a model, only the neighbouring whole numbers are looked at.
    """
    problem = search.problem
    if only_formulas(problem) and (problem.integers or problem.choices):
        for dropped in (c for c in problem.constraints if c.text not in best.prices):
            freed = search.best(Task(0, tuple(c for c in problem.constraints if c != dropped)))
            if freed and freed.cost < best.cost - BROKEN * abs(best.cost):
                yield dropped.text
    for point in points:
        steps = sum(abs(point.design[name] - best.design[name]) for name in problem.integers)
        alike = all(point.design[name] == best.design[name] for name in problem.choices)
        if steps == 1 and alike and problem.objectives[0].sign * point.objectives[0] < best.cost:
            yield from (c.text for c in problem.constraints if c.excess(point.constraints[c.text]) > BROKEN)
