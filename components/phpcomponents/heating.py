"""What heats and cools a conducting wall from outside."""

from collections.abc import Iterator

import casadi

from phpcomponents.wall import SolidPort
from phpmodels.equations import (
    Averaged,
    Component,
    Eq,
    Expression,
    FieldPort,
    Parameter,
    Port,
    Potential,
    Profile,
    Report,
    Supplied,
    hold,
)

# No cooler or thermostat moves the wall faster than this. It is twice the usual hold interval, so
# that neither shortens it, and far below the period of any oscillation of slugs.
QUICKEST_RESPONSE = 0.01  # s


class SupplyPort(Port):
    """The power supply of the evaporator."""

    home, node = "device", "supply"
    power = Potential(unit="W")


class SchedulePort(FieldPort):
    """A table in time."""

    home = "schedule"
    offset = Potential(unit="W")
    slope = Potential(unit="W/s")


class ConstantPower(Component):
    """A heat load that never changes."""

    supply = SupplyPort()
    power = Parameter(unit="W")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.supply.power, self.power)


class PowerTable(Component):
    """The rows of a table in time. Within each, the power is a straight line."""

    schedule = SchedulePort()
    offset = Profile(unit="W", doc="the line's value at time zero")
    slope = Profile(unit="W/s")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.schedule.offset, self.offset)
        yield Eq(self.schedule.slope, self.slope)


class ScheduledPower(Component):
    """A heat load that follows a table, and then keeps its last value."""

    supply = SupplyPort()
    schedule = SchedulePort()
    end = Parameter(unit="s", doc="a time within the last row")

    def equations(self) -> Iterator[Eq]:
        time = hold(casadi.fmin(self.time, self.end))
        yield Eq(self.supply.power, self.schedule.at("offset", time) + self.schedule.at("slope", time) * time)


def _heating(heat: Expression) -> Iterator[Report]:
    yield Averaged("heat_in", heat, "W", "heat given to the evaporator's wall")
    yield Supplied("energy", "evaporator", heat, "heat from the evaporator")


def _cooling(heat: Expression) -> Iterator[Report]:
    yield Averaged("heat_out", -heat, "W", "heat taken from the condenser's wall")
    yield Supplied("energy", "condenser", heat, "heat from the condenser")


class Heater(Component):
    """A heat load, spread evenly over the evaporator, and those of zones that have their own."""

    solid = SolidPort()
    supply = SupplyPort()
    share = Profile(doc="each node's part of the supply's power")
    own_power = Profile(0.0, unit="W")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.solid.heat, self.share * self.supply.power + self.own_power)

    def reports(self) -> Iterator[Report]:
        yield from _heating(self.solid.heat)


class Coolant(Component):
    """Newton's law of cooling on the outer surface.

    Where the wall would follow the coolant faster than `response`, the law is applied to the temperature
    that the node will have a little later. That is stable for any coefficient, and changes no steady state.
    """

    solid = SolidPort()
    conductance = Profile(unit="W/K")
    temperature = Profile(unit="K", doc="of the coolant")
    response = Parameter(QUICKEST_RESPONSE, unit="s")

    def equations(self) -> Iterator[Eq]:
        solid = self.solid
        slowing = casadi.fmax(self.conductance * self.response / solid.capacity, 1)
        newton = self.conductance * (self.temperature - solid.temperature)
        yield Eq(solid.cooling, newton / slowing - (1 - 1 / slowing) * solid.load)

    def reports(self) -> Iterator[Report]:
        yield from _cooling(self.solid.cooling)


class _Thermostat(Component):
    solid = SolidPort()
    inside = Profile(doc="1 at the nodes whose temperature is imposed")
    temperature = Profile(unit="K")
    response = Parameter(QUICKEST_RESPONSE, unit="s", doc="in which a changed temperature is reached")

    def equations(self) -> Iterator[Eq]:
        solid = self.solid
        pull = solid.capacity / self.response * (self.temperature - solid.temperature)
        yield Eq(solid.control, self.inside * (pull - solid.net_heat))


class HeatingThermostat(_Thermostat):
    """Imposes the evaporator's temperature, by making up for all the heat that its wall loses."""

    def reports(self) -> Iterator[Report]:
        yield from _heating(self.solid.control)


class CoolingThermostat(_Thermostat):
    """Imposes the condenser's temperature, by taking all the heat that its wall gains."""

    def reports(self) -> Iterator[Report]:
        yield from _cooling(self.solid.control)


class AmbientLoss(Component):
    """Heat lost from the outer surface to the surroundings."""

    solid = SolidPort()
    conductance = Profile(unit="W/K")
    temperature = Parameter(unit="K", doc="of the surroundings")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.solid.heat, self.conductance * (self.temperature - self.solid.temperature))

    def reports(self) -> Iterator[Report]:
        yield Averaged("ambient_loss", -self.solid.heat, "W", "heat lost to the surroundings")
        yield Supplied("energy", "ambient", self.solid.heat, "heat from the surroundings")
