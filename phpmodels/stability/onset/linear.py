"""The answer of `onset` for a model that has an equilibrium to linearise."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from phpmodels.cases.case import Case
from phpmodels.cases.keys import Key, continuous_keys
from phpmodels.errors import InputError, SolverError
from phpmodels.stability.finite_amplitude import FiniteAmplitude, events_due
from phpmodels.stability.onset.answer import Onset, Region
from phpmodels.stability.onset.assessment import Assessment
from phpmodels.stability.onset.report import report, summarise
from phpmodels.stability.onset.sensitivity import GrowthDerivatives
from phpmodels.stability.onset.threshold import Search, Threshold
from phpmodels.support.readable import Page

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Of the growth rate, in a plot.
CURVE_POINTS = 11


@dataclass(eq=False, repr=False)
class LinearOnset(Onset):
    """The answer of `onset` for a model that is linearised about its equilibrium.

    `assessment` is the stability of the case itself, or None if the case has no equilibrium. `crossing`
    describes the threshold. `sensitivities` and `kicked` hold what the arguments `sensitivity` and `kick`
    asked for.
    """

    case: Case
    assessment: Assessment | None
    search: Search | None = None
    crossing: Threshold | None = None
    sensitivities: dict[str, float] | None = None
    kicked: FiniteAmplitude | None = None

    @property
    def key(self) -> Key | None:
        return self.search.key if self.search else None

    @property
    def threshold(self) -> float | None:
        return self.crossing.value if self.crossing else None

    @property
    def regions(self) -> list[Region]:
        if (search := self.search) is None:
            return []
        if crossing := self.crossing:
            below = crossing.unstable_above
            return [Region(search.low, crossing.value, below), Region(crossing.value, search.high, not below)]
        inside = sorted(value for value in search.points if search.low <= value <= search.high)
        return [Region(inside[0], inside[-1], search.points[inside[0]].stable)] if inside else []

    def gradient(self, keys: Iterable[str] | None = None) -> dict[str, float]:
        slope, varied = self._slope(), self._varied.name
        names = [name for name in continuous_keys(self.case) if name != varied] if keys is None else keys
        return {name: 0.0 if name == varied else -self._at_threshold.by_key(name) / slope for name in names}

    def parameter_gradient(self) -> dict[str, np.ndarray]:
        """The threshold's exact derivative by each instance of each of the model's own parameters."""
        slope = self._slope()
        return {name: -value / slope for name, value in self._at_threshold.by_parameter.items()}

    def growth_gradient(self, keys: Iterable[str] | None = None) -> dict[str, float]:
        """Return the derivative of the case's own growth rate by each of `keys`, in SI.

        By default, `keys` are all the continuous keys of the case. No threshold is needed.
        """
        if self.assessment is None:
            raise SolverError("The case has no equilibrium, and so no growth rate.")
        derivatives = GrowthDerivatives(self.assessment, self.assessment.frequency)
        return {
            name: derivatives.by_key(name) for name in (continuous_keys(self.case) if keys is None else keys)
        }

    @property
    def differenced(self) -> list[str]:
        """The keys in `gradient` so far that move mesh edges, or otherwise have no exact derivative."""
        return self._at_threshold.differenced if self.crossing else []

    @cached_property
    def events_due(self) -> list[str]:
        """Events, such as boiling, that end the rest: in the case itself, and at the threshold.

        Without a threshold, the ends of the range that were reached are looked at instead.
        """
        places = {"In this case": self.assessment}
        if self.crossing:
            places["At the linear threshold"] = self.crossing.assessment
        elif self.search and (points := self.search.points):
            ends = {min(points), max(points)} - {self.search.key.value}
            places |= {f"At {self.search.key.show(end)}": points[end] for end in sorted(ends)}
        return [
            f"{place}: {sentence}"
            for place, point in places.items()
            for sentence in (events_due(point.equilibrium) if point else ())
        ]

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """The eigenvalues, and the growth rate over the whole range. It is saved to `path` if given."""
        from phpmodels.stability.onset.plot import plot_onset
        from phpmodels.support.figures import deliver

        if search := self.search:
            values = np.linspace(search.low, search.high, CURVE_POINTS).tolist()
            for value in sorted(values, key=lambda value: abs(value - search.key.value)):
                search.attempt(value)
        return deliver(plot_onset(self), path)

    def _summarise(self) -> dict[str, Any]:
        return summarise(self)

    def _page(self) -> Page:
        return report(self)

    @property
    def _varied(self) -> Key:
        if self.search is None:
            raise InputError("Sensitivities are those of a threshold. Name a key to vary.")
        return self.search.key

    @cached_property
    def _at_threshold(self) -> GrowthDerivatives:
        if self.crossing is None:
            raise SolverError(
                f"There is no threshold in {self._varied.name} to differentiate. Widen the range."
            )
        if self.crossing.jump:
            raise SolverError("The growth rate jumps at this threshold, so it has no derivative to follow.")
        return GrowthDerivatives(self.crossing.assessment, self.crossing.frequency)

    def _slope(self) -> float:
        slope = self._at_threshold.by_key(self._varied.name)
        if slope == 0:
            raise SolverError(
                "The growth rate is level at this threshold, so its sensitivities are infinite."
            )
        return slope
