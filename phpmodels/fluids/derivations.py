"""Thermodynamic relations that complete a set of samples, or keep it consistent after an override."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from phpmodels.fluids.fitting import Samples
from phpmodels.fluids.properties import Array

WATSON_EXPONENT = 0.38  # latent heat vanishes about as (Tc - T) to this power


def integral(integrand: Array, x: Array) -> Array:
    """The running integral from the first sample, by the trapezoidal rule."""
    return np.concatenate([[0.0], np.cumsum((integrand[1:] + integrand[:-1]) / 2 * np.diff(x))])


def _slope(y: Array, x: Array) -> Array:
    return np.asarray(np.gradient(y, x, edge_order=2))


def _clapeyron_factor(s: Samples) -> Array:
    """T dP/dT, which is the latent heat over the change of specific volume."""
    t, p = s["temperature"], s["saturation_pressure"]
    return -p / t * _slope(np.log(p), 1 / t)


def _liquid_enthalpy(s: Samples) -> Array:
    """dh = cp dT + (v - T dv/dT) dP, with the slope along the saturation line for the isobaric one."""
    t, v = s["temperature"], 1 / s["liquid_density"]
    return integral(s["liquid_heat_capacity"], t) + integral(v - t * _slope(v, t), s["saturation_pressure"])


def dew_energy(s: Samples) -> Array:
    """u = h - P v of the saturated vapor."""
    return s["liquid_enthalpy"] + s["latent_heat"] - s["saturation_pressure"] / s["vapor_density"]


@dataclass(frozen=True)
class Derivation:
    """One way to obtain a property of a user's fluid from those already known."""

    name: str
    needs: tuple[str, ...]
    formula: Callable[[Samples], Array]
    description: str


# Applied in order, each only if its property is still unknown.
DERIVATIONS = (
    Derivation(
        "vapor_density",
        ("latent_heat",),
        lambda s: 1 / (1 / s["liquid_density"] + s["latent_heat"] / _clapeyron_factor(s)),
        "Clapeyron's equation",
    ),
    Derivation(
        "latent_heat",
        ("vapor_density",),
        lambda s: _clapeyron_factor(s) * (1 / s["vapor_density"] - 1 / s["liquid_density"]),
        "Clapeyron's equation",
    ),
    Derivation(
        "gas_constant",
        ("vapor_density",),
        lambda s: (s["saturation_pressure"] / (s["vapor_density"] * s["temperature"]))[0],
        "the coldest saturated vapor, taken as an ideal gas",
    ),
    Derivation("liquid_enthalpy", ("liquid_heat_capacity",), _liquid_enthalpy, "the integral of liquid cp"),
    Derivation(
        "ideal_gas_heat_capacity",
        ("vapor_heat_capacity",),
        lambda s: s["vapor_heat_capacity"] - s["gas_constant"],
        "cv = cp - R, as for an ideal gas",
    ),
    Derivation(
        "vapor_heat_capacity",
        ("ideal_gas_heat_capacity",),
        lambda s: s["ideal_gas_heat_capacity"] + s["gas_constant"],
        "cp = cv + R, as for an ideal gas",
    ),
    Derivation(
        "dew_heat_capacity",
        ("ideal_gas_heat_capacity",),
        lambda s: s["ideal_gas_heat_capacity"],
        "cv of the ideal gas",
    ),
    Derivation(
        "dew_pressure_slope",
        (),
        lambda s: s["saturation_pressure"] / s["temperature"],
        "P / T, as for a compressibility factor that depends on density alone",
    ),
    Derivation("dew_energy", ("liquid_enthalpy", "latent_heat"), dew_energy, "u = h - P v"),
)


def estimate_critical_temperature(s: Samples) -> float:
    """Where Watson's relation through the two ends of the latent heat reaches zero. NaN if it does not."""
    cold, hot = s["latent_heat"][[0, -1]] ** (1 / WATSON_EXPONENT)
    low, high = s["temperature"][[0, -1]]
    return float(high + (high - low) * hot / (cold - hot)) if hot < cold else np.nan


def estimate_critical_pressure(s: Samples, critical_temperature: float) -> float:
    """The saturation pressure continued to the critical point, with ln P linear in 1 / T."""
    t, p = s["temperature"][-1], s["saturation_pressure"][-1]
    return float(p * np.exp(_clapeyron_factor(s)[-1] / p * (1 - t / critical_temperature)))
