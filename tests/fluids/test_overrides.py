"""Constants and tables from the user, on a library fluid and by themselves."""

import numpy as np
import pytest

from phpmodels.errors import InputError
from phpmodels.fluids import PROPERTIES, load_fluid

ROWS = np.arange(280.0, 401.0, 10.0)
BETWEEN = np.linspace(280.0, 400.0, 57)
ESSENTIAL = ("saturation_pressure", "liquid_density", "latent_heat", "liquid_heat_capacity")


def table(temperature, values):
    return {"temperature": list(temperature), "values": list(values)}


def water_table(key, factor=1.0, rows=ROWS):
    """Rounded to four figures, as a handbook would print it."""
    return table(rows, [float(f"{factor * value:.4g}") for value in getattr(load_fluid("water"), key)(rows)])


def test_a_constant_changes_only_its_property():
    water, changed = load_fluid("water"), load_fluid("water", {"liquid_viscosity": 8e-4})
    assert changed.liquid_viscosity(np.array(water.temperature_range)) == pytest.approx(8e-4, rel=1e-12)
    assert changed.sources == water.sources | {"liquid_viscosity": "user's constant"}
    for key in PROPERTIES.keys() - {"liquid_viscosity"}:
        np.testing.assert_array_equal(changed.curves[key].data, water.curves[key].data)


def test_a_table_narrows_every_range_and_moves_the_datum():
    water = load_fluid("water")
    fluid = load_fluid("water", {"surface_tension": table([350, 300], [0.06, 0.07])})
    assert fluid.surface_tension(325.0) == pytest.approx(0.065, rel=1e-9)
    assert fluid.temperature_range == (300, 350)
    assert fluid.pressure_range == pytest.approx(water.saturation_pressure([300, 350]))
    assert fluid.liquid_enthalpy(300.0) == pytest.approx(0, abs=1e-6)
    assert fluid.liquid_temperature(fluid.liquid_enthalpy(330.0)) == pytest.approx(330, abs=1e-3)
    density = water.vapor_density(330.0)
    shift = water.dew_energy(density) - fluid.dew_energy(density)
    assert shift == pytest.approx(water.liquid_enthalpy(300.0), abs=1e-3 * water.latent_heat(330.0))
    for key, x in ("liquid_density", 360.0), ("saturation_temperature", 1e5), ("dew_pressure", 1.0):
        with pytest.raises(InputError, match=key):
            getattr(fluid, key)(x)


def test_a_table_does_not_widen_the_range():
    fluid = load_fluid("water", {"surface_tension": table([100, 900], [0.08, 0.01])})
    assert fluid.temperature_range == load_fluid("water").temperature_range


@pytest.mark.parametrize("key", ["liquid_viscosity", "liquid_conductivity", "vapor_density", "latent_heat"])
def test_a_table_is_followed_between_its_rows(key):
    fluid = load_fluid("water", {key: water_table(key, 1.1)})
    np.testing.assert_allclose(
        getattr(fluid, key)(BETWEEN), 1.1 * getattr(load_fluid("water"), key)(BETWEEN), 1e-3
    )
    assert 0 < fluid.curves[key].max_error < 5e-3


# Two rows can only give ln P linear in 1 / T, which misses water by up to 7 % over these 120 K.
@pytest.mark.parametrize(("rows", "tolerance"), [(ROWS, 1e-3), (ROWS[::6], 0.01), (ROWS[::12], 0.07)])
def test_the_inverse_follows_an_overridden_saturation_pressure(rows, tolerance):
    fluid = load_fluid("water", {"saturation_pressure": water_table("saturation_pressure", 1.2, rows)})
    pressure = fluid.saturation_pressure(BETWEEN)
    np.testing.assert_allclose(pressure, 1.2 * load_fluid("water").saturation_pressure(BETWEEN), tolerance)
    np.testing.assert_allclose(fluid.saturation_temperature(pressure), BETWEEN, rtol=0, atol=1e-3)
    np.testing.assert_allclose(fluid.dew_pressure(fluid.vapor_density(BETWEEN)), pressure, 1e-3)


