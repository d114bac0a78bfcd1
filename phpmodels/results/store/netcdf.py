"""Labelled columns in a NetCDF-4 file, with a format version. Nothing in the file is executable."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from phpmodels.errors import InputError
from phpmodels.results.store.layout import Column
from phpmodels.results.store.mapping import CHUNK, chunks, gather
from phpmodels.results.store.netcdf_limits import check_arrays, check_file_size, check_format
from phpmodels.results.store.netcdf_paths import for_netcdf, open_dataset
from phpmodels.support.storage import cannot_write, cause, writing

FORMAT = "phpmodels result"
FORMAT_VERSION = 1
# Chaotic floats hardly shrink further at higher levels, which take several times as long.
COMPRESSION_LEVEL = 1
# In bytes, as a file and unpacked. The arrays are unpacked to disk, and the solver's state into memory.
LARGEST_RESULT = 100e9
LARGEST_SNAPSHOT = 0.5e9


def write(
    path: Path, columns: dict[str, Column], attributes: dict[str, str], snapshot: dict[str, np.ndarray]
) -> None:
    """Replace `path` in one step, or leave it as it was."""
    try:
        with (
            writing(path) as scratch,
            for_netcdf(scratch, writing=True) as plain,
            open_dataset(plain, "w") as file,
        ):
            file.setncatts({"format": FORMAT, "format_version": FORMAT_VERSION, **attributes})
            for name, column in columns.items():
                _write_column(file, name, column)
            state = file.createGroup("snapshot")
            for index, (name, values) in enumerate(snapshot.items()):
                _write_column(state, name, Column(f"snapshot_axis_{index}", values, {}))
    except RuntimeError as error:  # HDF5 does not pass on what the system said.
        raise cannot_write(path, OSError(f"the disk may be full ({error})")) from error


def read(path: Path) -> tuple[dict[str, Column], dict[str, Any], dict[str, np.ndarray]]:
    """The columns, attributes and snapshot that `write` was given. Large columns come mapped from disk."""
    if not os.path.isfile(path):
        raise InputError(f"There is no file {path}. `phpmodels simulate CASE --out RUN.nc` writes a result.")
    try:
        check_file_size(path, LARGEST_RESULT)
        with for_netcdf(path) as plain, open_dataset(plain) as file:
            file.set_auto_maskandscale(False)
            attributes = _attributes(file)
            check_format(path, attributes, FORMAT, FORMAT_VERSION, "simulate")
            # A copy made by another tool may have dropped the group. It can be read but not continued.
            state = file.groups["snapshot"].variables if "snapshot" in file.groups else {}
            size = check_arrays(path, file.variables.values(), LARGEST_RESULT)
            check_arrays(path, state.values(), LARGEST_SNAPSHOT)
            for variable in [*file.variables.values(), *state.values()]:
                _prepare(path, variable)
            arrays = gather(file.variables.values(), size)
            columns = {
                name: Column(variable.dimensions[0], values, _attributes(variable))
                for (name, variable), values in zip(file.variables.items(), arrays, strict=True)
            }
            return columns, attributes, {name: variable[:] for name, variable in state.items()}
    except (OSError, RuntimeError, AttributeError, IndexError, UnicodeError) as error:
        raise InputError(
            f"Cannot read {path} as a result ({cause(error)}). It is damaged, cut short, "
            "or not a NetCDF file. Copy it again, or run its case again."
        ) from error


def _prepare(path: Path, variable: Any) -> None:
    if variable.ndim != 1 or variable.dtype is str:
        raise InputError(
            f"{path} has been altered: {variable.name!r} is no row of numbers. Use the original."
        )
    if isinstance(variable.chunking(), list):  # Each would keep many megabytes of what was read.
        variable.set_var_chunk_cache(size=CHUNK)


def _write_column(group: Any, name: str, column: Column) -> None:
    size = len(column.values)
    if column.dimension not in group.dimensions:
        group.createDimension(column.dimension, size)
    variable = group.createVariable(
        name,
        column.values.dtype,
        (column.dimension,),
        compression="zlib",
        complevel=COMPRESSION_LEVEL,
        fletcher32=True,
        chunksizes=(min(max(size, 1), CHUNK),),
        chunk_cache=CHUNK,
        fill_value=False,
    )
    variable.setncatts(column.attributes)
    for rows, values in chunks(column.values):
        variable[rows] = values


def _attributes(holder: Any) -> dict[str, Any]:
    return {name: holder.getncattr(name) for name in holder.ncattrs()}
