"""The [plate] table. Places are (x, y) from the plate's centre, with x along its length."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from phpmodels.cases.quantities import KeyProblem, Table, Temperature, quantity
from phpmodels.cases.tables.device import (
    SMALLEST_SIZE,
    Coefficient,
    Power,
    Resistance,
    Thickness,
    ZoneLength,
    require_one,
)
from phpmodels.cases.tables.materials import MaterialChoice
from phpmodels.cases.tables.wall import Coordinate, Name
from phpmodels.errors import InputError

Pair = tuple[Coordinate, Coordinate]


class Patch(Table):
    """A heater or a cooler of a plate: a rectangle on one face. Places are in metres from the plate's
    centre."""

    x: Pair | None = None
    """The extent in x, as `[from, to]`. By default it is the whole length of the plate."""
    y: Pair | None = None
    """The extent in y, as `[from, to]`. By default it is the whole width of the plate."""
    temperature: Temperature | None = None
    """An imposed temperature for this rectangle alone."""

    @property
    def shares(self) -> bool:
        """Whether it has no conditions of its own, and so shares `[evaporator]` or `[condenser]`."""
        return all(value is None for key, value in self if key not in ("x", "y", "contact_resistance"))

    @field_validator("x", "y")
    @classmethod
    def _check_span(cls, span: Pair | None) -> Pair | None:
        if span is not None and span[1] - span[0] < SMALLEST_SIZE:
            raise InputError(f"from {span[0]:g} m to {span[1]:g} m leaves no area. Write [lower, higher].")
        return span


class HeaterPatch(Patch):
    power: Power | None = None
    """A constant heat load for this heater alone, besides `evaporator.power` and in place of
    `temperature`."""
    contact_resistance: Resistance | None = None
    """The same as `evaporator.contact_resistance`. It may stand here if this is the only heater that
    shares `[evaporator]`."""

    @model_validator(mode="after")
    def _check_heating(self) -> Self:
        if not self.shares:
            require_one(self, "temperature", "power")
        return self


class CoolerPatch(Patch):
    coolant_temperature: Temperature | None = None
    """The temperature of a coolant for this cooler alone, in place of `temperature`. It needs
    `heat_transfer_coefficient`."""
    heat_transfer_coefficient: Coefficient | None = None
    """The coefficient between the plate and this cooler's own coolant."""

    @model_validator(mode="after")
    def _check_cooling(self) -> Self:
        if not self.shares:
            require_one(self, "temperature", "coolant_temperature")
        if (self.coolant_temperature is None) != (self.heat_transfer_coefficient is None):
            raise KeyProblem("heat_transfer_coefficient", "give this and coolant_temperature, or neither.")
        return self


class Plate(Table):
    """The `[plate]` table of a case: a conducting rectangle that holds the channel. Values are in SI.

    The channel is either a serpentine with legs of `leg_length`, or follows `path`.
    """

    length: ZoneLength
    """The size of the plate in x, which is along the legs. All places on the plate are measured from its
    centre."""
    width: ZoneLength
    """The size of the plate in y, which is across the legs."""
    thickness: Thickness
    """The thickness of a solid plate with as much metal as the real one. The channel is not subtracted
    from it."""
    material: MaterialChoice
    """What the plate is made of, given as for `tube.material`."""
    leg_length: ZoneLength | None = None
    """The length of the legs of a serpentine with square bends and 2 × `tube.turns` legs, `tube.pitch`
    apart; give either this or `path`. The channel starts at low x and low y, and a loop returns one pitch
    beyond the bends at low x."""
    serpentine_centre: Pair | None = None
    """The `[x, y]` of the centre of the serpentine. By default it is the centre of the plate."""
    path: tuple[Pair, ...] | None = None
    """The corners of a channel of any shape, as `[[x, y], ...]`, in place of a serpentine. A loop joins
    the last point to the first."""
    shape_factor: Annotated[float, quantity("1", above=0, maximum=100)] = 2 * math.pi
    """The conductance from the channel's wall to the plate, per length of channel, divided by the
    conductivity. The default of 2π is a convention: a sleeve out to e times the channel's radius."""
    heaters: dict[Name, HeaterPatch] = Field(default_factory=dict)
    """Heated rectangles on one face, each under a name of your choice; they may overlap. Those without a
    `power` or `temperature` of their own share `[evaporator]` by area, and there must be at least one
    such."""
    coolers: dict[Name, CoolerPatch] = Field(default_factory=dict)
    """Cooled rectangles on one face, each under a name of your choice; they may overlap. Those without a
    temperature or coolant of their own share `[condenser]`, and there must be at least one such."""

    @property
    def patches(self) -> dict[str, Patch]:
        """The heaters and the coolers, by their keys within this table."""
        return {
            f"{kind}.{n}": one for kind in ("heaters", "coolers") for n, one in getattr(self, kind).items()
        }

    def extent(self, patch: Patch) -> tuple[Pair, Pair]:
        """Return the spans of a heater or a cooler in x and in y, each as its lower and higher end."""
        return patch.x or (-self.length / 2, self.length / 2), patch.y or (-self.width / 2, self.width / 2)

    def area(self, patch: Patch) -> float:
        """Return the area of a heater or a cooler, in square metres."""
        return math.prod(high - low for low, high in self.extent(patch))

    def check_inside(self, key: str, axis: str, value: float, margin: float = 0.0) -> None:
        """Refuse a coordinate that is not on the plate, or is nearer to its edge than `margin`."""
        half = (self.length if axis == "x" else self.width) / 2
        if abs(value) + margin > half + SMALLEST_SIZE / 10:
            what = (
                f"the channel at {axis} = {value * 1e3:g} mm leaves"
                if margin
                else f"{value * 1e3:g} mm is off"
            )
            raise KeyProblem(
                key,
                f"{what} the plate, where {axis} runs from {-half * 1e3:g} to {half * 1e3:g} mm. "
                "Places are measured from the plate's centre, and need a unit.",
            )

    @field_validator("heaters", "coolers", mode="before")
    @classmethod
    def _drop_removed(cls, given: Any) -> Any:
        """An empty value, as in `--set plate.coolers.left=`, removes a patch."""
        if not isinstance(given, Mapping):
            return given
        return {name: patch for name, patch in given.items() if patch is not None}

    @model_validator(mode="after")
    def _check_channel(self) -> Self:
        require_one(self, "leg_length", "path")
        if self.path is None:
            return self
        if self.serpentine_centre is not None:
            raise KeyProblem("serpentine_centre", "has no effect on a path. Remove it.")
        if len(self.path) < 2:
            raise KeyProblem("path", 'needs two points or more, as in [["-40 mm", 0], ["40 mm", 0]].')
        for number, (first, second) in enumerate(pairwise(self.path), 1):
            if math.dist(first, second) < SMALLEST_SIZE:
                raise KeyProblem("path", f"points {number} and {number + 1} are at one place. Remove one.")
        return self

    @model_validator(mode="after")
    def _check_patches(self) -> Self:
        for kind, table in ("heaters", "evaporator"), ("coolers", "condenser"):
            if not any(patch.shares for patch in getattr(self, kind).values()):
                raise KeyProblem(
                    kind,
                    f"[{table}] needs a place to act. Add [plate.{kind}.NAME] with only x and y, "
                    'like x = ["-10 mm", "10 mm"].',
                )
        for key, patch in self.patches.items():
            for axis, span in zip("xy", self.extent(patch), strict=True):
                for end in span:
                    self.check_inside(f"{key}.{axis}", axis, end)
        return self
