"""Steps that are linearly implicit along the chain, on beads that are joined by springs."""

import math
from itertools import pairwise

import casadi
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from phpmodels import ModelError, SolverError
from phpmodels.engine import Solver
from phpmodels.equations import (
    After,
    Averaged,
    Before,
    Component,
    Discrete,
    Eq,
    Event,
    Flow,
    Group,
    Model,
    Parameter,
    Port,
    Potential,
    Settings,
    Variable,
    der,
    frozen,
    inflow,
)

GAMMA = 1 - math.sqrt(0.5)


class BeadPort(Port):
    home = "bead"
    speed = Potential()
    force = Flow()


class SpringPort(Port):
    home = "spring"
    stretch = Potential()


class Bead(Component):
    """Of unit mass. Its second state only adds up the first."""

    bead = BeadPort()
    push = Parameter(0.0)
    place = Variable()

    def equations(self):
        yield Eq(der(self.bead.speed), inflow(self.bead.force) + self.push * self.time)
        yield Eq(der(self.place), self.bead.speed)

    def reports(self):
        yield Averaged("square_speed", self.bead.speed**2)


class Spring(Component):
    spring = SpringPort()
    left = BeadPort(via="left")
    right = BeadPort(via="right")
    stiffness = Parameter(1.0)
    hardening = Parameter(0.0)

    def equations(self):
        stretch = self.spring.stretch
        tension = self.stiffness * stretch + self.hardening * stretch**3
        yield Eq(der(stretch), self.right.speed - self.left.speed)
        yield Eq(self.left.force, tension)
        yield Eq(self.right.force, -tension)


def chain(order, *extra, closed=True, step=0.1, **values):
    """`order` has a letter for each spring and bead. A missing bead is a wall."""
    links = {"left": Before("bead", stop="spring"), "right": After("bead", stop="spring")}
    return Model(
        Bead(push=values.pop("push", 0.0)),
        Spring(**values),
        *extra,
        groups=[Group("spring", links=links), Group("bead")],
        chain=[{"s": "spring", "b": "bead"}[letter] for letter in order],
        closed=closed,
        settings=Settings(0.1, output_interval=step, hold_interval=step, implicit=("spring", "bead")),
    )


def started(model, speed, stretch, **options):
    """At the longest step from the start."""
    model.initial |= {"bead.speed": speed, "spring.stretch": stretch}
    first = Solver(model, **options)
    return Solver(model, snapshot=first.snapshot() | {"step": np.ones(1)}, like=first, **options)


def motion(solver):
    states = solver.states()
    return np.concatenate([states["spring.stretch"], states["bead.speed"]])


def matrix(order, closed, stiffness):
    springs, beads = ([k for k, letter in enumerate(order) if letter == kind] for kind in "sb")
    ends = np.zeros((len(springs), len(beads)))
    for row, place in enumerate(springs):
        for side in -1, 1:
            if (other := (place + side) % len(order) if closed else place + side) in beads:
                ends[row, beads.index(other)] += side
    blank = np.zeros((len(springs),) * 2), np.zeros((len(beads),) * 2)
    return np.block([[blank[0], ends], [-stiffness * ends.T, blank[1]]])


def one_step(z, start):
    """Rosenbrock's rule for linear equations, with dense matrices."""
    unit = np.eye(len(z))
    return np.linalg.solve((unit - GAMMA * z) @ (unit - GAMMA * z), (unit + (1 - 2 * GAMMA) * z) @ start)


RINGS = ["sb", "bs", "sbsb", "bsbsbs", "sb" * 21]
ROWS = ["sbs", "bsb", "bs", "sbsb", "bs" * 9 + "b"]


@pytest.mark.parametrize(("order", "closed"), [(o, True) for o in RINGS] + [(o, False) for o in ROWS])
def test_a_step_is_that_of_the_dense_rule(order, closed):
    start = 1e-4 * np.random.default_rng(0).normal(size=len(order))
    springs = order.count("s")
    solver = started(chain(order, closed=closed, stiffness=900.0), start[springs:], start[:springs])
    solver.advance(0.1)
    assert solver.statistics["steps"] == 1
    assert_allclose(motion(solver), one_step(0.1 * matrix(order, closed, 900.0), start), atol=1e-15)


