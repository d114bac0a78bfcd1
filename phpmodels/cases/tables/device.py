"""The tables of the tube and its heating, each with the checks that need no other table. All is SI."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    SerializationInfo,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from phpmodels.cases.quantities import (
    LONGEST_LENGTH,
    Angle,
    Integer,
    KeyProblem,
    Table,
    Temperature,
    quantity,
)
from phpmodels.cases.tables.materials import MaterialChoice
from phpmodels.errors import InputError

# Bounds are generous. They catch a missing or mistaken unit; they do not judge a design.
SMALLEST_SIZE = 1e-5  # m; finer than etched micro-channels
LARGEST_DIAMETER = 0.1  # m; many times the capillary limit of any fluid on Earth
MOST_TURNS = 10_000
LARGEST_POWER = 1e6  # W
FINEST_ROW = 1e-6  # of a table's span in time; rows are looked up on a grid as fine as the shortest
LARGEST_COEFFICIENT = 1e8  # W/m^2/K; high enough to stand in for an imposed temperature

Diameter = Annotated[float, quantity("m", minimum=SMALLEST_SIZE, below=LARGEST_DIAMETER, example="2 mm")]
Thickness = Annotated[float, quantity("m", minimum=1e-6, below=LARGEST_DIAMETER, example="0.5 mm")]
ZoneLength = Annotated[float, quantity("m", minimum=SMALLEST_SIZE, below=LONGEST_LENGTH, example="50 mm")]
Position = Annotated[float, quantity("m", minimum=0, example="13 mm")]
_WATTS = quantity("W", minimum=0, maximum=LARGEST_POWER, example="80 W")
Power = Annotated[float, _WATTS]
PowerRows = tuple[tuple[Annotated[float, quantity("s", minimum=0, example="20 s")], Power], ...]
Coefficient = Annotated[
    float, quantity("W/m^2/K", above=0, maximum=LARGEST_COEFFICIENT, example="1000 W/m^2/K")
]
Resistance = Annotated[float, quantity("K/W", minimum=0, maximum=1e6, example="0.05 K/W")]


def require_one(table: Table, first: str, second: str) -> None:
    """Refuse a table that has both of two keys, or neither."""
    given = [key for key in (first, second) if getattr(table, key) is not None]
    if not given:
        raise KeyProblem(first, f"missing. Give either {first} or {second}.")
    if len(given) > 1:
        raise KeyProblem(
            second, f"give either {first} or {second}, not both. (With --set, an empty value removes a key.)"
        )


class Tube(Table):
    """Round, or rectangular: `inner_diameter` then reads as the hydraulic diameter.

    A round tube's `outer_diameter` follows from its `wall_thickness`, if that is given.
    """

    turns: Annotated[Integer, Field(ge=1, le=MOST_TURNS)]
    """Half the number of legs. With `plate.path`, leave it out: there is then one turn for each 360° of
    bends."""
    inner_diameter: Diameter = math.nan
    """The bore of a round tube. Give either this, or `width` and `height`, from which the hydraulic
    diameter follows."""
    width: Diameter | None = None
    """The width of a rectangular channel, in the plane of the legs. With `height`, it takes the place of
    `inner_diameter`."""
    height: Diameter | None = None
    """The height of a rectangular channel, at right angles to the plane of the legs."""
    outer_diameter: Diameter | None = None
    """The outer diameter of a round tube. A model with a conducting wall needs either this or
    `wall_thickness`, unless the wall is a plate."""
    wall_thickness: Thickness | None = None
    """The thickness of the wall of a round or a rectangular tube, in place of `outer_diameter`."""
    material: MaterialChoice | None = None
    """What the wall is made of: a name, or a table of its properties. A model with a conducting wall needs
    it, unless the wall is a plate."""
    fill_ratio: Annotated[float, quantity("1", above=0, below=1, example="55 %")]
    """The share of the tube's volume that is liquid."""
    closed_loop: bool = True
    """Whether the two ends of the tube are joined. An unlooped tube is cut and sealed at the middle of an
    evaporator bend."""
    inclination: Angle = math.pi / 2
    """The angle of the legs from the horizontal. `"90 deg"` has the evaporator below, and `"-90 deg"` has
    it on top."""
    roll: Angle = 0.0
    """The angle by which the pipe is turned about its legs. At `"90 deg"` and no inclination, the pipe
    stands on edge with its first leg lowest."""
    pitch: ZoneLength | None = None
    """The distance between the centres of neighbouring legs. By default it is 4 inner diameters, which
    makes bends of 2 diameters' radius, and at least twice the width of a rectangular channel."""
    roughness: Annotated[float, quantity("m", minimum=1e-8, below=1e-2, example="5 um")] | None = None
    """The depth of liquid that the inner wall holds, in the conjugate model. It may be at most 0.05 inner
    diameters, and by default is 5 µm or that limit, whichever is less."""

    @property
    def rectangular(self) -> bool:
        """Whether the channel has a width and a height."""
        return self.width is not None and self.height is not None

    @property
    def area(self) -> float:
        """Of the channel's section."""
        return self._section(0.0)[0]

    @property
    def perimeter(self) -> float:
        """Of the channel's section."""
        return self._section(0.0)[1]

    @property
    def leg_pitch(self) -> float:
        """`pitch`, or by default that of bends of two diameters' radius, or twice a flat channel's width."""
        if self.pitch is not None:
            return self.pitch
        if self.width is None:
            return 4 * self.inner_diameter
        from casadi import fmax  # The sizes may be symbols.

        return fmax(4 * self.inner_diameter, 2 * self.width)

    @property
    def has_wall(self) -> bool:
        """Whether the wall's size is given, as `outer_perimeter` and `wall_area` need."""
        return self.wall_thickness is not None or self.outer_diameter is not None

    @property
    def outer_width(self) -> float:
        """Of one leg, with its wall if that is given."""
        return (self.inner_diameter if self.width is None else self.width) + (
            2 * self._thickness() if self.has_wall else 0.0
        )

    @property
    def outer_perimeter(self) -> float:
        """Of the wall's section."""
        return self._section(self._thickness())[1]

    @property
    def wall_area(self) -> float:
        """Of the wall's section."""
        return self._section(self._thickness())[0] - self.area

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """An unchecked copy, whose derived sizes follow the change."""
        copy = super().model_copy(update=update, deep=deep)
        for key in copy._derived().keys() & (update or {}).keys():
            raise InputError(f"tube.{key} follows from the tube's other sizes. Vary one of those.")
        vars(copy).update(copy._derived())
        return copy

    def _thickness(self) -> float:
        if self.wall_thickness is not None:
            return self.wall_thickness
        if self.outer_diameter is not None:
            return (self.outer_diameter - self.inner_diameter) / 2
        key = "wall_thickness" if self.rectangular else "outer_diameter"
        raise InputError(f"tube.{key}: missing. This model needs the size of the wall.")

    def _section(self, margin: float) -> tuple[float, float]:
        """The area and the perimeter of the channel, grown by a margin on every side."""
        if self.width is not None and self.height is not None:
            width, height = self.width + 2 * margin, self.height + 2 * margin
            return width * height, 2 * (width + height)
        diameter = self.inner_diameter + 2 * margin
        return math.pi / 4 * diameter**2, math.pi * diameter

    def _derived(self) -> dict[str, float]:
        if self.rectangular:
            return {"inner_diameter": 4 * self.area / self.perimeter}
        if self.wall_thickness is not None:
            return {"outer_diameter": self.inner_diameter + 2 * self.wall_thickness}
        return {}

    @model_serializer(mode="wrap")
    def _write_as_given(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in write(self).items() if key not in self._derived()}

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        given = {key for key in self.model_fields_set if getattr(self, key) is not None}
        given -= {key for key, value in self._derived().items() if getattr(self, key) == value}
        sides = given & {"width", "height"}
        if not sides and "inner_diameter" not in given:
            raise KeyProblem(
                "inner_diameter",
                'missing. Add it under [tube], like inner_diameter = "2 mm", or give width and height.',
            )
        if sides and "inner_diameter" in given:
            raise KeyProblem(
                "inner_diameter",
                "give either this or width and height, not both. (With --set, an empty value removes a key.)",
            )
        if len(sides) == 1:
            raise KeyProblem(min({"width", "height"} - sides), "missing. A rectangle needs width and height.")
        if sides and "outer_diameter" in given:
            raise KeyProblem("outer_diameter", "a rectangular channel has none. Give wall_thickness instead.")
        if {"outer_diameter", "wall_thickness"} <= given:
            require_one(self, "outer_diameter", "wall_thickness")
        vars(self).update(self._derived())
        return self

    @model_validator(mode="after")
    def _check_pitch(self) -> Self:
        # The default pitch leaves room for all but the thickest walls, of which a warning tells.
        bore = self.width or self.inner_diameter
        width = bore if self.pitch is None else self.outer_width
        channels_meet, walls_overlap = self.leg_pitch <= bore, self.leg_pitch < width * (1 - 1e-9)
        if channels_meet or walls_overlap:
            raise KeyProblem("pitch", f"the legs overlap. Make it more than their width, {width * 1e3:g} mm.")
        return self

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        if self.outer_diameter is not None and self.outer_diameter <= self.inner_diameter:
            raise KeyProblem(
                "outer_diameter",
                f"{self.outer_diameter * 1e3:g} mm leaves no wall. "
                f"Make it larger than inner_diameter, {self.inner_diameter * 1e3:g} mm.",
            )
        return self


