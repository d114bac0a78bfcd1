"""Working fluids that CoolProp lacks, from the correlations of the `thermo` library."""

import warnings
from dataclasses import replace
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from phpmodels.fluids.fluid import Curves, Fluid
from phpmodels.fluids.overrides import user_fluid
from phpmodels.fluids.tables import read_overrides
from phpmodels.fluids.thermo_source import THERMO_CLASSES

GAS_CONSTANT = 8.314462618  # J/(mol K)
ROWS = 61
_STATE_CLASSES = {
    "saturation_pressure": "VaporPressure",
    "liquid_density": "VolumeLiquid",
    "latent_heat": "EnthalpyVaporization",
    "liquid_heat_capacity": "HeatCapacityLiquid",
    "ideal_gas_heat_capacity": "HeatCapacityGas",
}


class Recipe(NamedTuple):
    """The range in K that all the methods cover, thermo's method for most properties, and the exceptions."""

    cas_number: str
    range: tuple[float, float]
    method: str
    others: dict[str, str]


RECIPES = {
    "Novec7000": Recipe("375-03-1", (200.0, 393.0), "HEOS_FIT", dict.fromkeys(THERMO_CLASSES, "REFPROP_FIT")),
    "Isopropanol": Recipe(
        "67-63-0",
        (250.0, 470.0),
        "VDI_PPDS",
        {"liquid_heat_capacity": "ZABRANSKY_SPLINE_SAT", "ideal_gas_heat_capacity": "TRCIG"},
    ),
}


def thermo_fluid(name: str) -> Fluid:
    """One of `RECIPES`. What thermo does not give follows as it does for a user's own fluid."""
    import thermo

    recipe = RECIPES[name]
    with warnings.catch_warnings(action="ignore"):  # about how thermo reads its own data files
        chemical = thermo.Chemical(recipe.cas_number)
    temperatures, molar_mass = np.linspace(*recipe.range, ROWS), chemical.MW / 1e3
    methods = dict.fromkeys(_STATE_CLASSES | THERMO_CLASSES, recipe.method) | recipe.others
    columns = {
        key: np.array([getattr(chemical, kind).calculate(t, methods[key]) for t in temperatures])
        for key, kind in (_STATE_CLASSES | THERMO_CLASSES).items()
    }
    columns["liquid_density"] = molar_mass / columns["liquid_density"]
    columns["ideal_gas_heat_capacity"] -= GAS_CONSTANT
    for key in "latent_heat", "liquid_heat_capacity", "ideal_gas_heat_capacity":
        columns[key] /= molar_mass
    tables: dict[str, Any] = {key: {"temperature": temperatures, "values": y} for key, y in columns.items()}
    constants = {
        "gas_constant": GAS_CONSTANT / molar_mass,
        "critical_temperature": chemical.Tc,
        "critical_pressure": chemical.Pc,
    }
    fluid = user_fluid(name, read_overrides(tables | constants))
    library = f"thermo {metadata.version('thermo')}"
    fits = {
        key: replace(fit, source=f"{library}, {methods.get(key, 'derived')}")
        if "user's" in fit.source
        else fit
        for key, fit in fluid.curves.items()
    }
    return replace(
        fluid, curves=Curves(name, fits), constant_sources=dict.fromkeys(constants, library), cut_by={}
    )
