"""Sensor histories as means over blocks of time, since no run can follow a chaotic trace."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from phpmodels.cases.case import Case
from phpmodels.cases.quantities import quantity
from phpmodels.errors import InputError
from phpmodels.measurements.calibration.file_options import FileOptions
from phpmodels.measurements.calibration.measurements import Measurements, OperatingPoint, Reading
from phpmodels.measurements.calibration.steady import POWER, thermocouple_key
from phpmodels.measurements.logs import Log
from phpmodels.measurements.logs.headings import matching_columns
from phpmodels.measurements.logs.loads import read_load

# Enough blocks to show a warming curve, and few enough for each to span many oscillations.
BLOCKS = 12
# The scatter of a block's parts about a straight line is taken for the error of its mean.
PARTS = 4
# A change of power by less than this share of the highest is the meter's noise.
POWER_NOISE = 0.03


def part_edges(edges: np.ndarray) -> np.ndarray:
    return np.linspace(edges[0], edges[-1], PARTS * (len(edges) - 1) + 1)


def block_statistics(parts: np.ndarray) -> tuple[float, float]:
    """The mean of a block's parts, and their scatter about a line: its error if they wander together."""
    offsets, mean = np.arange(len(parts)) - (len(parts) - 1) / 2, parts.mean()
    rest = parts - mean - offsets * (offsets @ parts) / (offsets @ offsets)
    return float(mean), math.sqrt(rest @ rest / (len(parts) - 2))


def read_history(
    case: Case,
    log: Log,
    sensors: Mapping[str, str],
    power: str | None,
    window: Sequence[Any],
    error: float,
    options: FileOptions,
) -> Measurements:
    """One operating point, which runs from the start of the window to its end."""
    warnings: list[str] = []
    traces = {
        name: log.temperature(column, options.temperature_unit)
        for name, column in _columns(case, log, sensors, warnings).items()
    }
    power = power or ("power" if matching_columns(log.table.headings, "power") else None)
    load = read_load(log, power, options.power_unit).values if power else None
    if load is None:
        warnings.append("The heat load is the case's. To take it from a column, give --power.")
    start, end = _window(log.time, load, window)
    inside = (log.time >= start) & (log.time <= end)
    if (count := min(BLOCKS, int(inside.sum()) // PARTS)) < 1:
        raise InputError(f"from {start:g} s to {end:g} s there are fewer than {PARTS} rows. Widen --window.")
    edges = np.linspace(0, end - start, count + 1)
    readings = [
        Reading(0, thermocouple_key(name), mean, error, block)
        for name, trace in traces.items()
        for block, mean in _block_means(log.time - start, trace, edges).items()
    ]
    if not readings:
        raise InputError(f"the sensors have no readings from {start:g} s to {end:g} s. Move --window.")
    settings: dict[str, Any] = {"run.duration": end - start, "run.discard": None}
    if load is not None:
        settings |= {POWER: _steps(log.time[inside] - start, load[inside]), "evaporator.temperature": None}
    if case.initial is None or case.initial.temperature is None:
        first = [np.interp(start, log.time[~np.isnan(t)], t[~np.isnan(t)]) for t in traces.values()]
        settings["initial.temperature"] = float(np.mean(first))
    point = OperatingPoint(f"{start:g} s to {end:g} s", settings)
    return Measurements([point], readings, [*log.warnings, *warnings], edges)


def _columns(case: Case, log: Log, sensors: Mapping[str, str], warnings: list[str]) -> Mapping[str, str]:
    known = ", ".join(case.thermocouples) or "none"
    if unknown := [name for name in sensors if name not in case.thermocouples]:
        raise InputError(f'--sensor: the case has no thermocouple "{unknown[0]}". It has: {known}.')
    if sensors:
        return sensors
    named = {name: name for name in case.thermocouples if matching_columns(log.table.headings, name)}
    if not named:
        raise InputError(
            f"no column ({', '.join(log.columns)}) is named like a thermocouple of the case ({known}). "
            "Add [thermocouples] and pair them with --sensor NAME=COLUMN, or use phpmodels reduce first."
        )
    if missing := [name for name in case.thermocouples if name not in named]:
        warnings.append(f"No column is named like {', '.join(missing)}. Pair them with --sensor NAME=COLUMN.")
    return named


def _window(time: np.ndarray, load: np.ndarray | None, window: Sequence[Any]) -> tuple[float, float]:
    """By default, from when the heater comes on to the last row."""
    if not len(window):
        on = 0 if load is None else np.argmax(load > POWER_NOISE * np.nanmax(load))
        return float(time[on]), float(time[-1])
    ends = [quantity("s", minimum=0, example="60 s").read(end) for end in window]
    if len(ends) != 2 or not ends[0] < ends[1] <= time[-1]:
        raise InputError(f'--window is a start and a later end, within "0 s,{time[-1]:g} s".')
    return ends[0], ends[1]


def _block_means(time: np.ndarray, trace: np.ndarray, edges: np.ndarray) -> dict[int, float]:
    """Means in time of the readings joined by lines, for each block that has a reading."""
    time, trace = time[~np.isnan(trace)], trace[~np.isnan(trace)]
    grid = np.union1d(time, edges)
    line = np.interp(grid, time, trace)
    integral = np.concatenate([[0], np.cumsum(np.diff(grid) * (line[1:] + line[:-1]) / 2)])
    means = np.diff(np.interp(edges, grid, integral)) / np.diff(edges)
    return {int(block): float(means[block]) for block in np.flatnonzero(np.histogram(time, edges)[0])}


def _steps(time: np.ndarray, load: np.ndarray) -> dict[str, list[list[float]]]:
    """The logged power as a table of steps, each at the mean of its readings."""
    time, load = time[~np.isnan(load)], np.maximum(load[~np.isnan(load)], 0)
    if not load.any():
        raise InputError("the heater is off throughout. Check --power and --window.")
    starts, noise = [0], POWER_NOISE * load.max()
    for index, value in enumerate(load):
        if abs(value - load[starts[-1]]) > noise:
            starts.append(index)
    levels = [float(part.mean()) for part in np.split(load, starts[1:])]
    return {"steps": [[float(time[i]) if i else 0.0, level] for i, level in zip(starts, levels, strict=True)]}
