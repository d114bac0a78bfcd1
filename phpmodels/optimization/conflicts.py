"""Why a problem has no solution."""

import math

from phpmodels.errors import PhpmodelsError, SolverError
from phpmodels.optimization.discrete import Search, cost_of
from phpmodels.optimization.goals import Constraint
from phpmodels.optimization.outcome import Infeasible, Optimum
from phpmodels.optimization.program import BROKEN, Point, Task
from phpmodels.optimization.report import show_value


def explain(search: Search) -> PhpmodelsError:
    """Name constraints that cannot hold together, but can if any one of them is dropped."""
    problem, conflict = search.problem, search.problem.constraints
    closest = _closest(search, conflict)
    if closest is None:
        if search.failures:
            label, reason = next(iter(search.failures.items()))
            return SolverError(f"No design could be evaluated. For {label}: {reason}")
        return Infeasible(
            "at no design within [optimize.vary] does the vertical correlation carry the heat. "
            "Lower evaporator.power, keep the evaporator the hotter end, or widen the ranges.",
            closest=Optimum(problem.given, math.nan, feasible=False, problem=problem),
        )
    if closest.cost <= BROKEN:
        return SolverError(
            f"The constraints hold at {problem.label(closest.design)}, but the solver found no optimum. "
            "Give the case those values, or narrow [optimize.vary]."
        )
    overall = closest
    for constraint in problem.constraints:
        rest = tuple(other for other in conflict if other != constraint)
        if rest and (point := _closest(search, rest)) is not None and point.cost > BROKEN:
            conflict, closest = rest, point
    texts = tuple(constraint.text for constraint in conflict)
    values = " and ".join(
        f"{c.key} = {show_value(problem.case, c.key, closest.constraints[c.text])}" for c in conflict
    )
    quoted = " and ".join(f'"{text}"' for text in texts)
    verdict = "cannot be met" if len(texts) == 1 else "conflict"
    return Infeasible(
        f"optimize.constraints: {quoted} {verdict} within the ranges of [optimize.vary]. The closest design "
        f"({problem.label(closest.design)}) has {values}. Relax a bound, or widen a range.",
        texts,
        _as_optimum(search, overall),
    )


def _as_optimum(search: Search, point: Point) -> Optimum:
    return Optimum(
        point.design,
        point.objectives[0],
        constraints=point.constraints,
        evaluations=search.evaluations,
        method=search.method,
        feasible=False,
        problem=search.problem,
    )


def _closest(search: Search, constraints: tuple[Constraint, ...]) -> Point | None:
    """The first design that meets them, or else the one whose largest excess is least."""
    points = []
    for point in search.points(Task(None, constraints)):
        if point.cost <= BROKEN:
            return point
        points.append(point)
    return min((point for point in points if math.isfinite(point.cost)), key=cost_of, default=None)
