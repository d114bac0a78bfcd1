"""The README's figure: one measured plate, and its resistance against the load."""

import numpy as np

from phpmodels import load_case, simulate
from phpmodels.results.plots import plot_plate
from phpmodels.support import plot_style as style
from studies.papers.report import new_figure, save_figure
from studies.validation.devices import DEVICES, LOAD
from studies.validation.resistances import compare
from studies.validation.runs import Runs

DEVICE, PICTURED = "ohp1", "large heater, 40 W"
HEATERS = {"small heater": style.VERMILION, "large heater": style.BLUE}


def report(runs: Runs) -> str:
    """Write headline.png. The model's line is the mean over the seeds."""
    device, rows = DEVICES[DEVICE], [row for row in compare(runs, {DEVICE: {}}) if row.runs]
    figure = new_figure(3.2)
    plate, curve = figure.subplots(1, 2, width_ratios=(3, 2))
    point = next(point for point in device.points if point.label == PICTURED)
    plot_plate(simulate(load_case({}, {**device.case, **point.keys})), plate)
    plate.set_title(f"{device.title}: butane, {PICTURED}", pad=22)
    for heater, colour in HEATERS.items():
        own = [row for row in rows if row.point.label.startswith(heater)]
        loads, named = [row.point.keys[LOAD] for row in own], heater == "large heater"
        ours = [np.mean(row.resistances()) for row in own]
        curve.plot(loads, ours, color=colour, label="phpmodels" * named)
        curve.plot(loads, [row.point.measured[0] for row in own], "o", color=colour, label="measured" * named)
        curve.annotate(
            heater, (25, np.mean(ours)), (0, 14), textcoords="offset points", ha="center", color=colour
        )
    curve.set_ylim(0, 1)
    style.finish(curve, "Load (W)", "Resistance from T4 to T8 (K/W)")
    save_figure(figure, runs.folder.parent / "headline.png")
    return "The README's figure is headline.png."
