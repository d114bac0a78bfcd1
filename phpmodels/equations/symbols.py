"""The symbols of a model being assembled, and the operators `der` and `hold` that make new ones."""

from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import casadi

from phpmodels.equations.declarations import DEVICE, Declaration, Expression
from phpmodels.errors import ModelError

FROZEN = "frozen"  # as the `data` of a hold, it marks one that only a linearised step observes


class Role(Enum):
    """What a symbol stands for."""

    TIME = auto()
    PARAMETER = auto()
    DISCRETE = auto()
    STATE = auto()
    UNKNOWN = auto()  # algebraic variables, flows and derivatives
    LINK = auto()  # the index of the instance at the end of a link
    COUPLING = auto()  # a value that is not made within this instance at this instant


@dataclass(eq=False)
class Symbol:
    """One scalar for each instance of `group`. `value` is its number, initial value or guess."""

    name: str
    group: str
    role: Role
    declaration: Declaration = field(default_factory=Declaration)
    value: Any = None
    coupling: "Coupling | None" = None

    def __post_init__(self) -> None:
        self.sx = casadi.SX.sym(self.name)

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False)
class Coupling:
    """An operation across instances or time. See `graph.Node` for the operations and their `data`."""

    op: str
    arguments: tuple[Expression, ...]
    data: Any = None


class SymbolTable:
    """Every symbol of one model, found by name or from its CasADi node."""

    def __init__(self) -> None:
        self.by_name: dict[str, Symbol] = {}
        self._by_node: dict[int, Symbol] = {}
        self.derivatives: dict[Symbol, Symbol] = {}
        self.time = self.add(Symbol("time", DEVICE, Role.TIME, Declaration(unit="s")))

    def add(self, symbol: Symbol) -> Symbol:
        """Enter a symbol. Couplings have a formula for a name, which need not be unique."""
        if symbol.role is not Role.COUPLING:
            if symbol.name in self.by_name:
                raise ModelError(f"Two quantities are called '{symbol.name}'. Rename a component.")
            self.by_name[symbol.name] = symbol
        self._by_node[symbol.sx.element_hash()] = symbol
        return symbol

    def couple(self, name: str, group: str, op: str, *arguments: Expression, data: Any = None) -> Expression:
        """A new symbol for the result of an operation across instances or time."""
        coupling = Coupling(op, tuple(casadi.SX(argument) for argument in arguments), data)
        return self.add(Symbol(name, group, Role.COUPLING, coupling=coupling)).sx

    def find(self, leaf: Expression) -> Symbol:
        """The symbol that a CasADi leaf stands for."""
        try:
            return self._by_node[leaf.element_hash()]
        except KeyError:
            raise ModelError(f"'{leaf}' is not a declared variable. Declare it on the component.") from None

    def within(self, expression: Expression) -> list[Symbol]:
        """The symbols that an expression mentions."""
        return [self.find(leaf) for leaf in casadi.symvar(expression)]

    def derivative(self, symbol: Symbol) -> Symbol:
        """The unknown rate of a variable, which makes that variable a state."""
        if symbol not in self.derivatives:
            symbol.role = Role.STATE
            rate = Declaration(unit=f"({symbol.declaration.unit})/s")
            self.derivatives[symbol] = self.add(
                Symbol(f"der({symbol.name})", symbol.group, Role.UNKNOWN, rate)
            )
        return self.derivatives[symbol]


scope: ContextVar[tuple[SymbolTable, str]] = ContextVar("scope")
"""The table and the group of the component whose methods are being read."""


def der(expression: Expression) -> Expression:
    """Return the time derivative of `expression`, for use in an equation.

    The expression is made of this instance's own variables, which thereby become states.
    """
    table, group = scope.get()
    expression = casadi.SX(expression)
    total = casadi.SX(0)
    for symbol in table.within(expression):
        if symbol.role in (Role.PARAMETER, Role.DISCRETE):
            continue
        if symbol.role is Role.TIME:
            rate = 1
        elif symbol.group == group and hasattr(symbol.declaration, "stiff"):
            rate = table.derivative(symbol).sx
        else:
            raise ModelError(
                f"der() cannot be taken of '{symbol.name}', which is not a variable of this instance. "
                "Declare a Variable for it, or have its owner offer the rate on a port."
            )
        total += rate if expression.is_symbolic() else casadi.jacobian(expression, symbol.sx) * rate
    return total


def hold(expression: Expression) -> Expression:
    """Return a value of `expression` that the solver may sample only once in `Settings.hold_interval`.

    Use it for an expression that changes slowly. Whatever is computed from held values alone is evaluated
    that seldom too. Both sides of an exchange see the same samples, so mass and energy are still conserved.
    The flat DAE and runs with exact events hold nothing.
    """
    table, group = scope.get()
    return table.couple(f"hold({show(expression)})", group, "hold", expression)


def frozen(expression: Expression) -> Expression:
    """Return `expression` as a factor that a step which is implicit along the chain treats as constant.

    Such a step leaves the factor's slope out of its derivatives. Everywhere else, the result is plain
    `expression`. Use it for a factor that multiplies a flow far from balance, where the slope would make the
    linearised equations run away.
    """
    table, group = scope.get()
    return table.couple(f"frozen({show(expression)})", group, "hold", expression, data=FROZEN)


def show(expression: Expression) -> str:
    """A short text for an argument in the name of a coupling."""
    return str(casadi.SX(expression))
