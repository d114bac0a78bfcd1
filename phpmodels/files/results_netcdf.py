"""Labelled columns in a NetCDF-4 file, with a format version. Nothing in the file is executable."""

import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from phpmodels.errors import InputError
from phpmodels.files.results_layout import Column
from phpmodels.storage import atomic_path

FORMAT = "phpmodels result"
FORMAT_VERSION = 1
# Chaotic floats hardly shrink further at higher levels, which take several times as long.
COMPRESSION_LEVEL = 1
# In values. Chunks of a megabyte keep the compressor's memory small however long the run.
CHUNK = 2**17


def check_writable(path: Path) -> None:
    """Refuse a path that cannot be written, before any time is spent on what would go there."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file, such as {path / 'run.nc'}.")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        with tempfile.TemporaryFile(dir=folder):
            pass
    except OSError as error:
        raise cannot_write(path, error) from error


def cannot_write(path: Path, error: Exception) -> InputError:
    """The error for a file that the system would not let us write."""
    return InputError(f"Cannot write {path}: {_cause(error)}. Check the folder, its permissions and space.")


def write(
    path: Path, columns: dict[str, Column], attributes: dict[str, str], snapshot: dict[str, np.ndarray]
) -> None:
    """Replace `path` in one step, or leave it as it was."""
    import netCDF4

    check_writable(path)
    try:
        with atomic_path(path) as scratch, netCDF4.Dataset(scratch, "w") as file:
            file.setncatts({"format": FORMAT, "format_version": FORMAT_VERSION, **attributes})
            for name, column in columns.items():
                _write_column(file, name, column)
            state = file.createGroup("snapshot")
            for index, (name, values) in enumerate(snapshot.items()):
                _write_column(state, name, Column(f"snapshot_axis_{index}", values, {}))
    except (OSError, RuntimeError) as error:
        raise cannot_write(path, error) from error


def read(path: Path) -> tuple[dict[str, Column], dict[str, Any], dict[str, np.ndarray]]:
    """The columns, attributes and snapshot that `write` was given."""
    import netCDF4

    if not os.path.isfile(path):
        raise InputError(f"There is no file {path}. `phpmodels simulate CASE --out RUN.nc` writes a result.")
    try:
        with netCDF4.Dataset(path.absolute()) as file:
            file.set_auto_maskandscale(False)
            attributes = _attributes(file)
            _check_format(path, attributes)
            columns = {
                name: Column(variable.dimensions[0], variable[:], _attributes(variable))
                for name, variable in file.variables.items()
            }
            # A copy made by another tool may have dropped the group. It can be read but not continued.
            state = file.groups["snapshot"].variables if "snapshot" in file.groups else {}
            return columns, attributes, {name: variable[:] for name, variable in state.items()}
    except (OSError, RuntimeError, AttributeError, IndexError, UnicodeError) as error:
        raise InputError(
            f"Cannot read {path} as a result ({_cause(error)}). It is damaged, cut short, "
            "or not a NetCDF file. Copy it again, or run its case again."
        ) from error


def _check_format(path: Path, attributes: dict[str, Any]) -> None:
    version = attributes.get("format_version")
    if str(attributes.get("format")) != FORMAT or not isinstance(version, int | np.integer):
        raise InputError(f"{path} is a NetCDF file, but not one written by `phpmodels simulate --out`.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has result format {version}, and this phpmodels reads up to {FORMAT_VERSION}. "
            "Upgrade phpmodels."
        )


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
    variable[:] = column.values


def _attributes(holder: Any) -> dict[str, Any]:
    return {name: holder.getncattr(name) for name in holder.ncattrs()}


def _cause(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
