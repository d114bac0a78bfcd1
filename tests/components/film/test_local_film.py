"""The film that each piece of wall keeps, term by term, against closed forms and CoolProp."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from ht import Cooper, Zuber, laminar_entry_thermal_Hausen, turbulent_Dittus_Boelter
from scipy.optimize import brentq
from scipy.sparse import diags, identity, kron
from scipy.sparse.linalg import spsolve

from phpcomponents.film.coefficients import cooper_constant
from phpcomponents.film.spreading import corner_resistance, corner_section
from phpcomponents.models.parts.fitted import FITTED
from phpcomponents.models.parts.surface import surface
from phpmodels import InputError
from tests.components.film.rigs import now
from tests.components.models.conjugate.rigs import (
    AREA,
    BRIEF,
    DIAMETER,
    NO_BIRTHS,
    START,
    TURN,
    case,
    rig,
    saturated,
    set_wall,
    start,
    totals,
)

ROUGHNESS, PERIMETER, PLUG = 5e-6, math.pi * DIAMETER, (0.01, 0.34)
SQUARE = {"tube.inner_diameter": None, "tube.outer_diameter": None, "tube.wall_thickness": "0.5 mm"}
SQUARE |= {"tube.width": DIAMETER, "tube.height": DIAMETER}
FILM = "wall_lining.thickness"


def ethanol(name):
    return saturated(name, 0)


def latent_heat():
    return saturated("H", 1) - ethanol("H")


def lined(thickness, *stretches, changes=NO_BIRTHS):
    """One long plug on a wall whose temperatures stay as set."""
    solver = rig([PLUG], changes)
    set_wall(solver, *stretches)
    solver.set_values({"wall_node.capacity": 1e9, FILM: thickness})
    return solver


def node(solver, place):
    return np.abs(solver.values()["wall_node.position"] - place).argmin()


def flux(solver, place):
    """From the wall to the film, in W/m²."""
    return -solver.rates()[FILM][node(solver, place)] * ethanol("D") * latent_heat()


def pushed(speed, changes=(), plug=(0.1, 0.3)):
    """An isothermal loop whose one slug moves to the right."""
    solver = rig([plug], NO_BIRTHS | dict(changes))
    solver.set_values({"slug.momentum": speed * solver.values()["slug.mass"]})
    return solver


def test_condensate_stays_and_thickens_by_stefans_square_root():
    solver = lined(0.0, (0.15, 0.17, -0.5))
    solver.set_values({FILM: np.where(np.abs(solver.values()["wall_node.position"] - 0.16) < 0.02, 0, 20e-6)})
    solver.advance(1.0)
    subcooling = now(solver, "plug", "saturation_temperature")[0] - (START - 0.5)
    spread = 2 * ethanol("L") * subcooling * 1.0 / (ethanol("D") * latent_heat())
    assert subcooling > 0.1
    grown = math.sqrt(ROUGHNESS**2 + spread) - ROUGHNESS
    assert solver.values()[FILM][node(solver, 0.16)] == pytest.approx(grown, rel=0.15)


@pytest.mark.parametrize(
    ("thickness", "rise", "share"),
    [
        (20e-6, -2, 1),
        (0, -2, 1),
        (20e-6, 2, FITTED.evaporation_factor),
        (2e-6, 2, 0.4 * FITTED.evaporation_factor),
        (0, 2, 0),
    ],
)
def test_a_film_conducts_and_a_dry_wall_only_condenses(thickness, rise, share):
    solver = lined(thickness, (0, TURN, rise), changes=NO_BIRTHS | {"model.film_factor": 1.5})
    expected = 1.5 * share * ethanol("L") * rise / (thickness + ROUGHNESS)
    assert flux(solver, 0.2) == pytest.approx(expected, rel=0.01, abs=1e-6)


@pytest.mark.parametrize(("before", "after"), [(0, ROUGHNESS), (20e-6, 20e-6)])
def test_a_slug_fills_the_roughness_of_the_wall_that_it_covers(before, after):
    solver = pushed(0)
    solver.set_values({FILM: before})
    solver.advance(0.01)
    covered, bare = (solver.values()[FILM][node(solver, place)] for place in (0.05, 0.2))
    assert covered == pytest.approx(after, rel=0.01)
    assert bare == pytest.approx(before, abs=2e-7)


@pytest.mark.parametrize("roughness", [1e-6, 8e-6])
def test_coopers_constant_is_that_of_the_ht_package(roughness):
    constant = cooper_constant(0.2, 0.102, roughness)
    assert constant * 5e4**0.67 == pytest.approx(Cooper(P=0.2, Pc=1, MW=102, q=5e4, Rp=roughness))


def test_a_film_boils_as_the_square_of_the_superheat_beyond_its_cavities():
    pressure, critical = ethanol("P"), PropsSI("pcrit", "Ethanol")
    inside = pressure + 2 * ethanol("I") * FITTED.film_barrier_share / 4e-6
    onset = PropsSI("T", "P", inside, "Q", 0, "Ethanol") - START
    pool = Cooper(P=pressure, Pc=critical, MW=46.07, q=1, Rp=ROUGHNESS)
    for beyond in -0.2, 0.5, 1:
        solver = lined(100e-6, (0, TURN, onset + beyond), changes={"model.cavity_radius": "4 um"})
        conduction = FITTED.evaporation_factor * ethanol("L") / 105e-6
        boiling = (FITTED.boiling_factor * pool) ** 3 * max(beyond, 0) ** 2
        assert flux(solver, 0.2) == pytest.approx((conduction + boiling) * (onset + beyond), rel=0.02)


@pytest.mark.parametrize("superheat", [20, 40])
def test_a_film_boils_no_faster_than_at_zubers_critical_flux(superheat):
    solver = lined(100e-6, (0, TURN, superheat), changes={})
    critical = Zuber(ethanol("I"), latent_heat(), ethanol("D"), saturated("D", 1), K=math.pi / 24)
    conduction = FITTED.evaporation_factor * ethanol("L") / 105e-6 * superheat
    assert flux(solver, 0.2) == pytest.approx(critical + conduction, rel=0.01)


def test_a_hot_film_dries_without_being_overdrawn():
    solver = lined(20e-6, (0.04, 0.08, 60), changes={})
    before = totals(solver)[0]
    for step in range(1, 40):
        solver.advance(step * 2e-3)
        assert solver.values()[FILM].min() > -1e-7
    assert solver.values()[FILM][node(solver, 0.06)] < 1e-8
    assert totals(solver)[0] == pytest.approx(before, rel=1e-14, abs=0)


def test_a_flooded_film_spills_to_the_thickest():
    solver = lined(30e-6, changes=BRIEF)
    solver.set_values(
        {FILM: np.where(np.abs(solver.values()["wall_node.position"] - 0.2) < 0.005, 300e-6, 30e-6)}
    )
    solver.advance(0.01)
    excess = solver.values()[FILM][node(solver, 0.2)] - (ROUGHNESS + 0.1 * DIAMETER)
    assert excess == pytest.approx(95e-6 / math.e, rel=0.1)


@pytest.mark.parametrize(("changes", "corners"), [({}, 0), (SQUARE, 0.0603 * DIAMETER / 4)])
def test_a_slug_leaves_its_film_on_top_of_the_roughness_and_the_corners(changes, corners):
    solver = pushed(0.5, changes)
    solver.set_values({"corner_wicking.reach": 0} if corners else {})
    speeds = []
    for step in range(1, 11):
        solver.advance(step * 5e-3)
        speeds.append((now(solver, "plug", "right")[0] % TURN, now(solver, "slug", "velocity")[0]))
    place = solver.values()["wall_node.position"][node(solver, 0.308)]
    power = (np.interp(place, *np.transpose(speeds)) * ethanol("V") / ethanol("I")) ** (2 / 3)
    laid = corners + ROUGHNESS + 0.67 * DIAMETER * power / (1 + 3.35 * power)
    assert solver.values()[FILM][node(solver, 0.308)] == pytest.approx(laid, rel=0.03)


def test_a_plug_holds_the_liquid_that_lines_it():
    solver = pushed(0.5)
    solver.advance(0.05)
    values, ends = solver.values(), [now(solver, "plug", end)[0] for end in ("left", "right")]
    film = np.interp(np.linspace(*ends, 5000), values["wall_node.position"], values[FILM], period=TURN)
    lining = ethanol("D") * PERIMETER * film.mean() * (ends[1] - ends[0])
    assert values["plug.liquid_mass"][0] == pytest.approx(lining, rel=0.01)


def test_the_meniscus_adds_kreutzers_length_of_friction():
    forces = []
    for coefficient in 0.0, 0.17:
        solver = pushed(0.1)
        solver.set_values({"meniscus_drag.coefficient": coefficient})
        forces.append(solver.rates()["slug.momentum"][0])
    reynolds, capillary = ethanol("D") * 0.1 * DIAMETER / ethanol("V"), ethanol("V") * 0.1 / ethanol("I")
    gradient = 32 * ethanol("V") * 0.1 / DIAMETER**2
    expected = gradient * AREA * 0.17 * DIAMETER * (reynolds / capillary) ** (1 / 3)
    assert forces[0] - forces[1] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("speed", [0.0, 0.2, 2.0])
def test_a_slug_takes_the_heat_of_hausen_and_of_dittus_and_boelter(speed):
    solver = pushed(speed)
    set_wall(solver, (0, TURN, 2))
    rates = solver.rates()
    groups = {"Re": ethanol("D") * speed * DIAMETER / ethanol("V"), "Pr": ethanol("Prandtl")}
    nusselt = laminar_entry_thermal_Hausen(L=0.16, Di=DIAMETER, **groups) + turbulent_Dittus_Boelter(**groups)
    per_mass = nusselt * ethanol("L") * math.pi * 2 / (ethanol("D") * AREA)
    assert np.median(rates["liquid.energy"] / solver.values()["liquid.mass"]) == pytest.approx(
        per_mass, rel=0.01
    )


def test_a_dry_wall_evaporates_at_the_rims_and_heats_the_vapor():
    solver = lined(0.0, (0, TURN, 5))
    rates = solver.rates()
    rims = 2 * 0.3 * 2e-4 * ethanol("L") * PERIMETER / (2 * ROUGHNESS) * 5
    assert rates["plug.mass"][0] == pytest.approx(rims / latent_heat(), rel=0.01)
    values = solver.values()
    enthalpy = values["plug.energy"][0] / values["plug.mass"][0] + ethanol("P") / saturated("D", 1)
    heating = 2 * saturated("L", 1) * math.pi * (PLUG[1] - PLUG[0]) * 5
    assert rates["plug.energy"][0] - enthalpy * rates["plug.mass"][0] == pytest.approx(heating, rel=0.02)


def test_corners_hold_the_liquid_of_least_surface_energy():
    for width, angle in (1.0, 0.0), (3.0, 0.0), (1.0, 0.5):
        wall, arc = math.cos(angle) - math.sin(angle), math.pi / 2 - 2 * angle

        def section(radius, wall=wall, arc=arc):
            return 4 * radius**2 * (wall**2 - arc + math.sin(arc)) / 2

        def imbalance(radius, wall=wall, arc=arc, width=width, angle=angle):
            pull = (2 * (1 + width) - 8 * wall * radius) * math.cos(angle) + 4 * arc * radius
            return (width - section(radius)) / radius - pull

        expected = section(brentq(imbalance, 1e-3, 0.6))
        assert corner_section(width, 2 * (1 + width), angle) == pytest.approx(expected, rel=1e-9)
    assert corner_section(1.0, 4.0, math.radians(50)) == 0


def test_a_corners_resistance_is_near_that_of_the_creeping_flow_in_it():
    # Walls at x = 0 and y = 0, and a meniscus of radius 1 that bears no shear.
    count = 300
    x = (np.arange(count) + 0.5) / count
    liquid = (np.hypot(*np.meshgrid(1 - x, 1 - x)) > 1).ravel()
    step = diags([-1.0, 1.0], [0, 1], shape=(count - 1, count))
    matrix = diags(2.0 * np.add.outer(x < 1 / count, (x < 1 / count) * 1.0).ravel() * liquid + ~liquid)
    for difference in kron(step, identity(count)), kron(identity(count), step):
        matrix += difference.T @ diags(1.0 * (abs(difference) @ liquid == 2)) @ difference
    speed = spsolve(matrix.tocsc(), liquid / count**2)
    # The law is that of a hydraulic diameter, and so no more than near.
    assert corner_resistance(0.0) == pytest.approx(1 / speed[liquid].mean(), rel=0.25)


def test_corners_level_a_ripple_by_diffusion():
    solver = rig([(0.1, 0.3)], NO_BIRTHS | SQUARE)
    position, mean, wavelength = solver.values()["wall_node.position"], 30e-6, 0.08
    ripple = 1e-7 * np.cos(2 * math.pi * (position - position[node(solver, 0.2)]) / wavelength)
    solver.set_values({FILM: mean})
    level = solver.rates()[FILM]
    solver.set_values({FILM: mean + ripple})
    radius = math.sqrt(mean * 4 * DIAMETER / (4 - math.pi))
    diffusivity = FITTED.wicking_factor * ethanol("I") * radius / (2 * 113.4 * ethanol("V"))
    decay = diffusivity * (2 * math.pi / wavelength) ** 2
    assert (solver.rates()[FILM] - level)[node(solver, 0.2)] == pytest.approx(-decay * 1e-7, rel=0.03)


def dewetting_speed(degrees):
    return (
        saturated("I", 0, fluid="Water") / saturated("V", 0, fluid="Water") * math.radians(degrees) ** 3 / 90
    )


def water(degrees):
    return {"fluid": "water", "contact_angle": dict.fromkeys(["advancing", "receding"], f"{degrees} deg")}


@pytest.mark.parametrize("cell", ["4 mm", "2 mm"])
def test_a_hole_in_a_hot_film_grows_at_the_dewetting_speed(cell):
    # So little superheat evaporates next to nothing, and the cold stretch keeps it from fading.
    changes = NO_BIRTHS | BRIEF | water(25) | {"model.wall_cell_length": cell}
    solver = lined(30e-6, (0.15, 0.3, 0.02), (0, 0.14, -0.05), changes=changes)
    position = solver.values()["wall_node.position"]
    solver.set_values({FILM: np.where(np.abs(position - 0.225) < 0.005, 0, 30e-6)})
    solver.advance(0.4)
    hole = np.ptp(position[solver.values()[FILM] < 2e-6])
    assert (hole - 0.01) / 2 / 0.4 == pytest.approx(dewetting_speed(25), rel=0.2)


@pytest.mark.parametrize(("share", "wet"), [(0.8, False), (2.0, True)])
def test_a_slug_slower_than_dewetting_lays_no_film(share, wet):
    solver = pushed(share * dewetting_speed(40), water(40))
    solver.advance(0.03)
    assert now(solver, "plug", "right")[0] % TURN > 0.31
    assert bool(solver.values()[FILM][node(solver, 0.308)] > ROUGHNESS) is wet


def test_the_contact_angle_follows_the_surface_tension_and_the_cavities_follow_the_angle():
    def face(changes, kelvin=293.15):
        return surface(case(changes), kelvin, FITTED)

    assert face({"fluid": "R134a"}).receding_angle == 0
    assert face({"fluid": "water"}).receding_angle == pytest.approx(math.radians(40), rel=0.005)
    angles = [face({"fluid": "water"}, kelvin).receding_angle for kelvin in range(300, 560, 10)]
    assert angles == sorted(angles, reverse=True)
    assert (angles[-1], max(-np.diff(angles)) < 0.2) == (0, True)
    assert face(water(0)).cavity_radius == face({}).cavity_radius < face(water(40)).cavity_radius
    assert face(water(40) | {"fluid": "ethanol"}) == face(water(40))


def test_a_rougher_wall_holds_more_liquid_and_too_rough_a_one_is_refused():
    smooth, rough = (start({"tube.roughness": size}).values()[FILM][0] for size in ("2 um", "12 um"))
    assert rough - smooth == pytest.approx(10e-6)
    with pytest.raises(InputError, match=r"tube.roughness.*at most 100 um"):
        start({"tube.roughness": "0.2 mm"})
