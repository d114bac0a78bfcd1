"""The installed command, on the film template."""

import json
import subprocess
import sys

import pytest

import phpmodels

COMMAND = [sys.executable, "-m", "phpmodels"]
SHORT = ["--set", "run.duration=0.5 s", "--set", "run.discard=0 s"]


@pytest.fixture
def run(tmp_path):
    """Run a command that must succeed, in a folder that holds the template as film.toml."""

    def run(*arguments):
        done = subprocess.run([*COMMAND, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run("new", "film", "film.toml")
    return run


def test_every_public_name_can_be_imported():
    assert [name for name in phpmodels.__all__ if not hasattr(phpmodels, name)] == []


def test_simulate_save_export_and_restart(run, tmp_path):
    files = ["--out", "run.nc", "--csv", "run.csv", "--plot", "run.png"]
    summary = json.loads(run("simulate", "film.toml", *SHORT, *files, "--json"), parse_constant=pytest.fail)
    assert summary["simulated_s"] == pytest.approx(0.5)
    assert summary["heat_in_W"] > 0
    assert phpmodels.load_result(tmp_path / "run.nc").summary["heat_in_W"] == summary["heat_in_W"]
    assert (tmp_path / "run.csv").read_text(encoding="utf-8-sig").startswith("time [s]")
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")

    longer = run(
        "simulate", "film.toml", *SHORT, "--set", "run.duration=1 s", "--restart", "run.nc", "--json"
    )
    assert json.loads(longer)["simulated_s"] == pytest.approx(1)


def test_describe(run):
    assert "film_thickness" in run("describe", "film.toml")
    assert "\\begin" in run("describe", "film.toml", "--latex")
    assert isinstance(json.loads(run("describe", "film.toml", "--json")), dict)


# Presses Ctrl-C from the progress callback, so that it lands at a known simulated time.
INTERRUPTING = """
import signal, phpmodels, phpmodels.cli
signal.signal(signal.SIGINT, signal.default_int_handler)
simulate = phpmodels.simulate
def press(time, end):
    if time >= 0.5:
        signal.raise_signal(signal.SIGINT)
phpmodels.simulate = lambda case, **options: simulate(case, **options | {"progress": press})
phpmodels.cli.main()
"""


@pytest.mark.usefixtures("run")
def test_ctrl_c_keeps_the_run(tmp_path):
    command = [sys.executable, "-c", INTERRUPTING, "simulate", "film.toml"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 130, done.stderr
    assert "film-partial.nc" in done.stderr
    partial = phpmodels.load_result(tmp_path / "film-partial.nc")
    assert partial.outcome == "interrupted"
    assert 0.5 <= partial.summary["simulated_s"] < partial.case.run.duration
