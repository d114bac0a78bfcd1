"""The goals of a problem at one design, from each source. They are costs: signed so that larger is worse."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from phpmodels.cases.case import Case
from phpmodels.cases.keys import heating_key
from phpmodels.errors import InputError
from phpmodels.estimation.declarations import LIMITS
from phpmodels.optimization.problem import Design, Problem
from phpmodels.sweeps.running import Point, Runner

THRESHOLD_KEYS = {"threshold", "onset_margin"}
# Keys of `estimate` that hardly depend on the load, and so are known where no correlation carries it.
SHAPE_KEYS = {"width_m", "mass_kg", "bond_number", "critical_diameter_m"}
SPREADS = 30.0, 60.0  # K between the walls, at which the limits are also tried; the first gives those keys
POSE_KEYS = "tube.inclination", "tube.roll", "gravity."  # which no estimate depends on
OVERSHOOT = 1.5  # times the rise that a constraint allows; a start-up may pass the bound, but not by this
# A level pipe may work for a minute and then dry out. So the runs that confirm a design last this many
# seconds, but within these multiples of the case's duration. So do those of a likely leader.
CONFIRMING_TIME, STRETCHES = 120.0, (2.0, 12.0)
SHORTEST_LIFE, LONGEST_LIFE = 0.005, 0.97  # of a failed run, as shares of the time that it should have lasted
HOT_KEYS = "evaporator_temperature_K", "source_temperature_K"
ROUGH = 0.2  # the error of what a failed run shows of its rise in temperature, as a share of that rise


@dataclass(frozen=True)
class Reading:
    """The costs of one source, which are zero for any other's, with their errors. Or why there are none.

    `life` is how long a run went on, as a share of one that confirms. `margin` is that to the limits.
    `hint` is what a failed run still tells of the costs, with NaN for those of which it tells nothing.
    """

    costs: np.ndarray
    errors: np.ndarray
    failure: str | None = None
    life: float = SHORTEST_LIFE
    hint: "Reading | None" = None
    margin: float = math.inf
    summary: Mapping[str, Any] = field(default_factory=dict)


class Gauge:
    """Measures the designs of a problem."""

    def __init__(self, problem: Problem, runner: Runner) -> None:
        self._problem, self._runner = problem, runner
        self._nothing = Reading(*np.zeros((2, len(problem.goals))))
        sink = min(problem.case_at({}, one).condenser.sink_temperature for one in problem.conditions)
        lowest = dict.fromkeys(HOT_KEYS, sink) | {"thermal_resistance_K_per_W": 0.0}
        self.floors = np.array([lowest.get(g.key, -np.inf) if g.sign > 0 else -np.inf for g in problem.goals])
        """What each cost cannot fall below."""

    def estimates(self, design: Design) -> list[Reading]:
        """For each condition. A design that cannot be built fails here, also with no key of `estimate`."""
        found: dict[str, Reading] = {}
        names = [
            str({k: v for k, v in one.items() if not k.startswith(POSE_KEYS)})
            for one in self._problem.conditions
        ]
        for name, condition in zip(names, self._problem.conditions, strict=True):
            if name not in found:
                found[name] = self._estimate(design, condition)
        return [found[name] for name in names]

    def onsets(self, design: Design) -> list[Reading]:
        """For each condition, of a model with an exact equilibrium."""
        cases = [self._problem.case_at(design, condition) for condition in self._problem.conditions]
        return [
            self._read(point, "onset") for point in self._runner.run(cases, "onset", **self._onset_options())
        ]

    def runs(
        self, members: Sequence[tuple[Design, int]], condition: int, confirming: bool, bar: float
    ) -> list[Reading]:
        """Of each design and seed. `bar` is the first cost of the best design so far.

        One whose onset already breaks a constraint is not simulated.
        """
        problem, sources = self._problem, self._problem.seeded_sources
        cases = [
            problem.case_at(d, problem.conditions[condition] | {"run.seed": seed}) for d, seed in members
        ]
        readings = [self._nothing] * len(cases)
        if "onset" in sources:
            points = self._runner.run(cases, "onset", starts=1, **self._onset_options())
            readings = [self._too_late(self._read(point, "onset")) for point in points]
        if "simulate" in sources:
            sound = [number for number, reading in enumerate(readings) if not reading.failure]
            options = {"ceiling": self._ceiling(condition), **self._length(confirming, bar)}
            for number, point in zip(
                sound, self._runner.run([cases[k] for k in sound], "trial", **options), strict=True
            ):
                run = self._read(point, "simulate")
                readings[number] = replace(
                    run,
                    costs=run.costs + readings[number].costs,
                    life=_life(run, cases[number]),
                    hint=self._hint(run) if run.failure else None,
                )
        elif "onset" in sources:
            readings = [one if one.failure else replace(one, life=1.0) for one in readings]
        return readings

    def _hint(self, run: Reading) -> Reading:
        """The costs from before the failure, if the pipe had warmed up. Else, roughly, how hot it ran."""
        simulated = np.array([goal.source == "simulate" for goal in self._problem.goals])
        if early := run.summary.get("early"):
            reading = self._read(Point(early), "simulate")
            return replace(reading, costs=np.where(simulated, reading.costs, np.nan))
        told = zip(self._problem.goals, simulated & np.isfinite(self.floors), strict=True)
        reached = np.array([run.summary.get(goal.key) if hot else None for goal, hot in told], dtype=float)
        costs = np.where(reached > self.floors, reached, np.nan)
        return Reading(costs, ROUGH * (costs - self.floors))

    def _length(self, confirming: bool, bar: float) -> dict[str, Any]:
        duration, (objective, *others) = self._problem.case.run.duration, self._problem.objectives
        stretch = float(np.clip(CONFIRMING_TIME / (duration or math.inf), *STRETCHES))
        if confirming:
            return {"stretch": stretch}
        if others:  # Along a front, every design is a likely leader, and none is stretched.
            bar = -math.inf
        bar = float(np.nan_to_num(bar))  # The options of a run are stored as JSON, which has no infinity.
        rivalled = others or objective.source == "simulate"
        return {"stretch": stretch, "rival": (objective.key, objective.sign, bar) if rivalled else None}

    def _estimate(self, design: Design, condition: Mapping[str, Any]) -> Reading:
        keys = set(self._problem.keys_of("estimate"))
        try:
            case = self._problem.case_at(design, condition)
        except InputError as error:
            return self._failed(str(error))
        power = case.evaporator.power if isinstance(case.evaporator.power, float) else 0.0
        if not (keys or power):
            return self._nothing
        (point,) = self._runner.run([case], "estimate")
        margin = (point.summary or {}).get("limits", {}).get("margin") or 0.0
        if power and margin < 1:  # The limits depend on the temperatures, which a run may find elsewhere.
            others = self._runner.run([_between_walls(case, spread) for spread in SPREADS], "estimate")
            limits = [one.summary["limits"] for one in others if one.summary]
            margin = max([margin, *(one[one["governing"]] / power for one in limits if one["governing"])])
            point = others[0] if point.summary is None and keys <= SHAPE_KEYS else point
        return replace(self._read(point, "estimate"), margin=margin if power else math.inf)

    def _onset_options(self) -> dict[str, Any]:
        searches = THRESHOLD_KEYS & set(self._problem.keys_of("onset"))
        return {"vary": heating_key(self._problem.case)} if searches else {}

    def _too_late(self, reading: Reading) -> Reading:
        problem = self._problem
        for constraint, cost in zip(
            problem.constraints, reading.costs[len(problem.objectives) :], strict=True
        ):
            broken = constraint.source == "onset" and cost > constraint.sign * constraint.bound
            if broken and "simulate" in problem.seeded_sources:
                return self._failed(f'its onset breaks "{constraint.text}"')
        return reading

    def _ceiling(self, condition: int) -> tuple[str, float] | None:
        sink = self._problem.case_at({}, self._problem.conditions[condition]).condenser.sink_temperature
        for one in self._problem.constraints:
            hot = one.key in HOT_KEYS
            if hot and one.source == "simulate" and one.sign > 0 and one.bound > sink:
                return one.key.removesuffix("_K"), sink + OVERSHOOT * (one.bound - sink)
        return None

    def _failed(self, reason: str, summary: Mapping[str, Any] | None = None) -> Reading:
        return Reading(self._nothing.costs + np.nan, self._nothing.errors, reason, summary=summary or {})

    def _read(self, point: Point, source: str) -> Reading:
        if point.summary is None:
            return self._failed(point.error or "it failed")
        summary = point.summary | {LIMITS + key: x for key, x in point.summary.get("limits", {}).items()}
        if reason := _failure(summary):
            return self._failed(reason, summary)
        for key in self._problem.keys_of(source):
            if key not in summary or not isinstance(summary[key], int | float | None):
                known = [name for name, value in summary.items() if isinstance(value, float)]
                raise InputError(f"optimize: {source} gives no number {key}. It has: {', '.join(known)}.")
            if summary[key] is None:
                return self._failed(f"{source} gave no value of {key}", summary)
        costs, errors = (
            np.array([g.sign * (each.get(g.key) or 0.0) * (g.source == source) for g in self._problem.goals])
            for each in (summary, summary.get("uncertainty", {}))
        )
        return Reading(costs, np.abs(errors), summary=summary)


def _life(run: Reading, case: Case) -> float:
    horizon, lasted = run.summary.get("horizon_s") or case.run.duration, run.summary.get("simulated_s")
    if not run.failure:
        return lasted / horizon if horizon and lasted else 1.0
    return float(np.clip((lasted or 0.0) / (horizon or CONFIRMING_TIME), SHORTEST_LIFE, LONGEST_LIFE))


def _failure(summary: Mapping[str, Any]) -> str | None:
    if summary.get("regime") == "dry-out":
        return "it dried out"
    if halt := summary.get("halt"):
        return f"it halted ({halt.rstrip('.')})"
    if summary.get("warming"):
        return "it was still warming when its runs had to end"
    # Between imposed walls, a pipe that stops shows it by carrying nothing. A heater's load goes on.
    return (
        "it stalled" if summary.get("works") is False and summary["empty_tube_resistance_K_per_W"] else None
    )


def _between_walls(case: Case, spread: float) -> Case:
    low, high = case.load_fluid().temperature_range
    cold = min(max(case.condenser.sink_temperature, low), high)
    ends = {"evaporator": min(cold + spread, high), "condenser": cold}
    lengths = {end: {} if case.plate else {"length": getattr(case, end).length} for end in ends}
    return case.with_values({end: lengths[end] | {"temperature": ends[end]} for end in ends})
