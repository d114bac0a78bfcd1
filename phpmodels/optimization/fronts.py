"""The Pareto front of two objectives. Limiting one and optimising the other also finds its hollow parts."""

import numpy as np

from phpmodels.optimization.discrete import Search
from phpmodels.optimization.program import BROKEN, Point, Task

# Costs within this share of each other are equal. It exceeds what a limit may be overstepped by.
SAME = 10 * BROKEN


def trace_front(search: Search, first: Point) -> list[Point]:
    """From the best in the second objective to `first`, the best in the first. No point dominates another."""
    problem = search.problem
    last = search.best(Task(1, problem.constraints)) or first
    low, high = _costs(search, [last, first])[:, 1]
    limits = np.linspace(low + BROKEN * abs(low), high, problem.front_points)[:-1]
    found = [search.best(Task(0, problem.constraints, limit)) for limit in limits.tolist()]
    points = [found[0] or last, *filter(None, found[1:]), first]
    costs = _costs(search, points)
    slack = SAME * np.abs(costs).max(axis=0)
    kept: list[int] = []
    for i in np.argsort(costs[:, 1], kind="stable").tolist():
        if not kept or costs[i, 0] < costs[kept[-1], 0] - slack[0]:
            while kept and costs[i, 1] <= costs[kept[-1], 1] + slack[1]:
                kept.pop()
            kept.append(i)
    return [points[i] for i in kept]


def compromise(search: Search, front: list[Point]) -> Point:
    """The point nearest to the best of both, with each objective scaled to its span on the front."""
    costs = _costs(search, front)
    spans = np.ptp(costs, axis=0)
    distances = np.linalg.norm((costs - costs.min(axis=0)) / np.where(spans > 0, spans, 1), axis=1)
    return front[int(np.argmin(distances))]


def _costs(search: Search, points: list[Point]) -> np.ndarray:
    signs = [objective.sign for objective in search.problem.objectives]
    return np.array([point.objectives for point in points]) * signs
