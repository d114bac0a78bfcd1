"""Running one device as a user would, and judging how it ended."""

import json
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from phpmodels import Case, InputError, Result, SolverError, load_case, simulate
from phpmodels.engine.history import History
from phpmodels.simulation.checklist import LEDGER_LIMITS
from studies.campaign.devices import LONG_DURATION

# Evaluations for each simulated second: hundreds of times what a usual device needs. More counts as a stall.
WORK_LIMIT = 3e6
# The only refusals that are physics. Any other means that the campaign or the program is wrong.
PHYSICAL_REFUSALS = ("leaves no vapor", "leaves no slugs", "has no state of rest")
# In K. Vapor that slugs compress or expand may take a wall this far beyond what heater and cooler allow.
WALL_MARGIN = 3.0
END_MARGIN = 0.05  # of a temperature
SAME_PLACE = 1e-9  # m; above the rounding of any position
SOUND = ("ran", "dried out", "halted", "refused")


@dataclass(frozen=True)
class Verdict:
    """One of `SOUND`, or the kind of failure; and what the run went through."""

    outcome: str
    detail: str = ""
    boiled: bool = False
    started: bool = False
    extrapolated: bool = False
    long: bool = False
    mass_error: float = 0.0
    energy_error: float = 0.0
    work: float = 0.0
    """Evaluations for each simulated second."""
    seconds: float = 0.0
    """Of processor time."""

    @property
    def sound(self) -> bool:
        return self.outcome in SOUND


def judge(tables: dict[str, Any]) -> Verdict:
    """Simulate a case and check its result."""
    started = time.process_time()
    try:
        case = load_case(tables)
        result = simulate(case)
    except InputError as error:
        physical = any(words in str(error) for words in PHYSICAL_REFUSALS)
        return Verdict("refused" if physical else "wrongly refused", str(error))
    except SolverError as error:
        return Verdict("solver error", str(error), seconds=time.process_time() - started)
    summary = result.summary
    ending = "dried out" if summary["regime"] == "dry-out" else "halted" if summary["halt"] else "ran"
    outcome, detail = next(flaws(case, result), (ending, summary["halt"] or ""))
    plugs = result.history.series["vapor_plugs"].values
    return Verdict(
        outcome,
        detail,
        boiled=bool((np.diff(plugs) > 0).any()),
        started=summary["startup_time_s"] is not None,
        extrapolated=any("extrapolated" in warning for warning in summary["warnings"]),
        long=case.run.duration == LONG_DURATION,
        mass_error=summary["mass_error"] or 0.0,
        energy_error=summary["energy_error"] or 0.0,
        work=_work(case, result),
        seconds=time.process_time() - started,
    )


def flaws(case: Case, result: Result) -> Iterator[tuple[str, str]]:
    """The kind and the particulars of all that is wrong with a result."""
    summary, values = result.summary, _recorded(result.history)
    for name, numbers in values.items():
        if not np.isfinite(numbers).all():
            yield "not finite", name
    try:
        json.dumps(summary, allow_nan=False)
    except ValueError:
        yield "not finite", "the summary"
    for name, limit in LEDGER_LIMITS.items():
        if (error := summary[f"{name}_error"]) is None or error > limit:
            yield "open ledger", f"{name}: {error} of {summary['ledgers'][name]['scale_name']}"
    if summary["halt"] and summary["regime_reason"] != summary["halt"]:
        yield "no regime", summary["halt"]
    for name, numbers in values.items():
        if name.endswith((".mass", "pressure", "temperature")) and (numbers <= 0).any():
            yield "unphysical", f"{name} falls to {numbers.min():.3g}"
    yield from _false_halt(case, result)
    yield from _overlaps(result)
    yield from _dry_twice(result)
    yield from _beyond_the_fits(case, result, values)
    yield from _impossible_wall(case, result, values)
    if (work := _work(case, result)) > WORK_LIMIT:
        yield "stall", f"{work:.1e} evaluations a second"


def _work(case: Case, result: Result) -> float:
    return float(result.summary["statistics"]["evaluations"] / case.run.duration)


def _recorded(history: History) -> dict[str, np.ndarray]:
    """Every series by name. Those that are no plain values have "integral" added to it."""
    series = dict(history.series)
    for group, records in history.groups.items():
        series |= {f"{group}.{name}": one for name, one in records.series.items()}
    return {f"{name} integral" if s.role != "value" else name: s.values for name, s in series.items()}


