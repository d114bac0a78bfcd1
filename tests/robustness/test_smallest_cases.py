"""The smallest case of each kind of failure that the campaign has found."""

import numpy as np
import pytest

from phpmodels import build_model, simulate
from phpmodels.engine import Solver
from phpmodels.results.statistics.summary import summarise
from studies.benchmarks.search import CASE as COOLER
from studies.campaign.devices import device
from studies.campaign.verdicts import judge
from tests.components.film.rigs import now
from tests.components.models.conjugate.rigs import (
    INSTANT,
    MOMENT,
    NO_BIRTHS,
    START,
    TURN,
    UNIFORM,
    case,
    rig,
    set_wall,
)


def with_dry_spots(plugs, *hot):
    """A rig whose wall stays just hot enough in each (from, to) to open a spot there."""
    solver = rig(plugs, UNIFORM | NO_BIRTHS)
    solver.set_values({"wall_node.capacity": 1e6})
    set_wall(solver, (0, 1, -0.02), *((left, right, 0.05) for left, right in hot))
    solver.advance(0.05)
    assert solver.counts()["dry_spot"] == len(hot)
    return solver


def test_a_burst_does_not_dry_the_film_that_its_slug_has_laid():
    solver = with_dry_spots([(0.01, 0.1), (0.105, 0.3)], (0.06, 0.09))
    # As if the short slug had come from the right, over 15 cm of dry wall.
    solver.set_values({"dry_spot.left_mark": 0.06, "dry_spot.right_mark": 0.25})
    solver.advance(0.052)
    solver.set_values({"slug_loss.shortest_slug": 0.01})
    solver.advance(0.054)
    assert solver.counts()["plug"] == 1
    assert (now(solver, "dry_spot", "right") % TURN).max() < 0.106


def test_edges_that_have_passed_each_other_count_no_wall_as_dry_twice():
    solver = with_dry_spots([(0.01, 0.3)], (0.05, 0.08), (0.2, 0.23))
    solver.set_values({"dry_spot.left_mark": [0.05, 0.1], "dry_spot.right_mark": [0.2, 0.23]})
    solver.advance(0.05 + 1e-9)
    dry = now(solver, "dry_spot", "right") - now(solver, "dry_spot", "left")
    assert dry.sum() == pytest.approx(0.18)


def test_slugs_that_overlap_as_they_join_make_room_on_both_sides_alike():
    solver = rig([(0.01, 0.1), (0.15, 0.1502), (0.2002, 0.3)], NO_BIRTHS | INSTANT)
    places = solver.values()["slug.position"]
    solver.set_values({"slug.position": places + 2e-4 * np.array([1, -1, 0])})
    solver.advance(MOMENT)
    assert solver.counts()["slug"] == 2
    assert np.abs(solver.values()["slug.position"] - places[:2].mean()).min() < 1e-6


def expanded(factor):
    """The summary of a water plug that has suddenly lost most of its vapor."""
    solver = rig([(0.01, 0.34)], NO_BIRTHS | {"fluid": "water"})
    values = solver.values()
    solver.set_values({name: values[name] / factor for name in ("plug.mass", "plug.energy")})
    solver.advance(0.01)
    return summarise(solver.history(), halt=solver.halt)


@pytest.mark.parametrize(("factor", "warned"), [(2, False), (300, True)])
def test_a_pressure_below_the_fluids_data_is_announced(factor, warned):
    assert (
        any("pressure is outside the fluid's data" in text for text in expanded(factor)["warnings"]) == warned
    )


def test_a_bubble_crushed_beyond_the_fluids_data_is_announced():
    solver = rig([(0.01, 0.1), (0.15, 0.151), (0.2, 0.3)], NO_BIRTHS)
    pressures = now(solver, "plug", "pressure")
    # Lowering the end of the data is the gentlest way to put a bubble beyond it.
    solver.set_values({"saturation.highest_pressure": 1.05 * pressures.max()})
    values = solver.values()
    solver.set_values({name: values[name] * [1, 1.2, 1] for name in ("plug.mass", "plug.energy")})
    solver.advance(1e-5)
    assert not solver.halt
    assert any("pressure is outside" in text for text in summarise(solver.history())["warnings"])


