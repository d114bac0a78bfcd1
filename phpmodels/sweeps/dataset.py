"""Points as a labelled dataset: a dimension for each axis, and a variable for each JSON key."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from phpmodels.cases.case import Case
from phpmodels.cases.keys import Key, continuous_keys
from phpmodels.cases.quantities import quantity
from phpmodels.errors import InputError
from phpmodels.fluids import canonical_name
from phpmodels.support.temperatures import CELSIUS
from phpmodels.sweeps.grid import Axis
from phpmodels.sweeps.points import Point

# Each point's whole summary is kept here, since lists such as `modes` fit no array.
SUMMARY = "summary_json"
# The stored `shown_unit` of every temperature. `Sweep` chooses the scale that people see.
TEMPERATURE_MARK = "degC"
RUN_UNITS = {"duration": "s", "max_duration": "s", "discard": "s", "output_interval": "s", "tolerance": "1"}


def label_axes(axes: Sequence[Axis], example: Case) -> tuple[dict[str, int], dict[str, Any]]:
    """The sizes of the dimensions, and the coordinates in SI. `example` is a point that is valid."""
    keys = continuous_keys(example)
    keys |= {f"run.{name}": Key(f"run.{name}", 0.0, quantity(unit)) for name, unit in RUN_UNITS.items()}
    sizes: dict[str, int] = {}
    coordinates: dict[str, Any] = {}
    for axis in axes:
        labels = {name: _coordinate(name, given, keys.get(name)) for name, given in axis.columns.items()}
        first, (values, _) = next(iter(labels.items()))
        if len(set(zip(*(column.tolist() for column, _ in labels.values()), strict=True))) < len(values):
            raise InputError(f"{first} has the same value twice. For repeated runs, use --seeds.")
        dimension = first if len(set(values.tolist())) == len(values) else f"{first}_row"
        sizes[dimension] = len(values)
        coordinates |= {name: (dimension, *label) for name, label in labels.items()}
    return sizes, coordinates


def build_dataset(sizes: dict[str, int], coordinates: dict[str, Any], points: Sequence[Point]) -> xr.Dataset:
    """What a point lacks is NaN, or empty text."""
    rows = [dict(_flatten(point.summary or {})) for point in points]
    names = dict.fromkeys(name for row in rows for name in row if name not in coordinates)
    columns = {"error": _column([point.error or "" for point in points])}
    columns |= {name: _column([row.get(name) for row in rows]) for name in names}
    columns[SUMMARY] = _column([json.dumps(point.summary) for point in points])
    shape = tuple(sizes.values())
    variables = {
        name: (tuple(sizes), values.reshape(shape), notes) for name, (values, notes) in columns.items()
    }
    return xr.Dataset(variables, coordinates)


def _coordinate(name: str, given: list[Any], key: Key | None) -> tuple[np.ndarray, dict[str, Any]]:
    if key is not None:
        # Without its bounds, so that a value which was refused still has its place.
        unbounded = quantity(key.quantity.unit, difference=key.quantity.difference)
        with suppress(InputError):
            display = (TEMPERATURE_MARK, 1.0, -CELSIUS.zero) if key.is_temperature else key.display
            shown = dict(zip(("shown_unit", "shown_factor", "shown_offset"), display, strict=True))
            return np.array([unbounded.read(value) for value in given]), {"units": unbounded.unit, **shown}
    if all(type(value) is int and abs(value) <= np.iinfo(np.int64).max for value in given):
        return np.array(given, dtype=np.int64), {}
    if all(type(value) is float for value in given):
        return np.array(given), {}
    texts = [value if isinstance(value, str) else json.dumps(value) for value in given]
    return np.array([_fluid(text) for text in texts] if name == "fluid" else texts, dtype=object), {}


def _fluid(name: str) -> str:
    try:
        return canonical_name(name)
    except InputError:
        return name


def _flatten(summary: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in summary.items():
        path = prefix + name.replace("/", "_per_")  # NetCDF allows no slash in a name.
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{path}.")
        elif not isinstance(value, list):
            yield path, value
        elif name == "warnings" or (value and all(isinstance(item, str) for item in value)):
            yield path, "\n".join(value)


def _column(values: list[Any]) -> tuple[np.ndarray, dict[str, str]]:
    kinds = {type(value) for value in values if value is not None}
    if str in kinds:
        return np.array(["" if value is None else str(value) for value in values], dtype=object), {}
    return np.array(values, dtype=float), {"meaning": "1 is true, 0 is false"} if kinds == {bool} else {}
