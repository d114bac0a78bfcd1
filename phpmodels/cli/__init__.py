"""The `phpmodels` command."""

import io
import sys

from phpmodels.cli import calibrate, curve, optimize, reduce, schema, sweep, view  # noqa: F401  The commands.
from phpmodels.cli.commands import app

__all__ = ["app", "main"]


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows pipe cannot carry the Greek letters of an equation. Spell them out instead of failing.
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="phpmodels")
