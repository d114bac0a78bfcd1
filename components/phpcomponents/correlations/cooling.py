"""How well the hardware outside takes heat from the condenser. The coefficients are those of `ht`."""

import math
from functools import cache
from typing import NamedTuple

import casadi

from phpcomponents.wall.surface import STEFAN_BOLTZMANN, radiating_conductance
from phpmodels import Case, InputError
from phpmodels.cases import find_material
from phpmodels.estimation import Value
from phpmodels.fluids import load_fluid

ATMOSPHERE = 101325.0  # Pa
FINNED_REYNOLDS = 1000, 8000  # the data of Briggs and Young
PASSES = 45  # each leaves at most 0.6 of the error in a radiator's temperature


class Medium(NamedTuple):
    """A coolant's properties as it enters, in SI."""

    density: float
    heat_capacity: float
    viscosity: float
    conductivity: float

    @property
    def prandtl(self) -> float:
        return self.viscosity * self.heat_capacity / self.conductivity


class Sink(NamedTuple):
    """All that lies beyond the condenser's wall.

    The wall meets a surface through `contact`, in K/W. That has the conductance `convection` to the
    coolant, infinite for a cold plate, and radiates by `radiation`, in W/K⁴. A liquid has a `capacity_rate`.
    """

    temperature: Value
    contact: Value
    convection: Value
    radiation: Value | None
    capacity_rate: Value | None

    @property
    def conductance(self) -> Value:
        """From the wall to the coolant beside it, in W/K."""
        return casadi.rdivide(1, self.contact + casadi.rdivide(1, self.convection))

    def heat(self, wall: Value) -> Value:
        """From a wall of one temperature, in W."""
        return self._overall(wall) * (wall - self.temperature)

    def wall_temperature(self, heat: Value) -> Value:
        """At which it takes that heat."""
        rise = heat / self._overall(self.temperature)
        for _ in range(0 if self.radiation is None else PASSES):
            rise = rise**0.6 * (heat / self._overall(self.temperature + rise)) ** 0.4
        return self.temperature + rise

    def _overall(self, wall: Value) -> Value:
        if self.radiation is not None:
            return radiating_conductance(
                wall, self.temperature, self.convection, self.radiation, self.contact
            )
        if self.capacity_rate is None:
            return self.conductance
        return -self.capacity_rate * casadi.expm1(-self.conductance / self.capacity_rate)


def cooled_area(case: Case) -> Value:
    """The bare outer surface that [condenser] acts on. A tube without a wall has that of its bore."""
    tube, plate = case.tube, case.plate
    if plate:
        return sum(plate.area(patch) for patch in plate.coolers.values() if patch.shares)
    return (
        2 * tube.turns * case.condenser.length * (tube.outer_perimeter if tube.has_wall else tube.perimeter)
    )


def sink(case: Case, area: Value = None) -> Sink | None:
    """On `area`, or the case's own. None if the wall's temperature is imposed."""
    given, area = case.condenser, cooled_area(case) if area is None else area
    contact = 0.0 if given.contact_resistance is None else given.contact_resistance
    if given.temperature is not None:
        imposed = isinstance(contact, float) and contact == 0
        return None if imposed else Sink(given.temperature, contact, math.inf, None, None)
    radiation = rate = None
    if given.emissivity is not None:
        radiating = area if given.radiator_area is None else given.radiator_area
        radiation = given.emissivity * STEFAN_BOLTZMANN * radiating
    if given.coolant_flow is not None:
        liquid = _medium(case)
        rate = given.coolant_flow * liquid.density * liquid.heat_capacity
    return Sink(given.coolant_temperature, contact, coefficient(case) * area, radiation, rate)


def coefficient(case: Case) -> Value:
    """Of convection, on the bare surface and with any fins, in W/(m² K)."""
    given = case.condenser
    if given.convection is None:
        return 0.0
    if given.convection == "heat_transfer_coefficient" and not given.fins:
        return given.heat_transfer_coefficient
    tables = case.tube, given, given.fins or ()
    if any(isinstance(value, casadi.SX | casadi.MX) for table in tables for _, value in table):
        key = "fins" if given.fins else given.convection
        raise InputError(
            f"condenser.{key}: this takes numbers, so estimate has no derivatives with it. Give "
            'condenser.heat_transfer_coefficient alone, or optimise with using = "simulate".'
        )
    if given.air_speed is not None:
        return _air(case, _medium(case), given.air_speed)
    return _with_fins(case, given.heat_transfer_coefficient or _channel(case, _medium(case)))


def cooling_warnings(case: Case) -> list[str]:
    """A sentence if a correlation is used beyond its data."""
    given = case.condenser
    if case.plate or not (given.fins and given.air_speed):
        return []
    air, (low, high) = _medium(case), FINNED_REYNOLDS
    reynolds = air.density * given.air_speed / _open_share(case) * _outside(case) / air.viscosity
    if low <= reynolds <= high:
        return []
    return [f"The air has Re = {reynolds:.0f} at the fins, but their correlation is for {low} to {high}."]


def _outside(case: Case) -> float:
    tube = case.tube
    return (tube.outer_perimeter if tube.has_wall else tube.perimeter) / math.pi


def _swept_length(case: Case) -> float:
    """Of a plate's coolers, along the flow, which crosses the legs."""
    assert case.plate is not None
    spans = [case.plate.extent(patch)[1] for patch in case.plate.coolers.values() if patch.shares]
    return max(high - low for low, high in spans)