def test_energies_follow_overridden_heats():
    given = {"liquid_heat_capacity": 3000.0, "latent_heat": 2e6, "ideal_gas_heat_capacity": 1000.0}
    water, fluid = load_fluid("water"), load_fluid("water", given)
    assert fluid.liquid_enthalpy(340.0) - fluid.liquid_enthalpy(300.0) == pytest.approx(40 * 3000, rel=2e-3)
    assert fluid.liquid_temperature(fluid.liquid_enthalpy(320.0)) == pytest.approx(320, abs=0.02)
    density = fluid.vapor_density(320.0)
    vapor_enthalpy = fluid.dew_energy(density) + fluid.dew_pressure(density) / density
    assert vapor_enthalpy - fluid.liquid_enthalpy(320.0) == pytest.approx(2e6, rel=2e-3)
    excess = water.dew_heat_capacity(density) - water.ideal_gas_heat_capacity(320.0)
    assert fluid.dew_heat_capacity(density) == pytest.approx(1000 + excess, rel=3e-3)


def test_a_user_fluid_recovers_what_it_was_not_told():
    water = load_fluid("water")
    fluid = load_fluid("my brew", {key: water_table(key) for key in (*ESSENTIAL, "ideal_gas_heat_capacity")})
    assert (fluid.name, fluid.temperature_range) == ("my brew", (280, 400))
    assert fluid.gas_constant == pytest.approx(water.gas_constant, rel=5e-3)
    assert fluid.critical_temperature == pytest.approx(water.critical_temperature, rel=0.1)
    assert fluid.sources["critical_temperature"].startswith("estimated")
    np.testing.assert_allclose(fluid.vapor_density(BETWEEN), water.vapor_density(BETWEEN), 5e-3)
    rise = water.liquid_enthalpy(400.0) - water.liquid_enthalpy(280.0)
    assert fluid.liquid_enthalpy(400.0) == pytest.approx(rise, rel=1e-3)
    assert fluid.dew_temperature(water.vapor_density(350.0)) == pytest.approx(350, abs=0.1)
    assert PROPERTIES.keys() - fluid.curves.keys() == {
        "surface_tension",
        *(f"{phase}_{key}" for phase in ("liquid", "vapor") for key in ("viscosity", "conductivity")),
    }
    with pytest.raises(InputError, match="surface_tension of my brew"):
        fluid.surface_tension(300.0)


def test_a_user_fluid_takes_constants():
    given = {
        "saturation_pressure": water_table("saturation_pressure"),
        "liquid_density": 980,
        "latent_heat": 2.3e6,
        "liquid_heat_capacity": 4200,
    }
    with pytest.raises(InputError, match="Give the critical_temperature"):
        load_fluid("simple", given)
    fluid = load_fluid(
        "simple", given | {"critical_temperature": 647, "critical_pressure": 22e6, "gas_constant": 460}
    )
    assert (fluid.critical_temperature, fluid.critical_pressure, fluid.gas_constant) == (647, 22e6, 460)
    assert fluid.saturation_temperature(101325) == pytest.approx(373.12, abs=0.03)


def test_an_incomplete_user_fluid_is_told_what_it_lacks():
    with pytest.raises(InputError, match=r"Did you mean Water.*saturation_pressure, latent_heat or vapor"):
        load_fluid("watr", {"liquid_density": 1000.0})


@pytest.mark.parametrize(
    ("key", "override", "message"),
    [
        ("liquid_viscocity", 1e-3, "Did you mean liquid_viscosity"),
        ("saturation_temperature", 300.0, "Give saturation_pressure"),
        ("saturation_pressure", 1e5, "must rise"),
        ("saturation_pressure", table([300, 310], [2e3, 1e3]), "must rise"),
        ("critical_temperature", 374.0, "must lie above"),
        ("gas_constant", table([300, 310], [1, 2]), "positive number"),
        *[("liquid_density", value, "positive number") for value in (0, -1.0, np.nan, np.inf, "1000", True)],
        ("liquid_density", {"temperature": [300, 310]}, "exactly the keys"),
        ("liquid_density", table([300], [1e3]), "two or more"),
        ("liquid_density", table([300, 310], [1e3]), "one value for each"),
        ("liquid_density", table([300, 310], ["heavy", 1e3]), "lists of numbers"),
        ("liquid_density", table([300, 310], [np.nan, 1e3]), "finite"),
        ("liquid_density", table([300, 310], [0, 1e3]), "must be positive"),
        ("liquid_density", table([300, 300], [1e3, 990]), "twice"),
        ("liquid_density", table([20, 80], [998, 972]), "in kelvin"),
        ("liquid_density", table(ROWS, np.where(ROWS == 340, 1900, 990)), "not smooth"),
    ],
)
def test_bad_overrides(key, override, message):
    with pytest.raises(InputError, match=message):
        load_fluid("water", {key: override})
