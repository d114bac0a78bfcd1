"""Finding where equations switch at a set time, so that a solver stops there and steps over none."""

import math
from collections.abc import Iterable, Iterator

import casadi

from phpmodels.equations.events import Event
from phpmodels.equations.graph import Graph, Node, needed
from phpmodels.equations.symbols import Role
from phpmodels.equations.transitions import Transition

# These switch where their two operands are equal, where their operand is zero, and where it is whole.
_COMPARING = (casadi.OP_LT, casadi.OP_LE, casadi.OP_FMIN, casadi.OP_FMAX)
_SIGNED = (casadi.OP_SIGN, casadi.OP_FABS)
_ROUNDING = (casadi.OP_FLOOR, casadi.OP_CEIL)
_TIMELESS = (Role.PARAMETER, Role.DISCRETE)


def time_switches(graph: Graph, roots: Iterable[Node]) -> list[Transition]:
    """An exact event that changes nothing, for each switch of the roots that depends on no state.

    Held values are left out, since they change only when they are sampled.
    """
    guards = dict.fromkeys(guard for node in _of_time_alone(roots) if (guard := _guard(graph, node)))
    event, exact = Event("switch", 0, "either"), graph.number(0)
    return [
        Transition(f"time.switch_{number}", guard.group, event, side, exact, timed=True)
        for number, guard in enumerate(guards, 1)
        for side in (guard, graph.node(casadi.OP_NEG, guard))
    ]


def _of_time_alone(roots: Iterable[Node]) -> Iterator[Node]:
    timed: dict[Node, bool] = {}  # has the nodes that depend on no state
    for node in needed(roots, stop=lambda node: node.op == "hold"):
        if node.op == "number":
            timed[node] = False
        elif node.op == "symbol":
            if node.data.role in (Role.TIME, *_TIMELESS):
                timed[node] = node.data.role is Role.TIME
        elif node.op != "hold" and node.arguments and all(argument in timed for argument in node.arguments):
            timed[node] = any(timed[argument] for argument in node.arguments)
            if timed[node]:
                yield node


def _guard(graph: Graph, node: Node) -> Node | None:
    if node.op in _COMPARING:
        return graph.node(casadi.OP_SUB, *node.arguments)
    if node.op in _SIGNED:
        return node.arguments[0]
    if node.op in (*_ROUNDING, casadi.OP_FMOD):
        count = node.arguments[0] if node.op in _ROUNDING else graph.node(casadi.OP_DIV, *node.arguments)
        return graph.node(casadi.OP_SIN, graph.node(casadi.OP_MUL, graph.number(math.pi), count))
    return None
