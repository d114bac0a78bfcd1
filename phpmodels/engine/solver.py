"""Running a model in time."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from phpmodels.engine.compiler.chain_kernels import ChainKernels, implicit_groups
from phpmodels.engine.compiler.kernels import Kernels
from phpmodels.engine.compiler.machine_code import load_module
from phpmodels.engine.compiler.reuse import kernels_for
from phpmodels.engine.driver import chain_loop, compilation, loop, memory, tableaus
from phpmodels.engine.driver.memory import Status
from phpmodels.engine.history import Halt, History
from phpmodels.engine.runtime import band_layout, ordering, snapshots
from phpmodels.engine.runtime.algebraic_loops import PROGRAM, LoopSolver
from phpmodels.engine.runtime.failures import explain
from phpmodels.engine.runtime.tables import Encoding
from phpmodels.engine.runtime.tape import Take, Tape
from phpmodels.equations.assembly import System
from phpmodels.equations.model import Indexed, Model
from phpmodels.equations.symbols import Role, Symbol
from phpmodels.errors import ModelError, SolverError

if TYPE_CHECKING:
    from phpmodels.engine.dae.flat import FlatDAE

TAPE_SIZE = 4_000_000  # numbers in a row of the tape, after which the driver returns to have it emptied
# Initial values that depend on each other settle within as many passes as the chain between them is long.
MOST_PASSES = 100
# Instances. A failure is traced to its component on the flat DAE, which takes too long to make for more.
MOST_TRACED = 10_000


class Solver:
    """A model, compiled and at a consistent start, or at a `snapshot` of an earlier run.

    `tolerance` and `output_interval` override the model's settings. With `exact_events`, every event is
    located exactly and nothing is held. `status` is called with a sentence before anything is compiled.
    `record_instances` says whether groups are recorded beside the device, or names those that are.
    A solver `like` this one saves assembling again, if its model differs only in numbers.
    """

    system: System
    kernels: Kernels

    def __init__(
        self,
        model: Model,
        tolerance: float | None = None,
        output_interval: float | None = None,
        exact_events: bool = False,
        record_instances: bool | Collection[str] = True,
        snapshot: Mapping[str, np.ndarray] | None = None,
        status: Callable[[str], None] | None = None,
        like: Solver | None = None,
    ) -> None:
        holding = model.settings.hold_interval > 0 and not exact_events
        self._tolerance = tolerance or model.settings.tolerance
        self.system = (like.system.for_model(model) if like else None) or System(model)
        implicit = implicit_groups(self.system, self._tolerance) if holding else ()
        self.kernels = kernels_for(self.system, holding=holding, implicit=implicit)
        self.halt: Halt | None = None
        self.notes: list[str] = []
        self._exact = exact_events
        self._interval = output_interval or model.settings.output_interval
        self._announce = status or logging.getLogger(__name__).info
        self._address, self.compile_seconds = load_module(
            self.kernels.source, lambda: self._announce("Compiling the model's equations. This is done once.")
        )
        if isinstance(record_instances, bool):
            record_instances = list(model.groups) if record_instances else []
        self._encoding = Encoding(self.kernels, self._address, record_instances=record_instances)
        self._tape = Tape(self._encoding.outputs)
        self._loops = None
        if self.system.looped:
            self._loops = LoopSolver(self.system, lambda: self._store, self._values, self.counts)
            names = ", ".join(symbol.name for symbol in self.system.looped)
            self.notes.append(
                f"An algebraic loop across instances ({names}) is solved on the flat DAE, which is slow."
            )
        self._load(dict(snapshot) if snapshot else snapshots.first_snapshot(self.kernels))
        if not snapshot:
            ordering.check_runs(self.system, self._store)
            self._initialise()
        self._check(self._drive(loop.EVALUATE))
        if self.bearable_hold <= 0:
            raise ModelError(
                f"A component's longest_hold() is {self.bearable_hold:g} s at the start, so no step "
                "can be taken. Return a time above zero, or None."
            )
        self._tape.keep(self._present_frame())

    @property
    def time(self) -> float:
        """How far the run has come, in seconds."""
        return float(self._store.run["time"])

    @property
    def bearable_hold(self) -> float:
        """The longest hold interval that the components allow at present, in seconds."""
        return float(self._store.run["bearable_hold"])

    @property
    def statistics(self) -> dict[str, int]:
        """Counts of the work done."""
        return {name: int(self._store.run[name]) for name in memory.COUNTERS.split()}

    def advance(self, until: float) -> None:
        """Go on to a time, or until an event halts the run. After a `SolverError`, the history is intact."""
        if not math.isfinite(until):
            raise SolverError(f"Cannot run until {until}. Give a finite time.")
        while not self.halt:
            groups = self._store.memory.groups
            frames = max(TAPE_SIZE // self._tape.frame_size(groups), 1)
            end = min(until, (self._store.run["frame"] + frames - 1) * self._interval)
            status = self._drive(loop.ADVANCE, end, int(max(end - self.time, 0) / self._interval) + 2)
            self._tape.keep(self._tape.take(groups))
            if status == Status.NEEDS_ROOM:
                self._grow()
            elif status == Status.HALTED:
                event = self._encoding.transitions[self._store.run["culprit"]].event
                self.halt = Halt(event.halt or event.name, event.regime, event.name)
            else:
                self._check(status)
                if end == until:
                    break

    def history(self) -> History:
        """The frames so far, and the present."""
        return self._tape.history(self._present_frame())

    @property
    def recorded_bytes(self) -> int:
        """The size of the frames that the solver holds."""
        return self._tape.size

    def hand_over(self) -> History:
        """The frames so far, of which there must be some. Later histories begin after them."""
        return self._tape.hand_over()

    def events(self) -> list[tuple[float, str, int]]:
        """The time, name and instance id of the latest events that have no slack (up to 65,536)."""
        log, count = self._store.chain.log, int(self._store.run["logged"])
        entries = log[np.arange(max(count - len(log), 0), count) % len(log)]
        names = [transition.name for transition in self._encoding.transitions]
        return [(float(entry["time"]), names[entry["transition"]], int(entry["id"])) for entry in entries]

    def snapshot(self) -> dict[str, np.ndarray]:
        """The state, from which a new solver goes on exactly as this one would."""
        return snapshots.take_snapshot(self.kernels, self._store)

    def counts(self) -> dict[str, int]:
        """The number of instances in each group."""
        return {name: int(self._store.group(name)["count"]) for name in self.system.model.groups}

    def values(self) -> dict[str, np.ndarray]:
        """The time, and every state, discrete, algebraic variable, parameter and link, by name."""
        return self._values(memory.STATE) | {"time": np.array([self.time])}

    def states(self) -> dict[str, np.ndarray]:
        """Only the states, by name, which is much quicker than `values`."""
        return {state.name: self._store.read(state, memory.STATE) for state in self.system.rates}

    def set_values(self, values: Mapping[str, ArrayLike]) -> None:
        """Change states, discretes or parameters, and solve the algebraic equations again."""
        known = {s.name: s for s in self._symbols() if s.role not in (Role.TIME, Role.LINK)}
        for name, value in values.items():
            if name not in known:
                raise ModelError(f"'{name}' cannot be set: it is not a state, a discrete or a parameter.")
            self._store.write(known[name], value)
        self._set_up()
        self._check(self._drive(loop.EVALUATE))

    def rates(self) -> dict[str, np.ndarray]:
        """The derivative of every state, as the kernels compute it."""
        self._drive(loop.EVALUATE)
        return {state.name: self._store.read(state, memory.RATE) for state in self.system.rates}

    def flat_dae(self) -> FlatDAE:
        """The present topology as one CasADi DAE, with the present state as its start."""
        from phpmodels.engine.dae.flat import flatten

        return flatten(self.system, self.values(), self.counts())

    def _symbols(self) -> list[Symbol]:
        return [
            symbol for symbol in self.system.table.by_name.values() if symbol in self.kernels.columns.slots
        ]

    def _values(self, row: int) -> dict[str, np.ndarray]:
        return {symbol.name: self._store.read(symbol, row) for symbol in self._symbols()}

    def _load(self, snapshot: snapshots.Snapshot, *, grow: bool = False) -> None:
        system, model = self.system, self.system.model
        self._store = store = snapshots.restore(self.kernels, self._encoding, snapshot, grow=grow)
        holds = any(v.op == "hold" for part in self.kernels.programs["refresh"].loops for v in part.values)
        hold_interval = model.settings.hold_interval if holds or self.kernels.implicit else math.inf
        self._band = (
            band_layout.lay_out(self.kernels, store) if isinstance(self.kernels, ChainKernels) else None
        )
        programs = {
            name: self._address(name) for name in memory.PROGRAMS.split() if name in self.kernels.programs
        }
        settings = programs | {
            "newton": self._loops.address if self._loops else programs.get("newton", 0),
            "time_column": self.kernels.columns.slots[system.table.time].column,
            "explicit_method": tableaus.LEAN if self.kernels.has_lean_stages() else tableaus.EXPLICIT,
            "closed": model.closed,
            "leader": self.kernels.groups.index(ordering.leading_group(system))
            if model.chain
            else memory.NONE,
            "tolerance": self._tolerance,
            "output_interval": self._interval,
            "frame": math.floor(self.time / self._interval + loop.SAME_FRAME) + 1,
            "hold_interval": hold_interval,
            "allowed_hold": hold_interval,
            "allowed_step": model.settings.max_step,
            "last_event": -math.inf,
        }
        for name, setting in settings.items():
            store.run[name] = setting
        for symbol in system.symbols(Role.PARAMETER):
            store.write(symbol, system.start(symbol))
        for symbol in self.kernels.constants:
            store.write(symbol, symbol.value)
        for symbol in system.symbols(Role.LINK):
            if isinstance(symbol.value, Indexed):
                store.write(symbol, system.partners(symbol))
        self._set_up()
        self._drive(loop.RELINK)

    def _set_up(self) -> None:
        self.program("setup")()
        self._store.share_constants()
        exact = False
        for transition in self.system.transitions:
            slack = 0.0 if self._exact else self._store.read(("slack", transition))[0]
            waits = transition.changes_chain and slack > 0
            # No such event cuts a step short that is implicit along the chain, or a long chain would crawl.
            reach = math.inf if waits and self._band else slack
            self._store.write(transition, reach, memory.SLACK, reach="capacity")
            self._store.write(transition, slack / 2 if waits else 0.0, memory.PATIENCE, reach="capacity")
            exact |= slack == 0
        self._store.run["has_exact"] = exact

    def _grow(self) -> None:
        old = self._store
        parameters = {symbol: old.read(symbol) for symbol in self.system.symbols(Role.PARAMETER)}
        self._load(self.snapshot(), grow=True)
        for symbol, value in parameters.items():
            self._store.write(symbol, value)
        self._set_up()
        for name in [*memory.COUNTERS.split(), "logged", "probing", "frame"]:
            self._store.run[name] = old.run[name]
        self._store.chain.log[:] = old.chain.log

    def _initialise(self) -> None:
        """Apply the components' initial equations until they change nothing."""
        store, changing = self._store, list(self.system.initial)
        for _ in range(MOST_PASSES):
            if not changing:
                return
            self._drive(loop.EVALUATE)
            self.program("initial")()
            new = {symbol: store.read(("initial", symbol)) for symbol in self.system.initial}
            changing = [s for s in new if not np.allclose(new[s], store.read(s), rtol=1e-14, atol=0)]
            for symbol, value in new.items():
                store.write(symbol, np.where(np.isfinite(value), value, store.read(symbol)))
        raise ModelError(
            f"The initial values of {', '.join(s.name for s in changing)} are not finite or do not settle. "
            "Check what they follow from, or give one of them a number."
        )

    def program(self, name: str) -> Callable[[], None]:
        """One of the kernels, bound to the present state. It is valid until the solver next advances."""
        arrays = self._store.memory
        rows = arrays.states
        banks = rows[memory.STATE], rows[memory.RATE], arrays.guards[memory.GUARD], rows[memory.SCALE]
        pointers = (bank.ctypes.data for bank in (*banks, arrays.work, arrays.groups))
        return partial(PROGRAM(self._address(name)), *pointers)

    def _drive(self, task: int, until: float = 0.0, frames: int = 1) -> Status:
        store, started = self._store, time.perf_counter()
        drive: Any = chain_loop.drive_chain if self._band else loop.drive
        compiling = not getattr(drive, "signatures", True) and not compilation.is_cached(drive)
        if compiling:
            self._announce("Compiling the solver. This takes under a minute, and is done once.")
        tape = self._tape.blank(store.memory.groups, frames)
        arrays = store.memory, self._encoding.tables, store.chain, *([self._band] if self._band else [])
        status: Status = drive(*arrays, tape, task, float(until))
        self.compile_seconds += time.perf_counter() - started if compiling else 0.0
        if self._loops and self._loops.error:
            error, self._loops.error = self._loops.error, None
            raise error
        return status

    def _present_frame(self) -> Take:
        self._drive(loop.RECORD)
        return self._tape.take(self._store.memory.groups)

    def _check(self, status: Status) -> None:
        if status != Status.DONE:
            text = explain(status, self.system, self._store, self._encoding.transitions)
            raise SolverError(f"{text} {self._blame(status)}".rstrip())

    def _blame(self, status: Status) -> str:
        from phpmodels.engine.dae.blame import not_finite

        unsound = status in (Status.NOT_FINITE, Status.STEP_TOO_SMALL)
        small = sum(self.counts().values()) <= MOST_TRACED
        finite = all(np.isfinite(values).all() for values in self.states().values())
        return not_finite(self.flat_dae()) if unsound and small and finite else ""
