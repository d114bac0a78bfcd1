"""The fits against their sources at random temperatures, against handbooks and against thermodynamics."""

import casadi
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from phpmodels.fluids import PROPERTIES, load_fluid
from phpmodels.fluids.names import COMMON_FLUIDS

each_fluid = pytest.mark.parametrize("name", COMMON_FLUIDS)

COOLPROP_OUTPUTS = {
    "saturation_pressure": ("P", 0),
    "liquid_density": ("D", 0),
    "vapor_density": ("D", 1),
    "liquid_viscosity": ("V", 0),
    "vapor_viscosity": ("V", 1),
    "liquid_conductivity": ("L", 0),
    "vapor_conductivity": ("L", 1),
    "liquid_heat_capacity": ("C", 0),
    "vapor_heat_capacity": ("C", 1),
    "surface_tension": ("I", 0),
}
THERMO_CLASSES = {
    "liquid_viscosity": "ViscosityLiquid",
    "vapor_viscosity": "ViscosityGas",
    "liquid_conductivity": "ThermalConductivityLiquid",
    "vapor_conductivity": "ThermalConductivityGas",
    "surface_tension": "SurfaceTension",
}


def temperatures(fluid):
    """Both ends of the range, the colder first, and random points between."""
    return np.append(fluid.temperature_range, np.random.default_rng(0).uniform(*fluid.temperature_range, 300))


def assert_close(actual, expected, rtol=1e-3, atol=0.0, what=""):
    np.testing.assert_allclose(actual, expected, rtol=rtol, atol=atol, err_msg=what)


@each_fluid
def test_saturated_properties_match_coolprop(name):
    fluid = load_fluid(name)
    t = temperatures(fluid)

    def exact(output, quality):
        return PropsSI(output, "T", t, "Q", quality, name)

    for key, output in COOLPROP_OUTPUTS.items():
        if fluid.sources[key].startswith("CoolProp"):
            error = np.abs(getattr(fluid, key)(t) / exact(*output) - 1).max()
            assert error < min(1e-3, 1.5 * fluid.curves[key].max_error + 1e-9), key
    assert_close(fluid.ideal_gas_heat_capacity(t) + fluid.gas_constant, exact("Cp0mass", 1))
    enthalpy = exact("H", 0)
    latent, datum = exact("H", 1) - enthalpy, enthalpy[0]
    assert_close(fluid.latent_heat(t), latent)
    assert np.abs((fluid.liquid_enthalpy(t) - (enthalpy - datum)) / latent).max() < 3e-5
    assert_close(fluid.saturation_temperature(exact("P", 0)), t, rtol=0, atol=1.5e-3)

    density = exact("D", 1)
    assert_close(fluid.dew_temperature(density), t, rtol=0, atol=0.012)
    assert_close(fluid.dew_pressure(density), exact("P", 1), rtol=1e-4)
    assert_close(fluid.dew_heat_capacity(density), exact("Cvmass", 1))
    assert_close(fluid.dew_pressure_slope(density), exact("d(P)/d(T)|Dmass", 1))
    assert np.abs((fluid.dew_energy(density) - (exact("U", 1) - datum)) / latent).max() < 1e-3


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("name", "cas_number", "method", "gaps"),
    [
        ("acetone", "67-64-1", "VDI_PPDS", 4),
        ("R141b", "1717-00-6", "REFPROP_FIT", 2),
        ("R142b", "75-68-3", "REFPROP_FIT", 2),
        ("R1233zd(E)", "102687-65-0", "REFPROP_FIT", 1),
        ("FC-72", "355-42-0", "REFPROP_FIT", 4),
    ],
)
def test_gaps_are_filled_from_thermo(name, cas_number, method, gaps):
    import thermo

    fluid = load_fluid(name)
    filled = [key for key, source in fluid.sources.items() if source.startswith("thermo")]
    assert len(filled) == gaps
    for key in filled:
        model = getattr(thermo, THERMO_CLASSES[key])(CASRN=cas_number)
        t = temperatures(fluid)
        covered = t[(t >= model.T_limits[method][0]) & (t <= model.T_limits[method][1])]
        tolerance = 0.025 if (name, key) == ("FC-72", "liquid_viscosity") else 1e-3
        assert_close(getattr(fluid, key)(covered), [model.calculate(x, method) for x in covered], tolerance)
        assert method in fluid.sources[key]
        assert ("continued linearly" in fluid.sources[key]) == (covered.size < t.size)