def test_a_run_that_ends_far_below_the_freezing_point_has_that_regime():
    assert expanded(1e4)["regime"] == "freezing"


def test_a_run_that_ends_near_the_critical_point_has_that_regime_and_announces_its_hot_liquid():
    changes = {
        "fluid": "R134a",
        "tube.turns": 1,
        "tube.outer_diameter": "2.2 mm",
        "evaporator.power": "200 W",
        "condenser.coolant_temperature": "350 K",
        "condenser.heat_transfer_coefficient": "100 W/m^2/K",
        "model.temperature_limit": "1500 K",
        "run.duration": "2 s",
    }
    assert simulate(case(changes)).summary["regime"] == "near-critical"
    summary = simulate(case(changes | UNIFORM)).summary
    assert summary["regime"] == "near-critical"
    assert any("liquid that is hotter or colder" in text for text in summary["warnings"])


def test_a_column_that_crushes_its_spring_halts():
    assert "compressed its vapor" in simulate(device(1189)[1]).summary["halt"]


def test_bubbles_that_collapse_at_once_pump_no_heat_without_end():
    verdict = judge(device(145)[1])
    assert verdict.sound, verdict


def test_a_fast_meniscus_takes_up_no_film_that_is_not_there():
    """Upside down, the film drains into thick rings. The slope of one would cost a plug 100 mg in a step."""
    changes = {"fluid": "acetone", "tube.turns": 9, "tube.inner_diameter": 2.5e-3, "tube.fill_ratio": 0.7}
    solver = Solver(
        build_model(COOLER, set=changes | {"tube.inclination": "-90 deg"}), record_instances=False
    )
    for time in np.arange(0.01, 30, 0.01):
        solver.advance(time)
        assert solver.states()["plug.liquid_mass"].min() > -2e-5


@pytest.mark.parametrize("index", [771, 990])
def test_liquid_on_a_wall_far_past_the_critical_point_ends_the_run_soundly(index):
    verdict = judge(device(index)[1])
    assert verdict.sound, verdict


def boiling_plug(*stretches):
    """One plug on a heavy wall, whose thick film boils. No bubble is born in the slug."""
    solver = rig([(0.01, 0.25)], {"model.nucleation_barrier": "4 K", "model.bubble_spacing": "1 m"})
    set_wall(solver, *stretches)
    solver.set_values({"wall_node.capacity": 1e6, "wall_lining.thickness": 1e-4})
    return solver


@pytest.mark.parametrize("superheat", [8, 16, 20])
def test_a_film_at_the_critical_flux_boils_its_plug_no_hotter_than_the_wall(superheat):
    solver = boiling_plug((0, 1, superheat))
    for time in 2.5e-3, 5e-3:
        solver.advance(time)
        assert superheat / 2 < now(solver, "plug", "saturation_temperature")[0] - START < superheat


@pytest.mark.parametrize("superheat", [3, 4])
def test_a_light_wall_that_begins_to_boil_moves_less_than_the_saturation_temperature(superheat):
    solver, node = boiling_plug(), 25
    solver.advance(0.05)  # at rest, while the steps grow to the whole hold
    set_wall(solver, (0, 1, 6))
    values = {name: solver.values()[name] for name in ("wall_node.temperature", "wall_node.capacity")}
    values["wall_node.temperature"][node], values["wall_node.capacity"][node] = START + superheat, 8e-3
    solver.set_values(values | {"axial_conduction.conductance": 0})
    solver.advance(0.05 + min(solver.bearable_hold, 2.5e-3))
    rise = solver.values()["wall_node.temperature"][node] - START - superheat
    assert 0 < rise < now(solver, "plug", "saturation_temperature")[0] - START
