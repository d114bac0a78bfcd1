"""Where the channel of a plate runs, and the keys of a tube that follow from that."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from phpmodels.cases.quantities import KeyProblem
from phpmodels.cases.tables.device import SMALLEST_SIZE, Tube
from phpmodels.cases.tables.plate import Pair, Patch, Plate

if TYPE_CHECKING:
    from phpmodels.cases.case import Case

LENGTHS = ("evaporator", "adiabatic", "condenser")
"""The tables whose `length` a plate's layout decides."""


def channel_points(plate: Plate, tube: Tube) -> list[Pair]:
    """Return the x and y of each corner of the centre line of a plate's channel, in metres.

    A loop ends with its first point again. A serpentine has square bends and starts at low x and low y, and
    the return of a looped one runs one pitch beyond the bends.
    """
    if plate.path is not None:
        points = list(plate.path)
        if tube.closed_loop and math.dist(points[0], points[-1]) < SMALLEST_SIZE:
            points.pop()
    else:
        assert plate.leg_length is not None
        (x, y), legs, pitch = plate.serpentine_centre or (0.0, 0.0), 2 * tube.turns, float(tube.leg_pitch)
        ends = x - plate.leg_length / 2, x + plate.leg_length / 2
        points = [(ends[(k + e) % 2], y + (k - (legs - 1) / 2) * pitch) for k in range(legs) for e in (0, 1)]
        if tube.closed_loop and legs > 2:
            for k in 0, -1:
                points[k] = ends[0] - pitch, points[k][1]
    return [*points, points[0]] if tube.closed_loop else points


def within_outline(case: "Case", turns: Any) -> dict[str, Any]:
    """The keys that spread other turns over the outline of a plate's serpentine. None for any other pipe.

    The outer legs stay where they are, and so does a loop's return, for which the legs make room.
    """
    plate, tube = case.plate, case.tube
    if (
        plate is None
        or plate.leg_length is None
        or type(turns) is not int
        or turns < 1
        or turns == tube.turns
    ):
        return {}
    pitch = float(tube.leg_pitch) * (2 * tube.turns - 1) / (2 * turns - 1)
    room = tube.closed_loop * (pitch * (turns > 1) - float(tube.leg_pitch) * (tube.turns > 1))
    x, y = plate.serpentine_centre or (0.0, 0.0)
    return {
        "tube.pitch": pitch,
        "plate.leg_length": plate.leg_length - room,
        "plate.serpentine_centre": [x + room / 2, y],
    }


def channel_length(plate: Plate, tube: Tube) -> float:
    """Of the whole channel, in metres."""
    return sum(math.dist(*ends) for ends in pairwise(channel_points(plate, tube)))


def turning(points: Iterable[Pair]) -> list[float]:
    """Return the unsigned angle in radians by which a line turns at each point but its first and last."""
    headings = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(points)]
    return [abs(math.remainder(after - before, math.tau)) for before, after in pairwise(headings)]


def channel_zones(plate: Plate, tube: Tube) -> list[tuple[str, float, float]]:
    """Return the kind, the start and the end of each zone along a plate's channel, in metres.

    The kind is `"evaporator"` under a heater, `"condenser"` under a cooler and `"adiabatic"` elsewhere. A
    stretch under both a heater and a cooler is an evaporator.
    """
    zones: list[tuple[str, float, float]] = []
    extents, travelled = [plate.extent(patch) for patch in plate.patches.values()], 0.0
    for a, b in pairwise(channel_points(plate, tube)):
        crossings = {
            (edge - a[axis]) / (b[axis] - a[axis])
            for extent in extents
            for axis in (0, 1)
            for edge in extent[axis]
            if min(a[axis], b[axis]) < edge < max(a[axis], b[axis])
        }
        length = math.dist(a, b)
        for start, end in pairwise(sorted({0.0, 1.0} | crossings)):
            x, y = (p + (q - p) * (start + end) / 2 for p, q in zip(a, b, strict=True))
            heated, cooled = (_covers(plate, each.values(), x, y) for each in (plate.heaters, plate.coolers))
            kind = "evaporator" if heated else "condenser" if cooled else "adiabatic"
            begins = zones.pop()[1] if zones and zones[-1][0] == kind else travelled + start * length
            zones.append((kind, begins, travelled + end * length))
        travelled += length
    return zones


def _covers(plate: Plate, patches: Iterable[Patch], x: float, y: float) -> bool:
    return any(xs[0] <= x <= xs[1] and ys[0] <= y <= ys[1] for xs, ys in map(plate.extent, patches))


def with_derived(name: str, given: Any, plate: Plate, tube: Tube | None) -> Any:
    """A table as written, with the key that the plate decides.

    A path has a turn for each 360° of bends. A zone's length is its total over the number of legs.
    """
    key = "turns" if name == "tube" else "length"
    if not isinstance(given, Mapping) or (name == "tube" and plate.path is None):
        return given
    if given.get(key) is not None:
        source = "plate.path" if name == "tube" else "where the plate's heaters and coolers are"
        raise KeyProblem(key, f"follows from {source}. Remove it.")
    if name == "tube":
        return {**given, key: max(math.ceil(round(sum(turning(plate.path or ())) / math.tau, 6)), 1)}
    if tube is None:  # It was refused, and that is the error to report.
        return given
    total = sum(end - start for kind, start, end in channel_zones(plate, tube) if kind == name)
    return {**given, key: max(total / (2 * tube.turns), SMALLEST_SIZE)}


def without_derived(tables: dict[str, Any], plate: Plate) -> dict[str, Any]:
    """The tables of a case as a user would write them."""
    for name in LENGTHS:
        tables.get(name, {}).pop("length", None)
    if plate.path is not None:
        tables.get("tube", {}).pop("turns", None)
    return tables


def check_channel(plate: Plate, tube: Tube) -> None:
    """Refuse a channel that leaves the plate, and the keys of [tube] that a plate would ignore."""
    for key in "wall_thickness", "outer_diameter", "material":
        if getattr(tube, key) is not None:
            raise KeyProblem(f"tube.{key}", "has no effect, since the plate is the wall. Remove it.")
    points, margin = channel_points(plate, tube), (tube.width or tube.inner_diameter) / 2
    keys = {"x": "plate.leg_length", "y": "tube.turns and tube.pitch"}
    if plate.path is not None:
        keys = dict.fromkeys("xy", "plate.path")
        if tube.pitch is not None:
            raise KeyProblem("tube.pitch", "has no effect on plate.path. Remove it.")
        if tube.closed_loop and len(points) < 4:
            raise KeyProblem(
                "plate.path", "a loop needs three corners. Add one, or set tube.closed_loop = false."
            )
    for point in points:
        for axis, value in zip("xy", point, strict=True):
            plate.check_inside(keys[axis], axis, value, margin)
