"""Turn samples along the saturation line into fits, and measure them on samples held back."""

from collections.abc import Mapping

import numpy as np
from numpy.polynomial import chebyshev

from phpmodels.fluids.fluid import Fit
from phpmodels.fluids.properties import (
    DENSITY,
    ENTHALPY,
    FIRST_COEFFICIENT,
    PRESSURE,
    PROPERTIES,
    TEMPERATURE,
    Array,
    Property,
)

# Columns of values at common temperatures, keyed by property name, with one for "temperature".
Samples = Mapping[str, Array]

SAMPLE_COUNT = 241  # odd: the even samples, with both ends, are fitted and the odd ones test the fit
REWEIGHTINGS = 8  # passes of Lawson's iteration, which moves least squares towards the least maximum error
ROUND_OFF = 1e-11  # a fit this close is exact, and reweighting it would only chase noise
DATUM_WEIGHT = 1e3  # on the first sample of enthalpy, so that moving it to exactly zero costs no accuracy

ARGUMENT_COLUMN = {
    TEMPERATURE: "temperature",
    PRESSURE: "saturation_pressure",
    ENTHALPY: "liquid_enthalpy",
    DENSITY: "vapor_density",
}
# Properties that are another column read against a different argument.
SAME_VALUES_AS = {
    "saturation_temperature": "temperature",
    "liquid_temperature": "temperature",
    "dew_temperature": "temperature",
    "dew_pressure": "saturation_pressure",
}
ENERGIES = ("liquid_enthalpy", "dew_energy")


def sample_temperatures(low: float, high: float, critical: float) -> Array:
    """Rising Chebyshev points of the temperature transform, from exactly `low` to exactly `high`."""
    cold, hot = np.sqrt(critical - low), np.sqrt(critical - high)
    temperatures = critical - (cold + (hot - cold) * (1 + chebyshev.chebpts2(SAMPLE_COUNT)) / 2) ** 2
    temperatures[[0, -1]] = low, high
    return np.asarray(temperatures)


def fit_property(name: str, samples: Samples, critical_temperature: float, source: str) -> Fit:
    """Fit one property to the even samples, and measure its error on the odd ones."""
    form = PROPERTIES[name]
    x, y = samples[ARGUMENT_COLUMN[form.argument]], samples[SAME_VALUES_AS.get(name, name)]
    error_scale = samples["latent_heat"] if name in ENERGIES else y
    if name == "liquid_enthalpy":
        error_scale = np.concatenate([error_scale[:1] / DATUM_WEIGHT, error_scale[1:]])

    data = _fit_data(form, x[::2], y[::2], error_scale[::2], critical_temperature)
    if name == "liquid_enthalpy":
        data[FIRST_COEFFICIENT] -= form.evaluate(x[0], data)
    errors = np.abs((form.evaluate(x, data) - y) / error_scale)
    return Fit(data, (float(x[0]), float(x[-1])), source, float(errors[1::2].max()))


def _fit_data(form: Property, x: Array, y: Array, error_scale: Array, critical: float) -> Array:
    """Solve in the well-conditioned Chebyshev basis; return monomials, which evaluate faster."""
    variable = form.argument.transform(x, critical)
    scale = 2 / (variable[-1] - variable[0])
    offset = -1 - scale * variable[0]
    weight = form.shape.sensitivity(y, x) / error_scale
    basis = chebyshev.chebvander(scale * variable + offset, form.degree) * weight[:, None]
    series = _near_minimax(basis, form.shape.polynomial(y, x) * weight)
    monomials = chebyshev.cheb2poly(series)
    return np.concatenate([[scale, offset, critical], monomials, np.zeros(series.size - monomials.size)])


def _near_minimax(basis: Array, target: Array) -> Array:
    emphasis = np.ones_like(target)
    for _ in range(REWEIGHTINGS):
        root = np.sqrt(emphasis)
        series = np.linalg.lstsq(basis * root[:, None], target * root)[0]
        residual = np.abs(basis @ series - target)
        if residual.max() <= ROUND_OFF * np.abs(target).max():
            break
        emphasis *= residual / residual.max()
    return np.asarray(series)
