"""What becomes of a finished figure: it is saved if asked, and a notebook can show it."""

from __future__ import annotations

from functools import partial
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from phpmodels.errors import InputError
from phpmodels.support.storage import user_path, writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# In dots per inch: about one pixel for each column of the space-time diagram.
RESOLUTION = 130


def deliver(figure: Figure, path: str | PathLike[str] | None) -> Figure:
    """The end of every `plot` method: return the figure, saved to `path` if there is one."""
    # A notebook learns to draw figures only once pyplot is used, and these are made without it.
    figure._repr_png_ = partial(_png, figure)  # type: ignore[attr-defined]
    if path is not None:
        _save(figure, user_path(path))
    return figure


def _save(figure: Figure, path: Path) -> None:
    """Write a figure in one step, in the format that the path's suffix names."""
    suffix = path.suffix[1:].lower()
    if suffix not in figure.canvas.get_supported_filetypes():
        raise InputError(f"Cannot tell a picture format from {path}. End the name in .png, .pdf or .svg.")
    with writing(path) as scratch:
        figure.savefig(scratch, format=suffix, dpi=RESOLUTION)


def _png(figure: Figure) -> bytes:
    picture = BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()
