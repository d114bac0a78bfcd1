"""Holding a device at one load after another, and keeping each outcome on disk."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from phpmodels.cases.case import Case
from phpmodels.errors import InputError
from phpmodels.results.result import Result, load_result
from phpmodels.results.statistics.histories import between
from phpmodels.simulation.identity import point_key
from phpmodels.simulation.running import simulate_from

# Of the resistance, unless the case sets run.precision. It is well within the model's own error.
PRECISION = 0.05


@dataclass(frozen=True)
class Held:
    """A load in W and its run. `key` names the case and all the loads that led to it."""

    power: float
    result: Result
    key: str

    @property
    def works(self) -> bool | None:
        """As in the summary."""
        return self.result.summary["works"]

    @property
    def halted(self) -> bool:
        """Whether the run was ended, so that none can go on from it."""
        return self.result.summary["halt"] is not None


@dataclass
class Rig:
    """`store` is the folder of finished loads, and `reused` counts those that were read from it."""

    case: Case
    store: Path | None
    progress: Callable[[float, float | None], None] | None = None
    status: Callable[[str], None] | None = None
    interim: Callable[[str], None] | None = None
    reused: int = 0

    def case_at(self, power: float) -> Case:
        """The case with that load, of which only the means are kept."""
        settings = {"run.keep": "means", "run.precision": self.case.run.precision or PRECISION}
        return self.case.with_values({"evaporator.temperature": None, "evaporator.power": power, **settings})

    def hold(self, power: float, after: Held | None) -> Held:
        """Run a load from the state that another has left, or from cold."""
        case = self.case_at(power)
        key = point_key(case, "curve", {"after": after and after.key})
        path = self.store / f"{key}.nc" if self.store else None
        if path and path.is_file():
            with suppress(InputError):  # A damaged file is computed again.
                held = Held(power, load_result(path), key)
                self.reused += 1
                return held
        if self.status:
            self.status(f"Holding {power:g} W.")
        state = after.result.snapshot if after else None
        result = simulate_from(case, state, progress=self.progress, status=self.status, interim=self.interim)
        if result.outcome == "interrupted":
            raise KeyboardInterrupt
        end = float(result.history.time[-1])
        result = replace(result, history=between(result.history, end, end))
        if path:
            result.save(path)
        return Held(power, result, key)
