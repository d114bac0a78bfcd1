"""A sweep's outputs against its first key, with a line for each value of the others."""

from __future__ import annotations

import math
from collections.abc import Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING

import numpy as np

from phpmodels.errors import InputError
from phpmodels.support import plot_style as style
from phpmodels.sweeps.grid import SEED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from phpmodels.sweeps.results import Sweep

COLOURS = style.BLUE, style.VERMILION, style.GREEN, style.ORANGE, style.PURPLE, style.SKY
# In inches.
PANEL_WIDTH, PANEL_HEIGHT = 4.0, 3.8
MOST_LEGEND_ENTRIES, LEGEND_COLUMNS = 12, 4
# Positive values that span this ratio get a logarithmic axis.
LOGARITHMIC_SPAN = 50.0
# An output that varies by less than this share is drawn flat, rather than with its rounding magnified.
FLAT = 1e-6


def plot_sweep(sweep: Sweep, outputs: Sequence[str] = ()) -> Figure:
    """A panel for each output. Seeds are averaged. A point is joined to the line only if the pipe works."""
    from matplotlib.figure import Figure

    data = sweep.data
    numeric = [str(name) for name in data.data_vars if data[name].dtype.kind == "f"]
    names = [outputs] if isinstance(outputs, str) else list(outputs) or sweep.headlines
    if unknown := [name for name in names if name not in numeric]:
        guess = "".join(f' Did you mean "{close}"?' for close in get_close_matches(unknown[0], numeric, n=1))
        raise InputError(f"{unknown[0]} is not a numeric output of this sweep.{guess}")
    figure = Figure((PANEL_WIDTH * max(len(names), 2), PANEL_HEIGHT), layout="constrained")
    panels = figure.subplots(1, max(len(names), 1), squeeze=False)[0]
    if not names:
        style.explain_absence(panels[0], "No point has a result.")
        return figure

    dimensions = [str(name) for name in data["error"].dims]
    if len(dimensions) > 1 and SEED in dimensions:
        dimensions.remove(SEED)
        figure.suptitle(f"Means of {data.sizes[SEED]} seeds, with one standard error", fontsize="medium")
    # Lines run along a key that is a number, if there is one with several values.
    along = min(dimensions, key=lambda name: (data.sizes[name] == 1, data[name].dtype.kind not in "if"))
    others = [name for name in dimensions if name != along]
    for axes, name in zip(panels, names, strict=True):
        _draw(axes, sweep, name, along, others)
    present = {{0.0: False, 0.5: None}.get(value, True) for value in _verdicts(sweep, dimensions).flat}
    if marks := style.verdict_legend(present):
        panels[0].legend(
            handles=marks, loc="lower left", bbox_to_anchor=(0, 1), frameon=False, fontsize="small"
        )
    if others:
        handles, labels = panels[0].get_legend_handles_labels()
        step = math.ceil(len(handles) / MOST_LEGEND_ENTRIES)
        title = ", ".join(key for name in others for key in _keys(sweep, name))
        legend = figure.legend(
            handles[::step],
            labels[::step],
            title=title,
            loc="outside lower center",
            ncols=LEGEND_COLUMNS,
            frameon=False,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure


def _draw(axes: Axes, sweep: Sweep, name: str, along: str, others: list[str]) -> None:
    from matplotlib import colormaps

    data, keys = sweep.data, _keys(sweep, along)
    x, unit = sweep.shown(keys[0])
    label = f"{keys[0]}, {unit}".rstrip(", ")
    ordered = x.dtype.kind in "if" and along in data.coords
    if not ordered:
        x, label = np.arange(len(x)), ", ".join(keys)
        axes.set_xticks(x, _labels(sweep, along), rotation=30, ha="right", parse_math=False)
    elif x.min() > 0 and x.max() >= LOGARITHMIC_SPAN * x.min():
        axes.set_xscale("log")
    elif x.dtype.kind == "i":
        axes.locator_params(axis="x", integer=True)
    order = np.argsort(x)
    mean, error = _statistics(sweep, name, [*others, along])
    works = _verdicts(sweep, [*others, along])
    for number, place in enumerate(np.ndindex(mean.shape[:-1])):
        count = math.prod(mean.shape[:-1])
        style.draw_points(
            axes,
            x[order],
            mean[place][order],
            None if np.isnan(error[place]).all() else error[place][order],
            works[place][order],
            linestyle="-" if ordered and along != SEED else "none",
            color=COLOURS[number] if count <= len(COLOURS) else colormaps["viridis"](number / count),
            label=", ".join(_labels(sweep, other)[index] for other, index in zip(others, place, strict=True)),
        )
    known = mean[np.isfinite(mean)]
    if known.size and 0 < np.ptp(known) < FLAT * abs(known[0]):
        axes.set_ylim(*sorted([0, 2 * known[0]]))
    own_unit = sweep.shown(name)[1]
    axes.set(xlabel=label, ylabel=f"{name.removesuffix('_K')}, {own_unit}" if own_unit else name)
    axes.grid(color=style.PALE)


def _statistics(sweep: Sweep, name: str, dimensions: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """The mean and its standard error: from the seeds' scatter, or with one run from that run's own."""
    values = sweep.data[name].copy(data=sweep.shown(name)[0])
    own = sweep.data.get(f"uncertainty.{name}", values * np.nan)
    mean, error = values, own
    if SEED in values.dims and SEED not in dimensions:
        count = values.count(SEED)
        mean = values.sum(SEED) / count.where(count > 0)
        scatter = (((values - mean) ** 2).sum(SEED) / (count * (count - 1)).where(count > 1)) ** 0.5
        error = scatter.fillna(own.sum(SEED, min_count=1))
    return mean.transpose(*dimensions).values, error.transpose(*dimensions).values


def _verdicts(sweep: Sweep, dimensions: list[str]) -> np.ndarray:
    """1 where the pipe works on every seed, 0 where it fails on any, and else a half."""
    data = sweep.data
    works = data["works"].fillna(0.5) if "works" in data else data["error"].notnull().astype(float)
    works = works.where(data["error"] == "")
    if SEED in works.dims and SEED not in dimensions:
        works = works.fillna(1.0).min(SEED)
    return works.fillna(1.0).transpose(*dimensions).values


def _keys(sweep: Sweep, dimension: str) -> list[str]:
    return [key for key in sweep.keys if sweep.data[key].dims == (dimension,)]


def _labels(sweep: Sweep, dimension: str) -> list[str]:
    return [", ".join(row) for row in zip(*map(sweep.labels, _keys(sweep, dimension)), strict=True)]
