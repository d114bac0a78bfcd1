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
        for value in (value for loop in program.loops for value in loop.streamed()):
            if may_repeat(value, program) and value.group in columns.numerous:
                found[value.group][columns.of(value)] = None
    return {group: Repeats(columns.add(("repeats", group), group), [*found[group]]) for group in found}


def may_repeat(value: Value, program: Schedule) -> bool:
    """Whether a program takes a value as a constant, and not one that names an instance."""
    if value.op == "symbol":
        return value.pace is Pace.CONSTANT and value.data.role is not Role.LINK
    return value.pace is Pace.CONSTANT and value.op != "address" and value in program.given


def first_alike(constants: np.ndarray) -> np.ndarray:
    """For each whole block, the first with the same constants. Those have a row for each instance."""
    dropped = np.finfo(float).nmant - BITS
    whole = np.ascontiguousarray(constants[: len(constants) & -LANES]).view(np.int64)
    rounded = ((whole + (1 << dropped - 1)) >> dropped).reshape(len(whole) // LANES, -1)
    firsts: dict[bytes, int] = {}
    return np.array([firsts.setdefault(row.tobytes(), block) for block, row in enumerate(rounded)])
