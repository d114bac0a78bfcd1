"""The keys that are fitted, each scaled to run from 0 to 1 over its range."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from phpmodels.cases.case import Case
from phpmodels.cases.keys import Key, continuous_keys, find_key, search_range, split_vary
from phpmodels.errors import InputError

Fit = str | Sequence[str] | Mapping[str, Sequence[object] | None]

# Fitted if none are named: one for the inside of the tube, and one for the outside.
USUAL_KEYS = "model.film_factor", "condenser.heat_transfer_coefficient"
# Ranges for keys that a case usually leaves without a value. They span polished to rough metal.
UNSET_RANGES = {
    "model.nucleation_barrier": ("0.5 K", "15 K"),
    "model.cavity_radius": ("0.5 um", "20 um"),
    "model.film_thickness": ("10 um", "100 um"),
    "tube.roughness": ("1 um", "20 um"),
}


@dataclass(frozen=True)
class Parameter:
    """One unknown, shared by all of `keys`. `start` is the case's own SI value, if it has one."""

    keys: tuple[Key, ...]
    low: float
    high: float
    start: float | None

    @property
    def name(self) -> str:
        return ";".join(key.name for key in self.keys)

    @property
    def logarithmic(self) -> bool:
        return (
            self.low > 0 and not self.keys[0].is_temperature and self.keys[0].display[0] not in ("deg", "%")
        )

    @property
    def first_place(self) -> float:
        """The case's value on the scale, or the middle if it has none in the range."""
        if self.start is None or not self.low <= self.start <= self.high:
            return 0.5
        if self.logarithmic:
            return math.log(self.start / self.low) / math.log(self.high / self.low)
        return (self.start - self.low) / (self.high - self.low)

    def value(self, place: float) -> float:
        """The SI value at a place on the scale. Beyond an end, it is that end."""
        if self.logarithmic:
            value = self.low * (self.high / self.low) ** min(place, 1.0)
        else:
            value = self.low + (self.high - self.low) * place
        return float(min(max(value, self.low), self.high))

    def show(self, value: float) -> str:
        unit, factor, offset = self.keys[0].display
        return f"{value * factor + offset:.4g} {unit}".rstrip()


def case_at(case: Case, parameters: Sequence[Parameter], place: np.ndarray) -> Case:
    """The case with every parameter at its place."""
    return case.with_values(
        {
            key.name: key.quantity.write(parameter.value(float(where)))
            for parameter, where in zip(parameters, place, strict=True)
            for key in parameter.keys
        }
    )


def read_parameters(case: Case, fit: Fit) -> list[Parameter]:
    """From "KEY" or "KEY=LOW,HIGH", a list of these, or a mapping of keys to ranges."""
    if isinstance(fit, Mapping):
        asked = [(name, () if ends is None else ends) for name, ends in fit.items()]
    else:
        asked = [split_vary(text) for text in ([fit] if isinstance(fit, str) else fit)]
    asked = asked or [(name, ()) for name in USUAL_KEYS if name in continuous_keys(case)]
    if not asked:
        raise InputError("Say which keys to fit, as in --fit model.film_thickness.")
    parameters = [_parameter(case, name, ends) for name, ends in asked]
    names = [key.name for parameter in parameters for key in parameter.keys]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{twice[0]} is fitted twice. Give it once.")
    return parameters


def _parameter(case: Case, joined: str, ends: Sequence[object]) -> Parameter:
    names = [name.strip() for name in joined.split(";")]
    unset = [name for name in names if name not in continuous_keys(case)]
    if unset and not len(ends):
        ends = UNSET_RANGES.get(names[0], ())
    if isinstance(ends, str) or len(ends) not in (0, 2):
        raise InputError(f"{joined}: a range is two values. Write --fit {joined}=LOW,HIGH.")
    if unset and len(ends):
        case = case.with_values(dict.fromkeys(unset, ends[0]))
    try:
        keys = tuple(find_key(case, name) for name in names)
        low, high = search_range(case, keys[0], ends)
    except InputError as error:
        if "has no threshold" in str(error):
            raise InputError(f"{joined} is a whole number, and cannot be fitted. Sweep it instead.") from None
        raise InputError(str(error).replace("--vary", "--fit")) from None
    if len({key.quantity.unit for key in keys}) > 1:
        raise InputError(f"{joined}: keys that share a value need the same unit. Give each its own --fit.")
    return Parameter(keys, low, high, None if names[0] in unset else keys[0].value)
