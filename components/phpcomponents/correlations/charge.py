"""How much fluid a sealed tube holds."""

from phpmodels import Case, InputError
from phpmodels.estimation import Value
from phpmodels.fluids import Fluid

ROOM_TEMPERATURE = 293.15  # K


def fill_temperature(case: Case, fluid: Fluid, otherwise: float) -> float:
    """`model.fill_temperature`, or else a room's, or `otherwise` for a fluid that has no liquid in a room."""
    lowest, highest = fluid.temperature_range
    given = getattr(case.model, "fill_temperature", None)
    if given is None:
        return ROOM_TEMPERATURE if lowest <= ROOM_TEMPERATURE <= highest else otherwise
    try:
        fluid.liquid_density(given)
    except InputError as error:
        raise InputError(f"model.fill_temperature: {error}") from None
    return given


def charge_density(fluid: Fluid, fill_ratio: Value, temperature: Value) -> Value:
    """The mean density of saturated liquid and vapor, in kg/m³."""
    return fill_ratio * fluid.liquid_density(temperature) + (1 - fill_ratio) * fluid.vapor_density(
        temperature
    )
