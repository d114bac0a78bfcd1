"""The plot of a curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from phpmodels.support import plot_style as style
from phpmodels.support.temperatures import Scale

SIZE = 8, 7  # inches
RESISTANCE = "thermal_resistance_K_per_W"
# The label, colour and line of each direction.
DIRECTIONS = {"up": ("load rising", style.BLUE, "-"), "down": ("load falling", style.GREEN, "--")}
BRACKETS = {
    "startup_power_W": ("start-up", style.SKY),
    "stop_power_W": ("stop", style.GREEN),
    "dry_out_power_W": ("dry-out", style.VERMILION),
}
WALLS = {"evaporator": style.VERMILION, "condenser": style.BLUE}

Points = list[dict[str, Any]]


def plot_curve(summary: Mapping[str, Any], title: str | None, scale: Scale) -> Figure:
    """The resistance above the wall's temperatures. Only the points at which the pipe works are joined."""
    figure = Figure(SIZE, layout="constrained")
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=(2, 1))
    if title:
        figure.suptitle(title, parse_math=False)
    for direction, (label, colour, line) in DIRECTIONS.items():
        points = [one for one in summary["points"] if one["direction"] == direction]
        _draw(above, points, RESISTANCE, 0.0, colour, line, label)
        for wall, shade in WALLS.items():
            named = wall if direction == "up" else None
            _draw(below, points, f"{wall}_temperature_K", scale.zero, shade, line, named)
    if measured := summary["measured"]:
        above.errorbar(*_columns(measured, RESISTANCE), fmt="s", color="black", capsize=2, label="measured")
    if empty := summary["empty_tube_resistance_K_per_W"]:
        above.axhline(empty, color=style.GREY, linestyle=":", label="empty tube")
    for key, (label, colour) in BRACKETS.items():
        if ends := summary[key]:
            above.axvspan(*ends, color=colour, alpha=0.2, linewidth=0, label=label)
            below.axvspan(*ends, color=colour, alpha=0.2, linewidth=0)
    above.set(xscale="log", yscale="log", ylabel="Thermal resistance (K/W)")
    for axis in above.xaxis, above.yaxis:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
    marks = style.verdict_legend({one["works"] for one in summary["points"]})
    handles = [*above.get_legend_handles_labels()[0], *marks]
    above.legend(
        handles=handles, loc="lower left", bbox_to_anchor=(0, 1), ncols=5, frameon=False, fontsize="small"
    )
    style.finish(below, "Load (W)", f"Temperature ({scale.unit})")
    return figure


def _columns(points: Points, key: str) -> np.ndarray:
    rows = [(one["power_W"], one[key], one["uncertainty"][key] or 0.0) for one in points]
    return np.array(rows, dtype=float).T


def _draw(
    axes: Axes, points: Points, key: str, zero: float, colour: str, line: str, label: str | None
) -> None:
    if points:
        power, values, errors = _columns(points, key)
        works = np.array([one["works"] for one in points], dtype=float)
        style.draw_points(
            axes, power, values - zero, errors, works, color=colour, linestyle=line, label=label
        )
