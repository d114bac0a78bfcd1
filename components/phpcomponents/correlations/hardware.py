"""The width, mass and wall stress of a pipe. Any continuous value of the case may be a symbol."""

from phpcomponents.correlations.charge import charge_density, fill_temperature
from phpmodels import Case
from phpmodels.cases import find_material
from phpmodels.estimation import Value
from phpmodels.fluids import Fluid


def width(case: Case) -> Value:
    """Across the legs, between the outsides of the first and the last, in m. Without a wall, their bores."""
    return (2 * case.tube.turns - 1) * case.tube.leg_pitch + case.tube.outer_width


def mass(case: Case, fluid: Fluid, cold: Value) -> Value | None:
    """Of the wall and the charge, in kg. None without the wall's size and material."""
    tube = case.tube
    if not tube.has_wall or tube.material is None:
        return None
    charge = tube.area * charge_density(fluid, tube.fill_ratio, fill_temperature(case, fluid, cold))
    return case.tube_length * (find_material(tube.material).density * tube.wall_area + charge)


def hoop_stress(pressure: Value, inner_diameter: Value, outer_diameter: Value) -> Value:
    """At the bore of a thick cylinder with nothing outside, by Lamé: p (D_o² + D_i²) / (D_o² - D_i²), in Pa.

    >>> round(hoop_stress(1e5, 2e-3, 3e-3))
    260000
    """
    return pressure * (outer_diameter**2 + inner_diameter**2) / (outer_diameter**2 - inner_diameter**2)


def hardware(case: Case, fluid: Fluid, hot: Value, cold: Value) -> dict[str, Value | None]:
    """The keys of `estimate`. Only a round wall has a hoop stress."""
    tube, stress = case.tube, None
    if tube.outer_diameter is not None:
        stress = hoop_stress(fluid.saturation_pressure(hot), tube.inner_diameter, tube.outer_diameter)
    return {"width_m": width(case), "mass_kg": mass(case, fluid, cold), "wall_stress_Pa": stress}
