"""A model: groups of instances, the links between them, and the components that live in them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from phpmodels.equations.component import Component
from phpmodels.equations.declarations import DEVICE, declared
from phpmodels.equations.ports import Port, Terminal
from phpmodels.errors import ModelError


@dataclass(frozen=True)
class Before:
    """A link to the nearest earlier instance of `group` in the chain.

    If an instance of the group `stop` comes first, the link leads nowhere.
    """

    group: str
    stop: str | None = None


@dataclass(frozen=True)
class After:
    """A link to the nearest later instance of `group` in the chain.

    If an instance of the group `stop` comes first, the link leads nowhere.
    """

    group: str
    stop: str | None = None


@dataclass(frozen=True, eq=False)
class Indexed:
    """A link from one fixed group to another, which `group` names.

    `index` has an entry for each instance: the index of its partner in `group`, or -1 if it has none.
    """

    group: str
    index: ArrayLike


Link = Before | After | Indexed


@dataclass(eq=False)
class Group:
    """A set of instances that obey the same equations, such as all the liquid slugs.

    - `name` is what a type of port gives as its `home`.
    - `count` is the number of instances of a fixed group. A group without a count belongs to the model's
      chain, where topology events create and remove its instances.
    - `links` maps names to `Before`, `After` or `Indexed` links. A port follows the link that its `via`
      names.
    - `record_every` thins the record: the group's values are kept on one frame in that many.
    """

    name: str
    count: int | None = None
    links: Mapping[str, Link] = field(default_factory=dict)
    record_every: int = 1


class Mesh(Group):
    """A fixed group with one instance for each segment of a periodic axis, such as the length of the tube.

    - `name` is the group's name.
    - `edges` are the positions of the segments' ends. They start at zero and increase.
    - `shape` says how a potential varies along the axis. With "step" it is constant over its segment. With
      "linear" it is the value at the segment's start, and is joined continuously to the next.

    Each segment has the links "previous" and "next".
    """

    def __init__(self, name: str, edges: ArrayLike, shape: Literal["step", "linear"] = "step") -> None:
        self.edges = np.asarray(edges, dtype=float)
        self.shape = shape
        count = len(self.edges) - 1
        if count < 1 or self.edges[0] != 0 or not np.all(np.diff(self.edges) > 0):
            raise ModelError(f"The edges of mesh '{name}' must start at 0 and increase.")
        index = np.arange(count)
        links = {"previous": Indexed(name, np.roll(index, 1)), "next": Indexed(name, np.roll(index, -1))}
        super().__init__(name, count, links)


@dataclass(frozen=True)
class CurveData:
    """The formula and the numbers behind a `Curve`, as an entry of `Model.curves`.

    `evaluate(x, data)` returns the curve's value at `x`, and `data` is the array that it is given. Only the
    formula is compiled, so other numbers need no new compilation.
    """

    evaluate: Callable[[Any, Any], Any]
    data: np.ndarray


@dataclass(frozen=True)
class Settings:
    """How a model is best integrated in time.

    - `tolerance` is the error allowed in a step, as a share of each state's scale.
    - `output_interval` is the time between two recorded frames, in seconds.
    - `max_step` is the longest time step, in seconds.
    - `hold_interval` is the time between two samples of a `hold`, unless a component's `longest_hold` is
      shorter. To fit whole steps, a sample may be late by a quarter of that time.
    - `implicit` names groups that take turns along the chain, and whose coupling is stiff. A run that holds
      values then takes one step in each hold, and that step is implicit in those groups.
    """

    tolerance: float = 1e-8
    output_interval: float = 0.01
    max_step: float = np.inf
    hold_interval: float = 0.0
    implicit: tuple[str, ...] = ()


class Model:
    """A set of components, with the groups in which they live. A `Solver` runs it in time.

    Both the flat DAE and the compiled code are made from this one declaration.

    - `components` are the instances of `Component` that state the physics.
    - `groups` are the groups and meshes. The group "device", which has a single instance, is always there.
    - `chain` lists, in order, the group of each instance that is in the chain at the start.
    - `closed` says whether the last instance of the chain is followed by the first, as in a closed loop.
    - `settings` say how the model is best integrated.

    The dictionary `curves` gives the `CurveData` of each `Curve` that a component declares.
    """

    def __init__(
        self,
        *components: Component,
        groups: Sequence[Group] = (),
        chain: Sequence[str] = (),
        closed: bool = True,
        settings: Settings | None = None,
    ) -> None:
        self.groups = {group.name: group for group in (Group(DEVICE, 1), *groups)}
        self.chain = list(chain)
        self.closed = closed
        self.settings = settings or Settings()
        self.components: list[Component] = []
        self.connections: list[tuple[Terminal, ...]] = []
        self.curves: dict[str, CurveData] = {}
        self.initial: dict[str, ArrayLike] = {}
        """Initial values by full name, such as "slug.mass": one number, or one for each instance."""
        self.annotations: dict[str, Any] = {}
        """Facts that travel with a result, such as the geometry for its plots."""
        self.add(*components)

    def add(self, *components: Component) -> None:
        """Add `components`, each to the group that is home to its first port. Their names must differ."""
        for component in components:
            if any(other.name == component.name for other in self.components):
                raise ModelError(f"Two components are called '{component.name}'. Give one another name=.")
            self.group_of(component)
            self.components.append(component)

    def __getitem__(self, name: str) -> Component:
        """The component of that name, for instance to change its `values`."""
        for component in self.components:
            if component.name == name:
                return component
        raise ModelError(
            f"The model has no component '{name}'. It has: {', '.join(c.name for c in self.components)}."
        )

    def remove(self, name: str) -> None:
        """Take out the component called `name`, for instance to add another closure in its place."""
        removed = self[name]
        self.components.remove(removed)
        rest = [tuple(t for t in terminals if t.component is not removed) for terminals in self.nodes()]
        self.connections = [terminals for terminals in rest if terminals]

    def connect(self, *terminals: Terminal) -> None:
        """Join ports of one type at a node. Give each of the `terminals` as `component.port`.

        Only a type of port without a `home` needs this.
        """
        self.connections.append(terminals)

    def nodes(self) -> list[tuple[Terminal, ...]]:
        """Return the ports that `connect` has joined, as a tuple for each node.

        Connections that share a port are merged into one node.
        """
        nodes: list[tuple[Terminal, ...]] = []
        for terminals in filter(None, self.connections):
            joined = [node for node in nodes if set(node) & set(terminals)]
            merged = tuple(dict.fromkeys([*terminals, *(terminal for node in joined for terminal in node)]))
            nodes = [*(node for node in nodes if node not in joined), merged]
        return nodes

    def group_of(self, component: Component) -> str:
        """Return the name of the group in which `component` lives."""
        first = next(iter(declared(type(component), Port).values()), None)
        home = first.home if first is not None and first.home else DEVICE
        if home not in self.groups:
            raise ModelError(
                f"Component '{component.name}' lives in the group '{home}', which this model does not have. "
                f"Its groups are: {', '.join(self.groups)}."
            )
        return home

    def count(self, group: str) -> int:
        """Return the number of instances that the group called `group` has at the start."""
        fixed = self.groups[group].count
        return self.chain.count(group) if fixed is None else fixed
