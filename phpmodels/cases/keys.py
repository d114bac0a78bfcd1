"""The keys of a case that can be varied: their units, their bounds, and a range to search by default."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any, get_args

from phpmodels.cases.case import Case
from phpmodels.cases.quantities import Table, quantity
from phpmodels.cases.registry import component_parameters, find_component
from phpmodels.cases.tables.device import LARGEST_POWER
from phpmodels.cases.tables.model import ModelChoice
from phpmodels.errors import InputError
from phpmodels.support.temperatures import CELSIUS, Scale, case_scale

TURNS = "tube.turns"
# A key without a natural range is searched this many times below and above the case's value.
SPAN = 4.0
# Start-up takes far less power than operation.
LEAST_POWER_SHARE = 0.01
# In K. A default range of temperature stays this far from the other zone's and from the fluid's limits,
# and spans no more than the second number.
TEMPERATURE_MARGIN, WIDEST_DIFFERENCE = 0.5, 100.0
FILL_RANGE = 0.1, 0.9
# The unit, factor and offset in which people read each SI unit.
DISPLAY = {"m": ("mm", 1e3, 0.0), "rad": ("deg", math.degrees(1), 0.0), "1": ("", 1.0, 0.0)}
# These are numbers, but say nothing of the pipe at rest.
NUMERICAL = "run.", "thermocouples."


@dataclass(frozen=True)
class Key:
    """A continuous key, and its SI value in one case. `scale` is that case's scale of temperature."""

    name: str
    value: float
    quantity: quantity
    scale: Scale = CELSIUS

    @property
    def is_temperature(self) -> bool:
        """Whether the key is a temperature, as opposed to a difference of two or any other quantity."""
        return self.quantity.unit == "K" and not self.quantity.difference

    @property
    def display(self) -> tuple[str, float, float]:
        """The unit in which the key is shown, with the factor and the offset from SI."""
        if self.is_temperature:
            return self.scale.display
        if self.quantity.example.endswith("%"):
            return "%", 100.0, 0.0
        return DISPLAY.get(self.quantity.unit, (self.quantity.unit, 1.0, 0.0))

    def show(self, value: float, digits: int = 5) -> str:
        """An SI value, as people read it."""
        unit, factor, offset = self.display
        return f"{float(f'{value * factor + offset:.{digits}g}'):.5g} {unit}".rstrip()

    def read(self, given: object) -> float:
        """The SI value of a number, or of a string with a unit. A float is SI, also for an angle."""
        try:
            return self.quantity.read(f"{given} rad" if self._is_angle(given) else given)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def set(self, case: Case, value: float) -> Case:
        """The case with another SI value of this key."""
        return case.with_values({self.name: self.quantity.write(float(value))})

    def _is_angle(self, given: Any) -> bool:
        return self.quantity.unit == "rad" and isinstance(given, float)


def continuous_keys(case: Case) -> dict[str, Key]:
    """Every quantity that the case gives or defaults, those of plug-ins included."""
    keys = {key.name: key for key in _walk(case, case.model_dump(exclude_none=True), "")}
    for name, choice in case.components.items():
        if choice.type is not None:
            for field, declared in component_parameters(find_component(choice.type)).items():
                path = f"components.{name}.{field}"
                keys[path] = Key(path, choice.parameters[field], quantity(declared.unit))
    scale = case_scale(case)
    return {name: replace(key, scale=scale) for name, key in keys.items() if not name.startswith(NUMERICAL)}


def find_key(case: Case, name: str) -> Key:
    """The continuous key of that name, or an error that says what to do instead."""
    keys = continuous_keys(case)
    if name in keys:
        return keys[name]
    value: Any = case.model_dump(exclude_none=True)
    for part in name.split("."):
        value = value.get(part) if isinstance(value, dict) else None
    if type(value) is int and not name.startswith(NUMERICAL):
        raise InputError(
            f"{name} is a whole number, so it has no threshold. Give it second, for a map: "
            f"--vary {heating_key(case)} --vary {name}={value},{value + 1},{value + 2}"
        )
    if isinstance(value, str | bool):
        raise InputError(
            f"{name} is a choice, not a continuous key. Compare its values with phpmodels sweep, "
            "which finds thresholds with --using onset --threshold KEY."
        )
    guess = "".join(f' Did you mean "{close}"?' for close in get_close_matches(name, keys, n=1, cutoff=0.8))
    raise InputError(
        f"{name} is not a continuous key with a value in this case.{guess} These are: {', '.join(keys)}."
    )


