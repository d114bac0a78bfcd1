"""Random plausible devices. Each is a function of the campaign's seed and its own index, in SI units."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from phpmodels.fluids import Fluid, load_fluid

Tables = dict[str, Any]

# Those of docs/physics/fluids.md. Water counts thrice: it is the commonest, and alone in dewetting the wall.
FLUIDS = {"water": 3} | dict.fromkeys(
    [
        *("ethanol", "methanol", "acetone", "R123", "R141b", "R134a", "R142b"),
        *("R245fa", "R1233zd(E)", "butane", "ammonia", "FC-72", "nitrogen"),
    ],
    1,
)
MATERIALS = {"copper": 3, "aluminum": 2, "stainless steel": 3, "titanium": 1, "glass": 1}
# In m s. A run lasts this over the tube's length, within `DURATIONS`, so that all cost about the same.
TUBE_SECONDS = 3.0
DURATIONS = (0.25, 3.0)
# Every so many of the conjugate devices run for this long instead, with frames this far apart, in s.
LONG_EVERY, LONG_DURATION, LONG_INTERVAL = 3, 30.0, 0.05
UNHEATED_SHARE = 0.05
LOWEST_PRESSURE = 2e3  # Pa, at the sink; water at 17 °C


class Dice:
    """The draws of one device."""

    def __init__(self, seed: int, index: int) -> None:
        self._random = np.random.default_rng([seed, index])

    def between(self, low: float, high: float) -> float:
        """Uniform, and rounded so that a printed case is easy to read."""
        return float(f"{self._random.uniform(low, high):.4g}")

    def scale(self, low: float, high: float) -> float:
        """Uniform in the logarithm."""
        return float(f"{math.exp(self._random.uniform(math.log(low), math.log(high))):.3g}")

    def chance(self, probability: float) -> bool:
        return bool(self._random.random() < probability)

    def pick(self, weights: Mapping[Any, float]) -> Any:
        shares = np.array(list(weights.values()), float)
        return list(weights)[self._random.choice(len(shares), p=shares / shares.sum())]


def device(index: int, seed: int = 0, *, brief: bool = False) -> tuple[str, Tables]:
    """The name of a device's family, and its case. With `brief`, no run is a long one."""
    dice = Dice(seed, index)
    family = dice.pick({name: share for name, (share, _) in FAMILIES.items()})
    case = _pipe(dice)
    case["run"]["seed"] = index
    FAMILIES[family][1](case, dice, load_fluid(case["fluid"]))
    if family.startswith("conjugate") and index % LONG_EVERY == 0 and not brief:
        case["run"] |= {"duration": LONG_DURATION, "output_interval": LONG_INTERVAL}
    return family, case


def _pipe(dice: Dice) -> Tables:
    turns, name = round(dice.scale(0.7, 60.4)), dice.pick(FLUIDS)
    hot, cold = dice.scale(0.01, 0.1), dice.scale(0.015, 0.12)
    between = 0.0 if dice.chance(0.1) else dice.scale(0.01, 0.12)
    angle = dice.pick({90: 2, 0: 2, -90: 1}) if dice.chance(0.5) else dice.between(-90, 90)
    duration = float(np.clip(TUBE_SECONDS / (2 * turns * (hot + between + cold)), *DURATIONS))
    return {
        "fluid": name,
        "tube": {
            "turns": turns,
            "inner_diameter": dice.scale(0.5e-3, 5e-3),
            "fill_ratio": dice.between(0.1, 0.9),
            "closed_loop": dice.chance(0.6),
            "inclination": f"{angle} deg",
        },
        "evaporator": {"length": hot},
        "adiabatic": {"length": between},
        "condenser": {"length": cold, "temperature": _sink(dice, load_fluid(name))},
        "run": {"duration": round(duration, 2)},
    }


def _sink(dice: Dice, fluid: Fluid) -> float:
    """From -20 to 70 °C where the fluid allows, and in a fifth of the cases anywhere that it works."""
    low = float(fluid.saturation_temperature(max(LOWEST_PRESSURE, 1.5 * fluid.pressure_range[0])))
    high = 0.85 * fluid.temperature_range[1]
    if dice.chance(0.8) and high > 300:
        low, high = max(low, 253.0), min(high, 343.0)
    return dice.between(low, high)


def _warmer(case: Tables, rise: float, fluid: Fluid) -> float:
    """The sink's temperature plus a rise, which stops short of the end of the fluid's range."""
    sink = case["condenser"]["temperature"]
    return round(sink + min(rise, 0.9 * (fluid.temperature_range[1] - sink)), 2)


def _hot_wall(case: Tables, dice: Dice, fluid: Fluid) -> None:
    rise = 0.0 if dice.chance(UNHEATED_SHARE) else dice.scale(2, 100)
    case["evaporator"]["temperature"] = _warmer(case, rise, fluid)


def _heater(case: Tables, dice: Dice) -> None:
    """From nothing to 40 W/cm² of the channel's wall, several times what dries most pipes out."""
    tube, flux = case["tube"], 0.0 if dice.chance(UNHEATED_SHARE) else dice.scale(3e3, 4e5)
    area = 2 * tube["turns"] * case["evaporator"]["length"] * math.pi * tube["inner_diameter"]
    case["evaporator"]["power"] = float(f"{flux * area:.3g}")


