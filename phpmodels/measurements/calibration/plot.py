"""A calibration: the model against the measurements, and each parameter's interval within its range."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from phpmodels.measurements.calibration.steady import measurable
from phpmodels.support.plot_style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, finish
from phpmodels.support.temperatures import Scale, case_scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from phpmodels.cases.case import Case
    from phpmodels.measurements.calibration.parameters import Parameter

# In inches.
PANEL_WIDTH, PANEL_HEIGHT, STRIP_HEIGHT, LEAST_WIDTH = 4.8, 4.2, 1.0, 8.0
COLOURS = BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, GREY, "black"


def plot_calibration(case: Case, parameters: list[Parameter], summary: dict[str, Any]) -> Figure:
    from matplotlib.figure import Figure

    units, count = measurable(case), len(parameters)
    groups: dict[str, list[dict[str, Any]]] = {}
    for reading in summary["readings"]:
        groups.setdefault(units[reading["name"]], []).append(reading)
    size = max(PANEL_WIDTH * len(groups), LEAST_WIDTH), PANEL_HEIGHT + STRIP_HEIGHT * count
    figure = Figure(size, layout="constrained")
    grid = figure.add_gridspec(1 + count, len(groups), height_ratios=[10, *[1] * count])
    for column, (unit, readings) in enumerate(groups.items()):
        draw = _parity if readings[0]["time_s"] is None else _history
        draw(figure.add_subplot(grid[0, column]), readings, unit, case_scale(case))
    for row, parameter in enumerate(parameters, 1):
        _interval(figure.add_subplot(grid[row, :]), parameter, summary)
    return figure


def _shown(readings: list[dict[str, Any]], key: str, zero: float = 0.0) -> np.ndarray:
    return np.array([reading[key] for reading in readings], dtype=float) - zero


def _parity(axes: Axes, readings: list[dict[str, Any]], unit: str, scale: Scale) -> None:
    zero = scale.zero if unit == "K" else 0.0
    measured = _shown(readings, "measured", zero)
    for key, label, marker in ("before", "untuned", "x"), ("left_out", "left out", "+"):
        if np.isfinite(values := _shown(readings, key, zero)).any():
            axes.plot(measured, values, marker, color=GREY if key == "before" else GREEN, label=label)
    for held_out, label, style, colour in (False, "fitted", "o", BLUE), (True, "held out", "s", VERMILION):
        if some := [reading for reading in readings if reading["held_out"] == held_out]:
            x, y = _shown(some, "measured", zero), _shown(some, "fitted", zero)
            errors = _shown(some, "fitted_error"), _shown(some, "measured_error")
            axes.errorbar(x, y, *errors, fmt=style, color=colour, markerfacecolor="none", label=label)
    axes.axline((measured[0], measured[0]), slope=1, color=GREY, linewidth=0.8)
    names = {reading["name"] for reading in readings}
    what = names.pop().removesuffix(f"_{unit.replace('/', '_per_')}") if len(names) == 1 else "value"
    what = f"temperature, {scale.unit}" if unit == "K" else f"{what.replace('_', ' ')}, {unit}"
    finish(axes, f"Measured {what}", f"Simulated {what}")


def _history(axes: Axes, readings: list[dict[str, Any]], unit: str, scale: Scale) -> None:
    zero = scale.zero if unit == "K" else 0.0
    for name, colour in zip(dict.fromkeys(reading["name"] for reading in readings), cycle(COLOURS)):
        some = [reading for reading in readings if reading["name"] == name]
        time, label = _shown(some, "time_s"), name.removeprefix("mean_thermocouple_").removesuffix("_K")
        label += " (held out)" * some[0]["held_out"]
        axes.plot(time, _shown(some, "measured", zero), "o", color=colour, markersize=4, label=label)
        axes.plot(time, _shown(some, "fitted", zero), color=colour)
        axes.plot(time, _shown(some, "before", zero), ":", color=colour)
    finish(axes, "Time, s (points: measured; lines: fitted; dotted: untuned)", f"Temperature, {scale.unit}")


def _interval(axes: Axes, parameter: Parameter, summary: dict[str, Any]) -> None:
    found = summary["parameters"][parameter.name]
    unit, factor, offset = parameter.keys[0].display

    def shown(values: Any) -> np.ndarray:
        return np.array(values) * factor + offset

    for trial in summary["trials"]:
        marker, colour = ("x", VERMILION) if trial["lost"] else ("|", GREY)
        axes.plot(shown(trial["values"][parameter.name]), 0, marker, color=colour, clip_on=False)
    axes.axvspan(*shown(found["interval"]), color=SKY if found["identified"] else ORANGE, alpha=0.35, lw=0)
    axes.plot(shown(found["value"]), 0, "o", color=BLUE, clip_on=False)
    band = "band: 95 % interval" if found["identified"] else "not identified"
    axes.set(xscale="log" if parameter.logarithmic else "linear", xlim=shown(found["range"]), yticks=[])
    ticks = shown([parameter.value(place) for place in np.linspace(0, 1, 5)])
    axes.set_xticks(ticks, [f"{tick:.4g}" for tick in ticks])
    axes.minorticks_off()
    axes.set_xlabel(f"{parameter.name}{f', {unit}' if unit else ''} ({band}; marks: trials)")
