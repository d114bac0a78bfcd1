"""What every command shares: the answer on standard output, all else on standard error, and exit statuses.

Everything here is printed as plain text, so nothing a user typed is ever read as markup.
"""

import json
import logging
import math
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any, NoReturn, TextIO

import typer

from phpmodels.errors import InputError, PhpmodelsError
from phpmodels.support.readable import printable

COMPUTATION_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130  # what a shell reports for Ctrl-C
DEBUG_VARIABLE = "PHPMODELS_DEBUG"


def note(message: str) -> None:
    print(printable(message, sys.stderr), file=sys.stderr)


@dataclass
class Report:
    """The only writer to standard output while a command runs."""

    as_json: bool
    stream: TextIO
    answered: bool = False

    def answer(self, text: str, data: Mapping[str, Any]) -> None:
        text = printable(text, self.stream)
        for warning in data.get("warnings", ()):
            note(f"Warning: {warning}")
            # A report that ends with it would say it twice.
            text = text.replace(printable(f"\nWarning: {warning}", self.stream), "")
        self._print(_strict_json(data) if self.as_json else text)

    def fail(self, message: str, status: int, data: Mapping[str, Any] | None = None) -> NoReturn:
        note(message if status == INTERRUPTED else f"Error: {message}")
        if self.as_json and not self.answered:
            self._print(_strict_json({**(data or {}), "error": message}))
        raise typer.Exit(status)

    def _print(self, text: str) -> None:
        self.answered = True
        try:
            print(text, file=self.stream, flush=True)
        except BrokenPipeError:  # The reader, such as `head`, has seen enough. Files are still to be written.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.stream.fileno())


@contextmanager
def reporting(as_json: bool) -> Iterator[Report]:
    """Run a command's body, turning whatever it raises into one message and an exit status."""
    report = Report(as_json, sys.stdout)
    try:
        with redirect_stdout(sys.stderr), warnings.catch_warnings(), _noting_slow_work():
            warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
            yield report
    except typer.Exit:
        raise
    except KeyboardInterrupt:
        report.fail("Interrupted.", INTERRUPTED)
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            raise
        report.fail(_explain(error), BAD_INPUT if isinstance(error, InputError) else COMPUTATION_FAILED)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def _noting_slow_work() -> Iterator[None]:
    """Show what the library logs before slow work that no `status` callback reaches, as a fluid's fit."""
    logger, handler = logging.getLogger("phpmodels"), _Notes()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _explain(error: Exception) -> str:
    if isinstance(error, PhpmodelsError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return 'out of memory. Shorten the run, lengthen run.output_interval, or set run.keep = "means".'
    return (
        f"unexpected {type(error).__name__}: {error}\n"
        f"This is a fault in phpmodels or in a plug-in. Set {DEBUG_VARIABLE}=1 to see where."
    )


def _strict_json(data: Mapping[str, Any]) -> str:
    return json.dumps(_plain(data), indent=2, allow_nan=False)


def _plain(value: Any) -> Any:
    """Built-in types only, with None for a number that is not finite."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
