"""Sampling, integrating and depositing on a mesh, at a cost that is the same for any length of interval."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import casadi
import numpy as np

from phpmodels.engine.compiler.values import Algebra, Pace, Value
from phpmodels.equations.declarations import DEVICE
from phpmodels.equations.model import Mesh
from phpmodels.errors import ModelError

MOST_BUCKETS = 10_000_000  # 160 MB

Interval = tuple[str, Value, Value, Value]  # group, density, start, end
Constant = Callable[[str, str, np.ndarray], Value]
"""Enters data by name and group, so that it is no part of the compiled code."""


@dataclass(frozen=True)
class _Place:
    """A position, as whole laps and the rest, and the segment in which it lies."""

    laps: Value
    rest: Value
    segment: Value


class Field:
    """The operations on one mesh.

    A position is found without a search: equal buckets, none wider than the narrowest segment, each
    know their first segment and the one edge that may lie within them.
    """

    def __init__(self, mesh: Mesh, algebra: Algebra, constant: Constant) -> None:
        self._algebra, self._name, self._linear = algebra, mesh.name, mesh.shape == "linear"
        edges, widths = mesh.edges, np.diff(mesh.edges)
        count = int(edges[-1] / widths.min()) + 1
        if count > MOST_BUCKETS:
            raise ModelError(
                f"The narrowest segment of mesh '{mesh.name}', {widths.min():g}, is too small a part of its "
                f"length, {edges[-1]:g}. Widen it, or leave it out."
            )
        first = np.searchsorted(edges, np.arange(count) * (edges[-1] / count), side="right") - 1
        buckets = f"buckets of {mesh.name}"
        self._first = constant("first", buckets, first)
        self._edge = constant("edge", buckets, np.append(edges[1:-1], np.inf)[first])
        self._bucket_count = constant(buckets, DEVICE, np.array([count]))
        self._length = constant(f"length of {mesh.name}", DEVICE, edges[-1:])
        self._start = constant("start", mesh.name, edges[:-1])
        self._width = constant("width", mesh.name, widths)
        self._count = constant(f"segments of {mesh.name}", DEVICE, np.array([len(widths)]))
        reach = (widths + np.roll(widths, 1)) / 2 if self._linear else widths
        self._reach = constant("reach", mesh.name, reach)

    def sample(self, value: Value, position: Value) -> Value:
        """The field at a position."""
        if value.group == DEVICE:
            return value
        place = self._locate(position)
        if not self._linear:
            return self._at(value, place)
        if value.pace is Pace.CONSTANT:  # Its lines are worked out once, which spares two look-ups.
            slope = (self._algebra.neighbour(value, 1) - value) / self._width
            return self._at(value - slope * self._start, place) + self._at(slope, place) * place.rest
        here, there = self._at(value, place), self._algebra.fetch(value, self._next(place))
        return here + (there - here) * self._fraction(place)

    def integral(self, value: Value, start: Value, end: Value) -> Value:
        """The integral of the field over an interval, as a difference of running sums."""
        if value.group == DEVICE:
            return value * (end - start)
        content = value * self._reach
        running = self._running_sum(content)

        def within_lap(place: _Place) -> Value:
            if not self._linear:
                before = running - content - value * self._start
                return self._at(before, place) + self._at(value, place) * place.rest
            parts = (self._algebra.fetch(value, at) * share for share, at in self._shares(place))
            return sum(parts, self._at(running, place))

        first, last = self._locate(start), self._locate(end)
        whole = self._algebra.total(content, self._name)
        return within_lap(last) - within_lap(first) + whole * (last.laps - first.laps)

    def deposit(self, intervals: Sequence[Interval]) -> Value:
        """What each segment gets from intervals: the transpose of `integral`."""
        by_pace = defaultdict(list)
        for interval in intervals:
            by_pace[max(value.pace for value in interval[1:])].append(interval)
        return sum((self._deposit(by_pace[pace]) for pace in sorted(by_pace)), self._algebra.number(0))

    def _deposit(self, intervals: Sequence[Interval]) -> Value:
        algebra = self._algebra
        everywhere = algebra.number(0)
        # Intervals often share an end, whose densities are added first: a scatter costs as much as many sums.
        ends: dict[_Place, Value] = defaultdict(lambda: algebra.number(0))
        laps: dict[str, Value] = defaultdict(lambda: algebra.number(0))
        for group, density, start, end in intervals:
            first, last = self._locate(start, group), self._locate(end, group)
            laps[group] += density * (last.laps - first.laps)
            ends[first] -= density
            ends[last] += density
        for group, whole_laps in laps.items():
            everywhere += whole_laps if group == DEVICE else algebra.total(whole_laps, group)

        stops = algebra.scatter(self._name, [(density, place.segment) for place, density in ends.items()])
        passed = self._running_sum(stops) - stops if self._linear else self._running_sum(stops)
        covered = (everywhere - passed) * self._reach
        rest = [(density * share, to) for place, density in ends.items() for share, to in self._shares(place)]
        return covered + algebra.scatter(self._name, rest)

    def _shares(self, place: _Place) -> list[tuple[Value, Value]]:
        """What an interval that ends at a place adds to the instances there, which it covers in part.

        On a linear mesh it has been given all of the first, and on a constant one nothing of it.
        """
        depth = self._depth(place)
        if not self._linear:
            return [(depth, place.segment)]
        passed_on = depth * self._fraction(place) * 0.5
        missed = self._at(self._width, place) * 0.5 + passed_on
        return [(depth - missed, place.segment), (passed_on, self._next(place))]

    def _locate(self, position: Value, group: str = DEVICE) -> _Place:
        algebra = self._algebra
        if position.group != group != DEVICE:
            position = algebra.make(casadi.OP_ASSIGN, position, group=group)
        laps = algebra.apply(casadi.OP_FLOOR, position / self._length)
        rest = position - laps * self._length
        bucket = algebra.clip(rest * (self._bucket_count / self._length), 0, self._bucket_count - 1)
        return _Place(
            laps, rest, algebra.fetch(self._first, bucket) + (rest >= algebra.fetch(self._edge, bucket))
        )

    def _at(self, value: Value, place: _Place) -> Value:
        return self._algebra.fetch(value, place.segment)

    def _depth(self, place: _Place) -> Value:
        return place.rest - self._at(self._start, place)

    def _fraction(self, place: _Place) -> Value:
        return self._depth(place) / self._at(self._width, place)

    def _next(self, place: _Place) -> Value:
        return self._algebra.where(place.segment + 1 < self._count, place.segment + 1)

    def _running_sum(self, value: Value) -> Value:
        return self._algebra.make("scan", value, self._algebra.number(1), group=self._name)
