"""LLVM instructions on vectors of doubles, as text."""

import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count

import casadi

from phpmodels.errors import ModelError

_ARITHMETIC = {casadi.OP_ADD: "fadd", casadi.OP_SUB: "fsub", casadi.OP_MUL: "fmul", casadi.OP_DIV: "fdiv"}
_COMPARISONS = {casadi.OP_LT: "olt", casadi.OP_LE: "ole", casadi.OP_EQ: "oeq", casadi.OP_NE: "une"}
# Of a bound and a value. They keep a value that is NaN, whereas CasADi's fmin and fmax drop it.
_BOUNDS = {"at_most": "olt", "at_least": "ogt"}
_LOGIC = {casadi.OP_AND: "and", casadi.OP_OR: "or"}
_INTRINSICS = {
    getattr(casadi, f"OP_{name.upper()}"): name for name in ("sqrt", "fabs", "floor", "ceil", "copysign")
} | {casadi.OP_FMIN: "minnum", casadi.OP_FMAX: "maxnum"}
_LIBRARY = {
    getattr(casadi, f"OP_{name.upper()}"): name
    for family in (
        "sin cos tan asin acos atan atan2",
        "sinh cosh tanh asinh acosh atanh",
        "erf log1p expm1 hypot fmod remainder",
    )
    for name in family.split()
}
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
# Adding this leaves a whole number in the lowest bits, which spares a conversion that AVX2 lacks.
_SHIFTER = 2.0**_MANTISSA_BITS


