"""What the default physics gives for whole devices. A change here calls for a new validation."""

import statistics

import pytest

from phpmodels import load_case, simulate
from studies.validation.devices import DEVICES
from tests.components.models.conjugate.rigs import case

RESISTANCE = "thermal_resistance_K_per_W"


def measured(device, point, changes):
    keys = DEVICES[device].case | DEVICES[device].points[point].keys | {"run.keep": "means"}
    return simulate(load_case({}, keys | changes))


def test_the_resistance_of_a_tube():
    run = {"duration": 90, "discard": 10, "keep": "means"}
    summary = simulate(case({"initial.temperature": "34 degC", "run": run})).summary
    assert summary[RESISTANCE] == pytest.approx(0.221, rel=0.05)


def test_the_resistance_of_a_weightless_plate_with_one_cooler():
    """It falters now and then, so one seed says little."""
    changes = {"initial.temperature": 310, "run.duration": 40, "run.discard": 10}
    found = [measured("ohp2", 3, changes | {"run.seed": seed}).summary[RESISTANCE] for seed in range(3)]
    assert statistics.median(found) == pytest.approx(0.387, rel=0.08)


def test_an_overloaded_plate_stalls():
    summary = measured(
        "ground",
        1,
        {"initial.temperature": 330, "evaporator.power": 130, "run.duration": 60, "run.discard": 0},
    ).summary
    assert summary["regime"] == "dry-out"
    assert summary["simulated_s"] < 60