def test_the_smoothed_viscosity_says_so_and_falls_steadily():
    fluid = load_fluid("FC-72")
    assert "ripple" in fluid.sources["liquid_viscosity"]
    assert 0.02 < fluid.curves["liquid_viscosity"].max_error < 0.025
    assert (np.diff(fluid.liquid_viscosity(np.linspace(*fluid.temperature_range, 500))) < 0).all()


@pytest.mark.parametrize(
    ("name", "key", "x", "expected", "tolerance"),
    [
        ("water", "saturation_temperature", 101325, 373.124, 1e-5),
        ("water", "saturation_pressure", 273.16, 611.657, 1e-4),
        ("water", "latent_heat", 373.15, 2256.4e3, 1e-3),
        ("water", "liquid_viscosity", 293.15, 1.002e-3, 2e-3),
        ("water", "surface_tension", 298.15, 71.97e-3, 3e-3),
        ("nitrogen", "saturation_temperature", 101325, 77.355, 1e-4),
        ("ethanol", "liquid_density", 293.15, 789.3, 1e-3),
        ("acetone", "liquid_viscosity", 298.15, 0.306e-3, 0.02),
        ("acetone", "liquid_conductivity", 298.15, 0.161, 0.02),
        ("FC-72", "liquid_density", 298.15, 1680, 0.01),
        ("FC-72", "liquid_viscosity", 298.15, 0.64e-3, 0.07),
    ],
)
def test_familiar_values(name, key, x, expected, tolerance):
    assert getattr(load_fluid(name), key)(x) == pytest.approx(expected, rel=tolerance)


@each_fluid
def test_range_and_completeness(name):
    fluid = load_fluid(name)
    low, high = fluid.temperature_range
    assert high / fluid.critical_temperature == pytest.approx(0.95 if name == "Methanol" else 0.98)
    assert low == pytest.approx(PropsSI("Ttriple", name)) or fluid.pressure_range[0] < 100
    assert fluid.liquid_enthalpy(low) == pytest.approx(0, abs=1e-6)
    assert {key: fit.data.shape for key, fit in fluid.curves.items()} == {
        key: (form.size,) for key, form in PROPERTIES.items()
    }


@each_fluid
def test_inverses_round_trip_up_to_the_ends(name):
    fluid = load_fluid(name)
    t = temperatures(fluid)
    assert_close(fluid.saturation_temperature(fluid.saturation_pressure(t)), t, rtol=0, atol=2e-3)
    assert_close(fluid.liquid_temperature(fluid.liquid_enthalpy(t)), t, rtol=0, atol=0.02)
    assert_close(fluid.dew_temperature(fluid.vapor_density(t)), t, rtol=0, atol=0.02)
    ends = np.array(fluid.pressure_range)
    assert_close(fluid.saturation_pressure(fluid.saturation_temperature(ends)), ends, rtol=1e-4)


@each_fluid
def test_symbolic_derivative_obeys_clausius_clapeyron(name):
    fluid = load_fluid(name)
    symbol = casadi.SX.sym("t")
    slope = casadi.Function("slope", [symbol], [casadi.jacobian(fluid.saturation_pressure(symbol), symbol)])
    t = temperatures(fluid)
    expansion = 1 / fluid.vapor_density(t) - 1 / fluid.liquid_density(t)
    assert_close(slope(t[None, :]).full().ravel(), fluid.latent_heat(t) / (t * expansion), rtol=2e-3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("key", PROPERTIES)
def test_one_function_of_symbolic_data_serves_every_fluid(key):
    form = PROPERTIES[key]
    x, data = casadi.SX.sym("x"), casadi.SX.sym("data", form.size)
    function = casadi.Function(key, [x, data], [form.evaluate(x, data)])
    for fluid in load_fluid("water"), load_fluid("nitrogen"), load_fluid("ethanol", {"latent_heat": 9e5}):
        fit = fluid.curves[key]
        middle = sum(fit.range) / 2
        assert float(function(middle, fit.data)) == pytest.approx(getattr(fluid, key)(middle), rel=1e-12)


@pytest.mark.parametrize("name", ["CO2", "helium", "pentane", "R1234ze(E)", "neon"])
def test_other_coolprop_fluids(name):
    fluid = load_fluid(name)
    t = temperatures(fluid)
    for key in "saturation_pressure", "vapor_density", "liquid_heat_capacity":
        output, quality = COOLPROP_OUTPUTS[key]
        assert_close(getattr(fluid, key)(t), PropsSI(output, "T", t, "Q", quality, fluid.name), what=key)
