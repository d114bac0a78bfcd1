"""Load a fluid: from the cache if it is there, otherwise by fitting it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from phpmodels.errors import InputError
from phpmodels.fluids.cache import cached
from phpmodels.fluids.fluid import Curves, Fit, Fluid
from phpmodels.fluids.names import THERMO_FLUIDS, canonical_name
from phpmodels.fluids.overrides import lacking_for_user_fluid, override_fluid, user_fluid
from phpmodels.fluids.tables import Override, read_overrides


def load_fluid(name: str, overrides: Mapping[str, Override] | None = None) -> Fluid:
    """Return a `Fluid`, which gives the properties of a working fluid on its saturation line.

    - `name` is a pure fluid of the libraries, such as "water" or "R-134a". It may be any other name if
      `overrides` describes that fluid completely.
    - `overrides` maps the names of properties to values that replace the fluid's own. Each is a constant in
      SI, or a table `{"temperature": [...], "values": [...]}`.

    >>> round(load_fluid("ethanol", {"liquid_viscosity": 8e-4}).liquid_viscosity(300.0), 9)
    0.0008
    """
    given = read_overrides(overrides or {})
    try:
        known_name = canonical_name(name)
    except InputError as unknown:
        if not overrides or not isinstance(name, str):
            raise
        if lacking := lacking_for_user_fluid(given):
            raise InputError(f"{unknown} To define a new fluid, also give {', '.join(lacking)}.") from None
        return user_fluid(name, given)
    if known_name in THERMO_FLUIDS and not lacking_for_user_fluid(given):
        return user_fluid(name, given)
    fluid = _from_record(cached(known_name, lambda: _fitted_record(known_name)))
    return override_fluid(fluid, given) if overrides else fluid


@cache  # so that a process with an unwritable disk cache still fits each fluid once
def _fitted_record(name: str) -> dict[str, Any]:
    from phpmodels.fluids.thermo_fluids import RECIPES, thermo_fluid

    if name in RECIPES:
        fluid = thermo_fluid(name)
    else:
        from phpmodels.fluids.library import build_fluid  # imports CoolProp, which takes seconds

        fluid = build_fluid(name)
    fits = {key: vars(fit) | {"data": fit.data.tolist()} for key, fit in fluid.curves.items()}
    return vars(fluid) | {"curves": fits}


def _from_record(record: dict[str, Any]) -> Fluid:
    fits = {
        key: Fit(np.array(fit["data"]), tuple(fit["range"]), fit["source"], fit["max_error"])
        for key, fit in record["curves"].items()
    }
    return replace(
        Fluid(**record),
        curves=Curves(record["name"], fits),
        constant_sources=dict(record["constant_sources"]),
    )
