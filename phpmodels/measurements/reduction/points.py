"""One step of power reduced to its means, their uncertainty, and how it began."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from phpmodels.measurements.reduction.steps import GLITCH_FILTER, noise
from phpmodels.results.statistics import means

# Means are taken over the longest of these last shares of a step that is steady.
WINDOWS = 1 / 2, 1 / 3, 1 / 4
# The drift that counts as none over half a step: a share of the temperature difference, but at least
# so many K. The level may move more than the difference, since it follows the room and the coolant.
DIFFERENCE_DRIFT = 0.02, 0.1
LEVEL_DRIFT = 0.05, 0.5
# A difference whose readings span more than this share of it, and so many K, is never steady.
WIDEST_SWING = 0.5, 3.0
# The difference has settled within this share of its change, and has overshot if it falls back by as much.
SETTLED = 0.05
# A fall of less than this, in K, is not taken for a start-up.
SMALLEST_OVERSHOOT = 0.5
# Noise seldom moves a filtered reading by this many standard deviations.
NOISE_BAND = 4.0


class Readings(NamedTuple):
    """Complete rows, in SI. The temperatures are means over their sensors."""

    time: np.ndarray
    power: np.ndarray
    evaporator: np.ndarray
    condenser: np.ndarray

    def take(self, rows: slice | np.ndarray) -> "Readings":
        return Readings(*(signal[rows] for signal in self))


@dataclass(frozen=True)
class Instruments:
    """Standard uncertainties that averaging cannot remove: of each end in K, and of power as a share."""

    temperature: float = 0.0
    power: float = 0.0


def reduce_step(step: Readings, instruments: Instruments) -> dict[str, Any]:
    """The step as its JSON object. One that never settled gets the means of its last quarter."""
    for share in WINDOWS:
        window = _last(step, share)
        if steady := _is_steady(window, share):
            break
    power, hot, cold = (_batches(signal) for signal in window[1:])
    resistance = means.ratio(hot - cold, power)
    resistance_bias = math.hypot(
        2**0.5 * instruments.temperature / power.mean(), resistance.value * instruments.power
    )
    estimates = {
        "power_W": (means.mean(power), instruments.power * power.mean()),
        "evaporator_temperature_K": (means.mean(hot), instruments.temperature),
        "condenser_temperature_K": (means.mean(cold), instruments.temperature),
        "thermal_resistance_K_per_W": (resistance, resistance_bias),
    }
    overshoot, settling = _beginning(step, window)
    return {
        **{key: estimate.value for key, (estimate, _) in estimates.items()},
        "steady": steady,
        "uncertainty": {
            key: None if estimate.error is None else math.hypot(estimate.error, bias)
            for key, (estimate, bias) in estimates.items()
        },
        "resistance_scatter_K_per_W": float((window.evaporator - window.condenser).std() / power.mean()),
        "start_s": float(step.time[0]),
        "averaged_from_s": float(window.time[0]),
        "end_s": float(step.time[-1]),
        "settling_time_s": settling if steady else None,
        "overshoot_time_s": overshoot,
    }


def _last(step: Readings, share: float) -> Readings:
    first = int(np.searchsorted(step.time, step.time[-1] - share * np.ptp(step.time)))
    return step.take(slice(max(0, min(first, len(step.time) - means.FEWEST_BATCHES)), None))


def _batches(signal: np.ndarray) -> np.ndarray:
    """Means over equal numbers of rows, so that a gap in the log is not filled with a guess."""
    rows = np.arange(len(signal) + 1.0)
    return signal[0] + means.batch_means(rows, np.append(0, np.cumsum(signal - signal[0])), start=0)


def _is_steady(window: Readings, share: float) -> bool:
    if len(window.time) < means.FEWEST_BATCHES:
        return False
    difference = window.evaporator - window.condenser
    swing = np.ptp(np.percentile(difference, [1, 99]))
    if swing > max(WIDEST_SWING[0] * abs(difference.mean()), WIDEST_SWING[1]):
        return False
    for signal, (part, least) in ((difference, DIFFERENCE_DRIFT), (window.evaporator, LEVEL_DRIFT)):
        # A shorter window is allowed less, so that a slow climb cannot pass by being looked at briefly.
        negligible = max(part * abs(difference.mean()), least) * share / WINDOWS[0]
        batches = _batches(signal)
        quarters = [quarter.mean() for quarter in np.array_split(batches, 4)]
        # The middles of the outer quarters are three quarters of the window apart.
        if np.ptp(quarters) <= 0.75 * negligible:
            continue
        # A larger change is forgiven only as scatter, which must then have no trend over half the step.
        if share < WINDOWS[0] or not means.is_steady(batches, negligible):
            return False
    return True


def _beginning(step: Readings, window: Readings) -> tuple[float | None, float]:
    """From the step's start to an overshoot's peak, if there is one, and to the arrival at the final mean.

    Both are read from the temperature difference, which a drifting coolant does not move.
    """
    difference, final = step.evaporator - step.condenser, window.evaporator - window.condenser
    offset = median_filter(difference, GLITCH_FILTER, mode="nearest") - final.mean()
    peak = int(offset.argmax())
    rise, fall = offset[peak] - offset[0], offset[peak]
    least = max(SMALLEST_OVERSHOOT, SETTLED * rise, NOISE_BAND * max(noise(difference), final.std()))
    # After a step down, the temperature coasts up a little and then falls far. That is no start-up.
    overshoots = least < fall < rise
    first = peak if overshoots else 0
    arrived = np.sign(offset[first]) * offset[first:] <= SETTLED * abs(offset[0])
    elapsed = step.time - step.time[0]
    return float(elapsed[peak]) if overshoots else None, float(elapsed[first + arrived.argmax()])
