from collections.abc import Iterator

from casadi import fabs, floor, fmax, fmin

from phpcomponents import SlugComponent
from phpmodels.equations import Discrete, Eq, Event, Parameter, Variable, der


class CheckValve(SlugComponent):
    """Holds a slug that flows leftwards through it, until it is pushed right or is clear. Vapor passes."""

    position = Parameter(unit="m", doc="along the tube")
    cracking_pressure = Parameter(10.0, unit="Pa", doc="opens the valve")
    closing_speed = Parameter(1e-3, unit="m/s", doc="backflow that shuts it")
    shut = Discrete(doc="1 while the valve holds this slug")
    time_shut = Variable(unit="s", extensive=True)

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.slug.lock, self.shut)
        yield Eq(der(self.time_shut), self.shut)

    def events(self) -> Iterator[Event]:
        slug, tube, offset = self.slug, self.tube, self.slug.middle - self.position
        gap = fabs(offset - tube.length * floor(offset / tube.length + 0.5)) - slug.length / 2
        backflow = fmax(gap, slug.velocity + self.closing_speed)
        yield Event("close", backflow, "negative", reset={self.shut: 1, slug.momentum: 0})
        # A slug that merges with the held one can also knock it forward.
        pushed = fmin(self.cracking_pressure * tube.area - slug.net_force, self.closing_speed - slug.velocity)
        released = fmin(pushed, tube.diameter - gap)
        yield Event("open", released, "negative", active=self.shut, reset={self.shut: 0})
