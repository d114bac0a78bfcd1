"""Gaussian processes of the costs, which know how noisy each ensemble is."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import log_ndtr

from phpmodels.optimization.noisy.evidence import Candidate, Evidence
from phpmodels.optimization.noisy.space import Space

# Lengths are shares of a range. A few dozen noisy points cannot show shorter or longer ones.
LENGTH, LENGTHS = 0.5, (0.15, 3.0)
AMPLITUDES = 0.3, 30.0  # over the data's variance
JITTER = 1e-6  # over the data's variance; keeps the fit regular where there is no noise
# Two seeds say little of a variance, so each is blended with those nearby, which count as this many seeds.
POOLED_SEEDS, POOLING_LENGTH = 4, 0.25
FAILURE_NOISE = 0.1  # the variance given to labels of ±1, since a design may fail on some seeds only


class Process:
    """One Matérn 5/2 process, with a length for each variable. `noise` is the variance of each value."""

    def __init__(self, places: np.ndarray, values: np.ndarray, noise: np.ndarray) -> None:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.gaussian_process import GaussianProcessRegressor
        from sklearn.gaussian_process.kernels import ConstantKernel, Matern

        self.centre = values.mean()
        self.scale = np.sqrt(values.var() + noise.mean()) or abs(self.centre) or 1.0
        kernel = ConstantKernel(1.0, AMPLITUDES) * Matern([LENGTH] * places.shape[1], LENGTHS, nu=2.5)
        self.fit = GaussianProcessRegressor(kernel, alpha=noise / self.scale**2 + JITTER)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # A length at its bound is intended.
            self.fit.fit(places, (values - self.centre) / self.scale)

    def __call__(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and its standard deviation."""
        mean, deviation = self.fit.predict(places, return_std=True)
        return self.centre + self.scale * mean, self.scale * deviation


@dataclass(frozen=True)
class Forecast:
    """Candidates by goals: costs, their deviations, and the variance of one run.

    `log_chance` is, for each candidate, that of working and meeting the constraints that need a run.
    """

    mean: np.ndarray
    deviation: np.ndarray
    noise: np.ndarray
    log_chance: np.ndarray


class Surrogate:
    """Fitted to the search's runs, of which one must have worked. Cheap goals stay exact."""

    def __init__(self, evidence: Evidence, space: Space) -> None:
        self.evidence, self.space = evidence, space
        ensembles = [candidate.searched for candidate in evidence.working]
        self._places = self._encode(evidence.working)
        seeds = np.array([[len(ensemble)] for ensemble in ensembles])
        self._freedom = seeds - 1
        self._squares = self._freedom * np.array([ensemble.variance for ensemble in ensembles])
        blended = (self._squares + POOLED_SEEDS * self._noise(self._places)) / (self._freedom + POOLED_SEEDS)
        means = np.array([ensemble.mean for ensemble in ensembles])
        self._processes = {
            goal: Process(self._places, means[:, goal], (blended / seeds)[:, goal])
            for goal in np.flatnonzero(~evidence.cheap)
        }
        labels = np.array([-1.0 if candidate.failure else 1.0 for candidate in evidence.visited])
        noise = np.full(len(labels), FAILURE_NOISE)
        self._works = Process(self._encode(evidence.visited), labels, noise) if labels.min() < 0 else None

    def __call__(self, candidates: Sequence[Candidate]) -> Forecast:
        places = self._encode(candidates)
        mean = np.array([candidate.exact.max(axis=0) for candidate in candidates])
        deviation, log_chance = np.zeros_like(mean), np.zeros(len(mean))
        for goal, process in self._processes.items():
            mean[:, goal], deviation[:, goal] = process(places)
            log_chance += log_ndtr((self.evidence.limits[goal] - mean[:, goal]) / deviation[:, goal])
        if self._works:
            log_chance += log_ndtr(np.divide(*self._works(places)))
        return Forecast(mean, deviation, self._noise(places), log_chance)

    def _encode(self, candidates: Sequence[Candidate]) -> np.ndarray:
        return self.space.encode([candidate.design for candidate in candidates])

    def _noise(self, places: np.ndarray) -> np.ndarray:
        """The variance of one run, pooled over the ensembles nearby."""
        squared = cdist(places, self._places, "sqeuclidean") / POOLING_LENGTH**2
        weights = np.exp(-(squared - squared.min(axis=1, keepdims=True)) / 2)
        return weights @ self._squares / (weights @ self._freedom)
