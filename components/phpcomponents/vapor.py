"""The state of the vapor, and how heat at its interface turns into mass."""

import math
from collections.abc import Iterator

import casadi

from phpcomponents.ports import PlugComponent
from phpcomponents.sources import NIKOLAYEV_2011
from phpmodels.equations import Curve, Eq, Event, Expression, Parameter, Report, Supplied, inflow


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
        yield Eq(plug.pressure * plug.volume, plug.mass * self.gas_constant * plug.temperature)
        yield Eq(plug.enthalpy, plug.energy / plug.mass + self.gas_constant * plug.temperature)

    def initial(self) -> dict[Expression, Expression]:
        plug, t = self.plug, self.fluid.initial_temperature
        mass = self.saturation_pressure(t) * plug.volume / (self.gas_constant * t)
        return {plug.mass: mass, plug.energy: mass * self._internal_energy(t)}


class Saturation(PlugComponent):
    """The interface is at the saturation temperature of the plug's pressure, while the fluid's data reach."""

    lowest_pressure = Parameter(unit="Pa")
    highest_pressure = Parameter(unit="Pa")
    saturation_temperature = Curve(unit="K")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.plug.saturation_temperature, self.saturation_temperature(self.plug.pressure))

    def events(self) -> Iterator[Event]:
        # A shorter plug collapses instead.
        long = self.plug.volume >= self.tube.area * self.tube.diameter
        for name, margin, words in (
            (
                "near_critical",
                casadi.if_else(long, self.highest_pressure - self.plug.pressure, self.highest_pressure),
                "rose almost to the critical point",
            ),
            ("near_freezing", self.plug.pressure - self.lowest_pressure, "fell to about the freezing point"),
        ):
            reason = f"The pressure in a vapor plug {words}, where the fluid's data end."
            yield Event(name, margin, "negative", slack=math.inf, halt=reason)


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
