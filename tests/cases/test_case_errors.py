"""A bad case gets one message, with the key and the likely fix."""

import pytest

from phpmodels import InputError, load_case


@pytest.mark.parametrize(
    ("settings", "key", "fix"),
    [
        ("tube.turns=;tube.trns=5", "tube.trns", "Did you mean tube.turns?"),
        ("tube.diameter=2 mm", "tube.diameter", "tube.inner_diameter or tube.outer_diameter"),
        ("tube.turns=;evaporator.turns=5", "evaporator.turns", "Did you mean tube.turns?"),
        ("fluid=;tube.fluid=water", "tube.fluid", "top of the file"),
        ("condensor.length=1 mm", "condensor", "Did you mean condenser?"),
        ("run.zzz=1", "run.zzz", "The keys here are: duration"),
        ("tube.inner_diameter=", "tube.inner_diameter", 'inner_diameter = "2 mm"'),
        ("adiabatic=", "adiabatic", "Add the table [adiabatic], with length"),
        ("tube=4", "tube", "not a table"),
        ("tube.inner_diameter=2", "tube.inner_diameter", 'Did you mean "2 mm"?'),
        ("tube.inner_diameter=2 km", "tube.inner_diameter", "below 0.1 m"),
        ("tube.inner_diameter=2 kg", "tube.inner_diameter", "wrong dimension"),
        ("tube.inner_diameter=nan", "tube.inner_diameter", "not a finite number"),
        ("tube.inner_diameter=2,5", "tube.inner_diameter", "decimal point"),
        ("tube.outer_diameter=4 mm", "tube.outer_diameter", "larger than inner_diameter, 5 mm"),
        ("tube.fill_ratio=55", "tube.fill_ratio", 'Did you mean "55 %"?'),
        ("tube.fill_ratio=1", "tube.fill_ratio", "below 1"),
        ("tube.fill_ratio=0", "tube.fill_ratio", "above 0"),
        ("tube.inclination=90", "tube.inclination", 'Write "90 deg".'),
        ("tube.inclination=1.5", "tube.inclination", '"1.5 rad"'),
        ("tube.inclination=90 rad", "tube.inclination", "at most 180 deg"),
        ("tube.turns=0", "tube.turns", "at least 1"),
        ("tube.turns=1000000", "tube.turns", "at most 10000"),
        ("tube.turns=2.5", "tube.turns", "whole number"),
        ("tube.turns=true", "tube.turns", "whole number"),
        ("tube.closed_loop=maybe", "tube.closed_loop", "true or false"),
        ("evaporator.length=50", "evaporator.length", 'Did you mean "50 mm"?'),
        ("adiabatic.length=-1 mm", "adiabatic.length", "at least 0"),
        ("evaporator.temperature=45", "evaporator.temperature", 'Did you mean "45 degC"?'),
        ("evaporator.temperature=400 degC", "evaporator.temperature", "above the critical temperature"),
        ("condenser.temperature=-40 degC", "condenser.temperature", "Stay between"),
        ("initial.vapor_plugs=3;initial.temperature=30", "initial.temperature", '"30 degC"'),
        ("evaporator.power=80 W", "evaporator.power", "not both"),
        ("evaporator.temperature=", "evaporator.temperature", "either temperature or power"),
        ("condenser.heat_transfer_coefficient=100", "condenser.heat_transfer_coefficient", "no effect"),
        (
            "condenser.temperature=;condenser.coolant_temperature=20 degC",
            "condenser.heat_transfer_coefficient",
            "missing",
        ),
        ("fluid=watr", "fluid", "Did you mean Water"),
        ("properties.surface_tensio=1", "properties.surface_tensio", "properties.surface_tension?"),
        ("properties.surface_tension=1 m", "properties.surface_tension", "N/m"),
        (
            "properties.latent_heat={temperature=[300],values=[]}",
            "properties.latent_heat",
            "one value for each",
        ),
        ("properties.latent_heat={values=[1]}", "properties.latent_heat", "two lists"),
        ("properties.latent_heat=-1", "fluid and properties", "positive"),
        ("model=toy", "model", 'name = "toy"'),
        ("model.name=tyo", "model.name", 'Did you mean "toy"?'),
        ("model.name=;model.nmae=toy", "model.nmae", "Did you mean model.name?"),
        ("model.roughnes=1 um", "model.roughnes", "Did you mean model.roughness?"),
        ("model.roughness=1 s", "model.roughness", "wrong dimension"),
        ("run.duration=5 s;run.discard=5 s", "run.discard", "run.duration is 5 s"),
        ("run.discard=1 hour", "run.discard", "run.max_duration is 600 s"),
        ("run.duration=1 s;run.output_interval=5", "run.output_interval", "Shorten"),
        ("run.keep=all", "run.keep", "'history' or 'means'"),
        ("run.seed=-1", "run.seed", "at least 0"),
        ("initial.offset=1 mm", "initial.vapor_plugs", "either vapor_plugs or plugs"),
        ("initial.vapor_plugs=9;initial.offset=13", "initial.offset", 'Did you mean "13 mm"?'),
        ("initial.plugs=[]", "initial.plugs", "at least 1"),
        ("initial.plugs=[[0.5,0.2]]", "initial.plugs", "[left, right]"),
        ("initial.plugs=[[0,0.4],[0.3,0.575]]", "initial.plugs", "overlaps"),
        ("initial.plugs=[[0.1,0.375],[1.3,1.7]]", "initial.plugs", "goes round"),
        ("initial.plugs=[[1,1.675]];tube.closed_loop=false", "initial.plugs", "past the end"),
        ("initial.plugs=[[0,0.3]]", "initial.plugs", "tube.fill_ratio = 0.800"),
        ("initial.plugs=[[0,0.675]];initial.offset=1 mm", "initial.offset", "no effect"),
    ],
)
def test_bad_values(toy_file, settings, key, fix):
    with pytest.raises(InputError) as caught:
        load_case(toy_file, settings.split(";"))
    (message,) = str(caught.value).splitlines()
    assert message.startswith(f"{toy_file}: {key}: ")
    assert fix in message


