"""Check what was asked for, and write the page or the animation."""

import math
import os
from os import PathLike
from pathlib import Path

from phpmodels.errors import InputError
from phpmodels.results.result import Result, load_result
from phpmodels.results.statistics.histories import Window, require_window
from phpmodels.support.storage import check_writable, user_path, writing
from phpmodels.viewer.page import page

SUFFIXES = (".html", ".htm", ".gif")


def view(
    run: Result | str | PathLike[str], out: str | PathLike[str] | None = None, window: Window | None = None
) -> Path:
    """Write a run as a self-contained page, or as an animation if `out` ends in .gif. Returns the path.

    `out` is by default beside the run's file. `window` is the (start, end), in seconds, of the motion to
    show. The charts and the answers always cover the whole run.
    """
    target = _target(run, out)
    _check_window(window)
    result = run if isinstance(run, Result) else load_result(run)
    name = "The result" if isinstance(run, Result) else str(run)
    if not len(result.history.time):
        raise InputError(f"{name} holds no frame, so there is nothing to show. Run its case again.")
    frames = require_window(result.history.time, window) if window else None
    try:
        if target.suffix.lower() == ".gif":
            from phpmodels.viewer.animation import animation

            content = animation(result, frames)
        else:
            content = page(result, frames).encode("utf-8", errors="replace")
    except InputError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{name} does not describe a device that can be drawn ({type(error).__name__}: {error}). "
            "Use the original file, or run its case again."
        ) from error
    with writing(target) as scratch:
        scratch.write_bytes(content)
    return target


def _target(run: Result | str | PathLike[str], out: str | PathLike[str] | None) -> Path:
    if out is None:
        if isinstance(run, Result):
            raise InputError('A result in memory has no file to write beside. Give out="page.html".')
        out = user_path(run).parent / f"{user_path(run).stem}.html"
    target = user_path(out)
    if target.suffix.lower() not in SUFFIXES:
        raise InputError(f"{target}: the name must end in .html for a page, or .gif for an animation.")
    if not isinstance(run, Result) and os.path.realpath(run) == os.path.realpath(target):
        raise InputError(f"{target} is the run itself. Give the .nc file that simulate --out wrote.")
    check_writable(target)
    return target


def _check_window(window: Window | None) -> None:
    if window is None:
        return
    try:
        start, end = window
        valid = (-math.inf if start is None else start) < (math.inf if end is None else end)
    except (TypeError, ValueError):
        valid = False
    if not valid:
        raise InputError(f"The window {window} must be a start and a later end, in seconds, such as (8, 10).")
