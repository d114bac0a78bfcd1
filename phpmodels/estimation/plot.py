"""The chart of operating limits."""

from collections.abc import Mapping
from typing import Any

import casadi
import numpy as np
from matplotlib.figure import Figure

from phpmodels.cases.case import Case
from phpmodels.estimation.declarations import installed_correlations, limit_label
from phpmodels.support import plot_style as style
from phpmodels.support.temperatures import case_scale

COLOURS = style.VERMILION, style.BLUE, style.GREEN, style.PURPLE
POINTS = 200
# The axis reaches this factor above the highest usable power, and this factor below the lowest of interest.
HEADROOM, DEPTH = 30.0, 10.0


def plot_estimate(estimate: Mapping[str, Any], case: Case) -> Figure:
    """Each limit against the temperature, with the walls as far apart as in the estimate."""
    axes = style.axes_or_new(None)
    hot, cold = (estimate[f"{wall}_temperature_K"] for wall in ("evaporator", "condenser"))
    temperatures, limits = _limits(case, hot - cold)
    scale = case_scale(case)
    shown, here = scale.convert(temperatures), scale.convert((hot + cold) / 2)
    powers = {key: values for key, values in limits.items() if key.endswith("_W")}
    for number, (key, values) in enumerate(powers.items()):
        axes.plot(shown, values, color=COLOURS[number % len(COLOURS)], label=limit_label(key))
    lowest = np.fmin.reduce(list(powers.values()))
    bridged = limits["largest_diameter_m"] >= case.tube.inner_diameter
    axes.fill_between(shown, lowest, where=bridged, color=style.PALE)
    if bridged.any() and not bridged.all():
        axes.axvline(shown[bridged].max(), color=style.GREY, linestyle="--", label="bore too wide")
    heat, level = estimate["heat_out_W"], estimate["max_heat_W"]
    if level:
        error = level * estimate["scatter"]["max_heat_W"]
        axes.errorbar(
            here, level, error, fmt="v", color=style.GREY, capsize=3, label="level pipes' correlation"
        )
    if heat:
        error = heat * estimate["scatter"]["heat_out_W"] or None
        axes.errorbar(here, heat, error, fmt="o", color="black", capsize=3, label="this case")
        best = np.nanmax(lowest)
        axes.set(yscale="log", ylim=(min(heat, best or heat) / DEPTH, max(heat, best) * HEADROOM))
    margin, governing = estimate["limits"]["margin"], limit_label(estimate["limits"]["governing"])
    title = f"The {governing} limit governs, at {margin:.3g} times the heat" if heat else "No heat flows"
    axes.set_title(f"{title}. The walls are {hot - cold:.3g} K apart.", fontsize="medium", pad=24)
    axes.margins(x=0)
    style.finish(
        axes, f"Mean of the evaporator's and the condenser's temperatures ({scale.unit})", "Power (W)"
    )
    return axes.figure  # type: ignore[return-value]


def _limits(case: Case, spread: float) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    fluid, mean, evaluate = case.load_fluid(), casadi.SX.sym("mean"), installed_correlations().limits
    assert evaluate is not None
    found = evaluate(case, fluid, mean + spread / 2, mean - spread / 2)
    temperatures = np.linspace(*fluid.temperature_range, POINTS)
    rows = casadi.Function("limits", [mean], [casadi.vertcat(*found.values())])(temperatures[None, :]).full()
    return temperatures, dict(zip(found, rows, strict=True))
