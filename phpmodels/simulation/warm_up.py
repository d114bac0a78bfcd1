"""Reaching steady state sooner, by running first with walls that store less heat.

Heat capacity drops out of a steady mean, except through the swings that it smooths. The run proper has the
true capacities, and starts from the light walls' mean temperatures.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from phpmodels.errors import InputError, SolverError

if TYPE_CHECKING:
    from phpmodels.cases.tables.run import Run
    from phpmodels.engine import Solver
    from phpmodels.engine.runtime.snapshots import Snapshot
    from phpmodels.equations import Model

HEAVY = 15.0  # s; a wall that warms faster has settled before the first test of that
MOST_LIGHTENING = 16.0  # lighter walls swing so much that their means are off
RETREAT = 4.0  # a light wall that overheats in a stopover is tried again, this much heavier
SAMPLING = 0.25  # s
SHORTEST, LONGEST = 4.0, 120.0  # s
# The warm-up ends when the last two quarters of it differ by this share of the whole change.
# An exponential approach then has under 1 % to go.
SETTLED = 0.02


class WarmUp(NamedTuple):
    """The state to start from, or None if no light wall got there, and the seconds simulated to find it."""

    snapshot: Snapshot | None
    seconds: float


def wants_warm_up(model: Model, settings: Run) -> bool:
    """Whether one was asked for, or else whether the wall is slow and only settled means are wanted.

    Refuses to ask it of a model that it would not help.
    """
    notes = model.annotations
    steady = notes.get("conditions_since", 0) <= 0
    if settings.warm_up is None:
        only_means = settings.keep == "means" and settings.duration is None and settings.discard is None
        return only_means and steady and "heat_stores" in notes and notes.get("warming_time", 0) > HEAVY
    if settings.warm_up and "heat_stores" not in notes:
        raise InputError("run.warm_up: this model has no wall that stores heat. Remove the key.")
    if settings.warm_up and not steady:
        raise InputError("run.warm_up: a load that changes in time has no one steady state. Remove the key.")
    return settings.warm_up


def warm_up(model: Model, like: Solver, tolerance: float | None) -> WarmUp:
    """Lighten the components in the annotation "heat_stores", and settle.

    Each has the parameter `capacity` and the state `temperature`. Walls so light that they shorten the hold
    would settle in no fewer steps.
    """
    from phpmodels.engine import Solver

    def start() -> Solver:
        return Solver(model, tolerance, output_interval=SAMPLING, record_instances=False, like=like)

    factor, seconds, stores = MOST_LIGHTENING, 0.0, model.annotations["heat_stores"]
    while factor > 1:
        solver = start()
        values = solver.values()
        capacities = {name: values[f"{name}.capacity"] for name in stores}
        solver.set_values({f"{name}.capacity": capacity / factor for name, capacity in capacities.items()})
        if solver.bearable_hold < model.settings.hold_interval:
            factor /= 2
            continue
        try:
            snapshot = _settle(solver, capacities)
        except SolverError:  # If the true walls fail too, the run proper says why.
            snapshot = None
        seconds += solver.time
        if snapshot is not None:
            return WarmUp(snapshot, seconds)
        factor /= RETREAT
    return WarmUp(None, seconds)


def _settle(solver: Solver, capacities: dict[str, np.ndarray]) -> Snapshot | None:
    stores = list(capacities)
    total = sum(capacity.sum() for capacity in capacities.values())
    samples: list[dict[str, np.ndarray]] = []
    means: list[float] = []
    while not _has_settled(means) and solver.time < LONGEST:
        states = solver.states()
        samples.append({name: states[f"{name}.temperature"] for name in stores})
        means.append(sum(capacities[name] @ samples[-1][name] for name in stores) / total)
        solver.advance(len(samples) * SAMPLING)
        if solver.halt:
            return None
    late = samples[len(samples) * 3 // 4 :]
    solver.set_values({f"{name}.temperature": np.mean([one[name] for one in late], 0) for name in stores})
    return from_time_zero(solver.snapshot())


def from_time_zero(snapshot: Snapshot) -> Snapshot:
    """The same state as the start of a new run. A snapshot without its integrals starts them from zero."""
    state = {name: value for name, value in snapshot.items() if not name.startswith("integral__")}
    return state | {"time": np.zeros(1)}


def _has_settled(means: list[float]) -> bool:
    if len(means) * SAMPLING < SHORTEST:
        return False
    *_, third, last = (quarter.mean() for quarter in np.array_split(np.array(means), 4))
    return bool(abs(last - third) <= SETTLED * abs(last - means[0]))
