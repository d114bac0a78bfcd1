"""Collect what a model declares, as nested dictionaries in which formulas are `Term`s."""

import inspect
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from typing import Any

import numpy as np

from phpmodels.cases.registry import ModelDefinition
from phpmodels.description.notation import text
from phpmodels.description.terms import Reader, Term
from phpmodels.equations import Curve, Event, Expression, Flow, Mode, Port, Potential, Report
from phpmodels.equations.assembly import System
from phpmodels.equations.binding import Binding, BoundComponent
from phpmodels.equations.declarations import Declaration, declared
from phpmodels.equations.events import Absorb, Action, Add, Remove
from phpmodels.equations.ports import spell_inflow
from phpmodels.equations.sockets import Junction, Socket
from phpmodels.equations.symbols import Role, Symbol, scope
from phpmodels.fluids import Fluid

Entry = dict[str, Any]

_KINDS = {Role.STATE: "state", Role.UNKNOWN: "algebraic", Role.DISCRETE: "discrete"}


def contents(system: System, definition: ModelDefinition | None = None, fluid: Fluid | None = None) -> Entry:
    """Everything that a description shows."""
    model = system.model
    with inflows_as_calls() as inflows:
        binding = Binding(model)
    sockets = [socket for junction in binding.junctions.values() for socket in junction.sockets]
    cited = [source for component in model.components for source in _listed(component.sources)]
    curves = dict.fromkeys(name for name, _ in binding.curve_calls.values())
    known = fluid.sources if fluid else {}
    return {
        "model": definition.name if definition else None,
        "summary": definition.summary if definition else None,
        "fluid": fluid.name if fluid else None,
        "groups": [
            {
                "name": name,
                "count": model.count(name),
                "fixed": group.count is not None,
                "links": {key: link.group for key, link in group.links.items()},
            }
            for name, group in model.groups.items()
        ],
        "port_types": [
            _port_type(kind, sockets) for kind in dict.fromkeys(type(socket.port) for socket in sockets)
        ],
        "components": [
            component_entry(binding, bound, [s for s in sockets if s.owner == bound.component.name], {})
            for bound in binding.components
        ],
        "balances": _balances(binding, inflows),
        "sources": list(dict.fromkeys([*_listed(model.annotations.get("sources") or ()), *cited])),
        "property_sources": {name: known[name] for name in curves if name in known},
    }


def plain(value: Any) -> Any:
    """A copy that strict JSON can hold."""
    if isinstance(value, Term):
        return text(value)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def inflows_as_calls() -> Iterator[dict[int, Expression]]:
    """Within this, `inflow` is left as a call. It gives those calls by the `element_hash` of their flows."""
    calls: dict[int, Expression] = {}

    def call(flow: Expression) -> Expression:
        table, group = scope.get()
        return calls.setdefault(flow.element_hash(), table.couple(f"inflow({flow})", group, "inflow", flow))

    token = spell_inflow.set(call)
    try:
        yield calls
    finally:
        spell_inflow.reset(token)


def _listed(sources: Any) -> list[str]:
    """One source is easily written without the comma that makes it a tuple."""
    return [sources] if isinstance(sources, str) else list(map(str, sources))


def _docstring(kind: type) -> str:
    return inspect.cleandoc(kind.__doc__ or "")


def _about(declaration: Declaration, **more: Any) -> Entry:
    return {"name": declaration.name, **more, "unit": declaration.unit, "doc": declaration.doc}


def _port_type(kind: type[Port], sockets: list[Socket]) -> Entry:
    nodes = {socket.junction for socket in sockets if type(socket.port) is kind}
    states = {name for node in nodes for name, s in node.potentials.items() if s.role is Role.STATE}
    return {
        "name": kind.__name__,
        "doc": _docstring(kind),
        "potentials": [
            _about(each, state=name in states) for name, each in declared(kind, Potential).items()
        ],
        "modes": [_about(each) for each in declared(kind, Mode).values()],
        "flows": [_about(each) for each in declared(kind, Flow).values()],
    }


