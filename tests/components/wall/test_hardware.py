"""Contacts, coolants, fins and radiators on an empty tube and an empty plate, against closed forms."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from scipy import integrate, optimize, special

from phpcomponents.correlations.cooling import coefficient
from phpcomponents.models.parts.plate_wall import plate_wall
from phpcomponents.models.parts.tube_wall import tube_wall
from phpcomponents.models.parts.walls import WallParameters
from phpcomponents.wall.cryogenic import published
from phpmodels import InputError, ModelDefinition, calibrate, estimate, load_case, register_model, simulate
from phpmodels.cases import registry
from phpmodels.equations import Model, Settings

SINK, POWER, SIGMA = 293.15, 20.0, 5.670374e-8
# It conducts so well that the condenser has one temperature, and stores so little that it is soon steady.
METAL = {"conductivity": 4000, "density": 500, "heat_capacity": 1000}
COMMON = {
    "fluid": "water",
    "evaporator": {"power": POWER},
    "condenser": {"coolant_temperature": SINK, "heat_transfer_coefficient": 1000},
    "model": {"name": "empty", "wall_cell_length": 0.01},
    "run": {"duration": 10, "discard": 9, "output_interval": 0.1},
}
TUBE = {
    "tube": {
        "turns": 3,
        "inner_diameter": 2e-3,
        "outer_diameter": 3e-3,
        "material": METAL,
        "fill_ratio": 0.5,
    },
    "evaporator.length": 0.02,
    "adiabatic.length": 0.02,
    "condenser.length": 0.02,
}
PLATE = {
    "tube": {"turns": 2, "inner_diameter": 5e-4, "fill_ratio": 0.5},
    "plate": {"length": 0.06, "width": 0.04, "thickness": 1e-3, "material": METAL, "leg_length": 0.04},
    "plate.heaters.chip.x": [-0.03, -0.015],
    "plate.coolers.base.x": [0.015, 0.03],
}
AREAS = {"tube": 6 * 0.02 * math.pi * 3e-3, "plate": 0.015 * 0.04}
walls = pytest.mark.parametrize("kind", ["tube", "plate"])
NO_COEFFICIENT = {"condenser.heat_transfer_coefficient": None}


def empty(case):
    wall = plate_wall(case) if case.plate else tube_wall(case)
    model = Model(
        *wall.components, groups=[wall.mesh, *wall.groups], settings=Settings(1e-4, hold_interval=0.01)
    )
    model.curves |= wall.curves
    model.annotations |= wall.annotations
    return model


@pytest.fixture(autouse=True)
def empty_model(monkeypatch):
    monkeypatch.setattr(registry, "_definitions", {})
    register_model(ModelDefinition("empty", "A wall with no fluid.", WallParameters, empty))


def device(kind, changes=()):
    return load_case(COMMON, {"tube": TUBE, "plate": PLATE}[kind] | dict(changes))


def steady(kind, changes):
    summary = simulate(device(kind, changes)).summary
    assert summary["energy_error"] < 1e-9
    assert summary["heat_out_W"] == pytest.approx(summary["heat_in_W"], rel=3e-3)
    return summary


def water(key):
    return PropsSI(key, "T", SINK, "Q", 0, "Water")


def air(key):
    return PropsSI(key, "T", SINK, "P", 101325, "Air")


@walls
def test_contacts_add_their_drops(kind):
    contacts = {"evaporator.contact_resistance": 0.3, "condenser.contact_resistance": "0.2 K/W"}
    contacts["condenser.heat_transfer_coefficient"] = 5000
    for answer in steady(kind, contacts), estimate(device(kind, contacts)):
        assert answer["source_temperature_K"] - answer["evaporator_temperature_K"] == pytest.approx(6)
        rise = POWER * (0.2 + 1 / (5000 * AREAS[kind]))
        assert answer["condenser_temperature_K"] - SINK == pytest.approx(rise, rel=3e-3)


@walls
def test_given_temperatures_lie_beyond_their_contacts(kind):
    changes = NO_COEFFICIENT | {
        "evaporator.power": None,
        "evaporator.temperature": SINK + 40,
        "evaporator.contact_resistance": 0.3,
        "condenser.coolant_temperature": None,
        "condenser.temperature": SINK,
        "condenser.contact_resistance": 0.2,
    }
    for answer in steady(kind, changes), estimate(device(kind, changes)):
        assert answer["source_temperature_K"] == pytest.approx(SINK + 40)
        assert answer["heat_out_W"] == pytest.approx(
            40 / (0.5 + answer["thermal_resistance_K_per_W"]), rel=1e-3
        )


def test_a_contact_is_calibrated_from_the_temperature_of_the_source():
    key, case = "evaporator.contact_resistance", device("tube", {"evaporator.contact_resistance": 0.2})
    chip = steady("tube", {})["evaporator_temperature_K"] + 0.45 * POWER
    fitted = calibrate(case, [{"power_W": POWER, "source_temperature_K": chip}], key, budget=5, workers=1)
    assert fitted.summary["best"][key] == pytest.approx(0.45, rel=0.03)


def test_the_one_heater_of_a_plate_may_have_the_contact():
    assert device("plate", {"plate.heaters.chip.contact_resistance": 0.3}).source_contact == 0.3


@walls
def test_a_coolant_warms_as_in_a_heat_exchanger(kind):
    """From a wall of one temperature, it takes C (1 - exp(-hA/C)) times the difference at its inlet."""
    flow, h = 0.25e-3 / 60, 10_000
    changes = {"condenser.coolant": "water", "condenser.coolant_flow": "0.25 L/min"}
    changes["condenser.heat_transfer_coefficient"] = h
    rate = flow * water("D") * water("C")
    rise = POWER / (rate * -math.expm1(-h * AREAS[kind] / rate))
    summary = steady(kind, changes)
    assert summary["coolant_outlet_temperature_K"] - SINK == pytest.approx(POWER / rate, rel=3e-3)
    assert summary["condenser_temperature_K"] - SINK == pytest.approx(rise, rel=0.025)
    assert estimate(device(kind, changes))["condenser_temperature_K"] - SINK == pytest.approx(rise, rel=1e-3)


@walls
@pytest.mark.parametrize("contact", [0, 1.5])
def test_a_radiator_follows_stefan_and_boltzmann(kind, contact):
    radiator = {
        "condenser.emissivity": 0.8,
        "condenser.radiator_area": 0.06,
        "condenser.contact_resistance": contact,
    }
    expected = (POWER / (0.8 * SIGMA * 0.06) + 3**4) ** 0.25 + contact * POWER
    changes = NO_COEFFICIENT | radiator | {"condenser.coolant_temperature": "3 K"}
    changes |= {"run.duration": 45, "run.discard": 44, "initial.temperature": expected}
    for answer in steady(kind, changes), estimate(device(kind, changes)):
        assert answer["condenser_temperature_K"] == pytest.approx(expected, abs=0.1)


def churchill_bernstein(medium, speed, diameter):
    reynolds, prandtl = medium("D") * speed * diameter / medium("V"), medium("Prandtl")
    body = 0.62 * reynolds**0.5 * prandtl ** (1 / 3) / (1 + (0.4 / prandtl) ** (2 / 3)) ** 0.25
    return (0.3 + body * (1 + (reynolds / 282_000) ** 0.625) ** 0.8) * medium("L") / diameter


CHANNEL = NO_COEFFICIENT | {
    "condenser.coolant": "water",
    "condenser.coolant_flow": "6 L/min",
    "condenser.channel_width": "15 mm",
    "condenser.channel_height": "5 mm",
}
BREEZE = NO_COEFFICIENT | {"condenser.air_speed": "3 m/s"}


def test_legs_in_a_stream_are_cylinders_in_cross_flow():
    assert coefficient(device("tube", BREEZE)) == pytest.approx(churchill_bernstein(air, 3, 3e-3), rel=1e-3)
    expected = churchill_bernstein(water, 1e-4 / 75e-6, 3e-3)
    assert coefficient(device("tube", CHANNEL)) == pytest.approx(expected, rel=3e-3)


def test_a_plate_has_pohlhausens_boundary_layer_and_the_wall_of_a_duct():
    reynolds = air("D") * 3 * 0.04 / air("V")
    expected = 0.664 * reynolds**0.5 * air("Prandtl") ** (1 / 3) * air("L") / 0.04
    assert coefficient(device("plate", BREEZE)) == pytest.approx(expected, rel=1e-3)
    reynolds = water("D") * 1e-4 / 75e-6 * 7.5e-3 / water("V")
    dittus_boelter = 0.023 * reynolds**0.8 * water("Prandtl") ** 0.4 * water("L") / 7.5e-3
    assert coefficient(device("plate", CHANNEL)) == pytest.approx(dittus_boelter, rel=0.2)


FINS = {"condenser.fins": {"height": "2 mm", "thickness": "0.1 mm", "pitch": "1 mm", "material": "brass"}}


def test_fins_have_the_efficiencies_of_the_fin_equation():
    slope, inner, outer = math.sqrt(2 * 1000 / (110 * 1e-4)), 1.5e-3, 3.5e-3
    ribs = 1000 * (0.9e-3 + 2 * math.tanh(slope * 2.05e-3) / slope) / 1e-3
    assert coefficient(device("plate", FINS)) == pytest.approx(ribs)
    a, b = slope * inner, slope * outer
    ratio = special.k1(a) * special.i1(b) - special.i1(a) * special.k1(b)
    ratio /= special.i0(a) * special.k1(b) + special.k0(a) * special.i1(b)
    discs = 1000 * 0.9 + 110 * 1e-4 * slope * ratio / 1e-3
    assert coefficient(device("tube", FINS)) == pytest.approx(discs, rel=0.03)  # which adds the tips


def test_finned_legs_in_air_follow_briggs_and_young():
    fins = {"condenser.fins": FINS["condenser.fins"] | {"material": METAL}}
    reynolds = air("D") * 3 / (1 - 3.4 / 8) * 3e-3 / air("V")
    nusselt = 0.134 * reynolds**0.681 * air("Prandtl") ** (1 / 3) * (0.9 / 2) ** 0.2 * 9**0.1134
    finned = nusselt * air("L") / 3e-3 * (0.9 + (7**2 - 3**2) / 2 / 3 + 0.7 / 3)
    rate = air("D") * air("C") * 3 * 8 / (3 * math.pi)
    assert coefficient(device("tube", BREEZE | fins)) == pytest.approx(
        -rate * math.expm1(-finned / rate), rel=0.01
    )
    slow = device("tube", BREEZE | fins | {"condenser.air_speed": 1})
    assert "their correlation is for 1000 to 8000" in empty(slow).annotations["warnings"][0]


@pytest.mark.parametrize(
    ("material", "temperature", "conductivity", "capacity"),
    [
        ("stainless steel", 300, 14.9, 477),
        ("copper", 300, 401, 385),
        ("aluminum", 300, 222, 903),
        ("aluminum 6061", 300, 167, 896),
        ("copper", 100, 482, 252),
        ("stainless steel", 100, 9.2, 272),
    ],
)
def test_the_fits_meet_handbook_values(material, temperature, conductivity, capacity):
    assert published(material, temperature) == pytest.approx((conductivity, capacity), rel=0.08)


@walls
def test_a_cold_wall_conducts_kirchhoffs_integral_and_stores_its_enthalpy(kind):
    cold, hot = 14.5, 30.0
    changes = NO_COEFFICIENT | {
        "fluid": "hydrogen",
        f"{kind}.material": "stainless steel",
        "evaporator.power": None,
        "evaporator.temperature": hot,
        "condenser.coolant_temperature": None,
        "condenser.temperature": cold,
        "model.wall_cell_length": 2.5e-3,
        "model.temperature_limit": 32,
        "run.duration": 60,
        "run.discard": 59,
    }
    shape = 6 * math.pi / 4 * (3e-3**2 - 2e-3**2) / 0.02 if kind == "tube" else 0.04 * 1e-3 / 0.03
    kirchhoff = integrate.quad(lambda t: published("stainless steel", t)[0], cold, hot)[0]
    summary = steady(kind, changes)
    assert summary["heat_out_W"] == pytest.approx(shape * kirchhoff, rel=0.01)
    assert summary["empty_tube_resistance_K_per_W"] == pytest.approx(
        (hot - cold) / shape / kirchhoff, rel=0.01
    )


def test_an_insulated_cold_wall_warms_along_its_enthalpy():
    changes = {"fluid": "hydrogen", "tube.material": "copper", "condenser.coolant_temperature": 15}
    changes |= {"evaporator.power": 0.1, "condenser.heat_transfer_coefficient": 1e-6}
    summary = simulate(device("tube", changes | {"run.duration": 2, "run.discard": 1.9})).summary
    mass = 8933 * 0.36 * math.pi / 4 * (3e-3**2 - 2e-3**2)

    def lacking(end):
        return mass * integrate.quad(lambda t: published("copper", t)[1], 15, end)[0] - 0.1 * 1.95

    mean = (summary["evaporator_temperature_K"] + summary["condenser_temperature_K"]) / 2
    assert mean - 15 == pytest.approx(optimize.brentq(lacking, 15, 30) - 15, rel=0.01)


def test_a_cold_wall_without_fits_is_announced():
    changes = {"fluid": "nitrogen", "tube.material": "brass", "condenser.coolant_temperature": 77}
    assert "its properties of 300 K" in empty(device("tube", changes)).annotations["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"condenser.coolant": "water"}, "coolant_flow: missing"),
        ({"condenser.coolant_flow": "1 L/min"}, "coolant: missing"),
        ({"condenser.coolant": "oil", "condenser.coolant_flow": "1 L/min"}, "MEG-30%"),
        ({"condenser.air_speed": 3}, "not both"),
        (NO_COEFFICIENT, "air_speed, or emissivity"),
        (CHANNEL | {"condenser.channel_width": None}, "channel_width: missing"),
        (CHANNEL | {"condenser.emissivity": 0.5}, "not modelled"),
        (FINS | {"tube.pitch": "5 mm"}, "fins of neighbouring legs overlap"),
        ({"model": {"name": "film"}, "evaporator.contact_resistance": 1}, "no conducting wall"),
        ({"model.wall_properties": "varying"}, "no fits in temperature"),
        ({"tube.inner_diameter": ["1 mm", "2 mm"]}, "two bores in one pipe are not modelled"),
        ({"evaporator.inner_diameter": "1 mm"}, "two bores"),
        ({"fluid": "water-ethanol"}, "mixture, which is not modelled"),
        ({"fluid": ["water", "ethanol"]}, "mixtures are not modelled"),
        ({"tube.layers": 2}, "three dimensions"),
        ({"tube.drawing": "pipe.dxf"}, "drawing file"),
    ],
)
def test_what_cannot_be_built_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        empty(device("tube", changes))


@pytest.mark.parametrize(
    ("path", "message"), [("channel.dxf", "drawing file"), ([[0, 0, 0], [0.01, 0, 0.01]], "three dimensions")]
)
def test_a_path_that_is_not_in_the_plate_is_refused(path, message):
    with pytest.raises(InputError, match=message):
        device("plate", {"plate.leg_length": None, "tube.turns": None, "plate.path": path})
