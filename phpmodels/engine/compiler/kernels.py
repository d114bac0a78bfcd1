"""The programs that a system is compiled into, and the columns that they read and write."""

import copy
import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Self

from phpmodels.engine.compiler.banks import Columns
from phpmodels.engine.compiler.emission import write_module
from phpmodels.engine.compiler.lowering import Lowering
from phpmodels.engine.compiler.repeats import find_repeats
from phpmodels.engine.compiler.schedule import Bank, Schedule, Slot
from phpmodels.engine.compiler.values import Pace, Value
from phpmodels.equations.assembly import System
from phpmodels.equations.declarations import DEVICE
from phpmodels.equations.graph import Node
from phpmodels.equations.symbols import Role, Symbol
from phpmodels.equations.transitions import Transition

Stores = list[tuple[Value, Slot]]

NEWTON_COLUMNS = ("correction", "residual", "last_step", "first_guess")
FREQUENT = ("refresh", "rates", "lean_rates", "guards", "full", "report")


class Kernels:
    """`source` is an LLVM module with these functions.

    | program | computes |
    |---|---|
    | setup, refresh | the constant and the held values that the others read; the longest holds |
    | rates, stiff_rates | the derivatives of all states, or of the stiff ones |
    | lean_rates | those of staged or checked groups, with zero for the reported integrals |
    | guards | guards |
    | full | derivatives, error scales and guards |
    | newton | a correction to each algebraic variable |
    | initial | initial values |
    | report, rare_report | outputs for every frame, and for groups that are recorded less often |
    | resets_K | the new values of every event in group number K |

    A group's stiff states come first among its states. Its work bank starts with the `kept` columns that
    follow an instance through the run: its id, its discretes and its algebraic variables.
    """

    implicit: tuple[str, ...] = ()
    """The groups that are stepped together along the chain, which only `ChainKernels` have."""

    def __init__(self, system: System, *, holding: bool) -> None:
        self.system, self.holding = system, holding
        numerous = [name for name, group in system.model.groups.items() if group.record_every > 1]
        self.columns = columns = Columns(numerous)
        self._lower = Lowering(system.model, holding=holding, linearising=bool(self.implicit))
        self.constants = self._lower.constants
        self.groups = list(dict.fromkeys([*system.model.groups, *(s.group for s in self.constants)]))
        self.stiff = [state for state in system.rates if getattr(state.declaration, "stiff", False)]
        for state in [*self.stiff, *system.rates]:
            columns.add(state, state.group, "states")
        for group in system.model.groups:
            columns.add(("id", group), group)
        for symbol in [*system.symbols(Role.DISCRETE), *system.residuals]:
            columns.add(symbol, symbol.group)
        self.kept = {group: columns.width("work", group) for group in self.groups}
        for symbol in [system.table.time, *system.symbols(Role.LINK), *system.symbols(Role.PARAMETER)]:
            columns.add(symbol, symbol.group)
        for symbol in self.constants:
            columns.add(symbol, symbol.group)
        for symbol in system.residuals:
            for use in NEWTON_COLUMNS:
                columns.add((use, symbol), symbol.group)
        self.programs: dict[str, Schedule] = {}
        self._schedule()
        frequent = {name: self.programs[name] for name in FREQUENT if name in self.programs}
        self.repeats = find_repeats(frequent, columns)
        repeats = dict.fromkeys(frequent, self.repeats)
        self.source = write_module(self.programs, columns, self.groups, repeats)

    def for_system(self, system: System) -> Self:
        """These kernels for a system with the same equations, under its own symbols and with its meshes."""
        other = copy.copy(self)
        other.system, other.constants = system, Lowering(system.model, holding=self.holding).constants
        twins = dict(zip(self._keys(), other._keys(), strict=True))

        def twin(key: Any) -> Any:
            return tuple(map(twin, key)) if isinstance(key, tuple) else twins.get(key, key)

        other._rename(twin)
        return other

    def is_staged(self, group: str) -> bool:
        """Whether any rate reads a group's states other than through a hold. If not, stages skip them."""
        programs = (self.programs[name] for name in ("rates", "stiff_rates", "newton"))
        read = (leaf.data for program in programs for leaf in program.leaves)
        return bool(self.system.looped) or any(
            s.role is Role.STATE and s.group == group for s in [*read, *self.stiff]
        )

    def has_lean_stages(self) -> bool:
        """Whether `lean_rates` leaves out any scatter, which pays for a method of lower order."""
        return self.holding and len(self.programs["lean_rates"].sums) < len(self.programs["rates"].sums)

    def resets(self, transition: Transition) -> str:
        """The program that computes the new values of an event."""
        return f"resets_{self.groups.index(transition.group)}"

    def is_checked(self, group: str) -> bool:
        """Whether the error of any state of a group counts, which it does not against an infinite scale."""
        scales = (node for state, node in self.system.scales.items() if state.group == group)
        return group == DEVICE or any(node.data != math.inf for node in scales)

    def _keys(self) -> list[Hashable]:
        system = self.system
        changes = (change for transition in system.transitions for change in transition.changes)
        symbols = *system.table.by_name.values(), *self.constants
        return [*symbols, *system.transitions, *changes, *system.outputs.values()]

    def _rename(self, twin: Callable[[Any], Any]) -> None:
        self.stiff = list(map(twin, self.stiff))
        self.columns = copy.copy(self.columns)
        self.columns.slots = {twin(key): slot for key, slot in self.columns.slots.items()}

    def _schedule(self) -> None:
        programs = self.programs
        programs |= {name: self._program(stores, Pace.LIVE) for name, stores in self._live_programs().items()}
        programs["lean_rates"] = self._program(self._lean_rates(), Pace.LIVE)
        self._supply([])

    def _program(self, stores: Stores, pace: Pace) -> Schedule:
        return Schedule(stores, pace, self.columns.numerous)

    def _supply(self, refreshed: Stores) -> None:
        """Add the programs that compute what the others take as given."""
        programs = self.programs
        slacks = self._stores((("slack", t), t.slack.group, t.slack) for t in self.system.transitions)
        limits = self.system.longest_holds if self.holding else {}
        holds = self._stores((("longest_hold", group), group, node) for group, node in limits.items())
        for name, pace, extra in ("refresh", Pace.HELD, refreshed + holds), ("setup", Pace.CONSTANT, slacks):
            wanted = (v for program in programs.values() for v in program.given)
            given = dict.fromkeys(v for v in wanted if min(v.pace, Pace.HELD) is pace)
            programs[name] = self._program([(v, self.columns.of(v)) for v in given] + extra, pace)

    def _lean_rates(self) -> Stores:
        system, zero = self.system, self.system.graph.number(0)
        wanted = {g for g in self.groups if self.holding and (self.is_staged(g) or self.is_checked(g))}
        rates = {
            s: zero if s in system.integrals else r for s, r in system.rates.items() if s.group in wanted
        }
        return self._like_states("rates", rates)

    def _live_programs(self) -> dict[str, Stores]:
        system = self.system
        rates = self._like_states("rates", system.rates)
        guards = self._guards()
        return {
            "rates": rates,
            "stiff_rates": self._like_states("rates", {state: system.rates[state] for state in self.stiff}),
            "guards": guards,
            "full": rates + self._like_states("scales", system.scales) + guards,
            "newton": self._stores(
                ((use, symbol), symbol.group, nodes[symbol])
                for use, nodes in (("correction", system.corrections), ("residual", system.residuals))
                for symbol in system.corrections
            ),
        } | self._occasional_programs()

    def _guards(self) -> Stores:
        return [
            (self._lower(t.guard), self.columns.add(t, t.group, "guards")) for t in self.system.transitions
        ]

    def _occasional_programs(self) -> dict[str, Stores]:
        system = self.system
        programs = {
            "initial": self._stores((("initial", s), s.group, node) for s, node in system.initial.items())
        }
        for name, rare in ("report", False), ("rare_report", True):
            outputs = [
                o for o in system.outputs.values() if (system.model.groups[o.group].record_every > 1) == rare
            ]
            programs[name] = self._stores((output, output.group, output.value) for output in outputs)
        for name in dict.fromkeys(map(self.resets, system.transitions)):
            changes = {c: t.group for t in system.transitions if self.resets(t) == name for c in t.changes}
            programs[name] = self._stores((c, group, c.value) for c, group in changes.items() if c.value)
        return programs

    def _like_states(self, bank: Bank, nodes: dict[Symbol, Node]) -> Stores:
        return [
            (self._lower(node), self.columns.slots[state]._replace(bank=bank))
            for state, node in nodes.items()
        ]

    def _stores(self, entries: Iterable[tuple[Hashable, str, Node]]) -> Stores:
        return [(self._lower(node), self.columns.add(key, group)) for key, group, node in entries]
