"""The estimate as numbers: solve for the open temperature, then add scatter and warnings."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

import casadi
import numpy as np

from phpmodels.cases.case import Case, load_case
from phpmodels.cases.settings import Settings
from phpmodels.errors import InputError
from phpmodels.estimation.declarations import (
    LIMITS,
    Correlation,
    Range,
    Value,
    installed_correlations,
    limit_label,
)
from phpmodels.estimation.expressions import Unknown, estimate_expressions
from phpmodels.support.readable import Page, Readable, Rows
from phpmodels.support.temperatures import case_scale

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Near the critical point the correlation's heat falls again, so a root is bracketed on a grid, and the
# grid is narrowed to the first crossing. Seven passes of 128 intervals leave under 1e-12 K.
GRID_POINTS, PASSES = 129, 7
# "2.03 mm" must count as 2.03e-3 m, whichever way its conversion rounds.
RANGE_ROUNDING = 1e-9
# The factor and the offset from SI to each unit of a message.
UNITS = {"": (1, 0), "mm": (1e3, 0), "%": (100, 0), "deg": (180 / math.pi, 0)}
# Label, key, unit and factor from SI.
LINES = (
    ("Heat out", "heat_out_W", "W", 1),
    ("Heat flux", "heat_flux_W_per_m2", "kW/m^2", 1e-3),
    ("Horizontal limit", "max_heat_flux_W_per_m2", "kW/m^2", 1e-3),
    ("Limit over flux", "heat_flux_margin", "", 1),
    ("Thermal resistance", "thermal_resistance_K_per_W", "K/W", 1),
    ("Bond number", "bond_number", "", 1),
    ("Critical diameter", "critical_diameter_m", "mm", 1e3),
    ("Width", "width_m", "mm", 1e3),
    ("Mass", "mass_kg", "g", 1e3),
    ("Wall stress", "wall_stress_Pa", "MPa", 1e-6),
)


class Estimate(dict[str, Any], Readable):
    """The answer of `estimate`: a dictionary with the JSON keys of `phpmodels estimate`, in SI.

    It prints as a short report. `case` is the case that was estimated.
    """

    case: Case

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot the operating limits against the temperature, with this case among them.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        from phpmodels.estimation.plot import plot_estimate
        from phpmodels.support.figures import deliver

        return deliver(plot_estimate(self, self.case), path)

    def _page(self) -> Page:
        rows, scale = {}, case_scale(self.case)
        for label, key, unit, factor in LINES:
            rows[label] = "none" if self[key] is None else f"{self[key] * factor:.4g} {unit}".rstrip()
            if self[key] and self["scatter"].get(key):
                rows[label] += f" +/- {self['scatter'][key] * 100:.0f} %"
        for wall in ("evaporator", "condenser"):
            key = f"{wall}_temperature_K"
            rows[wall.title()] = scale.show(self[key])
            if key in self["interval"]:
                low, high = (scale.show(end) if end else "out of reach" for end in self["interval"][key])
                rows[wall.title()] += f" (within the scatter: {low} to {high})"
        if self["source_temperature_K"] != self["evaporator_temperature_K"]:
            rows["Source"] = scale.show(self["source_temperature_K"])
        limits = self["limits"]
        for key in (key for key in limits if key.endswith("_W")):
            text = "none" if limits[key] is None else f"{limits[key]:.4g} W"
            if key == limits["governing"]:
                text += ", which governs" + (
                    f": {limits['margin']:.3g} times the heat" if limits["margin"] else ""
                )
            rows[f"{limit_label(key).capitalize()} limit"] = text
        return Page([Rows(list(rows.items()), form="{:<20}{}")], self["warnings"])


def estimate(case: str | PathLike[str] | Mapping[str, Any] | Case, set: Settings = ()) -> Estimate:
    """Estimate the heat that a pipe carries, and its limits, from published correlations.

    Nothing is simulated. If the case gives a heat load, the evaporator's temperature is found instead of the
    heat.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `set` changes the case first, as in `load_case`.

    Returns an `Estimate`, which is a dictionary of the results in SI. Its "warnings" say where the case lies
    outside the data to which a correlation was fitted.
    """
    case, library = load_case(case, set), installed_correlations()
    correlations = library.heat_flux, library.max_heat_flux
    _check_direction(case)
    expressions = estimate_expressions(case)
    unknown, root, interval = expressions.unknown, 0.0, {}
    if unknown is not None:
        root = _solve(case, unknown)
        ends = [_first_root(unknown, 1 + sign * library.heat_flux.scatter) for sign in (1, -1)]
        interval[unknown.key] = sorted(ends, key=lambda end: math.inf if end is None else end)

    def numbers(given: Iterable[Value]) -> list[float]:
        column = casadi.SX(casadi.vertcat(*given))
        return casadi.evalf(casadi.substitute(column, unknown.symbol, root) if unknown else column).elements()

    values = dict(zip(expressions.values, numbers(expressions.values.values()), strict=True))
    reached = list(zip(expressions.conditions, numbers(c.value for c in expressions.conditions), strict=True))
    warnings, used = [*_case_warnings(case, values), *case.bend_warnings], {}
    for correlation in correlations:
        measured = [(c.range, value) for c, value in reached if c.correlation == correlation.name]
        outside = list(_range_warnings(case, correlation, measured))
        warnings += outside
        used[correlation.name] = {
            "scatter": correlation.scatter,
            "in_range": not outside,
            "source": correlation.source,
        }
    finite = {key: value if math.isfinite(value) else None for key, value in values.items()}
    limits = {key.removeprefix(LIMITS): finite.pop(key) for key in values if key.startswith(LIMITS)}
    powers = {key: power for key, power in limits.items() if key.endswith("_W") and power is not None}
    governing = min(powers, key=powers.__getitem__, default=None)
    if governing and (margin := limits["margin"]) is not None and margin < 1:
        warnings.append(f"The heat is past the {limit_label(governing)} limit, {powers[governing]:.4g} W.")
    answer = Estimate(
        finite,
        **dict.fromkeys(expressions.absent),
        limits=limits | {"governing": governing},
        scatter=_scatter(case, *correlations),
        interval=interval,
        correlations=used,
        warnings=warnings,
    )
    answer.case = case
    return answer


def _check_direction(case: Case) -> None:
    key = "coolant_temperature" if case.condenser.temperature is None else "temperature"
    hot, cold = case.evaporator.temperature, getattr(case.condenser, key)
    if hot is not None and hot < cold:
        scale = case_scale(case)
        raise InputError(
            f"evaporator.temperature, {scale.show(hot)}, is below condenser.{key}, "
            f"{scale.show(cold)}. The correlations need a hotter evaporator: raise it, or swap the two."
        )


def _solve(case: Case, unknown: Unknown) -> float:
    if (root := _first_root(unknown)) is not None:
        return root
    if case.evaporator.power is None:  # Any other sink's balance has a root.
        raise InputError(
            f"condenser.emissivity: the radiator would be colder than the data of {case.fluid} reach. "
            "Make it smaller, or raise evaporator.temperature."
        )
    scale = case_scale(case)
    power, hottest = f"evaporator.power: {case.evaporator.constant_power:g} W", scale.show(unknown.upper)
    carried = casadi.Function("carried", [unknown.symbol], [unknown.carried])
    most = np.max(carried(np.linspace(unknown.lower, unknown.upper, GRID_POINTS)[None, :]).full())
    raise InputError(
        f"{power} is more than the vertical correlation gives at any evaporator temperature up to {hottest}, "
        f"where the properties of {case.fluid} end: at most {most:.4g} W with the condenser at "
        f"{scale.show(unknown.lower)}. Lower the power, add turns, or change the fluid."
    )


def _first_root(unknown: Unknown, factor: float = 1) -> float | None:
    """The lowest temperature at which the heat balances, were the correlation `factor` times as large."""
    residual = casadi.Function("residual", [unknown.symbol], [factor * unknown.carried - unknown.required])
    low, high = unknown.lower, unknown.upper
    for _ in range(PASSES):
        grid = np.linspace(low, high, GRID_POINTS)
        signs = np.sign(residual(grid[None, :]).full().ravel())
        if signs[0] == 0:
            return float(low)
        crossings = np.flatnonzero(signs * signs[0] <= 0)
        if not crossings.size:
            return None
        low, high = grid[crossings[0] - 1], grid[crossings[0]]
    return float(high)


def _scatter(case: Case, heat_flux: Correlation, limit: Correlation) -> dict[str, float]:
    """A given power has no scatter. The two correlations are taken to err independently."""
    heat = heat_flux.scatter if case.evaporator.power is None else 0.0
    return {
        "heat_flux_W_per_m2": heat,
        "heat_out_W": heat,
        "max_heat_flux_W_per_m2": limit.scatter,
        "max_heat_W": limit.scatter,
        "heat_flux_margin": math.hypot(heat, limit.scatter),
    }


def _case_warnings(case: Case, values: Mapping[str, float]) -> Iterator[str]:
    if case.tube.inner_diameter > values["critical_diameter_m"]:
        yield (
            f"tube.inner_diameter, {_show(case.tube.inner_diameter, 'mm')}, is above the critical diameter, "
            f"{_show(values['critical_diameter_m'], 'mm')}: liquid slugs may not bridge the tube."
        )
    if values["heat_flux_margin"] < 1:
        yield (
            f"heat_flux_margin is {values['heat_flux_margin']:.3g}: at this heat flux, "
            "the pipe would dry out if it lay horizontal."
        )
    if case.zones or case.ambient:
        yield "The correlations know equal legs and no losses, so [zones] and [ambient] are ignored."
    if case.condenser.coolant_temperature is not None and not (case.tube.has_wall or case.plate):
        key = "wall_thickness" if case.tube.rectangular else "outer_diameter"
        yield f"tube.{key} is not given, so the coolant acts on the bore's area. Give it."
    if case.options:
        yield f"The correlations take no account of {', '.join(case.options)}."
    if case.tube.rectangular:
        yield "The correlations were fitted to round tubes. They are given this channel's hydraulic diameter."


def _range_warnings(
    case: Case, correlation: Correlation, measured: list[tuple[Range, float]]
) -> Iterator[str]:
    fitted = f"the {correlation.name} correlation was fitted"
    for span, value in measured:
        slack = RANGE_ROUNDING * abs(value)
        if not span.lower - slack <= value <= span.upper + slack:
            kind = "orientation" if span.quantity == "tube.inclination" else "range"
            found, lower, upper = (
                case_scale(case).show(one) if span.unit == "degC" else _show(one, span.unit)
                for one in (value, span.lower, span.upper)
            )
            yield (
                f"{span.quantity} is {found}, outside the {correlation.name} correlation's "
                f"{kind}, {lower} to {upper}."
            )
    if case.fluid not in correlation.fluids:
        yield f"fluid is {case.fluid}, but {fitted} to {', '.join(correlation.fluids)}."
    if correlation.needs_closed_loop and not case.tube.closed_loop:
        yield f"tube.closed_loop is false, but {fitted} to closed loops."


def _show(value: float, unit: str) -> str:
    factor, offset = UNITS[unit]
    return f"{value * factor + offset:.4g} {unit}".rstrip()
