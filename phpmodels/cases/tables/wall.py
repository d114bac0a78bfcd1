"""The tables of a case that only a model with a conducting wall can use."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from phpmodels.cases.quantities import LONGEST_LENGTH, Integer, KeyProblem, Table, Temperature, quantity
from phpmodels.cases.tables.device import SMALLEST_SIZE, Coefficient, Power

LARGEST_AMBIENT_COEFFICIENT = 1e4  # W/m^2/K; anything stronger is a cooler, and no loss

Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_]+$")]
Leg = Annotated[Integer, Field(ge=1)]
AlongLeg = Annotated[float, quantity("m", minimum=0, below=3 * LONGEST_LENGTH, example="30 mm")]
Coordinate = Annotated[float, quantity("m", above=-LONGEST_LENGTH, below=LONGEST_LENGTH, example="30 mm")]

# For each kind of zone, the sets of keys that it may be given.
_CONDITIONS: dict[str, list[tuple[str, ...]]] = {
    "evaporator": [("power",), ("temperature",)],
    "condenser": [("temperature",), ("coolant_temperature", "heat_transfer_coefficient")],
    "adiabatic": [],
}


class Ambient(Table):
    """The surroundings of all the outer surface that is not a condenser's."""

    temperature: Temperature
    """The temperature of the surroundings."""
    heat_transfer_coefficient: Annotated[
        float, quantity("W/m^2/K", minimum=0, maximum=LARGEST_AMBIENT_COEFFICIENT, example="10 W/m^2/K")
    ]
    """The coefficient of the loss from all the outer surface but the condenser's. On a plate it acts on
    both faces, except under the coolers."""


class ExtraZone(Table):
    """A stretch of some legs, measured from their evaporator end, that replaces what the layout has there.

    Without conditions of its own, it shares those of [evaporator] or [condenser].
    """

    kind: Literal["evaporator", "condenser", "adiabatic"]
    """What the stretch becomes; it replaces what was there, and later zones lie on top. A zone with no
    heating or cooling of its own shares that of `[evaporator]` or `[condenser]`."""
    start: AlongLeg
    """Where the zone begins, measured from the evaporator end of the leg."""
    end: AlongLeg
    """Where the zone ends, measured from the evaporator end of the leg."""
    legs: Annotated[tuple[Leg, ...], Field(min_length=1)] | None = None
    """The legs that have the zone, numbered along the tube from 1. By default all legs have it."""
    power: Power | None = None
    """A constant heat load for an evaporator zone, in total over its legs and besides `evaporator.power`."""
    temperature: Temperature | None = None
    """An imposed wall temperature for an evaporator or a condenser zone."""
    coolant_temperature: Temperature | None = None
    """The temperature of a condenser zone's own coolant. It needs `heat_transfer_coefficient`."""
    heat_transfer_coefficient: Coefficient | None = None
    """The coefficient between a condenser zone's outer surface and its own coolant."""

    @property
    def conditions(self) -> tuple[str, ...]:
        """The keys with which it sets its own heating or cooling."""
        keys = "power", "temperature", "coolant_temperature", "heat_transfer_coefficient"
        return tuple(key for key in keys if getattr(self, key) is not None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.end - self.start < SMALLEST_SIZE:
            raise KeyProblem("end", f"{self.end:g} m leaves no zone. Put it past start, {self.start:g} m.")
        if self.conditions and self.conditions not in _CONDITIONS[self.kind]:
            choices = ", or ".join(" with ".join(keys) for keys in _CONDITIONS[self.kind])
            takes = f"{choices}, or none of them" if choices else "no heating or cooling"
            raise KeyProblem(self.conditions[-1], f'a zone of kind "{self.kind}" takes {takes}.')
        return self


class Sensor(Table):
    """A thermocouple on one leg, measured from its evaporator end; or on a plate, at `x` and `y`."""

    leg: Leg = 1
    """On a tube, the leg that carries the thermocouple, numbered along the tube from 1."""
    position: AlongLeg | None = None
    """The distance from the evaporator end of the leg. A thermocouple on a tube needs it."""
    x: Coordinate | None = None
    """The x from the centre of the plate. A thermocouple on a plate needs it."""
    y: Coordinate | None = None
    """The y from the centre of the plate. By default it is 0."""
