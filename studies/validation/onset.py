"""The load at which oscillation starts, measured by Ma, Borgmeyer, Cheng and Zhang (IPACK2007-33246)."""

from studies.validation.runs import NOT_RUN, ZERO_CELSIUS, Row, Runs, Value, bracket, stepped, value

TITLE = "Onset"
ASSUMED = "upright; 5 turns of 30, 30 and 40 mm; no heater plate; 20 s a load; started means 10 mm/s rms"
MEASURED = 30  # W
LOADS = (2, 5, 10, 20, 30, 50)
HOLD, MOVING = 20, 0.01  # s, m/s
DEVICE = {
    "fluid": "water",
    "tube.turns": 5,
    "tube.inner_diameter": "1.65 mm",
    "tube.outer_diameter": "3.175 mm",
    "tube.material": "copper",
    "tube.fill_ratio": 0.5,
    "evaporator.length": "30 mm",
    "adiabatic.length": "30 mm",
    "condenser.length": "40 mm",
}


def onset(runs: Runs, celsius: float) -> Value:
    """The last load at rest and the first in motion, with their geometric mean."""
    stages = stepped(DEVICE | {"condenser.temperature": celsius + ZERO_CELSIUS}, LOADS, HOLD)
    resting = 0
    for load, result in zip(LOADS, runs.series(stages), strict=False):
        if result is None:
            return Value(NOT_RUN)
        if result.summary["rms_slug_speed_m_per_s"] >= MOVING:
            return bracket(resting, load)
        resting = load
    return Value(f"over {resting}")


def rows(runs: Runs) -> list[Row]:
    """The onset at both of the paper's operating temperatures, since it does not say which it means."""
    return [Row(f"Load at {celsius} °C, W", value(MEASURED), onset(runs, celsius)) for celsius in (20, 60)]
