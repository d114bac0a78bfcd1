"""A sweep's dataset as NetCDF, with a format version, and as CSV."""

import csv
import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from phpmodels.errors import InputError
from phpmodels.results.store.export import FORMULA_STARTS, NUMBER
from phpmodels.results.store.netcdf_limits import check_arrays, check_file_size, check_format
from phpmodels.results.store.netcdf_paths import for_netcdf, open_dataset
from phpmodels.support.storage import cannot_write, writing
from phpmodels.sweeps.dataset import SUMMARY

FORMAT = "phpmodels sweep"
FORMAT_VERSION = 1
# In bytes, as a file and unpacked. It leaves 20 kB for each point of the largest grid.
LARGEST_SWEEP = 2e9
# Text that a spreadsheet would turn into a number, a date or a time.
_LIKE_A_NUMBER = re.compile(r"[\d.][\d\s.,:/%eE+-]*")


def write_netcdf(data: xr.Dataset, path: Path) -> None:
    """Replace `path` in one step, or leave it as it was."""
    try:
        with writing(path) as scratch, for_netcdf(scratch, writing=True) as plain:
            data.assign_attrs(format=FORMAT, format_version=FORMAT_VERSION).to_netcdf(plain, engine="netcdf4")
    except RuntimeError as error:  # HDF5 does not pass on what the system said.
        raise cannot_write(path, OSError(f"the disk may be full ({error})")) from error


def read_netcdf(path: Path) -> xr.Dataset:
    """The dataset that `write_netcdf` was given."""
    if not path.is_file():
        raise InputError(f"There is no file {path}. `phpmodels sweep CASE --out SWEEP.nc` writes a sweep.")
    try:
        check_file_size(path, LARGEST_SWEEP)
        with for_netcdf(path) as plain:
            with open_dataset(plain) as file:
                check_format(path, file.__dict__, FORMAT, FORMAT_VERSION, "sweep")
                check_arrays(path, file.variables.values(), LARGEST_SWEEP)
            data = xr.load_dataset(plain, engine="netcdf4", decode_times=False, decode_timedelta=False)
    except InputError:
        raise
    except (OSError, RuntimeError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"Cannot read {path} as a sweep. It is damaged, cut short, or not a NetCDF file. "
            "Copy it again, or run the sweep again."
        ) from error
    del data.attrs["format"], data.attrs["format_version"]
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
    encoding = "ascii" if plain else "utf-8-sig"
    with writing(path) as scratch, scratch.open("w", newline="", encoding=encoding) as file:
        csv.writer(file).writerows([header, *zip(*columns, strict=True)])


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return str(value) if isinstance(value, int) else "" if np.isnan(value) else NUMBER.format(value)
    text = value.replace("\n", " ")
    misread = text.lstrip(" ").startswith(FORMULA_STARTS) or _LIKE_A_NUMBER.fullmatch(text.strip())
    return f"'{text}" if misread else text
