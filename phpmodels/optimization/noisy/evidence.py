"""What is known of each design. Values are held as costs: signed so that larger is worse."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from phpmodels.optimization.measuring import Gauge
from phpmodels.optimization.problem import Design, Problem
from phpmodels.sweeps.running import Runner

# The limits have been 29 % below a measured dry-out, so they rule out only a design with less margin.
LEAST_MARGIN = 0.5
WORST_BLAME = 0.25  # for the worst condition of a design that works, against 1 for one that stops a design
FRESH_SEEDS = 3  # the fewest for a finalist; with two, Student's interval is of no use
SETBACK = 0.8  # a run that fails at its very end counts as this much less of a failure


@dataclass
class Ensemble:
    """Costs and their own standard errors. For each seed, conditions by goals, with NaN where not run."""

    costs: list[np.ndarray] = field(default_factory=list)
    errors: list[np.ndarray] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.costs)

    @property
    def complete(self) -> bool:
        """Whether every condition has been run."""
        return bool(self.costs) and not np.isnan(self.costs).all(axis=0).any()

    @property
    def mean(self) -> np.ndarray:
        """Of each goal, in the worst condition that was run."""
        return np.ma.masked_invalid(self.costs).mean(axis=0).max(axis=0).filled(np.nan)

    @property
    def variance(self) -> np.ndarray:
        """Of one run, for each goal in its worst condition. Every seed must have run them all."""
        worst = np.mean(self.costs, axis=0).argmax(axis=0)
        return self._variances()[worst, np.arange(len(worst))]

    def interval(self, risk: float) -> tuple[np.ndarray, np.ndarray]:
        """Student's interval of `mean`. The risk is shared among the conditions, as any may be the worst."""
        means = np.mean(self.costs, axis=0)
        factor = stats.t.isf(risk / 2 / len(means), len(self) - 1)
        half = factor * np.sqrt(self._variances() / len(self))
        return (means - half).max(axis=0), (means + half).max(axis=0)

    def _variances(self) -> np.ndarray:
        # Seeds that only nudge one start may agree exactly, yet each run is still of finite length.
        return np.maximum(np.var(self.costs, axis=0, ddof=1), np.mean(np.square(self.errors), axis=0))


@dataclass(eq=False)
class Candidate:
    """`exact` has the costs that need no seed, as conditions by goals, and zero for the others.

    `health` is 1 while it has not failed, and else from -1 to 0, by how much of its runs it came through.
    """

    design: Design
    exact: np.ndarray
    failure: str | None = None
    health: float = 1.0
    searched: Ensemble = field(default_factory=Ensemble)
    fresh: Ensemble = field(default_factory=Ensemble)
    summaries: dict[int, Mapping[str, Any]] = field(default_factory=dict)  # the latest in each condition

    @property
    def latest(self) -> Ensemble:
        return self.fresh or self.searched


class Life(NamedTuple):
    """How long a run lasted, as a share of one that confirms, and whether a failure ended it."""

    candidate: Candidate
    share: float
    ended: bool


class Lesson(NamedTuple):
    """What one visit showed of each cost in its worst condition, also if the design then failed."""

    candidate: Candidate
    costs: np.ndarray
    errors: np.ndarray


