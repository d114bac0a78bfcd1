"""Fixed groups with indexed links, against the matrices of their networks."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from phpmodels.equations import Component, Discrete, Event
from tests.engine.networks import BusPort, network
from tests.engine.systems import final, run, series, times


@pytest.mark.parametrize("nodes", [2, 5, 37])
def test_a_network_follows_its_matrix_exponential(nodes):
    model, conductance = network(nodes)
    solver = run(model, 0.5, tolerance=1e-10)
    capacity = np.append(np.ones(nodes), 2)
    exact = expm(-0.5 * conductance / capacity[:, None]) @ np.append(np.linspace(-1, 2, nodes), 1)
    assert_allclose(solver.values()["capacitor.voltage"], exact[:-1], atol=1e-8)
    assert final(solver, "bus.voltage") == pytest.approx(exact[-1], abs=1e-8)
    assert not any("loop" in note for note in solver.notes)


def discharge(conductance):
    """The voltages of the nodes for a unit voltage of the bus, and the rate at which that decays."""
    voltages = -np.linalg.solve(conductance[:-1, :-1], conductance[:-1, -1])
    return voltages, (conductance[-1, -1] + conductance[-1, :-1] @ voltages) / 2


@pytest.mark.parametrize("nodes", [2, 12])
def test_an_algebraic_loop_across_instances_runs_and_says_so(nodes):
    model, conductance = network(nodes, capacitors=False)
    solver = run(model, 1.0, tolerance=1e-10)
    voltages, rate = discharge(conductance)
    assert_allclose(series(solver, "bus.voltage"), np.exp(-rate * solver.history().time), atol=1e-8)
    assert_allclose(solver.values()["node.voltage"], voltages * np.exp(-rate), atol=1e-8)
    assert any("loop" in note and "node.voltage" in note for note in solver.notes)


class Charger(Component):
    """It counts each time that the bus falls to a half, and recharges it."""

    bus = BusPort()
    count = Discrete()

    def events(self):
        yield Event("low", self.bus.voltage - 0.5, reset={self.bus.voltage: 1, self.count: self.count + 1})


def test_events_work_beside_an_algebraic_loop():
    model, conductance = network(6, capacitors=False)
    model.add(Charger())
    half_life = np.log(2) / discharge(conductance)[1]
    solver = run(model, 2.1 * half_life, tolerance=1e-10)
    assert times(solver, "charger.low") == pytest.approx(half_life * np.arange(1, 3), abs=1e-8)
    assert final(solver, "charger.count") == 2
