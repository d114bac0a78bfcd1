"""Which series of the device are charted, and their envelopes over a whole run."""

from dataclasses import replace
from itertools import pairwise, product
from typing import Any

import numpy as np

from phpmodels.engine.history import History
from phpmodels.results.statistics.histories import INTEGRAL_ROLES, rate
from phpmodels.results.store.mapping import release
from phpmodels.support import plot_style as style

# About one for each pixel of a chart.
BUCKETS = 500
# Title, unit, and each line's series, label and colour.
CHARTS = (
    (
        "Temperature",
        "K",
        (
            ("peak_wall_temperature", "hottest wall", style.ORANGE),
            ("evaporator_temperature", "evaporator", style.VERMILION),
            ("condenser_temperature", "condenser", style.BLUE),
        ),
    ),
    ("Heat", "W", (("heat_out", "out", style.BLUE), ("heat_in", "in", style.VERMILION))),
    ("Mean velocity", "m/s", (("mean_velocity", "along the tube", style.GREEN),)),
)
# A thermocouple's series has this before its name.
SENSOR = "thermocouple_"
# Each colour serves for one solid line and one dashed. More lines than that could not be told apart.
SENSOR_COLOURS = (
    style.BLUE,
    style.VERMILION,
    style.GREEN,
    style.ORANGE,
    style.PURPLE,
    style.SKY,
    "#000000",
    "#8C6D31",
)


def panels(history: History) -> list[dict[str, Any]]:
    """The charts that a run has series for, each with its title, its unit and its lines."""
    found: list[dict[str, Any]] = []
    for title, unit, wanted in CHARTS:
        lines = [{"name": name, "label": label, "colour": colour} for name, label, colour in wanted]
        found.append(
            {"title": title, "unit": unit, "lines": [x for x in lines if x["name"] in history.series]}
        )
    found.insert(1, _thermocouples(history))
    return [panel for panel in found if panel["lines"]]


def _thermocouples(history: History) -> dict[str, Any]:
    names = [name for name, one in history.series.items() if name.startswith(SENSOR) and one.unit == "K"]
    styles = product((False, True), SENSOR_COLOURS)
    lines = [
        {"name": name, "label": name.removeprefix(SENSOR), "colour": colour, "dashed": dashed}
        for name, (dashed, colour) in zip(names, styles, strict=False)
    ]
    title = (
        "Thermocouples" if len(lines) == len(names) else f"First {len(lines)} of {len(names)} thermocouples"
    )
    return {"title": title, "unit": "K", "lines": lines}


def values(history: History, name: str, frames: slice) -> np.ndarray:
    """A series of the device over some frames, as a rate if it is stored as an integral."""
    series = history.series[name]
    if series.role not in INTEGRAL_ROLES:
        return np.array(series.values[frames])
    padded = slice(max(frames.start - 1, 0), frames.stop + 1)
    rates = rate(history.time[padded], replace(series, values=series.values[padded])).values
    return rates[frames.start - padded.start : frames.stop - padded.start]


def charts(history: History) -> dict[str, Any]:
    """The lowest, mean and highest value in each bucket of time, so that no peak is lost."""
    time = history.time
    starts = np.unique(np.searchsorted(time, np.linspace(time[0], time[-1], BUCKETS)))
    buckets = [slice(*ends) for ends in pairwise([*starts.tolist(), len(time)])]
    charted = panels(history)
    for panel in charted:
        panel["lines"] = [line | _envelope(history, line["name"], buckets) for line in panel["lines"]]
    return {"time": [float(time[one.start] + time[one.stop - 1]) / 2 for one in buckets], "panels": charted}


def _envelope(history: History, name: str, buckets: list[slice]) -> dict[str, list[float | None]]:
    envelope: dict[str, list[float | None]] = {"low": [], "mean": [], "high": []}
    for bucket in buckets:
        part = values(history, name, bucket)
        part = part[np.isfinite(part)]
        for key, reduction in (("low", np.min), ("mean", np.mean), ("high", np.max)):
            envelope[key].append(float(f"{reduction(part):.6g}") if len(part) else None)
    release(history.time, history.series[name].values)
    return envelope
