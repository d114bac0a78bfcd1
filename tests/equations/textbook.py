"""Small models whose answers are known, and a way to evaluate what assembly makes of them."""

import casadi

from phpmodels.equations import (
    After,
    Before,
    Component,
    Eq,
    Flow,
    Group,
    Model,
    Parameter,
    Port,
    Potential,
    Variable,
    der,
    inflow,
)
from phpmodels.equations.graph import needed


class Pin(Port):
    """An electrical terminal."""

    voltage = Potential(unit="V", doc="electric potential")
    current = Flow(unit="A", doc="current into the node")


class TwoPin(Component):
    p = Pin()
    n = Pin()
    voltage = Variable(unit="V", doc="drop from p to n")
    current = Variable(unit="A", doc="current from p to n")

    def equations(self):
        yield Eq(self.voltage, self.p.voltage - self.n.voltage)
        yield Eq(self.current, inflow(self.p.current))
        yield Eq(self.n.current, self.current)
        yield from self.law()


class Resistor(TwoPin):
    """Ohm's law."""

    sources = ("Ohm 1827",)
    resistance = Parameter(unit="ohm", doc="resistance at 20 °C")

    def law(self):
        yield Eq(self.voltage, self.resistance * self.current)


class Capacitor(TwoPin):
    capacitance = Parameter(0.5, unit="F")

    def law(self):
        yield Eq(self.capacitance * der(self.voltage), self.current)


class Battery(TwoPin):
    emf = Parameter(12.0, unit="V")

    def law(self):
        yield Eq(self.voltage, self.emf)


class Ground(Component):
    pin = Pin()
    leak = Variable(unit="A")

    def equations(self):
        yield Eq(self.pin.voltage, 0)
        yield Eq(self.leak, self.pin.current)


def series(*parts):
    """A grounded battery that drives `parts` in series."""
    battery, ground = Battery(), Ground()
    model = Model(battery, ground, *parts)
    end = battery.p
    for part in parts:
        model.connect(end, part.p)
        end = part.n
    model.connect(end, battery.n)
    model.connect(battery.n, ground.pin)
    return model


class Bead(Port):
    home = "bead"
    position = Potential(unit="m")
    force = Flow(unit="N")


def string_of(*components):
    """Three beads in a ring."""
    beads = Group("bead", links={"previous": Before("bead"), "next": After("bead")})
    return Model(*components, groups=[beads], chain=["bead"] * 3)


def part(equations=lambda s: (), **members):
    """A component named "part", with the variables x and y. `equations` gives pairs of sides."""
    members = {"x": Variable(), "y": Variable(), **members}
    members["equations"] = lambda s: [Eq(*e) if isinstance(e, tuple) else e for e in equations(s)]
    return type("Part", (Component,), members)()


def value(system, node, given=None):
    """A node of the device, with the symbols at their starting values unless `given` by name."""
    known = {}
    for each in needed([node]):
        operands = [casadi.DM(known[argument]) for argument in each.arguments]
        if each.op == "number":
            known[each] = each.data
        elif each.op == "symbol":
            known[each] = (given or {}).get(each.data.name, system.start(each.data)[0])
        else:
            known[each] = float(
                (casadi.DM.unary if len(operands) == 1 else casadi.DM.binary)(each.op, *operands)
            )
    return known[node]


def values(system, nodes, given=None):
    """The rates, residuals or corrections of a system, by name."""
    return {symbol.name: value(system, node, given) for symbol, node in nodes.items()}
