"""The result of a simulation, in memory and on disk."""

from __future__ import annotations

import json
import platform
from dataclasses import dataclass, field
from functools import cached_property
from importlib import metadata
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from phpmodels.engine.history import History
from phpmodels.errors import InputError
from phpmodels.results.report import summary_page
from phpmodels.results.statistics.histories import Window
from phpmodels.results.store import netcdf
from phpmodels.results.store.export import write_csv
from phpmodels.results.store.layout import from_columns, to_columns
from phpmodels.support.readable import Page, Readable
from phpmodels.support.storage import user_path
from phpmodels.support.text import parse_toml

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

    from phpmodels.cases.case import Case

__all__ = ["Result", "load_result"]

Outcome = Literal["finished", "interrupted", "failed"]

# The distributions whose version can change a number in a result, or how it is stored.
LIBRARIES = ("phpmodels", "casadi", "CoolProp", "thermo", "numba", "llvmlite", "numpy", "scipy", "netCDF4")


def library_versions() -> dict[str, str]:
    """The installed versions, found without importing the libraries."""
    versions = {"python": platform.python_version()}
    for name in LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = "unknown"
    return versions


@dataclass(frozen=True, eq=False, repr=False)
class Result(Readable):
    """A run: its summary, its arrays, the case that it came from and the state that it ended in.

    `summary` is what `phpmodels simulate --json` prints. `history` holds NumPy arrays, which a long run maps
    from disk, and `data` the same with labels. `annotations` describes the device: its length, zones and
    sources.
    """

    summary: dict[str, Any]
    history: History
    case_toml: str
    annotations: dict[str, Any]
    snapshot: dict[str, np.ndarray]
    versions: dict[str, str] = field(default_factory=library_versions)

    @property
    def outcome(self) -> Outcome:
        """How the run ended. A pipe that stopped or dried out has "finished"."""
        return self.summary["outcome"]

    @property
    def message(self) -> str:
        """Why the run ended, in a sentence."""
        return self.summary["message"]

    @cached_property
    def case(self) -> Case:
        """The case. Of all that a result offers, only this and a restart need its model to be installed."""
        from phpmodels.cases.case import load_case

        return load_case(parse_toml(self.case_toml))

    @cached_property
    def data(self) -> xr.Dataset:
        """Every array with its unit. Groups of instances are CF contiguous ragged arrays."""
        from phpmodels.results.store.datasets import ragged_dataset

        return ragged_dataset(self.history, self._attributes())

    def instances(self, group: str, window: Window | None = None) -> xr.Dataset:
        """A group against `time` and `id`, NaN where not alive. `window` is (start, end) in seconds."""
        from phpmodels.results.store.datasets import dense_dataset

        return dense_dataset(self.history, group, window)

    @cached_property
    def plugs(self) -> xr.Dataset:
        """The vapor plugs against `time` and `id`."""
        return self.instances("plug")

    @cached_property
    def slugs(self) -> xr.Dataset:
        """The liquid slugs against `time` and `id`."""
        return self.instances("slug")

    def save(self, path: str | PathLike[str]) -> None:
        """Write a NetCDF file that `load_result` reads and `simulate` can restart from."""
        netcdf.write(user_path(path), to_columns(self.history), self._attributes(), self.snapshot)

    def to_csv(self, path: str | PathLike[str], group: str | None = None) -> None:
        """Write the device's time series, or those of a group such as "plug", with units in the header."""
        write_csv(self.history, user_path(path), group)

    def plot(self, path: str | PathLike[str] | None = None, window: Window | None = None) -> Figure:
        """The standard plots as one figure, saved to `path` if given."""
        from phpmodels.results.plots.overview import plot_overview
        from phpmodels.support.figures import deliver

        return deliver(plot_overview(self, window), path)

    def _page(self) -> Page:
        return summary_page(self.summary)

    def __repr__(self) -> str:
        return f"<Result: {self.summary['simulated_s']:g} s, {self.outcome}, regime {self.summary['regime']}>"

    def _attributes(self) -> dict[str, str]:
        tables = {"summary": self.summary, "annotations": self.annotations, "versions": self.versions}
        # In CF's terms, each frame of a group is a profile along the tube.
        conventions = {"Conventions": "CF-1.8", "featureType": "profile"}
        return (
            conventions
            | {"case": self.case_toml}
            | {name: json.dumps(table) for name, table in tables.items()}
        )


def load_result(path: str | PathLike[str]) -> Result:
    """Read a file written by `Result.save` or `phpmodels simulate --out`."""
    columns, attributes, snapshot = netcdf.read(user_path(path))
    try:
        result = Result(
            summary=json.loads(attributes["summary"]),
            history=from_columns(columns),
            case_toml=attributes["case"],
            annotations=json.loads(attributes["annotations"]),
            snapshot=snapshot,
            versions=json.loads(attributes["versions"]),
        )
        _check_texts(result)
    except (ArithmeticError, AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} is an incomplete or altered result ({type(error).__name__}: {error}). "
            "Use the original file, or run its case again."
        ) from error
    return result


def _check_texts(result: Result) -> None:
    """Fail now on what printing, plotting or a restart would fail on."""
    str(result), repr(result), parse_toml(result.case_toml)
    if not (isinstance(result.annotations, dict) and isinstance(result.versions, dict)):
        raise TypeError("the annotations and the versions must be tables")