def component_entry(
    binding: Binding, bound: BoundComponent, sockets: list[Socket], steps: Mapping[str, Expression]
) -> Entry:
    """All that one component declares and states. `sockets` are its own, and `steps` name abbreviations."""
    kind = type(bound.component)
    order = list(declared(kind, Port))
    sockets = sorted(sockets, key=lambda socket: order.index(socket.port.name))
    read = Reader(binding, local_names(binding, bound, sockets))
    entry: Entry = {
        "name": bound.component.name,
        "type": kind.__name__,
        "group": bound.group,
        "doc": _docstring(kind),
        "sources": _listed(bound.component.sources),
        "parameters": [
            _about(s.declaration, value=np.asarray(s.value, dtype=float).tolist())
            for s in bound.symbols
            if s.role is Role.PARAMETER
        ],
        "variables": [_about(s.declaration, kind=_KINDS[s.role]) for s in bound.symbols if s.role in _KINDS],
        "curves": [_about(curve) for curve in declared(kind, Curve).values()],
        "ports": [
            {"name": s.port.name, "type": type(s.port).__name__, "node": s.junction.name, "via": s.port.via}
            for s in sockets
        ],
        "equations": [read.equation(equation.lhs, equation.rhs) for equation in bound.equations],
        "deposits": [
            {
                "flow": f"{deposit.port.name}.{deposit.flow}",
                "density": read.formula(deposit.density),
                "start": read.formula(deposit.start),
                "end": read.formula(deposit.end),
            }
            for deposit in bound.deposits
        ],
        "initial": [read.equation(state, value) for state, value in bound.initial.items()],
        "events": [_event(event, read) for event in bound.events],
        "reports": [_report(report, read) for report in bound.reports],
    }
    return entry | {"abbreviations": read.abbreviate(entry["equations"], steps)}


def local_names(binding: Binding, bound: BoundComponent, sockets: list[Socket]) -> dict[Symbol, str]:
    """What the component's author calls each symbol."""
    names = {symbol: symbol.declaration.name for symbol in bound.symbols}
    for socket in sockets:
        reached = {name: binding.table.find(leaf) for name, leaf in socket.known.items()}
        if socket.link is None:
            reached |= socket.junction.potentials
        else:
            reached["connected"] = socket.link
        for name, symbol in reached.items():
            names.setdefault(symbol, f"{socket.port.name}.{name}")
    return names


def _event(event: Event, read: Reader) -> Entry:
    return {
        "name": event.name,
        "guard": read.formula(event.guard),
        "direction": event.direction,
        "active": None if _is_number(event.active, 1) else read.formula(event.active),
        "slack": None if _is_number(event.slack, 0) else read.formula(event.slack),
        "actions": [_action(action, read) for action in event.actions],
        "resets": [read.equation(target, value) for target, value in event.reset.items()],
        "halt": event.halt,
        "regime": event.regime,
    }


def _is_number(expression: Any, number: float) -> bool:
    return isinstance(expression, int | float) and expression == number


def _action(action: Action, read: Reader) -> Entry:
    given = {field.name: getattr(action, field.name) for field in fields(action)}
    ports = {key: value.name for key, value in given.items() if isinstance(value, Port)}
    if isinstance(action, Add):
        return {"action": "add", "target": read.formula(action.target), "amount": read.formula(action.amount)}
    if isinstance(action, Absorb | Remove):
        return {"action": "absorb" if isinstance(action, Absorb) else "remove", **ports}
    share: Mapping[str, Term] = {"share": read.formula(action.share)} if action.split else {}
    values = [read.equation(target, value) for target, value in action.values.items()]
    return {"action": "insert", "group": action.group, **ports, **share, "values": values}


def _report(report: Report, read: Reader) -> Entry:
    given = {field.name: getattr(report, field.name) for field in fields(report)}
    return {"kind": type(report).__name__.lower(), **given, "value": read.formula(report.value)}


def _balances(binding: Binding, inflows: dict[int, Expression]) -> list[Entry]:
    """The sums of flows. Deposits are only named here, since their components state them."""
    names = {}
    for junction in binding.junctions.values():
        for flow, deposits in junction.deposits.items():
            givers = dict.fromkeys(f"{deposit.port.socket.name}.{flow}" for _, deposit in deposits)
            names[binding.table.find(junction.terms[flow][-1])] = f"deposits({', '.join(givers)})"
    read = Reader(binding, names)
    return [
        {
            "name": f"the sum of {junction.name}.{flow}",
            "group": junction.group,
            "equation": read.equation(*_balance(junction, flow, inflows)),
        }
        for junction in binding.junctions.values()
        for flow in junction.terms
    ]


def _balance(junction: Junction, flow: str, inflows: dict[int, Expression]) -> tuple[Expression, Expression]:
    """Solved for the inflow, where one port receives what the others give."""
    terms = junction.terms[flow]
    received = [term for term in terms if term.element_hash() in inflows]
    if len(received) != 1:
        return sum(terms), 0
    return inflows[received[0].element_hash()], sum(term for term in terms if term is not received[0])
