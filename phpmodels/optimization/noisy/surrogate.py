"""Forecasts of the costs, and of how long a design lasts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from phpmodels.optimization.noisy.evidence import Candidate, Evidence
from phpmodels.optimization.noisy.processes import CensoredProcess, Process
from phpmodels.optimization.noisy.space import Space

# Of the logarithm of a lifetime among seeds. While all have failed, only the lifetimes tell designs apart.
SCATTER, FIRST_SCATTER = 0.4, 0.03
# The least of three normal draws lies this far below their mean, with this deviation.
LEAST_MEAN, LEAST_SPREAD = 0.85, 0.75


@dataclass(frozen=True)
class Forecast:
    """Candidates by goals: costs, their deviations, and the variance of one run.

    For each candidate, `lasting` is the chance that it works on three seeds in every condition, and
    `log_chance` that of also meeting the constraints that need a run.
    """

    mean: np.ndarray
    deviation: np.ndarray
    noise: np.ndarray
    lasting: np.ndarray
    log_chance: np.ndarray


class _Cost:
    """A cost that has a floor, as a temperature has its sink's, is fitted by the logarithm of its excess."""

    def __init__(self, places: np.ndarray, costs: np.ndarray, errors: np.ndarray, floor: float) -> None:
        self._floor = floor if -np.inf < floor < costs.min() else None
        self._process = Process(places, self._warped(costs), errors / self._slope(costs))

    def __call__(self, places: np.ndarray, limit: float) -> tuple[np.ndarray, ...]:
        """The median, its deviation downwards, the variance of a run, and the log of the limit's chance."""
        mean, deviation = self._process(places)
        log_chance = log_ndtr((self._warped(np.array(limit)) - mean) / deviation)
        if self._floor is None:
            return mean, deviation, np.full(len(mean), self._process.noise), log_chance
        excess = np.exp(mean)
        return (
            self._floor + excess,
            -excess * np.expm1(-deviation),
            self._process.noise * excess**2,
            log_chance,
        )

    def _warped(self, costs: np.ndarray) -> np.ndarray:
        return costs if self._floor is None else np.log(np.maximum(costs - self._floor, 1e-300))

    def _slope(self, costs: np.ndarray) -> np.ndarray | float:
        return 1.0 if self._floor is None else costs - self._floor


class Surrogate:
    """Fitted to the runs so far. Cheap goals stay exact, and the others are zero until a run has told."""

    def __init__(self, evidence: Evidence, space: Space) -> None:
        self.evidence, self.space = evidence, space
        self._costs = {}
        for goal in np.flatnonzero(~evidence.cheap):
            if told := [one for one in evidence.lessons if not np.isnan(one.costs[goal])]:
                costs, errors = np.array([(one.costs[goal], one.errors[goal]) for one in told]).T
                places = self._encode([one.candidate for one in told])
                self._costs[goal] = _Cost(places, costs, errors, evidence.gauge.floors[goal])
        self._lives = []
        for lives in evidence.lives:
            if any(one.ended for one in lives):
                owners, shares, ended = zip(*lives, strict=True)
                scatter = FIRST_SCATTER if all(ended) else SCATTER
                self._lives.append(
                    CensoredProcess(self._encode(owners), np.log(shares), ~np.array(ended), scatter)
                )

    def __call__(self, candidates: Sequence[Candidate]) -> Forecast:
        places = self._encode(candidates)
        mean = np.array([candidate.exact.max(axis=0) for candidate in candidates])
        deviation, noise, log_chance = np.zeros_like(mean), np.zeros_like(mean), np.zeros(len(mean))
        for goal, cost in self._costs.items():
            mean[:, goal], deviation[:, goal], noise[:, goal], met = cost(places, self.evidence.limits[goal])
            log_chance += met
        log_lasting = np.zeros(len(mean))
        for process in self._lives:
            life, doubt = process(places)
            scatter = np.sqrt(process.noise)
            log_lasting += log_ndtr((life - LEAST_MEAN * scatter) / np.hypot(doubt, LEAST_SPREAD * scatter))
        return Forecast(mean, deviation, noise, np.exp(log_lasting), log_chance + log_lasting)

    def _encode(self, candidates: Sequence[Candidate]) -> np.ndarray:
        return self.space.encode([candidate.design for candidate in candidates])
