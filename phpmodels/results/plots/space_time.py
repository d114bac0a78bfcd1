"""The space-time diagram: where liquid, vapor and dry wall lie along the tube.

It is drawn as an image, so its cost does not depend on how many plugs were born.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from phpmodels.engine.history import Records
from phpmodels.results.dry_wall import dry_stretches
from phpmodels.results.statistics.histories import Window, frames_within, require_window, select_frames
from phpmodels.results.store.spool import stretches
from phpmodels.support import plot_style as style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from phpmodels.results.result import Result

# Cells along the tube: about two per pixel.
ROWS = 1000
FRAMES_PER_COLUMN = 4
# Mid-tones, so that the zones' darker borders show over every phase.
LIQUID, VAPOR, DRY = style.SKY, "#FFFFFF", style.ORANGE
ZONE_COLOURS = {"evaporator": style.VERMILION, "condenser": style.BLUE}
# The zones' strip beside the diagram, as a share of its width.
STRIP_WIDTH = 0.015


def plot_space_time(result: Result, axes: Axes | None = None, window: Window | None = None) -> Axes:
    """Draw where slugs, plugs and dry spots lie along the unrolled tube, against time.

    The borders between the colours are the menisci.

    `result` is the run. `axes` are the Matplotlib axes to draw on, and are new by default. `window` is the
    (start, end) to show, in seconds, and None leaves a side open. Returns the axes.
    """
    from matplotlib.colors import to_rgb
    from matplotlib.patches import Patch

    axes = style.axes_or_new(axes)
    require_window(result.history.time, window)
    groups = {
        name: select_frames(records, frames_within(records.time, window))
        for name, records in result.history.groups.items()
        if name in ("slug", "plug", "dry_spot") and {"left", "right"} <= records.series.keys()
    }
    phase = next((name for name in ("slug", "plug") if name in groups), None)
    length = result.annotations.get("tube_length")
    if phase is None or not length:
        return style.explain_absence(axes, "This run kept no positions of slugs or plugs.")
    time = groups[phase].time
    if len(time) < 2:
        return style.explain_absence(axes, "Too few frames to draw.")

    edges = _column_edges(time)
    covered = coverage(groups[phase], edges, length)
    layers = [("liquid slug", LIQUID, covered if phase == "slug" else 1 - covered)]
    if "dry_spot" in groups:
        layers.append(("dry spot", DRY, coverage(groups["dry_spot"], edges, length)))
    elif "plug" in groups and (dry := _dry_wall(result, groups["plug"], length, len(edges))):
        layers.append(("dry spot", DRY, np.minimum(coverage(dry, edges, length), 1 - layers[0][2])))
    vapor = np.array(to_rgb(VAPOR))
    image = vapor + sum(share[..., None] * (to_rgb(colour) - vapor) for _, colour, share in layers)
    extent = (edges[0], edges[-1], 0, length)
    # Rounding, and a dry spot that overlaps a slug by a hair, can leave the range of colours.
    axes.imshow(image.clip(0, 1), extent=extent, origin="lower", aspect="auto", interpolation_stage="rgba")

    handles = [Patch(facecolor=VAPOR, edgecolor=style.GREY, label="vapor plug")]
    handles += [Patch(color=colour, label=label) for label, colour, _ in layers]
    handles += [Patch(color=ZONE_COLOURS[kind], label=kind) for kind in _draw_zones(axes, result)]
    axes.set(xlim=(time[0], time[-1]), ylim=(0, length))
    return style.finish(axes, "time (s)", "position along the tube (m)", handles)


def _dry_wall(result: Result, plugs: Records, length: float, columns: int) -> Records | None:
    """From a few frames for each column, since a long run has too many to go through."""
    step = max(len(plugs.time) // (FRAMES_PER_COLUMN * columns), 1)
    frames = np.arange(0, len(plugs.time), step)
    counts, firsts = plugs.count[frames], (np.cumsum(plugs.count) - plugs.count)[frames]
    rows = np.arange(counts.sum()) + np.repeat(firsts - np.cumsum(counts) + counts, counts)
    series = {
        end: replace(plugs.series[end], values=plugs.series[end].values[rows]) for end in ("left", "right")
    }
    return dry_stretches(result.history, Records(plugs.time[frames], counts, rows, series), length)


def coverage(records: Records, edges: np.ndarray, length: float, rows: int = ROWS) -> np.ndarray:
    """The share of each cell, position by time, that the intervals from `left` to `right` cover."""
    columns = len(edges) - 1
    # Each interval steps the coverage up and down again, on two laps of the tube that are then overlaid.
    cells = 2 * rows + 2
    steps, frames = np.zeros((cells, columns)), np.zeros(columns)
    for stretch in stretches(records):
        frame_column = (np.searchsorted(edges, stretch.time, side="right") - 1).clip(0, columns - 1)
        frames += np.bincount(frame_column, minlength=columns)
        column = np.repeat(frame_column, stretch.count)
        left, right = stretch.series["left"].values, stretch.series["right"].values
        finite = np.isfinite(left + right)
        column, left, right = column[finite], left[finite], right[finite]
        start = left % length
        end = start + (right - left).clip(0, length)
        for position, sign in ((start, 1), (end, -1)):
            cell, part = np.divmod(position * rows / length, 1)
            index = cell.astype(np.int64) * columns + column
            np.add.at(steps.ravel(), index, sign * (1 - part))
            np.add.at(steps.ravel(), index + columns, sign * part)
    laps = steps.cumsum(axis=0)
    return (laps[:rows] + laps[rows : 2 * rows]) / np.maximum(frames, 1)


def _column_edges(time: np.ndarray) -> np.ndarray:
    """Equal columns, each of a whole number of the longest interval, so that none is without a frame."""
    interval = np.diff(time).max()
    span = time[-1] - time[0] + interval
    width = interval * np.ceil(span / interval / style.COLUMNS)
    return time[0] - interval / 2 + width * np.arange(max(round(span / width), 1) + 1)


def _draw_zones(axes: Axes, result: Result) -> list[str]:
    """Mark the heated and cooled zones by a strip and by their borders. Returns the kinds drawn."""
    across = axes.get_yaxis_transform()
    drawn = []
    for kind, colour in ZONE_COLOURS.items():
        zones = [
            (one["start"], one["end"]) for one in result.annotations.get("zones", []) if one["kind"] == kind
        ]
        if zones:
            drawn.append(kind)
            axes.hlines(np.ravel(zones), 0, 1, transform=across, color=colour, linewidth=0.5, alpha=0.7)
        for start, end in zones:
            axes.axhspan(start, end, 1, 1 + STRIP_WIDTH, color=colour, linewidth=0, clip_on=False)
    return drawn
