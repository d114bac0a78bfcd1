"""The layout of a tube as tables over its arc length."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from phpmodels import Case


class Zone(NamedTuple):
    """A stretch of tube: an "evaporator", a "condenser", or "adiabatic"."""

    kind: str
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Geometry:
    """`zones` cover the tube in order. The path is straight between `corners`, which start at zero;
    `along` is each corner's distance from the evaporator's end of the device."""

    zones: list[Zone]
    corners: np.ndarray
    along: np.ndarray
    closed: bool

    @property
    def length(self) -> float:
        """Of the whole tube."""
        return self.zones[-1].end

    @property
    def edges(self) -> np.ndarray:
        """Where the zones meet, with both ends of the tube."""
        return np.array([0.0, *(zone.end for zone in self.zones)])

    def extents(self, kind: str) -> np.ndarray:
        """The (start, end) of each zone of one kind."""
        return self._extents[self._kinds == kind]

    @cached_property
    def _extents(self) -> np.ndarray:
        return np.array([zone[1:] for zone in self.zones])

    @cached_property
    def _kinds(self) -> np.ndarray:
        return np.array([zone.kind for zone in self.zones])

    def shares(self, kind: str) -> np.ndarray:
        """For each zone, its part of all the length of one kind."""
        lengths = np.diff(self.edges) * (self._kinds == kind)
        return lengths / lengths.sum()

    def annotations(self) -> dict[str, Any]:
        """What plots need to know."""
        return {
            "tube_length": self.length,
            "closed_loop": self.closed,
            "zones": [z._asdict() for z in self.zones],
        }


def serpentine(case: Case) -> Geometry:
    """Equal legs with sharp bends. A loop starts where an evaporator does, an unlooped tube at its seal."""
    hot, between, cold = case.evaporator.length, case.adiabatic.length, case.condenser.length
    turns, closed, leg = case.tube.turns, case.tube.closed_loop, hot + between + cold
    turn = [("evaporator", 2 * hot), ("adiabatic", between), ("condenser", 2 * cold), ("adiabatic", between)]
    pieces = [piece for piece in turn * turns if piece[1] > 0]
    bends = np.arange(2 * turns) * leg
    along = np.arange(2 * turns) % 2 * leg
    if closed:
        bends, along = np.append(0.0, bends + hot), np.append(hot, along)
    else:
        pieces = [("evaporator", hot), *pieces[1:], ("evaporator", hot)]
    edges = np.append(0.0, np.cumsum([length for _, length in pieces]))
    edges[-1] = case.tube_length
    zones = [Zone(kind, float(edges[k]), float(edges[k + 1])) for k, (kind, _) in enumerate(pieces)]
    return Geometry(zones, bends, along, closed)
