"""Gaussian processes on scikit-learn, for values that are measured and for ones that are only bounded."""

import warnings
from typing import Any

import numpy as np
from scipy.special import log_ndtr
from scipy.stats import norm

# Lengths are shares of a range. A few dozen noisy points cannot show shorter or longer ones.
LENGTH, LENGTHS = 0.5, (0.25, 3.0)
# These are variances over that of the data. The noise is what the runs' own errors leave unexplained.
AMPLITUDES = 0.3, 30.0
NOISE, NOISES = 0.03, (1e-4, 0.3)
SWEEPS, DAMPING, VAGUEST = 12, 0.6, 1e3  # of expectation propagation; the last is a variance, as above


class Process:
    """One Matérn 5/2 process, with a length for each variable. `errors` are those of the values."""

    def __init__(self, places: np.ndarray, values: np.ndarray, errors: np.ndarray) -> None:
        from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

        self._places, self._centre, known = places, values.mean(), np.square(errors)
        self._scale = np.sqrt(values.var() + known.mean()) or abs(self._centre) or 1.0
        kernel = ConstantKernel(1.0, AMPLITUDES) * Matern([LENGTH] * places.shape[1], LENGTHS, nu=2.5)
        self._fit(kernel + WhiteKernel(NOISE, NOISES), self._scaled(values), known / self._scale**2, True)
        self.noise = self._white * self._scale**2 + np.median(known)
        """The variance of one run."""

    def __call__(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and its standard deviation."""
        mean, deviation = self._model.predict(places, return_std=True)
        variance = np.maximum(deviation**2 - self._white, 1e-12)
        return self._centre + self._scale * mean, self._scale * np.sqrt(variance)

    def _scaled(self, values: np.ndarray) -> np.ndarray:
        return (values - self._centre) / self._scale

    def _fit(self, kernel: Any, values: np.ndarray, variances: np.ndarray, tune: bool) -> None:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.gaussian_process import GaussianProcessRegressor

        tuning = {} if tune else {"optimizer": None}
        self._model = GaussianProcessRegressor(kernel, alpha=variances, **tuning)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # A length at its bound is intended.
            self._model.fit(self._places, values)
        self._white = self._model.kernel_.k2.noise_level


class CensoredProcess(Process):
    """Where `exceeded` is true, a value is only known to be above the one given. All scatter alike.

    Expectation propagation replaces each such bound by a value and a variance that have the same effect.
    """

    def __init__(self, places: np.ndarray, values: np.ndarray, exceeded: np.ndarray, scatter: float) -> None:
        guesses = values + exceeded * 2 * scatter
        super().__init__(places, guesses, np.full(len(values), scatter))
        bounds, own = self._scaled(values), (scatter / self._scale) ** 2
        means, variances = self._scaled(guesses), np.full(len(values), own)
        for tune in (True, False) if exceeded.any() else ():
            covariance = self._model.kernel_(places)
            for _ in range(SWEEPS):
                mean, variance = _stand_ins(covariance, means, variances, bounds, own)
                precision = (1 - DAMPING) / variances + DAMPING / variance
                weighted = (1 - DAMPING) * means / variances + DAMPING * mean / variance
                means = np.where(exceeded, weighted / precision, means)
                variances = np.where(exceeded, 1 / precision, variances)
            self._fit(self._model.kernel_, means, variances, tune)
        self.noise = self._white * self._scale**2 + scatter**2


def _stand_ins(
    covariance: np.ndarray, means: np.ndarray, variances: np.ndarray, bounds: np.ndarray, own: float
) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the measurement that would move the others' forecast of it as its bound does."""
    inverse = np.linalg.inv(covariance + np.diag(variances))
    total = 1 / np.diag(inverse)
    expected, doubt = means - inverse @ means * total, np.maximum(total - variances, 1e-9)
    width = np.sqrt(doubt + own)
    margin = (expected - bounds) / width
    pull = np.exp(norm.logpdf(margin) - log_ndtr(margin))
    narrowing = np.maximum(pull * (margin + pull), 1e-12)
    variance = np.minimum(width**2 / narrowing - doubt, VAGUEST)
    return expected + (doubt + variance) * pull / width, variance
