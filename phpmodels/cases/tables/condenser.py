"""The [condenser] table: an imposed wall, or the coolant, air or radiator that takes the heat away."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from phpmodels.cases.quantities import KeyProblem, Table, Temperature, quantity
from phpmodels.cases.tables.device import Coefficient, Resistance, Thickness, ZoneLength, require_one
from phpmodels.cases.tables.materials import MaterialChoice

AIR = "air"
# The keys of a coolant, and then those that only a model with a conducting wall can use.
_COOLING = "coolant", "coolant_flow", "channel_width", "channel_height", "air_speed", "fins", "emissivity"
HARDWARE = ("contact_resistance", *_COOLING, "radiator_area")

Flow = Annotated[float, quantity("m^3/s", minimum=1e-10, maximum=0.1, example="2 L/min")]
Speed = Annotated[float, quantity("m/s", minimum=0.1, maximum=100, example="3 m/s")]
Area = Annotated[float, quantity("m^2", minimum=1e-6, maximum=1e3, example="0.2 m^2")]


class Fins(Table):
    """Discs around each leg of a tube, or straight ribs across the coolers of a plate."""

    height: ZoneLength
    """How far each fin stands out from the wall."""
    thickness: Thickness
    """The thickness of each fin."""
    pitch: ZoneLength
    """The distance from one fin to the next, which must exceed their thickness."""
    material: MaterialChoice = "aluminum"
    """What the fins are made of, given as for `tube.material`."""

    @model_validator(mode="after")
    def _check_gap(self) -> Self:
        if self.pitch <= self.thickness:
            raise KeyProblem("pitch", "leaves no gap between the fins. Make it more than their thickness.")
        return self


class Condenser(Table):
    length: ZoneLength
    """The cooled length of each leg. With a plate, leave it out: it follows from where the heaters and
    coolers are."""
    temperature: Temperature | None = None
    """The imposed temperature of the wall, or of the cold plate if there is a `contact_resistance`. Give
    either this or `coolant_temperature`."""
    coolant_temperature: Temperature | None = None
    """The temperature of the coolant or the air as it enters, or of the sink that a radiator faces. It
    needs `heat_transfer_coefficient`, a coolant's channel, `air_speed` or `emissivity`."""
    heat_transfer_coefficient: Coefficient | None = None
    """The coefficient between the outer surface and the coolant. Leave it out if it is to follow from a
    coolant's channel or from `air_speed`."""
    contact_resistance: Resistance | None = None
    """The thermal resistance between the wall and whatever cools it, for the whole condenser. By default
    there is none."""
    coolant: str | None = None
    """The liquid that cools, and warms as it does: a pure liquid such as `"water"`, or a glycol in water
    by its share of the mass, such as `"MEG-30%"` or `"MPG-30%"`. A liquid needs `coolant_flow`; air needs
    no name."""
    coolant_flow: Flow | None = None
    """The volume flow of the liquid `coolant`."""
    channel_width: ZoneLength | None = None
    """The width of the channel in which the liquid coolant flows. With `channel_height`, it gives the heat
    transfer coefficient."""
    channel_height: ZoneLength | None = None
    """The height of the channel in which the liquid coolant flows."""
    air_speed: Speed | None = None
    """The speed of cooling air at one atmosphere, from which the heat transfer coefficient follows."""
    fins: Fins | None = None
    """Fins on the condenser: discs around each leg of a tube, or straight ribs across the coolers of a
    plate. By default there are none."""
    emissivity: Annotated[float, quantity("1", above=0, maximum=1, example="0.85")] | None = None
    """The emissivity with which the condenser radiates to `coolant_temperature`. By default it does not
    radiate."""
    radiator_area: Area | None = None
    """The area that radiates. By default it is that of the bare condenser."""

    @property
    def sink_temperature(self) -> float:
        """That of the cold plate, or of the coolant as it enters."""
        sink = self.coolant_temperature if self.temperature is None else self.temperature
        assert sink is not None
        return sink

    @property
    def convection(self) -> Literal["heat_transfer_coefficient", "channel_width", "air_speed"] | None:
        """The key from which the coolant's coefficient comes."""
        keys = "heat_transfer_coefficient", "channel_width", "air_speed"
        return next((key for key in keys if getattr(self, key) is not None), None)  # type: ignore[misc]

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    @model_validator(mode="after")
    def _check_cooling(self) -> Self:
        require_one(self, "temperature", "coolant_temperature")
        if self.temperature is not None:
            for key in self._given("heat_transfer_coefficient", *_COOLING, "radiator_area"):
                raise KeyProblem(
                    key,
                    "has no effect on an imposed wall temperature. Remove it, or give coolant_temperature.",
                )
            return self
        self._check_coolant()
        ways = self._given("heat_transfer_coefficient", "channel_width", "air_speed")
        if len(ways) > 1:
            require_one(self, ways[0], ways[1])
        if not ways and (self.emissivity is None or self.fins):
            raise KeyProblem(
                "heat_transfer_coefficient",
                'missing. A coolant needs one, such as "1000 W/m^2/K". Or give channel_width and '
                "channel_height, air_speed, or emissivity.",
            )
        if self.radiator_area is not None and self.emissivity is None:
            raise KeyProblem("emissivity", "missing. A radiator needs one, such as 0.85.")
        return self

    def _check_coolant(self) -> None:
        name, channel = (self.coolant or "").strip().lower(), self._given("channel_width", "channel_height")
        if name == AIR or self.air_speed is not None:
            if name not in ("", AIR):
                raise KeyProblem("air_speed", "is for air. Give a liquid its coolant_flow.")
            for key in self._given("coolant_flow", *channel):
                raise KeyProblem(key, 'is for a liquid. Give air its air_speed, such as "3 m/s".')
            return
        if self.coolant_flow is None and (name or channel):
            raise KeyProblem("coolant_flow", 'missing. A liquid coolant needs one, such as "2 L/min".')
        if self.coolant_flow is not None and not name:
            raise KeyProblem("coolant", 'missing. Say what flows, as in coolant = "water".')
        if len(channel) == 1:
            other = min({"channel_width", "channel_height"} - set(channel))
            raise KeyProblem(other, "missing. The coolant's channel needs a width and a height.")
        if self.coolant_flow is not None and self.emissivity is not None:
            raise KeyProblem(
                "emissivity", "radiation beside a liquid coolant is not modelled. Remove either."
            )
