"""A fluid: a set of fits with their ranges and sources."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from phpmodels.errors import InputError
from phpmodels.fluids.properties import PROPERTIES, Array, Value
from phpmodels.support.temperatures import fluid_scale


@dataclass(frozen=True, eq=False)
class Fit:
    """The curve that was fitted to one property of one fluid.

    - `data` holds the curve's numbers. `PROPERTIES[name].evaluate(x, fit.data)` gives the property at `x`.
    - `range` has the lowest and the highest argument for which the curve holds, in SI.
    - `source` says where the data came from.
    - `max_error` is the largest relative error at points that were not used in the fit. That of an energy is
      relative to the latent heat.
    """

    data: Array
    range: tuple[float, float]
    source: str
    max_error: float


class Curves(dict[str, Fit]):
    """The fits that a fluid has. Asking for one that it lacks explains how to supply it."""

    def __init__(self, fluid: str, fits: Mapping[str, Fit]) -> None:
        super().__init__(fits)
        self.fluid = fluid

    def __missing__(self, name: str) -> Fit:
        if name not in PROPERTIES:
            raise KeyError(name)
        unit = PROPERTIES[name].unit
        raise InputError(
            f"No usable data for the {name} of {self.fluid}. Supply it in the case's [properties] table, "
            f'as {name} = "... {unit}" or {name} = {{temperature = [...], values = [...]}}, '
            "or in the overrides of load_fluid."
        )


@dataclass(frozen=True, eq=False)
class Fluid:
    """A pure fluid on its saturation line, in SI units. Make one with `load_fluid`.

    Each name in `PROPERTIES` is a method, such as `fluid.liquid_density(300.0)`. Most take a temperature in
    K. The argument may be a number, an array or a CasADi symbol. A number outside the range of the data
    raises an `InputError`, but a symbol cannot be checked.

    - `name` is the fluid's name.
    - `gas_constant` is in J/(kg K), `critical_temperature` in K and `critical_pressure` in Pa.
    - `curves` has the `Fit` of each property.
    - `constant_sources` says where the three constants came from.
    """

    name: str
    gas_constant: float
    critical_temperature: float
    critical_pressure: float
    curves: Mapping[str, Fit] = field(repr=False)
    constant_sources: Mapping[str, str] = field(repr=False)
    cut_by: Mapping[str, str] = field(default_factory=dict, repr=False)
    """The property whose table sets the "low" or the "high" end of the range, where a user's does."""

    @property
    def temperature_range(self) -> tuple[float, float]:
        """The lowest and the highest saturation temperature at which every property is known, in K."""
        return self.curves["saturation_pressure"].range

    @property
    def pressure_range(self) -> tuple[float, float]:
        """The saturation pressures at the ends of `temperature_range`, in Pa."""
        return self.curves["saturation_temperature"].range

    @property
    def sources(self) -> dict[str, str]:
        """Where each property and constant came from."""
        return {name: fit.source for name, fit in self.curves.items()} | dict(self.constant_sources)

    def __getattr__(self, name: str) -> Callable[[Value], Value]:
        if name not in PROPERTIES:
            raise AttributeError(f"A fluid has no {name!r}. Its properties are {', '.join(PROPERTIES)}.")
        return partial(self._evaluate, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *PROPERTIES]

    def _evaluate(self, name: str, x: Value) -> Value:
        data = self.curves[name].data.tolist()
        if hasattr(x, "sparsity"):  # recognises CasADi's types without importing it
            if x.is_constant():
                self._check_range(name, _numbers_in(x))
            return PROPERTIES[name].evaluate(x, data)
        numbers = np.asarray(x, dtype=float)
        self._check_range(name, numbers)
        result = PROPERTIES[name].evaluate(numbers, data)
        return result if numbers.ndim else float(result)

    def _check_range(self, name: str, x: Array) -> None:
        argument = PROPERTIES[name].argument
        low, high = self.curves[name].range
        # Enthalpy starts from zero, so its lower margin is measured by the upper end.
        inside = (x >= low - argument.slack * (low or high)) & (x <= high + argument.slack * high)
        if not inside.all():
            unit, zero = argument.unit, 0.0
            if unit == "K":
                scale = fluid_scale(self.critical_temperature)
                unit, zero = scale.unit, scale.zero
            first, last, given = (one - zero for one in (low, high, x[~inside].flat[0]))
            raise InputError(
                f"The {name} of {self.name} is known for a {argument.name} from {first:.6g} to {last:.6g} "
                f"{unit}, not at {given:.6g} {unit}. "
                "Check the unit (a bare number is SI), or choose a fluid or a table that covers this state."
            )


def _numbers_in(constant: Value) -> Array:
    import casadi

    return np.asarray(casadi.evalf(constant).full(), dtype=float)
