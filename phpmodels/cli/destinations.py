"""Where a command's files go. A path that cannot be used is refused before the computation, not after."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from phpmodels.cli.reporting import note
from phpmodels.errors import InputError, WriteError
from phpmodels.support.rescue import Write, save_anywhere, save_or_rescue
from phpmodels.support.storage import nearest_folder, user_path

if TYPE_CHECKING:
    from phpmodels.results.result import Result

# Listed here because asking Matplotlib would delay the start of every run.
PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")


def check_destinations(outputs: Mapping[str, Path | None], inputs: Iterable[Path | None]) -> None:
    """Check the path given for each option, creating nothing."""
    taken = {os.path.realpath(user_path(path)): "an input of this command" for path in inputs if path}
    for option, path in outputs.items():
        if path is None:
            continue
        place = os.path.realpath(path := user_path(path))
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
        folder = nearest_folder(path)
        if not folder.is_dir():
            return f"{folder} is not a folder"
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        return error.strerror or str(error)
    return None


def write_files(*files: tuple[Path | None, Write], failed: WriteError | None = None) -> None:
    """Write each file that has a path. One that fails is rescued, and does not hold up the others.

    `failed` is an earlier failure, to be raised with these.
    """
    failures = [failed] if failed else []
    for path, write in files:
        if path:
            try:
                save_or_rescue(None, write, user_path(path))
                note(f"Wrote {path}")
            except WriteError as error:
                failures.append(error)
    if failures:
        raise WriteError("\n".join(map(str, failures))) from failures[0]


def keep_partial_run(result: Result, case: Path) -> Path:
    """Save an unfinished run under a new name in the current folder, or failing that a spare one."""
    if path := save_anywhere(result.save, f"{case.stem}-partial", ".nc"):
        return path
    raise WriteError(f"{result.message} No folder could take the partial run. Free some space.")
