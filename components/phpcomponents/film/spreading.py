"""Liquid that surface tension moves along the wall: into corners, and away from dry patches."""

import math
from collections.abc import Iterator

import casadi

from phpcomponents.film.contact_line import EdgePort, edge_capillary
from phpcomponents.film.lining import LiningComponent, LiningPort
from phpcomponents.sources import ZHANG_NIKOLAYEV_2023, ZHOU_1997
from phpmodels.equations import Curve, Eq, Parameter, Profile

HALF_CORNER = math.pi / 4  # rad; only a liquid with a smaller contact angle stays in a corner
HOLE = 2e-6  # m; a film with less than this beyond its corners is a hole
EMPTYING = 3  # a node beside a hole loses its film this many times as fast as the edge crosses it


def corner_shape(angle: float) -> float:
    """The liquid's section in four right-angled corners, over the square of its menisci's radius.

    >>> round(corner_shape(0.0), 4), round(4 - math.pi, 4), corner_shape(1.0)
    (0.8584, 0.8584, 0.0)
    """
    if angle >= HALF_CORNER:
        return 0.0
    return 4 * (math.sqrt(2) * math.cos(angle) * math.cos(angle + HALF_CORNER) - (HALF_CORNER - angle))


def corner_section(area: float, perimeter: float, angle: float) -> float:
    """The liquid that a slow meniscus leaves in a rectangle's corners, by Mayer, Stowe and Princen's balance.

    >>> round(corner_section(1.0, 4.0, 0.0), 4)
    0.0603
    """
    shape, wetted = corner_shape(angle), perimeter * math.cos(angle)
    return shape and shape * (2 * area / (wetted + math.sqrt(wetted**2 - 4 * shape * area))) ** 2


def corner_resistance(angle: float) -> float:
    """β in a right-angled corner's flow under a free surface, Q = -A r² / (β μ) dp/dx (Zhou et al. 1997)."""
    sine, arc = math.sin(HALF_CORNER), HALF_CORNER
    depth = math.cos(angle + HALF_CORNER) / math.cos(HALF_CORNER)
    return 12 * (sine * (1 - arc) * depth / ((1 - sine) * arc * corner_shape(angle) / 4)) ** 2


class CornerWicking(LiningComponent):
    """The corners of a rectangular channel draw liquid to where they are emptier, and their menisci tighter.

    All the film is taken to feed them. Under a slug they are as full as it would leave them.
    """

    sources = (ZHOU_1997,)
    next = LiningPort(via="next")
    reach = Profile(unit="1/m", doc="one over the distance to the next node; zero across a seal")
    corners = Parameter(unit="m", doc="their liquid's section over the perimeter, behind a slug")
    shape = Parameter(doc="that section over the square of the menisci's radius")
    resistance = Parameter(doc="β")
    surface_tension = Curve(unit="N/m")

    def equations(self) -> Iterator[Eq]:
        fluid, nodes = self.fluid, (self.lining, self.next)
        here, there = (self.corners + node.bare * (node.thickness - self.corners) for node in nodes)
        radius = casadi.sqrt(casadi.fmax(here + there, 0) / 2 * self.tube.perimeter / self.shape)
        diffusivity = (
            self.surface_tension(fluid.temperature) * radius / (2 * self.resistance * fluid.viscosity)
        )
        for node, rise in zip(nodes, (there - here, here - there), strict=True):
            yield Eq(node.gain, node.bare * diffusivity * self.reach * rise / node.length)
            yield Eq(node.stiffness, diffusivity * self.reach / node.length)


class HoleGrowth(LiningComponent):
    """A hole in a heated film grows by capillarity, far faster than the film evaporates.

    Its edge moves at the speed at which Cox and Voinov's law leaves no apparent angle. The liquid drains to
    the plug's slugs.
    """

    sources = (ZHANG_NIKOLAYEV_2023,)
    edge = EdgePort()
    previous = LiningPort(via="previous")
    next = LiningPort(via="next")
    open_behind = Profile(doc="0 where a seal lies before the previous node, else 1")
    open_ahead = Profile(doc="the same for the next node")
    corners = Parameter(unit="m", doc="their liquid's section over the perimeter, which stays")
    receding_angle = Parameter(unit="rad")
    hold_interval = Parameter(unit="s", doc="the longest of the run; no node empties sooner")
    surface_tension = Curve(unit="N/m")

    def equations(self) -> Iterator[Eq]:
        lining, fluid = self.lining, self.fluid
        capillary = edge_capillary(self.edge, self.receding_angle, lining.superheat)
        speed = capillary * self.surface_tension(fluid.temperature) / fluid.viscosity
        sides = (self.previous, self.open_behind), (self.next, self.open_ahead)
        holes = sum(way * (node.bare > 0.5) * (node.thickness < self.corners + HOLE) for node, way in sides)
        rate = casadi.fmin(EMPTYING * speed / lining.length, 1 / (2 * self.hold_interval))
        loss = rate * casadi.fmax(lining.thickness - self.corners, 0)
        yield Eq(lining.gain, casadi.if_else(holes * lining.superheat > 0, -loss, 0))
