"""A summary as a few lines of text."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from phpmodels.support.readable import Page, Rows
from phpmodels.support.temperatures import Scale, summary_scale

# Label, summary key and unit of each line.
LINES = (
    ("heat in", "heat_in_W", "W"),
    ("heat out", "heat_out_W", "W"),
    ("latent heat in", "latent_heat_in_W", "W"),
    ("sensible share, evaporator", "sensible_share_evaporator", ""),
    ("sensible share, condenser", "sensible_share_condenser", ""),
    ("source temperature", "source_temperature_K", "K"),
    ("evaporator temperature", "evaporator_temperature_K", "K"),
    ("condenser temperature", "condenser_temperature_K", "K"),
    ("coolant at the outlet", "coolant_outlet_temperature_K", "K"),
    ("peak wall temperature", "peak_temperature_K", "K"),
    ("thermal resistance", "thermal_resistance_K_per_W", "K/W"),
    ("resistance of the empty tube", "empty_tube_resistance_K_per_W", "K/W"),
    ("start-up time", "startup_time_s", "s"),
    ("rms slug speed", "rms_slug_speed_m_per_s", "m/s"),
    ("frequency", "frequency_Hz", "Hz"),
    ("vapor plugs at the end", "vapor_plugs", ""),
)
# A summary's `works` in words, and as an answer to whether it does.
WORKS = {True: "works", False: "does not work", None: "too short to tell whether it works"}
ANSWERS = {True: "yes", False: "NO", None: "unknown"}
# An error below this share of the value is rounding: the quantity was imposed.
EXACT_SHARE = 1e-7
# Values smaller than this would print as a row of zeros.
SMALLEST_FIXED = 1e-4
# A mean temperature has only rounding errors beyond so many decimals, which would show at 0 °C.
DECIMALS = 6


def with_error(value: float, error: float | None, zero: float = 0.0) -> str:
    """A value to the precision of its error. A temperature is counted from the `zero` of its scale.

    >>> with_error(17.6321, 1.52), with_error(318.15, 0.0), with_error(1234.5, 130)
    ('17.6 ± 1.5', '318.15', '1230 ± 130')
    >>> with_error(273.15 + 1e-13, 1e-13, 273.15)
    '0'
    """
    exact = EXACT_SHARE * abs(value)
    if zero:
        value = round(value - zero, DECIMALS) + 0.0
    if not error or error < exact:
        return f"{value:.5g}"
    if max(abs(value), error) < SMALLEST_FIXED:
        return f"{value:.2e} ± {error:.1e}"
    decimals = 1 - math.floor(math.log10(error))
    return " ± ".join(f"{round(number, decimals):.{max(decimals, 0)}f}" for number in (value, error))


def report(summary: dict[str, Any]) -> str:
    """The summary's page, as text."""
    return summary_page(summary).text()


def point_rows(points: Sequence[Mapping[str, Any]], scale: Scale) -> Rows:
    """A row for each load: the steps of a run, or the points of a curve."""

    def shown(point: Mapping[str, Any], key: str, zero: float = 0.0) -> str:
        return "-" if point[key] is None else with_error(point[key], point["uncertainty"][key], zero)

    walls = f"Evaporator ({scale.unit})", f"Condenser ({scale.unit})"
    rows = [("Load (W)", "Resistance (K/W)", *walls, "Works", "Regime")]
    rows += [
        (
            f"{point['power_W']:g}" + ", down" * (point.get("direction") == "down"),
            ("{}" if point["works"] else "({})").format(shown(point, "thermal_resistance_K_per_W")),
            shown(point, "evaporator_temperature_K", scale.zero),
            shown(point, "condenser_temperature_K", scale.zero),
            ANSWERS[point["works"]],
            (point["regime"] or "unknown") + ", not stationary" * (not point["stationary"]),
        )
        for point in points
    ]
    return Rows(rows, headed=True)


def summary_page(summary: dict[str, Any]) -> Page:
    """The outcome, the regime, the main means with their standard errors, and the warnings."""
    scale = summary_scale(summary)
    steadiness = "stationary" if summary["stationary"] else "not stationary"
    rows = (
        [("works", f"{ANSWERS[summary['works']]}: {summary['works_reason']}")] if "works" in summary else []
    )
    rows += [
        ("regime", f"{summary['regime'] or 'unknown'}: {summary['regime_reason']}"),
        ("means over", f"{summary['discard_s']:.5g} to {summary['simulated_s']:.5g} s, {steadiness}"),
    ]
    for label, key, unit in LINES:
        repeated = key == "source_temperature_K" and summary.get(key) == summary["evaporator_temperature_K"]
        if summary.get(key) is not None and not repeated:
            shown, zero = (scale.unit, scale.zero) if unit == "K" else (unit, 0.0)
            rows.append((label, f"{with_error(summary[key], summary['uncertainty'].get(key), zero)} {shown}"))
    if summary.get("model_error"):
        rows.append(
            ("model error", f"about {summary['model_error']:.0%} of the resistance, on devices like this")
        )
    if summary.get("empty_tube_resistance_K_per_W") and summary["startup_time_s"] is None:
        rows.append(("start-up time", "none: its slugs never lastingly moved and carried the heat"))
    if summary.get("stopovers"):
        rows.append(("stopovers", f"{summary['stopovers']}, for {summary['stopover_share']:.1%} of the time"))
    for ledger in ("mass", "energy"):
        if summary[f"{ledger}_error"] is not None:
            rows.append((f"{ledger} error", f"{summary[f'{ledger}_error']:.1e}"))
    rows.append(
        ("computing time", f"{summary['solve_s']:.2f} s, and {summary['compile_s']:.2f} s to compile")
    )
    steps: list[str | Rows] = (
        [point_rows(summary["steps"], scale), "", "At the end:"] if summary.get("steps") else []
    )
    return Page([summary["message"], *steps, Rows(rows, indent="  ")], summary["warnings"])
