"""Reduce declared events to guards that fire when negative, and lists of elementary changes."""

from dataclasses import dataclass, field
from typing import Literal

import casadi

from phpmodels.equations.binding import BoundComponent
from phpmodels.equations.declarations import DEVICE, Expression
from phpmodels.equations.events import Absorb, Action, Add, Event, Insert, Remove
from phpmodels.equations.graph import Node, Translator
from phpmodels.equations.model import Model
from phpmodels.equations.ports import Port
from phpmodels.equations.symbols import Role, Symbol, SymbolTable
from phpmodels.errors import ModelError

_SIGNS = {"falling": (1,), "negative": (1,), "rising": (-1,), "either": (1, -1)}


@dataclass(frozen=True, eq=False)
class Change:
    """One step of a transition, at the end of `link` (None: the instance itself, or the device).

    "fill" sets a variable of the instance that was inserted last. A removal ends at the link `end`.
    """

    op: Literal[
        "set", "add", "fill", "insert_after", "insert_before", "remove", "remove_through", "remove_until"
    ]
    link: Symbol | None = None
    target: Symbol | None = None
    value: Node | None = None
    group: str | None = None
    end: Symbol | None = None


@dataclass(eq=False)
class Transition:
    """One direction of a declared event. `reads` are the links that its new values look through."""

    name: str
    group: str
    event: Event
    guard: Node
    slack: Node
    changes: list[Change] = field(default_factory=list)
    reads: list[Symbol] = field(default_factory=list)
    timed: bool = False
    """It marks a switch in time, after which the length of the last step says nothing."""

    @property
    def changes_chain(self) -> bool:
        """Whether it inserts or removes instances."""
        return any(change.op.startswith(("insert", "remove")) for change in self.changes)


class TransitionBuilder:
    """Translates the events of a model."""

    def __init__(self, model: Model, table: SymbolTable, translate: Translator) -> None:
        self._model = model
        self._table = table
        self._translate = translate
        self._graph = translate.graph

    def build(self, event: Event, bound: BoundComponent) -> list[Transition]:
        """One transition for each direction of an event."""
        self._name, self._group = f"{bound.component.name}.{event.name}", bound.group
        self._reads: list[Symbol] = []
        if event.direction not in _SIGNS:
            raise ModelError(
                f"Event '{self._name}' has direction '{event.direction}'. Use one of {[*_SIGNS]}."
            )
        slack = self._translate(event.slack)
        if slack.group != DEVICE:
            raise ModelError(f"The slack of event '{self._name}' must be the same for all instances.")
        # Resets come last, so that they override what an action does to the same variable.
        changes = [change for action in event.actions for change in self._changes(action)]
        changes += [
            Change("set", *self.target(key), self._value(value)) for key, value in event.reset.items()
        ]
        guards = [
            casadi.if_else(event.active, sign * casadi.SX(event.guard), 1) for sign in _SIGNS[event.direction]
        ]
        return [
            Transition(self._name, bound.group, event, self._translate(guard), slack, changes, self._reads)
            for guard in guards
        ]

    def target(self, expression: Expression, owner: str | None = None) -> tuple[Symbol | None, Symbol]:
        """The link to, and the symbol of, the state or discrete that an expression is another name for."""
        node, link = self._translate(expression), None
        if node.op == "gather":
            node, link = node.arguments[0], node.data
        if node.op != "symbol" or node.data.role not in (Role.STATE, Role.DISCRETE):
            raise ModelError(
                f"'{owner or self._name}' assigns to '{expression}', which is neither a state nor a "
                "Discrete. Assign to the states that it follows from."
            )
        return link, node.data

    def _value(self, expression: Expression) -> Node:
        symbols = self._table.within(casadi.SX(expression))
        self._reads += [s.coupling.data for s in symbols if s.coupling and s.coupling.op == "gather"]
        return self._translate(expression)

    def _changes(self, action: Action) -> list[Change]:
        if isinstance(action, Add):
            return [Change("add", *self.target(action.target), self._value(action.amount))]
        if self._model.groups[self._group].count is not None:
            raise ModelError(
                f"Event '{self._name}' changes the chain, but its group '{self._group}' is fixed."
            )
        if isinstance(action, Absorb):
            extensive = [s for s in self._kept(action.source) if getattr(s.declaration, "extensive", False)]
            return [Change("add", _link(action.into), s, self._of(action.source, s)) for s in extensive]
        if isinstance(action, Remove):
            if action.until is not None:
                return [Change("remove_until", _link(action.first), end=_link(action.until))]
            if action.through is not None:
                return [Change("remove_through", _link(action.first), end=_link(action.through))]
            return [Change("remove", _link(action.first))]
        return self._insertion(action)

    def _insertion(self, action: Insert) -> list[Change]:
        group = self._model.groups.get(action.group)
        if group is None or group.count is not None or (action.after is None) == (action.before is None):
            raise ModelError(
                f"Event '{self._name}' must insert into a chain group, either after= or before=."
            )
        if action.after is not None:
            changes = [Change("insert_after", _link(action.after), group=action.group)]
        else:
            changes = [Change("insert_before", _link(action.before), group=action.group)]
        for symbol in self._kept(action.split) if action.split else ():
            value = self._of(action.split, symbol)
            if getattr(symbol.declaration, "extensive", False):
                value = self._graph.node(casadi.OP_MUL, value, self._value(action.share))
                changes.append(
                    Change("add", _link(action.split), symbol, self._graph.node(casadi.OP_NEG, value))
                )
            changes.append(Change("fill", None, symbol, value))
        changes += [Change("fill", None, self.target(k)[1], self._value(v)) for k, v in action.values.items()]
        for change in changes:
            if change.target is not None and change.target.group != action.group:
                raise ModelError(f"Event '{self._name}' gives '{change.target}' to a new '{action.group}'.")
        return changes

    def _kept(self, port: Port) -> list[Symbol]:
        """The states and discretes of the instance that a port names."""
        group = port.socket.junction.group
        roles = (Role.STATE, Role.DISCRETE)
        return [s for s in self._table.by_name.values() if s.group == group and s.role in roles]

    def _of(self, port: Port | None, symbol: Symbol) -> Node:
        link, leaf = _link(port), self._graph.symbol(symbol)
        if link is None:
            return leaf
        self._reads.append(link)
        return self._graph.node("gather", leaf, group=self._group, data=link)


def _link(port: Port | None) -> Symbol | None:
    return None if port is None else port.socket.link
