"""The state of the vapor, and how heat at its interface turns into mass."""

import math
from collections.abc import Iterator

import casadi

from phpcomponents.ports import PlugComponent
from phpcomponents.sources import NIKOLAYEV_2011
from phpmodels.equations import (
    Averaged,
    Curve,
    Eq,
    Event,
    Expression,
    Parameter,
    Report,
    Supplied,
    frozen,
    inflow,
)

# Of the pressure at the fluid's lowest temperature. Water is then 38 K supercooled, and freezes at once.
DEEPEST_DIP = 1 / 30
LEAST_LATENT_SHARE = 0.05  # below it, a little heat would evaporate or condense any amount
SECANT = 1.1  # the ratio of pressures over which the slope of the saturation curve is taken at its end


class IdealGas(PlugComponent):
    """Vapor as an ideal gas of constant heat capacity, eq. 18 of Nikolayev 2011. It may be superheated."""

    sources = (NIKOLAYEV_2011,)
    gas_constant = Parameter(unit="J/(kg*K)")
    ideal_gas_heat_capacity = Curve(unit="J/(kg*K)")
    saturation_pressure = Curve(unit="Pa")

    def _internal_energy(self, temperature: Expression) -> Expression:
        fluid = self.fluid
        saturated = fluid.enthalpy + fluid.latent_heat - self.gas_constant * fluid.temperature
        return saturated + self.ideal_gas_heat_capacity(fluid.temperature) * (temperature - fluid.temperature)

    def equations(self) -> Iterator[Eq]:
        plug = self.plug
        yield Eq(plug.energy / plug.mass, self._internal_energy(plug.temperature))
        yield Eq(plug.vapor_pressure * plug.volume, plug.mass * self.gas_constant * plug.temperature)
        yield Eq(plug.enthalpy, plug.energy / plug.mass + self.gas_constant * plug.temperature)

    def initial(self) -> dict[Expression, Expression]:
        plug, t = self.plug, self.fluid.initial_temperature
        mass = self.saturation_pressure(t) * plug.volume / (self.gas_constant * t)
        return {plug.mass: mass, plug.energy: mass * self._internal_energy(t)}


class RealGas(PlugComponent):
    """Vapor that is exact on the dew line, and goes on from it along straight isochores.

    The isochores of real gases are nearly straight, so this holds far into superheat, and needs only
    curves of the density. Beyond the densities that they cover, the pressure is proportional to it.
    """

    lowest_density = Parameter(unit="kg/m^3")
    highest_density = Parameter(unit="kg/m^3")
    dew_temperature = Curve(unit="K")
    dew_pressure = Curve(unit="Pa")
    dew_energy = Curve(unit="J/kg")
    dew_heat_capacity = Curve(unit="J/(kg*K)")
    dew_pressure_slope = Curve(unit="Pa/K")
    vapor_density = Curve(unit="kg/m^3")

    def equations(self) -> Iterator[Eq]:
        plug = self.plug
        density, energy = plug.mass / plug.volume, plug.energy / plug.mass
        known = casadi.fmin(self.highest_density, casadi.fmax(self.lowest_density, density))
        superheat = (energy - self.dew_energy(known)) / self.dew_heat_capacity(known)
        work = (self.dew_pressure(known) + self.dew_pressure_slope(known) * superheat) / known
        yield Eq(plug.temperature, self.dew_temperature(known) + superheat)
        yield Eq(plug.vapor_pressure, work * density)
        yield Eq(plug.enthalpy, frozen(energy + work))

    def initial(self) -> dict[Expression, Expression]:
        density = self.vapor_density(self.fluid.initial_temperature)
        mass = density * self.plug.volume
        return {self.plug.mass: mass, self.plug.energy: mass * self.dew_energy(density)}


class SaturatedVapor(PlugComponent):
    """The vapor stays at saturation: any superheat evaporates liquid at once, and any deficit makes mist."""

    relaxation_time = Parameter(2e-4, unit="s", doc="short against the fastest oscillation")
    ideal_gas_heat_capacity = Curve(unit="J/(kg*K)")

    def equations(self) -> Iterator[Eq]:
        plug = self.plug
        conductance = plug.mass * self.ideal_gas_heat_capacity(self.fluid.temperature) / self.relaxation_time
        heat = conductance * (plug.temperature - plug.saturation_temperature)
        yield Eq(plug.heat, -heat)
        yield Eq(plug.latent_heat, heat)


