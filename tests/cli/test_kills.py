"""Each long command is killed at a random moment after it has kept something, and then run again."""

import json
import os
import random
import subprocess
import sys
import time

import numpy as np
import pytest

import phpmodels

SMALL = ["tube.turns=3", "evaporator.power=30 W", "run.duration=4 s", "run.discard=2 s"]
SEARCH = ["optimize.minimize=thermal_resistance_K_per_W", "optimize.using=simulate", "optimize.budget=12"]


def command(folder, name, settings, *options):
    case = phpmodels.new("device", folder / "case.toml")
    changes = [word for setting in settings for word in ("--set", setting)]
    return [sys.executable, "-m", "phpmodels", name, str(case), *changes, *options, "--json"]


def killed_and_resumed(arguments, folder, kept):
    """The second run's output, and the times of the files that the first had left."""
    environment = os.environ | {"PHPMODELS_CHECKPOINT_SECONDS": "0.05"}
    with subprocess.Popen(arguments, cwd=folder, env=environment, stdout=subprocess.DEVNULL) as process:
        while not any(folder.glob(kept)) and process.poll() is None:
            time.sleep(0.01)
        time.sleep(random.uniform(0, 0.1))
        assert process.poll() is None, "it ended before it could be killed"
        process.kill()
    left = {path: path.stat().st_mtime_ns for path in folder.glob(kept)}
    return subprocess.run(arguments, cwd=folder, capture_output=True, text=True, check=True), left


def test_a_simulation_goes_on_from_its_checkpoint_as_if_it_had_not_stopped(tmp_path):
    arguments = command(tmp_path, "simulate", ["run.duration=25 s"], "--out", "run.nc")
    done, _ = killed_and_resumed(arguments, tmp_path, "run.nc.checkpoint")
    assert "Going on from run.nc.checkpoint" in done.stderr
    assert sorted(path.name for path in tmp_path.glob("run*")) == ["run.nc"]
    resumed = phpmodels.load_result(tmp_path / "run.nc")
    whole = phpmodels.simulate(resumed.case)
    for name in "time", "heat_out_integral", "slug_left", "peak_wall_temperature":
        np.testing.assert_array_equal(resumed.data[name], whole.data[name])


def test_checkpoints_change_no_run_and_serve_no_other_case(tmp_path, monkeypatch):
    case, out = phpmodels.new("device", tmp_path / "case.toml"), tmp_path / "run.nc"
    monkeypatch.setenv("PHPMODELS_CHECKPOINT_SECONDS", "0")

    def die(now, _):
        if now > 1:
            raise SystemExit

    with pytest.raises(SystemExit):
        phpmodels.simulate(case, out=out, progress=die)
    told, settings = [], ["run.duration=4 s", "run.discard=1 s"]
    kept = phpmodels.simulate(case, set=settings, out=out, status=told.append)
    assert "another case" in told[0]
    assert kept.data.equals(phpmodels.simulate(case, set=settings).data)


@pytest.mark.parametrize(
    ("name", "settings", "options", "key"),
    [
        ("curve", [], ["--loads", "20 W,30 W,40 W,50 W"], "points"),
        (
            "sweep",
            [],
            ["--seeds", "4", "--vary", "tube.turns=3", "--workers", "1", "--out", "all.nc"],
            "points",
        ),
        (
            "optimize",
            [
                *SEARCH,
                'optimize.vary={"tube.fill_ratio"=[0.4,0.6]}',
                "run.duration=1 s",
                "run.discard=0",
                "evaporator.power=",
                "evaporator.temperature=70 degC",
            ],
            ["--workers", "1"],
            "best",
        ),
    ],
)
def test_finished_runs_are_not_made_again(tmp_path, name, settings, options, key):
    arguments = command(tmp_path, name, [*SMALL, *settings], *options, "--store", "kept")
    done, left = killed_and_resumed(arguments, tmp_path, "kept/[!.]*")
    assert json.loads(done.stdout)[key]
    assert left == {path: path.stat().st_mtime_ns for path in left}
    assert len(list(tmp_path.glob("kept/[!.]*"))) > len(left)
