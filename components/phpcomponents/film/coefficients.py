"""How well heat passes between the wall and the surface of its film."""

import math
from collections.abc import Iterator

import casadi

from phpcomponents.film.lining import LiningComponent
from phpcomponents.sources import COOPER_1984, ZUBER_1958
from phpmodels.cases import STANDARD_GRAVITY
from phpmodels.equations import Curve, Eq, Expression, Parameter

LEAST_SUPERHEAT = 1e-3  # K; keeps the largest coefficient finite
REDUCED_PRESSURES = 1e-5, 0.9  # Cooper's law is singular at 0 and 1


def cooper_constant(
    reduced_pressure: Expression, molar_mass: Expression, roughness: Expression
) -> Expression:
    """C in Cooper's law of pool boiling, q^0.33 = C ΔT, with everything in SI.

    >>> round(float(cooper_constant(101325 / 22048321, 0.01802, 1e-6)), 2)
    4.26
    """
    exponent = 0.12 - 0.2 * casadi.log10(1e6 * roughness)
    pressure = reduced_pressure**exponent * (-casadi.log10(reduced_pressure)) ** -0.55
    return 55 * pressure / casadi.sqrt(1e3 * molar_mass)


class FilmConduction(LiningComponent):
    """Conduction through the film and the roughness under it.

    Vapor condenses on all the wall, wet or dry. A heated film evaporates only where the wall is wet.
    """

    shape_factor = Parameter(1.0, doc="γ in γλ/δ")
    evaporation_factor = Parameter(doc="multiplies γ on a heated wall, where a film gathers in rivulets")

    def equations(self) -> Iterator[Eq]:
        lining = self.lining
        plain = self.shape_factor * self.fluid.conductivity / (lining.thickness + lining.roughness)
        share = casadi.if_else(lining.superheat > 0, self.evaporation_factor * lining.wet, 1)
        yield Eq(lining.coefficient, share * plain)


class FilmBoiling(LiningComponent):
    """Nucleate boiling in the film, h = (f C)³ (ΔT - ΔT₀)²: Cooper's law, with his exponent taken as ⅓.

    It begins at the superheat ΔT₀ that a cavity needs, and its flux ends at Zuber's critical one,
    K h_fg ρ_v^½ (g σ (ρ_l - ρ_v))^¼. Surface tension holds a film to the wall, so g is the standard gravity
    in any field. Properties are those at the operating temperature.
    """

    sources = (COOPER_1984, ZUBER_1958)
    boiling_factor = Parameter(doc="f, by which a thin film boils better than a pool")
    critical_factor = Parameter(math.pi / 24, doc="K, as Zuber derived it")
    barrier = Parameter(0.0, unit="K", doc="a part of ΔT₀ that is given")
    cavity_curvature = Parameter(0.0, unit="1/m", doc="one over the radius of the largest active cavity")
    roughness = Parameter(unit="m")
    critical_pressure = Parameter(unit="Pa")
    highest_pressure = Parameter(unit="Pa")
    molar_mass = Parameter(unit="kg/mol")
    saturation_pressure = Curve(unit="Pa")
    saturation_temperature = Curve(unit="K")
    surface_tension = Curve(unit="N/m")
    vapor_density = Curve(unit="kg/m^3")

    def _critical_flux(self) -> Expression:
        fluid, vapor = self.fluid, self.vapor_density(self.fluid.temperature)
        lift = STANDARD_GRAVITY * self.surface_tension(fluid.temperature) * (fluid.density - vapor)
        return self.critical_factor * fluid.latent_heat * casadi.sqrt(vapor) * lift**0.25

    def equations(self) -> Iterator[Eq]:
        temperature, (lowest, highest) = self.fluid.temperature, REDUCED_PRESSURES
        pressure = self.saturation_pressure(temperature)
        inside = pressure + 2 * self.surface_tension(temperature) * self.cavity_curvature
        boiling_point = self.saturation_temperature(casadi.fmin(inside, self.highest_pressure))
        onset = casadi.fmax(boiling_point - temperature, 0) + self.barrier
        reduced = casadi.fmin(casadi.fmax(pressure / self.critical_pressure, lowest), highest)
        strength = self.boiling_factor * cooper_constant(reduced, self.molar_mass, self.roughness)
        lining = self.lining
        boiling = strength**3 * casadi.fmax(lining.superheat - onset, 0) ** 2
        largest = self._critical_flux() / casadi.fmax(lining.superheat, LEAST_SUPERHEAT)
        coefficient = lining.wet * casadi.fmin(boiling, largest)
        yield Eq(lining.coefficient, coefficient)
        yield Eq(lining.steepening, casadi.jacobian(coefficient, lining.superheat) * lining.superheat)
