"""Thresholds, their sensitivities and maps, against simulations and differences."""

import json
import tomllib
from types import SimpleNamespace

import numpy as np
import pytest
from typer.testing import CliRunner

import phpmodels
from phpcomponents import SlugComponent
from phpmodels import InputError, SolverError, load_case, onset, onset_map
from phpmodels.cases import registry
from phpmodels.cases.keys import find_key
from phpmodels.cli import app
from phpmodels.engine import Solver
from phpmodels.equations import Eq, Parameter
from phpmodels.stability.onset import threshold

HOT = "evaporator.temperature"
COLD = 293.15


class Damper(SlugComponent):
    """A force that the library does not know."""

    rate = Parameter(unit="1/s")

    def equations(self):
        yield Eq(
            self.slug.force, -self.rate * self.fluid.line_density * self.slug.length * self.slug.velocity
        )


@pytest.fixture(scope="module")
def case():
    return load_case(tomllib.loads(registry.find_template("onset")))


@pytest.fixture(scope="module")
def found(case):
    return onset(case, HOT)


@pytest.fixture(scope="module")
def damped(case):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "_components", {})
        phpmodels.register_component("damper", Damper)
        yield onset(case, HOT, set=["components.damper.rate=6"])


def simulated_growth(case, shifts):
    """From the case's own start, with no use of the equilibrium or its modes."""
    model = phpmodels.build_model(case, set=["initial.offset=190 mm"])
    solver = Solver(model, tolerance=1e-11, record_instances=["slug"])
    solver.advance(1.0)
    solver.set_values({"slug.position": solver.values()["slug.position"] + np.array(shifts)})
    solver.advance(2.3)  # Longer, and the motion would saturate, or sink into the solver's noise.
    slugs = solver.history().groups["slug"]
    size = abs(slugs.series["velocity"].values.reshape(-1, 4) @ shifts)
    peaks = 1 + np.flatnonzero((size[1:-1] > size[:-2]) & (size[1:-1] > size[2:]))
    peaks = peaks[slugs.time[peaks] > 1.2]
    return np.polyfit(slugs.time[peaks], np.log(size[peaks]), 1)[0]


@pytest.mark.parametrize("share", [0.9, 1.1])
def test_a_plug_in_model_grows_as_predicted(damped, found, share):
    assert damped.threshold > found.threshold + 1
    case = damped.case.with_values({HOT: COLD + share * (damped.threshold - COLD)})
    # All slugs together, neighbours opposed, and pairs opposed: every wave that a ring of four has.
    waves = 1e-7 * np.array([[10, 10, 10, 10], [1, -1, 1, -1], [1, 1, -1, -1]])
    predicted, simulated = onset(case), max(simulated_growth(case, shifts) for shifts in waves)
    assert predicted["stable"] == (simulated < 0) == (share < 1)
    assert predicted["growth_rate_per_s"] == pytest.approx(simulated, rel=0.02)
    assert predicted["modes"][0]["contributions_per_s"]["damper"] < 0


@pytest.mark.parametrize("share", [0.9, 1.1])
def test_simulate_agrees_with_the_template(case, found, share):
    summary = phpmodels.simulate(case, set={HOT: COLD + share * (found.threshold - COLD)}).summary
    assert (summary["regime"] == "stopped") == (share < 1)


@pytest.mark.parametrize(
    ("steps", "exact"),
    [
        (
            {
                "tube.inner_diameter": 1e-6,
                "tube.fill_ratio": 2e-5,
                "condenser.temperature": 3e-3,
                "components.damper.rate": 5e-3,
            },
            True,
        ),
        ({"evaporator.length": 1e-5}, False),
    ],
)
def test_sensitivities_agree_with_differences_of_the_threshold(damped, steps, exact):
    def shifted(sign):
        values = {name: find_key(damped.case, name).value + sign * step for name, step in steps.items()}
        return onset(damped.case, HOT, set=values, start=damped, tolerance=1e-9).threshold

    parts = np.array([slope * steps[name] for name, slope in damped.gradient(steps).items()])
    assert parts.sum() == pytest.approx((shifted(1) - shifted(-1)) / 2, abs=1e-3 * abs(parts).min())
    assert set(steps).isdisjoint(damped.differenced) == exact


def test_a_parameter_that_is_also_a_key_has_one_sensitivity(damped):
    by_key = damped.gradient(["components.damper.rate"])["components.damper.rate"]
    assert damped.parameter_gradient()["damper.rate"].sum() == pytest.approx(by_key, rel=1e-6)


