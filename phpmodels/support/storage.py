"""Where caches live, and how files are written so that no reader ever sees half of one."""

import os
import platform
import re
import tempfile
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from phpmodels.errors import WriteError

# In s. A half-written file that has not changed for a day has no writer, on whichever machine that ran.
ABANDONED_AFTER = 86_400.0
# Of a target's name, this many characters go into its scratch name, which must also fit the file system.
NAME_KEPT = 40

_MACHINE = f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"
_SCRATCH = re.compile(r"\..*\.(?P<machine>[0-9a-f]{8})-(?P<process>\d{1,9})-[0-9a-f]{12}\.partial")
_tidied: set[Path] = set()


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as a user gave it, with a leading ~ as the home folder."""
    return Path(os.path.expanduser(path))


def cache_directory(name: str) -> Path:
    """The folder of one cache. `PHPMODELS_CACHE` overrides the platform's usual place."""
    return user_path(os.environ.get("PHPMODELS_CACHE") or platformdirs.user_cache_dir("phpmodels")) / name


def spare_folders() -> list[Path]:
    """Where to turn when a folder is full or gone: the temporary folder, and then that of the caches."""
    with suppress(OSError):  # Python finds no temporary folder if every one is full.
        return [Path(tempfile.gettempdir()), cache_directory("")]
    return [cache_directory("")]


def nearest_folder(path: Path) -> Path:
    """The closest of a path's parents that exists."""
    return next(parent for parent in path.absolute().parents if parent.exists())


def check_writable(path: Path) -> None:
    """Refuse a path that cannot be written, before any time is spent on what would go there."""
    try:
        if path.is_dir():
            raise WriteError(f"{path} is a folder. Name a file, such as {path / 'run.nc'}.")
        remove_abandoned(path.parent)
        with tempfile.TemporaryFile(dir=nearest_folder(path)):
            pass
    except OSError as error:
        raise cannot_write(path, error) from error


def cannot_write(path: Path, error: Exception) -> WriteError:
    """The error for a file that the system would not let us write."""
    return WriteError(f"Cannot write {path}: {cause(error)}. Check the folder, its permissions and space.")


def cause(error: Exception) -> str:
    """What the system said, without its error number."""
    return getattr(error, "strerror", None) or str(error)


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a scratch path beside `target`, which replaces it only if the block succeeds."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.parent not in _tidied:  # Only once, since a store may hold 100,000 files.
        remove_abandoned(target.parent)
    writer = f"{_MACHINE}-{os.getpid()}-{uuid.uuid4().hex[:12]}"
    scratch = target.with_name(f".{target.name[:NAME_KEPT]}.{writer}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    except BaseException:
        with suppress(OSError):  # HDF5 keeps a file open after a failed write, and with it the space.
            os.truncate(scratch, 0)
        with suppress(OSError):
            scratch.unlink()
        raise


@contextmanager
def writing(target: Path) -> Iterator[Path]:
    """As `atomic_path`, for a file that a user asked for: what goes wrong is a `WriteError`."""
    check_writable(target)
    try:
        with atomic_path(target) as scratch:
            yield scratch
    except OSError as error:
        raise cannot_write(target, error) from error


def remove_abandoned(folder: Path) -> None:
    """Delete the scratch files of writers that were killed."""
    _tidied.add(folder)
    with suppress(OSError):
        for name in os.listdir(folder):
            if match := _SCRATCH.fullmatch(name):
                with suppress(OSError):
                    old = time.time() - (folder / name).stat().st_mtime > ABANDONED_AFTER
                    if old or (match["machine"] == _MACHINE and _has_ended(int(match["process"]))):
                        (folder / name).unlink()


def _has_ended(process: int) -> bool:
    if os.name != "posix":  # Elsewhere, signal 0 is not a mere question.
        return False
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
