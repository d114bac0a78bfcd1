"""Running a case in time."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any

from phpmodels.cases.building import SCRIPT_CHANGES, build_model, check_same_changes
from phpmodels.cases.case import Case, load_case
from phpmodels.errors import SolverError, WriteError
from phpmodels.results.result import Outcome, Result, load_result
from phpmodels.results.statistics.histories import SAME_TIME
from phpmodels.results.statistics.summary import headline
from phpmodels.results.store.netcdf_paths import check_suffix
from phpmodels.simulation.checkpoint import Checkpoint
from phpmodels.simulation.data_end import explained
from phpmodels.simulation.identity import point_key
from phpmodels.simulation.keeping import SUMMARY_GROUP, Keeper
from phpmodels.simulation.run import Run
from phpmodels.simulation.stopping import Watch
from phpmodels.simulation.warm_up import from_time_zero, wants_warm_up, warm_up
from phpmodels.support.interrupts import deferred_interrupt
from phpmodels.support.rescue import save_or_rescue
from phpmodels.support.storage import check_writable, user_path

if TYPE_CHECKING:
    from phpmodels.engine import Solver
    from phpmodels.engine.runtime.snapshots import Snapshot
    from phpmodels.equations import Component, Model

__all__ = ["SimulationError", "simulate"]

Progress = Callable[[float, float | None], None]
Status = Callable[[str], None]

# In s. The solver returns at every multiple of this, so that a restart takes the same steps as one run.
SLICE = 0.25
# In s of the clock, between two interim answers.
INTERIM_PAUSE = 1.0


class SimulationError(SolverError):
    """The solver failed during a run, or the disks filled up. `result` holds what was computed until then."""

    result: Result


def simulate(
    case: Case | str | PathLike[str] | dict[str, Any],
    *,
    set: Sequence[str] = (),
    components: Sequence[Component] = (),
    remove: Sequence[str] = (),
    out: str | PathLike[str] | None = None,
    restart: Result | str | PathLike[str] | None = None,
    progress: Progress | None = None,
    status: Status | None = None,
    interim: Status | None = None,
) -> Result:
    """Simulate a case in time, and return a `Result` with its summary and its histories.

    The run lasts for `run.duration`. If the case gives no duration, the run goes on until its means settle.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `set` changes the case first, as in `["tube.turns=8"]`.
    - `components` are instances of `Component` to add to the case's model.
    - `remove` names components to take out of the model, before any are added.
    - `out` is a NetCDF file to which the result is saved. A long run keeps a checkpoint beside that file,
      from which the same call goes on if the process was killed.
    - `restart` is an earlier result to continue, or its file. `run.duration` is then the total time,
      including that of the earlier run.
    - `progress` is called with the simulated time and the end time, in seconds. The end time is None if it is
      not known.
    - `status` is called with a sentence before anything slow, such as compiling.
    - `interim` is called about once a second with the answer so far, such as "0.231 ± 0.0052 K/W".

    Ctrl-C returns the part that was computed, with the outcome "interrupted". If the solver fails, a
    `SolverError` is raised that has that part as `result`. In both cases the part is saved to `out`. If `out`
    cannot be written at the end, a `WriteError` has the result as `result`, and names the file to which it
    went instead.
    """
    run = Run(load_case(case, set=set))
    if out is not None:
        check_suffix(user_path(out))
        check_writable(user_path(out))
    if restart is not None:
        run.continue_from(restart if isinstance(restart, Result) else load_result(restart))
    model = build_model(run.case, set=run.inherited, components=components, remove=remove)
    if run.earlier is not None:
        check_same_changes(model, run.earlier.annotations)
    if out is not None:
        origin = {
            "after": run.earlier and run.earlier.summary,
            "changes": model.annotations.get(SCRIPT_CHANGES),
        }
        run.checkpoint = Checkpoint(user_path(out), point_key(run.case, "simulate", origin))
        if saved := run.checkpoint.read(status):
            run.continue_from(saved)
    return execute(run, model, out, progress, status, interim)


def simulate_from(
    case: Case,
    state: Snapshot | None,
    *,
    progress: Progress | None = None,
    status: Status | None = None,
    interim: Status | None = None,
) -> Result:
    """A run with a clock and means of its own, from the final state of one under other conditions."""
    run = Run(case, first_state=state and from_time_zero(state))
    return execute(run, build_model(case), None, progress, status, interim)


def execute(
    run: Run,
    model: Model,
    out: str | PathLike[str] | None,
    progress: Progress | None,
    status: Status | None,
    interim: Status | None,
) -> Result:
    """Solve a run that has been set up."""
    if run.case.run.duration is None:  # Nothing has settled while a table in time still changes the load.
        run.conditions_since = max(run.conditions_since, model.annotations.get("conditions_since", 0.0))
    solver = run.solver = _start(run, model, status)
    keeper = run.keeper(out)
    tell = _teller(run, solver, keeper, progress, interim)

    failure = None
    with deferred_interrupt() as interrupted:
        started, compiled = time.perf_counter(), solver.compile_seconds

        def so_far(outcome: Outcome, message: str, for_now: bool = False) -> Result:
            seconds = time.perf_counter() - started - (solver.compile_seconds - compiled)
            return run.result(solver, keeper, _with_sources(model), outcome, message, seconds, for_now)

        def after_slice() -> None:
            tell()
            if run.checkpoint and not solver.halt and 0 < solver.time < run.end - SAME_TIME:
                run.checkpoint.keep(partial(so_far, "interrupted", f"Saved at {solver.time:g} s.", True))

        try:
            outcome, message = _advance(run, solver, keeper, after_slice, interrupted)
        except (SolverError, WriteError) as error:
            outcome, message, failure = "failed", str(error), error
        solver.halt = solver.halt and explained(solver.halt, run.case, model.annotations)
        if solver.halt and solver.halt.beyond_data:
            message += f" {solver.halt.reason}"
        result = so_far(outcome, message)
        if out is not None:
            save_or_rescue(result, result.save, user_path(out))
        if run.checkpoint:
            run.checkpoint.remove()
    if failure is not None:
        raised = SimulationError(message)
        raised.result = result
        raise raised from failure
    return result


def _with_sources(model: Model) -> dict[str, Any]:
    """The model's annotations, with what its components cite, so that a file names them on its own."""
    given = [model.annotations.get("sources") or (), *(component.sources for component in model.components)]
    cited = [str(one) for sources in given for one in ([sources] if isinstance(sources, str) else sources)]
    return model.annotations | {"sources": list(dict.fromkeys(cited))}


