"""When a run has its answer, and need not go on."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from phpmodels.engine.history import Halt, History
from phpmodels.results.statistics.histories import SAME_TIME
from phpmodels.results.statistics.hot_spots import WINDOW, hot_spot
from phpmodels.results.statistics.operation import is_far_apart, operation
from phpmodels.results.statistics.settling import SETTLED_ERROR, has_settled
from phpmodels.results.statistics.summary import start_of_means

if TYPE_CHECKING:
    from phpmodels.cases.tables.run import Run
    from phpmodels.engine import Solver

# Settling is first tested after this many seconds: some tens of periods of a slow pipe.
FIRST_CHECK = 16.0
# Each test comes this much later than the last, so that all of them cost a few times the final one.
CHECK_GROWTH = 1.25
# A repeated test passes by luck sooner or later. Two passes in a row make that rare.
PASSES_NEEDED = 2


class Watch:
    """Tests a run from time to time. `since` is when its conditions last changed."""

    def __init__(self, settings: Run, solver: Solver, since: float) -> None:
        self._settings, self._solver, self._since = settings, solver, since
        self._origin = max(since, settings.discard or 0.0)
        self._next, self._passes = FIRST_CHECK, 0

    def is_due(self) -> bool:
        """Whether it is time for a test."""
        solver = self._solver
        late = solver.time - self._origin >= self._next - SAME_TIME
        return late and self._settings.duration is None and not solver.halt

    def verdict(self, history: History) -> str | None:
        """Why the run may end now, if it may. A runaway halts the solver."""
        time = self._solver.time
        self._next = CHECK_GROWTH * (time - self._origin)
        work = operation(history, self._empty_resistance) if is_far_apart(history) else None
        if reason := work and work.runaway():
            self._solver.halt = Halt(reason, "dry-out")
            return f"The pipe was running away after {time:g} s."
        self._passes = self._passes + 1 if self.has_settled(history) else 0
        return f"The means settled after {time:g} s." if self._passes == PASSES_NEEDED else None

    def has_settled(self, history: History) -> bool:
        """Whether the means are steady, and as precise as was asked."""
        start, _ = start_of_means(history, self._settings.discard, self._since)
        return has_settled(history, start, self._settings.precision or SETTLED_ERROR)

    @cached_property
    def _empty_resistance(self) -> float | None:
        from phpmodels.simulation.empty_tube import empty_tube_resistance

        return empty_tube_resistance(self._solver)


class Ceiling:
    """Ends a run once the mean of a temperature over a second passes a limit, in K."""

    def __init__(self, name: str, limit: float) -> None:
        self._name, self._limit = name, limit
        self._last: tuple[float, float] | None = None

    def check(self, solver: Solver) -> None:
        """Call it after each slice."""
        if solver.halt or (self._last and solver.time < self._last[0] + 1 - SAME_TIME):
            return
        state = solver.snapshot()
        integral = state.get(f"integral__{self._name}", state.get("integral__evaporator_temperature"))
        if integral is None:
            return
        before, self._last = self._last, (solver.time, float(integral.sum()))
        if before and self._last[1] - before[1] > self._limit * (solver.time - before[0]):
            solver.halt = Halt("It became far hotter than the constraint allows.", None)


class HotSpotWatch:
    """Ends a run as a dry-out once a part of its wall is dry, at any time after `start`."""

    def __init__(self, start: float) -> None:
        self._next = start + WINDOW

    def check(self, solver: Solver, history: Callable[[], History]) -> None:
        """Call it after each slice."""
        if solver.halt or solver.time < self._next - SAME_TIME:
            return
        self._next = solver.time + WINDOW
        if spot := hot_spot(history()):
            solver.halt = Halt(spot, "dry-out")
