"""The edge of a film on a heated wall: its angle, and how fast it retreats."""

import math
from collections.abc import Iterator

import casadi

from phpcomponents.film.dewetting import dewetting_capillary
from phpcomponents.ports import FluidPort
from phpcomponents.sources import ZHANG_NIKOLAYEV_2023
from phpmodels.equations import Component, Curve, Eq, Expression, Parameter, Port, Potential

LEAST_ANGLE = 1e-4  # rad; keeps the slope of a fourth root finite


class EdgePort(Port):
    """What evaporation does to the edge of a film."""

    home, node = "device", "edge"
    steepening = Potential(unit="1/K", doc="of the fourth power of its angle, for each kelvin of superheat")


def edge_capillary(edge: EdgePort, receding_angle: Expression, superheat: Expression) -> Expression:
    """The capillary number at which a film's edge retreats from a wall with this superheat."""
    fourth = receding_angle**4 + edge.steepening * casadi.fmax(superheat, 0)
    return dewetting_capillary(casadi.sqrt(casadi.sqrt(casadi.fmax(fourth, LEAST_ANGLE**4))))


class EdgeEvaporation(Component):
    """Evaporation steepens the edge of a film, so that even a liquid that wets retreats from a hot wall.

    Liquid must flow through a thin wedge to replace what evaporates at its tip, and the pressure that drives
    it bends the surface. Lubrication theory gives θ⁴ = θ₀⁴ + 12 Λ μ j / (ρ σ), where j is the mass flux that
    the kinetic theory of gases allows at the wall's superheat. Zhang and Nikolayev 2023 give the part of
    this in a heat pipe. The closed form is derived here, to leading order in Λ.
    """

    sources = (ZHANG_NIKOLAYEV_2023,)
    edge = EdgePort()
    fluid = FluidPort()
    logarithm = Parameter(2.0, doc="Λ, of the tip's length over a molecule's; the tip is about 10 nm long")
    gas_constant = Parameter(unit="J/(kg*K)", doc="of the vapor")
    surface_tension = Curve(unit="N/m")
    vapor_density = Curve(unit="kg/m^3")

    def equations(self) -> Iterator[Eq]:
        fluid, temperature = self.fluid, self.fluid.temperature
        pressure_slope = self.vapor_density(temperature) * fluid.latent_heat / temperature
        flux_slope = 2 * pressure_slope / casadi.sqrt(2 * math.pi * self.gas_constant * temperature)
        slowness = fluid.viscosity / (fluid.density * self.surface_tension(temperature))
        yield Eq(self.edge.steepening, 12 * self.logarithm * slowness * flux_slope)
