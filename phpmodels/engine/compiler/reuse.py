"""Kernels that serve every system with the same equations, whatever its numbers, sizes and meshes.

Scheduling the default model takes longer than simulating ten seconds of it, and a design study does so for
hundreds of designs. Systems are compared by their assembled equations, and not by their components' classes,
so a component that is edited in a notebook gets new kernels.
"""

import dataclasses
from functools import lru_cache
from typing import Any

from phpmodels.engine.compiler.chain_kernels import ChainKernels
from phpmodels.engine.compiler.kernels import Kernels
from phpmodels.engine.compiler.lowering import mesh_sides
from phpmodels.equations.assembly import System
from phpmodels.equations.events import Event
from phpmodels.equations.graph import Node
from phpmodels.equations.symbols import Role, Symbol

KEPT = 6  # sets of kernels in a process; those of the default model take about 10 MB


def kernels_for(system: System, *, holding: bool, implicit: tuple[str, ...]) -> Kernels:
    """The kernels of a system, which are scheduled only if no recent one had the same equations."""
    shelf = _shelf(_outline(system), holding, implicit)
    if not shelf:
        shelf.append(ChainKernels(system) if implicit else Kernels(system, holding=holding))
    return shelf[0].for_system(system)


@lru_cache(KEPT)
def _shelf(*key: Any) -> list[Kernels]:
    return []


def _outline(system: System) -> str:
    """All that the compiler reads of a system, apart from the edges of its meshes."""
    sides = mesh_sides(system.model)
    groups = [
        (group.name, group.count is None, group.record_every > 1, getattr(group, "shape", None))
        for group in system.model.groups.values()
    ]
    symbols = [
        (s.name, s.group, s.role, getattr(s.declaration, "stiff", False))
        for s in system.table.by_name.values()
    ]
    links = [(type(s.value), s.value.group, sides.get(id(s.value))) for s in system.symbols(Role.LINK)]
    nodes = [(n.op, [a.number for a in n.arguments], n.group, n.data) for n in system.graph.nodes]
    outputs = [(key, o.group, o.value, o.role, o.unit) for key, o in system.outputs.items()]
    roots = system.rates, system.scales, system.residuals, system.corrections, system.initial
    others = system.longest_holds, system.integrals, system.looped, system.transitions, outputs
    return repr((groups, symbols, links, nodes, _plain([*roots, *others])))


def _plain(thing: Any) -> Any:
    match thing:
        case Node():
            return thing.number
        case Symbol():
            return thing.name
        case Event():
            return thing.direction
        case dict():
            return _plain(list(thing.items()))
        case list() | tuple():
            return [_plain(part) for part in thing]
    return _plain(vars(thing)) if dataclasses.is_dataclass(thing) else thing
