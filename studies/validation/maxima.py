"""The maximum heat fluxes of horizontal loops, measured by Kammuang-Lue, Hudakorn and Terdtoon."""

import math

from studies.papers.kammuang_lue_horizontal import COLD, COLOURS, HOT, MEASURED
from studies.validation.runs import Keys, Row, Runs, Value, correlated, mean, value

TITLE = "Maxima"
ASSUMED = "walls held at 80 and 20 °C, so ours is the flux there and no maximum; half filled; 6 s"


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
        "run.duration": 6,
        "run.discard": 3,
    }


def rows(runs: Runs) -> list[Row]:
    """Each pipe's flux through the condenser's bore, shortest tube first."""
    found = []
    for bore, length, turns in sorted(MEASURED, key=lambda pipe: pipe[1] * pipe[2]):
        area = 2 * turns * length * math.pi * bore * 1e-6
        for fluid, flux in zip(COLOURS, MEASURED[bore, length, turns], strict=True):
            keys = case(fluid, bore, length, turns)
            found.append(
                Row(
                    f"{fluid}, {turns} turns, {bore} × {length} mm, kW/m²",
                    value(flux) if flux else Value("never started"),
                    mean(runs.one(keys), "heat_out_W", 1e-3 / area),
                    correlated(keys, "max_heat_flux_W_per_m2", 1e-3),
                )
            )
    return found
