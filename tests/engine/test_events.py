"""Events on the compiled driver, against exact switching times."""

import casadi
import numpy as np
import pytest
from numpy.testing import assert_allclose

from phpmodels.engine import Solver
from phpmodels.engine.history import Halt
from phpmodels.equations import (
    Component,
    Discrete,
    Eq,
    Event,
    Group,
    Model,
    Parameter,
    Port,
    Profile,
    Variable,
    der,
)
from phpmodels.errors import SolverError
from tests.engine.systems import Ball, Block, Tank, final, run, series, times


def assert_times(solver, event, expected):
    found = times(solver, event)
    assert len(found) == len(expected)
    assert_allclose(found, expected, atol=1e-8, rtol=0)


class Wave(Component):
    """x = sin t and z + z³ = 1.25 x, so that z is 1/2 where x is."""

    level = Parameter(0.5)
    x = Variable(0.0)
    v = Variable(1.0)
    z = Variable()

    def equations(self):
        yield Eq(der(self.x), self.v)
        yield Eq(der(self.v), -self.x)
        yield Eq(self.z + self.z**3, 1.25 * self.x)

    def events(self):
        for direction in "rising", "falling", "either":
            yield Event(f"x_{direction}", self.x - self.level, direction)
            yield Event(f"z_{direction}", self.z - self.level, direction)


@pytest.mark.parametrize("variable", ["x", "z"], ids=["differential", "algebraic"])
def test_guards_fire_in_their_direction_on_time(variable):
    solver = run(Wave(), 10.0, tolerance=1e-11)
    crossings = np.pi / 6 * np.array([1, 5, 13, 17])
    assert_times(solver, f"wave.{variable}_rising", crossings[0::2])
    assert_times(solver, f"wave.{variable}_falling", crossings[1::2])
    assert_times(solver, f"wave.{variable}_either", crossings)


def test_a_guard_that_barely_crosses_is_seen():
    solver = run(Wave(level=0.9999), 3.0, tolerance=1e-6, output_interval=3.0)
    assert_allclose(
        times(solver, "wave.x_either"), np.pi / 2 + np.arccos(0.9999) * np.array([-1, 1]), atol=3e-3
    )


class Metronome(Component):
    """Its state gives the step control no hint of how its guard swings."""

    count = Discrete()
    area = Variable()

    def equations(self):
        yield Eq(der(self.area), self.count)

    def events(self):
        yield Event("tick", casadi.cos(2 * np.pi * self.time), "either", reset={self.count: self.count + 1})


@pytest.mark.parametrize("points", [1, 2, 3, 7, 10, 40, 100, 1000])
def test_the_events_are_the_same_on_any_output_grid(points):
    solver = run(Metronome(), 10.0, output_interval=10 / points)
    ticks = 0.25 + 0.5 * np.arange(20)
    assert_times(solver, "metronome.tick", ticks)
    assert final(solver, "metronome.area") == pytest.approx(np.sum(10 - ticks), abs=1e-7)
    assert len(solver.history().time) == points + 1


class Twins(Component):
    """Two guards that reach zero at t = 1 and at t = 1 + delay."""

    delay = Parameter(0.0)
    up = Variable(0.0)
    down = Variable(2.0)

    def equations(self):
        yield Eq(der(self.up), 1)
        yield Eq(der(self.down), -2)

    def events(self):
        yield Event("top", self.up - 1, "rising", reset={self.up: -10})
        yield Event("bottom", self.down + 2 * self.delay, reset={self.down: 10})


@pytest.mark.parametrize("delay", [0.0, 1e-15, 1e-12, 1e-6, -1e-6])
def test_two_events_at_one_instant_each_fire_once(delay):
    solver = run(Twins(delay=delay), 2.0)
    assert_times(solver, "twins.top", [1])
    assert_times(solver, "twins.bottom", [1 + delay])
    assert final(solver, "twins.up") == pytest.approx(-9, abs=1e-8)
    assert final(solver, "twins.down") == pytest.approx(8 + 2 * delay, abs=1e-8)