class PowerSchedule(Table):
    """A heat load that changes in time, which `evaporator.power` may be in place of a number.

    Exactly one of `steps` and `ramps` is given. Times are in seconds and powers in watts.
    """

    steps: PowerRows | None = None
    """Rows of `[time, power]`, starting at time zero. Each power holds until the next row, and the last
    one stays."""
    ramps: PowerRows | None = None
    """Rows of `[time, power]` in place of `steps`, joined by straight lines. The last power stays."""

    @property
    def rows(self) -> PowerRows:
        """The pairs of time and power, from whichever of `steps` and `ramps` is given."""
        return self.steps or self.ramps or ()

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        require_one(self, "steps", "ramps")
        key, times = "ramps" if self.steps is None else "steps", [time for time, _ in self.rows]
        if not times or times[0] != 0:
            raise KeyProblem(key, 'must begin at time zero, as in [["0 s", "20 W"], ["60 s", "40 W"]].')
        for before, after in pairwise(times):
            if after - before <= FINEST_ROW * times[-1]:
                raise KeyProblem(
                    key,
                    f"{after:g} s follows {before:g} s. Times must increase, "
                    f"each by more than {FINEST_ROW:g} of the last one.",
                )
        return self


def _read_load(given: Any) -> float | PowerSchedule:
    if isinstance(given, list | tuple):
        raise InputError("say how the rows are joined: write { steps = [...] } or { ramps = [...] }.")
    if isinstance(given, Mapping | PowerSchedule):
        return PowerSchedule.model_validate(given)
    return _WATTS.read(given)


