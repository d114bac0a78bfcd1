"""Networks of conductances, as fixed groups with indexed links."""

import numpy as np

from phpmodels.equations import (
    Component,
    Eq,
    Flow,
    Group,
    Indexed,
    Model,
    Parameter,
    Port,
    Potential,
    Profile,
    Variable,
    der,
    inflow,
)


class NodePort(Port):
    home = "node"
    voltage = Potential()
    current = Flow()


class BranchPort(Port):
    home = "branch"


class BusPort(Port):
    home = "device"
    voltage = Potential()
    current = Flow()


class Bus(Component):
    """One capacitor, to which every node leaks."""

    bus = BusPort()
    capacity = Parameter(2.0)
    voltage = Variable(1.0)

    def equations(self):
        yield Eq(self.bus.voltage, self.voltage)
        yield Eq(self.capacity * der(self.voltage), inflow(self.bus.current))


class Leak(Component):
    node = NodePort()
    bus = BusPort()
    conductance = Profile()

    def equations(self):
        yield Eq(self.bus.current, self.conductance * (self.node.voltage - self.bus.voltage))
        yield Eq(self.node.current, -self.bus.current)


class Capacitor(Component):
    node = NodePort()
    voltage = Variable()

    def equations(self):
        yield Eq(self.node.voltage, self.voltage)
        yield Eq(der(self.voltage), inflow(self.node.current))


class Resistor(Component):
    """A branch between two nodes. A missing node is the ground."""

    branch = BranchPort()
    tail = NodePort(via="tail")
    head = NodePort(via="head")
    conductance = Profile()

    def equations(self):
        yield Eq(self.head.current, self.conductance * (self.tail.voltage - self.head.voltage))
        yield Eq(self.tail.current, -self.head.current)


def network(nodes, capacitors=True, seed=0):
    """A random network, and the conductance matrix of its nodes followed by its bus.

    Without capacitors, the voltages of the nodes are an algebraic loop across instances.
    """
    random = np.random.default_rng(seed)
    tails = np.tile(np.arange(nodes), 2)
    heads = (tails + random.integers(1, nodes, len(tails))) % nodes
    heads[0] = tails[-1] = -1
    branches, leaks = random.uniform(0.5, 2, len(tails)), random.uniform(0.5, 2, nodes)
    links = {"tail": Indexed("node", tails), "head": Indexed("node", heads)}
    model = Model(
        Bus(),
        Leak(conductance=leaks),
        Resistor(conductance=branches),
        groups=[Group("node", nodes), Group("branch", len(tails), links)],
    )
    if capacitors:
        model.add(Capacitor(voltage=np.linspace(-1, 2, nodes)))

    # The last row stands for the ground, and is dropped.
    terminals = np.eye(nodes + 2)[:, :-1]
    incidence = np.vstack([terminals[tails] - terminals[heads], terminals[:nodes] - terminals[nodes]])
    return model, incidence.T @ np.diag([*branches, *leaks]) @ incidence