class Launch(Component):
    """x = speed t + acceleration t²/2, which starts on both of its guards."""

    speed = Parameter()
    acceleration = Parameter()
    x = Variable(0.0)

    def equations(self):
        yield Eq(der(self.x), self.speed + self.acceleration * self.time)

    def events(self):
        yield Event("rising", self.x, "rising")
        yield Event("falling", self.x, "falling")


@pytest.mark.parametrize(
    ("speed", "acceleration", "rising", "falling"),
    [
        (1, 0, [0], []),
        (-1, 0, [], [0]),
        (0, 0, [], []),
        (0, -1, [], [0]),
        (1, -2, [0], [1]),
        (-1, 2, [1], [0]),
    ],
)
def test_a_guard_that_starts_at_zero_fires_only_in_its_direction(speed, acceleration, rising, falling):
    solver = run(Launch(speed=speed, acceleration=acceleration), 2.0, output_interval=2.0)
    assert_times(solver, "launch.rising", rising)
    assert_times(solver, "launch.falling", falling)


class Dominoes(Component):
    """A reset that carries a guard across zero, whose reset does so to a guard on an algebraic variable."""

    first = Variable(1.0)
    second = Discrete(2.0)
    z = Variable()
    seen = Discrete()

    def equations(self):
        yield Eq(der(self.first), 0)
        yield Eq(self.z + self.z**3, self.second)

    def events(self):
        yield Event("third", self.z - 1.5, "rising", reset={self.seen: self.z})
        yield Event("second", self.first, reset={self.second: 10})
        yield Event("first", self.time - 0.7, "rising", reset={self.first: -1})
        yield Event("wrong_way", self.first, "rising", reset={self.seen: -1})


def test_a_reset_triggers_other_guards_at_the_same_instant():
    solver = run(Dominoes(), 1.0)
    assert [name for _, name, _ in solver.events()] == ["dominoes.first", "dominoes.second", "dominoes.third"]
    assert len({time for time, _, _ in solver.events()}) == 1
    assert_times(solver, "dominoes.third", [0.7])
    assert final(solver, "dominoes.seen") == pytest.approx(2, abs=1e-8)


class Swap(Component):
    a = Discrete(1)
    b = Discrete(2)

    def events(self):
        yield Event("swap", 0.5 - self.time, reset={self.a: self.b, self.b: self.a})


def test_a_reset_reads_the_values_from_before_it():
    solver = run(Swap(), 1.0)
    assert (final(solver, "swap.a"), final(solver, "swap.b")) == (2, 1)


def test_dry_friction_sticks_on_time_and_is_released_by_a_rising_force():
    # Each half swing loses twice the friction: 0.95, -0.75, 0.55, -0.35, 0.15, and 0.05, which sticks.
    solver = run(Block(), 27.0, tolerance=1e-11)
    assert_times(solver, "block.stop", np.pi * np.arange(1, 6))
    assert_times(solver, "block.release", [*np.pi * np.arange(5), 23])
    time, position = solver.history().time, series(solver, "block.position")
    stuck = (time > 5 * np.pi) & (time < 22.999)
    assert np.ptp(position[stuck]) < 1e-15
    assert_allclose(position[stuck], 0.05, atol=1e-8)
    since = time[time > 23] - 23
    assert_allclose(position[time > 23], 0.05 + 0.05 * (since - np.sin(since)), atol=1e-8)


def landings(count, restitution=0.5):
    return 1 + 2 * restitution * (1 - restitution ** np.arange(count)) / (1 - restitution)


@pytest.mark.parametrize("interval", [0.001, 5.0])
def test_a_bouncing_ball_comes_to_rest(interval):
    # It lands at speeds of 2, 1, 1/2 and so on, of which the twelfth is the first below 0.001.
    solver = run(Ball(rest_speed=1e-3), 5.0, output_interval=interval)
    assert_times(solver, "ball.floor", landings(12))
    assert (solver.time, final(solver, "ball.flying"), final(solver, "ball.velocity")) == (5, 0, 0)
    assert series(solver, "ball.height").min() > -1e-9


