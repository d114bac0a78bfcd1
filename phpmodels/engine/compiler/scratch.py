"""Columns for what a program passes from one of its passes to a later one.

Such a value needs its column only in between, so all programs share a few. Less memory then has to stay in
the processor's caches.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from phpmodels.engine.compiler.banks import Columns
from phpmodels.engine.compiler.packing import Pack
from phpmodels.engine.compiler.schedule import Loop, Schedule, Slot
from phpmodels.engine.compiler.values import Value


def scratch_slots(schedule: Schedule, packs: list[Pack], columns: Columns) -> dict[Value | Pack, Slot]:
    """Where a program keeps the directories of its packs, and the values that have no column of their own.

    A value that no later pass reads gets none.
    """
    last_read: dict[Value | Pack, int] = {
        value: number for number, loops in enumerate(schedule.passes) for value in _taken_over(loops)
    }
    last_read |= {pack: max(last_read[value] for value in pack.sums) for pack in packs}
    slots: dict[Value | Pack, Slot] = {}
    busy_until: dict[tuple[str, int], int] = defaultdict(lambda: -1)
    for number, loops in enumerate(schedule.passes):
        for value in (value for loop in loops for value in _made(loop, packs)):
            if value in last_read and value not in slots and value not in columns.slots:
                key = next(key for k in count() if busy_until[key := (value.group, k)] < number)
                busy_until[key] = last_read[value]
                slots[value] = columns.add(("scratch", key), value.group)
    return slots


def _made(loop: Loop, packs: list[Pack]) -> list[Value | Pack]:
    sums = (target for target, _, _ in loop.scatters)
    return [*loop.values, *sums, *loop.totals, *(pack for pack in packs if pack.sender is loop)]


def _taken_over(loops: list[Loop]) -> set[Value]:
    """What a pass reads and does not compute."""
    return {value for loop in loops for value in _read(loop)} - {v for loop in loops for v in loop.values}


def _read(loop: Loop) -> Iterator[Value]:
    for value in [*loop.values, *loop.totals]:
        yield from value.arguments
    yield from (value for value, _ in loop.stores)
    for scatter in loop.scatters:
        yield from scatter
