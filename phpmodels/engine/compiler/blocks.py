"""The instructions for one block of instances, which are the body of a loop."""

from collections.abc import Mapping

from phpmodels.engine.compiler.banks import LANES, lanes
from phpmodels.engine.compiler.frame import Frame
from phpmodels.engine.compiler.packing import Pack
from phpmodels.engine.compiler.schedule import Bank, Loop
from phpmodels.engine.compiler.values import Value
from phpmodels.equations.declarations import DEVICE

# What the unused lanes of a group's last block are given, so that the driver need not know of them.
_PADDING = {"rates": 0.0, "guards": 1.0, "scales": 1.0}
_SIGN = -(2**63)


class Block:
    """The block of a group that starts at the instance `first`."""

    def __init__(self, frame: Frame, group: str, first: str) -> None:
        self._frame, self._first, self._count = frame, first, frame.counts[group]
        self._writer = writer = frame.writer
        self._registers: dict[Value, str] = {}
        self._targets: dict[tuple[Value, Pack | None], tuple[str, list[str]]] = {}
        self._alike = ""
        self._mask, writer.lanes = "splat (i1 true)", lanes(group)
        if group != DEVICE:
            left = writer.spread(writer.emit(f"sub i64 {self._count}, {first}"), "i64")
            order = writer.listed("i64", range(LANES))
            self._mask = writer.emit(f"icmp slt {writer.vector('i64')} {order}, {left}")

    def write(self, loop: Loop, totals: Mapping[Value, str]) -> None:
        """All that a loop does. `totals` are the addresses at which those are added up."""
        writer, frame = self._writer, self._frame
        for value in loop.values:
            self._registers[value] = self._compute(value)
            if value in frame.schedule.kept:
                writer.store(self._registers[value], frame.home(value, self._first))
        for value, slot in loop.stores:
            if frame.schedule.is_stored(value) and slot == frame.columns.slots.get(value):
                continue
            result = self._read(value)
            if slot.bank in _PADDING:
                result = writer.select(self._mask, result, writer.number(_PADDING[slot.bank]))
            writer.store(result, frame.entry(slot, self._first))
        for total in loop.totals:
            term = writer.select(self._mask, self._read(total.arguments[0]))
            writer.store(writer.add(writer.load(totals[total]), term), totals[total])
        for target, amount, index in loop.scatters:
            valid, addresses = self._indexed(target, index)
            amounts = writer.select(valid, self._read(amount))
            for lane, address in enumerate(addresses):
                old = writer.emit(f"load double, ptr {address}")
                new = writer.emit(f"fadd double {old}, {writer.lane(amounts, lane)}")
                writer.lines.append(f"  store double {new}, ptr {address}")

    def targets(self, address: Value, pack: Pack | None = None) -> tuple[str, list[str]]:
        """Which lanes name an instance, and an offset for each lane that is safe even if it does not."""
        writer, whole = self._writer, self._writer.vector("i64")
        if (address, pack) in self._targets:
            return self._targets[address, pack]
        if pack:
            valid, offsets = self.targets(address)
            offsets = list(map(self._frame.directory(pack).find, offsets))
        else:
            stored = self._frame.home(address, self._first)
            words = writer.emit(f"load {whole}, ptr {stored}, align 8")
            entries = (writer.element(stored, str(lane)) for lane in range(writer.lanes))
            halves = [writer.emit(f"load i32, ptr {entry}") for entry in entries]
            valid = writer.emit(f"icmp sge {whole} {words}, zeroinitializer")
            offsets = [writer.emit(f"zext i32 {half} to i64") for half in halves]
        self._targets[address, pack] = valid, offsets
        return valid, offsets

    def _indexed(self, value: Value, address: Value) -> tuple[str, list[str]]:
        valid, offsets = self.targets(address, self._frame.pack_of.get(value))
        column = self._frame.cell(self._frame.slot(value))
        return valid, [self._writer.element(column, offset) for offset in offsets]

    def _read(self, value: Value) -> str:
        writer = self._writer
        if value.op == "number":
            return writer.number(value.data)
        if value not in self._registers:
            read = self._spread if value.group == DEVICE else writer.load
            self._registers[value] = read(self._home(value))
        return self._registers[value]

    def _home(self, value: Value) -> str:
        frame = self._frame
        if not frame.is_repeated(value):
            return frame.home(value, self._first)
        self._alike = self._alike or frame.first_alike(value.group, self._first)
        return frame.cell(frame.slot(value), self._alike)

    def _spread(self, address: str) -> str:
        return self._writer.spread(self._writer.emit(f"load double, ptr {address}"))

    def _compute(self, value: Value) -> str:
        writer = self._writer
        if value.op == "neighbour":
            return (self._ahead if value.data > 0 else self._behind)(value.arguments[0])
        if value.op == "fetch":
            valid, addresses = self._indexed(*value.arguments)
            found = (writer.emit(f"load double, ptr {address}") for address in addresses)
            return writer.select(valid, writer.joined(found))
        operands = [self._read(argument) for argument in value.arguments]
        if value.op == "address":
            return self._locate(operands[0], *value.data)
        return self._scan(*operands) if value.op == "scan" else writer.operation(value.op, *operands)

    def _ahead(self, source: Value) -> str:
        """The block moved down by a lane, with the first of the next block or of the group coming in."""
        writer = self._writer
        following = writer.emit(f"add i64 {self._first}, {LANES}")
        exists = writer.emit(f"icmp slt i64 {following}, {self._count}")
        following = writer.emit(f"select i1 {exists}, i64 {following}, i64 0")
        incoming = self._spread(self._frame.home(source, following))
        used = writer.shifted(self._mask, -1, "zeroinitializer", "i1")
        return writer.select(used, writer.shifted(self._read(source), -1, incoming), incoming)

    def _behind(self, source: Value) -> str:
        """The block moved up by a lane, with the last of the block before or of the group coming in."""
        writer = self._writer
        wraps = writer.emit(f"icmp eq i64 {self._first}, 0")
        end = writer.emit(f"select i1 {wraps}, i64 {self._count}, i64 {self._first}")
        incoming = self._spread(self._frame.home(source, writer.emit(f"sub i64 {end}, 1")))
        return writer.shifted(self._read(source), 1, incoming)

    def _scan(self, terms: str, goes_on: str) -> str:
        """Hillis and Steele's prefix sum within the block, plus what the last block left."""
        writer, carry = self._writer, self._writer.variable(self._writer.vector())
        unbroken, shift = writer.compare("une", goes_on), 1
        while shift < LANES:
            reached = writer.select(unbroken, writer.shifted(terms, shift, "zeroinitializer"))
            terms, earlier = (
                writer.add(terms, reached),
                writer.shifted(unbroken, shift, "splat (i1 true)", "i1"),
            )
            unbroken, shift = writer.emit(f"and {writer.vector('i1')} {unbroken}, {earlier}"), 2 * shift
        result = writer.add(terms, writer.select(unbroken, writer.load(carry)))
        writer.store(writer.spread(writer.lane(result, LANES - 1)), carry)
        return result

    def _locate(self, index: str, group: str, bank: Bank) -> str:
        """An address: the instance's offset in the low half of a word, whose sign is set if there is none."""
        writer, (tile, _, span) = self._writer, self._frame.columns.tiling(bank, group)
        masks, half, whole = writer.vector("i1"), writer.vector("i32"), writer.vector("i64")
        count = writer.spread(writer.emit(f"sitofp i64 {self._frame.counts[group]} to double"))
        inside = writer.emit(
            f"and {masks} {writer.compare('oge', index)}, {writer.compare('olt', index, count)}"
        )
        valid = writer.emit(f"and {masks} {inside}, {self._mask}")
        instance = writer.emit(f"fptosi {writer.vector()} {index} to {half}")
        first = writer.emit(f"and {half} {instance}, splat (i32 {-tile})")
        skipped = writer.emit(f"mul {half} {first}, splat (i32 {span - 1})")
        offsets = writer.emit(f"zext {half} {writer.emit(f'add {half} {instance}, {skipped}')} to {whole}")
        nowhere = writer.listed("i64", (_SIGN + k for k in range(writer.lanes)))
        words = writer.select(valid, offsets, nowhere, "i64")
        return writer.emit(f"bitcast {whole} {words} to {writer.vector()}")
