"""The plot of an optimum."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from phpmodels.optimization.goals import Objective
from phpmodels.optimization.report import display
from phpmodels.support.plot_style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from phpmodels.support.temperatures import is_temperature

if TYPE_CHECKING:
    from phpmodels.optimization.outcome import Optimum

COLOURS = BLUE, ORANGE, GREEN, PURPLE, SKY
PANEL_SIZE = 4.2, 3.6  # inches
MOST_COLUMNS = 3
STAR = {"marker": "*", "markersize": 15, "color": VERMILION, "linestyle": "none", "zorder": 3}


def plot_optimum(optimum: Optimum) -> Figure:
    """The front if there is one, and the first objective against each variable."""
    count = len(optimum.best) + bool(optimum.front)
    columns = 2 if count == 4 else min(count, MOST_COLUMNS)
    rows = math.ceil(count / columns)
    figure = Figure((PANEL_SIZE[0] * columns + 0.6, PANEL_SIZE[1] * rows + 0.4), layout="constrained")
    panels = [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
    if optimum.front:
        _front(panels[0], optimum)
    for axes, name in zip(panels[bool(optimum.front) :], optimum.best, strict=True):
        _variable(axes, optimum, name)
    handles = panels[-1].get_legend_handles_labels()[0]
    figure.legend(handles=handles, loc="outside upper center", ncols=min(len(handles), 6), frameon=False)
    return figure


def _shown(optimum: Optimum, objective: Objective, values: object) -> np.ndarray:
    _, factor, offset = display(optimum.stated.case, objective.key)
    return np.asarray(values, dtype=float) * factor + offset


def _label(optimum: Optimum, objective: Objective) -> str:
    unit = display(optimum.stated.case, objective.key)[0]
    name = objective.key.removesuffix("_K") if is_temperature(objective.key) else objective.key
    return f"{name} ({unit})" if unit else name


def _front(axes: Axes, optimum: Optimum) -> None:
    first, second = optimum.stated.objectives
    values = np.array([row["objectives"] for row in optimum.front])
    x, y = _shown(optimum, second, values[:, 1]), _shown(optimum, first, values[:, 0])
    chosen = [row["design"] == optimum.best for row in optimum.front]
    axes.plot(x, y, "o:", color=GREY)
    axes.plot(x[chosen], y[chosen], **STAR)  # type: ignore[arg-type]
    axes.set(xlabel=_label(optimum, second), ylabel=_label(optimum, first))


def _variable(axes: Axes, optimum: Optimum, name: str) -> None:
    problem = optimum.stated
    goal = problem.objectives[0]
    unit, factor, offset = problem.keys[name].display if name in problem.keys else ("", 1.0, 0.0)

    def place(design: dict) -> float:
        if name in problem.choices:
            return problem.choices[name].index(design[name])
        return design[name] * factor + offset

    groups: dict[str, list[dict]] = {}
    for row in optimum.front or optimum.history:
        choice = ", ".join(str(row["design"][key]) for key in problem.choices) or "feasible"
        groups.setdefault(choice if row.get("feasible", True) else "", []).append(row)
    broken = groups.pop("", [])
    if failed := [place(row["design"]) for row in broken if row["objective"] is None]:
        edge = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(failed, np.ones(len(failed)), "|", color=GREY, label="does not work", **edge)  # type: ignore[arg-type]
    broken = [row for row in broken if row["objective"] is not None]
    styles = [(label, rows, "o", COLOURS[i % len(COLOURS)]) for i, (label, rows) in enumerate(groups.items())]
    for label, rows, marker, colour in styles + ([("infeasible", broken, "x", GREY)] if broken else []):
        values = _shown(optimum, goal, [row["objective"] for row in rows])
        axes.plot([place(row["design"]) for row in rows], values, marker, color=colour, label=label, ms=4)
    best = place(optimum.best)
    axes.plot(best, _shown(optimum, goal, optimum.objective), label="chosen", **STAR)  # type: ignore[arg-type]
    if optimum.interval:
        axes.vlines(best, *_shown(optimum, goal, optimum.interval), color=VERMILION)
    if name in problem.choices:
        axes.set_xticks(range(len(problem.choices[name])), map(str, problem.choices[name]))
    elif name in problem.integers:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    else:
        low, high = (end * factor + offset for end in problem.continuous[name])
        axes.set_xlim(low - 0.04 * (high - low), high + 0.04 * (high - low))
    axes.set(xlabel=f"{name} ({unit})" if unit else name, ylabel=_label(optimum, goal))