class Relay(Component):
    """Seven more states, so that a turn of the chain has more than fit in one vector."""

    bead = BeadPort()
    a, b, c, d, e, f, g = (Variable() for _ in range(7))

    def equations(self):
        states = [self.bead.speed, self.a, self.b, self.c, self.d, self.e, self.f, self.g]
        for before, state in pairwise(states):
            yield Eq(der(state), 50 * (before - state))
        yield Eq(self.bead.force, -3 * self.g)


def test_wide_blocks_are_solved_too():
    count, start = 5, 1e-4 * np.random.default_rng(1).normal(size=10)
    dense = np.zeros((9 * count, 9 * count))
    dense[:10, :10] = matrix("sb" * count, True, 900.0)
    relays = np.arange(10, 9 * count)
    dense[relays, relays], dense[relays, relays - count] = -50, 50
    dense[np.arange(count, 10), relays[-count:]] = -3
    solver = started(chain("sb" * count, Relay(), stiffness=900.0), start[count:], start[:count])
    solver.advance(0.1)
    expected = one_step(0.1 * dense, np.append(start, np.zeros(7 * count)))
    assert_allclose(motion(solver), expected[:10], atol=1e-15)
    assert_allclose(solver.states()["relay.g"], expected[-count:], atol=1e-15)


def test_a_slow_mode_keeps_its_size_while_ringing_dies_and_sets_no_step():
    count, step = 200, 2.5e-3
    wave, ringing = np.cos(2 * np.pi * np.arange(count) / count), (-1.0) ** np.arange(count)
    solver = started(chain("sb" * count, step=step, stiffness=4e6), 1e-3 * (wave + ringing), 0)
    solver.advance(1.0)
    states, frequency = solver.states(), 2 * 2e3 * math.sin(math.pi / count)  # 10 Hz; the ringing has 640
    energy = (
        states["bead.speed"] @ states["bead.speed"]
        + 4e6 * states["spring.stretch"] @ states["spring.stretch"]
    )
    assert solver.statistics["steps"] == 400
    assert abs(states["bead.speed"] @ ringing) < 1e-12
    assert energy == pytest.approx(1e-6 * count / 2, rel=2e-3)
    assert states["bead.speed"][0] == pytest.approx(1e-3 * math.cos(frequency), abs=1e-5)
    assert np.diff(solver.history().series["square_speed"].values).min() >= 0


def test_the_rule_is_of_order_two_and_conserves_what_the_equations_do():
    start = np.array([0.5, -0.2, -0.3, 0.4, 0.0, -0.1])
    ends = matrix("sbsbsb", True, 1.0)[:3, 3:]

    def rates(time, y):
        return np.append(ends @ y[3:], 0.5 * time - ends.T @ (y[:3] + 2 * y[:3] ** 3))

    exact, errors = solve_ivp(rates, (0, 2), start, rtol=1e-11, atol=1e-13).y[:, -1], []
    for step in 0.02, 0.01:
        solver = started(chain("sbsbsb", step=step, hardening=2.0, push=0.5), start[3:], start[:3])
        solver.advance(2.0)
        errors.append(np.abs(motion(solver) - exact).max())
        assert solver.states()["bead.speed"].sum() == pytest.approx(0.3 + 3 * 0.5 * 2**2 / 2, abs=1e-13)
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.05)


def test_the_tolerance_shortens_the_step_and_a_tight_one_takes_runge_kutta_steps():
    errors = {}
    for tolerance in 1e-1, 1e-4, 1e-8:
        solver = started(chain("sbs", closed=False, step=1.0, stiffness=0.5), 1.0, 0, tolerance=tolerance)
        solver.advance(5.0)
        errors[tolerance] = abs(solver.states()["bead.speed"][0] - math.cos(5))
    assert errors[1e-8] < 1e-6 < errors[1e-4] < errors[1e-1] / 2