def _write_load(load: float | PowerSchedule, info: SerializationInfo) -> Any:
    if isinstance(load, PowerSchedule):
        return load.model_dump(mode=info.mode, exclude_none=True)
    return _WATTS.write(load) if info.mode == "json" else load


Load = Annotated[Power | PowerSchedule, PlainValidator(_read_load), PlainSerializer(_write_load)]


class Evaporator(Table):
    length: ZoneLength
    """The heated length of each leg. With a plate, leave it out: it follows from where the heaters and
    coolers are."""
    temperature: Temperature | None = None
    """The imposed temperature of the wall, or of the source if there is a `contact_resistance`. Give
    either this or `power`."""
    power: Load | None = None
    """The total heat load, spread evenly over the evaporator. It is one value, or for a model with a
    conducting wall, a table in time with `steps` or `ramps`."""
    contact_resistance: Resistance | None = None
    """The thermal resistance between the heat source and the wall, for the whole evaporator. By default
    there is none."""

    @property
    def constant_power(self) -> float | None:
        """The power, for a calculation that cannot follow a table in time."""
        if isinstance(self.power, PowerSchedule):
            raise InputError('evaporator.power: a table in time cannot be used here. Give one value: "80 W".')
        return self.power

    @model_validator(mode="after")
    def _check_heating(self) -> Self:
        require_one(self, "temperature", "power")
        return self


class Adiabatic(Table):
    length: Annotated[float, quantity("m", minimum=0, below=LONGEST_LENGTH, example="50 mm")]
    """The length of each leg that is neither heated nor cooled, which may be 0. With a plate, leave it
    out: it follows from where the heaters and coolers are."""
