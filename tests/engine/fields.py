"""Probes that slide along a periodic mesh, and the same operations by plain quadrature."""

import numpy as np

from phpmodels.equations import (
    Component,
    Eq,
    FieldPort,
    Flow,
    Group,
    Mesh,
    Model,
    Parameter,
    Port,
    Potential,
    Profile,
    Recorded,
    Variable,
    der,
    inflow,
)

EDGES = np.array([0.0, 0.25, 0.375, 0.75, 1.0, 1.125, 1.5, 1.75, 2.0])
LAP = EDGES[-1]
LEVELS = np.array([1.0, 3.0, -2.0, 0.5, 4.0, 2.0, -1.0, 2.5])


class RodPort(FieldPort):
    home = "rod"
    level = Potential()
    supply = Flow()


class ProbePort(Port):
    home = "probe"


class DevicePort(Port):
    home = "device"


class Rod(Component):
    """Each value of the mesh rises by what it is given."""

    rod = RodPort()

    def equations(self):
        yield Eq(der(self.rod.level), inflow(self.rod.supply))


class Probe(Component):
    """An interval that gives a fixed density to the rod, and takes in proportion to the rod's integral."""

    probe = ProbePort()
    rod = RodPort()
    density = Profile(0.0)
    uptake = Parameter(0.0)
    speed = Parameter(0.0)
    start = Variable()
    end = Variable()
    content = Variable()
    exposure = Variable()

    def equations(self):
        density = self.density - self.uptake * self.rod.integral("level", self.start, self.end)
        yield self.rod.deposit("supply", self.start, self.end, density)
        yield Eq(der(self.content), -density * (self.end - self.start))
        yield Eq(der(self.exposure), self.rod.at("level", self.start))
        yield Eq(der(self.start), self.speed)
        yield Eq(der(self.end), self.speed)

    def reports(self):
        yield Recorded("sample", self.rod.at("level", self.start))
        yield Recorded("integral", self.rod.integral("level", self.start, self.end))


class Lamp(Component):
    """A second source, in the device, over the interval from -0.3 to 0.6."""

    device = DevicePort()
    rod = RodPort()
    density = Parameter(0.0)

    def equations(self):
        yield self.rod.deposit("supply", -0.3, 0.6, self.density)


def rod(shape, starts, ends, lamp=0.0, edges=EDGES, levels=LEVELS, **probe):
    """A model with one probe for each interval."""
    model = Model(
        Rod(),
        Probe(start=starts, end=ends, **probe),
        Lamp(density=lamp),
        groups=[Mesh("rod", edges, shape), Group("probe", len(starts))],
    )
    model.initial["rod.level"] = levels
    return model


def sample(shape, levels, positions, edges=EDGES):
    """The field at some positions."""
    if shape == "linear":
        return np.interp(positions, edges[:-1], levels, period=edges[-1])
    return levels[np.searchsorted(edges, np.mod(positions, edges[-1]), "right") - 1]


def weights(shape, start, end, edges=EDGES):
    """The integral of each basis function, by the midpoint rule between edges, where it is exact."""
    low, high = sorted((start, end))
    laps = np.arange(low // edges[-1], high // edges[-1] + 1)
    cuts = np.unique(np.clip(np.add.outer(laps * edges[-1], edges), low, high))
    middles = (cuts[1:] + cuts[:-1]) / 2
    basis = [sample(shape, unit, middles, edges) for unit in np.eye(len(edges) - 1)]
    return np.sign(end - start) * np.array(basis) @ np.diff(cuts)