class Stop(Component):
    bead = BeadPort()

    def events(self):
        yield Event("turn", self.bead.speed, "either")
        yield Event("late", 5.05 - self.time, "negative", halt="It is late.")


def test_events_without_slack_are_located_and_a_halt_ends_the_run():
    solver = started(chain("sbs", Stop(), closed=False, stiffness=0.5), 1.0, 0)
    solver.advance(9.0)
    turns = [time for time, name, _ in solver.events() if name == "stop.turn"]
    assert_allclose(turns, [math.pi / 2, 3 * math.pi / 2], rtol=1e-3)
    assert (solver.halt.reason, solver.time) == ("It is late.", pytest.approx(5.05))


class DevicePort(Port):
    home = "device"


class Trigger(Component):
    """Its second guard depends on nothing of the chain, but on what its first event sets."""

    device = DevicePort()
    cocked = Discrete(0.0)

    def events(self):
        yield Event("cock", 0.25 - self.time, "falling", reset={self.cocked: 1})
        yield Event("fire", 0.5 - self.cocked, "negative", halt="It has fired.")


def test_an_event_sets_off_another_at_once():
    solver = started(chain("sbs", Trigger(), closed=False), 1.0, 0)
    solver.advance(1.0)
    assert (solver.halt.reason, solver.time) == ("It has fired.", pytest.approx(0.25, abs=1e-12))


UNARY = "sqrt exp log sin cos tan asin acos atan sinh cosh tanh asinh erf erfinv log1p expm1 fabs"
LAWS = [getattr(casadi, name) for name in UNARY.split()] + [
    lambda x: x**0.3 + 2**x + x**x + 1 / x + x**2,
    lambda x: casadi.atan2(x, 1 - x) + casadi.hypot(x, 2 * x) + casadi.fmod(3 * x, 1) + casadi.floor(9 * x),
    lambda x: casadi.fmin(x, 0.5) + 2 * casadi.fmax(x, 0.5) + casadi.fmin(0.1, x),
    lambda x: casadi.if_else(x > 0.5, casadi.log(x - 0.5), x**2),
    lambda x: casadi.copysign(x, -1) + casadi.sign(x),
]


def mixture(x):
    return sum(math.sqrt(2 + number) * law(x) for number, law in enumerate(LAWS)) / 100


class Mixture(Component):
    bead = BeadPort()
    level = Variable()

    def equations(self):
        nothing = casadi.sqrt(casadi.fmax(-self.level, 0))
        yield Eq(der(self.level), nothing - mixture(self.level) * frozen(1 + self.level))


def test_every_operation_has_casadis_slope_and_a_frozen_factor_has_none():
    model, start = chain("sbsbsb", Mixture(), step=0.01), np.array([0.3, 0.4, 0.7])
    model.initial["mixture.level"] = start
    solver = started(model, 0, 0)
    solver.advance(0.01)
    x = casadi.SX.sym("x")
    law = casadi.Function("law", [x], [mixture(x), casadi.jacobian(mixture(x), x)])
    rate, z = (-0.01 * (1 + start) * one.full().ravel() for one in law(start[None]))
    change = rate * (1 - GAMMA**2 * z) / (1 - GAMMA * z) ** 2
    assert_allclose(solver.states()["mixture.level"] - start, change, rtol=1e-10)


def test_a_rate_that_leaves_its_domain_is_named():
    model = chain("sb", Mixture(), step=0.01)
    model.initial["mixture.level"] = 0.3
    with pytest.raises(SolverError, match=r"mixture\.level"):
        started(model, 0, 0).advance(50.0)


@pytest.mark.parametrize("order", ["ssb", "sbs"])
def test_groups_that_do_not_take_turns_are_refused(order):
    with pytest.raises(ModelError, match="take turns"):
        Solver(chain(order))