@pytest.mark.parametrize("restitution", [0.0, 0.1, 0.5, 0.9])
@pytest.mark.parametrize("tolerance", [1e-4, 1e-10])
def test_endless_bouncing_stops_with_the_name_of_the_guard(restitution, tolerance):
    solver = Solver(Model(Ball(restitution=restitution)), tolerance=tolerance)
    with pytest.raises(SolverError, match=r"ball\.floor"):
        solver.advance(25.0)
    assert solver.time == pytest.approx((1 + restitution) / (1 - restitution), abs=1e-3)
    assert_allclose(times(solver, "ball.floor")[:4], landings(4, restitution), atol=1e-8)
    assert min(series(solver, "ball.height").min(), final(solver, "ball.height")) > -1e-8


class Stubborn(Component):
    count = Discrete()

    def events(self):
        yield Event("again", 0.5 - self.time, "negative", reset={self.count: self.count + 1})


def test_a_reset_that_does_not_clear_its_guard_is_named():
    solver = Solver(Model(Stubborn()))
    with pytest.raises(SolverError, match=r"stubborn\.again"):
        solver.advance(1.0)
    assert solver.time == pytest.approx(0.5, abs=1e-8)


class BrimmingTank(Tank):
    def events(self):
        yield Event("brim", 2 - self.mass, "negative", halt="The tank is full.", regime="flooded")


@pytest.mark.parametrize(("mass", "end"), [(1.0, np.log(2)), (2.5, 0.0)])
def test_a_halt_ends_the_run_and_says_why(mass, end):
    solver = run(BrimmingTank(mass=mass), 5.0, tolerance=1e-11)
    assert isinstance(solver.halt, Halt)
    assert "The tank is full." in solver.halt.reason
    assert solver.halt.regime == "flooded"
    assert solver.history().time[-1] == pytest.approx(end, abs=1e-8)
    solver.advance(6.0)
    assert solver.time == pytest.approx(end, abs=1e-8)


def test_a_halt_that_is_not_reached_changes_nothing():
    solver = run(BrimmingTank(feed=1.5), 5.0)
    assert (solver.halt, solver.time) == (None, 5)


class BucketPort(Port):
    home = "bucket"


class Bucket(Component):
    """It fills at a steady rate and tips out one unit, and remembers its worst overshoot."""

    bucket = BucketPort()
    rate = Profile()
    slack = Parameter(0.05)
    level = Variable()
    tipped = Discrete()
    overshoot = Discrete()

    def equations(self):
        yield Eq(der(self.level), self.rate)

    def events(self):
        yield Event("tip", 1 - self.level, "negative", reset=self.tipping(), slack=self.slack)

    def tipping(self):
        worst = casadi.fmax(self.overshoot, self.level - 1)
        return {self.level: self.level - 1, self.tipped: self.tipped + 1, self.overshoot: worst}


class ExactBucket(Bucket):
    def events(self):
        yield Event("tip", 1 - self.level, "negative", reset=self.tipping())


def buckets(kind, rates):
    return Model(kind("bucket", rate=rates), groups=[Group("bucket", len(rates))])


def test_slack_events_share_steps_within_their_slack():
    rates = np.random.default_rng(0).uniform(0.5, 1.5, 300)
    slack, exact = (
        run(buckets(Bucket, rates), 10.0, output_interval=10.0, exact_events=flag) for flag in (False, True)
    )
    for solver in slack, exact:
        values = solver.values()
        assert_allclose(values["bucket.tipped"], np.floor(10 * rates))
        assert_allclose(values["bucket.level"] + values["bucket.tipped"], 10 * rates, atol=1e-10)
        assert solver.statistics["events"] == np.floor(10 * rates).sum()
    assert 1e-3 < slack.values()["bucket.overshoot"].max() <= 0.05
    assert exact.values()["bucket.overshoot"].max() < 1e-8
    assert slack.statistics["steps"] < exact.statistics["steps"] / 4
    assert slack.events() == []


def test_each_instance_has_its_own_events():
    rates = [1.0, 0.3, 1.0, 0.7]
    solver = run(buckets(ExactBucket, rates), 3.9)
    for instance, rate in enumerate(rates):
        found = [time for time, _, source in solver.events() if source == instance]
        assert found == pytest.approx(np.arange(1, 3.9 * rate) / rate, abs=1e-8)
