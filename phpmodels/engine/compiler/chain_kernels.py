"""The programs for steps that are linearly implicit along the chain."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from phpmodels.engine.compiler.kernels import Kernels, Stores
from phpmodels.engine.compiler.slopes import Slopes
from phpmodels.engine.compiler.values import Pace, Value
from phpmodels.equations.assembly import System
from phpmodels.equations.graph import needed
from phpmodels.equations.model import After, Before
from phpmodels.equations.symbols import Role, Symbol
from phpmodels.equations.transitions import Transition
from phpmodels.errors import ModelError

# Means in these units are integrated over a step, as the ledgers' terms are. Others are sampled at its
# start, since the tangent of a square, say, can make its mean negative.
FLOWS = ("W", "kg/s")
TIGHT = 1e-4  # below this tolerance, a rule of higher order is cheaper, and damps nothing

Key = tuple[int, Symbol]  # a state, so many places along the chain's implicit instances


class Entry(NamedTuple):
    """The slope of a state's rate by a state in the same turn of the groups, or in one beside it."""

    rate: Symbol
    turns: int
    by: Symbol


class ChainKernels(Kernels):
    """Only the states in `unknowns` are live. All programs but `rates` compute their own held values.

    | program | computes |
    |---|---|
    | refresh | the rates, scales and slopes (`entries`) of the unknowns, and what `rates` reads |
    | rates | the rates of all states, linearised about that state, with each unknown moved by its shift |
    | guards | guards, with 1 for the events that can wait for any time |
    | stirred_guards | the same, but only those that an event can change |
    | full | the guards of the events that can wait |
    """

    def __init__(self, system: System) -> None:
        self.implicit = system.model.settings.implicit
        self.unknowns = [state for group in self.implicit for state in system.rates if state.group == group]
        self.shifts = {s: Symbol(f"shift of {s.name}", s.group, Role.UNKNOWN) for s in self.unknowns}
        self.entries: list[Entry] = []
        super().__init__(system, holding=True)

    def is_staged(self, group: str) -> bool:
        """There are no stages."""
        return False

    def has_lean_stages(self) -> bool:
        """There are no stages."""
        return False

    def resets(self, transition: Transition) -> str:
        """Events that can wait have their own program, which the frequent ones then do not pay for."""
        return super().resets(transition) + "_waiting" * _can_wait(transition)

    def _rename(self, twin: Callable[[Any], Any]) -> None:
        super()._rename(twin)
        self.unknowns = list(map(twin, self.unknowns))
        self.shifts = {twin(state): shift for state, shift in self.shifts.items()}
        self.entries = [Entry(*twin(entry)) for entry in self.entries]

    def _schedule(self) -> None:
        system, algebra = self.system, self._lower.algebra
        changing = [system.table.time, *system.rates, *system.symbols(Role.DISCRETE)]
        algebra.paces |= {symbol: Pace.HELD for symbol in changing if symbol not in self.shifts}
        algebra.paces |= dict.fromkeys(self.shifts.values(), Pace.TANGENT)
        for shift in self.shifts.values():
            self.columns.add(shift, shift.group)
        pressing, stirred, waiting = Stores(), Stores(), Stores()
        for transition, (guard, slot) in zip(system.transitions, self._guards(), strict=True):
            waits = _can_wait(transition)
            pressing.append((algebra.number(1) if waits else guard, slot))
            stirred += [pressing[-1]] * (waits or self._is_stirred(guard))
            waiting += [(guard, slot)] * waits
        whole = {"guards": pressing, "stirred_guards": stirred, "full": waiting} | self._occasional_programs()
        self.programs |= {name: self._program(stores, Pace.HELD) for name, stores in whole.items()}
        slopes = Slopes(map(self._lower, system.rates.values()))
        self.programs["rates"] = self._program(self._linearised_rates(slopes), Pace.TANGENT)
        self._supply(
            self._like_states("rates", {state: system.rates[state] for state in self.unknowns})
            + self._like_states("scales", {state: system.scales[state] for state in self.unknowns})
            + self._jacobian(slopes)
        )

    def _is_stirred(self, guard: Value) -> bool:
        """Whether a guard depends on the chain, or on anything that an event sets."""
        system = self.system
        chained = {name for name, group in system.model.groups.items() if group.count is None}
        targets = {change.target for transition in system.transitions for change in transition.changes}
        return any(
            value.group in chained
            or (value.op == "symbol" and value.data in targets)
            or (value.op == "total" and value.data in chained)
            or (value.op == "address" and value.data[0] in chained)
            for value in needed([guard])
        )

    def _linearised_rates(self, slopes: Slopes) -> Stores:
        """A sum of states that the rates conserve is conserved by their tangents too, in any direction."""
        system, algebra = self.system, self._lower.algebra
        means = (o for o in system.outputs.values() if o.role == "averaged" and o.unit not in FLOWS)
        sampled = {mean.value.data for mean in means}
        stores = self._like_states("rates", system.rates)
        tangents = slopes.gradients(
            [rate for rate, _ in stores],
            lambda state: {0: algebra.symbol(self.shifts[state.data])},
            lambda operation, index, key: key,
        )
        return [
            (rate + tangent[0] if tangent and state not in sampled else rate, slot)
            for state, (rate, slot), tangent in zip(system.rates, stores, tangents, strict=True)
        ]

    def _jacobian(self, slopes: Slopes) -> Stores:
        """Slopes that reach further than the next turn, or through other groups, are left explicit."""
        one, stores = self._lower.algebra.number(1), Stores()
        rates = [self._lower(self.system.rates[state]) for state in self.unknowns]
        gradients = slopes.gradients(rates, lambda state: {(0, state.data): one}, self._route)
        for state, gradient in zip(self.unknowns, gradients, strict=True):
            for (places, by), slope in gradient.items():
                turns = (self.implicit.index(state.group) + places) // len(self.implicit)
                if abs(turns) <= 1:
                    self.entries.append(Entry(state, turns, by))
                    stores.append((slope, self.columns.add(self.entries[-1], state.group)))
        return stores

    def _route(self, operation: Value, index: Value, key: Key) -> Key | None:
        link = index.data.value if index.op == "symbol" else None
        if not isinstance(link, Before | After) or not {index.group, link.group} <= set(self.implicit):
            return None
        count, sign = len(self.implicit), 1 if isinstance(link, After) else -1
        apart = self.implicit.index(link.group) - self.implicit.index(index.group)
        places = sign * (sign * apart % count or count)
        return key[0] + (places if operation.op == "fetch" else -places), key[1]


def _can_wait(transition: Transition) -> bool:
    endless = transition.slack.op == "number" and transition.slack.data == math.inf
    return endless and transition.changes_chain and transition.event.direction == "negative"


def implicit_groups(system: System, tolerance: float) -> tuple[str, ...]:
    """Those of the model's settings, or none if the run needs Runge-Kutta steps."""
    model, groups = system.model, system.model.settings.implicit
    if not groups or tolerance < TIGHT or system.residuals:
        return ()
    places = [groups.index(name) for name in model.chain if name in groups]
    following = [*places[1:], *places[: model.closed]]
    chained = all(name in model.groups and model.groups[name].count is None for name in groups)
    if not chained or any((a + 1) % len(groups) != b for a, b in zip(places, following, strict=False)):
        raise ModelError(
            f"Settings.implicit names {', '.join(groups)}, which must be groups of the chain that take turns "
            "along it, in that order. Change the chain, or leave the setting out."
        )
    return groups
