"""The properties of a fluid, and the formula by which each is evaluated.

Every property is `outer(polynomial(scale * inner(x) + offset))`. The two transforms and the degree belong
to the property; everything that belongs to the fluid is in `data`. A kernel compiled with `data`
symbolic therefore serves all fluids.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Value = Any  # a number, an array or a CasADi expression

# Layout of `data`. The coefficients follow, constant term first. Only the temperature transform
# reads the critical temperature.
SCALE, OFFSET, CRITICAL, FIRST_COEFFICIENT = range(4)


# CasADi warns when a NumPy function meets one of its values, so these use the value's own method.
def _sqrt(x: Value) -> Value:
    return x.sqrt() if hasattr(x, "sqrt") else np.sqrt(x)


def _exp(x: Value) -> Value:
    return x.exp() if hasattr(x, "exp") else np.exp(x)


@dataclass(frozen=True)
class Argument:
    """What a property is a function of, and the variable in which it is nearly a polynomial."""

    name: str
    unit: str
    transform: Callable[[Value, Value], Value]  # of the argument and the critical temperature
    slack: float  # relative margin on a range, so that one fit's end value is accepted by its inverse


# The square root opens up the approach to the critical point, where the saturation curves turn vertical.
TEMPERATURE = Argument("temperature", "K", lambda t, critical: _sqrt(critical - t), slack=5e-5)
ENTHALPY = Argument("liquid enthalpy", "J/kg", lambda h, _: h, slack=1e-4)
# A small power spreads the decades as a logarithm would, needs a lower degree and calls no library.
PRESSURE = Argument("pressure", "Pa", lambda p, _: _sqrt(_sqrt(_sqrt(p))), slack=1e-4)
DENSITY = Argument("vapor density", "kg/m^3", lambda rho, _: _sqrt(_sqrt(rho)), slack=1e-3)


@dataclass(frozen=True)
class Shape:
    """How the polynomial `p` gives the value `y` at the argument `x`, and back."""

    value: Callable[[Value, Value], Value]  # y(p, x)
    polynomial: Callable[[Array, Array], Array]  # p(y, x)
    sensitivity: Callable[[Array, Array], Value]  # dy/dp at (y, x)


PLAIN = Shape(lambda p, x: p, lambda y, x: y, lambda y, x: 1.0)
ARRHENIUS = Shape(lambda p, x: _exp(p / x), lambda y, x: x * np.log(y), lambda y, x: y / x)
RECIPROCAL = Shape(lambda p, x: 1 / p, lambda y, x: 1 / y, lambda y, x: y * y)
PROPORTIONAL = Shape(lambda p, x: p * x, lambda y, x: y / x, lambda y, x: x)


def estrin(u: Value, coefficients: Sequence[Value]) -> Value:
    """A polynomial by Estrin's scheme, whose dependency chain grows as the logarithm of the degree.

    >>> estrin(10, [1, 2, 3, 4, 5])
    54321
    """
    terms = list(coefficients)
    while len(terms) > 1:
        unpaired = terms[-1:] if len(terms) % 2 else []
        terms = [even + odd * u for even, odd in zip(terms[::2], terms[1::2], strict=False)] + unpaired
        u = u * u
    return terms[0]


@dataclass(frozen=True)
class Property:
    """The meaning of one property, and the form that its fitted curve has for every fluid.

    - `unit` is the property's SI unit, and `doc` says what the property is.
    - `degree` is that of the fitted polynomial.
    - `shape` turns the polynomial's value into the property.
    - `argument` is what the property is a function of, which for most is the temperature.
    - `tolerance` is the relative error that the fit should keep within. For the two energies it is relative
      to the latent heat.
    """

    unit: str
    doc: str
    degree: int
    shape: Shape = PLAIN
    argument: Argument = TEMPERATURE
    tolerance: float = 1e-3  # relative; for the two energies, relative to the latent heat

    @property
    def size(self) -> int:
        """The number of entries in the `data` of a `Fit` of this property."""
        return FIRST_COEFFICIENT + self.degree + 1

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle by name, since the formulas cannot be."""
        return _named, (next(name for name, known in PROPERTIES.items() if known is self),)

    def evaluate(self, x: Value, data: Value) -> Value:
        """Return the property at the argument `x`, from the `data` of a `Fit`.

        The range is not checked. Both `x` and `data` may be symbolic.
        """
        u = self.argument.transform(x, data[CRITICAL]) * data[SCALE] + data[OFFSET]
        return self.shape.value(estrin(u, [data[i] for i in range(FIRST_COEFFICIENT, self.size)]), x)


