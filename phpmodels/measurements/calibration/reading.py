"""From any form of DATA to measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from phpmodels.cases.case import Case
from phpmodels.cases.quantities import quantity
from phpmodels.errors import InputError
from phpmodels.measurements.calibration.file_options import FileOptions
from phpmodels.measurements.calibration.histories import read_history
from phpmodels.measurements.calibration.measurements import Measurements
from phpmodels.measurements.calibration.steady import choose, read_steady
from phpmodels.measurements.calibration.tables import Rows, is_json, read_json, read_table
from phpmodels.measurements.logs import Log, read_log
from phpmodels.support.storage import user_path

Data = str | PathLike[str] | Log | Mapping[str, Any] | Sequence[Mapping[str, Any]]


def read_measurements(
    case: Case,
    data: Data,
    match: Sequence[str] = (),
    sensors: Mapping[str, str] | Sequence[str] = (),
    power: str | None = None,
    window: str | Sequence[float | str] | None = None,
    temperature_error: float | str = "0.3 K",
    options: FileOptions | None = None,
    steady_only: bool = False,
) -> Measurements:
    """The options are those of `calibrate`. Any of `sensors`, `power` and `window` makes a file a history."""
    error = quantity("K", above=0, difference=True, example="0.3 K").read(temperature_error)
    columns = dict(sensors) if isinstance(sensors, Mapping) else dict(map(_pair, listed(sensors)))
    ends = window.split(",") if isinstance(window, str) else window or ()
    path = user_path(data) if isinstance(data, str | PathLike) else None
    options = options or FileOptions()
    is_history = bool(columns or power or ends or options.time)
    warnings: list[str] = []
    try:
        if path is None or is_json(path):
            given = read_json(path) if path else getattr(data, "summary", data)
            rows = None if isinstance(given, Log) else _numbered(given)
            if rows is not None and is_history:
                raise InputError("--sensor, --power and --window are for a logger file, not for points.")
        else:
            rows = None if is_history else read_table(case, path, options, warnings)
        if rows is not None:
            found = read_steady(case, rows, error, warnings)
        elif steady_only:
            raise InputError(
                "this is no table of steady points. Give a logger file to phpmodels reduce first."
            )
        else:
            having = [*(columns.values() or case.thermocouples)]
            log = (
                data
                if isinstance(data, Log)
                else read_log(
                    str(path),
                    options.sheet,
                    having=having,
                    time=options.time,
                    time_unit=options.time_unit,
                    decimal=options.decimal,
                )
            )
            found = read_history(case, log, columns, power, ends, error, options)
    except InputError as problem:
        origin = f"{path}: " if path else "data: "
        raise InputError(origin + str(problem).removeprefix(origin)) from None
    return replace(found, readings=choose(case, found, listed(match)))


def listed(given: Any) -> list[Any]:
    """One name or number as a list of one."""
    return [given] if isinstance(given, str | int) else list(given)


def _pair(text: str) -> tuple[str, str]:
    name, _, column = (part.strip() for part in text.partition("="))
    return name, column or name


def _numbered(given: Any) -> Rows:
    rows = given.get("steps", [given]) if isinstance(given, Mapping) else given
    if not isinstance(rows, list | tuple):
        raise InputError('steady points are a list of tables, such as [{"power_W": 40, "heat_out_W": 38}].')
    return dict(enumerate(rows, 1))
