"""Solving (I - weight·J) x = b along the chain, in a time that is linear in its length.

A node holds one turn of the implicit groups, and J joins it to the nodes on both sides, around a ring. The
last node is set aside, the others are eliminated as in Thomas's algorithm, and it is then solved for.
Blocks are stored by columns, each of whole vectors. There is no pivoting.
"""

from typing import NamedTuple

import numpy as np

from phpmodels.engine.compiler.banks import LANES
from phpmodels.engine.driver.compilation import compiled, inlined
from phpmodels.engine.driver.memory import (
    NONE,
    RATE,
    SCALE,
    Chain,
    Memory,
    Record,
    layout,
    state_cell,
    work_cell,
)
from phpmodels.engine.driver.sequence import position_of
from phpmodels.engine.driver.vectors import counting_from, load, spread, store, where_below

# The blocks of a node. The first three are by the node before, itself and the next. AHEAD is the inverse
# of the diagonal times UPPER, and BORDER is by how much the node follows the last one.
LOWER, DIAGONAL, UPPER, AHEAD, BORDER, BLOCKS = range(6)
# The columns that follow them.
RIGHT_SIDE, FIRST, SECOND, COLUMNS = range(4)

# `first_lower` is the first column that LOWER has, and `height` the size in whole vectors.
SHAPE = layout("size height first_lower nodes")
# A group is late if the chain starts in the middle of its turn.
PLACE = layout("group late first_unknown end_unknown first_slope end_slope")
UNKNOWN = layout("place column shift")
SLOPE = layout("column cell")


class Band(NamedTuple):
    """Where the unknowns and their slopes are kept, and a row of `cells` for each node and a spare one."""

    shape: np.ndarray
    places: np.ndarray
    unknowns: np.ndarray
    slopes: np.ndarray
    cells: np.ndarray


@inlined
def _block(band: Band, node: int, block: int) -> int:
    shape = band.shape[0]
    return (node * (BLOCKS * shape.size + COLUMNS) + block * shape.size) * shape.height


@inlined
def _column(band: Band, node: int, column: int) -> int:
    return _block(band, node, BLOCKS) + column * band.shape[0].height


@inlined
def _instance(memory: Memory, band: Band, place: Record, node: int) -> int:
    """That of a place's group in a node, or NONE."""
    instance = node - place.late if node >= place.late else band.shape[0].nodes - 1
    return instance if instance < memory.groups[place.group].count else NONE


@compiled
def factorise(memory: Memory, chain: Chain, band: Band, step: float, weight: float) -> None:
    """Factorise I - weight·J, and put the step times the rates in RIGHT_SIDE."""
    _count_nodes(memory, chain, band)
    shape, cells = band.shape[0], band.cells
    size, low, last = shape.size, shape.first_lower, shape.nodes - 1
    spare, length = _block(band, shape.nodes, 0), size * shape.height
    for node in range(last + 1):
        _assemble(memory, band, node, step, weight)
        if node == last:
            break
        lower, diagonal, upper = (
            _block(band, node, LOWER),
            _block(band, node, DIAGONAL),
            _block(band, node, UPPER),
        )
        if node:
            _product(band, diagonal, 1.0, -1.0, lower, _block(band, node - 1, AHEAD), low, size)
            _product(band, spare, 0.0, -1.0, lower, _block(band, node - 1, BORDER), low, size)
        else:
            _combine(cells, spare, lower, 0.0, lower, length)
        if node == last - 1:
            _combine(cells, spare, spare, 1.0, upper, length)
        _invert(band, diagonal)
        _product(band, _block(band, node, AHEAD), 0.0, 1.0, diagonal, upper, 0, size)
        _product(band, _block(band, node, BORDER), 0.0, 1.0, diagonal, spare, 0, size)
    for node in range(last - 2, -1, -1):
        border, ahead = _block(band, node, BORDER), _block(band, node, AHEAD)
        _product(band, border, 1.0, -1.0, ahead, _block(band, node + 1, BORDER), 0, size)
    corner = _block(band, last, DIAGONAL)
    for side, neighbour in (LOWER, last - 1), (UPPER, 0):
        if last:
            _product(
                band, corner, 1.0, -1.0, _block(band, last, side), _block(band, neighbour, BORDER), 0, size
            )
        else:
            _combine(cells, corner, corner, 1.0, _block(band, last, side), length)
    _invert(band, corner)


@compiled
def solve(band: Band, given: int, result: int) -> None:
    """From one column of every node into another."""
    shape = band.shape[0]
    last, spare = shape.nodes - 1, _block(band, shape.nodes, 0)
    for node in range(last + 1):
        if node == last:
            for back in range(last - 2, -1, -1):
                following = _column(band, back + 1, result)
                _product(
                    band, _column(band, back, result), 1.0, -1.0, _block(band, back, AHEAD), following, 0, 1
                )
        source = _column(band, node, given)
        _combine(band.cells, spare, source, 0.0, source, shape.height)
        if node:
            before = _column(band, node - 1, result)
            _product(band, spare, 1.0, -1.0, _block(band, node, LOWER), before, shape.first_lower, 1)
        if node == last > 0:
            _product(band, spare, 1.0, -1.0, _block(band, node, UPPER), _column(band, 0, result), 0, 1)
        _product(band, _column(band, node, result), 0.0, 1.0, _block(band, node, DIAGONAL), spare, 0, 1)
    for node in range(last):
        final = _column(band, last, result)
        _product(band, _column(band, node, result), 1.0, -1.0, _block(band, node, BORDER), final, 0, 1)


