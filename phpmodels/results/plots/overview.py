"""The standard plots of a run on one page."""

from __future__ import annotations

import tomllib
from typing import TYPE_CHECKING

from phpmodels.results.plots.charts import (
    plot_displacement,
    plot_heat,
    plot_pressure,
    plot_spectrum,
    plot_temperatures,
)
from phpmodels.results.plots.plate import plot_plate
from phpmodels.results.plots.space_time import plot_space_time
from phpmodels.results.report import WORKS, with_error
from phpmodels.results.statistics.histories import Window

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from phpmodels.results.result import Result

PAGE_SIZE = (12, 10)  # inches
ROWS, PLATE_ROW = (2.2, 1.0, 1.0), 2.0  # relative heights


def plot_overview(result: Result, window: Window | None = None) -> Figure:
    """Draw the standard plots of a run on one page, and return the Matplotlib figure.

    The page has the space-time diagram, the heat rates, the pressure, the temperatures and the spectrum, and
    for a flat plate the map of its temperature. `result` is the run. `window` is the (start, end) to show, in
    seconds, and None leaves a side open.
    """
    from matplotlib.figure import Figure

    has_plate = "plate" in result.history.groups
    rows = (*ROWS, PLATE_ROW) if has_plate else ROWS
    figure = Figure((PAGE_SIZE[0], PAGE_SIZE[1] * (sum(rows) / sum(ROWS))), layout="constrained")
    grid = figure.add_gridspec(len(rows), 2, height_ratios=rows)
    for plot, cell in (
        (plot_displacement if "displacement" in result.history.series else plot_space_time, grid[0, :]),
        (plot_heat, grid[1, 0]),
        (plot_pressure, grid[1, 1]),
        (plot_temperatures, grid[2, 0]),
        (plot_spectrum, grid[2, 1]),
    ):
        plot(result, figure.add_subplot(cell), window)
    if has_plate:
        plot_plate(result, figure.add_subplot(grid[-1, :]), window)
    figure.suptitle(_title(result), parse_math=False, usetex=False)
    return figure


def _title(result: Result) -> str:
    # The case's text is read, and not `result.case`, which needs the model to be installed.
    case, summary = tomllib.loads(result.case_toml), result.summary
    model = case.get("model", {}).get("name")
    parts = [case.get("title"), case.get("fluid"), model and f"{model} model", summary["regime"]]
    if (works := summary.get("works", True)) is not True:
        parts.append(WORKS[works])
    if summary.get("steps"):
        parts.append("last step")
    if summary["heat_in_W"] is not None:
        parts.append(f"{with_error(summary['heat_in_W'], summary['uncertainty']['heat_in_W'])} W in")
    if summary.get("empty_tube_resistance_K_per_W") and summary["thermal_resistance_K_per_W"]:
        key = "thermal_resistance_K_per_W"
        parts.append(f"{with_error(summary[key], summary['uncertainty'][key])} K/W")
        parts.append(f"empty tube {summary['empty_tube_resistance_K_per_W']:.3g} K/W")
    if result.outcome != "finished":
        parts.append(result.outcome)
    return ", ".join(part for part in parts if isinstance(part, str))
