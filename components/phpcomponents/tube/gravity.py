"""The field of gravity in the plane of the device, steady or not, and its potential along the tube."""

import math
from collections.abc import Iterator
from functools import partial

import casadi
import numpy as np

from phpcomponents.ports import PathPort
from phpmodels.equations import (
    Component,
    Curve,
    CurveData,
    Eq,
    Expression,
    Flow,
    Parameter,
    Port,
    Potential,
    Profile,
    inflow,
)


class GravityPort(Port):
    """The body force on a unit of mass, in the frame of the device."""

    home, node = "device", "field"
    along = Potential(unit="m/s^2", doc="along the legs, towards the condenser")
    across = Potential(unit="m/s^2", doc="across the legs, towards the last")
    added_along = Flow(unit="m/s^2")
    added_across = Flow(unit="m/s^2")


class Gravity(Component):
    """A uniform field: a steady part, and whatever other components add."""

    field = GravityPort()
    along = Parameter(unit="m/s^2", doc="towards the condenser")
    across = Parameter(unit="m/s^2", doc="towards the last leg")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.field.along, self.along + inflow(self.field.added_along))
        yield Eq(self.field.across, self.across + inflow(self.field.added_across))


class TabulatedGravity(Component):
    """A field that follows a table in time."""

    field = GravityPort()
    gravity_along = Curve(unit="m/s^2")
    gravity_across = Curve(unit="m/s^2")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.field.added_along, self.gravity_along(self.time))
        yield Eq(self.field.added_across, self.gravity_across(self.time))


class Vibration(Component):
    """The field that the fluid feels when the device is shaken along a line."""

    field = GravityPort()
    along = Parameter(unit="m/s^2", doc="amplitude")
    across = Parameter(unit="m/s^2", doc="amplitude")
    frequency = Parameter(unit="Hz")

    def equations(self) -> Iterator[Eq]:
        wave = casadi.sin(2 * math.pi * self.frequency * self.time)
        yield Eq(self.field.added_along, self.along * wave)
        yield Eq(self.field.added_across, self.across * wave)


class GravityPotential(Component):
    """The potential of the field along a plane path. It depends on place alone, so a loop gains nothing."""

    path = PathPort()
    field = GravityPort()
    along = Profile(unit="m", doc="distance along the legs, from the evaporator's end")
    across = Profile(unit="m", doc="distance across the legs, from the first")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.path.potential, -self.field.along * self.along - self.field.across * self.across)


def broken_line(times: np.ndarray, values: np.ndarray) -> CurveData:
    """Straight between the points, and level before the first and after the last."""
    return CurveData(partial(_along_broken_line, len(times)), np.concatenate([times, values]))


def _along_broken_line(count: int, time: Expression, data: Expression) -> Expression:
    t, y = data[:count], data[count:]
    shares = (casadi.fmin(casadi.fmax((time - t[k]) / (t[k + 1] - t[k]), 0), 1) for k in range(count - 1))
    return y[0] + sum((y[k + 1] - y[k]) * share for k, share in enumerate(shares))
