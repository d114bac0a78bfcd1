"""What a run inherits from an earlier one, and how its result is put together."""

from __future__ import annotations

import tomllib
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

from phpmodels.cases.building import unset_keys
from phpmodels.cases.case import Case, as_typed, load_case
from phpmodels.results.result import Outcome, Result
from phpmodels.results.statistics.summary import summarise
from phpmodels.simulation.checkpoint import Checkpoint
from phpmodels.simulation.data_end import without_false_verdict
from phpmodels.simulation.keeping import Keeper
from phpmodels.simulation.restart import check_restart
from phpmodels.simulation.steps import Steps
from phpmodels.support.storage import nearest_folder, spare_folders, user_path

if TYPE_CHECKING:
    from phpmodels.engine import Solver
    from phpmodels.engine.runtime.snapshots import Snapshot
    from phpmodels.simulation.stopping import Ceiling, HotSpotWatch


@dataclass
class Run:
    """A case, and what it inherits from an earlier run. `first_state` replaces the model's start."""

    case: Case
    earlier: Result | None = None
    first_state: Snapshot | None = None
    ceiling: Ceiling | None = None
    hot_spots: HotSpotWatch | None = None
    checkpoint: Checkpoint | None = None
    solver: Solver | None = None  # its own once it has begun; before that, one whose equations it may reuse
    inherited: dict[str, Any] = field(default_factory=dict)
    conditions_change: bool = False
    conditions_since: float = 0.0
    warnings: list[str] = field(default_factory=list)
    warm_up_simulated: float = 0.0
    warm_up_solving: float = 0.0
    _empty: float | None = None

    @property
    def end(self) -> float:
        return self.case.run.max_duration if self.case.run.duration is None else self.case.run.duration

    @cached_property
    def steps(self) -> Steps:
        before = self.earlier.summary if self.earlier else {}
        return Steps(self.case, before.get("steps", []), before.get("simulated_s", 0.0))

    def empty_resistance(self, solver: Solver) -> float | None:
        """Under the highest step of a stepped load, and else under the present one."""
        from phpmodels.simulation.empty_tube import empty_tube_resistance

        if self._empty is None:
            self._empty = empty_tube_resistance(solver, self.steps.strongest)
        return self._empty

    def continue_from(self, earlier: Result) -> None:
        end_key = "run.max_duration" if self.case.run.duration is None else "run.duration"
        # What the model chose for the earlier run stays, even if its default has changed since.
        before = getattr(self.case.model.parameters, "earlier_defaults", {})
        stated = tomllib.loads(earlier.case_toml).get("model", {})
        chosen = earlier.annotations.get("chosen", {key: stated.get(key, old) for key, old in before.items()})
        self.inherited = unset_keys(self.case, chosen)
        case_toml = load_case(self.case, self.inherited).to_toml()
        self.conditions_change, self.warnings = check_restart(earlier, case_toml, self.end, end_key, chosen)
        self.conditions_since = earlier.summary[
            "simulated_s" if self.conditions_change else "conditions_since_s"
        ]
        self.earlier = earlier

    def earliest_mean(self, time: float) -> float:
        """When means may begin: at the last change of conditions, unless the run has not passed it.

        Those of a stepped load are of its latest step, unless the case says what to discard.
        """
        step = self.steps.latest_start(time) if self.case.run.discard is None else 0.0
        return max(step, self.conditions_since if self.conditions_since < time else 0.0)

    def keeper(self, out: str | PathLike[str] | None) -> Keeper:
        settings = self.case.run
        folders = [*([] if out is None else [nearest_folder(user_path(out))]), *spare_folders()]
        pinned = (self.conditions_since, settings.discard or 0.0, *self.steps.edges)
        keeper = Keeper(folders if settings.keep == "history" else None, pinned)
        if self.earlier:
            keeper.inherit(self.earlier.history, self.conditions_change)
        return keeper

    def result(
        self,
        solver: Solver,
        keeper: Keeper,
        annotations: dict[str, Any],
        outcome: Outcome,
        message: str,
        seconds: float,
        for_now: bool = False,
    ) -> Result:
        digest, empty = keeper.digest(solver), None if outcome == "failed" else self.empty_resistance(solver)
        summary = summarise(
            digest,
            discard=self.case.run.discard,
            earliest=self.earliest_mean(solver.time),
            halt=solver.halt,
            empty_resistance=empty,
        )
        self.steps.close(solver.time, lambda: digest, lambda: empty)
        summary |= self.steps.keys(digest, solver.halt, empty)
        before = self.earlier.summary if self.earlier else {}
        statistics = Counter(before.get("statistics", {}))
        statistics.update({name: int(count) for name, count in solver.statistics.items()})
        summary |= {
            "model_error": annotations.get("model_error"),
            "outcome": outcome,
            "message": message,
            "halt": solver.halt.reason if solver.halt else None,
            "conditions_since_s": self.conditions_since,
            "solve_s": before.get("solve_s", self.warm_up_solving) + seconds,
            "warm_up_s": before.get("warm_up_s", self.warm_up_simulated),
            "compile_s": before.get("compile_s", 0.0) + float(solver.compile_seconds),
            "statistics": dict(statistics),
            "warnings": list(
                dict.fromkeys(
                    [*solver.notes, *self.warnings, *summary["warnings"], *annotations.get("warnings", ())]
                )
            ),
        }
        return Result(
            without_false_verdict(summary, self.case),
            keeper.close(solver, for_now=for_now),
            self.case.to_toml(),
            annotations,
            solver.snapshot(),
            typed_case=as_typed(self.case),
        )
