"""Constants that repeat along a large group, as those of a wall do in every turn.

They are a third of all that a step reads. Blocks with the same constants therefore all read those of the
first such block, which then stay in the processor's cache. A directory gives the way from each block to
that one. It is data like the constants, and starts as zeros, with which each block reads its own.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from phpmodels.engine.compiler.banks import LANES, Columns
from phpmodels.engine.compiler.packing import directory_rows
from phpmodels.engine.compiler.schedule import Schedule, Slot
from phpmodels.engine.compiler.values import Pace, Value
from phpmodels.equations.symbols import Role

# Constants are the same if they agree in so many bits, or eight digits. Those that come from the differences
# of a long mesh's edges have only eleven.
BITS = 27


class Repeats(NamedTuple):
    """The columns of a group's constants that are read through its directory."""

    directory: Slot
    constants: list[Slot]


def find_repeats(programs: Mapping[str, Schedule], columns: Columns) -> dict[str, Repeats]:
    """By group, for the programs that run in every step."""
    found: dict[str, dict[Slot, None]] = defaultdict(dict)
    for program in programs.values():
        for loop in (loop for loop in program.loops if loop.group in columns.numerous):
            for value in loop.streamed():
                if value.group == loop.group and may_repeat(value, program):
                    found[value.group][columns.of(value)] = None
    return {group: Repeats(columns.add(("repeats", group), group), [*found[group]]) for group in found}


def may_repeat(value: Value, program: Schedule) -> bool:
    """Whether a program takes a value as a constant, and not one that names an instance."""
    if value.op == "symbol":
        return value.pace is Pace.CONSTANT and value.data.role is not Role.LINK
    return value.pace is Pace.CONSTANT and value.op != "address" and value in program.given


def fill_directory(work: np.ndarray, directory: np.ndarray, constants: list[np.ndarray]) -> None:
    """Lead each block to the first like it. The directory and the constants are given as cells of `work`."""
    alike = _first_alike(np.transpose([work[cells] for cells in constants])) * LANES
    firsts = np.arange(len(alike)) * LANES
    work.view(np.int64)[directory[directory_rows(firsts)]] = directory[alike] - directory[firsts]


def _first_alike(constants: np.ndarray) -> np.ndarray:
    """For each whole block, the first with the same constants. Those have a row for each instance."""
    dropped = np.finfo(float).nmant - BITS
    whole = np.ascontiguousarray(constants[: len(constants) & -LANES]).view(np.int64)
    rounded = ((whole + (1 << dropped - 1)) >> dropped).reshape(len(whole) // LANES, -1)
    firsts: dict[bytes, int] = {}
    return np.array([firsts.setdefault(row.tobytes(), block) for block, row in enumerate(rounded)])
