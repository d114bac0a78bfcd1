"""Plots of stability: growth rates, eigenvalues and maps."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from phpmodels.stability.onset.report import SMALLEST_SHARE
from phpmodels.support import plot_style as style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from phpmodels.cases.keys import Key
    from phpmodels.stability.onset.linear import LinearOnset
    from phpmodels.stability.onset.maps import OnsetMap
    from phpmodels.stability.onset.simulated import SimulatedOnset
    from phpmodels.stability.onset.threshold import Search
    from phpmodels.stability.startup.loss import FastMode

# In 1/s. The axis of eigenvalues is linear within this, and logarithmic beyond, where the stiff ones lie.
LINEAR_RATES = 1.0
# In m/s. Slower slugs are drawn at this speed.
SLOWEST = 1e-5
# The label, marker and colour of each outcome of a trial.
OUTCOMES = {
    "rests": ("comes to rest", "o", style.BLUE),
    "moves": ("starts", "^", style.ORANGE),
    "halts": ("run ends", "x", style.VERMILION),
}


def plot_onset(answer: LinearOnset) -> Figure:
    """The growth rate along the varied key, if there is one, beside the eigenvalues."""
    panels = _panels(2 if answer.search else 1)
    if answer.search:
        _growth(answer, answer.search, panels[0])
    _eigenvalues(answer, panels[-1])
    return panels[0].figure  # type: ignore[return-value]


def plot_simulated(answer: SimulatedOnset) -> Figure:
    """The trials along the varied key, if there is one, beside who feeds and damps the first mode."""
    has_mode = bool(answer.modes) and not (answer.loss and answer.loss.kind == "boiling")
    panels = _panels(2 if answer.key and has_mode else 1)
    if answer.key:
        _trials(answer, answer.key, panels[0])
    if has_mode:
        _contributions(answer.modes[0], panels[-1])
    elif not answer.key:
        style.explain_absence(panels[0], "Boiling ends the rest" if answer.loss else "No mode was found")
    return panels[0].figure  # type: ignore[return-value]


def plot_onset_map(chart: OnsetMap) -> Figure:
    """The stable and unstable regions, beside the frequency at the threshold."""
    regions, frequencies = _panels(2)
    draw_regions(chart, regions)
    hertz = np.array([row.get("threshold_frequency_Hz") for row in chart.summary["map"]], dtype=float)
    if np.isfinite(hertz).any():
        frequencies.plot(_shown(chart.across, chart.values), hertz, "o-", color=style.GREY, clip_on=False)
        frequencies.set(xlim=regions.get_xlim(), ylim=(0, 1.1 * np.nanmax(hertz) or 1))
        style.finish(frequencies, _label(chart.across), "Frequency at the threshold, Hz")
        _whole_ticks(chart, frequencies)
    else:
        style.explain_absence(frequencies, "No threshold in the range")
    return regions.figure  # type: ignore[return-value]


def draw_regions(chart: OnsetMap, axes: Axes) -> Axes:
    """A column for each value of the second key: pale where rest is stable, and the threshold across them."""
    from matplotlib.patches import Patch

    colours = {True: style.SKY, False: style.ORANGE}
    places = _shown(chart.across, chart.values)
    gaps = np.diff(places) if len(places) > 1 else np.ones(1)
    edges = np.concatenate(
        [places[:1] - gaps[0] / 2, (places[1:] + places[:-1]) / 2, places[-1:] + gaps[-1] / 2]
    )
    for k, answer in enumerate(chart.answers):
        if isinstance(answer, str):
            continue
        if spread := answer.get("threshold_spread"):
            axes.plot([places[k]] * 2, _shown(chart.key, spread), color="black", marker="_", linewidth=0.8)
        for low, high, stable in answer.regions:
            ends = _shown(chart.key, [low, high])
            axes.fill_between(edges[k : k + 2], *ends, color=colours[stable], alpha=0.3, linewidth=0)
    thresholds = _shown(chart.key, np.array(chart.thresholds, dtype=float))
    (line,) = axes.plot(places, thresholds, "o-", color="black", label="threshold")
    patches = [Patch(color=colours[s], alpha=0.3, label="stable" if s else "unstable") for s in colours]
    axes.margins(0)
    if chart.key.quantity.unit == "W" and axes.dataLim.y0 > 0:
        axes.set_yscale("log")
    _whole_ticks(chart, axes)
    return style.finish(axes, _label(chart.across), _label(chart.key), [line, *patches])


def _growth(answer: LinearOnset, search: Search, axes: Axes) -> None:
    if not search.points:
        style.explain_absence(axes, "No equilibrium in the range")
        return
    values = sorted(search.points)
    rates, errors = np.array([(search.points[v].growth_rate, search.points[v].uncertainty) for v in values]).T
    axes.axhline(0, color=style.GREY, linewidth=0.8)
    axes.errorbar(
        _shown(search.key, values), rates, errors if errors.any() else None, fmt=".-", color=style.BLUE
    )
    if answer.assessment:
        axes.plot(
            _shown(search.key, search.key.value), answer.assessment.growth_rate, "ko", label="this case"
        )
    if answer.threshold is not None:
        label = f"threshold, {search.key.show(answer.threshold)}"
        axes.axvline(float(_shown(search.key, answer.threshold)), color=style.VERMILION, ls="--", label=label)
    style.finish(axes, _label(search.key), "Largest growth rate, 1/s")


def _eigenvalues(answer: LinearOnset, axes: Axes) -> None:
    critical = answer.crossing.assessment if answer.crossing else None
    series = (
        (answer.assessment, "this case", "o", "black"),
        (critical, "at the threshold", "x", style.VERMILION),
    )
    for point, label, marker, colour in series:
        if point and point.modes:
            rates, frequencies = np.array([(mode.growth_rate, mode.frequency) for mode in point.modes]).T
            axes.plot(rates, frequencies, marker, color=colour, fillstyle="none", label=label)
    if not axes.lines:
        style.explain_absence(axes, "No eigenvalues: there is no smooth equilibrium")
        return
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    axes.set_xscale("symlog", linthresh=LINEAR_RATES)
    axes.set_xlim(axes.dataLim.x0 * 2 - LINEAR_RATES, max(axes.dataLim.x1 * 2, LINEAR_RATES))
    style.finish(axes, "Growth rate, 1/s", "Frequency, Hz")


def _trials(answer: SimulatedOnset, key: Key, axes: Axes) -> None:
    for outcome, (label, marker, colour) in OUTCOMES.items():
        found = [
            (walk.ladder.value(rung), max(trial.speed, SLOWEST))
            for walk in answer.walks
            for rung, trial in walk.trials.items()
            if trial.outcome == outcome
        ]
        if found:
            values, speeds = np.array(found).T
            axes.semilogy(_shown(key, values), speeds, marker, color=colour, fillstyle="none", label=label)
    if answer.threshold is not None and answer.spread:
        axes.axvspan(*_shown(key, answer.spread), color=style.PALE)
        label = f"threshold, {key.show(answer.threshold, 3)} ({answer['threshold_kind']})"
        axes.axvline(float(_shown(key, answer.threshold)), color=style.VERMILION, ls="--", label=label)
    style.finish(axes, _label(key), "Highest rms speed of the slugs, m/s")


def _contributions(mode: FastMode, axes: Axes) -> None:
    least = SMALLEST_SHARE * max(map(abs, mode.contributions.values()), default=0)
    parts = {name: rate for name, rate in reversed(mode.contributions.items()) if abs(rate) > least}
    colours = [style.ORANGE if rate > 0 else style.BLUE for rate in parts.values()]
    axes.barh(range(len(parts)), list(parts.values()), color=colours)
    axes.set_yticks(range(len(parts)), list(parts), parse_math=False)
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    axes.set_title(f"Mode: growth {mode.growth_rate:.3g} 1/s at {mode.frequency:.3g} Hz", fontsize="medium")
    style.finish(axes, "Feeds (+) or damps (-) it, 1/s", "")


def _panels(count: int) -> list[Axes]:
    from matplotlib.figure import Figure

    return list(Figure(style.SINGLE_PLOT_SIZE, layout="constrained").subplots(1, count, squeeze=False)[0])


def _whole_ticks(chart: OnsetMap, axes: Axes) -> None:
    if all(isinstance(value, int) for value in chart.values):
        axes.set_xticks(chart.values)


def _shown(key: Key, values: ArrayLike) -> np.ndarray:
    _, factor, offset = key.display
    return np.asarray(values, dtype=float) * factor + offset


def _label(key: Key) -> str:
    return f"{key.name}, {key.display[0]}".rstrip(", ")
