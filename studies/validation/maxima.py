"""The maximum heat fluxes of horizontal loops, measured by Kammuang-Lue, Hudakorn and Terdtoon."""

import math

import numpy as np

from phpmodels import build_model, load_case
from phpmodels.engine import Solver
from studies.papers.kammuang_lue_horizontal import COLD, COLOURS, HOT, MEASURED
from studies.papers.report import markdown_table
from studies.validation.onset import MOVING
from studies.validation.runs import NOT_RUN, Keys, Runs

# In s. The evaporator warms in steps, is held, and is then measured. Walls that start apart are a kick.
STEP, WARMING, HOLDING, MEASURING = 0.2, 180.0, 50.0, 10.0


def case(fluid: str, bore: float, length: float, turns: int) -> Keys:
    """A pipe with three equal sections. The bore and the length are in mm."""
    return {
        "fluid": fluid,
        "tube.turns": turns,
        "tube.inner_diameter": bore / 1e3,
        "tube.wall_thickness": "0.5 mm",
        "tube.material": "copper",
        "tube.fill_ratio": 0.5,
        "tube.inclination": "0 deg",
        **{f"{section}.length": length / 1e3 for section in ("evaporator", "adiabatic", "condenser")},
        "evaporator.temperature": HOT,
        "condenser.temperature": COLD,
    }


def carried_heat(keys: Keys) -> float:
    """In W, after a gradual warming, or zero if the slugs are then at rest."""
    solver = Solver(build_model(load_case({}, keys)), record_instances=False)
    solver.set_values({"wall_node.temperature": COLD})
    for time in np.arange(1, round(WARMING / STEP) + 1) * STEP:
        solver.set_values({"heating_thermostat.temperature": COLD + (HOT - COLD) * time / WARMING})
        solver.advance(time)
    integrals = []
    for time in WARMING + HOLDING, WARMING + HOLDING + MEASURING:
        solver.advance(time)
        integrals.append(
            [solver.values()[f"integral.{name}"][0] for name in ("heat_out", "mean_square_speed")]
        )
    heat, square_speed = np.diff(integrals, axis=0)[0] / MEASURING
    return float(heat) if square_speed >= MOVING**2 else 0.0


def report(runs: Runs) -> str:
    """Each pipe's flux through the condenser's bore in kW/m², shortest tube first."""
    pipes = sorted(MEASURED, key=lambda pipe: pipe[1] * pipe[2])
    found = iter(runs.seeded(carried_heat, [case(fluid, *pipe) for pipe in pipes for fluid in COLOURS]))
    lines = []
    for bore, length, turns in pipes:
        area, cells = 2 * turns * length * math.pi * bore * 1e-6, []
        for measured in MEASURED[bore, length, turns]:
            ours = ", ".join(f"{heat / area / 1e3:.0f}" if heat else "rests" for heat in next(found))
            cells += [f"{measured:g}" if measured else "never started", ours or NOT_RUN]
        lines.append([f"{turns} turns, {bore} × {length} mm", *cells])
    return markdown_table(["kW/m²", *(name for fluid in COLOURS for name in (fluid, "Ours"))], lines)
