"""The heat load of each row of a log: from its columns, a number, a schedule or a second file."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phpmodels.errors import InputError
from phpmodels.measurements.logs.headings import find_unit, matching_columns
from phpmodels.measurements.logs.log import Log
from phpmodels.measurements.logs.numbers import split_number
from phpmodels.measurements.logs.reading import read_log
from phpmodels.measurements.logs.stamps import DAY
from phpmodels.support.storage import user_path

_POWER_NAME = re.compile(r"power|load|heat|watt|leistung|puissance|potencia|^[pq]$", re.IGNORECASE)
_TIMES = re.compile(r"\s*[*×·]\s*")


class Load(NamedTuple):
    """In W for each row, with NaN where it is not known, and the log's columns that it was formed from."""

    values: np.ndarray
    columns: list[str]


def read_load(log: Log, given: str | Sequence[str], unit: str | None) -> Load:
    """`given` is what `--power` takes. `unit` replaces that of a column of power."""
    text = given if isinstance(given, str) else ",".join(given)
    if matching_columns(log.table.headings, text):  # A name can hold a comma, or look like anything below.
        return Load(log.power(text, unit), [text])
    if (watts := _amount(text, "power")) is not None:
        return Load(np.full(len(log.time), watts), [])
    if "=" in text:
        return Load(_held(*_schedule(text), log), [])
    for name, column in (text, ""), text.rpartition(":")[::2]:
        if _is_file(name):
            return Load(_from_file(log, user_path(name), column, unit), [])
    terms = [term.strip() for term in (text.split(",") if isinstance(given, str) else given) if term.strip()]
    if not terms:
        raise InputError(f"--power names no column. The columns are: {', '.join(log.columns)}.")
    parts = [_term(log, term, unit) for term in terms]
    columns = [name for part in parts for name in part.columns]
    if any(len(part.columns) == 2 for part in parts):  # Two heaters in series share their current.
        columns = list(dict.fromkeys(columns))
    return Load(np.sum([part.values for part in parts], axis=0), columns)


def _term(log: Log, term: str, unit: str | None) -> Load:
    if matching_columns(log.table.headings, term):
        return Load(log.power(term, unit), [term])
    if (watts := _amount(term, "power")) is not None:
        return Load(np.full(len(log.time), watts), [])
    if len(factors := _TIMES.split(term)) == 2:
        return Load(log.electric_power(*factors), factors)
    try:
        return Load(log.power(term, unit), [term])
    except InputError as error:
        raise InputError(
            f'{error} --power also takes "20 W", "Voltage*Current", "0 s=20 W, 10 min=40 W" or a file.'
        ) from None


def _amount(text: str, quantity: str) -> float | None:
    digits, symbol = split_number(text)
    if not (unit := find_unit(symbol)) or unit.quantity != quantity:
        return None
    if re.search(r"\d,\d{3}(?!\d)", digits) or len(re.findall("[.,]", digits)) > 1:
        raise InputError(f'--power: write "{text.strip()}" with a decimal point, and no other mark.')
    if not 0 <= (value := float(digits.replace(",", ".")) * unit.scale) < np.inf:
        raise InputError(f'--power: "{text.strip()}" must be zero or positive.')
    return value


def _schedule(text: str) -> tuple[np.ndarray, np.ndarray]:
    steps = []
    for step in re.split(r";|,(?=\s)|(?<=\D),", text):
        time, _, power = step.partition("=")
        steps.append((_amount(time, "time"), _amount(power, "power")))
        if None in steps[-1]:
            raise InputError(f'--power: "{step.strip()}" is not a step such as "10 min=40 W".')
    times, powers = np.array(steps).T
    if (np.diff(times) <= 0).any():
        raise InputError("--power: the times of a schedule must increase. They count from the first row.")
    return times, powers


def _held(times: np.ndarray, powers: np.ndarray, log: Log) -> np.ndarray:
    """Each power lasts until the next. Before the first, the heater is off."""
    if (late := times > log.time[-1]).all():
        raise InputError(f"--power begins {times[0]:g} s after the log's first row, and so after its last.")
    if late.any():
        log.warnings.append(f"The load goes on after the log ends, from {times[late][0]:g} s.")
    return np.append(0.0, powers)[np.searchsorted(times, log.time + 1e-6, side="right")]


def _is_file(name: str) -> bool:
    try:
        return bool(name) and user_path(name).is_file()
    except (OSError, RuntimeError):
        return False


def _from_file(log: Log, path: Path, column: str, unit: str | None) -> np.ndarray:
    other = read_log(path, having=_TIMES.split(column) if column else ())
    if not column:
        names = [
            heading.title
            for heading in other.table.headings
            if (
                own.quantity == "power"
                if (own := find_unit(heading.unit))
                else _POWER_NAME.search(heading.name)
            )
        ]
        if len(names) != 1:
            raise InputError(
                f'{path}: say which column is the load, as "{path}:NAME". It has: {", ".join(other.columns)}.'
            )
        column = names[0]
    powers = _term(other, column, unit).values
    log.warnings.extend(f"{path.name}: {warning}" for warning in other.warnings)
    return _held(other.time + _offset(log, other), powers, log)


def _offset(log: Log, other: Log) -> float:
    """How long after the log's first row the other file's first one is."""
    ours, theirs = log.origin, other.origin
    if theirs.kind == "elapsed" or (theirs.kind == "clock" and theirs.seconds == 0):
        if ours.kind != "elapsed":
            log.warnings.append(f"The times in {other.path.name} were counted from the log's first row.")
        return theirs.seconds - (ours.seconds if ours.kind == "elapsed" else 0.0)
    if ours.kind == "elapsed" and (theirs.kind == "dated" or theirs.seconds > log.time[-1]):
        raise InputError(
            f"{other.path} has a clock, and {log.path} has none. Give both the same kind of time."
        )
    if ours.kind == theirs.kind == "dated" or ours.kind == "elapsed":
        return theirs.seconds - ours.seconds
    return (theirs.seconds - ours.seconds + DAY / 2) % DAY - DAY / 2
