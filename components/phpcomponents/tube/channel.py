"""The channel, and the properties of what fills it."""

import math
from collections.abc import Iterator

import casadi

from phpcomponents.ports import FluidPort, TubePort
from phpcomponents.sources import SHAH_LONDON_1978
from phpmodels.equations import Component, Curve, Eq, Parameter, Recorded, Report, inflow


class RoundTube(Component):
    """A channel of circular section."""

    tube = TubePort()
    length = Parameter(unit="m", doc="of the whole tube")
    inner_diameter = Parameter(unit="m")

    def equations(self) -> Iterator[Eq]:
        tube, d = self.tube, self.inner_diameter
        yield Eq(tube.length, self.length)
        yield Eq(tube.area, math.pi / 4 * d**2)
        yield Eq(tube.perimeter, math.pi * d)
        yield Eq(tube.diameter, d)
        yield Eq(tube.poiseuille_number, 16)
        yield Eq(tube.laminar_nusselt, 3.66)


class RectangularTube(Component):
    """A channel of rectangular section, with the laminar fits of Shah and London 1978."""

    sources = (SHAH_LONDON_1978,)
    tube = TubePort()
    length = Parameter(unit="m", doc="of the whole tube")
    width = Parameter(unit="m")
    height = Parameter(unit="m")

    def equations(self) -> Iterator[Eq]:
        tube, w, h = self.tube, self.width, self.height
        a = casadi.fmin(w, h) / casadi.fmax(w, h)
        friction = 1 - 1.3553 * a + 1.9467 * a**2 - 1.7012 * a**3 + 0.9564 * a**4 - 0.2537 * a**5
        heat = 1 - 2.610 * a + 4.970 * a**2 - 5.119 * a**3 + 2.702 * a**4 - 0.548 * a**5
        yield Eq(tube.length, self.length)
        yield Eq(tube.area, w * h)
        yield Eq(tube.perimeter, 2 * (w + h))
        yield Eq(tube.diameter, 4 * tube.area / tube.perimeter)
        yield Eq(tube.poiseuille_number, 24 * friction)
        yield Eq(tube.laminar_nusselt, 7.541 * heat)


class Census(Component):
    """Counts the plugs and the slugs."""

    tube = TubePort()

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.tube.plugs, inflow(self.tube.plug))
        yield Eq(self.tube.slugs, inflow(self.tube.slug))

    def reports(self) -> Iterator[Report]:
        yield Recorded("vapor_plugs", self.tube.plugs, doc="number of vapor plugs")


class WorkingFluid(Component):
    """The properties of the saturated liquid at the operating temperature."""

    fluid = FluidPort()
    tube = TubePort()
    initial_temperature = Parameter(unit="K", doc="of all the fluid at the start")
    liquid_density = Curve(unit="kg/m^3")
    liquid_viscosity = Curve(unit="Pa*s")
    liquid_conductivity = Curve(unit="W/(m*K)")
    liquid_heat_capacity = Curve(unit="J/(kg*K)")
    liquid_enthalpy = Curve(unit="J/kg")
    latent_heat = Curve(unit="J/kg")

    def equations(self) -> Iterator[Eq]:
        fluid, t = self.fluid, self.fluid.temperature
        yield Eq(fluid.initial_temperature, self.initial_temperature)
        yield Eq(fluid.density, self.liquid_density(t))
        yield Eq(fluid.line_density, fluid.density * self.tube.area)
        yield Eq(fluid.viscosity, self.liquid_viscosity(t))
        yield Eq(fluid.conductivity, self.liquid_conductivity(t))
        yield Eq(fluid.heat_capacity, self.liquid_heat_capacity(t))
        yield Eq(fluid.enthalpy, self.liquid_enthalpy(t))
        yield Eq(fluid.latent_heat, self.latent_heat(t))


class ConstantProperties(Component):
    """Properties are taken at one temperature for the whole run."""

    fluid = FluidPort()
    temperature = Parameter(unit="K")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.fluid.temperature, self.temperature)
