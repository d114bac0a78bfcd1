"""The devices with which the conjugate model was compared, and how far off it was."""

import math
from typing import NamedTuple

from phpmodels import Case
from phpmodels.cases import Annotations

NEAR = 2.0  # a size within this factor of those compared is like them
NEAR_PRESSURE = 5.0  # the same for the reduced pressure, which spans decades
LEAST_TILT = math.radians(30)  # all the tubes were upright, and level ones work in another way


class Compared(NamedTuple):
    """The mean error of the resistance, and the ranges of the devices. Lengths are in m."""

    error: float
    bore: tuple[float, float]
    turns: tuple[int, int]
    leg: tuple[float, float]
    reduced_pressure: tuple[float, float]
    """Of saturation at the sink's temperature."""


# `python -m studies.validation` measures the errors, and tests hold the ranges to its devices.
COMPARED = {
    "plate": Compared(0.14, (1e-3, 1e-3), (17, 21), (0.137, 0.188), (0.049, 0.325)),
    "tube": Compared(0.09, (2e-3, 2e-3), (5, 8), (0.18, 0.18), (1.44e-4, 1.26e-3)),
}


def traits(case: Case) -> dict[str, float]:
    """What a device is compared by, under the names of `Compared`."""
    fluid, tube = case.load_fluid(), case.tube
    sink = case.condenser.sink_temperature
    lowest, highest = fluid.temperature_range
    pressure = float(fluid.saturation_pressure(min(max(sink, lowest), highest)))
    return {
        "bore": tube.inner_diameter,
        "turns": tube.turns,
        "leg": case.tube_length / (2 * tube.turns),
        "reduced_pressure": pressure / fluid.critical_pressure,
    }


def expected_error(case: Case, validated: bool) -> Annotations:
    """The error of the kind of device, or a warning of how this one differs from all that were compared."""
    kind = "plate" if case.plate else "tube"
    known, tube, unlike = COMPARED[kind], case.tube, []
    for name, value in traits(case).items():
        (low, high), near = getattr(known, name), NEAR_PRESSURE if name == "reduced_pressure" else NEAR
        if not low / near <= value <= high * near:
            span = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (low, high)))
            unit = " m" if name in ("bore", "leg") else ""
            unlike.append(f"{name.replace('_', ' ')} {value:.3g}{unit}, against {span}{unit}")
    upright = math.sin(tube.inclination) >= math.sin(LEAST_TILT) and "gravity" not in case.options
    differences = {
        "no help from gravity": kind == "tube" and not upright,
        "no loop": not tube.closed_loop,
        "valves": bool(case.valves),
        "other physics than the default": not validated,
    }
    unlike += [words for words, differs in differences.items() if differs]
    if not unlike:
        return Annotations(model_error=known.error)
    warning = (
        f"The model was compared with no {kind} like this one ({'; '.join(unlike)}), "
        "so its error is not known. Check it against a measurement."
    )
    return Annotations(warnings=[warning])