@pytest.mark.parametrize(("setting", "fix"), [("turns", "KEY=VALUE"), ("fluid.x=1", "not a table")])
def test_bad_settings(toy_file, setting, fix):
    with pytest.raises(InputError, match=fix):
        load_case(toy_file, [setting])


@pytest.mark.parametrize(
    ("line", "fix"),
    [
        ("length = 50 mm", 'length = "50 mm"'),
        ("length = “50 mm”", "straight quotes"),
        ("```toml", "Markdown fence"),
        ("fill_ratio = 0,55", "fill_ratio = 0.55"),
        ("closed_loop = True", "closed_loop = true"),
        ('fluid = "ethanol"', "appears twice"),
        ("[tube", "Each line is"),
    ],
)
def test_syntax_errors_quote_the_line(tmp_path, line, fix):
    path = tmp_path / "case.toml"
    path.write_text(f'fluid = "water"\n{line}\n', encoding="utf-8")
    with pytest.raises(InputError, match="line 2") as caught:
        load_case(path)
    assert line in str(caught.value)
    assert fix in str(caught.value)


def test_a_missing_fluid_is_not_taken_for_a_mixture(toy_file):
    with pytest.raises(InputError, match="fluid: missing"):
        load_case(toy_file, ["fluid="])


def test_sources_that_are_not_cases(tmp_path):
    (tmp_path / "run.nc").write_bytes(b"\x89HDF\r\n\x1a\n\0\0")
    (tmp_path / "empty.toml").touch()
    problems = {"absent.toml": "no such file", ".": "folder", "run.nc": "not a text", "empty.toml": "fluid"}
    for name, problem in problems.items():
        with pytest.raises(InputError, match=problem):
            load_case(tmp_path / name)
    with pytest.raises(InputError, match="not a case"):
        load_case(None)
