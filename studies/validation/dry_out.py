"""Dry-out against the cold plate's temperature, measured by Diaz-Caraveo et al. (JPL, 2024)."""

from itertools import pairwise

from studies.validation.runs import (
    NOT_RUN,
    ZERO_CELSIUS,
    Keys,
    Row,
    Runs,
    Value,
    bracket,
    correlated,
    stepped,
    within,
)

TITLE = "Dry-out"
ASSUMED = (
    "horizontal; 14 of the 42 channels, at the same load each; round, in 0.25 mm of aluminum 6061; "
    "3,000 W/m²K; 5 s a load"
)
# Cold plate in °C: the loads in W at which dry-out begins and is complete.
MEASURED = {10: (225, 263), 30: (174, 193), 50: (None, 55)}
LOADS = (30, 40, 55, 75, 100, 130, 170, 225, 290, 380, 500)  # W, of the whole device
TURNS, OUR_TURNS, HOLD = 21, 7, 5
DEVICE = {
    "fluid": "R134a",
    "tube.turns": OUR_TURNS,
    "tube.inner_diameter": "1 mm",
    "tube.outer_diameter": "1.5 mm",
    "tube.material": "aluminum 6061",
    "tube.fill_ratio": 0.516,
    "tube.inclination": "0 deg",
    "evaporator.length": "76.2 mm",
    "adiabatic.length": "21.05 mm",
    "condenser.length": "86.75 mm",
}
# One change each, in search of the cause of the miss.
PROBES = {"upright": {"tube.inclination": "90 deg"}, "with all 42 channels": {"tube.turns": TURNS}}


def stages(celsius: float, changes: Keys) -> list[Keys]:
    """The rising loads on our share of the channels."""
    cooling = {
        "condenser.coolant_temperature": celsius + ZERO_CELSIUS,
        "condenser.heat_transfer_coefficient": 3000,
    }
    keys = {**DEVICE, **cooling, **changes}
    return stepped(keys, [load * keys["tube.turns"] / TURNS for load in LOADS], HOLD)


def limit(runs: Runs, steps: list[Keys]) -> Value:
    """The last load that was carried and the first that was not, with their geometric mean.

    A dry wall takes longer than one step to reach its limit, so a load also fails if
    under half of it comes out.
    """
    carried = 0
    for load, result in zip(LOADS, runs.series(steps), strict=False):
        if result is None:
            return Value(f"over {carried}; higher loads not run" if carried else NOT_RUN)
        summary = result.summary
        if summary["halt"] or summary["heat_out_W"] < summary["heat_in_W"] / 2:
            return bracket(carried, load)
        carried = load
    return Value(f"over {carried}")


def rows(runs: Runs) -> list[Row]:
    """The load of complete dry-out at each cold plate, and its trend."""
    found = []
    for celsius, (begins, complete) in MEASURED.items():
        ours, cold = limit(runs, stages(celsius, {})), celsius + ZERO_CELSIUS
        walls = {"tube.turns": TURNS, "condenser.temperature": cold, "evaporator.temperature": cold + 20}
        found.append(
            Row(
                f"Load at {celsius} °C, W",
                Value(f"{complete}" + (f" (begins at {begins})" if begins else ""), complete),
                ours,
                correlated(DEVICE | walls, "max_heat_W"),
                "±35 %",
                within(ours, 0.65 * complete, 1.35 * complete),
            )
        )
    loads = [row.untuned.number for row in found]
    falls = None if None in loads else all(a > b for a, b in pairwise(loads))
    trend = {True: "falls", False: "does not fall at each step", None: "not known"}[falls]
    return [
        *found,
        Row("As the plate warms", Value("falls"), Value(trend), aim="falls", met=falls),
        *(
            Row(f"Load at 10 °C, {name}", Value(), limit(runs, stages(10, keys)))
            for name, keys in PROBES.items()
        ),
    ]
