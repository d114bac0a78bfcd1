"""Apply a user's constants and tables to a library fluid, or make a fluid from them alone."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from phpmodels.errors import InputError
from phpmodels.fluids import derivations
from phpmodels.fluids.fitting import ARGUMENT_COLUMN, SAME_VALUES_AS, fit_property, sample_temperatures
from phpmodels.fluids.fluid import Curves, Fit, Fluid
from phpmodels.fluids.properties import CONSTANTS, DENSITY, PROPERTIES, Array
from phpmodels.fluids.tables import INVERTED, LARGEST_MISS, Given, Table, smooth_table
from phpmodels.support.temperatures import scale_at

# A user's fluid needs one property of each group. The rest are derived, or asked for when needed.
ESSENTIAL = (
    ("saturation_pressure",),
    ("liquid_density",),
    ("latent_heat", "vapor_density"),
    ("liquid_heat_capacity",),
)
LARGEST_ROUND_TRIP = 1e-4  # relative error of saturation_temperature that a user's table may cause: 30 mK
# Stands in for an unknown critical temperature, as a multiple of the range's top, until it is estimated.
PROVISIONAL_CRITICAL_RATIO = 1.5


@dataclass
class Worksheet:
    """Samples along the saturation line, with the source and error of each column that is to be fitted."""

    columns: dict[str, Array]
    sources: dict[str, str] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)

    def put(self, name: str, values: Array, source: str, error: float = 0.0) -> None:
        self.columns[name], self.sources[name], self.errors[name] = values, source, error

    def put_given(self, given: Given, critical_temperature: float) -> None:
        t = self.columns["temperature"]
        for name, override in given.items():
            if isinstance(override, Table):
                curve, error = smooth_table(name, override, critical_temperature)
                values = curve(t) - curve(t)[0] if name == "liquid_enthalpy" else curve(t)
                self.put(name, values, f"user's table of {override.values.size} rows", error)
            else:
                self.put(name, np.full_like(t, override), "user's constant")


def lacking_for_user_fluid(given: Given) -> list[str]:
    """What must still be given before the overrides describe a fluid by themselves."""
    return [" or ".join(group) for group in ESSENTIAL if given.keys().isdisjoint(group)]


def user_fluid(name: str, given: Given) -> Fluid:
    """A fluid made of the user's data, over the span that all its tables share."""
    low, high = _shared_range(name, given, 0.0, math.inf)
    stated = _constant(given, "critical_temperature", math.inf)
    _check_critical(name, stated, high)
    sheet = Worksheet(
        {"temperature": sample_temperatures(low, high, min(stated, PROVISIONAL_CRITICAL_RATIO * high))}
    )
    sheet.put_given(given, stated)
    _check_columns(name, sheet)
    for rule in derivations.DERIVATIONS:
        if rule.name not in sheet.columns and sheet.columns.keys() >= set(rule.needs):
            sheet.put(rule.name, rule.formula(sheet.columns), f"derived: {rule.description}")
    _check_columns(name, sheet)

    critical = stated
    if "critical_temperature" not in given:
        critical = derivations.estimate_critical_temperature(sheet.columns)
        if math.isnan(critical):
            raise InputError(f"Give the critical_temperature of {name}: its latent heat does not reveal it.")
        sheet.sources["critical_temperature"] = "estimated: Watson's relation through the latent heat"
    sheet.sources.setdefault("critical_pressure", "estimated: ln P continued linearly in 1 / T")
    return Fluid(
        name,
        float(np.ravel(sheet.columns["gas_constant"])[0]),
        critical,
        _constant(
            given, "critical_pressure", derivations.estimate_critical_pressure(sheet.columns, critical)
        ),
        Curves(name, _fit_changes(name, sheet, critical)),
        {constant: sheet.sources[constant] for constant in CONSTANTS},
        _cutting_tables(given, low, high),
    )


def override_fluid(base: Fluid, given: Given) -> Fluid:
    """A library fluid with some properties replaced, and those defined by them brought into line."""
    low, high = _shared_range(base.name, given, *base.temperature_range)
    constants = {name: _constant(given, name, getattr(base, name)) for name in CONSTANTS}
    _check_critical(base.name, constants["critical_temperature"], high)
    before = _sample(base, sample_temperatures(low, high, base.critical_temperature))
    sheet = Worksheet(dict(before))
    sheet.put_given(given, base.critical_temperature)
    _follow_overrides(base, before, sheet)
    _check_columns(base.name, sheet)

    fits = {}
    for name, fit in base.curves.items():
        x = sheet.columns[ARGUMENT_COLUMN[PROPERTIES[name].argument]]
        fits[name] = replace(fit, range=(float(x[0]), float(x[-1])))
    return replace(
        base,
        gas_constant=constants["gas_constant"],
        critical_temperature=constants["critical_temperature"],
        critical_pressure=constants["critical_pressure"],
        curves=Curves(base.name, fits | _fit_changes(base.name, sheet, base.critical_temperature)),
        constant_sources={name: sheet.sources.get(name, base.sources[name]) for name in CONSTANTS},
        cut_by=_cutting_tables(given, low, high),
    )


