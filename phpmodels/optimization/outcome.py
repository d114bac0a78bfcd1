"""What an optimisation returns."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from phpmodels.cases.case import Case
from phpmodels.errors import InputError
from phpmodels.optimization.problem import Design, Problem
from phpmodels.support.readable import Page, Readable, Rows
from phpmodels.support.storage import user_path, writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Infeasible(InputError):
    """No design was found that meets the constraints. `conflict` has the texts of those to blame.

    `closest` is the design that came nearest, as an optimum that is not `feasible`.
    """

    def __init__(self, message: str, conflict: tuple[str, ...] = (), closest: Optimum | None = None) -> None:
        super().__init__(message)
        self.conflict, self.closest = conflict, closest


@dataclass(repr=False)
class Optimum(Readable):
    """The answer of `optimize`: the best design, in SI. It prints as a report.

    If the problem has several conditions, each value is that of the condition in which the value is worst.

    - `best` maps each varied key to its best value.
    - `feasible` says whether that design meets the constraints.
    - `objective` is the value of the first objective. If that is noisy, `interval` is its confidence
      interval.
    - `constraints` has the value of each constrained quantity, under the constraint's text.
    - `active` has the price of each constraint that binds. A price is the objective's derivative by the
      bound, or None if that is unknown.
    - `bounds` has the same for each variable that is at an end of its range.
    - `history` has a row for each design that was tried, with its "design", its "objective" and whether it is
      "feasible".
    - `front` has such rows for the trade-off between two objectives. These rows also have "objectives", the
      values of both.
    - `comparisons` has the starting design and the neighbours of the best.
    - `method` names the method of the search, and `evaluations` counts its evaluations.
    - `model_error` is the model's expected error, as in the summary of a run.
    - `warnings` are sentences on what to doubt.
    - `problem` is the problem that was solved.
    """

    best: Design
    objective: float
    interval: tuple[float, float] | None = None
    constraints: dict[str, float] = field(default_factory=dict)
    active: dict[str, float | None] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    evaluations: int = 0
    history: list[dict[str, Any]] = field(default_factory=list)
    front: list[dict[str, Any]] = field(default_factory=list)
    bounds: dict[str, float | None] = field(default_factory=dict)
    method: str = ""
    problem: Problem | None = field(default=None, compare=False)
    feasible: bool = True
    comparisons: list[dict[str, Any]] = field(default_factory=list)
    model_error: float | None = None

    @property
    def violations(self) -> dict[str, float]:
        """By how much each broken constraint is passed, in SI. Its bound must be eased by that."""
        stated = [] if self.feasible else self.stated.constraints
        excesses = {
            c.text: c.sign * (self.constraints[c.text] - c.bound)
            for c in stated
            if c.text in self.constraints
        }
        return {text: excess for text, excess in excesses.items() if excess > 0}

    @property
    def summary(self) -> dict[str, Any]:
        """The dictionary that `phpmodels optimize --json` prints, in SI."""
        return {
            "best": self.best,
            "feasible": self.feasible,
            "violations": self.violations,
            "objective": None if math.isnan(self.objective) else self.objective,
            "model_error": self.model_error,
            "comparisons": self.comparisons,
            "interval": self.interval,
            "constraints": self.constraints,
            "active_constraints": list(self.active),
            "prices": self.active,
            "active_bounds": self.bounds,
            "front": self.front,
            "method": self.method,
            "evaluations": self.evaluations,
            "warnings": self.warnings,
        }

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    @property
    def case(self) -> Case:
        """The case with the best design's values, and without its [optimize] table."""
        return self.stated.case_at(self.best)

    @property
    def stated(self) -> Problem:
        """The problem that this solves."""
        if self.problem is None:
            raise InputError("this optimum was made without its problem. Use phpmodels.optimize.")
        return self.problem

    def save(self, path: str | PathLike[str]) -> None:
        """Write the best design to `path`, as a case file in TOML."""
        with writing(user_path(path)) as scratch:
            scratch.write_text(self.case.to_toml(), encoding="utf-8")

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot the objective against each variable, and the front if there are two objectives.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        from phpmodels.optimization.plot import plot_optimum
        from phpmodels.support.figures import deliver

        return deliver(plot_optimum(self), path)

    def _page(self) -> Page:
        from phpmodels.optimization.report import report

        if self.problem is None:  # Without it, no unit is known.
            values = [("objective", self.objective), *self.best.items()]
            return Page([Rows([(name, str(value)) for name, value in values])], self.warnings)
        return report(self)