@inlined
def shift(memory: Memory, band: Band, of_first: float, of_second: float) -> tuple[float, float]:
    """Set the unknowns' shifts from the columns FIRST and SECOND.

    A node's error is the columns' largest scaled difference. Returns the mean of those, each counted as 1 at
    most, and the largest.
    """
    cells, nodes, total, largest = band.cells, band.shape[0].nodes, 0.0, 0.0
    for node in range(nodes):
        error, firsts, seconds = 0.0, _column(band, node, FIRST), _column(band, node, SECOND)
        for place in band.places:
            group, instance = memory.groups[place.group], _instance(memory, band, place, node)
            for row in range(place.first_unknown, place.end_unknown if instance != NONE else 0):
                unknown, first, second = band.unknowns[row], cells[firsts + row], cells[seconds + row]
                memory.work[work_cell(group, unknown.shift, instance)] = of_first * first + of_second * second
                scale = memory.states[SCALE, state_cell(group, unknown.column, instance)]
                error = max(error, abs(second - first) / scale)
        total, largest = total + min(error, 1.0), max(largest, error)
    return total / nodes, largest


@inlined
def _count_nodes(memory: Memory, chain: Chain, band: Band) -> None:
    leader, earliest, nodes = 0, memory.run[0].length, 1
    for place in range(len(band.places)):
        position = position_of(memory.run[0], chain.pieces, band.places[place].group, 0)
        if NONE < position < earliest:
            leader, earliest = place, position
    for place in range(len(band.places)):
        late = band.places[place].late = place < leader
        nodes = max(
            nodes, memory.groups[band.places[place].group].count + (late and not memory.run[0].closed)
        )
    band.shape[0].nodes = nodes


@inlined
def _assemble(memory: Memory, band: Band, node: int, step: float, weight: float) -> None:
    shape, cells = band.shape[0], band.cells
    start, right_side = _block(band, node, LOWER), _column(band, node, RIGHT_SIDE)
    for cell in range(start, _block(band, node, AHEAD), LANES):
        store(cells, 0, cell, 0.0)
    for cell in range(right_side, right_side + shape.height, LANES):
        store(cells, 0, cell, 0.0)
    for row in range(shape.size):
        cells[np.uint64(_block(band, node, DIAGONAL) + row * (shape.height + 1))] = 1.0
    for place in band.places:
        group, instance = memory.groups[place.group], _instance(memory, band, place, node)
        if instance == NONE:
            continue
        slopes, pitch = memory.work[work_cell(group, 0, instance) :], group.work_pitch
        for slope in band.slopes[place.first_slope : place.end_slope]:
            cells[np.uint64(start + slope.cell)] -= weight * slopes[np.uint64(slope.column * pitch)]
        for row in range(place.first_unknown, place.end_unknown):
            rate = memory.states[RATE, state_cell(group, band.unknowns[row].column, instance)]
            cells[np.uint64(right_side + row)] = step * rate


@inlined
def _combine(cells: np.ndarray, result: int, first: int, factor: float, second: int, length: int) -> None:
    for cell in range(0, length, LANES):
        store(cells, 0, result + cell, load(cells, 0, first + cell) + factor * load(cells, 0, second + cell))


@inlined
def _product(
    band: Band, result: int, kept: float, sign: float, left: int, right: int, first: int, columns: int
) -> None:
    """result = kept·result + sign·left·right, where `kept` is 0 or 1, and `left` is zero before `first`."""
    cells, size, height = band.cells, band.shape[0].size, band.shape[0].height
    for part in range(0, height, LANES):
        for column in range(columns):
            start, total = column * height, spread(0.0)
            for k in range(first, size):
                total += load(cells, 0, left + k * height + part) * cells[np.uint64(right + start + k)]
            cell = result + start + part
            store(cells, 0, cell, load(cells, 0, cell) + sign * total if kept else sign * total)


@inlined
def _invert(band: Band, block: int) -> None:
    """In place, by Gauss and Jordan on the columns. A zero pivot fails the step, which shrinks."""
    cells, size, height = band.cells, band.shape[0].size, band.shape[0].height
    for pivot in range(size):
        start = block + pivot * height
        factor = 1.0 / cells[np.uint64(start + pivot)]
        for part in range(0, height, LANES):
            lane = counting_from(part - pivot)
            store(
                cells,
                0,
                start + part,
                factor * where_below(lane * lane, 0.5, 1.0, load(cells, 0, start + part)),
            )
        for column in range(size):
            other = block + column * height
            factor = cells[np.uint64(other + pivot)]
            for part in range(0, height if column != pivot else 0, LANES):
                lane = counting_from(part - pivot)
                entries = where_below(lane * lane, 0.5, 0.0, load(cells, 0, other + part))
                store(cells, 0, other + part, entries - factor * load(cells, 0, start + part))
