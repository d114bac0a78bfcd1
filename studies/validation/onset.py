"""The load at which pipes start: `onset` against long cold runs, and against a measurement."""

from collections.abc import Mapping
from typing import Any

from phpmodels import load_case, onset, simulate
from studies.papers.report import markdown_table
from studies.validation.devices import DEVICES, LOAD
from studies.validation.runs import NOT_RUN, Keys, Runs

# Runs are this factor below and above the threshold. They last so many seconds, of which half count.
FACTOR, DURATION = 1.5, 480
MOVING = 0.01  # m/s
HIGHEST = 80  # W


def _copper(fluid: str, turns: int, inclination: str) -> Keys:
    tube = {"turns": turns, "inner_diameter": "2 mm", "outer_diameter": "3 mm", "inclination": inclination}
    return {
        "fluid": fluid,
        "tube": tube | {"material": "copper", "fill_ratio": 0.5},
        "evaporator.length": "60 mm",
        "adiabatic.length": "40 mm",
        "condenser": {"length": "80 mm", "coolant_temperature": "20 degC", "heat_transfer_coefficient": 1000},
    }


# Ma, Borgmeyer, Cheng and Zhang (IPACK2007-33246) measured an onset of 30 W.
MA = _copper("water", 5, "90 deg") | {
    "tube.inner_diameter": "1.65 mm",
    "tube.outer_diameter": "3.175 mm",
    "evaporator.length": "30 mm",
    "adiabatic.length": "30 mm",
    "condenser": {"length": "40 mm", "temperature": "20 degC"},
}
# This pipe has no threshold, so it is also run with more turns, and at these loads in W.
LEVEL = _copper("R134a", 10, "0 deg") | {"tube.inner_diameter": "1 mm", "tube.outer_diameter": "2 mm"}
LOADS_BY_TURNS = {10: (5, 15, 40, 80), 14: (25, 50), 20: (30, 70)}
PIPES = {
    "Ethanol, 8 turns, upright": _copper("ethanol", 8, "90 deg"),
    "Ethanol, 12 turns, level": _copper("ethanol", 12, "0 deg"),
    "Water, 4 turns, upright": _copper("water", 4, "90 deg"),
    "Acetone, 6 turns, 45°": _copper("acetone", 6, "45 deg"),
    "R134a, 10 turns of 1 mm, level": LEVEL,
    "Ground plate: butane, 17 turns, level": DEVICES["ground"].case | {"tube.inclination": "0 deg"},
    "Ma's tube: water, 5 turns, at 20 °C": MA,
    "The same at 60 °C": MA | {"condenser.temperature": "60 degC"},
}


def threshold(keys: Keys) -> dict:
    """The answer of `onset`, with its default starts."""
    answer = onset(load_case({}, {**keys, LOAD: HIGHEST / 4}), LOAD)
    return {key: answer[key] for key in ("threshold", "threshold_spread", "threshold_kind")}


def _cold_run(keys: Keys) -> Mapping[str, Any]:
    run = {"run.duration": DURATION, "run.discard": DURATION / 2, "run.keep": "means"}
    return simulate(load_case({}, {**keys, **run})).summary


def keeps_moving(keys: Keys) -> bool:
    """Whether the slugs move in the second half of a cold run with the true heat capacities."""
    return _cold_run(keys)["rms_slug_speed_m_per_s"] >= MOVING


def keeps_working(keys: Keys) -> bool:
    """Whether the fluid still carries the heat at the end of such a run."""
    return bool(_cold_run(keys)["works"])


def _turns_needed(runs: Runs) -> str:
    cases = [(turns, load) for turns, loads in LOADS_BY_TURNS.items() for load in loads]
    found = runs.seeded(keeps_working, [{**LEVEL, "tube.turns": turns, LOAD: load} for turns, load in cases])
    lines = [
        [str(turns), str(load), f"{sum(seeds)} of {len(seeds)}" if seeds else NOT_RUN]
        for (turns, load), seeds in zip(cases, found, strict=True)
    ]
    return markdown_table(["Turns of the level pipe of R134a", "Load, W", "Works"], lines)


def report(runs: Runs) -> str:
    """Each pipe's threshold, and how many of the seeds keep moving below and above it."""
    lines = []
    for (name, keys), found in zip(PIPES.items(), runs.outcomes(threshold, PIPES.values()), strict=True):
        if not (found and found["threshold"]):
            lines.append([name, "none" if found else NOT_RUN, "", "", "", ""])
            continue
        load, (low, high) = found["threshold"], found["threshold_spread"]
        sides = runs.seeded(keeps_moving, [{**keys, LOAD: load * factor} for factor in (1 / FACTOR, FACTOR)])
        counts = [f"{sum(side)} of {len(side)}" for side in sides]
        lines.append([name, f"{load:.3g}", f"{low:.2g} to {high:.2g}", found["threshold_kind"], *counts])
    heads = ["Pipe", "Onset, W", "Spread, W", "Kind", "Moving below", "Moving above"]
    return f"{markdown_table(heads, lines)}\n\n{_turns_needed(runs)}"
