"""Check what was asked for, and make the page or the animation."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import overload

from phpmodels.errors import InputError
from phpmodels.results.result import Result, load_result
from phpmodels.results.statistics.histories import Window, require_window
from phpmodels.support.inline import InlinePage
from phpmodels.support.storage import check_writable, user_path, writing
from phpmodels.viewer.page import page
from phpmodels.viewer.report import title

SUFFIXES = (".html", ".htm", ".gif")


@overload
def view(run: Result, out: None = None, window: Window | None = None) -> InlinePage: ...
@overload
def view(run: Result, out: str | PathLike[str], window: Window | None = None) -> Path: ...
@overload
def view(
    run: str | PathLike[str], out: str | PathLike[str] | None = None, window: Window | None = None
) -> Path: ...
def view(
    run: Result | str | PathLike[str], out: str | PathLike[str] | None = None, window: Window | None = None
) -> Path | InlinePage:
    """Play a run: in a notebook, as a page that works offline, or as an animation.

    `run` is a `Result`, or the path of a saved one. `out` is the file to write, which is a page if its name
    ends in .html and an animation if it ends in .gif. `window` is the (start, end), in seconds, of the motion
    to show, and either may be None. The charts and the answers always cover the whole run.

    Returns the path of the file. Without `out`, a saved run gets a page beside its own file. For a `Result`
    without `out`, nothing is written, and what is returned is a page that a notebook shows inline.
    """
    target = _target(run, out)
    _check_window(window)
    result = run if isinstance(run, Result) else load_result(run)
    name = "The result" if isinstance(run, Result) else str(run)
    if not len(result.history.time):
        raise InputError(f"{name} holds no frame, so there is nothing to show. Run its case again.")
    frames = require_window(result.history.time, window) if window else None
    with _drawing(name):
        if target is None:
            return InlinePage(title(result), page(result, frames, inline=True))
        if target.suffix.lower() == ".gif":
            from phpmodels.viewer.animation import animation

            content = animation(result, frames)
        else:
            content = page(result, frames).encode("utf-8", errors="replace")
    with writing(target) as scratch:
        scratch.write_bytes(content)
    return target


@contextmanager
def _drawing(name: str) -> Iterator[None]:
    """Blame the result of this name for what cannot be drawn."""
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{name} does not describe a device that can be drawn ({type(error).__name__}: {error}). "
            "Use the original file, or run its case again."
        ) from error


def _target(run: Result | str | PathLike[str], out: str | PathLike[str] | None) -> Path | None:
    if out is None:
        if isinstance(run, Result):
            return None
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
