"""Fit the default model's six constants to all the devices, and again with each device left out."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import differential_evolution
from scipy.special import expit
from scipy.stats import qmc

from phpcomponents.models.parts.fitted import FITTED, Fitted
from studies.papers.report import markdown_table
from studies.validation.devices import DEVICES, Device, Point
from studies.validation.resistances import CONSTANTS, Compared, compare, errors, stall, summary
from studies.validation.runs import NOT_RUN, Runs

# Narrower than what is plausible: a plate near its dry-out answers too steeply for a plane over all of that.
LOWEST = Fitted(3.4, 0.08, 0.28, 5.5, 1.3e-6, 6.5e-6)
HIGHEST = Fitted(4.8, 0.2, 0.55, 7.5, 2.2e-6, 9.5e-6)
TRIALS = 32
# Points that are at rest, or that say the same as those beside them.
SKIPPED = {
    "ohp1": ("20 W", "30 W"),
    "ground": ("80 W",),
    "jpl": ("10 °C", "240 W"),
    "copper": ("5 W",),
    "four_fluids": (", 10 W",),
}
DRY = math.log(1.5)  # no response lies further beyond its band or its limit, so a stall bends no plane
WRONG_VERDICT = math.log(1.5)  # the miss that it counts as
BLUR = 0.05  # of a verdict, in the logarithm of the resistance
SLOPE_PENALTY, PULL_TO_MIDDLE = 0.5, 0.002  # against noise, and for constants on which little depends


def constants(place: np.ndarray) -> Fitted:
    """Each coordinate runs from -1 to 1 over the logarithm of its range. Three digits are kept."""
    values = np.array(LOWEST) * (np.array(HIGHEST) / LOWEST) ** ((place + 1) / 2)
    return Fitted(*(float(f"{value:.3g}") for value in values))


def response(row: Compared) -> float:
    """The logarithm of a run's resistance. For a verdict, it is relative to the largest that works."""
    if isinstance(row.point.measured, bool):
        return min(math.log(stall(row.runs[0])), DRY)
    return min(math.log(row.resistances()[0]), math.log(row.point.measured[1]) + DRY)


def best(places: np.ndarray, responses: np.ndarray, points: Sequence[Point]) -> np.ndarray:
    """Where the mean miss is least, if each point's response is a plane with the scatter of the trials."""
    size = places.shape[1]
    design = np.column_stack([np.ones(len(places)), places])
    planes = np.linalg.solve(design.T @ design + np.diag([0] + [SLOPE_PENALTY] * size), design.T @ responses)
    scatter = responses - design @ planes

    def miss(place: np.ndarray) -> float:
        found = (planes[0] + place @ planes[1:] + scatter).T
        return float(np.mean(list(map(_miss, points, found))) + PULL_TO_MIDDLE * place @ place)

    return np.asarray(differential_evolution(miss, [(-1, 1)] * size, seed=0, tol=1e-4).x)


def _miss(point: Point, responses: np.ndarray) -> np.ndarray:
    if isinstance(point.measured, bool):
        return np.asarray(WRONG_VERDICT * expit((responses if point.measured else -responses) / BLUR))
    return np.asarray(np.abs(responses - responses.clip(*np.log(point.measured))))


def _fits(runs: Runs) -> dict[str, Fitted]:
    """By the device that is left out, and under "" with none. Empty unless all the trials have run."""
    listed = [
        (device, point)
        for name, device in DEVICES.items()
        for point in device.points
        if not any(words in point.label for words in SKIPPED.get(name, ()))
    ]
    places = 2 * qmc.Sobol(len(FITTED), seed=0).random(TRIALS) - 1
    trials = [{CONSTANTS: constants(place), "run.seed": seed} for seed, place in enumerate(places)]
    found = runs.outcomes(summary, [{**d.case, **p.keys, **trial} for trial in trials for d, p in listed])
    if None in found:
        return {}
    rows = (Compared(*pair, [run]) for pair, run in zip(listed * TRIALS, found, strict=True))
    responses = np.reshape(list(map(response, rows)), (TRIALS, -1))

    def without(left_out: Device | None) -> Fitted:
        kept = [number for number, (device, _) in enumerate(listed) if device is not left_out]
        return constants(best(places, responses[:, kept], [listed[number][1] for number in kept]))

    return {"": without(None)} | {name: without(device) for name, device in DEVICES.items()}


def _left_out(runs: Runs, fits: dict[str, Fitted]) -> str:
    inside = compare(runs, {name: {} for name in DEVICES})
    outside = compare(runs, {name: {CONSTANTS: fits[name]} for name in DEVICES})
    groups = {device.title: [device] for device in DEVICES.values()}
    groups |= {
        f"All {kind}s": [one for one in DEVICES.values() if one.kind == kind] for kind in ("plate", "tube")
    }
    lines = []
    for title, devices in groups.items():
        cells = [errors(row for row in rows if row.device in devices) for rows in (inside, outside)]
        lines.append([title, *("; ".join(filter(None, [error, right])) for error, _, right in cells)])
    return markdown_table(["Mean error; right verdicts", "In the fit", "Left out"], lines)


def report(runs: Runs) -> str:
    """The constants of each fit, and the error of each device on one seed when it was in the fit and not."""
    if not (fits := _fits(runs)):
        return f"The trials of the fit were {NOT_RUN}."
    lines = [
        [DEVICES[name].title if name else "None", *(f"{value:g}" for value in one)]
        for name, one in fits.items()
    ]
    return (
        markdown_table(["Left out", *Fitted._fields], lines)
        + "\n\n"
        + _left_out(runs._replace(seeds=1), fits)
    )