def _false_halt(case: Case, result: Result) -> Iterator[tuple[str, str]]:
    """Vapor beside a conducting wall nears an end of the fluid's range only if that wall does."""
    summary, (low, high) = result.summary, case.load_fluid().temperature_range
    if (
        not summary["halt"]
        or (peak := summary["peak_temperature_K"]) is None
        or case.model.name != "conjugate"
    ):
        return
    if summary["regime"] == "near-critical" and peak < (1 - END_MARGIN) * high:
        yield "false halt", f"near-critical at {high:.0f} K, with the wall at {peak:.0f} K"
    if summary["regime"] == "freezing" and case.condenser.sink_temperature > (1 + END_MARGIN) * low:
        yield (
            "false halt",
            f"freezing at {low:.0f} K, with the sink at {case.condenser.sink_temperature:.0f} K",
        )


def _overlaps(result: Result) -> Iterator[tuple[str, str]]:
    """Plugs and slugs tile the tube. Slugs may overlap by the slack of a collapse, a third of a diameter."""
    if "slug" not in result.history.groups:
        return
    filled = np.zeros(len(result.history.groups["slug"].count))
    for name in ("slug", "liquid", "plug"):
        group = result.history.groups[name]
        lengths = group.series["right"].values - group.series["left"].values
        if lengths.min(initial=0) < 0:
            yield "unphysical", f"a length of {name} falls to {lengths.min():.3g} m"
        if name != "liquid":
            frames = np.repeat(np.arange(len(group.count)), group.count)
            filled += np.bincount(frames, lengths, len(group.count))
    miss = np.abs(filled - result.annotations["tube_length"])
    if (miss > result.history.groups["plug"].count * result.annotations["inner_diameter"] / 3).any():
        yield "unphysical", f"plugs and slugs miss the tube's length by {miss.max():.3g} m"


def _dry_twice(result: Result) -> Iterator[tuple[str, str]]:
    """Wall in two dry spots at once would have a film of negative conductance."""
    spots = result.history.groups.get("dry_spot")
    if spots is None or "left" not in spots.series:
        return
    left, right = spots.series["left"].values, spots.series["right"].values
    neighbours = (np.diff(np.repeat(spots.time, spots.count)) == 0) & (np.diff(left) >= 0)
    overlap = (np.minimum(right[:-1], right[1:]) - left[1:])[neighbours].max(initial=0)
    if overlap > SAME_PLACE:
        yield "unphysical", f"two dry spots overlap by {overlap:.3g} m"


def _beyond_the_fits(case: Case, result: Result, values: dict[str, np.ndarray]) -> Iterator[tuple[str, str]]:
    """The fluid stays where its properties are known, or the summary says that it did not."""
    low, high = case.load_fluid().temperature_range
    said = " ".join(result.summary["warnings"])
    for name, side, words in (
        ("plug.saturation_temperature", -1, ["pressure is outside"]),
        ("plug.saturation_temperature", 1, ["pressure is outside", "critical point"]),
        ("liquid.temperature", -1, ["liquid that is hotter or colder"]),
        ("liquid.temperature", 1, ["liquid that is hotter or colder"]),
    ):
        furthest = side * (side * values.get(name, np.array([low]))).max()
        if not low <= furthest <= high and not any(phrase in said for phrase in words):
            yield (
                "out of range",
                f"{name} reaches {furthest:.5g} K, and is known from {low:.5g} to {high:.5g}",
            )


def _impossible_wall(case: Case, result: Result, values: dict[str, np.ndarray]) -> Iterator[tuple[str, str]]:
    """A tube is no colder than its sink, and no hotter than if it kept all its heat.

    An unstable wall would otherwise pass for a dry-out.
    """
    if "wall.temperature" not in values or case.plate:
        return
    sink = case.condenser.temperature or case.condenser.coolant_temperature
    assert sink is not None
    capacity = result.annotations["wall_capacity"] * 2 * case.tube.turns * case.evaporator.length
    start = (case.initial and case.initial.temperature) or sink
    ceiling = case.evaporator.temperature or (
        start + case.evaporator.power * result.summary["simulated_s"] / capacity
    )
    coldest, hottest = values["wall.temperature"].min(), result.summary["peak_temperature_K"]
    if coldest < sink - WALL_MARGIN or hottest > ceiling + WALL_MARGIN:
        reached = f"{coldest:.1f} to {hottest:.1f} K"
        yield (
            "unphysical",
            f"the wall goes from {reached}, and should keep within {sink:.1f} to {ceiling:.1f} K",
        )