class PhaseChange(PlugComponent):
    """Heat at the interface pays the whole difference between the plug's liquid and its vapor."""

    def equations(self) -> Iterator[Eq]:
        plug = self.plug
        yield Eq(plug.evaporation, inflow(plug.latent_heat) / (plug.enthalpy - plug.liquid_enthalpy))


class InterfaceLoss(PlugComponent):
    """Ends a run in which a plug's liquid has nearly the enthalpy of its vapor, as at the critical point."""

    def events(self) -> Iterator[Event]:
        plug = self.plug
        yield Event(
            "no_interface",
            plug.enthalpy - plug.liquid_enthalpy - LEAST_LATENT_SHARE * self.fluid.latent_heat,
            "negative",
            active=plug.vapor_length >= self.tube.diameter,
            slack=math.inf,
            halt="The liquid in a vapor plug was heated past the critical point, where the fluid's data end.",
            regime="near-critical",
        )


class Saturation(PlugComponent):
    """The interface is at the saturation temperature of the plug's pressure, while the fluid's data reach.

    A plug that expands quickly may dip below the triple point. Its liquid is then supercooled, and the
    curve goes on by Clausius and Clapeyron.
    """

    lowest_pressure = Parameter(unit="Pa")
    highest_pressure = Parameter(unit="Pa")
    saturation_temperature = Curve(unit="K")

    def equations(self) -> Iterator[Eq]:
        pressure, lowest, curve = self.plug.vapor_pressure, self.lowest_pressure, self.saturation_temperature
        slope = (1 / curve(lowest) - 1 / curve(SECANT * lowest)) / math.log(SECANT)
        known = casadi.fmax(pressure, lowest)
        dip = -curve(lowest) * slope * casadi.log(pressure / known)
        yield Eq(self.plug.saturation_temperature, curve(known) / (1 + dip))

    def events(self) -> Iterator[Event]:
        # A shorter plug collapses instead. So does one that a burst has left with no room at all.
        long = self.plug.vapor_length >= self.tube.diameter
        # A step that overdraws the vapor can leave a positive pressure, at a negative temperature.
        above = casadi.if_else(
            self.plug.mass > 0, self.plug.vapor_pressure - DEEPEST_DIP * self.lowest_pressure, -1
        )
        for name, regime, margin, words in (
            (
                "near_critical",
                "near-critical",
                casadi.if_else(long, self.highest_pressure - self.plug.vapor_pressure, self.highest_pressure),
                "rose almost to the critical point",
            ),
            (
                "near_freezing",
                "freezing",
                casadi.if_else(self.plug.vapor_length > 0, above, 1),
                "fell far below that of the freezing point",
            ),
        ):
            reason = f"The pressure in a vapor plug {words}, where the fluid's data end."
            yield Event(name, margin, "negative", slack=math.inf, halt=reason, regime=regime)

    def reports(self) -> Iterator[Report]:
        # A plug above the range is a crushed one, whose collapse waits for the end of the hold.
        pressure = self.plug.vapor_pressure
        outside = casadi.logic_or(pressure < self.lowest_pressure, pressure > self.highest_pressure)
        doc = "share of the plugs whose pressure is outside the fluid's data"
        yield Averaged("beyond_saturation_data", outside / self.tube.plugs, doc=doc)


class ConstantLatentHeat(PlugComponent):
    """Heat at the interface evaporates liquid at the operating temperature's latent heat, eqs. 3 and 8-10
    of Nikolayev 2011.

    Eq. 15 then adds that vapor at the bulk temperature. Nothing pays for the difference, which the
    energy ledger shows.
    """

    sources = (NIKOLAYEV_2011,)

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.plug.evaporation, inflow(self.plug.latent_heat) / self.fluid.latent_heat)

    def reports(self) -> Iterator[Report]:
        plug = self.plug
        unpaid = plug.evaporation * (plug.enthalpy - plug.liquid_enthalpy - self.fluid.latent_heat)
        yield Supplied("energy", "vapor_at_bulk_temperature", unpaid, "unpaid superheat of new vapor")