def _named(name: str) -> Property:
    return PROPERTIES[name]


# Pairs that invert each other are held tighter than 0.1 %: their mismatch acts as a false superheat.
# Each degree is the lowest that serves all the common fluids; supercooled water or methanol sets most.
_HEAT_CAPACITY = "J/(kg*K)"
PROPERTIES: Mapping[str, Property] = MappingProxyType(
    {
        "saturation_pressure": Property("Pa", "saturation pressure", 12, ARRHENIUS, tolerance=2e-5),
        "latent_heat": Property("J/kg", "enthalpy of vaporisation", 7),
        "liquid_density": Property("kg/m^3", "density of saturated liquid", 7),
        "vapor_density": Property("kg/m^3", "density of saturated vapor", 11, ARRHENIUS, tolerance=2e-4),
        "liquid_viscosity": Property("Pa*s", "dynamic viscosity of saturated liquid", 9, RECIPROCAL),
        "vapor_viscosity": Property("Pa*s", "dynamic viscosity of saturated vapor", 7),
        "liquid_conductivity": Property("W/(m*K)", "thermal conductivity of saturated liquid", 11),
        "vapor_conductivity": Property("W/(m*K)", "thermal conductivity of saturated vapor", 10),
        "liquid_heat_capacity": Property(_HEAT_CAPACITY, "cp of saturated liquid", 13, RECIPROCAL),
        "vapor_heat_capacity": Property(_HEAT_CAPACITY, "cp of saturated vapor", 11, RECIPROCAL),
        "ideal_gas_heat_capacity": Property(_HEAT_CAPACITY, "cv of the ideal gas", 5),
        "surface_tension": Property("N/m", "surface tension", 6),
        "liquid_enthalpy": Property(
            "J/kg", "enthalpy of saturated liquid, zero at the low end of the range", 12, tolerance=3e-5
        ),
        "saturation_temperature": Property(
            "K", "saturation temperature at a pressure", 13, argument=PRESSURE, tolerance=3e-6
        ),
        "liquid_temperature": Property(
            "K", "temperature of saturated liquid of a given enthalpy", 10, argument=ENTHALPY, tolerance=3e-5
        ),
        "dew_temperature": Property(
            "K", "temperature of saturated vapor of a given density", 14, argument=DENSITY, tolerance=2e-5
        ),
        "dew_pressure": Property(
            "Pa", "pressure of saturated vapor of a given density", 11, PROPORTIONAL, DENSITY, tolerance=1e-4
        ),
        "dew_energy": Property(
            "J/kg", "internal energy of saturated vapor, on the datum of liquid_enthalpy", 7, PLAIN, DENSITY
        ),
        "dew_heat_capacity": Property(
            _HEAT_CAPACITY, "cv of saturated vapor of a given density", 11, PLAIN, DENSITY
        ),
        "dew_pressure_slope": Property(
            "Pa/K", "dP/dT at constant density, on the dew line", 11, PROPORTIONAL, DENSITY
        ),
    }
)
"""The `Property` of each name that a `Fluid` offers as a method."""

CONSTANTS: Mapping[str, str] = MappingProxyType(
    {"gas_constant": _HEAT_CAPACITY, "critical_temperature": "K", "critical_pressure": "Pa"}
)
"""The names of the single numbers that describe a fluid, with their SI units."""
