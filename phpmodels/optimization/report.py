"""An optimum, as people read it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from phpmodels.optimization.goals import unit_of
from phpmodels.support.readable import Page, Rows
from phpmodels.support.temperatures import case_scale, difference_unit, is_temperature

if TYPE_CHECKING:
    from phpmodels.cases.case import Case
    from phpmodels.optimization.outcome import Optimum


def display(case: Case, key: str) -> tuple[str, float, float]:
    """The unit in which a JSON key of a case is shown, with the factor and the offset from SI."""
    if is_temperature(key) or (key == "threshold" and case.evaporator.temperature is not None):
        return case_scale(case).display
    if key.endswith("rate_per_s"):
        return "1/s", 1.0, 0.0
    unit = unit_of(key)
    return {"m": ("mm", 1e3, 0.0), "Pa": ("MPa", 1e-6, 0.0), "1": ("", 1.0, 0.0)}.get(unit, (unit, 1.0, 0.0))


def show_value(case: Case, key: str, value: float) -> str:
    """The SI value of a JSON key, with its unit."""
    unit, factor, offset = display(case, key)
    return f"{value * factor + offset:.5g} {unit}".rstrip()


def report(optimum: Optimum) -> Page:
    """The design, the objective, each constraint with its price, and the front."""
    problem = optimum.stated
    case, goal = problem.case, problem.objectives[0]
    worst = f", at worst of {len(problem.conditions)} conditions" if len(problem.conditions) > 1 else ""
    value = "unknown" if math.isnan(optimum.objective) else show_value(case, goal.key, optimum.objective)
    if optimum.interval:
        value += f" ({' to '.join(show_value(case, goal.key, end) for end in optimum.interval)})"
    rows = [(f"{goal.sense.title()} {goal.key}", value + worst)]
    if not optimum.feasible:
        rows.insert(0, ("Feasible", "NO: this is only the closest design"))
    if optimum.model_error:
        rows.append(("Model error", f"about {optimum.model_error:.0%} of the resistance, besides that noise"))
    elif optimum.interval:
        rows.append(("Model error", "unknown for this device, and not in that interval"))
    for name, setting in optimum.best.items():
        text = problem.show(name, setting)
        if setting != problem.given[name]:
            text += f" (from {problem.show(name, problem.given[name])})"
        if name in optimum.bounds:
            unit = problem.keys[name].display if name in problem.keys else ("", 1.0, 0.0)
            text += ", at an end of its range" + _price(case, goal.key, optimum.bounds[name], unit)
        rows.append((name, text))
    for constraint in problem.constraints:
        if (reached := optimum.constraints.get(constraint.text)) is None:
            continue
        text = show_value(case, constraint.key, reached)
        if constraint.text in optimum.active:
            text += ", active" + _price(
                case, goal.key, optimum.active[constraint.text], display(case, constraint.key)
            )
        if excess := optimum.violations.get(constraint.text):
            name, factor, _ = display(case, constraint.key)
            text += f", VIOLATED by {excess * factor:.3g} {difference_unit(name)}".rstrip()
            text += ": ease the bound by that"
        rows.append((constraint.text, text))
    if optimum.method:
        rows.append(("Method", f"{optimum.method}; {optimum.evaluations} evaluations"))
    return Page([Rows(rows), *_comparisons(optimum), *_front(optimum)], optimum.warnings)


def _comparisons(optimum: Optimum) -> list[str | Rows]:
    problem, rows = optimum.stated, []
    for row in optimum.comparisons:
        changed = {name: value for name, value in row["design"].items() if value != optimum.best[name]}
        name = row["name"] + (f" ({problem.show(*changed.popitem())})" if len(changed) == 1 else "")
        value = (
            "-"
            if row["objective"] is None
            else show_value(problem.case, problem.objectives[0].key, row["objective"])
        )
        notes = (
            [f"fails: {row['failure']}"] if row["failure"] else [f"breaks {one}" for one in row["violates"]]
        )
        notes += ["a forecast"] * (row["basis"] == "forecast")
        rows.append((name, value, "; ".join(notes) or "not run" * (row["objective"] is None)))
    rough = ", roughly, from single runs" if problem.seeded_sources else ""
    return ["", f"Other designs{rough}:", Rows(rows)] if rows else []


def _front(optimum: Optimum) -> list[str | Rows]:
    if not optimum.front:
        return []
    problem, rows = optimum.stated, []
    keys = [objective.key for objective in problem.objectives]
    for row in optimum.front:
        mark = "*" if row["design"] == optimum.best else " "
        values = (show_value(problem.case, *pair) for pair in zip(keys, row["objectives"], strict=True))
        rows.append([mark, *values, problem.label(row["design"])])
    form = "{} " + "{:<16}" * len(keys) + "{}"
    return ["", f"The front of {' and '.join(keys)} (* is shown above):", Rows(rows, form=form)]


def _price(case: Case, objective: str, price: float | None, per: tuple[str, float, float]) -> str:
    if price is None:
        return ""
    unit, factor, _ = display(case, objective)
    change = f"{price * factor / per[1]:+.4g} {unit}".rstrip()
    return difference_unit(f": {change} per {per[0] or 'unit'} that the bound rises")
