"""Where a command's files go. A path that cannot be used is refused before the computation, not after."""

from __future__ import annotations

import itertools
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from phpmodels.errors import InputError

if TYPE_CHECKING:
    from phpmodels.files.results import Result

# Listed here because asking Matplotlib would delay the start of every run.
PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")


def check_destinations(outputs: Mapping[str, Path | None], inputs: Iterable[Path | None]) -> None:
    """Check the path given for each option, creating nothing."""
    taken = {os.path.realpath(path): "an input of this command" for path in inputs if path}
    for option, path in outputs.items():
        if path is None:
            continue
        place = os.path.realpath(path)
        if place in taken:
            raise InputError(f"{option} {path}: this file is also {taken[place]}. Choose another name.")
        taken[place] = f"given for {option}"
        if problem := _why_unwritable(path):
            raise InputError(f"{option} {path}: cannot be written: {problem}. Choose another place.")
        if option == "--plot" and path.suffix.lower() not in PLOT_SUFFIXES:
            raise InputError(f"{option} {path}: the name must end in one of {', '.join(PLOT_SUFFIXES)}.")


def _why_unwritable(path: Path) -> str | None:
    try:
        if path.exists():
            if not path.is_file():
                return "it is a folder" if path.is_dir() else "it is not an ordinary file"
            path.open("ab").close()  # Fails if it is read-only, or held open by a spreadsheet.
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        if not folder.is_dir():
            return f"{folder} is not a folder"
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        return error.strerror or str(error)
    return None


def keep_partial_run(result: Result, case: Path) -> Path:
    """Save an unfinished run under a new name in the current folder, or failing that the temporary one."""
    folder = Path(tempfile.gettempdir()) if _why_unwritable(Path(f"{case.stem}-partial")) else Path()
    path = _claim_name(folder, f"{case.stem}-partial")
    try:
        result.save(path)
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    return path


def _claim_name(folder: Path, stem: str) -> Path:
    """Create the file at once, so that runs interrupted together cannot choose the same name."""
    numbers = itertools.count(2)
    path = folder / f"{stem}.nc"
    while True:
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            path = folder / f"{stem}-{next(numbers)}.nc"
        else:
            return path
