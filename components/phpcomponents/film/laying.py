"""How much liquid a moving slug leaves on the wall."""

from collections.abc import Iterator

import casadi

from phpcomponents.film.contact_line import EdgePort, edge_capillary
from phpcomponents.film.layer import THICKEST_FILM, laid_thickness
from phpcomponents.ports import SlugComponent, WallPort
from phpcomponents.sources import AUSSILLOUS_QUERE_2000
from phpmodels.equations import Curve, Eq, Expression, Parameter, Port, Potential, hold


class LayingPort(Port):
    """The film behind a slug."""

    home, node = "slug", "laying"
    capillary = Potential(doc="the slug's capillary number")
    dragged = Potential(unit="m", doc="thickness that its motion leaves on a smooth, round, wetted wall")
    thickness = Potential(unit="m", doc="of all that it leaves")


class FilmLaw(SlugComponent):
    """Aussillous and Quéré's law, δ/R = 1.34 Ca^⅔ / (1 + 3.35 Ca^⅔)."""

    sources = (AUSSILLOUS_QUERE_2000,)
    laying = LayingPort()

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.laying.dragged, laid_thickness(self.laying.capillary, self.tube.diameter, 0))


class FilmLaying(SlugComponent):
    """A slug leaves what it drags out, and fills the wall's roughness and the channel's corners.

    One that is slower than a film's edge can retreat leaves the wall bare but for its corners.
    """

    laying = LayingPort()
    edge = EdgePort()
    wall = WallPort()
    corners = Parameter(unit="m", doc="their liquid's section over the perimeter")
    roughness = Parameter(unit="m")
    thinnest_film = Parameter(unit="m")
    receding_angle = Parameter(unit="rad")
    stride = Parameter(unit="m", doc="how far a slug may move in one hold")
    surface_tension = Curve(unit="N/m")

    def longest_hold(self) -> Expression:
        """A slug must neither skip much of the wall, nor lay more than it has."""
        slug = self.slug
        return casadi.fmin(self.stride / casadi.fabs(slug.velocity), slug.mass / slug.loss)

    def equations(self) -> Iterator[Eq]:
        laying, fluid, slug = self.laying, self.fluid, self.slug
        slowness = fluid.viscosity / self.surface_tension(fluid.temperature)
        yield Eq(laying.capillary, casadi.fabs(slug.velocity) * slowness)
        dragged = casadi.fmin(laying.dragged, THICKEST_FILM * self.tube.diameter)
        film = casadi.fmax(self.corners + self.roughness + dragged, self.thinnest_film)
        at_left, at_right = (
            self.wall.at("temperature", meniscus) - plug.saturation_temperature
            for meniscus, plug in ((slug.left, self.left_plug), (slug.right, self.right_plug))
        )
        superheat = casadi.if_else(slug.velocity > 0, at_left, at_right)
        bare = laying.capillary < edge_capillary(self.edge, self.receding_angle, superheat)
        yield Eq(laying.thickness, hold(casadi.if_else(bare, self.corners, film)))
