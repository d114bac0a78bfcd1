"""What a plug exchanges with the film and the dry wall between its menisci."""

from collections.abc import Iterator

import casadi

from phpcomponents.film.layer import FilmPort, MeniscusExchange
from phpcomponents.film.laying import LayingPort
from phpcomponents.film.lining import SLIVER, LiningComponent, LiningPort
from phpcomponents.ports import PlugComponent, WallPort
from phpcomponents.sources import NIKOLAYEV_2011
from phpmodels.equations import (
    Averaged,
    Curve,
    Deposit,
    Eq,
    Expression,
    FieldPort,
    Flow,
    Parameter,
    Potential,
    Report,
    frozen,
    hold,
    inflow,
)

RIM = 1e-4  # m; over which a meniscus lays its film, far shorter than a cell of the wall


class PlugLining(PlugComponent):
    """A plug gains the vapor of all the film in it. A receding meniscus lays film, and an advancing one
    takes up what it finds."""

    lining = LiningPort()
    film = FilmPort()
    left_laying = LayingPort(via="left_slug")
    right_laying = LayingPort(via="right_slug")

    def equations(self) -> Iterator[Eq | Deposit]:
        plug, lining, film = self.plug, self.lining, self.film
        whole, density = (plug.left, plug.right), self.fluid.density * self.tube.perimeter
        conductance, saturation = lining.integral("conductance", *whole), plug.saturation_temperature
        yield Eq(plug.latent_heat, lining.integral("drive", *whole) - conductance * saturation)
        yield lining.deposit("exposure", *whole, 1)
        yield lining.deposit("saturation", *whole, saturation)
        yield Eq(plug.film_mass, density * lining.integral("thickness", *whole))
        yield Eq(film.wet_length, casadi.fmax(lining.integral("wet", *whole), 0))
        yield Eq(film.line_density, plug.film_mass / (film.wet_length + SLIVER))
        yield Eq(film.conductance, conductance / (plug.right - plug.left + SLIVER))
        for crossing, meniscus, recession, speed, laying in (
            (plug.left_film, plug.left, -self.left_slug.velocity, -plug.left_speed, self.left_laying),
            (plug.right_film, plug.right, self.right_slug.velocity, plug.right_speed, self.right_laying),
        ):
            # Its slope holds for one node. Over a step, a meniscus would take up film that is not there.
            found = frozen(lining.at("thickness", meniscus))
            yield Eq(crossing, density * casadi.if_else(recession > 0, laying.thickness, found))
            rim = hold(meniscus) - RIM / 2, hold(meniscus) + RIM / 2
            sweep = hold(casadi.if_else(recession > 0, casadi.fmax(speed, 0), 0)) / RIM
            yield lining.deposit("sweep", *rim, sweep)
            yield lining.deposit("laid", *rim, sweep * laying.thickness)

    def reports(self) -> Iterator[Report]:
        thickness = self.film.line_density / (self.fluid.density * self.tube.perimeter)
        yield Averaged("film_thickness", hold(thickness / self.tube.plugs), "m", "mean over the plugs")


class RimExchange(MeniscusExchange):
    """Evaporation and condensation at the rims of the menisci, also on a dry wall.

    The film in eqs. 9-12 of Nikolayev 2011 is here one that just covers the roughness.
    """

    shape_factor = Parameter(1.0, doc="γ in γλ/δ")
    roughness = Parameter(unit="m")
    default_name = "meniscus_exchange"

    def _film_conductance(self) -> Expression:
        return self.shape_factor * self.fluid.conductivity * self.tube.perimeter / (2 * self.roughness)


class DryPort(FieldPort):
    """The dry part of a node of the wall."""

    home, node = "wall", "dry"
    conductance = Potential(unit="W/(m*K)", doc="from the wall to the vapor, per length")
    drive = Potential(unit="W/m", doc="that times the wall's temperature")
    exposure = Flow(unit="m", doc="length within a plug")
    vapor = Flow(unit="K*m", doc="that length times the vapor's temperature")


class DryWall(LiningComponent):
    """Conduction from dry wall through half a diameter of vapor, eqs. 16 and 17 of Nikolayev 2011."""

    sources = (NIKOLAYEV_2011,)
    dry = DryPort()
    wall = WallPort()
    vapor_conductivity = Curve(unit="W/(m*K)")

    def equations(self) -> Iterator[Eq]:
        dry, wall, tube = self.dry, self.wall, self.tube
        coefficient = 2 * self.vapor_conductivity(self.fluid.temperature) / tube.diameter
        yield Eq(dry.conductance, hold(coefficient * tube.perimeter * (1 - self.lining.wet)))
        yield Eq(dry.drive, dry.conductance * hold(wall.temperature))
        yield Eq(wall.sensible_conductance, dry.conductance * inflow(dry.exposure))
        yield Eq(wall.sensible_drive, dry.conductance * inflow(dry.vapor))


class VaporHeating(PlugComponent):
    """A plug's vapor takes the heat of all the dry wall in it."""

    dry = DryPort()

    def equations(self) -> Iterator[Eq | Deposit]:
        plug, dry, whole = self.plug, self.dry, (self.plug.left, self.plug.right)
        conductance = dry.integral("conductance", *whole)
        yield Eq(plug.heat, dry.integral("drive", *whole) - conductance * plug.temperature)
        yield dry.deposit("exposure", *whole, 1)
        yield dry.deposit("vapor", *whole, plug.temperature)
