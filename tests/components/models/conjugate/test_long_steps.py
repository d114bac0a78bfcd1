"""What lets the default physics take one step in each hold, without a bias."""

import numpy as np
import pytest

from phpmodels import load_case, simulate
from studies.campaign.devices import device
from studies.validation.devices import DEVICES
from tests.components.film.rigs import now
from tests.components.models.conjugate.rigs import INSTANT, MOMENT, NO_BIRTHS, START, rig, set_wall


def test_a_plug_on_a_boiling_film_settles_without_overshooting_in_every_hold():
    solver = rig([(0.01, 0.25)], {"model.nucleation_barrier": "4 K", "model.bubble_spacing": "1 m"})
    set_wall(solver, (0.02, 0.18, 5), (0.2, 0.22, -15))
    solver.set_values({"wall_node.capacity": 1e9, "wall_lining.thickness": 4e-5})
    saturation = []
    for step in range(24, 28):
        solver.advance(step * 2.5e-3)
        saturation.append(now(solver, "plug", "saturation_temperature")[0])
    assert solver.halt is None
    assert START + 1 < saturation[-1] < START + 5
    assert np.abs(np.diff(saturation, 2)).max() < 0.01


def test_short_slugs_that_have_passed_each_other_join():
    solver = rig([(0.01, 0.1), (0.104, 0.105), (0.109, 0.2)], NO_BIRTHS | INSTANT)
    places = solver.values()["slug.position"]
    solver.set_values({"slug.position": places + 3e-3 * np.array([1, -1, 0])})
    solver.advance(MOMENT)
    assert solver.counts()["slug"] == 2
    assert solver.halt is None


def test_short_slugs_are_not_shot_along_the_tube():
    result = simulate(device(255, brief=True)[1])
    assert result.summary["halt"] is None
    assert np.abs(result.history.groups["slug"].series["velocity"].values).max() < 20


def test_a_plate_takes_400_steps_a_second_and_looking_ahead_leaves_its_steady_heat_as_it_is():
    keys = DEVICES["ohp1"].case | DEVICES["ohp1"].points[0].keys
    keys |= {"model.nucleation_barrier": 500, "run.duration": 2, "run.discard": 1, "initial.temperature": 296}
    long, brief = (
        simulate(load_case({}, keys | {"model.longest_hold": hold})).summary for hold in (2.5e-3, 2.5e-4)
    )
    assert long["statistics"]["steps"] == pytest.approx(800, abs=20)
    assert long["thermal_resistance_K_per_W"] == pytest.approx(brief["thermal_resistance_K_per_W"], rel=0.03)
    assert long["energy_error"] < 1e-11
