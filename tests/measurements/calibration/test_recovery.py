"""Known parameters come back from runs of the conjugate model with another seed."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from phpmodels import calibrate, load_case, simulate
from phpmodels.cli import app
from tests.measurements.calibration.fakes import COLD, COOLING, FILM, RESISTANCE, TABLES, TRUTH

SENSORS = "mean_thermocouple_T1_K", "mean_thermocouple_T2_K"


def test_the_command_recovers_two_parameters_from_a_steady_point(tmp_path, monkeypatch):
    short = {"run.duration": 20, "run.discard": 4, "initial.temperature": "45 degC"}
    case = load_case(TABLES, short | {"tube.turns": 3})
    true = simulate(case.with_values(TRUTH | {"run.seed": 77})).summary
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.toml").write_text(case.to_toml())
    (tmp_path / "data.csv").write_text(f"power_W,{RESISTANCE},{COLD}\n20,{true[RESISTANCE]},{true[COLD]}\n")
    options = "--budget 8 --workers 1 --store runs --out fitted.toml --plot fit.png --json"
    done = CliRunner().invoke(app, ["calibrate", "case.toml", "data.csv", *options.split()])
    assert done.exit_code == 0, done.output
    summary = json.loads(done.stdout)
    assert summary["best"][COOLING] == pytest.approx(TRUTH[COOLING], rel=0.05)
    assert summary["best"][FILM] == pytest.approx(TRUTH[FILM], rel=0.15)
    assert summary["parameters"][COOLING]["identified"]
    assert load_case("fitted.toml") == case.with_values(summary["best"])
    assert (tmp_path / "fit.png").stat().st_size > 10_000


def test_the_cooling_is_recovered_from_a_logged_history(tmp_path):
    hidden = {COOLING: 1700, "run.duration": 1, "run.seed": 77}
    run = simulate(load_case(TABLES, hidden | {"initial.temperature": "40 degC"})).data
    rows = np.c_[run.time, run.thermocouple_T1, run.thermocouple_T2]
    np.savetxt(tmp_path / "log.csv", rows, "%.4f", ",", header="Time (s),T1 (K),T2 (K)", comments="")
    result = calibrate(TABLES, tmp_path / "log.csv", COOLING, budget=4, hold_out="T1", workers=1)
    assert result.summary["best"][COOLING] == pytest.approx(1700, rel=0.15)
    assert (
        result.summary["rms_error"][SENSORS[1]]["fitted"]
        < result.summary["rms_error"][SENSORS[1]]["before"] / 3
    )
    assert result.summary["rms_error"][SENSORS[0]]["held_out"] < 3
    assert len(result.plot().axes[0].lines) == 6
