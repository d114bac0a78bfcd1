"""Fit a CoolProp fluid over the widest range in which every property meets its tolerance."""

from dataclasses import replace
from itertools import product

import numpy as np

from phpmodels.errors import InputError
from phpmodels.fluids.coolprop_source import CoolPropSource
from phpmodels.fluids.fitting import fit_property, sample_temperatures
from phpmodels.fluids.fluid import Curves, Fit, Fluid
from phpmodels.fluids.properties import CONSTANTS, PROPERTIES
from phpmodels.fluids.thermo_source import THERMO_CLASSES, sample_thermo

HIGH_ENDS = (0.98, 0.97, 0.96, 0.95, 0.93, 0.9, 0.85)  # shares of the critical temperature
COLD_CUTS = (0.0, 0.05, 0.1, 0.2, 0.3)  # shares of the way from the lowest to the critical temperature
COLD_CUT_COST = 2.0  # heat pipes work far from the critical point, so the cold end is given up later
SAFETY = 0.95  # share of a tolerance that a fit may use: its worst error can lie between the samples
# Some of thermo's liquid viscosities are polynomials of high degree that ripple about the true curve: that
# of FC-72 by 2 %. Following the ripple would be no gain, so the smooth fit is kept and its error stated.
VISCOSITY_RIPPLE = 0.03
# CoolProp's liquid viscosity of these is 12 to 27 % below thermo's fits to REFPROP, which the tables of the
# VDI Heat Atlas or of Perry's handbook bear out.
LOW_VISCOSITIES = ("n-Pentane", "Isopentane", "Cyclopentane", "R143a", "R22")
# FC-72's conductivity as a + b T, by the University of Pisa's LOTHAR laboratory. It is within 2 % of the
# maker's 0.057 W/(m K) at 25 °C, where thermo's value for the pure substance is 14 % higher.
FC72, FC72_CONDUCTIVITY = "n-Perfluorohexane", (9.0672e-2, -1.168e-4)

OPTIONAL = frozenset(THERMO_CLASSES)  # not from the equation of state; a fluid can load without them


def build_fluid(name: str) -> Fluid:
    """Fit the fluid of this canonical name. A property without usable data is left out."""
    source = CoolPropSource(name)
    best: dict[str, Fit] = {}
    with_data: set[str] = set()
    for low, high in _candidate_ranges(source):
        fits, seen = _fit_range(source, low, high)
        with_data |= seen
        if fits.keys() >= PROPERTIES.keys() - OPTIONAL and len(fits) > len(best):
            best = fits
        if best and best.keys() >= with_data:
            break
    if not best:
        raise InputError(
            f"CoolProp's saturation line of {name} cannot be fitted within 0.1 %. "
            "Give its properties as tables, under a name of your own."
        )
    return Fluid(
        name,
        source.gas_constant,
        source.critical_temperature,
        source.critical_pressure,
        Curves(name, best),
        {constant: source.citation(constant) for constant in CONSTANTS},
    )


def _candidate_ranges(source: CoolPropSource) -> list[tuple[float, float]]:
    """Temperature ranges, the most useful first."""
    lowest, critical = source.lowest_temperature(), source.critical_temperature
    ranges = [
        (lowest + cut * (critical - lowest), end * critical) for cut, end in product(COLD_CUTS, HIGH_ENDS)
    ]
    return sorted(
        (ends for ends in ranges if ends[0] < ends[1]), key=lambda ends: COLD_CUT_COST * ends[0] - ends[1]
    )


def _fit_range(source: CoolPropSource, low: float, high: float) -> tuple[dict[str, Fit], set[str]]:
    """The fits that hold over a range, and the optional properties that have any data in it."""
    critical = source.critical_temperature
    samples = source.sample(sample_temperatures(low, high, critical))
    if not all(np.isfinite(column).all() for name, column in samples.items() if name not in OPTIONAL):
        return {}, set()

    citations = {name: source.citation(name) for name in PROPERTIES}
    with_data = {name for name in OPTIONAL if (samples[name] > 0).any()}
    for name in OPTIONAL:
        first = "REFPROP_FIT" if name == "liquid_viscosity" and source.name in LOW_VISCOSITIES else ""
        if (samples[name] > 0).all() and not first:
            continue
        if filled := sample_thermo(name, source.cas_number, samples["temperature"], critical, first):
            samples[name], citations[name] = filled
            with_data.add(name)
        else:
            del citations[name]

    if source.name == FC72:
        samples["liquid_conductivity"] = FC72_CONDUCTIVITY[0] + FC72_CONDUCTIVITY[1] * samples["temperature"]
        citations["liquid_conductivity"] = "a straight line for FC-72, by LOTHAR, University of Pisa"

    fits = {name: fit_property(name, samples, critical, citation) for name, citation in citations.items()}
    passing = {
        name: fit for name, fit in fits.items() if fit.max_error <= SAFETY * PROPERTIES[name].tolerance
    }
    for name in fits.keys() - passing.keys():
        fit = fits[name]
        if name == "liquid_viscosity" and "REFPROP_FIT" in fit.source and fit.max_error <= VISCOSITY_RIPPLE:
            passing[name] = replace(
                fit, source=f"{fit.source}; its ripple of {fit.max_error:.1%} smoothed out"
            )
    return passing, with_data
