"""Textbook systems of a single instance, and ways to read a run."""

import casadi
import numpy as np
from scipy.special import lambertw

from phpmodels.engine import Solver
from phpmodels.equations import (
    Averaged,
    Component,
    Discrete,
    Eq,
    Event,
    Model,
    Parameter,
    Recorded,
    Stored,
    Supplied,
    Variable,
    der,
    hold,
)


def run(model, until, **options):
    """A solver that has run a model, or a lone component, up to a time."""
    solver = Solver(model if isinstance(model, Model) else Model(model), **options)
    solver.advance(until)
    return solver


def final(solver, name):
    """The present value of a state, discrete or algebraic variable of the device."""
    return solver.values()[name].item()


def series(solver, name):
    """The recorded values of a quantity of the device."""
    return solver.history().series[name].values


def last_frame(solver, group, name=None):
    """The last record of a quantity in each instance of a group, or without a name their ids."""
    records = solver.history().groups[group]
    values = records.id if name is None else records.series[name].values
    return values[len(values) - records.count[-1] :]


def times(solver, event):
    """When an event fired."""
    return np.array([time for time, name, _ in solver.events() if name == event])


class Cubic(Component):
    """x' = -z with z + z³ = x, so that ln z + 3z²/2 = 3/2 - t."""

    x = Variable(2.0)
    z = Variable(guess=5.0)

    def equations(self):
        yield Eq(der(self.x), -self.z)
        yield Eq(self.z + self.z**3, self.x)

    @staticmethod
    def exact(time):
        """z at a time."""
        return np.sqrt(lambertw(3 * np.exp(3 - 2 * time)).real / 3)


class Spiral(Component):
    """A point on r = exp(-t/5), θ = t, whose polar coordinates are one nonlinear block."""

    x = Variable(1.0)
    y = Variable(0.0)
    radius = Variable(guess=1.3)
    angle = Variable(guess=0.2)

    def equations(self):
        yield Eq(der(self.x), -self.radius * casadi.cos(self.angle) / 5 - self.y)
        yield Eq(der(self.y), -self.radius * casadi.sin(self.angle) / 5 + self.x)
        yield Eq(self.radius * casadi.cos(self.angle), self.x)
        yield Eq(self.radius * casadi.sin(self.angle), self.y)


class Riccati(Component):
    """y' = y² cos t, so that y = 1 / (1/y₀ - sin t)."""

    y = Variable(0.5)

    def equations(self):
        yield Eq(der(self.y), self.y**2 * casadi.cos(self.time))


class Follower(Component):
    """Prothero and Robinson's problem, y = cos t + (y₀ - 1) exp(-kt), with a slow state that sums y."""

    rate = Parameter(1e5)
    y = Variable(2.0)
    area = Variable()

    def equations(self):
        yield Eq(der(self.y), -self.rate * (self.y - casadi.cos(self.time)) - casadi.sin(self.time))
        yield Eq(der(self.area), self.y)


class StiffFollower(Follower):
    y = Variable(2.0, stiff=True)


class Tank(Component):
    """A tank with a steady feed and a leak: m = feed + (m₀ - feed) exp(-t)."""

    feed = Parameter(3.0)
    mass = Variable(1.0, unit="kg")

    def equations(self):
        yield Eq(der(self.mass), self.feed - self.mass)

    def reports(self):
        yield Stored("mass", self.mass)
        yield Supplied("mass", "feed", self.feed)
        yield Supplied("mass", "leak", -self.mass)
        yield Averaged("square", self.mass**2)


class HeldExchange(Component):
    """Two bodies that exchange through a held difference, which without holding is exp(-2t)."""

    hot = Variable(1.0)
    cold = Variable(0.0)

    def equations(self):
        yield Eq(der(self.hot), -hold(self.hot - self.cold))
        yield Eq(der(self.cold), hold(self.hot - self.cold))

    def reports(self):
        yield Recorded("age", self.time - hold(self.time))


class Ball(Component):
    """A ball dropped from a height of 1. It stays down once it lands slower than `rest_speed`."""

    gravity = Parameter(2.0)
    restitution = Parameter(0.5)
    rest_speed = Parameter(0.0)
    height = Variable(1.0)
    velocity = Variable(0.0)
    flying = Discrete(1)

    def equations(self):
        yield Eq(der(self.height), self.velocity)
        yield Eq(der(self.velocity), -self.gravity * self.flying)

    def events(self):
        bounces = abs(self.velocity) >= self.rest_speed
        reset = {self.velocity: -self.restitution * self.velocity * bounces, self.flying: bounces}
        yield Event("floor", self.height, active=self.flying, reset=reset)


class Block(Component):
    """A unit mass on a unit spring, with dry friction, and a pull that rises steadily from t = 20."""

    friction = Parameter(0.1)
    ramp = Parameter(0.05)
    position = Variable(0.95)
    velocity = Variable(0.0)
    direction = Discrete(0, doc="the sign of the velocity, or 0 while stuck")
    force = Variable()

    def equations(self):
        yield Eq(self.force, self.ramp * casadi.fmax(self.time - 20, 0) - self.position)
        yield Eq(der(self.position), self.velocity)
        yield Eq(der(self.velocity), abs(self.direction) * self.force - self.direction * self.friction)

    def events(self):
        yield Event(
            "stop",
            self.direction * self.velocity,
            active=self.direction != 0,
            reset={self.velocity: 0, self.direction: 0},
        )
        yield Event(
            "release",
            self.friction - abs(self.force),
            "negative",
            active=self.direction == 0,
            reset={self.direction: casadi.sign(self.force)},
        )