def _cross_flow(case: Case, medium: Medium, speed: float) -> float:
    import ht

    size = _swept_length(case) if case.plate else _outside(case)
    law = ht.Nu_external_horizontal_plate if case.plate else ht.Nu_cylinder_Churchill_Bernstein
    return law(medium.density * speed * size / medium.viscosity, medium.prandtl) * medium.conductivity / size


def _channel(case: Case, liquid: Medium) -> float:
    """A tube's legs stand across the channel, and a plate is one of its walls."""
    import ht

    flow, width, height = (
        getattr(case.condenser, k) for k in ("coolant_flow", "channel_width", "channel_height")
    )
    speed, diameter = flow / (width * height), 2 * width * height / (width + height)
    if not case.plate:
        return _cross_flow(case, liquid, speed)
    reynolds = liquid.density * speed * diameter / liquid.viscosity
    nusselt = ht.Nu_conv_internal(reynolds, liquid.prandtl, Di=diameter, x=_swept_length(case))
    return nusselt * liquid.conductivity / diameter


def _air(case: Case, air: Medium, speed: float) -> float:
    """Between fins, the air warms as it passes."""
    import ht

    if not (fins := case.condenser.fins):
        return _cross_flow(case, air, speed)
    if case.plate:
        finned, front = _with_fins(case, _cross_flow(case, air, speed)), fins.height / _swept_length(case)
    else:
        (fin, bare), diameter, pitch = _disc_areas(case), _outside(case), case.tube.leg_pitch
        finned = ht.h_Briggs_Young(
            m=air.density * speed * pitch,
            A=fin + bare,
            A_min=pitch * _open_share(case),
            A_increase=(fin + bare) / (math.pi * diameter),
            A_fin=fin,
            A_tube_showing=bare,
            tube_diameter=diameter,
            fin_diameter=diameter + 2 * fins.height,
            fin_thickness=fins.thickness,
            bare_length=fins.pitch - fins.thickness,
            rho=air.density,
            Cp=air.heat_capacity,
            mu=air.viscosity,
            k=air.conductivity,
            k_fin=find_material(fins.material, "condenser.fins.material").conductivity,
        )
        front = pitch / (math.pi * diameter)
    rate = air.density * air.heat_capacity * speed * front
    return -rate * math.expm1(-finned / rate)


def _disc_areas(case: Case) -> tuple[float, float]:
    """Of the fins and of the tube between them, for each metre of a leg."""
    fins, diameter = case.condenser.fins, _outside(case)
    assert fins is not None
    if (tip := diameter + 2 * fins.height) > case.tube.leg_pitch * (1 + 1e-9):
        raise InputError(
            f"condenser.fins.height: the fins of neighbouring legs overlap. Lower it, or make tube.pitch at "
            f"least {tip * 1e3:.3g} mm."
        )
    fin = math.pi * ((tip**2 - diameter**2) / 2 + tip * fins.thickness) / fins.pitch
    return fin, math.pi * diameter * (1 - fins.thickness / fins.pitch)


def _open_share(case: Case) -> float:
    """Of the front of a row of finned legs."""
    fins = case.condenser.fins
    assert fins is not None
    return 1 - (_outside(case) + 2 * fins.height * fins.thickness / fins.pitch) / case.tube.leg_pitch


def _with_fins(case: Case, local: float) -> float:
    import ht

    if not (fins := case.condenser.fins):
        return local
    conductivity = find_material(fins.material, "condenser.fins.material").conductivity
    if case.plate:
        slope = math.sqrt(2 * local / (conductivity * fins.thickness))
        sides = 2 * math.tanh(slope * (fins.height + fins.thickness / 2)) / slope
        return local * (fins.pitch - fins.thickness + sides) / fins.pitch
    (fin, bare), diameter = _disc_areas(case), _outside(case)
    share = ht.fin_efficiency_Kern_Kraus(
        diameter, diameter + 2 * fins.height, fins.thickness, conductivity, local
    )
    return local * (bare + share * fin) / (math.pi * diameter)


def _medium(case: Case) -> Medium:
    given = case.condenser
    if isinstance(given.coolant_temperature, casadi.SX | casadi.MX):
        raise InputError("condenser.coolant_temperature cannot be a symbol with a named coolant. Sweep it.")
    return _properties("air" if given.air_speed is not None else given.coolant, given.coolant_temperature)


@cache
def _properties(name: str, temperature: float) -> Medium:
    """Air and brines are CoolProp's, at one atmosphere. Any working fluid is a saturated liquid."""
    try:
        if name == "air" or name.upper().startswith(("MEG-", "MPG-")):
            from CoolProp.CoolProp import PropsSI

            known = "Air" if name == "air" else f"INCOMP::{name.upper().replace(' ', '')}"
            return Medium(*(PropsSI(key, "T", temperature, "P", ATMOSPHERE, known) for key in "DCVL"))
        fluid = load_fluid(name)
        return Medium(*(float(getattr(fluid, f"liquid_{key}")(temperature)) for key in Medium._fields))
    except (InputError, ValueError) as error:
        raise InputError(
            f'condenser.coolant: there are no properties of "{name}" at its coolant_temperature. Give a '
            f'pure liquid such as "water", or a glycol in water such as "MEG-30%" or "MPG-30%". ({error})'
        ) from None
