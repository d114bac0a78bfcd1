"""Operations on a periodic mesh, as sparse symbolic weights on its values.

The weights are exact while each position stays within a window of cells around where it was when they
were made. Beyond it they are NaN, and so are their derivatives.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import casadi
import numpy as np

from phpmodels.equations.declarations import Expression
from phpmodels.equations.model import Mesh


@dataclass(frozen=True, eq=False)
class Window:
    """The cells in which a position may lie. Cell numbers run on through the laps of the mesh."""

    mesh: Mesh
    position: Expression
    cells: range

    @classmethod
    def around(cls, mesh: Mesh, position: Expression, now: float, reach: int) -> "Window":
        """The cell that holds the number `now`, and `reach` more on each side."""
        cell = 0
        if np.isfinite(now):
            laps, rest = divmod(now, mesh.edges[-1])
            cell = int(laps) * (len(mesh.edges) - 1) + int(np.searchsorted(mesh.edges, rest, "right")) - 1
        return cls(mesh, position, range(cell - reach, cell + reach + 1))

    def valid(self) -> Expression:
        """1 within the window, and NaN outside it."""
        return casadi.if_else(self._between(self.cells.start, self.cells.stop), 1, np.nan)

    def fractions(self) -> Iterator[tuple[int, Expression, Expression, Expression]]:
        """Each cell, whether the position is in it or past it, and if in it the fraction along it."""
        for cell in self.cells:
            left, right = _edge(self.mesh, cell), _edge(self.mesh, cell + 1)
            inside = self._between(cell, cell + 1)
            # A product, because if_else would turn a derivative that is NaN into a zero.
            yield cell, inside, self.position >= right, inside * (self.position - left) / (right - left)

    def _between(self, first: int, stop: int) -> Expression:
        left, right = _edge(self.mesh, first), _edge(self.mesh, stop)
        return casadi.logic_and(self.position >= left, self.position < right)


def sample_weights(mesh: Mesh, windows: Sequence[Window]) -> Expression:
    """A row for each position, whose product with the mesh's values is the field there."""
    rows = []
    for window in windows:
        row = _Row(mesh)
        for cell, inside, _, fraction in window.fractions():
            row.add(cell, inside, fraction)
        rows.append(row.times(window.valid()))
    return _stack(mesh, rows)


def interval_weights(mesh: Mesh, starts: Sequence[Window], ends: Sequence[Window]) -> Expression:
    """A row for each interval, whose product with the mesh's values is the signed integral over it."""
    widths = np.diff(mesh.edges)
    cells = np.arange(len(widths))
    rows = []
    for start, end in zip(starts, ends, strict=True):
        row = _Row(mesh)
        # Whole cells lead from the beginning of one window to the beginning of the other.
        passes = (end.cells.start - 1 - cells) // len(cells) - (start.cells.start - 1 - cells) // len(cells)
        for cell in np.flatnonzero(passes).tolist():
            length = float(passes[cell] * widths[cell])
            row.add(cell, length, length / 2)
        for sign, window in (1, end), (-1, start):
            for cell, _, past, fraction in window.fractions():
                covered = past + fraction
                length = float(sign * widths[cell % len(cells)]) * covered
                row.add(cell, length, length * covered / 2)
        rows.append(row.times(start.valid() * end.valid()))
    return _stack(mesh, rows)


class _Row:
    """Weights on a few of the mesh's values."""

    def __init__(self, mesh: Mesh) -> None:
        self._count = len(mesh.edges) - 1
        self._linear = mesh.shape == "linear"
        self._weights: dict[int, Expression] = defaultdict(float)

    def add(self, cell: int, weight: Expression, share_of_next: Expression) -> None:
        """Give a weight to a cell. On a linear mesh, part of it belongs to the value at the cell's end."""
        self._weights[cell % self._count] += weight - share_of_next if self._linear else weight
        if self._linear:
            self._weights[(cell + 1) % self._count] += share_of_next

    def times(self, factor: Expression) -> Expression:
        """The weights, multiplied by a factor, as a sparse row."""
        columns = sorted(self._weights)
        pattern = casadi.Sparsity.triplet(1, self._count, [0] * len(columns), columns)
        return casadi.SX(pattern, casadi.vertcat(*(self._weights[column] for column in columns)) * factor)


def _edge(mesh: Mesh, cell: int) -> float:
    laps, index = divmod(cell, len(mesh.edges) - 1)
    return float(laps * mesh.edges[-1] + mesh.edges[index])


def _stack(mesh: Mesh, rows: list[Expression]) -> Expression:
    return casadi.vertcat(casadi.SX(0, len(mesh.edges) - 1), *rows)
