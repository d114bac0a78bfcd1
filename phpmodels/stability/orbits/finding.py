"""Periodic orbits of a case, and their derivatives."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from phpmodels.cases.building import build_model
from phpmodels.cases.case import Case, load_case
from phpmodels.cases.keys import find_key
from phpmodels.cases.settings import Settings
from phpmodels.engine import Solver
from phpmodels.equations import Model
from phpmodels.errors import InputError
from phpmodels.stability.orbits.equations import OrbitEquations
from phpmodels.stability.orbits.flow import Flow, NoOrbitError, Passage
from phpmodels.stability.orbits.shooting import Cycle, conserved_sums, first_return, in_phase, shoot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["NoOrbitError", "Orbit", "periodic_orbit"]

Source = Case | Model | str | PathLike[str] | Mapping[str, Any]

MOTION = "slug.position"
SETTLE = 2.0  # seconds; some tens of periods of a heat pipe
MOST_ROUNDS = 5  # of simulating for that long, until the motion nearly repeats
# The relative step by which building a model is differenced. It balances truncation against noise.
KEY_STEP = 1e-4
# Frozen values that the simulation moves by less than this share are taken from the case's start.
STAYED = 1e-3
# The simulation carries conserved quantities from the start to the orbit, and must not let them drift.
SETTLING_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Subject:
    """A case with its keys, or a bare model with its parameters, and the state whose swing is measured."""

    source: Case | Model
    motion: str
    settle: float

    @classmethod
    def of(cls, source: Source, settings: Settings, motion: str, settle: float) -> Subject:
        """From what a user gives."""
        if not (math.isfinite(settle) and settle > 0):
            raise InputError(f"settle: {settle} is no time to simulate for. Give a positive one, in seconds.")
        if isinstance(source, Model) and settings:
            raise InputError("set= changes a case. Give a model's parameters to its components.")
        return cls(source if isinstance(source, Model) else load_case(source, settings), motion, settle)

    def value(self, key: str) -> float:
        """The present value of a continuous key, in SI."""
        if isinstance(self.source, Case):
            return find_key(self.source, key).value
        values = Solver(self.source).values().get(key, np.empty(0))
        if values.size != 1:
            raise InputError(f"{key}: the model has no single parameter of this name.")
        return float(values[0])

    def solver(self, changes: Mapping[str, float]) -> Solver:
        """A solver at the start."""
        source = self.source
        if isinstance(source, Model):
            solver = Solver(source, SETTLING_TOLERANCE, exact_events=True, record_instances=False)
            solver.set_values(changes)
            return solver
        for key, value in changes.items():
            source = find_key(source, key).set(source, value)
        return Solver(build_model(source), SETTLING_TOLERANCE, exact_events=True, record_instances=False)


class Orbit:
    """A periodic motion, as `periodic_orbit` returns it. All values are in SI.

    - `summary` has "frequency_Hz", "amplitude" and the mean of each averaged report, such as "heat_in_W".
    - `period` is the time of one cycle.
    - `time` and `states` sample one period. `states` has an array for each state's name, with a row for each
      time.
    - `events` lists the events of one period, each with its time.
    - `multipliers` are the Floquet multipliers, largest first. Each is the factor by which a small
      disturbance grows in one period.
    - `trivial` counts, by kind, the multipliers that equal 1 whatever the stability, and that are left out of
      `multipliers`.
    - `phase_error` measures the accuracy of the multipliers.
    - `passive` names the states that are left out of the orbit.
    """

    def __init__(self, subject: Subject, changes: Mapping[str, float], cycle: Cycle, anchored: bool) -> None:
        self._subject, self._changes, self._anchored, self.cycle = subject, dict(changes), anchored, cycle
        equations, passage = cycle.flow.equations, cycle.passage
        self.period, self.events, self.passive = cycle.period, passage.events, equations.passive
        self.motion, self.motion_unit = subject.motion, equations.motion_unit
        self.multipliers, self.phase_error = cycle.multipliers(), cycle.phase_error()
        self.trivial = {"phase": 1, "conserved": len(cycle.conserved) - cycle.curved, "neutral": cycle.curved}
        self.time, names = np.array(passage.times), np.array(equations.names)
        path = passage.path[:, : equations.size]
        self.states = {name: path[:, names == name] for name in equations.names}
        swings = np.ptp([turn[equations.motion, 0] for turn in passage.turns], axis=0)
        self._widest = int(equations.motion[np.argmax(swings)])
        keys = [f"{name}_{unit}" if unit in ("W", "K") else name for name, unit in equations.means.items()]
        values = self._measures(passage)[:, 0].tolist()
        self.summary = dict(zip(["frequency_Hz", "amplitude", *keys], values, strict=True))

    @property
    def amplitude(self) -> float:
        """Half the range of the motion, in the instance that swings most."""
        return self.summary["amplitude"]

    @property
    def stable(self) -> bool:
        """Whether neighbouring motions approach this one."""
        return bool((np.abs(self.multipliers) < 1).all())

    def __repr__(self) -> str:
        return (
            f"<Orbit: {1 / self.period:.5g} Hz, amplitude {self.amplitude:.5g} {self.motion_unit}, "
            f"largest multiplier {np.abs(self.multipliers).max(initial=0):.4g}>"
        )

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot one period of the motion, and the multipliers.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        from phpmodels.stability.orbits.plot import plot_orbit
        from phpmodels.support.figures import deliver

        return deliver(plot_orbit(self), path)

    def derivatives(self, keys: Sequence[str]) -> dict[str, dict[str, float]]:
        """Return the derivative of each entry of `summary` by each of `keys`, in SI.

        `keys` are names of continuous keys of the case, or of a bare model's parameters. Read the answer as
        `derivatives[quantity][key]`.

        The variational equations give the derivatives by the model's parameters and charge. Central
        differences are used only for the step from a key to those, for the effect on one period of moving a
        mesh's edges, and, between two simulations, for the charge of a neutral direction.
        """
        keys = [keys] if isinstance(keys, str) else list(keys)
        if not keys:
            return {name: {} for name in self.summary}
        if not self._anchored:
            raise InputError(
                "The start-up changed the topology or the slow states, so this orbit's charge is no smooth "
                "function of the case. Give [initial] the plugs and the temperature that the run ends with."
            )
        cycle, equations = self.cycle, self.cycle.flow.equations
        size, scale = equations.size, equations.scale[:, None]
        steps, *effects = (np.array(part).T for part in zip(*map(self._effects, keys), strict=True))
        directions, excess, mesh_gap, mesh_measures = effects
        passage = Flow(equations, directions).run(cycle.start, self.period, tangents=True)
        gap = passage.points[-1][:size, 1 + size :] + mesh_gap
        shift, stretch = cycle.correction(gap / scale, excess)
        measures = self._measures(passage)
        total = measures[:, 1 : 1 + size] @ shift + measures[:, 1 + size :] + mesh_measures
        by_stretch = np.concatenate([[0, 0], cycle.flow.rate.value(cycle.start)[equations.modes.stop :]])
        by_stretch -= measures[:, 0]
        by_stretch[1] = 0  # the extremes lie within the period
        total = (total + np.outer(by_stretch, stretch)) / steps
        rows = zip(self.summary, total.tolist(), strict=True)
        return {name: dict(zip(keys, row, strict=True)) for name, row in rows}

    def _measures(self, passage: Passage) -> np.ndarray:
        """A row for each entry of the summary: its value, and its tangents at a fixed period."""
        turns = np.array([turn[self._widest] for turn in passage.turns])
        amplitude = (turns[np.argmax(turns[:, 0])] - turns[np.argmin(turns[:, 0])]) / 2
        frequency = np.eye(1, len(amplitude)) / self.period
        means = passage.points[-1][self.cycle.flow.equations.modes.stop :] / self.period
        return np.vstack([frequency, amplitude, means])

    def _effects(self, key: str) -> tuple[Any, ...]:
        """A unit of the key, and what that changes: the constants, the excess of the conserved sums, and
        through the meshes, which are no parameters, the end of the period and the summary."""
        value = self._changes[key] if key in self._changes else self._subject.value(key)
        unit, cycle, own = abs(value) or 1.0, self.cycle, self.cycle.flow.equations
        sides = []
        for sign in 1, -1:
            solver = self._subject.solver(self._changes | {key: value + sign * KEY_STEP * unit})
            other = OrbitEquations(solver, self.motion)
            if (other.names, other.links, len(other.c0)) != (own.names, own.links, len(own.c0)):
                raise InputError(f"{key}: the model changes its form at this value, so it has no derivative.")
            constants, flow = other.c0, Flow(other)
            sums = conserved_sums(flow, cycle.passage, own.scale)
            excess = sums.T @ sums @ ((cycle.start - other.y0)[: own.size] / own.scale)
            if cycle.curved:
                solver.advance(self._subject.settle)
                arrival = in_phase(flow, OrbitEquations(solver, self.motion).y0, cycle)
                curved = cycle.conserved[-cycle.curved :]
                excess += curved.T @ curved @ ((cycle.start - arrival)[: own.size] / own.scale)
            end, measures = np.zeros(own.size), np.zeros(len(self.summary))
            if other.edges != own.edges:
                # The zones and their parameters only make sense together, so both are differenced.
                constants, passage = own.c0, flow.run(cycle.start, self.period)
                end, measures = passage.path[-1, : own.size], self._measures(passage)[:, 0]
            sides.append((constants, excess, end, measures))
        return unit, *((high - low) / (2 * KEY_STEP) for high, low in zip(*sides, strict=True))

    def continued(self, changes: Mapping[str, float]) -> Orbit:
        """Return the neighbouring orbit after `changes`, a mapping from keys to their new SI values.

        Where possible, the new orbit is found by Newton's method from this one, without a simulation.
        """
        changes = self._changes | dict(changes)
        if self.cycle.curved:  # only a simulation tells which of the neutral family the case reaches
            return find_orbit(self._subject, changes)
        equations = OrbitEquations(self._subject.solver(changes), self.motion)
        own = self.cycle.flow.equations
        if not self._anchored or (equations.names, equations.links) != (own.names, own.links):
            raise NoOrbitError("The orbit cannot be continued, since the case starts with other plugs.")
        cycle = shoot(Flow(equations), self.cycle.start, self.period, equations.y0, limit=0)
        return Orbit(self._subject, changes, cycle, anchored=True)


def periodic_orbit(
    case: Source, *, set: Settings = (), settle: float = SETTLE, motion: str = MOTION
) -> Orbit:
    """Find the periodic motion on which a case settles, and whether that motion is stable.

    The case is simulated until its motion nearly repeats. Newton's method then finds the orbit.

    - `case` is a case, as `load_case` takes it, or a `Model`.
    - `set` changes the case first, as in `load_case`. It cannot be given with a `Model`.
    - `settle` is the time to simulate before looking for a repeat, in seconds. Up to five such rounds are
      tried.
    - `motion` names the state whose amplitude is measured.

    Returns an `Orbit`. If the motion does not repeat, a `NoOrbitError` says why.
    """
    return find_orbit(Subject.of(case, set, motion, settle), {})


def find_orbit(subject: Subject, changes: Mapping[str, float]) -> Orbit:
    """Simulate, and shoot from where that ends."""
    settle = subject.settle
    solver = subject.solver(changes)
    start = OrbitEquations(solver, subject.motion)
    for rounds in range(1, MOST_ROUNDS + 1):
        solver.advance(rounds * settle)
        if solver.halt:
            raise NoOrbitError(f"The run halts at {solver.time:g} s: {solver.halt.reason}")
        end = OrbitEquations(solver, subject.motion)
        anchored = (start.names, start.links) == (end.names, end.links) and np.allclose(
            start.c0[start.frozen], end.c0[end.frozen], rtol=STAYED, atol=0
        )
        if anchored:
            end.c0 = start.c0
        flow = Flow(end)
        if guess := first_return(flow, end.y0, settle):
            cycle = shoot(flow, *guess, charge=guess[0])
            return Orbit(replace(subject, settle=solver.time), changes, cycle, anchored)
    raise NoOrbitError(
        f"The motion does not repeat after {solver.time:g} s. It may be chaotic, or settle later."
    )
