"""The state of rest of a model, at the charge that it starts with."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phpmodels.engine import Solver
from phpmodels.engine.dae.flat import FlatDAE, flatten
from phpmodels.equations.model import Mesh, Model
from phpmodels.errors import InputError, SolverError
from phpmodels.stability.equilibrium.anchoring import anchor
from phpmodels.stability.equilibrium.relaxation import Effort, Relaxed, relax
from phpmodels.stability.equilibrium.residual import Residual, Values

# In s: the first step from a model's own start, and from a neighbouring equilibrium.
COLD_STEP, WARM_STEP = 1e-2, 1.0
INSTANTS = 1e-9, 1e-6, 1e-3  # s for which the solver runs, until it has fired the events that are due
MOST_EVENTS = 40


@dataclass(eq=False)
class Equilibrium:
    """A model at rest, as `find_equilibrium` returns it.

    - `model` is the model, and `solver` is a `Solver` that was set to the state of rest.
    - `values` has the SI values at rest by name, as `Solver.values` gives them.
    - `residual` says how exact the rest is: the largest relative change of the variables that a remaining
      rate amounts to.
    - `events` names the events that fired on the way to rest.
    - `origin` has the values whose conserved quantities were kept. They are those of the model's start, or of
      the state after the last of the `events`.
    - `drifting` has the rates of states that change for ever, but on which nothing depends.
    - `equations` are the equations that were solved, which `linearise` uses.
    """

    model: Model
    solver: Solver
    values: dict[str, np.ndarray]
    residual: float
    origin: dict[str, np.ndarray]
    events: list[str]
    drifting: dict[str, float]
    equations: Residual

    @cached_property
    def flat(self) -> FlatDAE:
        """The flat DAE at the equilibrium: all the model's equations as plain CasADi expressions."""
        return flatten(self.solver.system, self.values, self.equations.flat.counts)


def find_equilibrium(model: Model, start: Equilibrium | None = None) -> Equilibrium:
    """Find the state in which a model is at rest, whether that state is stable or not.

    The equilibrium has the same conserved quantities, such as the mass of fluid, as the model's own start.
    Whatever depends on time is taken at the start.

    - `model` is a `Model`, such as `build_model` returns.
    - `start` is the equilibrium of a similar model. The search then follows that equilibrium's branch, and
      reuses its derivatives.

    Returns an `Equilibrium`. If none is found, a `SolverError` says why. A model with a component that rules
    out rest, such as the default model, is refused with an `InputError`.
    """
    for component in model.components:
        if component.restless:
            raise InputError(
                f"A model with {component.name} has no state of rest to analyse. {component.restless}"
            )
    solver = Solver(model, exact_events=True, like=start.solver if start else None)
    origin = solver.values()
    attempts, equations = [(origin, COLD_STEP)], None
    if start is not None and not start.events and _same_layout(solver, start):
        # Moved by the difference of the two starts, the neighbour has this model's conserved quantities.
        guess = origin | {n: start.values[n] + (origin[n] - start.origin[n]) for n in start.equations.index}
        attempts.insert(0, (guess, WARM_STEP))
        equations = start.equations if _same_equations(solver, start) else None
    effort = Effort()
    for values, step in attempts:
        if equations is None or not np.isfinite(equations.value(*equations.pack(values))).all():
            equations = Residual(flatten(solver.system, values, solver.counts()))
        with suppress(SolverError):  # The slower way, through the events, finds it or tells the cause.
            relaxed = relax(equations, values, step, stop_at_events=False, effort=effort)
            if not relaxed.events:
                return _settle(solver, relaxed, origin, [])
    assert equations is not None
    return _through_events(solver, equations, origin, effort)


def _through_events(
    solver: Solver, equations: Residual, origin: dict[str, np.ndarray], effort: Effort
) -> Equilibrium:
    """Relax, and let the solver fire each event that is met on the way."""
    events: list[str] = []
    step = COLD_STEP
    for _ in range(MOST_EVENTS):
        relaxed = relax(equations, origin, step, stop_at_events=True, effort=effort)
        if not relaxed.events:
            return _settle(solver, relaxed, origin, events)
        events += relaxed.events
        solver.set_values(relaxed.equations.unpack(relaxed.y))
        fired = len(solver.events()), solver.counts()
        for instant in INSTANTS:
            if fired == (len(solver.events()), solver.counts()):
                solver.advance(solver.time + instant)
        if solver.halt or fired == (len(solver.events()), solver.counts()):
            cause = f" {solver.halt.reason}" if solver.halt else ""
            raise SolverError(
                f"No equilibrium was found: the way to rest ends at the event {relaxed.events[0]}.{cause} "
                "Try another start or a smaller load, or simulate it."
            )
        origin, step = solver.values(), relaxed.step
        equations = effort.remake(solver.flat_dae(), f"the event {relaxed.events[0]} fired")
    raise SolverError(
        f"No equilibrium was found: events keep firing on the way to rest, lastly {events[-1]}. "
        "Try a start that is nearer to rest, or simulate it."
    )


def _settle(solver: Solver, relaxed: Relaxed, origin: Values, events: list[str]) -> Equilibrium:
    relaxed = anchor(relaxed, origin)
    equations = relaxed.equations
    rates = equations.value(relaxed.y, equations.pack(origin)[1])
    drifting = {equations.names[k]: float(rates[k]) for k in np.flatnonzero(equations.unread & (rates != 0))}
    if drifting and equations.unread.all():
        raise SolverError(f"There is no equilibrium: nothing opposes the change of {', '.join(drifting)}.")
    solver.set_values(equations.unpack(relaxed.y))
    model = solver.system.model
    return Equilibrium(
        model, solver, solver.values(), relaxed.residual, {**origin}, events, drifting, equations
    )


def _same_layout(solver: Solver, other: Equilibrium) -> bool:
    values, links = solver.values(), other.equations.flat.links
    return (
        {name: one.shape for name, one in values.items() if name in other.equations.index}
        == {name: other.values[name].shape for name in other.equations.index}
    ) and all(name in values and np.array_equal(values[name], link) for name, link in links.items())


def _same_equations(solver: Solver, other: Equilibrium) -> bool:
    """Whether two models differ only in their parameters. A flat DAE has its meshes built in."""
    if solver.system.graph is other.solver.system.graph:
        return True
    ours, theirs = (_signature(one) for one in (solver, other.solver))
    return ours == theirs


def _signature(solver: Solver) -> list[object]:
    system = solver.system
    meshes = [group for group in system.model.groups.values() if isinstance(group, Mesh)]
    return [
        solver.kernels.source,
        [(name, one.shape) for name, one in solver.values().items()],
        [(mesh.shape, np.asarray(mesh.edges).tolist()) for mesh in meshes],
        [str(equation) for equation in system.binding.equations],
        [np.asarray(symbol.value).tolist() for symbol in solver.kernels.constants],
    ]
