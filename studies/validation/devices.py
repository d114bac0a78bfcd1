"""The measured devices, as cases. docs/physics/validation.md credits those who measured."""

from typing import Any, NamedTuple

from studies.validation.runs import Keys

LOAD = "evaporator.power"


class Point(NamedTuple):
    """Conditions, and the resistance in K/W as a band (low, high), or else whether the pipe works."""

    label: str
    keys: Keys
    measured: tuple[float, float] | bool


class Device(NamedTuple):
    """`between` names the thermocouples of the resistance, if it is not from heaters to coolers."""

    title: str
    case: Keys
    points: list[Point]
    between: tuple[str, str] | None = None

    @property
    def kind(self) -> str:
        """A plate or a tube."""
        return "plate" if "plate.length" in self.case else "tube"


def _loads(words: str, keys: Keys, measured: dict[int, Any]) -> list[Point]:
    return [
        Point(f"{words}{load} W", {**keys, LOAD: load}, (one, one) if isinstance(one, float) else one)
        for load, one in measured.items()
    ]


def _times(duration: float, discard: float) -> dict[str, float]:
    return {"run.duration": duration, "run.discard": discard}


def _cooling(coolant: str, coefficient: float) -> dict[str, Any]:
    return {"condenser.coolant_temperature": coolant, "condenser.heat_transfer_coefficient": coefficient}


def _copper(turns: int, outside: str, fill: float, lengths: tuple[int, int, int]) -> dict[str, Any]:
    tube = {"turns": turns, "inner_diameter": "2 mm", "outer_diameter": outside, "fill_ratio": fill}
    zones = zip(("evaporator", "adiabatic", "condenser"), lengths, strict=True)
    return {"tube": tube | {"material": "copper"}} | {f"{zone}.length": f"{mm} mm" for zone, mm in zones}


_BUTANE_PLATE = {
    "fluid": "butane",
    "tube": {"turns": 17, "width": "1 mm", "height": "1 mm", "pitch": "1.4015 mm", "fill_ratio": 0.46},
    "plate.thickness": "1.5 mm",
    "plate.material": {"conductivity": 193, "density": 2730, "heat_capacity": 893},
}
SENSOR_PLACES = ((-2.75, 0), (-1.4, 0), (-0.8, 0), (0, 0), (0, 0.4), (0.8, 0), (1.4, 0), (2.75, 0))  # inches
_IN_ORBIT = _BUTANE_PLATE | {
    "plate.length": "152.4 mm",
    "plate.width": "64.8 mm",
    "plate.leg_length": "133.83 mm",
    "plate.coolers.right.x": ["49.53 mm", "74.93 mm"],
    "thermocouples": {f"T{n}": {"x": f"{x} in", "y": f"{y} in"} for n, (x, y) in enumerate(SENSOR_PLACES, 1)},
    "gravity.acceleration": 0,
}
_LARGE_HEATER = {
    "plate.heaters.left": {"x": ["-30.48 mm", "-5.08 mm"], "y": ["-25.4 mm", "25.4 mm"]},
    "plate.heaters.right": {"x": ["5.08 mm", "30.48 mm"], "y": ["-25.4 mm", "25.4 mm"]},
}
_SMALL_HEATER = {"plate.heaters.centre": {"x": ["-6.35 mm", "6.35 mm"], "y": ["-6.35 mm", "6.35 mm"]}}
_LEVEL, _UPRIGHT = {"tube.inclination": "0 deg"}, {"tube.inclination": "90 deg"}
_FOUR_FLUIDS = {10: (1.26, 1.88), 35: (0.32, 0.43), 80: (0.10, 0.19)}

DEVICES = {
    "ohp1": Device(
        "ASETS-II OHP 1",
        _IN_ORBIT
        | {"plate.coolers.left.x": ["-74.93 mm", "-49.53 mm"]}
        | _cooling("291 K", 1800)
        | _times(50, 30),
        _loads("large heater, ", _LARGE_HEATER, {10: 0.203, 20: 0.174, 30: 0.154, 40: 0.144})
        + _loads("small heater, ", _SMALL_HEATER, {10: 0.603, 20: 0.759, 30: 0.791, 40: 0.843}),
        ("T4", "T8"),
    ),
    "ohp2": Device(
        "ASETS-II OHP 2",
        _IN_ORBIT | _LARGE_HEATER | _cooling("289.7 K", 1800) | _times(100, 70),
        _loads("", {}, {10: 0.649, 20: 0.493, 30: 0.414, 40: 0.417}),
        ("T4", "T8"),
    ),
    "ground": Device(
        "Ground plate",
        _BUTANE_PLATE
        | {
            "plate.length": "152 mm",
            "plate.width": "51 mm",
            "plate.leg_length": "147 mm",
            "plate.heaters.centre": {"x": ["-25 mm", "25 mm"], "y": ["-25 mm", "25 mm"]},
            "plate.coolers.end.x": ["61 mm", "76 mm"],
            "thermocouples": {"centre": {"x": "0 mm"}, "end": {"x": "64 mm"}},
        }
        | _cooling("18 degC", 4500)
        | _times(80, 55),
        _loads("level, ", _LEVEL, {50: 0.344, 75: False})
        + _loads("upright, ", _UPRIGHT, {50: 0.25, 80: 0.274}),
        ("centre", "end"),
    ),
    # The loads are 0.75 of where dry-out began, and 1.25 of where it was complete.
    "jpl": Device(
        "JPL plate",
        {
            "fluid": "R134a",
            "tube": {"turns": 21, "inner_diameter": "1 mm", "pitch": "2 mm", "fill_ratio": 0.516},
            "plate.length": "200 mm",
            "plate.width": "90 mm",
            "plate.thickness": "3.8 mm",
            "plate.material": {"conductivity": 160, "density": 2670, "heat_capacity": 890},
            "plate.leg_length": "184 mm",
            "plate.heaters.heater.x": ["-92 mm", "-15.8 mm"],
            "plate.coolers.cold_plate.x": ["5.25 mm", "92 mm"],
        }
        | _LEVEL
        | _times(80, 55),
        _loads("10 °C, ", _cooling("10 degC", 1280), {170: True, 330: False})
        + _loads("30 °C, ", _cooling("30 degC", 1280), {130: True, 240: False})
        + _loads("50 °C, ", _cooling("50 degC", 1280), {70: False}),
    ),
    # Thermocouples beside the heater's wire may read up to 0.3 K/W high, so each band reaches that far down.
    "copper": Device(
        "Copper tube",
        {"fluid": "water", "gas.partial_pressure": "10 kPa"}
        | _copper(8, "3 mm", 0.5, (60, 40, 80))
        | _cooling("25 degC", 100)
        | _times(200, 160),
        _loads("", {}, {5: (1.73, 2.03), 80: (0.17, 0.47)}),
    ),
    "four_fluids": Device(
        "Tube of four fluids",
        _copper(5, "4 mm", 0.62, (80, 20, 80)) | _cooling("25 degC", 150) | _times(300, 240),
        _loads("water, ", {"fluid": "water"}, _FOUR_FLUIDS)
        + _loads("ethanol, ", {"fluid": "ethanol"}, _FOUR_FLUIDS),
    ),
}
