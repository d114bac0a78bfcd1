"""Properties that follow the liquid's temperature."""

import math
from collections.abc import Iterator

import casadi

from phpcomponents.ports import FluidPort, LiquidComponent
from phpmodels.equations import (
    Averaged,
    Component,
    Curve,
    Eq,
    Expression,
    Flow,
    Parameter,
    Port,
    Potential,
    Report,
    der,
    hold,
    inflow,
)


class InventoryPort(Port):
    """What all the slugs hold."""

    home, node = "device", "inventory"
    length = Potential(unit="m")
    mass = Flow(unit="kg")
    energy = Flow(unit="J")


class LiquidInventory(LiquidComponent):
    """Counts a cell into the inventory."""

    inventory = InventoryPort()

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.inventory.mass, self.cell.mass)
        yield Eq(self.inventory.energy, self.cell.energy)


class OperatingTemperature(Component):
    """Properties are taken at the temperature that all the slugs would have if they were mixed.

    That gives the liquid its true volume. A short lag keeps the density smooth through bursts and births.
    """

    fluid = FluidPort()
    inventory = InventoryPort()
    lag = Parameter(0.1, unit="s", doc="short against the warming of a wall")
    highest_enthalpy = Parameter(math.inf, unit="J/kg", doc="where the fluid's data end")
    liquid_temperature = Curve(unit="K")

    def equations(self) -> Iterator[Eq]:
        mass, energy, temperature = (
            inflow(self.inventory.mass),
            inflow(self.inventory.energy),
            self.fluid.temperature,
        )
        # The last slug of a dry pipe may grow hotter than the data reach. Its cells report that.
        enthalpy = casadi.fmin(energy / mass, self.highest_enthalpy)
        mixed = casadi.if_else(mass > 0, self.liquid_temperature(enthalpy), self.fluid.initial_temperature)
        yield Eq(self.inventory.length, mass / self.fluid.line_density)
        yield Eq(der(temperature), (hold(mixed) - temperature) / self.lag)

    def initial(self) -> dict[Expression, Expression]:
        return {self.fluid.temperature: self.fluid.initial_temperature}

    def reports(self) -> Iterator[Report]:
        yield Averaged("liquid_temperature", self.fluid.temperature, "K", "mean over all slugs")
