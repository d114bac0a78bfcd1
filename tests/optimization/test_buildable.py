"""Designs that can be built: plates in their outline, idle variables, the closest design, and fair runs."""

import json
import tomllib

import numpy as np
import pytest
from typer.testing import CliRunner

from phpmodels import estimate, load_case, optimize, simulate
from phpmodels.cases import channel_points
from phpmodels.cases.registry import find_template
from phpmodels.cli import app
from phpmodels.optimization.effects import idle_warnings
from phpmodels.optimization.problem import read_problem
from phpmodels.simulation.trial import trial

VARY = {"tube.turns": [4, 12], "tube.fill_ratio": [0.3, 0.7]}
TILTS = [{"tube.inclination": "90 deg"}, {"tube.inclination": "-90 deg"}]


def template(name, changes=(), **table):
    tables = tomllib.loads(find_template(name))
    return load_case(tables | ({"optimize": table} if table else {}), changes)


@pytest.mark.parametrize("turns", [5, 12, 20])
def test_other_turns_fill_the_same_outline_of_a_plate(turns):
    vary = {"tube.turns": [5, 40], "tube.width": ["0.5 mm", "2 mm"]}
    problem = read_problem(
        template("plate", minimize="evaporator_temperature_K", using="simulate", vary=vary)
    )
    changed = problem.case_at({"tube.turns": turns, "tube.width": 1e-3})
    old, new = (np.array(channel_points(case.plate, case.tube)) for case in (problem.case, changed))
    assert len(new) == 4 * turns + 1
    assert [*new.min(axis=0), *new.max(axis=0)] == pytest.approx([*old.min(axis=0), *old.max(axis=0)])


def test_what_the_correlations_ignore_is_announced_and_the_winner_is_compared():
    case = template("device", minimize="evaporator_temperature_K", vary=VARY, conditions=TILTS)
    optimum = optimize(case)
    idle = [text for text in optimum.warnings if "has no effect" in text]
    assert [text.split(" has")[0] for text in idle] == ["tube.fill_ratio", "The condition tube.inclination"]
    rows = {row["name"]: row["objective"] for row in optimum.comparisons}
    assert rows["a turn more"] < optimum.objective < rows["a turn less"] < rows["starting design"]
    simulated = read_problem(case.with_values({"optimize.using": "simulate"}))
    assert list(idle_warnings(simulated, optimum.best)) == []


def test_the_command_gives_the_closest_design_with_status_2(tmp_path):
    bound = "evaporator_temperature_K <= 30 degC"
    case = template("device", minimize="mass_kg", constraints=[bound], vary={"tube.turns": [4, 12]})
    (tmp_path / "case.toml").write_text(case.to_toml(), encoding="utf-8")
    done = CliRunner().invoke(app, ["optimize", str(tmp_path / "case.toml"), "--json"])
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["feasible"], answer["best"]) == (2, False, {"tube.turns": 12})
    assert answer["violations"] == {bound: pytest.approx(answer["constraints"][bound] - 303.15)}
    assert answer["conflict"] == [bound]


def test_a_short_run_goes_on_until_the_pipe_has_warmed():
    case = template("device", {"tube.turns": 3, "run.duration": 5, "run.warm_up": False})
    short, judged = simulate(case).summary, trial(case)
    assert short["heat_out_W"] < 0.7 * 80
    assert (judged["warming"], judged["works"]) == (False, True)
    assert judged["heat_out_W"] > 0.97 * 80


@pytest.mark.parametrize(("bar", "stretched"), [(400.0, True), (290.0, False)])
def test_only_a_promising_run_is_stretched_and_it_keeps_what_it_showed_before(bar, stretched):
    case = template("device", {"run.duration": 30, "run.discard": 20, "initial.temperature": "34 degC"})
    judged = trial(case, stretch=2, rival=("evaporator_temperature_K", 1, bar))
    assert judged["horizon_s"] == 60
    assert (judged["simulated_s"] == pytest.approx(60)) == stretched
    if stretched:
        assert judged["early"]["works"]
        assert judged["early"]["simulated_s"] < 45


def test_a_run_ends_once_it_is_far_too_hot():
    judged = trial(
        template("device", {"tube.turns": 3, "run.duration": 60, "run.warm_up": False}),
        ("source_temperature", 300),
    )
    assert "far hotter" in judged["halt"]
    assert judged["simulated_s"] < 6


def test_a_run_fails_once_a_leg_is_dry_although_the_others_still_carry_the_load():
    wide = {"tube.inner_diameter": "2.3 mm", "tube.outer_diameter": "2.8 mm", "tube.turns": 10}
    level = {"tube.inclination": 0, "evaporator.power": 150, "run.duration": 90, "run.discard": 5}
    judged = trial(template("device", wide | level))
    assert (judged["regime"], judged["works"]) == ("dry-out", False)
    assert "A part of the wall" in judged["halt"]
    assert judged["thermal_resistance_K_per_W"] < judged["empty_tube_resistance_K_per_W"] / 4
    assert judged["peak_temperature_K"] > judged["evaporator_temperature_K"] + 60


def test_the_correlations_choose_the_turns_and_the_channel_of_a_plate():
    vary = {"tube.turns": [10, 12], "tube.width": ["0.5 mm", "1.2 mm"]}
    optimum = optimize(template("plate", minimize="evaporator_temperature_K", vary=vary))
    assert optimum.best == {"tube.turns": 12, "tube.width": pytest.approx(1.2e-3, rel=1e-4)}
    assert optimum.objective == pytest.approx(estimate(optimum.case)["evaporator_temperature_K"], abs=0.3)
