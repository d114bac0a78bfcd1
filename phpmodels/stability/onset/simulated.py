"""The answer of `onset` for a model that has no exact equilibrium, such as the default one."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

from phpmodels.cases.building import build_model
from phpmodels.cases.case import Case
from phpmodels.cases.keys import Key, continuous_keys, find_key
from phpmodels.cases.tables.run import LARGEST_SEED
from phpmodels.errors import InputError, SolverError
from phpmodels.stability.onset.answer import Onset, Region
from phpmodels.stability.onset.report import listed_modes, simulated_report
from phpmodels.stability.startup.loss import FastMode, Loss, fast_modes, loss
from phpmodels.stability.startup.trials import Bench, Trial
from phpmodels.stability.startup.walk import Ladder, Walk

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from phpmodels.support.readable import Page

STARTS, MOST_STARTS = 3, 100
METHOD = "simulation"
# A threshold scatters, so its slopes need long steps: this share of a value, or these SI amounts.
STEP_SHARE, STEPS = 0.2, {"K": 5.0, "rad": math.radians(15)}
# Endings of keys that belong to the numerical method, by which no slope is taken unasked.
NUMERICAL = "cell_length", "longest_hold", "temperature_limit"


@dataclass(frozen=True)
class Teller:
    """The callbacks of `onset`."""

    progress: Callable[[float, float | None], None] | None = None
    status: Callable[[str], None] | None = None
    interim: Callable[[str], None] | None = None


@dataclass(eq=False, repr=False)
class SimulatedOnset(Onset):
    """The answer of `onset` for a model that has no exact equilibrium, and is simulated instead.

    `starts` is the number of starting arrangements of the liquid. `walks` has the trials along the varied key
    for each start. If no key was varied, `own` has the trials of the case itself. `slopes` has the
    threshold's derivatives that have been taken, each with its standard error.
    """

    case: Case
    starts: int
    teller: Teller
    bench: Bench = field(default_factory=Bench)
    walks: list[Walk] = field(default_factory=list)
    own: list[Trial] = field(default_factory=list)
    slopes: dict[str, tuple[float, float] | None] = field(default_factory=dict)

    def hold(self) -> None:
        """Try the case as it is."""
        for case in self._seeded():
            self.own.append(self.bench.hold(case, None))

    def search(self, key: Key, ladder: Ladder, guess: float | None) -> None:
        """Walk along a key. Each start begins just below where the last ones lost their rest."""
        for case in self._seeded():
            walk = Walk(case, key, ladder, self.bench, self.teller.interim or (lambda text: None))
            walk.run(guess)
            if not walk.trials:
                reason = next(iter(walk.failures.values()))
                raise SolverError(f"No value of {key.name} in the range could be tried. {reason}")
            self.walks.append(walk)
            guess = self.threshold if walk.bracket else None

    @property
    def key(self) -> Key | None:
        return self.walks[0].key if self.walks else None

    @property
    def threshold(self) -> float | None:
        """The median over the starts. A start without one counts as the highest."""
        return self.middle.threshold if self.walks else None

    @property
    def middle(self) -> Walk:
        """The walk with the median threshold."""
        ordered = sorted(self.walks, key=lambda walk: math.inf if walk.threshold is None else walk.threshold)
        return ordered[(len(ordered) - 1) // 2]

    @property
    def regions(self) -> list[Region]:
        if not self.walks:
            return []
        walk, ladder = self.middle, self.middle.ladder
        if walk.bracket and walk.threshold is not None:
            below, low = walk.bracket[0] < walk.bracket[1], min(ladder.first, ladder.value(min(walk.trials)))
            return [Region(low, walk.threshold, below), Region(walk.threshold, ladder.last, not below)]
        for outcome in "rests", "moves":
            if rungs := [rung for rung, trial in walk.trials.items() if trial.outcome == outcome]:
                return [Region(ladder.value(min(rungs)), ladder.value(max(rungs)), outcome == "rests")]
        return []

    @property
    def spread(self) -> list[float] | None:
        """From the lowest to the highest end of any start's bracket, in SI."""
        ends = [walk.ladder.value(rung) for walk in self.walks for rung in walk.bracket or ()]
        return [min(ends), max(ends)] if self.threshold is not None else None

    @cached_property
    def loss(self) -> Loss | None:
        """How rest is lost: just past the threshold, or in the case itself if no key was varied."""
        trial = self._typical
        if trial is None or trial.outcome != "moves" or trial.departure is None:
            return None
        return loss(self.bench.solver(trial.model, trial.departure.state, self.case.run), trial.departure)

    @cached_property
    def modes(self) -> list[FastMode]:
        """The least stable ones of the plugs and slugs as rest is lost, or else in the case's own rest."""
        if self.loss:
            return self.loss.modes
        trial = self._typical
        rests = trial is not None and trial.outcome == "rests"
        return (
            fast_modes(self.bench.solver(trial.model, trial.state, self.case.run)) if trial and rests else []
        )

    def gradient(self, keys: Iterable[str] | None = None) -> dict[str, float | None]:
        """The threshold's slope by each of `keys`, or by every key of the design. Each costs two thresholds.

        It is None where a step leaves no threshold. `slopes` has the standard errors.
        """
        if self.key is None:
            raise InputError("Sensitivities are those of a threshold. Name a key to vary.")
        if self.threshold is None:
            raise SolverError(f"There is no threshold in {self.key.name} to differentiate. Widen the range.")
        others = (name for name in continuous_keys(self.case) if name != self.key.name)
        names = [name for name in others if not name.endswith(NUMERICAL)] if keys is None else list(keys)
        for done, name in enumerate(names):
            self._announce(f"Stepping {name} both ways.", done, len(names))
            if name not in self.slopes:
                self.slopes[name] = (
                    (0.0, 0.0) if name == self.key.name else self._slope(find_key(self.case, name))
                )
        self.__dict__.pop("summary", None)
        return {name: slope[0] if (slope := self.slopes[name]) else None for name in names}

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        from phpmodels.stability.onset.plot import plot_simulated
        from phpmodels.support.figures import deliver

        return deliver(plot_simulated(self), path)

    def _seeded(self) -> Iterator[Case]:
        for number in range(self.starts):
            self._announce(f"Start {number + 1} of {self.starts}.", number, self.starts)
            yield self.case.with_values({"run.seed": (self.case.run.seed + number) % (LARGEST_SEED + 1)})

    def _announce(self, text: str, done: int, total: int) -> None:
        if self.teller.status:
            self.teller.status(text)
        if self.teller.progress:
            self.teller.progress(done, total)

    @property
    def _typical(self) -> Trial | None:
        if self.walks:
            return self.middle.trials[self.middle.bracket[1]] if self.middle.bracket else None
        outcome = statistics.mode(trial.outcome for trial in self.own)
        return next(trial for trial in self.own if trial.outcome == outcome)

    def _slope(self, key: Key) -> tuple[float, float] | None:
        """A central difference of the means over the starts, or at a bound a one-sided one."""
        unit = "" if key.quantity.difference else key.quantity.unit
        step, sides = STEPS.get(unit, STEP_SHARE * abs(key.value)), {}
        for shift in (-step, step) if step else ():
            try:
                case = key.set(self.case, key.value + shift)
                build_model(case)
            except InputError:
                sides[0.0] = self.walks
                continue
            quiet = replace(self.teller, progress=None, status=None)
            shifted = SimulatedOnset(case, self.starts, quiet, self.bench)
            shifted.search(self.middle.key, self.middle.ladder, self.threshold)
            sides[shift] = shifted.walks
        if len(sides) < 2 or not all(walk.bracket for walks in sides.values() for walk in walks):
            return None
        (low, low_error), (high, high_error) = (_mean(sides[shift]) for shift in sorted(sides))
        width = max(sides) - min(sides)
        return (high - low) / width, math.hypot(low_error, high_error) / width

    def _stable(self) -> bool | None:
        if not self.walks:
            assert self._typical is not None
            return {"rests": True, "moves": False}.get(self._typical.outcome)
        if self.margin is not None:
            return self.margin <= 0
        value = self.middle.key.value
        return next((one.stable for one in self.regions if one.low <= value <= one.high), None)

    def _summarise(self) -> dict[str, Any]:
        ladder = self.middle.ladder if self.walks else None
        lost = self.loss if self.walks else None
        own = self.modes[0] if self.modes and not self.walks else None
        summary: dict[str, Any] = {
            "stable": self._stable(),
            "growth_rate_per_s": own and own.growth_rate,
            "growth_rate_uncertainty_per_s": None,
            "frequency_Hz": own and own.frequency,
            "method": METHOD,
            "switching_surfaces": [],
            "modes": listed_modes(self.modes),
            "key": self.key and self.key.name,
            "range": ladder and [ladder.first, ladder.last],
            "threshold": self.threshold,
            "onset_margin": self.margin,
            "threshold_kind": lost and lost.kind,
            "threshold_frequency_Hz": lost and lost.frequency,
            "threshold_method": lost and lost.method,
            "unstable_above": lost and self.regions[0].stable,
            "threshold_spread": self.spread,
            "thresholds": [walk.threshold for walk in self.walks],
            "events_due": [],
        }
        if self.slopes:
            summary |= {
                "sensitivity": {name: slope and slope[0] for name, slope in self.slopes.items()},
                "sensitivity_uncertainty": {name: slope and slope[1] for name, slope in self.slopes.items()},
                "differenced": list(self.slopes),
            }
        return summary | {"warnings": list(dict.fromkeys(self._warnings()))}

    def _warnings(self) -> Iterator[str]:
        trials = self.own or list(self.middle.trials.values())
        yield from trials[0].model.annotations.get("warnings", ())
        if len({trial.outcome for trial in self.own}) > 1:
            moving = sum(trial.outcome == "moves" for trial in self.own)
            yield f"It starts from {moving} of {self.starts} starts, so the case is near its threshold."
        if halt := next((trial.halt for trial in self.own if trial.outcome == "halts"), None):
            yield f"A run ended before the pipe started. {halt}"
        if 0 < (without := sum(not walk.bracket for walk in self.walks)) < len(self.walks):
            always = any(
                all(trial.outcome == "moves" for trial in walk.trials.values())
                for walk in self.walks
                if walk.trials and not walk.bracket
            )
            advice = "Widen it to where the pipe " + ("rests" if always else "starts more easily")
            yield f"{without} of {len(self.walks)} starts have no threshold in the range. {advice}."
        for walk in self.walks:
            halted = [rung for rung, trial in walk.trials.items() if trial.outcome == "halts"]
            for rung in [] if walk.bracket else sorted(halted)[:1]:
                at = walk.key.show(walk.ladder.value(rung), 3)
                yield f"At {at}, a run ended before the pipe started. {walk.trials[rung].halt}"
            for rung in list(walk.failures)[:1]:
                yield f"Not tried at {walk.key.show(walk.ladder.value(rung), 3)}. {walk.failures[rung]}"

    def _page(self) -> Page:
        return simulated_report(self)


def _mean(walks: Sequence[Walk]) -> tuple[float, float]:
    """The mean threshold, and its standard error from the starts' scatter and from a bracket's width."""
    values = [walk.threshold for walk in walks if walk.threshold is not None]
    rest, lost = (walks[0].ladder.value(rung) for rung in walks[0].bracket or ())
    scatter = statistics.variance(values) / len(values) if len(values) > 1 else 0.0
    return statistics.mean(values), math.sqrt(scatter + (lost - rest) ** 2 / 12)
