"""Sample a pure fluid's saturation line from CoolProp. Importing this module takes seconds."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from CoolProp import CoolProp

from phpmodels.fluids.properties import Array

LIQUID, VAPOR = 0, 1  # vapor quality
LOWEST_PRESSURE = 30.0  # Pa; no heat pipe works below it, and each further decade costs polynomial degree
# Expanding vapor plugs cool below water's triple point. CoolProp's two phases have the same Gibbs energy
# to 0.05 J/kg at 250 K, but differ by 7 J/kg at 245 K, and the liquid's cp is negative at 225 K.
SUPERCOOLED_WATER_TEMPERATURE = 250.0

_READINGS: dict[int, dict[str, Callable[[Any], float]]] = {
    LIQUID: {
        "saturation_pressure": lambda state: state.p(),
        "liquid_density": lambda state: state.rhomass(),
        "liquid_enthalpy": lambda state: state.hmass(),
        "liquid_heat_capacity": lambda state: state.cpmass(),
        "liquid_viscosity": lambda state: state.viscosity(),
        "liquid_conductivity": lambda state: state.conductivity(),
        "surface_tension": lambda state: state.surface_tension(),
    },
    VAPOR: {
        "vapor_density": lambda state: state.rhomass(),
        "vapor_enthalpy": lambda state: state.hmass(),
        "vapor_heat_capacity": lambda state: state.cpmass(),
        "vapor_viscosity": lambda state: state.viscosity(),
        "vapor_conductivity": lambda state: state.conductivity(),
        "ideal_gas_heat_capacity": lambda state: state.cp0mass() - state.gas_constant() / state.molar_mass(),
        "dew_energy": lambda state: state.umass(),
        "dew_heat_capacity": lambda state: state.cvmass(),
        "dew_pressure_slope": lambda state: state.first_partial_deriv(
            CoolProp.iP, CoolProp.iT, CoolProp.iDmass
        ),
    },
}
_CORRELATION = {
    "liquid_viscosity": "VISCOSITY",
    "vapor_viscosity": "VISCOSITY",
    "liquid_conductivity": "CONDUCTIVITY",
    "vapor_conductivity": "CONDUCTIVITY",
    "surface_tension": "SURFACE_TENSION",
}


class CoolPropSource:
    """One fluid of CoolProp's list, by its canonical name."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.cas_number: str = CoolProp.get_fluid_param_string(name, "CAS")
        self._state = CoolProp.AbstractState("HEOS", name)
        self.gas_constant: float = self._state.gas_constant() / self._state.molar_mass()
        self.critical_temperature: float = self._state.T_critical()
        self.critical_pressure: float = self._state.p_critical()

    def lowest_temperature(self) -> float:
        """The triple point, or where the pressure reaches `LOWEST_PRESSURE` if that is warmer."""
        if self.name == "Water":
            return SUPERCOOLED_WATER_TEMPERATURE
        state = self._state
        state.update(CoolProp.QT_INPUTS, LIQUID, max(state.Ttriple(), state.Tmin()))
        if state.p() < LOWEST_PRESSURE:
            state.update(CoolProp.PQ_INPUTS, LOWEST_PRESSURE, LIQUID)
        return float(state.T())

    def sample(self, temperatures: Array) -> dict[str, Array]:
        """Saturated properties, with energies counted from the first liquid. NaN marks a gap."""
        columns = {"temperature": temperatures}
        for quality, readings in _READINGS.items():
            columns |= {name: np.full_like(temperatures, np.nan) for name in readings}
            for row, temperature in enumerate(temperatures):
                with suppress(ValueError):
                    self._state.update(CoolProp.QT_INPUTS, quality, temperature)
                    for name, read in readings.items():
                        with suppress(ValueError):
                            columns[name][row] = read(self._state)
        columns["latent_heat"] = columns.pop("vapor_enthalpy") - columns["liquid_enthalpy"]
        datum = columns["liquid_enthalpy"][0]
        columns["liquid_enthalpy"] -= datum
        columns["dew_energy"] -= datum
        return columns

    def citation(self, name: str) -> str:
        """CoolProp's version, and the key in its bibliography of the model behind a property."""
        key = CoolProp.get_BibTeXKey(self.name, _CORRELATION.get(name, "EOS"))
        return f"CoolProp {CoolProp.get_global_param_string('version')}: {key}"