def _start(run: Run, model: Model, status: Status | None) -> Solver:
    # Imported here so that bad input is refused without waiting for the compiler to load.
    from phpmodels.engine import Solver

    settings = run.case.run
    state = run.earlier.snapshot if run.earlier else run.first_state
    warming = not state and wants_warm_up(model, settings)
    new_solver = partial(
        Solver,
        model,
        tolerance=settings.tolerance,
        output_interval=settings.output_interval,
        exact_events=settings.exact_events,
        record_instances=settings.keep == "history" or [SUMMARY_GROUP],
        status=status,
    )
    cold = new_solver(snapshot=state, like=run.solver)
    if not warming:
        return cold
    if status:
        status("Warming up with lighter walls.")
    started = time.perf_counter()
    snapshot, run.warm_up_simulated = warm_up(model, cold, settings.tolerance)
    run.warm_up_solving = time.perf_counter() - started
    if snapshot is None:
        if settings.warm_up:
            run.warnings.append("Lighter walls found no steady state, so the run started without a warm-up.")
        return cold
    warm = new_solver(snapshot=snapshot, like=cold)
    warm.compile_seconds += cold.compile_seconds
    return warm


def _advance(
    run: Run, solver: Solver, keeper: Keeper, tell: Callable[[], None], interrupted: Callable[[], bool]
) -> tuple[Outcome, str]:
    """Solve slice by slice. Returns the outcome and a sentence on why the run ended."""
    watch = Watch(run.case.run, solver, run.conditions_since)
    tell()
    while solver.time < run.end - SAME_TIME and not solver.halt:
        if interrupted():
            return "interrupted", f"Interrupted at {solver.time:g} s."
        keeper.relieve(solver)
        if keeper.overflow:
            raise WriteError(
                f"At {solver.time:g} s, no folder has room for more of the history ({keeper.overflow}). "
                'Free some space, or set run.keep = "means".'
            )
        solver.advance(min((math.floor((solver.time + SAME_TIME) / SLICE) + 1) * SLICE, run.end))
        run.steps.close(solver.time, partial(keeper.digest, solver), partial(run.empty_resistance, solver))
        tell()
        if run.ceiling:
            run.ceiling.check(solver)
        if run.hot_spots:
            run.hot_spots.check(solver, partial(keeper.digest, solver))
        if watch.is_due() and (verdict := watch.verdict(keeper.digest(solver))):
            return "finished", verdict
    if solver.halt:
        return "finished", f"The model ended the run at {solver.time:g} s."
    if run.case.run.duration is None and not watch.has_settled(keeper.digest(solver)):
        run.warnings.append(
            f"The means did not settle to run.precision within run.max_duration = {run.end:g} s. "
            "Raise it and restart from this result, or accept the uncertainties."
        )
    return "finished", f"Simulated {solver.time:g} s."


def _teller(
    run: Run, solver: Solver, keeper: Keeper, progress: Progress | None, interim: Status | None
) -> Callable[[], None]:
    """What reports the time after each slice, and now and then the answer so far."""
    settings, told = run.case.run, -math.inf

    def tell() -> None:
        nonlocal told
        if interim and time.perf_counter() - told >= INTERIM_PAUSE:
            answer = headline(keeper.digest(solver), settings.discard, run.earliest_mean(solver.time))
            if answer:
                interim(answer)
                told = time.perf_counter()
        if progress:
            progress(solver.time, settings.duration)

    return tell
