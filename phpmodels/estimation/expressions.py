"""The estimate as expressions. Any continuous value of the case may be a symbol."""

import math
from dataclasses import dataclass
from functools import reduce
from typing import Any

import casadi

from phpmodels.cases.case import Case
from phpmodels.errors import InputError
from phpmodels.estimation.declarations import LIMITS, Correlation, Range, Value, installed_correlations
from phpmodels.support.temperatures import case_scale


@dataclass(frozen=True)
class Unknown:
    """A wall temperature that the case leaves open. Its value is the one at which `residual` is zero.

    - `key` is its name in `Expressions.values`.
    - `symbol` stands for it in all the expressions.
    - `lower` and `upper` are the bounds between which it lies, in K.
    - `carried` is the heat that the correlation gives, in W.
    - `required` is the heat that the heater supplies or the coolant takes, in W.
    """

    key: str  # of `Expressions.values`
    symbol: Value
    lower: Value
    upper: Value
    carried: Value  # W, by the correlation
    required: Value  # W, by the heater or the coolant

    @property
    def residual(self) -> Value:
        """The heat that does not balance, in watts."""
        return self.carried - self.required


@dataclass(frozen=True)
class Condition:
    """One condition for a case to lie within the data to which a correlation was fitted.

    `correlation` is the correlation's name, and `value` is the expression of the quantity that `range`
    bounds. The condition holds while `range.lower <= value <= range.upper`.
    """

    correlation: str
    range: Range
    value: Value


@dataclass(frozen=True)
class Expressions:
    """The answer of `estimate_expressions`.

    - `values` has an expression for every numeric key of `estimate`, in terms of the case's symbols and of
      the unknown.
    - `unknown` is the wall temperature that is still to be solved for, or None if the case gives both.
    - `conditions` say where the correlations are within their data.
    - `absent` names the keys that are left out because they need a wall that the case does not give.
    """

    values: dict[str, Value]
    unknown: Unknown | None
    conditions: tuple[Condition, ...]
    absent: tuple[str, ...] = ()  # keys that need a wall which the case does not give


def estimate_expressions(case: Case, temperature: Value = None) -> Expressions:
    """Build the estimate of a case as CasADi expressions, which an optimiser can differentiate.

    If the case gives a heat load, the evaporator's temperature is unknown. Otherwise, a coolant or a radiator
    leaves the condenser's temperature unknown, or else a contact resistance leaves that of the evaporator's
    wall.

    - `case` is a `Case`. It may come from `Case.with_symbols`, so that some of its values are symbols.
    - `temperature` is the symbol that stands for the unknown temperature. By default it is a new SX symbol.
      Give your own to work in MX.

    Returns `Expressions`, with the values, the unknown and the correlations' ranges.
    """
    library, fluid = installed_correlations(), case.load_fluid()
    if temperature is None:
        temperature = casadi.SX.sym("wall_temperature")
    _check_conditions(case)
    sink, contact, power = library.sink(case), case.source_contact, case.evaporator.constant_power
    hot, cold = _wall_temperatures(case, sink, temperature)
    if isinstance(cold, float) and cold > fluid.temperature_range[1]:
        reached, end = (case_scale(case).show(one, ".0f") for one in (cold, fluid.temperature_range[1]))
        raise InputError(
            f"evaporator.power would heat the condenser to {reached}, but the data of {case.fluid} end "
            f"at {end}. Lower it, or raise condenser.heat_transfer_coefficient."
        )
    if isinstance(cold, float) and cold < fluid.temperature_range[0]:
        reached, end = (case_scale(case).show(one, ".0f") for one in (cold, fluid.temperature_range[0]))
        raise InputError(
            f"the condenser would cool to {reached}, but the data of {case.fluid} begin at "
            f"{end}. Raise evaporator.power, or make the radiator smaller."
        )
    area, mean = 2 * case.tube.turns * case.tube.perimeter * case.condenser.length, (hot + cold) / 2
    carried = library.heat_flux.flux(case, fluid, hot, cold) * area
    limit = library.max_heat_flux.flux(case, fluid, hot, cold)

    heat, unknown = carried, None
    if power is not None:
        heat, hottest = power, fluid.temperature_range[1]
        unknown = Unknown("evaporator_temperature_K", hot, cold, hottest, carried, heat)
    elif sink is not None:
        lowest = (
            max(sink.temperature, fluid.temperature_range[0])
            if case.condenser.emissivity is not None
            else sink.temperature
        )
        unknown = Unknown(
            "condenser_temperature_K", cold, lowest, case.evaporator.temperature, carried, sink.heat(cold)
        )
    elif _resists(contact):
        supplied = (case.evaporator.temperature - hot) / contact
        unknown = Unknown(
            "evaporator_temperature_K", hot, cold, case.evaporator.temperature, carried, supplied
        )

    # With no heat the ratios are 0/0, for which CasADi's division gives NaN where Python's would raise.
    values = {
        "bond_number": library.bond_number(case.tube.inner_diameter, fluid, mean),
        "critical_diameter_m": library.critical_diameter(fluid, mean),
        "heat_flux_W_per_m2": heat / area,
        "heat_out_W": heat,
        "max_heat_flux_W_per_m2": limit,
        "max_heat_W": limit * area,
        "heat_flux_margin": casadi.rdivide(limit * area, heat),
        "evaporator_temperature_K": hot,
        "condenser_temperature_K": cold,
        "source_temperature_K": hot if contact is None else hot + contact * heat,
        "thermal_resistance_K_per_W": casadi.rdivide(hot - cold, heat),
    }
    if library.limits:
        limits = library.limits(case, fluid, hot, cold)
        lowest = reduce(casadi.fmin, (power for key, power in limits.items() if key.endswith("_W")))
        limits["margin"] = casadi.rdivide(lowest, heat)
        values |= {LIMITS + key: value for key, value in limits.items()}
    hardware = library.hardware(case, fluid, hot, cold)
    values |= {key: value for key, value in hardware.items() if value is not None}
    conditions = _conditions(case, hot, mean, library.heat_flux, library.max_heat_flux)
    return Expressions(values, unknown, conditions, tuple(key for key in hardware if key not in values))


