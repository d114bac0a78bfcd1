"""The errors that phpmodels raises on purpose. Each says what is wrong, where, and what to try."""

from pathlib import Path
from typing import Any


class PhpmodelsError(Exception):
    """The base of every error that phpmodels raises on purpose. Catch it to catch them all."""


class InputError(PhpmodelsError, ValueError):
    """A case, a file or an argument cannot be used. The command line exits with status 2."""


class ModelError(InputError):
    """The components do not form a model that can be solved, as when an unknown has no equation."""


class WriteError(InputError):
    """A file could not be written.

    If the file was to hold a finished computation, `result` is that computation, and `rescued` is the path to
    which it was written instead, or None.
    """

    result: Any = None
    rescued: Path | None = None


class SolverError(PhpmodelsError, RuntimeError):
    """The computation failed. The command line exits with status 1."""