def _sample(fluid: Fluid, temperatures: Array) -> dict[str, Array]:
    columns = {"temperature": temperatures}
    for name in PROPERTIES:  # whose order puts vapor_density before the functions of it
        if name in fluid.curves and name not in SAME_VALUES_AS:
            x = columns[ARGUMENT_COLUMN[PROPERTIES[name].argument]]
            columns[name] = PROPERTIES[name].evaluate(x, fluid.curves[name].data)
    columns["liquid_enthalpy"] -= columns["liquid_enthalpy"][0]
    return columns


def _follow_overrides(base: Fluid, before: dict[str, Array], sheet: Worksheet) -> None:
    """Restate the library's columns whose definition involves something that changed."""
    after, t = sheet.columns, before["temperature"]

    def restate(name: str, values: Array, reason: str) -> None:
        if name not in sheet.sources:
            sheet.put(name, values, f"{base.curves[name].source}; {reason}", base.curves[name].max_error)

    if "liquid_heat_capacity" in sheet.sources:
        ratio = after["liquid_heat_capacity"] / before["liquid_heat_capacity"]
        enthalpy = derivations.integral(ratio, before["liquid_enthalpy"])
        restate("liquid_enthalpy", enthalpy, "adjusted to the user's liquid_heat_capacity")
    if t[0] != base.temperature_range[0]:
        restate("liquid_enthalpy", before["liquid_enthalpy"], f"counted from {t[0]:g} K")
    if "ideal_gas_heat_capacity" in sheet.sources:
        excess = before["dew_heat_capacity"] - before["ideal_gas_heat_capacity"]
        heat_capacity = after["ideal_gas_heat_capacity"] + excess
        restate("dew_heat_capacity", heat_capacity, "adjusted to the user's ideal_gas_heat_capacity")
    if sheet.sources.keys() & {"latent_heat", *INVERTED}:
        restate("dew_energy", derivations.dew_energy(after), "u = h - P v with the user's data")
    if "vapor_density" in sheet.sources:
        for name in base.curves:
            if PROPERTIES[name].argument is DENSITY and name not in SAME_VALUES_AS:
                restate(name, before[name], "against the user's vapor_density")


def _fit_changes(fluid: str, sheet: Worksheet, critical_temperature: float) -> dict[str, Fit]:
    """Fit each property whose values or argument the worksheet has changed."""
    fits = {}
    for name, form in PROPERTIES.items():
        values = SAME_VALUES_AS.get(name, name)
        changed = [key for key in (values, ARGUMENT_COLUMN[form.argument]) if key in sheet.sources]
        if not changed or values not in sheet.columns:
            continue
        origin = changed[0]
        source = sheet.sources[origin] if origin == name else f"from {origin}: {sheet.sources[origin]}"
        fit = fit_property(name, sheet.columns, critical_temperature, source)
        if not fit.max_error <= (LARGEST_ROUND_TRIP if name == "saturation_temperature" else LARGEST_MISS):
            raise InputError(
                f"The {name} of {fluid} ({source}) is too irregular to fit: the error would be "
                f"{fit.max_error:.2%}. Check the tables, or shorten them."
            )
        fits[name] = replace(fit, max_error=fit.max_error + sheet.errors.get(name, 0.0))
    return fits


def _constant(given: Given, name: str, default: float) -> float:
    value = given.get(name)
    return value if isinstance(value, float) else default


def _shared_range(fluid: str, given: Given, low: float, high: float) -> tuple[float, float]:
    for name, table in given.items():
        if isinstance(table, Table):
            first, last = float(table.temperature[0]), float(table.temperature[-1])
            if first >= high or last <= low:
                ends = [scale_at(high).show(end, "g") for end in (first, last, low, high)]
                raise InputError(
                    f"The table of {name} spans {ends[0]} to {ends[1]}, but the rest of {fluid} is known "
                    f"from {ends[2]} to {ends[3]}. Check the unit: bare temperatures are in kelvin."
                )
            low, high = max(low, first), min(high, last)
    return low, high


def _cutting_tables(given: Given, low: float, high: float) -> dict[str, str]:
    return {
        end: name
        for name, table in given.items()
        for end, row, edge in (("low", 0, low), ("high", -1, high))
        if isinstance(table, Table) and table.temperature[row] == edge
    }


def _check_critical(fluid: str, critical_temperature: float, high: float) -> None:
    if critical_temperature <= high:
        critical, end = (scale_at(high).show(one, "g") for one in (critical_temperature, high))
        raise InputError(
            f"The critical_temperature of {fluid}, {critical}, must lie above its range, "
            f"which ends at {end}. Check the unit, or end the tables below the critical point."
        )


def _check_columns(fluid: str, sheet: Worksheet) -> None:
    """Smoothing and derivation can spoil what was true of every row."""
    for name, source in sheet.sources.items():
        values = sheet.columns[name]
        if name in INVERTED and not (np.diff(values) > 0).all():
            fault = "does not rise steadily with temperature"
        elif name not in ("liquid_enthalpy", "dew_energy") and not np.all(values > 0):
            fault = "is not positive throughout"
        else:
            continue
        raise InputError(f"The {name} of {fluid} ({source}) {fault}. Check the units and rows of the tables.")
