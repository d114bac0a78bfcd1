"""The capillary force πdσ on a slug, in two readings of eq. 9 of Kim, Im and Bui 2005."""

from collections.abc import Iterator

from phpcomponents.ports import SlugComponent
from phpcomponents.sources import KIM_2005
from phpcomponents.sticking import StickingPort
from phpmodels.equations import Curve, Eq, Expression


class _CapillaryForce(SlugComponent):
    sources = (KIM_2005,)
    surface_tension = Curve(unit="N/m")

    def _size(self) -> Expression:
        return self.tube.perimeter * self.surface_tension(self.fluid.temperature)


class CapillaryPull(_CapillaryForce):
    """The term πdσ as eq. 9 of Kim 2005 prints it: always to the left, whichever way the slug moves."""

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.slug.force, -self._size())


class CapillaryResistance(_CapillaryForce):
    """The term πdσ in eq. 9 of Kim 2005, read as a force that opposes motion. It needs `Sticking`."""

    sticking = StickingPort()

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.sticking.size, self._size())