def _coolant(case: Tables, dice: Dice) -> None:
    condenser = case["condenser"]
    condenser["coolant_temperature"] = condenser.pop("temperature")
    condenser["heat_transfer_coefficient"] = dice.scale(100, 2e4)


def _wall(case: Tables, dice: Dice) -> None:
    """Thin, so that a short run gets past the warming of the metal."""
    case["tube"] |= {"wall_thickness": dice.scale(5e-5, 4e-4), "material": dice.pick(MATERIALS)}


def _conjugate(case: Tables, dice: Dice, fluid: Fluid) -> None:
    _wall(case, dice)
    _heater(case, dice)
    if dice.chance(0.4):
        case["initial"] = {"temperature": _warmer(case, dice.between(0, 40), fluid)}
    _coolant(case, dice)
    # Without the usual limit on the wall, it is the fluid that must end a run past dry-out.
    case["model"] = {"temperature_limit": 1500.0} if dice.chance(0.3) else {}


def _imposed(case: Tables, dice: Dice, fluid: Fluid) -> None:
    _wall(case, dice)
    _hot_wall(case, dice, fluid)
    case["adiabatic"]["length"] = case["adiabatic"]["length"] or 0.01  # two imposed zones may not touch


def _options(case: Tables, dice: Dice, fluid: Fluid) -> None:
    _conjugate(case, dice, fluid)
    receding = dice.between(5, 50)
    case["bends"] = {"loss": True}
    case["contact_angle"] = {
        "receding": f"{receding} deg",
        "advancing": f"{receding + dice.between(2, 40):.4g} deg",
    }


def _gas(case: Tables, dice: Dice, fluid: Fluid) -> None:
    _conjugate(case, dice, fluid)
    case["gas"] = {"partial_pressure": dice.scale(10, 2e4)}


def _valve(case: Tables, dice: Dice, fluid: Fluid) -> None:
    _conjugate(case, dice, fluid)
    leg = sum(case[zone]["length"] for zone in ("evaporator", "adiabatic", "condenser"))
    place = dice.between(0.2, 0.8) * 2 * case["tube"]["turns"] * leg
    case["valves"] = {"only": {"position": place, "direction": dice.pick({"forward": 1, "backward": 1})}}
    case["model"]["vapor"] = "saturated"


def _plate(case: Tables, dice: Dice, fluid: Fluid) -> None:
    _conjugate(case, dice, fluid)
    tube, side = case["tube"], case["tube"].pop("inner_diameter")
    hot, cold = case["evaporator"].pop("length"), case["condenser"].pop("length")
    leg, pitch = hot + case.pop("adiabatic")["length"] + cold, side * dice.between(1.4, 3)
    tube |= {"width": side, "height": side * dice.between(0.6, 1.4), "pitch": pitch}
    case["plate"] = {
        "length": leg + 4 * pitch,
        "width": (2 * tube["turns"] + 1) * pitch,
        "thickness": 2 * tube.pop("wall_thickness") + 0.2 * side,
        "material": tube.pop("material"),
        "leg_length": leg,
        "heaters": {"heater": {"x": [-leg / 2, -leg / 2 + hot]}},
        "coolers": {"cooler": {"x": [leg / 2 - cold, leg / 2]}},
    }


def _film(case: Tables, dice: Dice, fluid: Fluid) -> None:
    _hot_wall(case, dice, fluid)
    thickest = min(1e-4, 0.05 * case["tube"]["inner_diameter"])
    case["model"] = {"name": "film", "film_thickness": dice.scale(1e-5, thickest)}


def _separated_flow(case: Tables, dice: Dice, fluid: Fluid) -> None:
    _hot_wall(case, dice, fluid)
    case["model"] = {"name": "separated-flow"}
    if dice.chance(0.4):
        case["model"] |= {"evaporation": "cubic", "condensation": "nusselt", "capillary_force": "opposing"}


def _spring_mass(case: Tables, dice: Dice, fluid: Fluid) -> None:
    case["model"] = {"name": "spring-mass"}
    if dice.chance(0.5):
        _hot_wall(case, dice, fluid)
    else:
        case["tube"]["outer_diameter"] = case["tube"]["inner_diameter"] + 1e-3
        _heater(case, dice)
        _coolant(case, dice)


# Each family's share of the campaign, in per cent, and what makes a bare pipe one of its members.
FAMILIES: dict[str, tuple[int, Callable[[Tables, Dice, Fluid], None]]] = {
    "conjugate": (33, _conjugate),
    "conjugate, imposed walls": (8, _imposed),
    "conjugate, bends and hysteresis": (8, _options),
    "conjugate, gas": (7, _gas),
    "conjugate, valve and saturated vapor": (5, _valve),
    "conjugate, plate": (7, _plate),
    "film": (14, _film),
    "separated-flow": (11, _separated_flow),
    "spring-mass": (7, _spring_mass),
}
