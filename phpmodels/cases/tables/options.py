"""The optional tables of a case: bends, contact angles, valves, gas and gravity. All values are SI."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import model_validator

from phpmodels.cases.layout import gravity_vector
from phpmodels.cases.quantities import KeyProblem, Table, quantity
from phpmodels.constants import STANDARD_GRAVITY

LARGEST_ACCELERATION = 1e5  # m/s^2; beyond any centrifuge that has carried a heat pipe

Acceleration = Annotated[
    float, quantity("m/s^2", minimum=-LARGEST_ACCELERATION, maximum=LARGEST_ACCELERATION, example="9.8 m/s^2")
]
Magnitude = Annotated[float, quantity("m/s^2", minimum=0, maximum=LARGEST_ACCELERATION, example="9.8 m/s^2")]
Instant = Annotated[float, quantity("s", minimum=0, example="20 s")]
WettingAngle = Annotated[float, quantity("rad", minimum=0, maximum=math.pi, example="60 deg")]
LossCoefficient = Annotated[float, quantity("1", minimum=0, maximum=1e4)]
Pressure = Annotated[float, quantity("Pa", minimum=0, maximum=1e7, example="500 Pa")]


class Bends(Table):
    """A U-bend costs `laminar_coefficient` / Re + `loss_coefficient` dynamic pressures."""

    loss: bool = True
    """Whether each U-bend that a slug covers costs K1 / Re + K2 dynamic pressures. Without a `[bends]`
    table, only the default physics of the conjugate model has this loss."""
    loss_coefficient: LossCoefficient | None = None
    """K2 in the loss of a bend. By default it is Darby's 0.1 (1 + 4 (d / inch)^-0.3) for the bore d, which
    is 0.96 at 2 mm."""
    laminar_coefficient: LossCoefficient | None = None
    """K1 in the loss of a bend. By default it is Darby's 1000, or 0 if `loss_coefficient` is given."""


class ContactAngle(Table):
    advancing: WettingAngle
    """The contact angle of a meniscus that advances; equal angles switch the hysteresis off. Without this
    table, the default physics takes the angle whose cosine is 0.5 less than that of the receding angle,
    and other physics has no hysteresis."""
    receding: WettingAngle
    """The contact angle of a meniscus that recedes, at most the advancing one. Without this table, the
    default physics takes 0 up to a surface tension of 30 mN/m, above which the cosine falls linearly, to
    give 40° at 72.8 mN/m."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.receding > self.advancing:
            raise KeyProblem("receding", "is larger than advancing, and would drive the slugs. Swap them.")
        return self


class Valve(Table):
    """A check valve, as one `[valves.NAME]` table of a case gives it. Values are in SI."""

    position: Annotated[float, quantity("m", minimum=0, example="130 mm")]
    """The distance along the tube: from the start of an evaporator in a loop, from the seal in an unlooped
    tube, and from the start of the channel in a plate."""
    direction: Literal["forward", "backward"] = "forward"
    """`"forward"` lets liquid pass towards larger positions, and `"backward"` the other way."""
    cracking_pressure: Pressure = 0.0
    """The difference in pressure that opens the shut valve. Zero makes an ideal valve."""
    loss_coefficient: LossCoefficient = 0.0
    """The number of dynamic pressures that the liquid loses in the open valve."""


class Gas(Table):
    """Gas that does not condense, at the same partial pressure in every plug at the start."""

    partial_pressure: Pressure
    """The partial pressure of the gas in every vapor plug at the start."""
    molar_mass: Annotated[float, quantity("kg/mol", minimum=1e-3, maximum=1, example="28 g/mol")] = 0.028965
    """The molar mass of the gas, which sets only the mass that is recorded. The default is that of air."""


class Vibration(Table):
    amplitude: tuple[Acceleration, Acceleration]
    """The amplitude of the acceleration, as `[along, across]`."""
    frequency: Annotated[float, quantity("Hz", above=0, maximum=1e4, example="30 Hz")]
    """The frequency of the vibration."""


class Gravity(Table):
    """Vectors are (along the legs towards the condenser, across them towards the last leg)."""

    acceleration: Magnitude | None = None
    """The size of gravity, whose direction follows from `tube.inclination` and `tube.roll`. By default it
    is 9.80665 m/s², and 0 is weightless."""
    vector: tuple[Acceleration, Acceleration] | None = None
    """Gravity as `[along, across]`, in place of `acceleration`, `tube.inclination` and `tube.roll`. Along
    is towards the condenser and across is towards the last leg, so an upright pipe on Earth has
    `[-9.81, 0]`."""
    table: tuple[tuple[Instant, Acceleration, Acceleration], ...] | None = None
    """Rows of `[time, along, across]`, joined by straight lines, in place of `acceleration` or `vector`
    and of the two angles. The first and last values hold outside the table."""
    vibration: Vibration | None = None
    """An acceleration that varies as a sine, and is added to gravity however that is given. By default
    there is none."""

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        given = [key for key in ("acceleration", "vector", "table") if getattr(self, key) is not None]
        if len(given) > 1:
            raise KeyProblem(given[1], f"give either {given[0]} or {given[1]}, not both.")
        if self.table is not None and len(self.table) < 2:
            raise KeyProblem("table", "needs two rows or more. For a steady field, give vector.")
        for (earlier, *_), (later, *_) in pairwise(self.table or ()):
            if later <= earlier:
                raise KeyProblem("table", f"{later:g} s follows {earlier:g} s. The times must increase.")
        return self

    def in_plane(self, inclination: float, roll: float) -> tuple[float, float]:
        """The steady part of the field, as a vector."""
        if self.table is not None:
            return 0.0, 0.0
        if self.vector is not None:
            return self.vector
        size = STANDARD_GRAVITY if self.acceleration is None else self.acceleration
        return gravity_vector(size, inclination, roll)[:2]
