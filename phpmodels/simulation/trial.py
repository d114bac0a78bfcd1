"""A run that judges a design. It ends once the design has failed, and goes on while it is still warming."""

from collections.abc import Mapping
from typing import Any

from phpmodels.cases.building import build_model
from phpmodels.cases.case import Case
from phpmodels.cases.tables.device import PowerSchedule
from phpmodels.cases.tables.run import LONGEST_RUN
from phpmodels.simulation.run import Run
from phpmodels.simulation.running import execute
from phpmodels.simulation.stopping import Ceiling, HotSpotWatch

WARMING = 0.03  # of the load; a device that stores more is still warming
DOUBLINGS = 4  # of the duration, at most
SLOW_WALL = 0.25  # of the duration; a wall with a longer time constant is warmed up first


def trial(
    case: Case,
    ceiling: tuple[str, float] | None = None,
    stretch: float = 1.0,
    rival: tuple[str, float, float] | None = None,
) -> dict[str, Any]:
    """The summary, with `warming`. `ceiling` is a temperature's name and the limit that ends the run.

    On a conducting wall under a steady load, the run lasts `stretch` times the case's duration. `rival` is a
    key, its sign as a cost, and the cost to beat. A run that is plainly worse is not stretched.
    `horizon_s` is the length of a stretched run, and `early` the summary of an earlier, working part.
    """
    model, settings = build_model(case), case.run
    walled = "heat_stores" in model.annotations and not isinstance(case.evaporator.power, PowerSchedule)
    changes: dict[str, Any] = {"run.keep": "means"}
    whole = 0.0
    if walled and (duration := settings.duration):
        whole = min(stretch * duration, LONGEST_RUN / 2**DOUBLINGS)
        changes["run.duration"] = duration = min(duration, whole) if rival else whole
        if settings.warm_up is None and model.annotations.get("warming_time", 0) > SLOW_WALL * duration:
            changes["run.warm_up"] = True
    result = solver = early = None
    hot_spots = HotSpotWatch(settings.discard or 0.0) if walled else None
    for _ in range(DOUBLINGS + 1):
        run = Run(case.with_values(changes), ceiling=Ceiling(*ceiling) if ceiling and walled else None)
        run.solver, run.hot_spots = solver, hot_spots
        if result:
            run.continue_from(result)
        result, solver = execute(run, model, None, None, None, None), run.solver
        warming = walled and _is_warming(result.summary)
        promising = rival is not None and run.end < whole and _may_beat(result.summary, *rival)
        if not ((warming or promising) and settings.duration) or result.outcome != "finished":
            break
        early = result.summary if result.summary["works"] and not warming else early
        changes |= {"run.duration": max(2 * run.end, whole * promising), "run.discard": run.end}
    assert result is not None
    return result.summary | {"warming": warming, "horizon_s": whole or settings.duration, "early": early}


def _may_beat(summary: Mapping[str, Any], key: str, sign: float, cost: float) -> bool:
    value, error = summary.get(key), summary["uncertainty"].get(key) or 0.0
    return bool(summary["works"]) and isinstance(value, float) and sign * value - error <= cost


def _is_warming(summary: Mapping[str, Any]) -> bool:
    if summary["halt"] or summary["regime"] == "dry-out" or not summary["heat_in_W"]:
        return False
    stored = summary["heat_in_W"] - summary["heat_out_W"] - summary.get("ambient_loss_W", 0.0)
    return summary["works"] is None or stored > WARMING * summary["heat_in_W"]
