"""The spectrum of the slugs' motion, its dominant frequency, and how well the motion repeats."""

from dataclasses import dataclass

import numpy as np

from phpmodels.analysis.histories import SAME_TIME, Window, frames_within, rate, select_frames
from phpmodels.engine.history import History

# A shorter record has no spectrum worth the name.
FEWEST_SAMPLES = 16
# More slugs than this add cost but hardly change the pooled spectrum.
MOST_SLUGS = 16
# Segments are a quarter of the record, so that seven overlapping ones are averaged...
SEGMENTS = 4
# ...unless that makes them shorter than this many samples, and the frequency too coarse.
SHORTEST_SEGMENT = 1024
# Zero padding puts enough points on a peak for a parabola to find its top.
PADDING = 4
# Repetition is looked for up to this many periods later: chaos has lost its phase by then, while a
# slow drift of the frequency has not yet blurred a periodic motion.
REPEAT_PERIODS = 20


@dataclass(frozen=True)
class Motion:
    """Velocities on a uniform grid with their means removed, one row per slug."""

    velocity: np.ndarray
    interval: float


def slug_motion(history: History, window: Window | None = None) -> Motion | None:
    """The slugs that live through the window, or else the model's probe. None if there is too little."""
    frames = frames_within(history.time, window)
    time = history.time[frames]
    if len(time) < FEWEST_SAMPLES:
        return None
    velocities = _lasting_slugs(history, time) or _stand_in(history, frames)
    velocities = [velocity for velocity in velocities if np.isfinite(velocity).all()]
    if not velocities:
        return None
    # The last frame is off the grid, and a restart may have changed the interval.
    interval = float(np.median(np.diff(time)))
    grid = np.arange(time[0], time[-1] + SAME_TIME, interval)
    uniform = np.array([np.interp(grid, time, velocity) for velocity in velocities])
    return Motion(uniform - uniform.mean(axis=1, keepdims=True), interval)


def power_spectrum(motion: Motion) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies in Hz, and the one-sided power density in (m/s)²/Hz averaged over slugs and segments."""
    samples = motion.velocity.shape[1]
    length = min(samples, max(samples // SEGMENTS, SHORTEST_SEGMENT))
    taper = np.hanning(length)
    frequency = np.fft.rfftfreq(PADDING * length, motion.interval)
    starts = np.linspace(0, samples - length, int(np.ceil(2 * samples / length)) - 1).astype(int)
    power = np.zeros(len(frequency))
    for start in starts:
        segment = motion.velocity[:, start : start + length]
        segment = (segment - segment.mean(axis=1, keepdims=True)) * taper
        power += (np.abs(np.fft.rfft(segment, PADDING * length)) ** 2).mean(axis=0)
    return frequency, 2 * motion.interval * power / (len(starts) * (taper @ taper))


def dominant_frequency(motion: Motion) -> float | None:
    """The frequency of the spectrum's highest peak, or None if it has none: a mere drift, or no motion."""
    frequency, power = power_spectrum(motion)
    top = int(np.argmax(power))
    # A drift peaks at about one cycle per segment, and the taper spreads that over two.
    lowest = 2 * PADDING
    if top < lowest:
        return None
    if top == len(power) - 1:
        return float(frequency[top])
    below, peak, above = power[top - 1 : top + 2]
    return float(frequency[top] + frequency[1] * (below - above) / (2 * (below - 2 * peak + above)))


def repetition(motion: Motion, frequency: float) -> float:
    """The best correlation of the motion with itself many periods later: 1 if it repeats in shape."""
    velocity = motion.velocity
    samples = velocity.shape[1]
    longest = min(round(REPEAT_PERIODS / (frequency * motion.interval)), samples // 2)
    lags = np.arange(max(longest // 2, 1), longest + 1)
    power = (np.abs(np.fft.rfft(velocity, 2 * samples)) ** 2).sum(axis=0)
    products = np.fft.irfft(power)[lags]
    energy = np.cumsum((velocity**2).sum(axis=0))
    norms = np.sqrt(energy[samples - 1 - lags] * (energy[-1] - energy[lags - 1]))
    return float(np.max(products[norms > 0] / norms[norms > 0], initial=0.0))


def _lasting_slugs(history: History, time: np.ndarray) -> list[np.ndarray]:
    if "slug" not in history.groups or "velocity" not in history.groups["slug"].series:
        return []
    slugs = history.groups["slug"]
    slugs = select_frames(slugs, frames_within(slugs.time, (time[0], time[-1])))
    if len(slugs.time) != len(time):
        return []
    lasting = np.intersect1d(slugs.id[: slugs.count[0]], slugs.id[len(slugs.id) - slugs.count[-1] :])
    return [slugs.series["velocity"].values[slugs.id == slug] for slug in lasting[:MOST_SLUGS]]


def _stand_in(history: History, frames: slice) -> list[np.ndarray]:
    if "probe_velocity" in history.series:
        return [history.series["probe_velocity"].values[frames]]
    if "mean_velocity" in history.series:
        return [rate(history.time, history.series["mean_velocity"]).values[frames]]
    return []
