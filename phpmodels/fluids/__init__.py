"""Working fluids as smooth fits that accept numbers, arrays and CasADi symbols.

>>> water = load_fluid("H2O")
>>> round(water.saturation_temperature(101325.0), 2)
373.12
"""

from phpmodels.fluids.fluid import Fit, Fluid
from phpmodels.fluids.loading import load_fluid
from phpmodels.fluids.names import canonical_name
from phpmodels.fluids.properties import CONSTANTS, PROPERTIES, Property

__all__ = ["CONSTANTS", "PROPERTIES", "Fit", "Fluid", "Property", "canonical_name", "load_fluid"]
