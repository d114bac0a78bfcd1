"""Fitting keys of a case to measurements, with few and noisy simulations."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from os import PathLike
from typing import Any

import numpy as np

from phpmodels.cases.case import Case, load_case
from phpmodels.cases.settings import Settings
from phpmodels.errors import InputError, SolverError
from phpmodels.measurements.calibration import verdicts
from phpmodels.measurements.calibration.file_options import FileOptions
from phpmodels.measurements.calibration.inference import Inference
from phpmodels.measurements.calibration.measurements import Measurements
from phpmodels.measurements.calibration.parameters import Fit, Parameter, case_at, read_parameters
from phpmodels.measurements.calibration.reading import Data, listed, read_measurements
from phpmodels.measurements.calibration.results import Calibration, rms_errors
from phpmodels.measurements.calibration.search import least_budget, search
from phpmodels.measurements.calibration.steady import summary_key
from phpmodels.measurements.calibration.trials import Bench, Runs, Trial
from phpmodels.sweeps.points import plain
from phpmodels.sweeps.running import Runner

__all__ = ["calibrate"]

# The default budget is the least one, and this many more runs for each parameter.
SPARE_RUNS = 3


def calibrate(
    case: Case | str | PathLike[str] | Mapping[str, Any],
    data: Data,
    fit: Fit = (),
    *,
    set: Settings = (),
    budget: int | None = None,
    match: Sequence[str] = (),
    hold_out: Sequence[int | str] = (),
    sensors: Mapping[str, str] | Sequence[str] = (),
    power: str | None = None,
    window: str | Sequence[float | str] | None = None,
    temperature_error: float | str = "0.3 K",
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | PathLike[str] | None = None,
    runner: Runs | None = None,
    status: Callable[[str], None] | None = None,
    **file_options: str | None,
) -> Calibration:
    """Fit some keys of a case so that its simulations match measurements.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `data` are steady points, as a file or a list of mappings, or a logger's file of sensor histories.
    - `fit` lists the keys to fit, each as "KEY" or "KEY=LOW,HIGH". By default they are `model.film_factor`
      and `condenser.heat_transfer_coefficient`, if the case has them.
    - `set` changes the case first, as in `load_case`.
    - `budget` is the number of runs for each operating point. The default is 3, and 4 more for each fitted
      key.
    - `match` names the measured keys to use.
    - `hold_out` names rows, counted from 1, or measured keys. These are predicted but not fitted, so that
      they test the fit.
    - `sensors` maps the case's thermocouples to the columns of a history.
    - `power` is the column of a history that holds the heat load.
    - `window` is the stretch of a history to simulate, in time since the first row.
    - `temperature_error` is the standard error of a measured temperature that comes without one.
    - `workers`, `scheduler` and `store` are as in `Runner`. An open `runner` replaces all three.
    - `status` is called with a sentence before each wait.
    - `file_options` are `sheet`, `decimal`, `time`, `time_unit`, `temperature_unit` and `power_unit`, as in
      `reduce`. Only the first two apply to steady points.

    Returns a `Calibration`, with the fitted case and an interval for each fitted key.
    """
    checked = load_case(case, set)
    parameters = read_parameters(checked, fit)
    least = least_budget(len(parameters))
    budget = least + SPARE_RUNS * len(parameters) if budget is None else budget
    if budget < least:
        raise InputError(f"budget: {budget} runs are too few. Give {least} or more, or fit fewer keys.")
    measurements = read_measurements(
        checked, data, match, sensors, power, window, temperature_error, FileOptions(**file_options)
    )
    _check_points(checked, measurements, parameters)
    points, fitted = _split(checked, measurements, hold_out)

    say = status or (lambda sentence: None)
    with nullcontext(runner) if runner else Runner(workers, scheduler, store, status=status) as running:
        bench = Bench(checked, parameters, measurements, running)
        inference = search(bench, fitted, points, budget - 1, say)
        if not len(inference.rows):
            point, why = next(iter(inference.trials[0].lost.items()))
            raise SolverError(
                f"No trial gave anything to fit. At {measurements.points[point].label}, the first {why}. "
                "Check that point with phpmodels simulate, or try other ranges."
            )
        place = inference.best(inference.rows)
        say("Confirming the fitted values.")
        (confirming,) = bench.run([place], range(len(measurements.points)), first=0)
    summary = _summarise(bench, inference, confirming, points, fitted)
    return Calibration(case_at(checked, parameters, place), parameters, summary)


def _check_points(case: Case, data: Measurements, parameters: list[Parameter]) -> None:
    for point in data.points:
        if both := [key.name for p in parameters for key in p.keys if key.name in point.settings]:
            raise InputError(f"{both[0]} is set by the data, so it cannot be fitted too.")
        try:
            case.with_values(point.settings)
        except InputError as error:
            raise InputError(f"The data at {point.label}: {error}") from None


def _split(case: Case, data: Measurements, hold_out: Sequence[int | str]) -> tuple[list[int], np.ndarray]:
    """The operating points that the search runs, and a mask of the readings that it fits."""
    points, names = dict(enumerate(data.points)), data.column("name")
    fitted = np.ones(len(names), dtype=bool)
    for item in listed(hold_out):
        rows = [index for index, point in enumerate(data.points) if str(point.row) == str(item)]
        if rows:
            points.pop(rows[0], None)
            fitted &= data.column("point") != rows[0]
        elif (name := summary_key(case, str(item))) in names.tolist():
            fitted &= names != name
        else:
            choices = [*(str(point.row) for point in data.points if point.row), *dict.fromkeys(names)]
            raise InputError(f"--hold-out {item}: no such row or key. Choose from {', '.join(choices)}.")
    if not fitted.any():
        raise InputError("Every measurement is held out. Leave some to fit.")
    return list(points), fitted


def _summarise(
    bench: Bench, inference: Inference, confirming: Trial, points: list[int], fitted: np.ndarray
) -> dict[str, Any]:
    data, first = bench.data, inference.trials[0]
    precision = inference.precision(confirming.place)
    parameters, warnings = verdicts.judge_parameters(bench.parameters, confirming.place, precision)
    left_out = verdicts.cross_validate(inference)
    if np.isnan(left_out).all() and fitted.all():
        warnings.append("There are too few measurements to leave any out, so nothing tests this fit.")
    untuned = all(p.start is not None and p.low <= p.start <= p.high for p in bench.parameters)
    times = None if data.edges is None else (data.edges[1:] + data.edges[:-1]) / 2
    readings = [
        {
            "point": data.points[reading.point].label,
            "name": reading.name,
            "time_s": None if times is None else times[reading.block],
            "measured": reading.value,
            "measured_error": reading.error,
            "before": first.values[row] if untuned else None,
            "fitted": confirming.values[row],
            "fitted_error": confirming.errors[row],
            "left_out": left_out[row],
            "held_out": not fitted[row],
        }
        for row, reading in enumerate(data.readings)
    ]
    surprise = verdicts.surprise(inference, confirming)
    lost = any(point in confirming.lost for point in points)
    trials = [
        {
            "values": {p.name: p.value(at) for p, at in zip(bench.parameters, trial.place, strict=True)},
            "lost": {data.points[point].label: why for point, why in trial.lost.items()},
        }
        for trial in inference.trials
    ]
    return plain(
        {
            "best": {key.name: parameters[p.name]["value"] for p in bench.parameters for key in p.keys},
            "parameters": parameters,
            "misfit": precision.misfit,
            "confirmed": surprise is not None and surprise <= verdicts.SURPRISE and not lost,
            "rms_error": rms_errors(plain(readings)),
            "readings": readings,
            "trials": trials,
            "runs": bench.runs,
            "warnings": [*data.warnings, *warnings, *verdicts.run_warnings(inference, confirming)],
        }
    )
