"""A sweep's dataset as NetCDF, with a format version, and as CSV."""

import csv
import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from phpmodels.errors import InputError
from phpmodels.files.export import FORMULA_STARTS, NUMBER
from phpmodels.files.results_netcdf import cannot_write, check_writable
from phpmodels.storage import atomic_path
from phpmodels.sweeps.dataset import SUMMARY

FORMAT = "phpmodels sweep"
FORMAT_VERSION = 1
# Text that a spreadsheet would turn into a number, a date or a time.
_LIKE_A_NUMBER = re.compile(r"[\d.][\d\s.,:/%eE+-]*")


def write_netcdf(data: xr.Dataset, path: Path) -> None:
    """Replace `path` in one step, or leave it as it was."""
    check_writable(path)
    try:
        with atomic_path(path) as scratch:
            data.assign_attrs(format=FORMAT, format_version=FORMAT_VERSION).to_netcdf(
                scratch, engine="netcdf4"
            )
    except (OSError, RuntimeError) as error:
        raise cannot_write(path, error) from error


def read_netcdf(path: Path) -> xr.Dataset:
    """The dataset that `write_netcdf` was given."""
    if not path.is_file():
        raise InputError(f"There is no file {path}. `phpmodels sweep CASE --out SWEEP.nc` writes a sweep.")
    try:
        data = xr.load_dataset(path.absolute(), engine="netcdf4", decode_times=False, decode_timedelta=False)
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"Cannot read {path} as a sweep. It is damaged, or not a NetCDF file.") from error
    kind, version = data.attrs.pop("format", None), data.attrs.pop("format_version", None)
    if str(kind) != FORMAT or not isinstance(version, int | np.integer) or SUMMARY not in data:
        raise InputError(f"{path} is a NetCDF file, but not one written by `phpmodels sweep --out`.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has sweep format {version}, and this phpmodels reads up to {FORMAT_VERSION}. "
            "Upgrade phpmodels."
        )
    return data


def flat_values(data: xr.Dataset, name: str) -> list[Any]:
    """A variable or a coordinate at every point, in order."""
    grid = data[SUMMARY]
    return data[name].broadcast_like(grid).transpose(*grid.dims).values.ravel().tolist()


def write_csv(data: xr.Dataset, path: Path) -> None:
    """One row for each point, in SI. A missing value is an empty cell."""
    names = [*data.attrs["varied"].split(","), *(str(name) for name in data.data_vars if name != SUMMARY)]
    units = [data[name].attrs.get("units") for name in names]
    header = [_cell(f"{name} [{unit}]" if unit else name) for name, unit in zip(names, units, strict=True)]
    columns = [[_cell(value) for value in flat_values(data, name)] for name in names]
    # Excel reads UTF-8 only after a byte-order mark, which some other readers trip over.
    plain = all(cell.isascii() for cells in [header, *columns] for cell in cells)
    check_writable(path)
    try:
        with (
            atomic_path(path) as scratch,
            scratch.open("w", newline="", encoding="ascii" if plain else "utf-8-sig") as file,
        ):
            csv.writer(file).writerows([header, *zip(*columns, strict=True)])
    except OSError as error:
        raise cannot_write(path, error) from error


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return str(value) if isinstance(value, int) else "" if np.isnan(value) else NUMBER.format(value)
    text = value.replace("\n", " ")
    misread = text.lstrip(" ").startswith(FORMULA_STARTS) or _LIKE_A_NUMBER.fullmatch(text.strip())
    return f"'{text}" if misread else text
