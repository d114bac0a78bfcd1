"""Starting a case file from the commented template that a package ships."""

from os import PathLike
from pathlib import Path

from phpmodels.cases.registry import find_template
from phpmodels.errors import InputError
from phpmodels.support.storage import atomic_path, user_path


def new(template: str, file: str | PathLike[str], *, force: bool = False) -> Path:
    """Write a commented case to start from, and return its path.

    `template` is the name of an installed template or model, such as `"device"` or `"film"`. A `file` that
    exists is replaced only if `force` is set, and otherwise raises `InputError`.
    """
    text = find_template(template)
    path = user_path(file)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give a file name, such as {path / 'case.toml'}.")
        if path.exists() and not force:
            raise InputError(f"{path} already exists. Choose another name, or use --force to replace it.")
        with atomic_path(path) as scratch:
            scratch.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
    return path
