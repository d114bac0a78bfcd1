"""An added force."""

from collections.abc import Iterator

import casadi

from phpcomponents import BendPort, SlugComponent
from phpmodels.equations import Eq, Parameter


class BendLoss(SlugComponent):
    """Each bend that a slug covers costs a multiple of its dynamic pressure."""

    bends = BendPort()
    coefficient = Parameter(0.7, doc="loss coefficient of one U-bend")

    def equations(self) -> Iterator[Eq]:
        slug = self.slug
        covered = self.bends.count(slug.left, slug.right)
        dynamic_pressure = self.fluid.density * slug.velocity * casadi.fabs(slug.velocity) / 2
        yield Eq(slug.force, -self.coefficient * covered * dynamic_pressure * self.tube.area)
