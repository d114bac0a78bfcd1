"""Names, refusals, pickling and the cache."""

import json
import pickle
import subprocess
import sys

import casadi
import numpy as np
import pint
import pytest

from phpmodels.errors import InputError
from phpmodels.fluids import CONSTANTS, PROPERTIES, cache, canonical_name, load_fluid


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        (" WATER ", "Water"),
        ("h2o", "Water"),
        ("R-134a", "R134a"),
        ("R\u2013141B", "R141b"),
        ("fc72", "n-Perfluorohexane"),
        ("Butane", "n-Butane"),
        ("r1233zd-e", "R1233zd(E)"),
        ("R600a", "IsoButane"),
        ("carbon dioxide", "CarbonDioxide"),
    ],
)
def test_spellings(spelling, name):
    assert canonical_name(spelling) == name


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("watr", "Did you mean Water"),
        ("R-410A", "mixture"),
        ("air", "mixture"),
        ("Water&Ethanol", "mixture"),
        ("REFPROP::Water", "Unknown fluid"),
        ("../Water", "Unknown fluid"),
        ("", "Try one of Water"),
        (134, "string"),
    ],
)
def test_bad_names(name, message):
    with pytest.raises(InputError, match=message):
        load_fluid(name)


@pytest.mark.parametrize("x", [45.0, 700, np.nan, [300.0, 20.0], casadi.DM(45), casadi.SX(45)])
def test_numbers_out_of_range_are_refused(x):
    with pytest.raises(InputError, match=r"liquid_density of Water .* from -23.15 to 361.* °C"):
        load_fluid("water").liquid_density(x)


def test_results_take_the_form_of_the_argument():
    water = load_fluid("water")
    assert type(water.latent_heat(300)) is float
    assert water.latent_heat(np.full((2, 3), 300.0)).shape == (2, 3)
    assert isinstance(water.saturation_pressure(casadi.MX.sym("t")), casadi.MX)
    assert not hasattr(water, "density")


def test_a_missing_property_fails_only_when_asked_for():
    fluid = load_fluid("OrthoDeuterium")
    assert fluid.liquid_density(25.0) > 0
    assert "liquid_viscosity" not in fluid.curves
    for ask in (lambda: fluid.liquid_viscosity(25.0), lambda: fluid.curves["liquid_viscosity"]):
        with pytest.raises(InputError, match=r"liquid_viscosity.*\[properties\]"):
            ask()
    assert load_fluid(fluid.name, {"liquid_viscosity": 3e-5}).liquid_viscosity(25.0) == pytest.approx(3e-5)


def test_pickling():
    fluid = load_fluid("acetone", {"surface_tension": 0.02})
    copy = pickle.loads(pickle.dumps(fluid))
    assert copy.saturation_pressure(300.0) == fluid.saturation_pressure(300.0)
    assert copy.sources == fluid.sources


def test_every_property_has_an_si_unit_and_a_source():
    units = pint.UnitRegistry()
    for unit in [form.unit for form in PROPERTIES.values()] + list(CONSTANTS.values()):
        assert units.Quantity(1, unit).to_base_units().magnitude == pytest.approx(1)
    sources = load_fluid("water").sources
    assert sources.keys() == {*PROPERTIES, *CONSTANTS}
    assert "Wagner" in sources["latent_heat"]
    assert "Huber" in sources["liquid_viscosity"]


def test_a_warm_load_imports_nothing_heavy():
    expected = load_fluid("acetone").liquid_viscosity(300.0)
    load_fluid("pentane")
    script = """
import sys
from phpmodels.fluids import load_fluid
load_fluid("Pentane", {"surface_tension": {"temperature": [280, 320], "values": [0.017, 0.013]}})
heavy = {"CoolProp", "thermo", "scipy", "casadi"} & set(sys.modules)
print(load_fluid("acetone").liquid_viscosity(300.0), *heavy)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == [repr(expected)]


def _alter_a_number(stored):
    entry = json.loads(stored)
    entry["content"]["gas_constant"] *= 2
    return json.dumps(entry).encode()


@pytest.mark.parametrize(
    "damage", [lambda b: b[:500], lambda b: b"", lambda b: b"[]", lambda b: b"\xff\x00\xfe", _alter_a_number]
)
def test_a_damaged_cache_is_repaired(damage, tmp_path, monkeypatch):
    monkeypatch.setenv("PHPMODELS_CACHE", str(tmp_path))
    expected = load_fluid("water").gas_constant
    (path,) = tmp_path.rglob("*.json")
    intact = path.read_bytes()
    path.write_bytes(damage(intact))
    assert load_fluid("water").gas_constant == expected
    assert path.read_bytes() == intact


def test_an_unwritable_cache_is_only_slower(tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # no folder can be made below it, even by the superuser
    monkeypatch.setenv("PHPMODELS_CACHE", str(tmp_path / "file"))
    assert load_fluid("water").liquid_density(300.0) == pytest.approx(996.5, rel=1e-3)


@pytest.mark.parametrize(
    ("key", "value"), [("FIT_FORMAT", 0), ("PROPERTIES", {}), ("_library_versions", lambda: "CoolProp99")]
)
def test_another_version_does_not_read_the_cache(key, value, tmp_path, monkeypatch):
    monkeypatch.setenv("PHPMODELS_CACHE", str(tmp_path))
    assert cache.cached("entry", lambda: "old") == "old"
    assert cache.cached("entry", lambda: "new") == "old"
    monkeypatch.setattr(cache, key, value)
    assert cache.cached("entry", lambda: "new") == "new"


@pytest.mark.parametrize(
    ("name", "boiling", "density", "latent"),
    [
        ("Novec 7000", 34, 1400, 142),
        ("Novec 649", 49, 1600, 88),
        ("IPA", 82.3, 781, 664),
        ("propene", -47.6, 505, 439),
    ],
)
def test_further_fluids_have_their_handbook_values(name, boiling, density, latent):
    """The normal boiling point in °C, the density at 25 °C, and the latent heat in kJ/kg at boiling."""
    fluid = load_fluid(name)
    found = fluid.saturation_temperature(101325.0)
    assert found - 273.15 == pytest.approx(boiling, abs=0.3)
    assert fluid.liquid_density(298.15) == pytest.approx(density, rel=0.005)
    assert fluid.latent_heat(found) / 1e3 == pytest.approx(latent, rel=0.07)


def test_a_complete_fluid_of_the_users_keeps_a_name_that_thermo_knows():
    pressure = {"temperature": [300, 330, 360], "values": [6.5e3, 3.3e4, 1.2e5]}
    own = {"saturation_pressure": pressure, "liquid_density": 700, "latent_heat": 7e5}
    fluid = load_fluid("IPA", own | {"liquid_heat_capacity": 2600, "critical_temperature": 508})
    assert fluid.name == "IPA"
    assert "liquid_viscosity" not in fluid.curves
