"""Where a case's keys put the zones and gravity. Models and the viewer share these functions of numbers."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise


def serpentine_zones(
    hot: float, between: float, cold: float, turns: int, closed: bool
) -> list[tuple[str, float, float]]:
    """Return the kind, the start and the end of each zone along a serpentine tube.

    `hot`, `between` and `cold` are the evaporator's, the adiabatic and the condenser's length in one leg, and
    `closed` says whether the tube is a loop. Positions count from the start of an evaporator in a loop, and
    from the seal in an unlooped tube.

    >>> serpentine_zones(1.0, 0.0, 2.0, turns=1, closed=False)
    [('evaporator', 0.0, 1.0), ('condenser', 1.0, 5.0), ('evaporator', 5.0, 6.0)]
    """
    turn = [("evaporator", 2 * hot), ("adiabatic", between), ("condenser", 2 * cold), ("adiabatic", between)]
    pieces = [piece for piece in turn * turns if piece[1] > 0]
    if not closed:
        pieces = [("evaporator", hot), *pieces[1:], ("evaporator", hot)]
    edges = accumulate((length for _, length in pieces), initial=0.0)
    return [(kind, start, end) for (kind, _), (start, end) in zip(pieces, pairwise(edges), strict=True)]


def gravity_vector(size: float, inclination: float, roll: float) -> tuple[float, float, float]:
    """Return the parts of gravity towards the condenser, across the legs, and through the device's plane.

    `size` is the magnitude of gravity. `inclination` and `roll` are those of `[tube]`, in radians.

    >>> gravity_vector(10.0, inclination=0.0, roll=0.0)[2]
    10.0
    """
    level = size * math.cos(inclination)
    return -size * math.sin(inclination), -level * math.sin(roll), level * math.cos(roll)


def towards_coolers(heaters: Sequence[Sequence[float]], coolers: Sequence[Sequence[float]]) -> int:
    """Return the direction in x from the centroid of a plate's heaters to that of its coolers, as 1 or -1.

    Each heater and cooler is given by its left, right, low and high edge. If the two centroids have the same
    x, the direction is 1.

    >>> towards_coolers([[2, 3, 0, 1]], [[0, 1, 0, 1]])
    -1
    """

    def middle(rectangles: Sequence[Sequence[float]]) -> float:
        parts = [((left + right) / 2, (right - left) * (high - low)) for left, right, low, high in rectangles]
        return sum(place * area for place, area in parts) / sum(area for _, area in parts)

    return -1 if round(middle(coolers) - middle(heaters), 9) < 0 else 1
