"""People see one scale of temperature: °C, or K for a cryogenic pipe. Data stay in SI."""

import io
import re
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.text import Text

from phpmodels import InputError, build_model, estimate, load_case, load_sweep, sweep
from phpmodels.cases.keys import find_key
from phpmodels.optimization.report import show_value
from phpmodels.results.report import point_rows, summary_page
from phpmodels.support.temperatures import case_scale, result_scale, summary_scale

# The fluid, the sink as a case gives it, and how that is shown.
PIPES = [("water", "293.15 K", "20 °C"), ("nitrogen", "-193.15 degC", "80 K")]
each_pipe = pytest.mark.parametrize(("fluid", "sink", "shown"), PIPES)


def pipe(fluid, **condenser):
    tube = {"turns": 8, "inner_diameter": "1 mm", "outer_diameter": "2 mm", "fill_ratio": 0.5}
    tables = {
        "fluid": fluid,
        "tube": tube | {"material": "copper"},
        "evaporator": {"length": "50 mm", "power": "5 W"},
        "adiabatic": {"length": "50 mm"},
        "condenser": {"length": "50 mm", **condenser},
    }
    return load_case(tables)


def units(text):
    """The units of temperature in a text, apart from those of differences and resistances."""
    return set(re.findall(r"°C|degC|(?<=[ (])K\b(?!/| apart)", text))


def labels(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text))


@each_pipe
def test_an_estimate_with_its_warnings_and_plot_has_one_scale(fluid, sink, shown):
    answer = estimate(pipe(fluid, temperature=sink))
    assert shown in str(answer)
    assert any("mean wall temperature" in warning for warning in answer["warnings"])
    assert units(str(answer)) == units(labels(answer.plot())) == units(shown)


@each_pipe
def test_a_summary_and_its_steps_have_one_scale(fluid, sink, shown):
    cold = pipe(fluid, temperature=sink).condenser.temperature
    means = {"condenser_temperature_K": cold, "evaporator_temperature_K": cold + 10}
    means |= {"thermal_resistance_K_per_W": 2.0}
    step = means | {"uncertainty": dict.fromkeys(means), "power_W": 5}
    step |= {"works": True, "regime": "oscillating", "stationary": True}
    summary = step | dict.fromkeys(["discard_s", "simulated_s", "solve_s", "compile_s"], 1.0)
    summary |= dict.fromkeys(["message", "works_reason", "regime_reason"], "")
    summary |= {"mass_error": None, "energy_error": None, "warnings": [], "steps": [step]}
    text = summary_page(summary).text()
    assert re.search(f"condenser temperature +{shown}", text)
    assert units(text) == units(shown)
    assert point_rows([step], summary_scale(step)).cells[1][3] == shown.split()[0]


@each_pipe
def test_a_model_and_a_run_without_means_take_the_scale_of_the_sink(fluid, sink, shown):
    case = pipe(fluid, temperature=sink)
    assert result_scale(SimpleNamespace(case_toml=case.to_toml(), summary={})).unit == shown.split()[1]
    with pytest.raises(InputError, match="starts above") as refusal:
        build_model(case.with_values({"model.temperature_limit": case.condenser.temperature - 1}))
    assert units(str(refusal.value)) == units(shown)


@each_pipe
def test_what_is_shown_can_be_pasted_into_a_case(fluid, sink, shown):
    case = pipe(fluid, temperature=sink)
    key = find_key(case, "condenser.temperature")
    assert key.show(key.value) == show_value(case, "condenser_temperature_K", key.value) == shown
    assert case.with_values({key.name: shown}).condenser.temperature == pytest.approx(key.value)


@each_pipe
def test_an_error_has_one_scale(fluid, sink, shown):
    with pytest.raises(InputError, match="critical") as error:
        pipe(fluid, temperature="900 K")
    assert units(str(error.value)) == units(shown)


@each_pipe
def test_a_saved_sweep_holds_kelvin_and_shows_one_scale(fluid, sink, shown, tmp_path):
    case, key, hot = pipe(fluid, temperature=sink), "condenser.temperature", "evaporator_temperature_K"
    cold = case.condenser.temperature
    sweep(case, {key: [cold, cold + 5]}, using="estimate", workers=1).save(tmp_path / "sweep.nc")
    found = load_sweep(tmp_path / "sweep.nc")
    figure = found.plot(outputs=[hot])
    assert found.labels(key)[0] == shown
    assert units(str(found)) == units(labels(figure)) == units(shown)
    drawn = np.concatenate([line.get_ydata() for line in figure.axes[0].lines])
    assert np.nanmin(drawn) == pytest.approx(float(found.data[hot].min()) - cold + float(shown.split()[0]))


@pytest.mark.parametrize(("fluid", "unit"), [("water", "°C"), ("nitrogen", "K")])
def test_a_radiator_to_space_leaves_the_scale_to_the_fluid(fluid, unit):
    assert case_scale(pipe(fluid, coolant_temperature="3 K", emissivity=0.9)).unit == unit


def test_a_console_without_the_degree_sign_gets_it_spelled_out(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", console)
    print(estimate(pipe("water", temperature="20 °C")), flush=True)
    assert b"20 degC" in console.buffer.getvalue()
