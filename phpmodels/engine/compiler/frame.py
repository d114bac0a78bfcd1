"""Where one compiled program finds its numbers."""

from collections.abc import Mapping, Sequence
from typing import get_args

from phpmodels.engine.compiler.banks import GROUP, TILE, Columns, extent
from phpmodels.engine.compiler.instructions import Writer
from phpmodels.engine.compiler.packing import Directory, Pack, directory_entry, find_packs
from phpmodels.engine.compiler.repeats import Repeats, may_repeat
from phpmodels.engine.compiler.schedule import Bank, Schedule, Slot
from phpmodels.engine.compiler.scratch import scratch_slots
from phpmodels.engine.compiler.values import Value
from phpmodels.equations.declarations import DEVICE

STRIP = 128  # instances, a power of two; what the loops of a pass hand on then fits the nearest cache
_FIELDS = GROUP.names or ()


class Frame:
    """Reads the layout table at the start of a function. Its methods write the code for an address."""

    def __init__(
        self,
        writer: Writer,
        columns: Columns,
        groups: Sequence[str],
        schedule: Schedule,
        repeats: Mapping[str, Repeats],
    ) -> None:
        self.writer, self.columns, self.schedule, self._repeats = writer, columns, schedule, repeats
        self.packs = find_packs(schedule, columns)
        self.pack_of = {value: pack for pack in self.packs for value in pack.sums}
        self.counts: dict[str, str] = {}
        self._scratch = scratch_slots(schedule, self.packs, columns)
        self._strips: dict[Value, str] = {}
        self._starts: dict[tuple[str, str], str] = {}
        for row, group in enumerate(groups):
            for column, field in enumerate(_FIELDS[:4]):
                entry = writer.emit(f"getelementptr i64, ptr %layout, i64 {row * len(_FIELDS) + column}")
                number = writer.emit(f"load i64, ptr {entry}")
                if field == "count":
                    self.counts[group] = number
                for bank in get_args(Bank):
                    if extent(bank) == field:
                        self._starts[bank, group] = writer.element(f"%{bank}", number)

    def slot(self, value: Value) -> Slot:
        """The column of a value."""
        return self._scratch.get(value) or self.columns.of(value)

    def cell(self, slot: Slot, offset: str = "0") -> str:
        """The address at an offset in a column."""
        pitch = self.columns.tiling(slot.bank, slot.group).pitch
        instance = self.writer.element(self._starts[slot.bank, slot.group], offset)
        return self.writer.element(instance, str(slot.column * pitch))

    def entry(self, slot: Slot, instance: str, pack: Pack | None = None) -> str:
        """The address of an instance's entry in a column."""
        if slot.group == DEVICE:
            return self.cell(slot)
        tile, _, span = self.columns.tiling(slot.bank, slot.group)
        offset = self.writer.offset(instance, tile, span)
        return self.cell(slot, self.directory(pack).find(offset) if pack else offset)

    def home(self, value: Value, instance: str) -> str:
        """The address of an instance's value: on the stack, if it lasts only for a strip."""
        if value not in self.schedule.kept or value in self._scratch or value in self.columns.slots:
            return self.entry(self.slot(value), instance, self.pack_of.get(value))
        if value not in self._strips:
            self._strips[value] = self.writer.reserve(f"[{STRIP} x double]")
        return self.writer.element(self._strips[value], self.writer.emit(f"and i64 {instance}, {STRIP - 1}"))

    def is_repeated(self, value: Value) -> bool:
        """Whether a block reads a value at its `first_alike`."""
        return value.group in self._repeats and may_repeat(value, self.schedule)

    def first_alike(self, group: str, first: str) -> str:
        """The offset of the first block that has the constants of the one that starts at an instance."""
        writer, span = self.writer, self.columns.tiling("work", group).span
        offset = writer.offset(first, TILE, span)
        entry = directory_entry(writer, self.cell(self._repeats[group].directory), offset)
        return writer.emit(f"add i64 {offset}, {writer.emit(f'load i64, ptr {entry}')}")

    def directory(self, pack: Pack) -> Directory:
        """That of some packed sums."""
        span = self.columns.tiling("work", pack.group).span
        return Directory(self.writer, self.cell(self._scratch[pack]), span, self.counts[pack.group])
