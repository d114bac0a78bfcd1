"""No switch in time is stepped over, however it is written."""

import casadi
import pytest

from phpmodels.engine import Solver
from phpmodels.equations import Component, Eq, Model, Parameter, Variable, der

PULSES = {
    "window": (lambda t, at: casadi.if_else(casadi.logic_and(t > at, t <= at + 0.2), 7, 0), 1.4),
    "distance": (lambda t, at: 7 * (casadi.fabs(t - at) < 0.1), 1.4),
    "triangle": (lambda t, at: casadi.fmax(0, 1 - casadi.fabs(t - at) / 0.1), 0.1),
    "train": (lambda t, at: casadi.fmod(t + 1, at) < 0.2, 0.6),
}


@pytest.mark.parametrize("name", PULSES)
def test_a_short_pulse_gives_all_its_energy(name):
    power, energy = PULSES[name]

    class Heater(Component):
        at = Parameter(63.0)
        energy = Variable(0.0)

        def equations(self):
            yield Eq(der(self.energy), power(self.time, self.at))

    solver = Solver(Model(Heater()))
    solver.advance(200.0)
    assert solver.values()["heater.energy"] == pytest.approx(energy, rel=1e-3)
