"""Telling the end of a fluid's data from the end of its liquid state."""

from collections.abc import Mapping
from typing import Any

from phpmodels.cases.case import Case
from phpmodels.engine.history import Halt
from phpmodels.results.statistics.summary import DATA_ENDED
from phpmodels.support.temperatures import case_scale

# Data that reach this share of the critical temperature end because the liquid does.
NEARLY_CRITICAL = 0.94


def explained(halt: Halt, case: Case, annotations: Mapping[str, Any]) -> Halt:
    """The same halt, or one with no regime if all that happened is that a table ended."""
    at_top = halt.regime == "near-critical" or halt.event in annotations.get("halts_at_top_of_range", ())
    reason = _reason(case, at_top) if at_top or halt.regime == "freezing" else None
    return Halt(reason, None, halt.event, beyond_data=True) if reason else halt


def without_false_verdict(summary: dict[str, Any], case: Case) -> dict[str, Any]:
    """Nothing boils beyond the end of the data, so a pipe may fail there for that reason alone."""
    peak = summary["peak_temperature_K"]
    if summary["works"] or peak is None:
        return summary
    reason = _reason(case, True) if peak > case.load_fluid().temperature_range[1] else None
    if reason is None or reason == summary["halt"]:
        return summary
    unknown = {"regime": None, "regime_reason": reason, "works": None, "works_reason": DATA_ENDED}
    return summary | unknown | {"warnings": [reason, *summary["warnings"]]}


def _reason(case: Case, at_top: bool) -> str | None:
    fluid = case.load_fluid()
    edge, table = fluid.temperature_range[at_top], fluid.cut_by.get("high" if at_top else "low")
    if edge >= NEARLY_CRITICAL * fluid.critical_temperature if at_top else table is None:
        return None
    data = f"the table of {table}" if table else f"the data of {fluid.name}"
    advice = f"Extend properties.{table}" if table else "Give its properties as longer tables"
    return (
        f"The run reached the {'upper' if at_top else 'lower'} end of {data}, {case_scale(case).show(edge)}. "
        f"That says nothing of the pipe. {advice}, or stay within that temperature."
    )
