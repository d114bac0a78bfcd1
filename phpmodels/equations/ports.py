"""Ports: connected ones share their potentials, and their flows sum to zero."""

import operator
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from phpmodels.equations.declarations import Declaration, Discrete, Expression, Variable
from phpmodels.equations.statements import Deposit

if TYPE_CHECKING:
    from phpmodels.equations.component import Component
    from phpmodels.equations.sockets import Socket


class Potential(Variable):
    """Declares, on a type of port, a variable that all the ports at a node share, such as a temperature.

    One of the components at the node must give the equation that determines it. The arguments are those of
    `Variable`.
    """

    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else instance.socket.potential(self)


class Mode(Discrete):
    """Declares, on a type of port, a value that all the ports at a node share and only events change.

    The arguments are those of `Discrete`.
    """

    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else instance.socket.potential(self)


class Flow(Declaration):
    """Declares, on a type of port, what each component gives to the node, such as a heat rate or a force.

    The flows at a node sum to zero. A flow that a component never mentions is zero. `unit` is its SI unit,
    and `doc` says what it is.
    """

    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else instance.socket.flow(self)


spell_inflow: ContextVar[Callable[[Expression], Expression]] = ContextVar("spell_inflow")
"""Set while a model is read to be shown. CasADi would fold the minus sign of `inflow` into its neighbours."""


def inflow(flow: Expression) -> Expression:
    """Return what a component receives at a node: the sum of what all the other ports there give.

    `flow` is the flow on the component's own port, as in `inflow(self.port.heat)`.
    """
    return spell_inflow.get(operator.neg)(flow)


@dataclass(frozen=True)
class Terminal:
    """One port of one component, as `Model.connect` takes it."""

    component: "Component"
    port: str


class Port:
    """The base of all types of port. A subclass declares `Potential`, `Mode` and `Flow` attributes.

    Components meet only at ports. The ports that are joined at a node share its potentials, and their flows
    sum to zero.

    A type may name a group as its `home`. It then has one node in each instance of that group, and its ports
    join those nodes by themselves. A type without a home is joined with `Model.connect`.

    - `via` names the link that leads to the node's instance. It is not needed to reach the component's own
      instance, or if the home is the device or a mesh.
    - `node` is a name that tells apart several nodes of one type.
    """

    home: ClassVar[str | None] = None
    node: str | None = None
    socket: "Socket"

    def __init__(self, *, via: str | None = None, node: str | None = None) -> None:
        self.via = via
        self.node = node or self.node
        self.name = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else Terminal(instance, self.name)

    @property
    def connected(self) -> Expression:
        """An expression that is 1, or 0 where the port's link leads nowhere.

        Where the link leads nowhere, potentials read zero and flows are dropped.
        """
        return self.socket.connected()

    def preceding(self, value: Expression) -> Expression:
        """Return the sum of the expression `value` over the instances that come before this one.

        These are the instances that are met by following this port's link backwards, again and again.
        """
        return self.socket.preceding(value)


class FieldPort(Port):
    """A type of port whose home is a `Mesh`. Other groups reach it by position along the mesh.

    `integral` and `deposit` weight the segments in the same way, so whatever is exchanged through them is
    conserved.
    """

    def at(self, potential: str, position: Expression) -> Expression:
        """Return the value at `position` of the potential whose name is `potential`."""
        return self.socket.field("sample", potential, position)

    def integral(self, potential: str, start: Expression, end: Expression) -> Expression:
        """Return the integral, from `start` to `end`, of the potential whose name is `potential`."""
        return self.socket.field("integral", potential, start, end)

    def deposit(self, flow: str, start: Expression, end: Expression, density: Expression) -> Deposit:
        """Return a statement that gives `density` per unit length to the mesh, from `start` to `end`.

        `flow` is the name of the flow that receives it. `Component.equations` must yield the statement.
        """
        return Deposit(self, flow, start, end, density)
