"""The edge of an evaporating film, against the flow in its wedge, and what it does to holes and slugs."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import solve_bvp

from tests.components.film.rigs import now
from tests.components.film.test_local_film import FILM, PERIMETER, ROUGHNESS, lined, node, pushed
from tests.components.models.conjugate.rigs import BRIEF, NO_BIRTHS, START, TURN, saturated, set_wall

LOGARITHM = 2


def evaporation_number(fluid, superheat):
    """μ j / (ρ σ), with Schrage's flux for a surface that keeps every molecule that strikes it."""
    slope = PropsSI("d(P)/d(T)|sigma", "T", START, "Q", 0, fluid)
    gas_constant = PropsSI("gas_constant", fluid) / PropsSI("M", fluid)
    flux = 2 * slope * superheat / math.sqrt(2 * math.pi * gas_constant * START)
    viscosity, density, tension = (saturated(name, 0, fluid=fluid) for name in "VDI")
    return viscosity * flux / (density * tension)


def wedge_angle(angle, number):
    """The far slope of a thin wedge. Heights are in units of that at which conduction halves the flux."""

    def slopes(logarithm, state):
        height, (slope, curvature, flow) = np.exp(logarithm), state
        return np.array([curvature * height, -3 * number * flow / height**2, height / (1 + height)]) / slope

    def ends(tip, far):
        return [tip[0] - angle, tip[2] - math.exp(-LOGARITHM) / angle, far[1]]

    mesh = np.linspace(-LOGARITHM, 10, 300)
    guess = np.array([np.full_like(mesh, 0.7), np.zeros_like(mesh), np.logaddexp(0, mesh)])
    found = solve_bvp(slopes, ends, mesh, guess, tol=1e-5, max_nodes=20000)
    assert found.success
    return found.y[0, -1]


def edge_speed(fluid, superheat, degrees=0):
    fourth = math.radians(degrees) ** 4 + 12 * LOGARITHM * evaporation_number(fluid, superheat)
    return fourth**0.75 / 90 * saturated("I", 0, fluid=fluid) / saturated("V", 0, fluid=fluid)


@pytest.mark.parametrize(("degrees", "superheat"), [(15, 3), (15, 10), (30, 10)])
def test_the_closed_form_is_near_the_angle_of_the_wedge(degrees, superheat):
    angle, number = math.radians(degrees), evaporation_number("Butane", superheat)
    closed = (angle**4 + 12 * LOGARITHM * number) ** 0.25
    assert closed > 1.3 * angle
    assert closed == pytest.approx(wedge_angle(angle, number), rel=0.07)


@pytest.mark.parametrize(("fluid", "superheat"), [("Butane", 2), ("Butane", 8), ("Ethanol", 8)])
def test_a_hole_in_a_liquid_that_wets_grows_faster_on_a_hotter_wall(fluid, superheat):
    solver = lined(30e-6, (0.15, 0.3, superheat), changes=NO_BIRTHS | BRIEF | {"fluid": fluid})
    place, thickness = node(solver, 0.2), solver.values()[FILM]
    whole = solver.rates()[FILM][place]
    solver.set_values({FILM: np.where(np.arange(len(thickness)) == place + 1, 0, thickness)})
    emptying = 3 * edge_speed(fluid, superheat) / 4e-3
    assert whole - solver.rates()[FILM][place] == pytest.approx(emptying * 30e-6, rel=0.05)


@pytest.mark.parametrize(("share", "superheat", "wet"), [(0.7, 10, False), (1.5, 10, True), (0.7, 0, True)])
@pytest.mark.parametrize("way", [1, -1])
def test_a_slow_slug_lays_no_film_on_a_hot_wall(share, superheat, wet, way):
    solver = pushed(way * share * edge_speed("Butane", 10), {"fluid": "butane"})
    meniscus = now(solver, "plug", "right" if way > 0 else "left")[0] % TURN
    set_wall(solver, (meniscus - 0.01, meniscus + 0.01, superheat))
    loss = -solver.rates()["slug.mass"][0]
    solver.set_values({"edge_evaporation.logarithm": 0})
    unlaid = -solver.rates()["slug.mass"][0] - loss
    least = ROUGHNESS * PERIMETER * saturated("D", 0, fluid="Butane") * share * edge_speed("Butane", 10)
    assert unlaid == pytest.approx(0, abs=1e-12) if wet else unlaid > least
