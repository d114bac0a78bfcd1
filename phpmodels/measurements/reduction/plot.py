"""The plot of a reduced log."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phpmodels.measurements.reduction.points import Readings
from phpmodels.support.plot_style import BLUE, COLUMNS, GREEN, GREY, ORANGE, VERMILION, finish
from phpmodels.support.temperatures import Scale

SIZE = 11, 5.5  # inches
RESISTANCE = "thermal_resistance_K_per_W"
# The label and colour of a step, by whether it is steady.
KINDS = {True: ("steady", GREEN), False: ("never settled", ORANGE)}

Steps = list[dict[str, Any]]


def plot_reduction(
    path: Path, readings: Readings, steps: Steps, startup: dict[str, Any], scale: Scale
) -> Figure:
    """Temperatures and power in time, with the averaged windows shaded, beside resistance against power."""
    figure = Figure(SIZE, layout="constrained")
    figure.suptitle(path.name, parse_math=False)
    grid = figure.add_gridspec(2, 2, width_ratios=(2, 1), height_ratios=(3, 1))
    temperatures = figure.add_subplot(grid[0, 0])
    _temperatures(temperatures, readings, steps, startup, scale)
    power = figure.add_subplot(grid[1, 0], sharex=temperatures)
    _trace(power, readings.time, readings.power, GREY, None)
    power.set_ylim(bottom=min(0, power.get_ylim()[0]), top=1.1 * readings.power.max())
    finish(power, "Time from the first row (s)", "Power (W)")
    _resistances(figure.add_subplot(grid[:, 1]), steps)
    return figure


def _trace(axes: Axes, time: np.ndarray, values: np.ndarray, colour: str, label: str | None) -> None:
    """A long log keeps the lowest and highest reading of each column of pixels."""
    blocks = np.array_split(np.arange(len(time)), min(len(time), COLUMNS))
    rows = np.unique([block[[values[block].argmin(), values[block].argmax()]] for block in blocks])
    axes.plot(time[rows], values[rows], color=colour, label=label, linewidth=1)


def _temperatures(
    axes: Axes, readings: Readings, steps: Steps, startup: dict[str, Any], scale: Scale
) -> None:
    time, _, evaporator, condenser = readings
    _trace(axes, time, scale.convert(evaporator), VERMILION, "evaporator")
    _trace(axes, time, scale.convert(condenser), BLUE, "condenser")
    for steady, (label, colour) in KINDS.items():
        for count, step in enumerate(step for step in steps if step["steady"] == steady):
            window = step["averaged_from_s"], step["end_s"]
            axes.axvspan(*window, color=colour, alpha=0.2, linewidth=0, label=None if count else label)
    if kind := startup["startup"]:
        axes.axvline(startup["startup_at_s"], color=GREY, linestyle=":", label=f"{kind} start-up")
    finish(axes, "", f"Temperature ({scale.unit})")


def _resistances(axes: Axes, all_steps: Steps) -> None:
    for steady, (label, colour) in KINDS.items():
        if steps := [step for step in all_steps if step["steady"] == steady]:
            axes.errorbar(
                [step["power_W"] for step in steps],
                [step[RESISTANCE] for step in steps],
                [step["uncertainty"][RESISTANCE] or 0 for step in steps],
                fmt="o" if steady else "x",
                color=colour,
                label=label,
            )
    axes.update_datalim([(0, 0)])
    axes.margins(0.08)
    axes.autoscale_view()
    finish(axes, "Power (W)", "Thermal resistance (K/W)")