def _check_conditions(case: Case) -> None:
    evaporator, condenser = case.evaporator, case.condenser
    if (evaporator.temperature is None) == (evaporator.power is None):
        raise InputError("give either evaporator.temperature or evaporator.power. None removes the other.")
    if (condenser.temperature is None) == (condenser.coolant_temperature is None):
        raise InputError(
            "give either condenser.temperature or condenser.coolant_temperature. None removes the other."
        )


def _resists(contact: Value) -> bool:
    return contact is not None and not (isinstance(contact, float) and contact == 0)


def _wall_temperatures(case: Case, sink: Any, unknown: Value) -> tuple[Value, Value]:
    """The papers measure them on the outer surface, so the wall adds no resistance of its own."""
    source, contact = case.evaporator.temperature, case.source_contact
    if (power := case.evaporator.constant_power) is not None:
        return unknown, case.condenser.temperature if sink is None else sink.wall_temperature(power)
    if sink is None:
        return unknown if _resists(contact) else source, case.condenser.temperature
    if not _resists(contact):
        return source, unknown
    return casadi.fmax(source - contact * sink.heat(unknown), unknown), unknown


def _conditions(case: Case, hot: Value, mean: Value, *correlations: Correlation) -> tuple[Condition, ...]:
    angle = case.tube.inclination
    quantities = {
        # Past the vertical, 100° is the same pose as 80°.
        "tube.inclination": casadi.fmax(casadi.fmin(angle, math.pi - angle), -math.pi - angle),
        "tube.inner_diameter": case.tube.inner_diameter,
        "tube.turns": case.tube.turns,
        "tube.fill_ratio": case.tube.fill_ratio,
        "evaporator.length": case.evaporator.length,
        "adiabatic.length / evaporator.length": case.adiabatic.length / case.evaporator.length,
        "condenser.length / evaporator.length": case.condenser.length / case.evaporator.length,
        "evaporator.temperature": hot,
        "mean wall temperature": mean,
    }
    return tuple(
        Condition(correlation.name, span, quantities[span.quantity])
        for correlation in correlations
        for span in correlation.ranges
    )
