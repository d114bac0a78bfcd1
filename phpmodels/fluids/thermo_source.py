"""Fill CoolProp's gaps in viscosity, conductivity and surface tension from the `thermo` library."""

import warnings
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from phpmodels.fluids.properties import Array

THERMO_CLASSES = {
    "liquid_viscosity": "ViscosityLiquid",
    "vapor_viscosity": "ViscosityGas",
    "liquid_conductivity": "ThermalConductivityLiquid",
    "vapor_conductivity": "ThermalConductivityGas",
    "surface_tension": "SurfaceTension",
}
# In order of preference, with the sources that thermo's documentation gives. Its group-contribution and
# corresponding-states estimates are left out: a user is better served by being asked for data.
METHODS = {
    "VDI_PPDS": "PPDS coefficients in the VDI Heat Atlas, 2nd edition, 2010",
    "REFPROP_FIT": "polynomial fit to results of the equations in REFPROP",
    "DIPPR_PERRY_8E": "DIPPR coefficients in Perry's Chemical Engineers' Handbook, 8th edition, 2007",
}
# thermo's liquid conductivities end at 0.9 of the critical temperature. A method may be continued along
# its tangent by this share of the critical temperature at most, and the source then says so.
LONGEST_CONTINUATION = 0.081
TANGENT_STEP = 0.01  # K
# Some methods claim to hold from below this temperature, in K, which only means that no range is on record.
PLACEHOLDER = 0.01
# Below this, in K, they are 35 % off for neon, and are the last resort.
LOWEST_WITHOUT_RANGE = 190.0


def sample_thermo(
    name: str, cas_number: str, temperatures: Array, critical_temperature: float, first: str = ""
) -> tuple[Array, str] | None:
    """Values and citation from the best method that reaches over `temperatures`, if there is one.

    The method `first` is tried before the others.
    """
    model = _model(name, cas_number)
    if model is None:
        return None
    methods = [method for method in METHODS if method in model.all_methods]
    cold = temperatures[0] < LOWEST_WITHOUT_RANGE
    doubtful = [method for method in methods if cold and model.T_limits[method][0] < PLACEHOLDER]
    for method in sorted(methods, key=lambda method: (method != first, method in doubtful)):
        low, high = model.T_limits[method]
        beyond = max(low - temperatures[0], temperatures[-1] - high)
        if beyond > LONGEST_CONTINUATION * critical_temperature:
            continue
        values = np.array([_continued(model, method, temperature) for temperature in temperatures])
        if not (values > 0).all():
            continue
        source = f"thermo {metadata.version('thermo')}, {method}: {METHODS[method]}"
        if name.startswith("vapor"):
            source += "; gas at low pressure"
        if method in doubtful:
            source += f"; no range is stated, so it is doubtful below {LOWEST_WITHOUT_RANGE:g} K"
        if temperatures[0] < low:
            source += f"; continued linearly below {low:.1f} K"
        if temperatures[-1] > high:
            source += f"; continued linearly above {high:.1f} K"
        return values, source
    return None


@cache
def _model(name: str, cas_number: str) -> Any:
    import thermo

    try:
        with warnings.catch_warnings(action="ignore"):  # about how thermo reads its own data files
            return getattr(thermo, THERMO_CLASSES[name])(CASRN=cas_number)
    except ValueError:  # CoolProp numbers spin isomers in a way of its own
        return None


def _continued(model: Any, method: str, temperature: float) -> float:
    low, high = model.T_limits[method]
    edge = min(max(temperature, low), high)
    value = float(model.calculate(edge, method))
    if edge == temperature:
        return value
    step = TANGENT_STEP if temperature < low else -TANGENT_STEP
    return value + (float(model.calculate(edge + step, method)) - value) / step * (temperature - edge)
