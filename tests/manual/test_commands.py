"""The manual's commands, cases and tables run, and so does every template."""

import runpy
import shlex
import sys
import tomllib
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from phpmodels import build_model, load_case, register_component, simulate
from phpmodels.cases import registry
from phpmodels.cli import app
from phpmodels.measurements.calibration.reading import read_measurements
from tests.manual.pages import ROOT, blocks
from tests.manual.tutorials import outside_tutorials

SHELL, TOML = outside_tutorials(blocks("sh")), outside_tutorials(blocks("toml"))
BRIEF = {"run.duration": 0.1, "run.discard": 0}
SHORT = [word for key, value in BRIEF.items() for word in ("--set", f"{key}={value}")]
# What is added to a command to keep it quick.
QUICKER = {
    "simulate": SHORT,
    "curve": [*SHORT, "--loads", "20 W,40 W"],
    "sweep": ["--workers", "1"],
    "calibrate": [*SHORT, "--set", "tube.turns=2", "--budget", "5", "--workers", "1"],
}
PLUGINS = ROOT / "studies" / "example_plugins"
DEVICE = registry.find_template("device") + '[thermocouples]\nT1 = { leg = 1, position = "30 mm" }\n'


@pytest.fixture
def _plugins(monkeypatch):
    """In place of installing the example package."""
    monkeypatch.syspath_prepend(PLUGINS / "src")
    monkeypatch.setattr(registry, "_components", {})
    project = tomllib.loads((PLUGINS / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for name, target in project["entry-points"]["phpmodels.components"].items():
        module, _, kind = target.partition(":")
        register_component(name, getattr(import_module(module), kind))


def write_the_readers_files():
    """Those that a page takes the reader to have."""
    time = np.arange(900.0)
    power = 20 * (1 + time // 300)
    rows = np.column_stack([time, power, *[20 + share * power for share in (0.4, 0.4, 0.1, 0.1)]])
    np.savetxt("run.csv", rows, "%.2f", ",", header="Time (s),Power (W),TC1,TC2,TC3,TC4", comments="")
    Path("points.csv").write_text("power_W,thermal_resistance_K_per_W\n20,0.5\n40,0.4\n60,0.3\n")
    Path("case.toml").write_text(DEVICE, encoding="utf-8")


def run_command(command, *arguments):
    if command == "new":
        Path(arguments[1]).unlink(missing_ok=True)
    arguments = [str(ROOT / word) if word.startswith("studies/") else word for word in arguments]
    done = CliRunner().invoke(app, [command, *arguments, *QUICKER.get(command, [])])
    assert done.exit_code == 0, (command, arguments, done.output)


def start_study(module, arguments, monkeypatch):
    """Only until it has read its arguments. Studies take minutes, and have quick tests of their own."""

    class Parsed(Exception):
        pass

    def parse(parser, _=None):
        assert parser.parse_known_args([word.strip("[]") for word in arguments])[1] == []
        raise Parsed

    with monkeypatch.context() as patch:
        patch.setattr(ArgumentParser, "parse_args", parse)
        patch.delitem(sys.modules, module, raising=False)
        patch.delitem(sys.modules, f"{module}.__main__", raising=False)
        with pytest.raises(Parsed):
            runpy.run_module(module, run_name="__main__")


@pytest.mark.usefixtures("_plugins")
@pytest.mark.parametrize("page", SHELL)
def test_the_commands_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_the_readers_files()
    for line in "".join(SHELL[page]).replace("\\\n", "").splitlines():
        match shlex.split(line.partition(" > ")[0], comments=True):
            case ["phpmodels", *words]:
                run_command(*words)
            case ["python", "-m", module, *words] if module.startswith("studies."):
                start_study(module, words, monkeypatch)
            case ["make", target]:
                assert f"\n{target}:" in (ROOT / "Makefile").read_text(encoding="utf-8")
            case words:  # Installing and testing are what leads here.
                assert words[:3] in ([], ["python", "-m", "pip"], ["python", "-m", "pytest"])


@pytest.mark.usefixtures("_plugins")
@pytest.mark.parametrize(("page", "block"), [(page, block) for page in TOML for block in TOML[page]], ids=len)
def test_the_tables_of_a_page_fit_into_a_case(page, block):
    tables = tomllib.loads(block)
    if "project" in tables:
        assert block.splitlines()[1] in (PLUGINS / "pyproject.toml").read_text(encoding="utf-8")
    else:
        model = build_model(load_case(tomllib.loads(DEVICE) | tables))
        assert model.components


def test_the_table_of_points_is_read(tmp_path):
    (block,) = blocks("csv")["docs/how-to/calibrate.md"]
    (tmp_path / "points.csv").write_text(block, encoding="utf-8")
    assert len(read_measurements(load_case(tomllib.loads(DEVICE)), tmp_path / "points.csv").readings) == 4


@pytest.mark.parametrize("name", registry.template_names())
def test_a_template_runs(name):
    summary = simulate(load_case(tomllib.loads(registry.find_template(name)), BRIEF)).summary
    assert (summary["outcome"], summary["simulated_s"]) == ("finished", pytest.approx(0.1))
