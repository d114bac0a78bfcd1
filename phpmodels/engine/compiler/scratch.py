"""Columns for what a program passes from one of its passes to a later one.

Such a value needs its column only in between. It borrows one that the program is yet to fill with a result,
or else one of a few that all programs share. Less memory then has to stay in the processor's caches.
"""

import math
from collections import defaultdict

from phpmodels.engine.compiler.banks import Columns
from phpmodels.engine.compiler.packing import Pack
from phpmodels.engine.compiler.schedule import Loop, Schedule, Slot
from phpmodels.engine.compiler.values import Value


def scratch_slots(schedule: Schedule, packs: list[Pack], columns: Columns) -> dict[Value | Pack, Slot]:
    """Where a program keeps the directories of its packs, and the values that have no column of their own.

    A value that no later pass reads gets none. Packs use only the start of a column, so they have their own.
    """
    last_read: dict[Value | Pack, int] = {
        value: number for number, loops in enumerate(schedule.passes) for value in _taken_over(loops)
    }
    last_read |= {pack: max(last_read[value] for value in pack.sums) for pack in packs}
    packed = {*packs, *(value for pack in packs for value in pack.sums)}
    # By group, and whether for packs: the pass that needs each column back. The soonest come first.
    offers: dict[tuple[str, bool], dict[Slot, float]] = defaultdict(dict)
    for number, loops in enumerate(schedule.passes):
        for result in (slot for loop in loops for slot in _results(loop, schedule, columns)):
            offers[result.group, False].setdefault(result, number)
    slots: dict[Value | Pack, Slot] = {}
    busy_until: dict[Slot, int] = defaultdict(lambda: -1)
    for number, loops in enumerate(schedule.passes):
        for value in (value for loop in loops for value in _written(loop, packs)):
            if value in last_read and value not in slots and value not in columns.slots:
                offered, end = offers[kind := (value.group, value in packed)], last_read[value]
                slot = next((s for s, due in offered.items() if busy_until[s] < number and end < due), None)
                if slot is None:
                    slot = columns.add(("scratch", kind, [*offered.values()].count(math.inf)), value.group)
                    offered[slot] = math.inf
                slots[value], busy_until[slot] = slot, end
    return slots


def _results(loop: Loop, schedule: Schedule, columns: Columns) -> list[Slot]:
    """The columns of the work bank that a loop fills."""
    own = [
        columns.slots[value] for value in filter(schedule.is_stored, loop.made()) if value in columns.slots
    ]
    return own + [slot for _, slot in loop.stores if slot.bank == "work"]


def _written(loop: Loop, packs: list[Pack]) -> list[Value | Pack]:
    return [*loop.made(), *(pack for pack in packs if pack.sender is loop)]


def _taken_over(loops: list[Loop]) -> set[Value]:
    """What a pass reads and does not compute."""
    return {value for loop in loops for value in loop.used()} - {v for loop in loops for v in loop.values}
