"""Grids, the dataset and its files, the store, and the command. Nothing here starts a worker."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from typer.testing import CliRunner

import phpmodels
from phpmodels import InputError, load_case, load_sweep, sweep
from phpmodels.cli import app
from phpmodels.simulation import identity
from phpmodels.sweeps.running import Runner

SHORT = ["run.duration=1 s", "run.discard=0.2 s"]
GRID = ["fluid=Water,ethanol", "tube.inner_diameter=1 mm:2 mm:3"]


@pytest.fixture
def case(tmp_path):
    return phpmodels.new("film", tmp_path / "case.toml")


def test_each_label_holds_its_own_case(case):
    data = sweep(case, GRID, using="estimate").data
    assert dict(data.sizes) == {"fluid": 2, "tube.inner_diameter": 3}
    for fluid, bore in ("ethanol", 1e-3), ("water", 1.5e-3):
        alone = phpmodels.estimate(case, {"fluid": fluid, "tube.inner_diameter": bore})
        place = {"fluid": load_case(case, {"fluid": fluid}).fluid, "tube.inner_diameter": bore}
        assert data["heat_out_W"].sel(place) == alone["heat_out_W"]


def test_keys_change_together_and_seeds_are_averaged_in_the_plot(case):
    together = {("tube.turns", "initial.vapor_plugs"): [(4, 7), (5, 9)]}
    result = sweep(case, together, seeds=3, set=[*SHORT, "run.seed=4"], workers=1)
    assert result.points[4]["values"] == {"tube.turns": 5, "initial.vapor_plugs": 9, "run.seed": 5}
    alone = phpmodels.simulate(case, set=[*SHORT, "run.seed=5"]).summary
    heat = result.data["heat_out_W"].values
    assert heat[1, 1] == alone["heat_out_W"] != heat[1, 0]
    line, _, (bars,) = result.plot().axes[0].containers[-1]
    assert list(line.get_ydata()) == pytest.approx(heat.mean(axis=1))
    assert np.ptp(bars.get_segments()[1][:, 1]) / 2 == pytest.approx(heat[1].std(ddof=1) / 3**0.5)


def test_points_at_which_the_pipe_is_not_shown_to_work_are_marked(tmp_path):
    device, short = phpmodels.new("device", tmp_path / "device.toml"), ["run.duration=1 s", "tube.turns=2"]
    result = sweep(device, {"evaporator.power": [5, 2e4]}, set=short, workers=1)
    assert [point["summary"]["works"] for point in result.points] == [None, False]
    assert all(word in str(result) for word in ("unknown", "NO", "not shown to work at 2"))
    axes = result.plot().axes[0]
    assert np.isnan(np.array(axes.containers[0][0].get_ydata(), float)).all()
    assert {text.get_text() for text in axes.get_legend().texts} == {
        "does not work",
        "unknown whether it works",
    }


def test_onset_takes_its_options(tmp_path):
    case = phpmodels.new("onset", tmp_path / "onset.toml")
    options = {"vary": "evaporator.temperature=25 degC,60 degC", "tolerance": 0.05}
    result = sweep(case, "tube.fill_ratio=40 %", using="onset", options=options)
    assert result.data["threshold"].item() == pytest.approx(phpmodels.onset(case, **options).threshold)


def test_failed_points_have_reasons_and_survive_the_file(case, tmp_path):
    vary = ["evaporator.temperature=10 degC,50 degC", "tube.inner_diameter=2,2 mm"]
    result = sweep(case, vary, using="estimate", out=tmp_path / "out.nc")
    errors = [point["error"] for point in result.points]
    assert 'Did you mean "2 mm"' in errors[0]
    assert "evaporator" in errors[1]
    assert errors[3] is None
    assert np.isfinite(result.data["heat_out_W"]).values.tolist() == [[False, False], [False, True]]
    assert "Failed at 10 °C, 2 mm: " in repr(result)
    loaded = load_sweep(tmp_path / "out.nc")
    xr.testing.assert_identical(loaded.data, result.data)
    assert (loaded.points, repr(loaded)) == (result.points, repr(result))
    assert sweep(case, vary, using="estimate", out=tmp_path / "out.nc").reused == 2


def test_other_files_are_refused(case, tmp_path):
    data = sweep(case, "tube.turns=5", using="estimate").data
    data.assign_attrs(format="phpmodels sweep", format_version=2).to_netcdf(tmp_path / "newer.nc")
    data.to_netcdf(tmp_path / "other.nc")
    for name, message in ("newer.nc", "Upgrade"), ("other.nc", "not one written"), ("case.toml", "damaged"):
        with pytest.raises(InputError, match=message):
            load_sweep(tmp_path / name)


def test_text_stays_text_and_numbers_stay_numbers_in_the_csv(case, tmp_path):
    titles = ["=1+1", " @A1", "-x", "1-2", 'a,"µ"']
    sweep(case, {"title": titles, "tube.inclination": ["-90 deg"]}, using="estimate").to_csv(
        tmp_path / "t.csv"
    )
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["title"] for row in rows] == ["'=1+1", "' @A1", "'-x", "'1-2", 'a,"µ"']
    assert float(rows[0]["tube.inclination [rad]"]) == pytest.approx(-np.pi / 2)


def test_nothing_stale_or_damaged_is_reused(case, tmp_path, monkeypatch):
    def reused(*settings):
        return sweep(case, "tube.turns=5,6", using="estimate", set=settings, store=tmp_path / "s").reused

    assert (reused(), reused()) == (0, 2)
    saved = next((tmp_path / "s").iterdir())
    saved.write_text(saved.read_text().replace('"heat_out_W": ', '"heat_out_W": -'))
    assert (reused(), reused("model.film_thickness=41 um")) == (1, 0)
    monkeypatch.setattr(identity, "_versions", lambda: {"numpy": "99"})
    assert reused() == 0
    monkeypatch.setattr(identity, "_source_digest", lambda package: "edited")
    assert reused() == 0


def test_an_edit_to_any_code_that_computes_makes_points_stale(monkeypatch):
    root, read = Path(identity.__file__).parents[1], Path.read_text

    def digest(edited):
        monkeypatch.setattr(Path, "read_text", lambda path, **_: read(path, "utf-8") + "#" * (path == edited))
        return identity._source_digest.__wrapped__("phpmodels")

    one_in_each_folder = {path.parent: path for path in sorted(root.rglob("*.py"))}.values()
    unnoticed = {
        path.relative_to(root).parts[0] for path in one_in_each_folder if digest(path) == digest(None)
    }
    assert unnoticed == {"cli", "description", "viewer"}


def test_an_accident_is_tried_again(case, tmp_path, monkeypatch):
    def exhausted(case):
        raise MemoryError

    with Runner(1, store=tmp_path / "s") as runner:
        with monkeypatch.context() as patch:
            patch.setattr("phpmodels.estimation.estimate", exhausted)
            assert "MemoryError" in runner.run([load_case(case)], "estimate")[0].error
        assert runner.run([load_case(case)], "estimate")[0].error is None


def test_a_killed_sweep_resumes_and_repeats_nothing(case, tmp_path):
    script = (
        "import os, sys, phpmodels\n"
        "def die(done, total):\n"
        "    if done == 2: os._exit(3 if 'dask' in sys.modules else 9)\n"
        "phpmodels.sweep(sys.argv[1], 'tube.turns=4:8', using='estimate', workers=1,"
        " out='k.nc', progress=die)"
    )
    assert subprocess.run([sys.executable, "-c", script, case], cwd=tmp_path).returncode == 9
    counts = []
    out = tmp_path / "k.nc"
    result = sweep(case, "tube.turns=4:8", using="estimate", out=out, progress=lambda n, _: counts.append(n))
    assert (counts, result.reused) == ([2, 3, 4, 5], 2)
    assert result.points == sweep(case, "tube.turns=4:8", using="estimate").points


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([], 2, "Nothing is varied"),
        (["--vary", "tube.turn=4,5"], 2, "turns"),
        (["--vary", "tube.turns=4,,5"], 2, "cannot read"),
        (["--vary", "tube.turns=1:1e9"], 2, "more than"),
        (["--vary", "tube.turns=4", "--vary", "tube.turns=5"], 2, "twice"),
        (["--vary", "tube.inner_diameter=2 mm,0.002"], 2, "same value twice"),
        (["--vary", "tube.inner_diameter=1 mm:1 cm:3"], 2, "same unit"),
        (["--vary", "tube.turns=4,5;fluid=water"], 2, "as many values"),
        (["--vary", "tube.turns=4", "--workers", "0"], 2, "too few"),
        (["--vary", "evaporator.temperature=10 degC"], 1, "Every point failed"),
    ],
)
def test_the_command_explains(case, arguments, status, message):
    done = CliRunner().invoke(app, ["sweep", str(case), "--using", "estimate", "--json", *arguments])
    assert done.exit_code == status
    assert message in json.loads(done.stdout)["error"]


def test_the_command_writes_its_files(case, tmp_path):
    paths = {"--out": tmp_path / "s.nc", "--csv": tmp_path / "s.csv", "--plot": tmp_path / "s.png"}
    arguments = [f"{option}={path}" for option, path in paths.items()] + [f"--vary={axis}" for axis in GRID]
    done = CliRunner().invoke(app, ["sweep", str(case), "--using=estimate", "--json", *arguments])
    assert json.loads(done.stdout)["points"] == load_sweep(paths["--out"]).points
    assert all(path.stat().st_size for path in paths.values())
