"""Plots of periodic orbits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from phpmodels.support.plot_style import BLUE, GREEN, GREY, PURPLE, SINGLE_PLOT_SIZE, VERMILION, finish

if TYPE_CHECKING:
    from phpmodels.cases.keys import Key
    from phpmodels.stability.orbits.branches import OrbitBranch
    from phpmodels.stability.orbits.finding import Orbit


def plot_orbit(orbit: Orbit) -> Figure:
    """One period of the motion with its events, and the multipliers in the unit circle."""
    figure = Figure(SINGLE_PLOT_SIZE, layout="constrained")
    motion, plane = figure.subplots(1, 2, width_ratios=(3, 2))
    swing = orbit.states[orbit.motion]
    motion.set_prop_cycle(color=[BLUE, VERMILION, GREEN, PURPLE])
    motion.plot(orbit.time, swing - (swing.max(axis=0) + swing.min(axis=0)) / 2)
    for k, (time, _) in enumerate(orbit.events):
        motion.axvline(time, color=GREY, linestyle=":", label=None if k else "event")
    finish(motion, "time (s)", f"{orbit.motion} from mid-stroke ({orbit.motion_unit})")
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 200))
    plane.plot(circle.real, circle.imag, color=GREY, linewidth=0.8)
    plane.plot(orbit.multipliers.real, orbit.multipliers.imag, "x", color=BLUE, label="Floquet multipliers")
    plane.set_aspect("equal")
    finish(plane, "real part", "imaginary part")
    return figure


def plot_branch(branch: OrbitBranch, key: Key | None) -> Figure:
    """Amplitude, frequency and the largest multiplier against the key. Unstable orbits are hollow."""
    figure = Figure((7, 7), layout="constrained")
    panels = figure.subplots(3, sharex=True, height_ratios=(2, 1, 1))
    key_unit, factor, offset = key.display if key else ("SI", 1.0, 0.0)
    values = branch.values * factor + offset
    largest = np.array([np.abs(o.multipliers).max(initial=0) if o else np.nan for o in branch.orbits])
    columns = branch["amplitude"], branch["frequency_Hz"], largest
    for axes, column in zip(panels, columns, strict=True):
        axes.plot(values, column, color=BLUE)
        for label, chosen, face in ("stable", largest < 1, BLUE), ("unstable", largest >= 1, "white"):
            if chosen.any():
                named = label if axes is panels[0] else None
                axes.plot(values[chosen], column[chosen], "o", color=BLUE, mfc=face, label=named)
    if len(missing := values[np.isnan(largest)]):
        panels[0].plot(missing, 0 * missing, "x", color=GREY, clip_on=False, label="no orbit found")
    panels[0].set_ylim(bottom=0)
    panels[1].update_datalim([(values[0], 0)])  # or rounding errors would fill the axis
    panels[1].autoscale_view()
    panels[2].axhline(1, color=GREY, linewidth=0.8)
    unit = next((f" ({orbit.motion_unit})" for orbit in branch.orbits if orbit), "")
    finish(panels[0], "", f"amplitude{unit}")
    finish(panels[1], "", "frequency (Hz)")
    finish(panels[2], f"{branch.key} ({key_unit})" if key_unit else branch.key, "largest |multiplier|")
    return figure
