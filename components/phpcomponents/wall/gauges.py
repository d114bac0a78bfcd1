"""What is measured on a conducting wall. None of it acts on anything."""

from collections.abc import Iterator

import casadi

from phpcomponents.wall.conduction import SolidPort
from phpmodels.equations import (
    Averaged,
    Component,
    Eq,
    Flow,
    Parameter,
    Port,
    Potential,
    Profile,
    Recorded,
    Report,
    inflow,
)

# The first of the two passes that find the peak squares the temperatures this often. It overshoots by at most
# the same root of the number of nodes, and the second's weights must not underflow at that distance.
SQUARINGS = 6
FINE_WIDTH = 1 / 2400  # of the temperature: 0.125 K in a room, and 2 mK in liquid helium


class ZoneGauge(Component):
    """What a gauge knows of the zone that it averages over."""

    solid = SolidPort()
    share = Profile(doc="each node's part of the zone's length")
    cover = Profile(doc="the part of each node's length that is in the zone")


class ProbePort(Port):
    """Places a component in the device."""

    home, node = "device", "probe"


class Thermocouple(Component):
    """The wall's temperature at one place, recorded and averaged under this component's name."""

    probe = ProbePort()
    solid = SolidPort()
    position = Parameter(unit="m", doc="along the tube")

    def reports(self) -> Iterator[Report]:
        reading = self.solid.at("temperature", self.position)
        yield Recorded(self.name, reading, "K", "a thermocouple's reading")
        yield Averaged(f"mean_{self.name}", reading, "K", "a thermocouple's mean")


class PeakPort(Port):
    """The sums over the wall from which its highest temperature is found."""

    home, node = "device", "peak"
    reference = Potential(unit="K")
    ceiling = Potential(unit="K", doc="somewhat above the highest temperature")
    rough_weight = Flow()
    weight = Flow()
    weighted_temperature = Flow(unit="K")


class PeakWeights(Component):
    """Weighs each node by the exponential of its temperature."""

    solid = SolidPort()
    peak = PeakPort()

    def equations(self) -> Iterator[Eq]:
        peak, t = self.peak, self.solid.temperature
        weight, rough = casadi.exp((t / peak.ceiling - 1) / FINE_WIDTH), t / peak.reference
        for _ in range(SQUARINGS):
            rough = rough * rough
        yield Eq(peak.rough_weight, rough)
        yield Eq(peak.weight, weight)
        yield Eq(peak.weighted_temperature, weight * t)


class PeakTemperature(Component):
    """The highest temperature of the wall, as a mean in which only the hottest nodes have weight.

    Ports can only add, so this stands in for a maximum. It is low by about `FINE_WIDTH` of itself.
    """

    peak = PeakPort()
    reference = Parameter(unit="K", doc="any temperature of the order of the wall's")

    def equations(self) -> Iterator[Eq]:
        peak = self.peak
        yield Eq(peak.reference, self.reference)
        yield Eq(peak.ceiling, self.reference * inflow(peak.rough_weight) ** 2**-SQUARINGS)

    def reports(self) -> Iterator[Report]:
        hottest = inflow(self.peak.weighted_temperature) / inflow(self.peak.weight)
        yield Recorded("peak_wall_temperature", hottest, "K", "of the hottest part of the wall")
