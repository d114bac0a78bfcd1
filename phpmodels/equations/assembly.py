"""Assemble a model into an index-1 hybrid DAE, written once for each group."""

import copy
from dataclasses import dataclass
from functools import reduce

import casadi
import numpy as np

from phpmodels.equations.binding import Binding
from phpmodels.equations.declarations import DEVICE, Declaration, Discrete, Variable
from phpmodels.equations.graph import Node, Translator
from phpmodels.equations.likeness import numbers, structure
from phpmodels.equations.model import Model
from phpmodels.equations.solving import solve_blocks
from phpmodels.equations.statements import Averaged, Recorded, Report, Stored, Supplied
from phpmodels.equations.structure import sort_into_blocks
from phpmodels.equations.symbols import Role, Symbol
from phpmodels.equations.time_switches import time_switches
from phpmodels.equations.transitions import TransitionBuilder
from phpmodels.errors import ModelError

_LEDGER_UNITS = {"mass": "kg", "energy": "J"}


@dataclass(eq=False)
class Output:
    """A recorded quantity. `role` and `ledger` are those of `engine.history.Series`."""

    name: str
    group: str
    value: Node
    unit: str
    doc: str
    role: str = "value"
    ledger: str | None = None


class System:
    """A model with its unknowns solved for, as nodes of one graph.

    `rates`, `scales` and `initial` are by state; `residuals` and `corrections` by algebraic variable.
    The states in `integrals` only accumulate reported quantities, and nothing depends on them.
    `longest_holds` has, by group, the shortest that any of its components declares.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.binding = binding = Binding(model)
        self.table = table = binding.table
        equations = binding.equations
        blocks = [
            block
            for group in model.groups
            for block in sort_into_blocks(
                [equation for equation in equations if equation.group == group],
                self.symbols(Role.UNKNOWN, group),
                table,
            )
        ]
        solution = solve_blocks(blocks, table)
        self.explicit, self.implicit = solution.explicit, solution.residuals
        self.translate = translate = Translator(table, solution.explicit)
        self.graph = translate.graph
        self.rates = {state: translate(rate.sx) for state, rate in table.derivatives.items()}
        self.residuals = {symbol: translate(value) for symbol, value in solution.residuals.items()}
        self.corrections = {symbol: translate(value) for symbol, value in solution.corrections.items()}
        self.looped = solution.looped
        self.scales = {state: translate(1 + casadi.fabs(state.sx)) for state in self.rates}
        self.initial: dict[Symbol, Node] = {}
        self.integrals: list[Symbol] = []
        self.longest_holds: dict[str, Node] = {}
        self.outputs: dict[tuple[str, str], Output] = {}
        builder = TransitionBuilder(model, table, translate)
        self.transitions = [
            t for b in binding.components for event in b.events for t in builder.build(event, b)
        ]
        for bound in binding.components:
            for stated, known in (bound.scales, self.scales), (bound.initial, self.initial):
                for key, value in stated.items():
                    known[builder.target(key, bound.component.name)[1]] = translate(value)
            for symbol in bound.symbols if bound.group == DEVICE else ():
                if symbol.role is not Role.PARAMETER:
                    about = symbol.declaration
                    self._report(Recorded(symbol.name, symbol.sx, about.unit, about.doc), DEVICE)
            for report in bound.reports:
                self._report(report, bound.group)
        for group in model.groups:
            holds = [b.longest_hold for b in binding.components if b.group == group]
            if holds := [hold for hold in holds if hold is not None]:
                self.longest_holds[group] = self.graph.node("hold", translate(reduce(casadi.fmin, holds)))
        self.transitions += time_switches(self.graph, [*self.rates.values(), *self.residuals.values()])
        self._take_initial_values()
        self._structure, self._numbers = structure(model), numbers(model)

    def for_model(self, model: Model) -> "System | None":
        """This assembly with the numbers of another model, or None if they differ in more than that."""
        given = numbers(model)
        unset = [{name for name, value in one.items() if value is None} for one in (given, self._numbers)]
        if structure(model) != self._structure or unset[0] != unset[1]:
            return None
        other = copy.copy(self)
        other.model, other._numbers = model, given
        return other

    def symbols(self, role: Role, group: str | None = None) -> list[Symbol]:
        """The symbols with a role, in one group or in all."""
        return [s for s in self.table.by_name.values() if s.role is role and group in (None, s.group)]

    def default(self, symbol: Symbol) -> float:
        """The value with which a symbol starts, unless it is given one."""
        about = symbol.declaration
        if isinstance(about, Variable):
            return about.initial if symbol.role is Role.STATE else about.guess
        return about.initial if isinstance(about, Discrete) else 0.0

    def start(self, symbol: Symbol) -> np.ndarray:
        """The value of a symbol in each instance, before initial equations are applied."""
        count = self.model.count(symbol.group)
        value = self._numbers.get(symbol.name)
        value = self.default(symbol) if value is None else value
        try:
            values = np.broadcast_to(np.asarray(value, dtype=float), count)
        except (TypeError, ValueError):
            raise ModelError(
                f"'{symbol.name}' needs one number, or one for each of {count} instances."
            ) from None
        if np.isnan(values).any():
            raise ModelError(f"'{symbol.name}' is NaN. Give it a number.")
        return values

    def partners(self, link: Symbol) -> np.ndarray:
        """The index at the end of an `Indexed` link, for each instance."""
        index, groups = np.asarray(link.value.index), self.model.groups
        own, other = groups[link.group].count, groups[link.value.group].count
        if other is None or index.shape != (own,) or not np.isin(index, np.arange(-1, other)).all():
            raise ModelError(f"Link '{link.name}' must join fixed groups, with a valid index or -1 for each.")
        return index

    def _take_initial_values(self) -> None:
        """A value given to the model or to a component overrides the component's `initial()`."""
        for name, value in self.model.initial.items():
            if name not in self.table.by_name:
                raise ModelError(f"The model gives an initial value to '{name}', which no component uses.")
            self.table.by_name[name].value = value
        self.initial = {state: node for state, node in self.initial.items() if state.value is None}

    def _report(self, report: Report, group: str) -> None:
        value = self.translate(report.value)
        if isinstance(report, Recorded):
            self.outputs[group, report.name] = Output(report.name, group, value, report.unit, report.doc)
            return
        if group != DEVICE:
            value = self.graph.node("total", value, group=DEVICE, data=group)
        if isinstance(report, Stored):
            name, unit = f"stored_{report.ledger}", _LEDGER_UNITS[report.ledger]
            if (DEVICE, name) in self.outputs:
                value = self.graph.node(casadi.OP_ADD, self.outputs[DEVICE, name].value, value)
            doc = f"{report.ledger} held by the device"
            self.outputs[DEVICE, name] = Output(name, DEVICE, value, unit, doc, "stored", report.ledger)
        else:
            self._integrate(report, value)

    def _integrate(self, report: Averaged | Supplied, rate: Node) -> None:
        if isinstance(report, Averaged):
            name, unit, role, ledger = report.name, report.unit, "averaged", None
        else:
            name, unit = f"{report.ledger}_{report.name}", _LEDGER_UNITS[report.ledger]
            role, ledger = "supplied", report.ledger
        state = self.table.by_name.get(f"integral.{name}")
        if state is not None:
            self.rates[state] = self.graph.node(casadi.OP_ADD, self.rates[state], rate)
            return
        state = self.table.add(Symbol(f"integral.{name}", DEVICE, Role.STATE, Declaration(doc=report.doc)))
        self.integrals.append(state)
        self.rates[state] = rate
        self.scales[state] = self.graph.number(np.inf)
        self.outputs[DEVICE, name] = Output(
            name, DEVICE, self.graph.symbol(state), unit, report.doc, role, ledger
        )
