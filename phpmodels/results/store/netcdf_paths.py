"""Names and places that the NetCDF library can use. It opens fewer paths than Python does."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from phpmodels.errors import InputError

# A file of such a name would be taken for something that it is not.
OTHER_FORMATS = (
    ".fmu .csv .tsv .txt .json .toml .yaml .xml .xls .xlsx .ods .html .htm .pdf .png .jpg .jpeg .svg .gif "
    ".mp4 .mat .npy .npz .pkl .parquet .zip .vtk .vtu"
)


def check_suffix(path: Path) -> None:
    """Refuse a name that promises another format."""
    if path.suffix.lower() in OTHER_FORMATS.split():
        raise InputError(
            f"{path}: the file would be NetCDF, not {path.suffix}. Name it {path.with_suffix('.nc').name}. "
            "Tables, plots and pages come from --csv, --plot and `phpmodels view`."
        )


@contextmanager
def for_netcdf(path: Path, *, writing: bool = False) -> Iterator[str]:
    """The path, or that of a temporary copy if it is not plain ASCII or its drive has no locks.

    Enter this before netCDF4 is imported.
    """
    lockable = _can_lock(path, writing)
    if not lockable and "netCDF4" not in sys.modules:
        # Our files are replaced whole and never changed, so they need no locks. HDF5 reads this only once.
        os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    unlocked = os.environ.get("HDF5_USE_FILE_LOCKING") == "FALSE"
    if _is_plain(name := str(path.absolute())) and (lockable or unlocked):
        yield name
        return
    with tempfile.TemporaryDirectory(dir=_plain_folder(), ignore_cleanup_errors=True) as folder:
        copy = os.path.join(folder, "copy.nc")
        if not writing:
            shutil.copyfile(path, copy)
        yield copy
        if writing:
            shutil.copyfile(copy, path)


def _is_plain(name: str) -> bool:
    """The library would also take a # for part of a URL, and turn a backslash around."""
    return name.isascii() and "#" not in name and (os.name == "nt" or "\\" not in name)


def _plain_folder() -> str:
    """On Windows, the temporary folder holds the user's name."""
    shared = [os.environ.get(name, "") for name in ("PROGRAMDATA", "PUBLIC")]
    for folder in tempfile.gettempdir(), *shared, "/tmp", "/var/tmp":
        if _is_plain(folder) and os.path.isdir(folder) and os.access(folder, os.W_OK):
            return folder
    raise OSError("NetCDF needs a temporary folder with a plain name; set TMPDIR to one")


def _can_lock(path: Path, writing: bool) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    with path.open("ab" if writing else "rb") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError:
            return False
    return True


def open_dataset(name: str, mode: str = "r") -> Any:
    """Of a name from `for_netcdf`."""
    import netCDF4

    return netCDF4.Dataset(name, mode)  # type: ignore[arg-type]
