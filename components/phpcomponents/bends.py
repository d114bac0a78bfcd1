"""Where the tube bends, as data for the components that care."""

from collections.abc import Iterator

import numpy as np

from phpcomponents.geometry import Geometry
from phpcomponents.ports import BendPort
from phpmodels.equations import Component, Eq, Mesh, Profile

# A case gives no bend radius. A U-bend of two diameters' radius, as is usual, is this many diameters long.
BEND_LENGTH = 2 * np.pi


class Bends(Component):
    """The curvature of the tube. It acts on nothing by itself."""

    bends = BendPort()
    curvature = Profile(unit="rad/m")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.bends.turning, self.curvature)


def bends(geometry: Geometry, diameter: float) -> tuple[Mesh, Bends]:
    """A half turn spread around each corner at which the path reverses. Bends shrink to fit short legs."""
    gaps = np.diff(np.append(geometry.corners, geometry.length))
    heading = np.sign(np.roll(geometry.along, -1) - geometry.along)
    middles = geometry.corners[1:][heading[1:] != heading[:-1]]
    half = min(BEND_LENGTH * diameter / 2, gaps.min() / 3)
    edges = np.concatenate([[0.0], np.add.outer(middles, [-half, half]).ravel(), [geometry.length]])
    return Mesh("bends", edges), Bends(curvature=np.arange(len(edges) - 1) % 2 * np.pi / (2 * half))