class Writer:
    """The body of one function. Methods append instructions and return the name of the result."""

    def __init__(self, declarations: dict[str, None]) -> None:
        self.lines: list[str] = []
        self.lanes = 1
        self._declarations = declarations
        self._names = count()

    def vector(self, element: str = "double") -> str:
        """The type of the current width."""
        return f"<{self.lanes} x {element}>"

    def name(self) -> str:
        """A fresh name for a result or a label."""
        return f"v{next(self._names)}"

    def emit(self, instruction: str) -> str:
        """Any instruction that has a result."""
        name = f"%{self.name()}"
        self.lines.append(f"  {name} = {instruction}")
        return name

    def variable(self, kind: str) -> str:
        """The address of a value that is carried around a loop, and starts as zero."""
        name = self.reserve(kind)
        self.lines.insert(1, f"  store {kind} zeroinitializer, ptr {name}")
        return name

    def reserve(self, kind: str) -> str:
        """The address of some room on the stack."""
        name = f"%{self.name()}"
        self.lines.insert(0, f"  {name} = alloca {kind}, align 64")
        return name

    @contextmanager
    def repeat(self, end: str, step: int, start: str = "0") -> Iterator[str]:
        """A loop around the instructions that follow. Gives its counter."""
        before, test, body, latch, after, following = (self.name() for _ in range(6))
        self.lines += [f"  br label %{before}", f"{before}:", f"  br label %{test}", f"{test}:"]
        counter = self.emit(f"phi i64 [{start}, %{before}], [%{following}, %{latch}]")
        any_left = self.emit(f"icmp slt i64 {counter}, {end}")
        self.lines += [f"  br i1 {any_left}, label %{body}, label %{after}", f"{body}:"]
        yield counter
        self.lines += [f"  br label %{latch}", f"{latch}:", f"  %{following} = add i64 {counter}, {step}"]
        self.lines += [f"  br label %{test}", f"{after}:"]

    def offset(self, instance: str, tile: int, span: int) -> str:
        """How far an instance's entry in any column lies from the first instance's."""
        skipped = self.emit(f"mul i64 {self.emit(f'and i64 {instance}, {-tile}')}, {span - 1}")
        return self.emit(f"add i64 {instance}, {skipped}")

    def call(self, result: str, function: str, *arguments: tuple[str, str]) -> str:
        """Call a function with (type, value) arguments, and declare it."""
        self._declarations[f"declare {result} @{function}({', '.join(kind for kind, _ in arguments)})"] = None
        return self.emit(f"call {result} @{function}({', '.join(' '.join(pair) for pair in arguments)})")

    def element(self, start: str, index: str) -> str:
        """The address of a number in an array."""
        return self.emit(f"getelementptr double, ptr {start}, i64 {index}")

    def load(self, address: str) -> str:
        """A vector from memory."""
        return self.emit(f"load {self.vector()}, ptr {address}, align 8")

    def store(self, vector: str, address: str) -> None:
        """A vector to memory."""
        self.lines.append(f"  store {self.vector()} {vector}, ptr {address}, align 8")

    def add(self, left: str, right: str) -> str:
        """The sum of two vectors."""
        return self.operation(casadi.OP_ADD, left, right)

    def number(self, value: float) -> str:
        """A constant in every lane, to the last bit."""
        return f"splat (double 0x{struct.pack('>d', value).hex()})"

    def listed(self, element: str, entries: Iterable[object]) -> str:
        """A constant with an entry for each lane."""
        return "<" + ", ".join(f"{element} {entry}" for entry in entries) + ">"

    def spread(self, scalar: str, element: str = "double") -> str:
        """A scalar in every lane."""
        kind = self.vector(element)
        first = self.emit(f"insertelement {kind} poison, {element} {scalar}, i32 0")
        return self.emit(f"shufflevector {kind} {first}, {kind} poison, {self.vector('i32')} zeroinitializer")

    def lane(self, vector: str, lane: int, element: str = "double") -> str:
        """One lane as a scalar."""
        return self.emit(f"extractelement {self.vector(element)} {vector}, i32 {lane}")

    def joined(self, scalars: Iterable[str]) -> str:
        """A vector of scalars."""
        result = "poison"
        for lane, scalar in enumerate(scalars):
            result = self.emit(f"insertelement {self.vector()} {result}, double {scalar}, i32 {lane}")
        return result

    def shifted(self, vector: str, by: int, fill: str, element: str = "double") -> str:
        """Each lane moved up, or down if `by` is negative, with the first lane of `fill` coming in."""
        sources = range(-by, self.lanes - by)
        order = self.listed("i32", (lane if 0 <= lane < self.lanes else self.lanes for lane in sources))
        kind = self.vector(element)
        return self.emit(f"shufflevector {kind} {vector}, {kind} {fill}, {self.vector('i32')} {order}")

    def select(
        self, mask: str, chosen: str, otherwise: str = "zeroinitializer", element: str = "double"
    ) -> str:
        """`chosen` in the lanes of the mask."""
        kind = self.vector(element)
        return self.emit(f"select {self.vector('i1')} {mask}, {kind} {chosen}, {kind} {otherwise}")

    def compare(self, relation: str, left: str, right: str = "zeroinitializer") -> str:
        """A mask."""
        return self.emit(f"fcmp {relation} {self.vector()} {left}, {right}")

    def operation(self, op: int | str, *operands: str) -> str:
        """A CasADi operation. Truth is 1 or 0. Only fused multiply-adds are allowed, so NaN stays NaN."""
        kind, first, last = self.vector(), operands[0], operands[-1]
        if op in _ARITHMETIC:
            return self.emit(f"{_ARITHMETIC[op]} contract {kind} {first}, {last}")
        if op in (casadi.OP_ASSIGN, "hold"):
            return first
        if op == casadi.OP_NEG:
            return self.emit(f"fneg contract {kind} {first}")
        if op == casadi.OP_IF_ELSE_ZERO:
            return self.select(self.compare("une", first), last)
        if op in _BOUNDS:
            return self.select(self.compare(_BOUNDS[op], first, last), first, last)
        if op in _INTRINSICS:
            return self.call(kind, f"llvm.{_INTRINSICS[op]}.v{self.lanes}f64", *((kind, x) for x in operands))
        if op in _LIBRARY:
            return self.joined(
                self.call("double", _LIBRARY[op], *(("double", self.lane(x, lane)) for x in operands))
                for lane in range(self.lanes)
            )
        if op in ("exponent", "power_of_two"):
            return self._exponent(first) if op == "exponent" else self._power_of_two(first)
        return self.select(self._truth(op, first, last), self.number(1))

    def _truth(self, op: int | str, first: str, last: str) -> str:
        if op in _COMPARISONS:
            return self.compare(_COMPARISONS[op], first, last)
        if op == casadi.OP_NOT:
            return self.compare("oeq", first)
        if op in _LOGIC:
            return self.emit(
                f"{_LOGIC[op]} {self.vector('i1')} {self.compare('une', first)}, {self.compare('une', last)}"
            )
        name = next(name for name in dir(casadi) if name.startswith("OP_") and getattr(casadi, name) == op)
        raise ModelError(
            f"Kernels have no operation '{name[3:].lower()}'. Write it with elementary functions."
        )

    def _exponent(self, x: str) -> str:
        whole = self.vector("i64")
        bits = self.emit(f"bitcast {self.vector()} {x} to {whole}")
        biased = self.emit(f"lshr {whole} {bits}, splat (i64 {_MANTISSA_BITS})")
        shifter = self.emit(f"bitcast {self.vector()} {self.number(_SHIFTER)} to {whole}")
        shifted = self.emit(
            f"bitcast {whole} {self.emit(f'or {whole} {biased}, {shifter}')} to {self.vector()}"
        )
        return self.emit(f"fsub {self.vector()} {shifted}, {self.number(_SHIFTER + _EXPONENT_BIAS)}")

    def _power_of_two(self, k: str) -> str:
        whole = self.vector("i64")
        shifted = self.emit(f"fadd {self.vector()} {k}, {self.number(_SHIFTER + _EXPONENT_BIAS)}")
        bits = self.emit(f"bitcast {self.vector()} {shifted} to {whole}")
        moved = self.emit(f"shl {whole} {bits}, splat (i64 {_MANTISSA_BITS})")
        return self.emit(f"bitcast {whole} {moved} to {self.vector()}")
