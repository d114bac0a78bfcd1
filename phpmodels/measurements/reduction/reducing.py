"""`reduce`: a logger file to steady points."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.ndimage import median_filter

from phpmodels.errors import InputError
from phpmodels.measurements.logs import Log, read_log
from phpmodels.measurements.logs.headings import find_column, matching_columns
from phpmodels.measurements.logs.layout import name_rows
from phpmodels.measurements.logs.loads import read_load
from phpmodels.measurements.reduction.outcome import Reduction
from phpmodels.measurements.reduction.points import Instruments, Readings, reduce_step
from phpmodels.measurements.reduction.steps import find_steps

# Below this share of the highest power, the heater is off and the meter shows its offset.
HEATER_OFF = 0.005
# A level held for fewer rows is the way from one step to the next.
FEWEST_ROWS = 4
# A pause is this many times the usual interval among so many rows around it. It ends a step.
LONG_GAP, AROUND = 20, 9


def reduce(
    log: str | Path,
    evaporator: str | Sequence[str],
    condenser: str | Sequence[str],
    power: str | Sequence[str],
    *,
    sheet: str | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    temperature_unit: str | None = None,
    power_unit: str | None = None,
    decimal: str | None = None,
    temperature_uncertainty: float = 0.0,
    power_uncertainty: float = 0.0,
) -> Reduction:
    """Find the steps of power in a rig's log, and the steady temperatures and resistance of each.

    - `log` is the logger's file, as `read_log` takes it.
    - `evaporator` and `condenser` name the columns of each end's sensors, as a list or joined by commas. The
      sensors of one end are averaged.
    - `power` names the columns of the heaters, which are added. It may also be a constant such as "20 W", a
      product such as `"Voltage*Current"`, a schedule such as "0 s=20 W, 10 min=40 W", or a file.
    - `sheet`, `time`, `time_unit` and `decimal` are as in `read_log`.
    - `temperature_unit` and `power_unit` give the columns' units, for a file that leaves them open.
    - `temperature_uncertainty` is the instruments' standard uncertainty in the temperature of each end, in K.
      `power_uncertainty` is that of the power, in per cent. Both are added to the statistical uncertainty.

    Returns a `Reduction`, with the means of each step in SI.
    """
    if not (0 <= temperature_uncertainty < math.inf and 0 <= power_uncertainty < math.inf):
        raise InputError("--temperature-uncertainty and --power-uncertainty must be zero or positive.")
    given = {"evaporator": evaporator, "condenser": condenser, "power": power}
    having = [name for names in given.values() for name in _split(names)]
    source = read_log(log, sheet, having=having, time=time, time_unit=time_unit, decimal=decimal)
    columns = {role: _names(source, role, given[role]) for role in ("evaporator", "condenser")}
    load = read_load(source, power, power_unit)
    readings = Readings(
        source.time,
        load.values,
        np.mean([source.temperature(name, temperature_unit) for name in columns["evaporator"]], axis=0),
        np.mean([source.temperature(name, temperature_unit) for name in columns["condenser"]], axis=0),
    )
    _check_distinct(source, [*columns["evaporator"], *columns["condenser"], *load.columns])
    columns["power"] = load.columns or [", ".join(_split(power))]
    readings, rows = _complete_rows(source, readings)
    instruments = Instruments(temperature_uncertainty, power_uncertainty / 100)
    steps = [reduce_step(readings.take(step), instruments) for step in _heated_steps(source, readings, rows)]
    for number, step in enumerate(steps, 1):
        label = f"Step {number} ({step['power_W']:.4g} W)"
        if not step["steady"]:
            source.warnings.append(
                f"{label} never settled, swings widely, or has too few rows to tell. It is no steady point."
            )
        if step["thermal_resistance_K_per_W"] < 0:
            source.warnings.append(f"{label} has the evaporator colder than the condenser. Are they swapped?")
    return Reduction(source.path, source.sheet, columns, readings, steps, source.warnings)


def _split(names: str | Sequence[str]) -> list[str]:
    return [name.strip() for name in (names.split(",") if isinstance(names, str) else names) if name.strip()]


def _names(log: Log, role: str, names: str | Sequence[str]) -> list[str]:
    if isinstance(names, str) and matching_columns(log.table.headings, names):  # A name can hold a comma.
        return [names]
    if not _split(names):
        raise InputError(f"--{role} names no column. The columns are: {', '.join(log.columns)}.")
    return _split(names)


def _check_distinct(log: Log, names: list[str]) -> None:
    places = [find_column(log.table.headings, name) for name in names]
    for name, place in zip(names, places, strict=True):
        if places.count(place) > 1:
            raise InputError(f'The column "{name}" is given twice. Give each column once.')


def _complete_rows(log: Log, readings: Readings) -> tuple[Readings, np.ndarray]:
    """A mean over fewer sensors would jump, so a row that lacks one is left out whole."""
    complete = np.isfinite(readings.power + readings.evaporator + readings.condenser)
    if complete.sum() < FEWEST_ROWS:
        raise InputError(f"{log.path}: only {complete.sum()} rows have a reading in every chosen column.")
    if not complete.all():
        log.warnings.append(f"Left out {name_rows(log.table.rows[~complete])}: a reading is missing.")
    return readings.take(complete), log.table.rows[complete]


def _pauses(log: Log) -> np.ndarray:
    """The times at which the log goes on after one. What the pipe did meanwhile is not known."""
    intervals = np.diff(log.time)
    gaps = intervals > LONG_GAP * median_filter(intervals, AROUND, mode="mirror")
    if gaps.any():
        log.warnings.append(
            f"The log pauses for up to {intervals[gaps].max():g} s before "
            f"{name_rows(log.table.rows[1:][gaps])}. A pause ends a step."
        )
    return log.time[1:][gaps]


def _heated_steps(log: Log, readings: Readings, rows: np.ndarray) -> list[slice]:
    parts = list(pairwise([0, *np.searchsorted(readings.time, _pauses(log)).tolist(), len(rows)]))
    steps = [
        slice(start + step.start, start + step.stop)
        for start, stop in parts
        for step in (find_steps(readings.power[start:stop]) if stop - start >= FEWEST_ROWS else ())
    ]
    held = [step for step in steps if step.stop - step.start >= FEWEST_ROWS]
    highest = max((readings.power[step].mean() for step in held), default=0.0)
    heated = [step for step in held if readings.power[step].mean() > max(HEATER_OFF * highest, 0)]
    if not heated:
        cause = (
            "is never above zero" if readings.power.max() <= 0 else f"never stays on for {FEWEST_ROWS} rows"
        )
        raise InputError(f"{log.path}: the power {cause}, so there is no step to reduce. Check --power.")
    reasons = np.full(len(rows), "too few rows lie beside a pause")
    for step in steps:
        reasons[step] = "the power was changing"
    for step in held:
        reasons[step] = "" if step in heated else "the heater was off"
    for reason in sorted(set(reasons.tolist()) - {""}):
        log.warnings.append(f"No step holds {name_rows(rows[reasons == reason])}: {reason}.")
    return heated
