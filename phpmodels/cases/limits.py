"""How large a case may be. Sizes are counted, so a case is refused before any large array exists."""

from collections.abc import Iterator, Mapping, Sequence, Sized
from typing import Any, NamedTuple

from phpmodels.cases.quantities import KeyProblem
from phpmodels.cases.tables.device import MOST_TURNS
from phpmodels.cases.tables.run import MOST_PLUGS, Run

MOST_CELLS = 5_000_000
"""The most cells that a wall, or the liquid, may have. That many take about 2 GB."""
MOST_FRAMES = 100_000_000  # nearly six days at the usual 5 ms
LARGEST_HISTORY = 50e9  # bytes
LARGEST_SECOND = 10e9  # bytes in a simulated second; a run holds them in memory before it puts them away
NUMBER_BYTES = 8

_FEWER_ROWS = "Keep only the rows where the course changes."
# By key: the most entries, what they are, and the fix. A star stands for any name.
LONGEST = {
    "initial.plugs": (MOST_PLUGS, "plugs", "Join some, or give initial.vapor_plugs."),
    "evaporator.power.steps": (100_000, "rows", _FEWER_ROWS),
    "evaporator.power.ramps": (100_000, "rows", _FEWER_ROWS),
    "gravity.table": (1000, "rows", _FEWER_ROWS),  # Each is a term of the compiled formula.
    "properties.*.temperature": (10_000, "rows", "Keep some tens, spread over the range."),
    "properties.*.values": (10_000, "rows", "Keep some tens, spread over the range."),
    "plate.path": (10_000, "points", "Draw each bend with fewer."),
    "plate.heaters": (100, "heaters", "Join neighbours."),
    "plate.coolers": (100, "coolers", "Join neighbours."),
    "zones": (100, "zones", "Give one zone several legs."),
    "thermocouples": (200, "thermocouples", "Read the wall's temperatures from the result instead."),
    "components": (200, "tables", "Let one component act on a whole group."),
    "valves": (2 * MOST_TURNS, "valves", "Keep one in a leg at most."),
    "optimize.conditions": (1000, "conditions", "Keep the extreme ones."),
}


class Cells(NamedTuple):
    """The size of one mesh that a model will make, as an entry of `Size.meshes`."""

    key: str
    """The key of `[model]` that sets the mesh's spacing, which a refusal names."""
    what: str
    """What the mesh is made of, in the plural, such as `"cells of wall"`."""
    number: float
    """About how many of those there will be."""
    most: int = MOST_CELLS
    """How many are allowed."""

    def check(self) -> None:
        """Raise `KeyProblem` if `number` is more than `most`."""
        if self.number > self.most:
            raise KeyProblem(
                f"model.{self.key}",
                f"this makes about {self.number:,.0f} {self.what}, and at most {self.most:,} are allowed. "
                "Lengthen the cells, or make the device smaller.",
            )


class Size(NamedTuple):
    """How large a case will be, so that one too large is refused before anything is built.

    A model reports this by giving its parameters a method `size(case)` that returns a `Size`.
    """

    output_interval: float
    """The model's default time between recorded frames, in seconds."""
    frame: float
    """About how many numbers a frame of the history holds, on average."""
    meshes: Sequence[Cells] = ()
    """The size of each mesh that the model will make."""


def check_lengths(tables: Any) -> None:
    """Refuse a list or a table with too many entries, before any of them is read."""
    for pattern, (most, what, fix) in LONGEST.items():
        for key, found in _find(tables, pattern.split(".")):
            if isinstance(found, Sized) and not isinstance(found, str) and (count := _count(found)) > most:
                raise KeyProblem(key, f"has {count:,} {what}, and at most {most:,} are allowed. {fix}")


def check_size(size: Size, run: Run) -> None:
    """Refuse meshes or a history past the limits."""
    for mesh in size.meshes:
        mesh.check()
    key, end = ("duration", run.duration) if run.duration else ("max_duration", run.max_duration)
    interval = run.output_interval or size.output_interval
    frames, frame_bytes = end / interval, NUMBER_BYTES * size.frame
    if frames > MOST_FRAMES:
        raise KeyProblem(
            "run.output_interval" if run.output_interval else f"run.{key}",
            f"{end:g} s at one frame in {interval:g} s makes {frames:.3g} frames, and at most "
            f"{MOST_FRAMES:,} are allowed. Shorten run.{key}, or {_lengthen(end / MOST_FRAMES)}.",
        )
    if (rate := frame_bytes * min(end, 1.0) / interval) > LARGEST_SECOND:
        raise KeyProblem(
            "run.output_interval",
            f"one frame in {interval:g} s records about {rate / 1e9:,.0f} GB in a simulated second, and at "
            f"most {LARGEST_SECOND / 1e9:g} GB are allowed. "
            f"Make the device smaller, or {_lengthen(interval * rate / LARGEST_SECOND)}.",
        )
    # A run without a duration may settle long before its limit, and stops by itself if the disks fill up.
    if run.duration and run.keep == "history" and (total := frames * frame_bytes) > LARGEST_HISTORY:
        raise KeyProblem(
            "run.duration",
            f"the history of {end:g} s would take about {total / 1e9:,.0f} GB, and at most "
            f'{LARGEST_HISTORY / 1e9:g} GB are allowed. Shorten the run, set run.keep = "means", or '
            f"{_lengthen(interval * total / LARGEST_HISTORY)}.",
        )


def _lengthen(shortest: float) -> str:
    """With a margin that rounding to two digits cannot take away."""
    return f'set run.output_interval = "{1.06 * shortest:.2g} s" or more'


def _count(entries: Sized) -> int:
    return len(entries) if getattr(entries, "ndim", 1) else 1  # An array of one number has no length.


def _find(table: Any, path: Sequence[str], above: str = "") -> Iterator[tuple[str, Any]]:
    if not path:
        yield above.lstrip("."), table
    elif isinstance(table, Mapping):
        for name in table if path[0] == "*" else table.keys() & {path[0]}:
            yield from _find(table[name], path[1:], f"{above}.{name}")
