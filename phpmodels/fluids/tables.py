"""Check what a user supplies, and turn each table into a smooth function of temperature."""

import difflib
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.polynomial import Chebyshev

from phpmodels.errors import InputError
from phpmodels.fluids.properties import ARRHENIUS, CONSTANTS, PLAIN, PROPERTIES, Array, Shape
from phpmodels.support.temperatures import scale_at

Override = float | Mapping[str, Sequence[float]]
Curve = Callable[[Array], Array]

# These follow from others, and setting them separately would break an identity.
FOLLOWS_FROM = {
    "saturation_temperature": "saturation_pressure",
    "liquid_temperature": "liquid_enthalpy or liquid_heat_capacity",
    "dew_temperature": "vapor_density",
    "dew_pressure": "saturation_pressure",
    "dew_energy": "latent_heat",
}
INVERTED = ("saturation_pressure", "vapor_density", "liquid_enthalpy")  # so they must rise with temperature

CLOSE_ENOUGH = 5e-4  # the degree stops rising here, near the rounding of a table with four figures
LARGEST_MISS = 0.02  # a row farther than this from a smooth curve is more likely a slip than scatter
HIGHEST_DEGREE = 12  # about what the fits themselves can follow
MOST_ROWS_LEFT_OUT = 50  # keeps the error estimate of a long table quick
# The forms in which a property is nearly linear in temperature, so that even two rows serve.
_SHAPES = {"saturation_pressure": ARRHENIUS, "vapor_density": ARRHENIUS, "liquid_viscosity": ARRHENIUS}


@dataclass(frozen=True)
class Table:
    """Values against rising temperature."""

    temperature: Array
    values: Array


Given = Mapping[str, float | Table]


def read_overrides(overrides: Mapping[str, Override]) -> Given:
    """Refuse what cannot be meant, and sort each table by temperature."""
    given: dict[str, float | Table] = {}
    for name, override in overrides.items():
        _check_name(name)
        is_table = isinstance(override, Mapping) and name not in CONSTANTS
        given[name] = _read_table(name, override) if is_table else _read_constant(name, override)
    return given


def _check_name(name: str) -> None:
    if name in FOLLOWS_FROM:
        raise InputError(f"The property {name} follows from others. Give {FOLLOWS_FROM[name]} instead.")
    allowed = [key for key in (*PROPERTIES, *CONSTANTS) if key not in FOLLOWS_FROM]
    if name not in allowed:
        close = difflib.get_close_matches(str(name), allowed)
        advice = f"Did you mean {' or '.join(close)}?" if close else f"Choose from {', '.join(allowed)}."
        raise InputError(f"Unknown fluid property {name!r}. {advice}")


def _read_constant(name: str, value: object) -> float:
    if name in INVERTED:
        raise InputError(f"The {name} must rise with temperature. Give a table in place of {value!r}.")
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        unit = CONSTANTS.get(name) or PROPERTIES[name].unit
        alternative = "" if name in CONSTANTS else ", or a table of temperature and values"
        raise InputError(f"The {name} must be a positive number in {unit}{alternative}, not {value!r}.")
    return float(value)


def _read_table(name: str, table: Override) -> Table:
    if not isinstance(table, Mapping) or set(table) != {"temperature", "values"}:
        raise InputError(f"The table of {name} must have exactly the keys temperature and values.")
    try:
        temperature, values = (np.array(table[key], dtype=float) for key in ("temperature", "values"))
    except (TypeError, ValueError):
        raise InputError(f"The table of {name} must hold lists of numbers, in SI units.") from None
    if temperature.ndim != 1 or temperature.shape != values.shape or temperature.size < 2:
        raise InputError(f"The table of {name} needs two or more temperatures, and one value for each.")
    if not np.isfinite([temperature, values]).all() or temperature.min() <= 0:
        raise InputError(f"The table of {name} must hold finite numbers, with temperatures in kelvin.")
    if name != "liquid_enthalpy" and values.min() <= 0:
        raise InputError(f"The {name} must be positive, but its table holds {values.min():g}. Drop that row.")
    order = np.argsort(temperature)
    temperature, values = temperature[order], values[order]
    if (np.diff(temperature) == 0).any():
        raise InputError(f"The table of {name} lists a temperature twice. Keep one row for each.")
    if name in INVERTED and (np.diff(values) <= 0).any():
        raise InputError(f"The {name} must rise with temperature, but its table does not. Check the rows.")
    return Table(temperature, values)


def smooth_table(name: str, table: Table, critical_temperature: float = math.inf) -> tuple[Curve, float]:
    """The simplest polynomial that follows a table, and its error at inner rows left out in turn.

    Two rows leave nothing to measure, and their error is given as zero.
    """
    t, y = table.temperature, table.values
    shape = _SHAPES.get(name, PLAIN)
    error_scale = np.full_like(y, np.ptp(y)) if name == "liquid_enthalpy" else y
    variables: list[Curve] = [lambda temperature: temperature]
    if t[-1] < critical_temperature < math.inf:
        variables.append(lambda temperature: np.sqrt(critical_temperature - temperature))

    def misses(curve: Curve) -> Array:
        return np.abs(curve(t) - y) / error_scale

    # Beyond twice the root of their number, a polynomial swings between evenly spaced points.
    highest = min(t.size - 1, int(2 * math.sqrt(t.size)), HIGHEST_DEGREE)
    trials = [
        (_polynomial(table, error_scale, shape, variable, degree), variable, degree)
        for degree in range(1, highest + 1)
        for variable in variables
    ]
    curve, variable, degree = min(trials, key=lambda trial: max(misses(trial[0]).max(), CLOSE_ENOUGH))
    if (miss := misses(curve)).max() > LARGEST_MISS:
        worst = scale_at(t[-1]).show(t[miss.argmax()], "g")
        raise InputError(
            f"The table of {name} is not smooth: the row at {worst} lies {miss.max():.1%} "
            "from the best curve. Check the rows near it, or shorten the table."
        )

    error = miss.max()
    for row in range(1, t.size - 1, 1 + t.size // MOST_ROWS_LEFT_OUT):
        rest = Table(np.delete(t, row), np.delete(y, row))
        without = _polynomial(rest, np.delete(error_scale, row), shape, variable, min(degree, t.size - 2))
        error = max(error, misses(without)[row])
    return curve, float(error)


def _polynomial(table: Table, error_scale: Array, shape: Shape, variable: Curve, degree: int) -> Curve:
    t, y = table.temperature, table.values
    weight = shape.sensitivity(y, t) / error_scale
    series = Chebyshev.fit(variable(t), shape.polynomial(y, t), degree, w=weight, full=True)[0]
    return lambda temperature: shape.value(series(variable(temperature)), temperature)
