"""Heat rates, pressure and temperatures against time, and the spectrum of the motion."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from phpmodels.results.statistics.histories import Window, frames_within, require_window, select_frames
from phpmodels.results.statistics.spectrum import dominant_frequency, power_spectrum, slug_motion
from phpmodels.results.store.mapping import release
from phpmodels.support import plot_style as style
from phpmodels.support.temperatures import result_scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from phpmodels.engine.history import History
    from phpmodels.results.result import Result

KILOPASCAL = 1e3
# Lines need more room than the pixels of an image to stay apart.
LINE_POINTS = 600
# More periods than this fill a chart with ink. Means over whole periods are drawn instead, this many at most.
MOST_PERIODS = 40
MOST_PERIOD_MEANS = 200
# The spectrum is shown down to this share of its peak; below lies the taper's leakage.
SPECTRUM_RANGE = 1e-7
# A rate that varies by less than this share is constant. The axes would magnify its rounding errors.
STEADY = 1e-9


def plot_heat(result: Result, axes: Axes | None = None, window: Window | None = None) -> Axes:
    """Plot the heat in and out, and their latent parts, against time.

    A long run is averaged over whole periods.

    `result` is the run. `axes` are the Matplotlib axes to draw on, and are new by default. `window` is the
    (start, end) to show, in seconds, and None leaves a side open. Returns the axes.
    """
    chart = _TimeChart.of(result, axes, window)
    chart.rate("heat_in", "in", style.VERMILION)
    chart.rate("latent_heat_in", "latent in", style.ORANGE, dashed=True)
    chart.rate("heat_out", "out", style.BLUE)
    chart.rate("latent_heat_out", "latent out", style.SKY, dashed=True)
    return chart.finish("heat rate (W)")


def plot_pressure(result: Result, axes: Axes | None = None, window: Window | None = None) -> Axes:
    """Plot the vapor plugs' mean pressure against time, in a band from the lowest to the highest.

    `result` is the run. `axes` are the Matplotlib axes to draw on, and are new by default. `window` is the
    (start, end) to show, in seconds, and None leaves a side open. Returns the axes.
    """
    chart = _TimeChart.of(result, axes, window)
    chart.plugs("pressure", "plugs: mean and range", style.GREEN, scale=KILOPASCAL)
    chart.record("vapor_pressure", "vapor", style.GREEN, scale=KILOPASCAL)
    return chart.finish("pressure (kPa)")


def plot_displacement(result: Result, axes: Axes | None = None, window: Window | None = None) -> Axes:
    """Plot the position of the fluid against time, for a model that moves the fluid as one body.

    `result` is the run. `axes` are the Matplotlib axes to draw on, and are new by default. `window` is the
    (start, end) to show, in seconds, and None leaves a side open. Returns the axes.
    """
    chart = _TimeChart.of(result, axes, window)
    chart.record("displacement", "fluid", style.BLUE)
    return chart.finish("displacement (m)")


def plot_temperatures(result: Result, axes: Axes | None = None, window: Window | None = None) -> Axes:
    """Plot the walls' mean temperatures against time, in °C, or in K for a cryogenic pipe.

    If the wall conducts, its hottest point is shown too. If the wall's temperatures are imposed, the plugs'
    own and saturation temperatures are shown instead, with their ranges.

    `result` is the run. `axes` are the Matplotlib axes to draw on, and are new by default. `window` is the
    (start, end) to show, in seconds, and None leaves a side open. Returns the axes.
    """
    chart = _TimeChart.of(result, axes, window)
    scale = result_scale(result)
    if "peak_wall_temperature" in result.history.series:
        chart.record("peak_wall_temperature", "hottest wall", style.ORANGE, zero=scale.zero)
    else:
        chart.plugs("temperature", "vapor", style.PURPLE, zero=scale.zero)
        chart.plugs("saturation_temperature", "saturation", style.GREY, zero=scale.zero)
    for wall, colour in (("evaporator", style.VERMILION), ("condenser", style.BLUE)):
        chart.rate(f"{wall}_temperature", wall, colour, zero=scale.zero)
    return chart.finish(f"temperature ({scale.unit})")


def plot_spectrum(result: Result, axes: Axes | None = None, window: Window | None = None) -> Axes:
    """Plot the power spectrum of the slugs' velocity.

    Without a `window`, the spectrum covers the time from which the summary's frequency was found.

    `result` is the run. `axes` are the Matplotlib axes to draw on, and are new by default. `window` is the
    (start, end) to show, in seconds, and None leaves a side open. Returns the axes.
    """
    axes = style.axes_or_new(axes)
    summary, own_window = result.summary, window is not None
    window = window or (summary.get("spectrum_from_s") or summary["discard_s"], None)
    require_window(result.history.time, window)
    motion = slug_motion(result.history, window)
    if motion is None or not motion.velocity.any():
        return style.explain_absence(axes, "No motion was recorded.")
    frequency, power = power_spectrum(motion)
    drawn = (
        "slug velocity"
        if "slug" in result.history.groups or "probe_velocity" in result.history.series
        else "mean velocity of all slugs"
    )
    axes.loglog(frequency[1:], power[1:], color=style.BLUE, linewidth=0.8, label=drawn)
    axes.set_ylim(bottom=max(power[1:].min(), SPECTRUM_RANGE * power.max()), top=2 * power.max())
    axes.margins(x=0)
    if peak := dominant_frequency(motion) if own_window else summary["frequency_Hz"]:
        label = f"peak at {peak:.3g} Hz" + " in this window" * own_window
        axes.axvline(peak, color=style.GREY, linestyle=":", linewidth=1, label=label)
    return style.finish(axes, "frequency (Hz)", "power density ((m/s)²/Hz)")


@dataclass(frozen=True)
class _TimeChart:
    """Lines against time. A quantity that the run did not record is left out."""

    axes: Axes
    history: History
    summary: dict[str, Any]
    window: Window | None

    @classmethod
    def of(cls, result: Result, axes: Axes | None, window: Window | None) -> _TimeChart:
        return cls(style.axes_or_new(axes), result.history, result.summary, window)

    def record(self, name: str, label: str, colour: str, *, zero: float = 0.0, scale: float = 1.0) -> None:
        if name in self.history.series:
            frames = require_window(self.history.time, self.window)
            values = (self.history.series[name].values[frames] - zero) / scale
            self.axes.plot(self.history.time[frames], values, color=colour, linewidth=0.9, label=label)

    def rate(self, name: str, label: str, colour: str, *, zero: float = 0.0, dashed: bool = False) -> None:
        frames = require_window(self.history.time, self.window)
        time = self.history.time[frames]
        if name not in self.history.series or len(time) < 2:
            return
        edges = _stretches(time, self.summary["frequency_Hz"])
        means = np.diff(np.interp(edges, time, self.history.series[name].values[frames])) / np.diff(edges)
        middles = (edges[1:] + edges[:-1]) / 2
        if np.ptp(means) < STEADY * abs(means[0]):
            means[:] = means.mean()
        self.axes.plot(
            middles, means - zero, "--" if dashed else "-", color=colour, linewidth=0.9, label=label
        )

    def plugs(self, name: str, label: str, colour: str, *, zero: float = 0.0, scale: float = 1.0) -> None:
        plugs = self.history.groups.get("plug")
        if plugs is None or name not in plugs.series:
            return
        plugs = select_frames(plugs, frames_within(plugs.time, self.window))
        if len(plugs.id) == 0:
            return
        first_rows, bins = np.cumsum(plugs.count) - plugs.count, []
        for first, last in pairwise([*_even_frames(plugs.time), len(plugs.time)]):
            counts, row = plugs.count[first:last], first_rows[first]
            if len(values := plugs.series[name].values[row : row + counts.sum()]):
                middle = np.average(plugs.time[first:last], weights=counts)
                bins.append((middle, values.min(), values.mean(), values.max()))
            release(values)
        time, (lowest, means, highest) = np.array(bins)[:, 0], (np.array(bins).T[1:] - zero) / scale
        self.axes.fill_between(time, lowest, highest, color=colour, alpha=0.25, linewidth=0)
        self.axes.plot(time, means, color=colour, linewidth=0.9, label=label)

    def finish(self, ylabel: str) -> Axes:
        time = self.history.time[require_window(self.history.time, self.window)]
        if not self.axes.lines or len(time) < 2:
            return style.explain_absence(self.axes, f"No record of the {ylabel}.")
        startup = self.summary.get("startup_time_s")
        if startup and time[0] < startup < time[-1] and "peak_wall_temperature" in self.history.series:
            self.axes.axvline(startup, color=style.GREY, linestyle=":", linewidth=1, label="start-up")
        if time[0] < self.summary["discard_s"]:
            self.axes.axvspan(
                time[0], self.summary["discard_s"], color=style.PALE, zorder=0, label="discarded"
            )
        self.axes.set_xlim(time[0], time[-1])
        self.axes.ticklabel_format(axis="y", useOffset=False)
        return style.finish(self.axes, "time (s)", ylabel)


def _stretches(time: np.ndarray, frequency: float | None) -> np.ndarray:
    """The edges of the stretches to average over: whole periods, if there are too many to tell apart."""
    periods = (time[-1] - time[0]) * (frequency or 0)
    if frequency and periods > MOST_PERIODS:
        return np.arange(time[0], time[-1], np.ceil(periods / MOST_PERIOD_MEANS) / frequency)
    return np.append(time[_even_frames(time[:-1])], time[-1])


def _even_frames(time: np.ndarray) -> np.ndarray:
    """The frames that begin about equal stretches of time, also where older ones were thinned."""
    return np.unique(np.searchsorted(time, np.linspace(time[0], time[-1], LINE_POINTS)))
