"""Running every operating point at trial values of the parameters."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from phpmodels.cases.case import Case
from phpmodels.cases.tables.run import LARGEST_SEED
from phpmodels.errors import InputError
from phpmodels.measurements.calibration.histories import PARTS, block_statistics, part_edges
from phpmodels.measurements.calibration.measurements import Measurements, Reading
from phpmodels.measurements.calibration.parameters import Parameter, case_at
from phpmodels.sweeps.points import Point


class Runs(Protocol):
    """What is needed of a `Runner`."""

    def run(self, cases: Sequence[Case], using: str = "simulate", **options: Any) -> list[Point]: ...


@dataclass(frozen=True)
class Trial:
    """The simulated value and error of each reading, or NaN. `lost` says why a point gave none."""

    place: np.ndarray
    values: np.ndarray
    errors: np.ndarray
    lost: dict[int, str]


@dataclass
class Bench:
    """Runs trials, and counts the runs."""

    case: Case
    parameters: list[Parameter]
    data: Measurements
    runner: Runs
    runs: int = 0

    def run(self, places: Sequence[np.ndarray], points: Collection[int], first: int) -> list[Trial]:
        """A trial at each place. Seeds count on from the case's plus `first`, so errors are independent."""
        cases: dict[tuple[int, int], Case] = {}
        outcomes: dict[tuple[int, int], Point] = {}
        for number, place in enumerate(places):
            seed = {"run.seed": (self.case.run.seed + first + number) % (LARGEST_SEED + 1)}
            for point in points:
                try:
                    case = case_at(self.case, self.parameters, place)
                    cases[number, point] = case.with_values(self.data.points[point].settings | seed)
                except InputError as error:
                    outcomes[number, point] = Point(None, str(error))
        options = {} if self.data.edges is None else {"blocks": part_edges(self.data.edges).tolist()}
        outcomes |= zip(cases, self.runner.run(list(cases.values()), "simulate", **options), strict=True)
        self.runs += len(cases)
        return [
            self._trial(place, {point: outcomes[number, point] for point in points})
            for number, place in enumerate(places)
        ]

    def _trial(self, place: np.ndarray, outcomes: dict[int, Point]) -> Trial:
        lost = {point: why for point, outcome in outcomes.items() if (why := self._why_lost(point, outcome))}
        found = np.full((len(self.data.readings), 2), np.nan)
        for row, reading in enumerate(self.data.readings):
            summary = outcomes[reading.point].summary if reading.point in outcomes else None
            if summary is not None and reading.point not in lost:
                found[row] = _simulated(summary, reading)
        for reading, value in zip(self.data.readings, found[:, 0], strict=True):
            if reading.point in outcomes and math.isnan(value):
                early = "ended before the history does"
                lost.setdefault(reading.point, f"gave no {reading.name}" if reading.block is None else early)
        return Trial(place, found[:, 0], found[:, 1], lost)

    def _why_lost(self, point: int, outcome: Point) -> str | None:
        if outcome.summary is None:
            return f"failed ({outcome.error})"
        if self.data.edges is not None:  # A history can be followed into dry-out.
            return None
        dry = outcome.summary.get("regime") == "dry-out"
        if dry != self.data.points[point].dry:
            return "dried out" if dry else "did not dry out"
        return f"halted ({halt})" if not dry and (halt := outcome.summary.get("halt")) else None


def _simulated(summary: dict[str, Any], reading: Reading) -> tuple[float, float]:
    if reading.block is not None:
        parts = np.array(summary["blocks"][reading.name], dtype=float).reshape(-1, PARTS)
        return block_statistics(parts[reading.block])
    if reading.name not in summary:
        raise InputError(f"This case's runs give no {reading.name}. Leave it out of the data, or of --match.")
    value, error = summary[reading.name], summary.get("uncertainty", {}).get(reading.name)
    return math.nan if value is None else value, error or 0.0