class Evidence:
    """The candidates, and the runs made of them. Goals are the objectives and then the constraints."""

    def __init__(self, problem: Problem, runner: Runner) -> None:
        self.problem, self.gauge, self.goals = problem, Gauge(problem, runner), problem.goals
        self.objectives = len(problem.objectives)
        self.cheap = np.array([goal.source == "estimate" for goal in self.goals])
        self.seeded = problem.seeded_sources
        self.limits = np.array([np.inf] * self.objectives + [c.sign * c.bound for c in problem.constraints])
        self.visited: list[Candidate] = []
        self.lessons: list[Lesson] = []
        self.lives: list[list[Life]] = [[] for _ in problem.conditions]
        self.runs = 0
        self._known: dict[tuple[Any, ...], Candidate] = {}
        self._seeds = count(problem.case.run.seed)
        self._blames = np.zeros(len(problem.conditions))
        self._upsets = np.zeros(len(problem.conditions))  # failures of designs that had passed a run

    @property
    def candidates(self) -> list[Candidate]:
        return list(self._known.values())

    @property
    def working(self) -> list[Candidate]:
        """Those that have been run, and never failed."""
        return [candidate for candidate in self.visited if not candidate.failure]

    @property
    def left(self) -> int:
        """Of the budget."""
        return self.problem.budget - self.runs

    @property
    def hardest_first(self) -> list[int]:
        """The conditions, by how often each has stopped a design that had passed a run.

        Ties go by how often each has stopped any design or been its worst, and then by a guess.
        """
        return sorted(self.problem.hardest_first, key=lambda k: (-self._upsets[k], -int(self._blames[k])))

    @property
    def is_chancy(self) -> bool:
        """Whether a design has failed after it had passed a run, so that any pass may be luck."""
        return bool(self._upsets.any())

    def allows(self, candidate: Candidate) -> bool:
        """Whether it is worth a run: it has not failed, and it meets the cheap constraints."""
        return not candidate.failure and bool((candidate.exact <= self.limits)[:, self.cheap].all())

    def is_feasible(self, candidate: Candidate) -> bool:
        """Whether it has worked in every condition, and its means meet the constraints."""
        return candidate.latest.complete and self.is_sound(candidate)

    def is_sound(self, candidate: Candidate) -> bool:
        """The same, in those conditions that it has been run in."""
        known = self.allows(candidate) and bool(candidate.latest)
        return known and bool((candidate.latest.mean <= self.limits)[~self.cheap].all())

    def costs(self, candidate: Candidate) -> np.ndarray:
        """Each in its worst condition, and NaN where no run has told."""
        return np.where(
            self.cheap, candidate.exact.max(axis=0), candidate.latest.mean if candidate.latest else np.nan
        )

    def values(self, candidate: Candidate) -> list[float]:
        """The same, with the goals' own signs."""
        return self.problem.values(self.costs(candidate))

    def consider(self, designs: Sequence[Design]) -> list[Candidate]:
        """The candidates of these designs, with their estimates."""
        keys = [tuple(sorted(design.items())) for design in designs]
        for key, design in zip(keys, designs, strict=True):
            if key not in self._known:
                readings = self.gauge.estimates(design)
                failure = next((one.failure for one in readings if one.failure), None)
                if not failure and min(one.margin for one in readings) < LEAST_MARGIN:
                    failure = "its load is far past an operating limit"
                self._known[key] = Candidate(design, np.array([one.costs for one in readings]), failure)
        return [self._known[key] for key in dict.fromkeys(keys)]

    def visit(
        self, candidates: Sequence[Candidate], bar: float = np.inf, conditions: int | None = None
    ) -> None:
        """Run each on a new seed, in so many of the conditions, while its first cost may be below `bar`."""
        self._run([(one, one.searched) for one in candidates], self.hardest_first[:conditions], bar, False)

    def confirm(self, candidate: Candidate, seeds: int) -> None:
        """Run it on seeds that no run has had before, in every condition, until it fails.

        Where promising designs have failed, a pass may be luck. That condition comes first, and gets
        further seeds, which count only if they fail.
        """
        costs = np.ma.masked_invalid(candidate.searched.costs).mean(axis=0)[:, 0].filled(-np.inf)
        order = sorted(self.hardest_first, key=lambda k: (-self._upsets[k], -costs[k]))
        if self.is_chancy and self.left >= seeds * len(order) + FRESH_SEEDS:
            self._run([(candidate, Ensemble())] * FRESH_SEEDS, order[:1], np.inf, True)
        self._run([(candidate, candidate.fresh)] * seeds, order, np.inf, True)

    def _run(
        self, members: list[tuple[Candidate, Ensemble]], order: list[int], bar: float, fresh: bool
    ) -> None:
        first = [one for one in dict.fromkeys(one for one, _ in members) if one not in self.visited]
        self.visited += first
        if "onset" not in self.seeded and self.problem.keys_of("onset"):
            for one in first:
                self._add_onset(one)
        seeds = [next(self._seeds) for _ in members]
        costs, errors = np.full((2, len(members), len(self.problem.conditions), len(self.goals)), np.nan)
        shown, doubts = costs.copy(), errors.copy()
        going = list(range(len(members)))
        for done, condition in enumerate(order):
            going = [k for k in going if not members[k][0].failure][: self.left]
            if not going:
                break
            self.runs += len(going)
            seeded = [(members[k][0].design, seeds[k]) for k in going]
            readings = self.gauge.runs(seeded, condition, fresh, bar)
            for k, reading in zip(going.copy(), readings, strict=True):
                candidate = members[k][0]
                candidate.summaries[condition] = reading.summary
                costs[k, condition] = candidate.exact[condition] + reading.costs
                errors[k, condition], told = reading.errors, reading.hint or reading
                shown[k, condition] = candidate.exact[condition] + told.costs
                doubts[k, condition] = told.errors
                self.lives[condition].append(Life(candidate, reading.life, bool(reading.failure)))
                broken = not fresh and not (costs[k, condition] <= self.limits).all()
                self._blames[condition] += bool(reading.failure or broken)
                if reading.failure and not candidate.failure:
                    self._upsets[condition] += bool(done or candidate.searched)
                    candidate.failure = reading.failure
                    candidate.health = SETBACK * (1.0 if fresh else (done + reading.life) / len(order)) - 1
                if broken or costs[k, condition, 0] - reading.errors[0] > bar:
                    going.remove(k)
        for (candidate, _), cost, error in zip(members, shown, doubts, strict=True):
            if not fresh:
                self.lessons.append(Lesson(candidate, np.fmax.reduce(cost), np.fmax.reduce(error)))
        for (_, ensemble), cost, error in zip(members, costs, errors, strict=True):
            if not np.isnan(cost[:, 0]).all():
                ensemble.costs.append(cost)
                ensemble.errors.append(error)
            if not np.isnan(cost).any():
                self._blames[cost[:, 0].argmax()] += WORST_BLAME
        for candidate in first:
            if not (candidate.failure or candidate.latest):  # The budget ended before its turn.
                self.visited.remove(candidate)

    def _add_onset(self, candidate: Candidate) -> None:
        readings = self.gauge.onsets(candidate.design)
        candidate.exact += [one.costs for one in readings]
        for lives, reading in zip(self.lives, readings, strict=True):
            if reading.failure:
                lives.append(Life(candidate, reading.life, True))
                candidate.failure, candidate.health = candidate.failure or reading.failure, -1.0
