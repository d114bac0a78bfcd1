"""A replaced closure: use it with replaces = "slug_nusselt"."""

from collections.abc import Iterator

from phpcomponents import ConvectionPort, SlugComponent
from phpmodels.equations import Eq, Parameter


class PowerLawNusselt(SlugComponent):
    """Nu = at_rest + factor Re^exponent Pr^(1/3), a form to fit to one's own measurements."""

    convection = ConvectionPort()
    at_rest = Parameter(3.66, doc="Nusselt number of a slug at rest")
    factor = Parameter(0.023)
    exponent = Parameter(0.8, doc="of the Reynolds number")

    def equations(self) -> Iterator[Eq]:
        fluid = self.fluid
        prandtl = fluid.viscosity * fluid.heat_capacity / fluid.conductivity
        forced = self.factor * self.slug.reynolds**self.exponent * prandtl ** (1 / 3)
        yield Eq(self.convection.nusselt, self.at_rest + forced)
