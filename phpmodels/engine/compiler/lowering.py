"""Rewrite a system's expression graph in the primitives of `values`."""

import casadi
import numpy as np

from phpmodels.engine.compiler import elementary
from phpmodels.engine.compiler.fields import Field, Interval
from phpmodels.engine.compiler.values import Algebra, Pace, Value
from phpmodels.equations.declarations import DEVICE
from phpmodels.equations.graph import Node, needed
from phpmodels.equations.model import Indexed, Mesh, Model
from phpmodels.equations.symbols import FROZEN, Role, Symbol

_ELEMENTARY = {
    casadi.OP_EXP: elementary.exp,
    casadi.OP_LOG: elementary.log,
    casadi.OP_ERFINV: elementary.erfinv,
    casadi.OP_POW: elementary.power,
    casadi.OP_CONSTPOW: elementary.power,
    casadi.OP_SQ: lambda x: x * x,
    casadi.OP_TWICE: lambda x: x + x,
    casadi.OP_INV: lambda x: x.algebra.number(1) / x,
    casadi.OP_SIGN: lambda x: (x > 0) - (x < 0),
}
_SIGNS = {casadi.OP_ADD: (1, 1), casadi.OP_SUB: (1, -1), casadi.OP_NEG: (-1,)}


def operation(op: int | str, *arguments: Value) -> Value:
    """One of CasADi's operations."""
    if op in _ELEMENTARY:
        return _ELEMENTARY[op](*arguments)  # type: ignore[operator]
    return arguments[0].algebra.apply(op, *arguments)


def mesh_sides(model: Model) -> dict[int, int]:
    """By the `id` of each link that leads to the next segment of a mesh, 1, or to the one before, -1."""
    return {
        id(link): side
        for mesh in _meshes(model)
        for name, side in (("next", 1), ("previous", -1))
        if isinstance(link := mesh.links.get(name), Indexed)
        and np.array_equal(link.index, np.roll(np.arange(len(mesh.edges) - 1), -side))
    }


def _meshes(model: Model) -> list[Mesh]:
    return [group for group in model.groups.values() if isinstance(group, Mesh)]


class Lowering:
    """Call it with a node for its value. `constants` are the tables that this has added to the model."""

    def __init__(self, model: Model, *, holding: bool, linearising: bool = False) -> None:
        self.algebra = Algebra({name for name, group in model.groups.items() if group.count is None})
        self.constants: list[Symbol] = []
        self._holding = {None: holding, FROZEN: linearising}
        self._lowered: dict[Node, Value] = {}
        self._intervals: dict[Node, list[Interval]] = {}
        self._sides = mesh_sides(model)
        self._fields = {mesh.name: Field(mesh, self.algebra, self._constant) for mesh in _meshes(model)}

    def __call__(self, root: Node) -> Value:
        if root not in self._lowered:
            for node in needed([root]):
                if node not in self._lowered:
                    self._lowered[node] = self._lower(node, [self._lowered[a] for a in node.arguments])
        return self._lowered[root]

    def _constant(self, name: str, group: str, values: np.ndarray) -> Value:
        self.constants.append(Symbol(f"{name} ({group})", group, Role.PARAMETER, value=values.astype(float)))
        return self.algebra.symbol(self.constants[-1])

    def _deposited(self, node: Node, arguments: list[Value]) -> list[Interval]:
        """The intervals of a deposit, or of a sum of deposits, which is then made in a single pass."""
        if node.op == "deposit":
            return list(zip(node.data, arguments[::3], arguments[1::3], arguments[2::3], strict=True))
        if node.op not in _SIGNS or not all(argument in self._intervals for argument in node.arguments):
            return []
        return [
            (group, density if sign > 0 else self.algebra.apply(casadi.OP_NEG, density), start, end)
            for sign, argument in zip(_SIGNS[node.op], node.arguments, strict=True)
            for group, density, start, end in self._intervals[argument]
        ]

    def _side(self, link: Symbol, group: str) -> int:
        """1 or -1 for a link from each segment of a mesh to its neighbour, which lies beside it in memory."""
        return self._sides.get(id(link.value), 0) if link.group == link.value.group == group else 0

    def _gather(self, value: Value, link: Symbol) -> Value:
        if side := self._side(link, value.group):
            return self.algebra.neighbour(value, side)
        return self.algebra.fetch(value, self.algebra.symbol(link))

    def _collect(self, value: Value, link: Symbol, group: str) -> Value:
        if side := self._side(link, group):
            return self.algebra.neighbour(value, -side)
        return self.algebra.scatter(group, [(value, self.algebra.symbol(link))])

    def _lower(self, node: Node, arguments: list[Value]) -> Value:
        algebra = self.algebra
        if intervals := self._deposited(node, arguments):
            self._intervals[node] = intervals
            return self._fields[node.group].deposit(intervals)
        match node.op:
            case "number":
                return algebra.number(node.data)
            case "symbol":
                return algebra.symbol(node.data)
            case "hold":
                worthwhile = self._holding[node.data] and arguments[0].pace is Pace.LIVE
                return algebra.make("hold", *arguments) if worthwhile else arguments[0]
            case "connected":
                return algebra.symbol(node.data) >= 0
            case "gather":
                return self._gather(arguments[0], node.data)
            case "collect":
                return self._collect(arguments[0], node.data, node.group)
            case "preceding":
                return algebra.make("scan", arguments[0], algebra.symbol(node.data) >= 0) - arguments[0]
            case "total":
                return arguments[0] if node.data == DEVICE else algebra.total(arguments[0], node.data)
            case "sample":
                return self._fields[node.data].sample(*arguments)
            case "integral":
                return self._fields[node.data].integral(*arguments)
            case op:
                return operation(op, *arguments)
