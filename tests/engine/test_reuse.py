"""Restarts, and kernels that are compiled once."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from phpmodels.engine import Solver
from phpmodels.engine.compiler import reuse
from phpmodels.equations import Component, Eq, Model, Parameter, Settings, Variable, der
from tests.engine.chains import SlackParticle, particles, random_particles, trains
from tests.engine.fields import rod
from tests.engine.networks import network
from tests.engine.systems import Ball, Block, Cubic, HeldExchange, StiffFollower, Tank, final, last_frame, run

RESTARTED = {
    "algebraic": lambda: Model(Cubic()),
    "stiff": lambda: Model(StiffFollower()),
    "modes": lambda: Model(Block()),
    "integrals": lambda: Model(Tank()),
    "held": lambda: Model(HeldExchange(), settings=Settings(hold_interval=0.07)),
    "chain": lambda: particles(20, True, stiffness=0.3, limit=2.5, growth=0.1, **random_particles(20)),
    "slack": lambda: particles(20, False, SlackParticle, limit=2.5, slack=0.1, **random_particles(20)),
    "two groups": lambda: trains("wEwwEwEw", couple_at=[1, 5, 2], leave_at=[9, 6, 3]),
}


@pytest.mark.parametrize("name", RESTARTED)
def test_a_restart_equals_an_unbroken_run(name):
    unbroken = run(RESTARTED[name](), 4.0)
    snapshot = unbroken.snapshot()
    unbroken.advance(8.0)
    restarted = Solver(RESTARTED[name](), snapshot=snapshot)
    assert restarted.time == 4
    restarted.advance(8.0)
    assert restarted.counts() == unbroken.counts()
    for key, values in unbroken.values().items():
        assert_allclose(restarted.values()[key], values, rtol=1e-12, atol=1e-12, err_msg=key)
    later = [event for event in unbroken.events() if event[0] > 4]
    assert [event[1:] for event in restarted.events()] == [event[1:] for event in later]


def test_a_restart_keeps_ids_and_gives_out_the_same_new_ones():
    unbroken = run(RESTARTED["chain"](), 4.0)
    before = set(last_frame(unbroken, "particle"))
    restarted = run(RESTARTED["chain"](), 8.0, snapshot=unbroken.snapshot())
    unbroken.advance(8.0)
    assert set(last_frame(unbroken, "particle")) - before
    assert_array_equal(last_frame(restarted, "particle"), last_frame(unbroken, "particle"))


VARIED = {
    "parameter": (lambda: Model(Ball()), lambda: Model(Ball(gravity=9.81, restitution=0.0, height=3))),
    "fixed count": (lambda: network(3)[0], lambda: network(300, seed=1)[0]),
    "chain": (lambda: particles(1, True), lambda: particles(500, False, stiffness=1.0)),
    "mesh": (
        lambda: rod("linear", [0.0], [1.0]),
        lambda: rod("linear", [0.0, 1.0], [1.0, 5.0], edges=np.arange(90.0), levels=1.0),
    ),
}


@pytest.mark.parametrize("name", VARIED)
def test_changing_numbers_compiles_nothing(name):
    first, second = VARIED[name]
    run(first(), 0.1)
    assert run(second(), 0.1, tolerance=1e-5).compile_seconds == 0


@pytest.mark.parametrize("name", VARIED)
def test_kernels_scheduled_for_other_numbers_give_the_same_run_as_new_ones(name):
    first, second = VARIED[name]
    reuse._shelf.cache_clear()
    fresh = run(second(), 0.5)
    reuse._shelf.cache_clear()
    earlier, later = run(first(), 0.1), run(second(), 0.5)
    assert later.kernels.programs is earlier.kernels.programs is not fresh.kernels.programs
    assert later.kernels.source == fresh.kernels.source
    for key, values in fresh.values().items():
        assert_array_equal(later.values()[key], values, err_msg=key)


def test_changing_an_equation_compiles_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PHPMODELS_CACHE", str(tmp_path))
    for power in 2, 3:

        class Power(Component):
            exponent = power
            area = Variable()

            def equations(self):
                yield Eq(der(self.area), (self.exponent + 1) * self.time**self.exponent)

        solver = run(Power(), 2.0)
        assert solver.compile_seconds > 0
        assert final(solver, "power.area") == pytest.approx(2 ** (power + 1), rel=1e-6)


def test_a_parameter_can_be_changed_during_a_run():
    solver = run(Tank(feed=1.0), 1.0, tolerance=1e-10)
    solver.set_values({"tank.feed": np.array([5.0])})
    solver.advance(2.0)
    assert final(solver, "tank.mass") == pytest.approx(5 - 4 / np.e, abs=1e-8)


class Decay(Component):
    level = Variable(1.0)
    rate = Parameter(1.0)

    def equations(self):
        yield Eq(der(self.level), -self.rate * self.level)


class Growth(Decay):
    def equations(self):
        yield Eq(der(self.level), self.rate * self.level)


def test_an_assembly_is_reused_only_for_other_numbers():
    first = Solver(Model(Decay("a", rate=2.0)))
    faster = Solver(Model(Decay("a", rate=3.0)), like=first)
    growing = Solver(Model(Growth("a", rate=3.0)), like=first)
    assert faster.system.graph is first.system.graph
    assert [solver.rates()["a.level"][0] for solver in (first, faster, growing)] == [-2, -3, 3]
