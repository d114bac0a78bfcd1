"""The temperature of a flat plate, under its channel, heaters, coolers and thermocouples."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from phpmodels.results.statistics.histories import Window, frames_within
from phpmodels.support import plot_style as style
from phpmodels.support.temperatures import result_scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from phpmodels.results.result import Result

MILLIMETRES = 1e3


def plot_plate(result: Result, axes: Axes | None = None, window: Window | None = None) -> Axes:
    """Draw the temperature of a flat plate as a map, under its channel, heaters, coolers and sensors.

    The map is the mean over the frames in `window`, or the last frame if there is no window.

    `result` is the run. `axes` are the Matplotlib axes to draw on, and are new by default. `window` is the
    (start, end) to show, in seconds, and None leaves a side open. Returns the axes.
    """
    from matplotlib.patches import Rectangle

    axes = style.axes_or_new(axes)
    plate, records = result.annotations.get("plate"), result.history.groups.get("plate")
    if plate is None or records is None:
        return style.explain_absence(axes, "This run has no record of a plate")
    x, y = (MILLIMETRES * np.array(plate[axis]) for axis in "xy")
    frames = frames_within(records.time, window) if window else slice(-1, None)
    fields = records.series["temperature"].values.reshape(-1, len(y), len(x))[frames]
    if not len(fields):
        return style.explain_absence(axes, "The plate was not recorded in this window")
    scale = result_scale(result)
    picture = axes.pcolormesh(x, y, scale.convert(fields.mean(axis=0)), shading="gouraud", cmap="inferno")
    times = "–".join(f"{time:g}" for time in np.unique(records.time[frames][[0, -1]]))
    axes.figure.colorbar(picture, ax=axes, label=f"plate at {times} s, {scale.unit}")
    axes.plot(*MILLIMETRES * np.array(plate["channel"]).T, color="white", linewidth=0.4, alpha=0.5)
    for kind, colour in ("heaters", style.GREEN), ("coolers", style.SKY):
        for number, (left, right, low, high) in enumerate(MILLIMETRES * np.array(plate[kind])):
            outline = Rectangle(
                (left, low), right - left, high - low, fill=False, color=colour, linewidth=1.5
            )
            axes.add_patch(outline).set_label(None if number else kind)
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 1}
    for name, (at_x, at_y) in plate["thermocouples"].items():
        place = MILLIMETRES * at_x, MILLIMETRES * at_y
        axes.plot(*place, "o", color="white", markeredgecolor="black", markersize=4)
        axes.annotate(
            name, place, (0, 6), textcoords="offset points", ha="center", size="small", bbox=backing
        )
    axes.set_aspect("equal")
    return style.finish(axes, "x, mm", "y, mm")
