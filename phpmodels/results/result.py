"""The result of a simulation, in memory and on disk."""

from __future__ import annotations

import json
import platform
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module, metadata
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from phpmodels.cases.typed import TypedCase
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
    from phpmodels.support.inline import InlinePage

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

    `simulate` and `load_result` return one. Printing a result gives the report of the command line.
    """

    summary: dict[str, Any]
    """The answers in SI, as `phpmodels simulate --json` prints them."""
    history: History
    """What was recorded, as NumPy arrays, which a long run maps from disk. `data` labels the same arrays."""
    case_toml: str
    """The complete case as TOML, in SI and with its defaults."""
    annotations: dict[str, Any]
    """What the model says of the device, such as its length, its zones and the sources to cite."""
    snapshot: dict[str, np.ndarray]
    """The solver's final state, from which a restart goes on."""
    versions: dict[str, str] = field(default_factory=library_versions)
    """The versions of Python and of the libraries that made the run."""
    typed_case: TypedCase | None = None
    """The `text` of the case as it was typed and the `changes` made to it, or None if they are not known."""

    def __post_init__(self) -> None:
        if self.typed_case and not self.typed_case.describes(self.case_toml):
            object.__setattr__(self, "typed_case", None)

    @property
    def outcome(self) -> Outcome:
        """How the run ended: "finished", "interrupted" or "failed". A pipe that dried out has "finished"."""
        return self.summary["outcome"]

    @property
    def message(self) -> str:
        """Why the run ended, in a sentence."""
        return self.summary["message"]

    @cached_property
    def case(self) -> Case:
        """The case. Of all that a result offers, only this and a restart need its model to be installed."""
        from phpmodels.cases.case import restore_case

        return restore_case(self.case_toml, self.typed_case)

    @cached_property
    def data(self) -> xr.Dataset:
        """Every array with its unit, as an xarray Dataset. Groups are CF contiguous ragged arrays."""
        from phpmodels.results.store.datasets import ragged_dataset

        return ragged_dataset(self.history, self._attributes())

    def instances(self, group: str, window: Window | None = None) -> xr.Dataset:
        """Return one group as an xarray Dataset against `time` and `id`, with NaN where a member is absent.

        `group` is a name such as "plug", "slug" or "wall". `window` is the (start, end) in seconds, and by
        default the whole run. A table of over 500 MB raises `InputError`, and needs a shorter window.
        """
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
        """Write the result to `path` as a NetCDF file, which `load_result` reads and `simulate` can continue.

        An existing file is replaced in one step, or left as it was if the writing fails.
        """
        netcdf.write(user_path(path), to_columns(self.history), self._attributes(), self.snapshot)

    def to_csv(self, path: str | PathLike[str], group: str | None = None) -> None:
        """Write time series to `path` as a CSV file, with the units in its header.

        `group` names a group to write, such as "plug". By default, the series are those of the whole device.
        """
        write_csv(self.history, user_path(path), group)

    def plot(self, path: str | PathLike[str] | None = None, window: Window | None = None) -> Figure:
        """Draw the standard plots, and return them as one Matplotlib figure.

        The figure is also saved to `path`, if that is given. `window` is the (start, end), in seconds, of the
        part of the run to draw.
        """
        from phpmodels.results.plots.overview import plot_overview
        from phpmodels.support.figures import deliver

        return deliver(plot_overview(self, window), path)

    @overload
    def view(self, out: None = None, window: Window | None = None) -> InlinePage: ...
    @overload
    def view(self, out: str | PathLike[str], window: Window | None = None) -> Path: ...
    def view(self, out: str | PathLike[str] | None = None, window: Window | None = None) -> InlinePage | Path:
        """Play the run in the viewer, as `phpmodels.view(result, out, window)` does.

        Without `out`, this returns a page that a notebook shows inline. With `out`, it writes that .html or
        .gif file and returns its path. `window` is the (start, end), in seconds, of the motion to show.
        """
        # The viewer is built on results, so it is reached by its public name and only when asked for.
        return import_module("phpmodels").view(self, out, window)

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
            | ({"typed_case": self.typed_case.to_json()} if self.typed_case else {})
            | {name: json.dumps(table) for name, table in tables.items()}
        )


def load_result(path: str | PathLike[str]) -> Result:
    """Read the file at `path`, which `Result.save` or `phpmodels simulate --out` wrote, as a `Result`.

    The run's model need not be installed. A file that is missing, damaged or of a newer format raises
    `InputError`.
    """
    columns, attributes, snapshot = netcdf.read(user_path(path))
    try:
        result = Result(
            summary=json.loads(attributes["summary"]),
            history=from_columns(columns),
            case_toml=attributes["case"],
            annotations=json.loads(attributes["annotations"]),
            snapshot=snapshot,
            versions=json.loads(attributes["versions"]),
            typed_case=TypedCase.from_json(attributes.get("typed_case")),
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
