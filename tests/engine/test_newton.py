"""Nonlinear blocks that feed each other."""

import math

import casadi
import pytest

from phpmodels.engine import Solver
from phpmodels.equations import Component, Eq, Model, Variable


class Cascade(Component):
    upstream = Variable(guess=30.0)
    downstream = Variable(guess=0.0)

    def equations(self):
        yield Eq(casadi.atan(self.upstream - 2), self.time)
        yield Eq(casadi.sinh(self.downstream), 1e3 / (1 + (self.upstream - 2) ** 2))


def test_a_block_is_solved_after_the_one_that_feeds_it():
    solver = Solver(Model(Cascade()))
    solver.advance(1.0)
    values = solver.values()
    assert values["cascade.upstream"] == pytest.approx(2 + math.tan(1))
    assert values["cascade.downstream"] == pytest.approx(math.asinh(1e3 * math.cos(1) ** 2))
