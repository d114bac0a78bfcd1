"""The scale in which people are shown temperatures: °C, or K for a cryogenic pipe.

One report or figure uses one scale. Differences are always in K, and data are always in SI.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from phpmodels.constants import ZERO_CELSIUS
from phpmodels.support.text import parse_toml

# In K. A pipe that is cooled to below this is cryogenic.
CRYOGENIC = 200.0
# A fluid boils at one atmosphere at about this share of its critical temperature (Guldberg's rule).
BOILING_SHARE = 2 / 3


@dataclass(frozen=True)
class Scale:
    """A unit of temperature, and its zero in K. A case reads whatever `show` writes.

    >>> CELSIUS.show(318.15), KELVIN.show(77.36, ".1f"), CELSIUS.convert(273.15), CELSIUS.unit
    ('45 °C', '77.4 K', 0.0, '°C')
    """

    unit: str
    zero: float

    def convert(self, kelvin: Any) -> Any:
        """A temperature in K, or an array of them, on this scale."""
        return kelvin - self.zero

    @property
    def display(self) -> tuple[str, float, float]:
        """The unit, with the factor and the offset from SI."""
        return self.unit, 1.0, -self.zero

    def show(self, kelvin: float, form: str = ".4g") -> str:
        """A temperature in K as text on this scale, with the unit."""
        return f"{round(self.convert(kelvin), 9) + 0.0:{form}} {self.unit}"


CELSIUS = Scale("°C", ZERO_CELSIUS)
KELVIN = Scale("K", 0.0)


def difference_unit(unit: str) -> str:
    """The unit of a difference between two values that are shown in `unit`.

    >>> difference_unit("°C per mm")
    'K per mm'
    """
    return unit.replace(CELSIUS.unit, KELVIN.unit)


def is_temperature(key: str) -> bool:
    """Whether a JSON key holds a temperature, as opposed to a difference, an error or another quantity.

    >>> [is_temperature(key) for key in ("peak_temperature_K", "mean_thermocouple_a_K", "superheat_K")]
    [True, True, False]
    """
    sensor = key.startswith("mean_thermocouple_") and key.endswith("_K")
    return sensor or (key.endswith("temperature_K") and "." not in key)


def scale_at(*temperatures: float | None) -> Scale:
    """The scale of a pipe whose cold end is at the first known one of these temperatures, in K.

    >>> scale_at(293.15).unit, scale_at(None, 77.0).unit, scale_at(None).unit
    ('°C', 'K', '°C')
    """
    known = (one for one in temperatures if one is not None and one > 0)  # NaN is not known either
    return KELVIN if next(known, CRYOGENIC) < CRYOGENIC else CELSIUS


def fluid_scale(critical_temperature: float) -> Scale:
    """The scale for a fluid, where no pipe is known."""
    return scale_at(BOILING_SHARE * critical_temperature)


def case_scale(case: Any) -> Scale:
    """The scale of a `Case`, by its sink. Any pipe may radiate to space, so there the fluid decides."""
    scale = scale_at(case.condenser.sink_temperature)
    if scale is KELVIN and case.condenser.emissivity:
        return fluid_scale(case.load_fluid().critical_temperature)
    return scale


def summary_scale(summary: Mapping[str, Any], otherwise: float | None = None) -> Scale:
    """The scale of a summary or of a point of a curve, by the temperature of its walls."""
    return scale_at(
        summary.get("condenser_temperature_K"), summary.get("evaporator_temperature_K"), otherwise
    )


def result_scale(result: Any) -> Scale:
    """The scale of a `Result`: that of its summary, or of its sink if the run was too short for means."""
    condenser = parse_toml(result.case_toml).get("condenser", {})
    sink = condenser.get("temperature", condenser.get("coolant_temperature"))
    stated = re.fullmatch(r"(\d+\.?\d*)(?: K)?", str(sink))  # A stored case is in SI.
    return summary_scale(
        result.summary, float(stated[1]) if stated and "emissivity" not in condenser else None
    )