def heating_key(case: Case) -> str:
    """The key that says how strongly the case is heated."""
    return "evaporator.power" if case.evaporator.temperature is None else "evaporator.temperature"


def split_vary(vary: str) -> tuple[str, list[str]]:
    """The key and the values of one `--vary`.

    >>> split_vary("tube.inner_diameter=1 mm, 3 mm")
    ('tube.inner_diameter', ['1 mm', '3 mm'])
    """
    name, _, values = vary.partition("=")
    if ":" in values:
        raise InputError(
            f'{name.strip()}: only a sweep reads "{values.strip()}". '
            f"Write {name.strip()}=LOW,HIGH, each with its unit."
        )
    return name.strip(), [value.strip() for value in values.split(",")] if values.strip() else []


def search_range(case: Case, key: Key, given: Sequence[object] = ()) -> tuple[float, float]:
    """The SI range that was given, or else a default one. The case is valid at both ends of a given one."""
    if not len(given):
        low, high = _default_range(case, key)
        return min(low, key.value), max(high, key.value)
    ends = sorted(key.read(end) for end in given)
    if len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(f"{key.name}: a range is two different values. Write --vary {key.name}=LOW,HIGH.")
    for end in given:
        case.with_values({key.name: end}) if isinstance(end, str) else key.set(case, key.read(end))
    return ends[0], ends[1]


def _default_range(case: Case, key: Key) -> tuple[float, float]:
    bounds = key.quantity
    if key.is_temperature:
        lowest, highest = case.load_fluid().temperature_range
        low, high = key.value - WIDEST_DIFFERENCE / 2, key.value + WIDEST_DIFFERENCE / 2
        hot, cold = case.evaporator.temperature, case.condenser.sink_temperature
        if key.name == "evaporator.temperature":
            low, high = cold + TEMPERATURE_MARGIN, cold + WIDEST_DIFFERENCE
        elif key.name.startswith("condenser.") and hot:
            low, high = hot - WIDEST_DIFFERENCE, hot - TEMPERATURE_MARGIN
        return max(low, lowest + TEMPERATURE_MARGIN), min(high, highest - TEMPERATURE_MARGIN)
    if key.name == "tube.fill_ratio":
        return FILL_RANGE
    if key.name == "tube.inclination":
        return -math.pi / 2, math.pi / 2
    if key.value == 0:
        raise InputError(f"{key.name} is zero, which suggests no range. Write --vary {key.name}=LOW,HIGH.")
    low, high = sorted([key.value / SPAN, key.value * SPAN])
    if key.name == "evaporator.power":
        low = LEAST_POWER_SHARE * key.value
    lowest = max(bounds.minimum, math.nextafter(bounds.above, math.inf))
    return max(low, lowest), min(high, bounds.maximum, math.nextafter(bounds.below, -math.inf))


def _walk(table: Any, written: dict[str, Any], path: str) -> Iterator[Key]:
    """The quantities of a table. Those that follow from others are not `written`, and are left out."""
    table = table.parameters if isinstance(table, ModelChoice) else table
    if isinstance(table, dict):
        for name, inner in table.items():
            yield from _walk(inner, written.get(name, {}), f"{path}{name}.")
    if not isinstance(table, Table) or not isinstance(written, dict):
        return
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        if name not in written:
            continue
        if not isinstance(value, float):
            yield from _walk(value, written[name], f"{path}{name}.")
        elif path + name == "evaporator.power":  # Its field also takes a table in time.
            yield Key(path + name, value, quantity("W", minimum=0, maximum=LARGEST_POWER))
        else:
            yield Key(path + name, value, _quantity([*field.metadata, field.annotation]) or quantity("1"))


def _quantity(annotations: Sequence[Any]) -> quantity | None:
    for annotation in annotations:
        if found := annotation if isinstance(annotation, quantity) else _quantity(get_args(annotation)):
            return found
    return None


def with_turns(case: Case, turns: object, others: Mapping[str, Any] | None = None) -> Case:
    """The case with other turns and any `others`, and as many starting plugs to a turn as before."""
    if case.initial and case.initial.plugs:
        raise InputError(f"initial.plugs fit one number of turns. To vary {TURNS}, give initial.vapor_plugs.")
    changed = case.with_values({TURNS: turns, **(others or {})})
    if case.initial and case.initial.vapor_plugs and "initial.vapor_plugs" not in (others or {}):
        plugs = max(round(case.initial.vapor_plugs * changed.tube.turns / case.tube.turns), 1)
        return changed.with_values({"initial.vapor_plugs": plugs})
    return changed
