"""A finished sweep."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from phpmodels.errors import InputError
from phpmodels.results.report import ANSWERS
from phpmodels.support.readable import Page, Readable, Rows
from phpmodels.support.storage import user_path
from phpmodels.support.temperatures import Scale, is_temperature, scale_at
from phpmodels.sweeps import files
from phpmodels.sweeps.dataset import SUMMARY, TEMPERATURE_MARK

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# What is printed and plotted unless something else is asked for.
HEADLINES = {
    "simulate": ("heat_out_W", "thermal_resistance_K_per_W", "rms_slug_speed_m_per_s"),
    "estimate": ("heat_out_W", "thermal_resistance_K_per_W", "heat_flux_margin"),
    "onset": ("threshold", "growth_rate_per_s", "frequency_Hz"),
}
PRINTED_ROWS, PRINTED_FAILURES = 40, 5


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Readable):
    """The answer of `sweep`. It prints as a table with a row for each point.

    `data` is an xarray dataset in SI, with a dimension for each axis of the sweep and a variable for each
    output. `reused` is the number of points that were read from the store instead of being run.
    """

    data: xr.Dataset
    reused: int = 0

    @property
    def keys(self) -> list[str]:
        """The names of the keys that were varied."""
        return list(self.data.attrs["varied"].split(","))

    @property
    def points(self) -> list[dict[str, Any]]:
        """A dictionary for each point, with the varied keys' "values", and its "summary" or its "error"."""
        columns = (files.flat_values(self.data, name) for name in [SUMMARY, "error", *self.keys])
        return [
            {
                "values": dict(zip(self.keys, values, strict=True)),
                "summary": json.loads(summary),
                "error": error or None,
            }
            for summary, error, *values in zip(*columns, strict=True)
        ]

    @property
    def failed(self) -> int:
        """The number of points that have an `error`."""
        return int((self.data["error"] != "").sum())

    @property
    def headlines(self) -> list[str]:
        """The names of the outputs that are printed and plotted by default, if some point has them."""
        names = HEADLINES[self.data.attrs["using"]]
        return [name for name in names if name in self.data and self.data[name].notnull().any()]

    @property
    def summary(self) -> dict[str, Any]:
        """The dictionary that `phpmodels sweep --json` prints, in SI."""
        counts = {"count": self.data["error"].size, "failed": self.failed, "reused": self.reused}
        return {"using": self.data.attrs["using"], "keys": self.keys, **counts, "points": self.points}

    def shown(self, key: str) -> tuple[np.ndarray, str]:
        """Return the values of `key` in the unit in which people read them, and that unit.

        `key` is a varied key or an output. An output that is no temperature stays in SI, and its unit is
        returned as "".
        """
        values, notes = self.data[key].values, self.data[key].attrs
        if key in self._temperatures:
            return self._scale.convert(values), self._scale.unit
        if "shown_unit" not in notes:
            return np.asarray(values), ""
        return values * notes["shown_factor"] + notes["shown_offset"], notes["shown_unit"]

    def labels(self, key: str) -> list[str]:
        """Return the values of the varied `key` as text, each with its unit."""
        values, unit = self.shown(key)
        return [
            f"{value:.5g} {unit}".rstrip() if isinstance(value, float) else str(value) for value in values
        ]

    def save(self, path: str | PathLike[str]) -> None:
        """Write the dataset to `path` as NetCDF, which `load_sweep` and xarray can read."""
        files.write_netcdf(self.data, user_path(path))

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write a CSV file to `path`, in SI, with a row for each point."""
        files.write_csv(self.data, user_path(path))

    def plot(self, path: str | PathLike[str] | None = None, outputs: Sequence[str] = ()) -> Figure:
        """Plot outputs against the varied keys, with a panel for each output.

        `outputs` names variables of `data`, and is by default the `headlines`. Returns the Matplotlib figure,
        and saves it to `path` if that is given.
        """
        from phpmodels.support.figures import deliver
        from phpmodels.sweeps.plot import plot_sweep

        return deliver(plot_sweep(self, outputs), path)

    @cached_property
    def _temperatures(self) -> list[str]:
        """The outputs and the varied keys that are temperatures. The best guide to the scale comes first."""
        data = self.data
        outputs = [str(name) for name in data.data_vars if is_temperature(str(name))]
        outputs.sort(key=lambda name: name != "condenser_temperature_K")
        searched = set(data["key"].values.flat) if "key" in data and "threshold" in data else set()
        if any(str(key).endswith("temperature") for key in searched):
            outputs.append("threshold")
        return outputs + [key for key in self.keys if data[key].attrs.get("shown_unit") == TEMPERATURE_MARK]

    @cached_property
    def _scale(self) -> Scale:
        """K only if every point is cryogenic."""
        return scale_at(*(float(np.fmax.reduce(self.data[name].values, None)) for name in self._temperatures))

    def _page(self) -> Page:
        errors = self.data["error"]
        labels = {key: self.labels(key) for key in self.keys}
        outputs = [*self.headlines, *(name for name in ["works", "regime"] if name in self.data)]
        columns = {name: self.shown(name) for name in outputs}
        titles = [f"{name} ({unit})" if unit else name for name, (_, unit) in columns.items()]
        rows, failures = [[*labels, *titles, ""]], []
        for place in np.ndindex(errors.shape):
            indices = dict(zip(errors.dims, place, strict=True))
            where = [texts[indices[self.data[key].dims[0]]] for key, texts in labels.items()]
            if error := errors.values[place]:
                failures.append(f"Failed at {', '.join(where)}: {error}")
            if len(rows) <= PRINTED_ROWS:
                cells = [_text(name, values[place], bool(error)) for name, (values, _) in columns.items()]
                drifts = "stationary" in self.data and self.data["stationary"].values[place] == 0
                rows.append([*where, *cells, "failed" if error else "not stationary" * bool(drifts)])
        lines: list[str | Rows] = [
            f"Sweep of {self.data.using}: {errors.size} points, {self.failed} failed, {self.reused} reused",
            Rows(rows, headed=True),
        ]
        if errors.size > PRINTED_ROWS:
            lines.append(f"... and {errors.size - PRINTED_ROWS} more points")
        if "works" in self.data and (idle := int(((self.data["works"] != 1) & (errors == "")).sum())):
            lines.append(
                f"The pipe is not shown to work at {idle} of the points. Their means are no rating of it."
            )
        lines += failures[:PRINTED_FAILURES]
        if len(failures) > PRINTED_FAILURES:
            lines.append(f"... and {len(failures) - PRINTED_FAILURES} more failures")
        if "warnings" in self.data and (count := int((self.data["warnings"] != "").sum())):
            lines.append(
                f'Points with warnings: {count}. They are under "warnings" in the dataset and the CSV.'
            )
        return Page(lines)


def load_sweep(path: str | PathLike[str]) -> Sweep:
    """Read the NetCDF file at `path`, and return its `Sweep`.

    The file is one that `Sweep.save` or `phpmodels sweep --out` wrote.
    """
    sweep = Sweep(files.read_netcdf(user_path(path)))
    try:
        _check_whole(sweep)
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} is an incomplete or altered sweep ({type(error).__name__}: {error}). "
            "Use the original file, or run the sweep again."
        ) from error
    return sweep


def _check_whole(sweep: Sweep) -> None:
    """Fail now on what printing or exporting would fail on."""
    grid = sweep.data[SUMMARY]
    # Variables on other dimensions would be multiplied out against the grid.
    if not set(sweep.data.dims) <= set(grid.dims) or sweep.data["error"].dims != grid.dims:
        raise ValueError("the variables are not on one grid")
    for text in grid.values.flat:
        json.loads(text)
    repr(sweep)


def _text(name: str, value: Any, failed: bool) -> str:
    if name == "works" and not failed:
        return ANSWERS[None if np.isnan(value) else bool(value)]
    return (value or "-") if isinstance(value, str) else "-" if np.isnan(value) else f"{value:.5g}"