def test_the_threshold_in_another_key_is_the_same_point(case, found):
    other = onset(case, "tube.inner_diameter", ("1 mm", "2 mm"), set={HOT: found.threshold})
    assert other.threshold == pytest.approx(1.5e-3, rel=1e-4)
    assert other["threshold_kind"] == "oscillatory"


def test_a_range_without_a_threshold_says_so(case, monkeypatch):
    monkeypatch.setattr(threshold, "STEPS", 1)
    answer = onset(case, f"{HOT}=30 degC,32 degC")
    assert answer["threshold"] is None
    assert "none, stable from 30 °C to 32 °C" in str(answer)
    with pytest.raises(SolverError, match="no threshold"):
        answer.gradient()


def test_a_map_over_turns_keeps_a_plug_to_each(case, found, tmp_path):
    chart = onset_map(case, HOT, "tube.turns=3,2")
    two, three = chart.thresholds
    # An odd ring has no mode in which all neighbours oppose each other.
    assert two == pytest.approx(found.threshold, abs=0.01)
    assert three > two + 0.005
    assert len(chart.plot(tmp_path / "map.png").axes) == 2


def search(monkeypatch, case, rate):
    def assess(case, near, smooth):
        growth = rate(case.evaporator.temperature)
        return SimpleNamespace(
            stable=growth <= 0,
            growth_rate=growth,
            frequency=0.0,
            uncertainty=0.0,
            modes=[],
            surfaces=[],
            equilibrium=None,
        )

    monkeypatch.setattr(threshold, "assess", assess)
    monkeypatch.setattr(threshold, "switching_surfaces", lambda equilibrium: [])
    return threshold.Search(case, find_key(case, HOT), 295.0, 375.0)


def test_a_jump_is_told_from_a_crossing(monkeypatch, case):
    jump = search(monkeypatch, case, lambda hot: 1.0 if hot > 333 else -1.0).find()
    crossing = search(monkeypatch, case, lambda hot: 300.3 - hot).find()
    assert (jump.value, jump.jump, jump.unstable_above) == (pytest.approx(333, abs=0.01), True, True)
    assert (crossing.value, crossing.jump, crossing.unstable_above) == (
        pytest.approx(300.3, abs=threshold.TOLERANCE * 80),
        False,
        False,
    )


def test_the_search_goes_past_values_without_an_equilibrium(monkeypatch, case):
    def rate(hot):
        if hot < 320:
            raise SolverError("No equilibrium.")
        return hot - 350.5

    walk = search(monkeypatch, case, rate)
    assert walk.find().value == pytest.approx(350.5, abs=threshold.TOLERANCE * 80)
    assert case.evaporator.temperature in walk.failures


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("tube.turns", "whole number.*--vary tube.turns=4,5,6"),
        ("evaporator.temperatur", 'Did you mean "evaporator.temperature"'),
        ("evaporator.power", "not a continuous key with a value"),
        (f"{HOT}=25,60", "25 degC"),
        ("tube.inner_diameter=1,2", "1 mm"),
        ("tube.inclination=0,45", "needs a unit"),
        (f"{HOT}=30 degC", "LOW,HIGH"),
        (f"{HOT}=30:80 degC", "LOW,HIGH, each with its unit"),
        ("fluid", "is a choice.*--using onset"),
        ("adiabatic.length", "suggests no range"),
    ],
)
def test_bad_keys_and_ranges_are_refused_with_the_fix(case, vary, message):
    with pytest.raises(InputError, match=message):
        onset(case, vary)


def test_the_command_prints_one_object_and_plots(found, tmp_path, monkeypatch):
    monkeypatch.setattr("phpmodels.stability.onset.linear.CURVE_POINTS", 0)
    file, picture = phpmodels.new("onset", tmp_path / "case.toml"), tmp_path / "onset.png"
    done = CliRunner().invoke(app, ["onset", str(file), "--vary", HOT, "--json", "--plot", str(picture)])
    answer = json.loads(done.stdout)
    assert answer["threshold"] == pytest.approx(found.threshold, abs=0.01)
    assert answer["stable"] == (answer["growth_rate_per_s"] < 0)
    assert answer["frequency_Hz"] > 0
    assert answer["method"] == "eigenvalues"
    assert picture.stat().st_size > 0
    assert CliRunner().invoke(app, ["onset", str(file), "--vary", "tube.turns"]).exit_code == 2
