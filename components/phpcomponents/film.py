"""The liquid film that lines a plug, and the heat that it and the menisci conduct."""

from collections.abc import Iterator

import casadi

from phpcomponents.ports import PlugComponent, WallPort
from phpcomponents.sources import NIKOLAYEV_2011
from phpmodels.equations import Deposit, Eq, Flow, Parameter, Port, Potential, inflow


class FilmPort(Port):
    """A plug's film. It covers all the wall but for the dry spots."""

    home, node = "plug", "film"
    line_density = Potential(unit="kg/m", doc="mass of a metre of film")
    conductance = Potential(unit="W/(m*K)", doc="from the wall to the interface, per length")
    dry_length = Flow(unit="m")
    dry_at_left = Flow(doc="1 from a dry spot that touches the left meniscus")
    dry_at_right = Flow(doc="the same on the right")


class ConstantFilm(PlugComponent):
    """A film of one thickness, which conducts by eq. 4 of Nikolayev 2011.

    A receding meniscus always lays it down. An advancing one takes it up, unless the wall is dry (eq. 24).
    """

    sources = (NIKOLAYEV_2011,)
    film = FilmPort()
    film_thickness = Parameter(unit="m")
    shape_factor = Parameter(0.47, doc="γ, for the real film's uneven thickness")

    def equations(self) -> Iterator[Eq]:
        plug, film, perimeter = self.plug, self.film, self.tube.perimeter
        yield Eq(film.line_density, self.fluid.density * perimeter * self.film_thickness)
        yield Eq(
            film.conductance, self.shape_factor * self.fluid.conductivity / self.film_thickness * perimeter
        )
        yield Eq(plug.film_mass, film.line_density * (plug.right - plug.left - inflow(film.dry_length)))
        for line_density, advance, dry in (
            (plug.left_film, self.left_slug.velocity, film.dry_at_left),
            (plug.right_film, -self.right_slug.velocity, film.dry_at_right),
        ):
            yield Eq(
                line_density,
                casadi.if_else(casadi.logic_and(advance > 0, inflow(dry) > 0), 0, film.line_density),
            )


class FilmExchange(PlugComponent):
    """Evaporation and condensation through the film, eqs. 3 and 8 of Nikolayev 2011.

    This counts the whole plug as wet. Each dry spot takes its own part back.
    """

    sources = (NIKOLAYEV_2011,)
    film = FilmPort()
    wall = WallPort()

    def equations(self) -> Iterator[Eq | Deposit]:
        plug = self.plug
        heat, deposits = self.wall.exchange(
            "latent", plug.left, plug.right, self.film.conductance, plug.saturation_temperature
        )
        yield Eq(plug.latent_heat, heat)
        yield from deposits


class MeniscusExchange(PlugComponent):
    """Evaporation and condensation at the rims of the menisci, eqs. 9-12 of Nikolayev 2011.

    A rim enters a zone gradually, over its own length. Its heat counts as latent, unlike in eqs. 33 and 34.
    """

    sources = (NIKOLAYEV_2011,)
    film = FilmPort()
    wall = WallPort()
    meniscus_length = Parameter(2e-4, unit="m", doc="L_m")
    meniscus_factor = Parameter(0.3, doc="U_m / U")

    def equations(self) -> Iterator[Eq | Deposit]:
        plug, rim, total = self.plug, self.meniscus_length, 0
        for slug, uptake, start, end in (
            (self.left_slug, plug.left_uptake, plug.left - rim, plug.left),
            (self.right_slug, plug.right_uptake, plug.right, plug.right + rim),
        ):
            conductance = slug.connected * self.meniscus_factor * self.film.conductance
            heat, deposits = self.wall.exchange(
                "latent", start, end, conductance, plug.saturation_temperature
            )
            total += heat
            yield Eq(uptake, heat / self.fluid.latent_heat)
            yield from deposits
        yield Eq(plug.latent_heat, total)
