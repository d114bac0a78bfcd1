"""What a component's methods yield: equations, and the quantities that a run reports."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, get_args

from phpmodels.equations.declarations import Expression
from phpmodels.errors import ModelError

if TYPE_CHECKING:
    from phpmodels.equations.ports import FieldPort

Ledger = Literal["mass", "energy"]


@dataclass(frozen=True, eq=False)
class Eq:
    """The equation `lhs = rhs` between two expressions, as `Component.equations` yields it.

    An equation is not an assignment. It is solved for whichever unknown needs it.
    """

    lhs: Expression
    rhs: Expression


@dataclass(frozen=True, eq=False)
class Deposit:
    """A flow that is spread over an interval of a mesh. Make one with `FieldPort.deposit`.

    It gives `density` per unit length, from `start` to `end`, to the flow of `port` whose name is `flow`.
    """

    port: "FieldPort"
    flow: str
    start: Expression
    end: Expression
    density: Expression


@dataclass(frozen=True, eq=False)
class Recorded:
    """A report that records the expression `value` as a time series, for each instance.

    `name` is what the result calls the series. `unit` is its SI unit, and `doc` says what it is.
    """

    name: str
    value: Expression
    unit: str = "1"
    doc: str = ""


@dataclass(frozen=True, eq=False)
class Averaged:
    """A report that puts the time mean of the expression `value` into the summary.

    The value is summed over all instances, and over all reports with the same `name`. `unit` is its SI unit,
    and `doc` says what it is.
    """

    name: str
    value: Expression
    unit: str = "1"
    doc: str = ""


@dataclass(frozen=True, eq=False)
class Stored:
    """A report of the mass or the energy that an instance holds.

    `ledger` is "mass" or "energy", and `value` is the amount in kg or J. A run checks that the change in all
    that is stored equals the time integral of all that is `Supplied`.
    """

    ledger: Ledger
    value: Expression

    def __post_init__(self) -> None:
        _check_ledger(self.ledger)


@dataclass(frozen=True, eq=False)
class Supplied:
    """A report of the rate at which an instance brings mass or energy into the pipe.

    `ledger` is "mass" or "energy", and `name` is that of the term in the ledger. `value` is the rate in kg/s
    or W, and is negative for what leaves. `doc` says what the term is.
    """

    ledger: Ledger
    name: str
    value: Expression
    doc: str = ""

    def __post_init__(self) -> None:
        _check_ledger(self.ledger)


Report = Recorded | Averaged | Stored | Supplied
"""Anything that `Component.reports` can yield: `Recorded`, `Averaged`, `Stored` or `Supplied`."""


def _check_ledger(ledger: object) -> None:
    if not isinstance(ledger, str) or ledger not in get_args(Ledger):
        raise ModelError(f'There is no ledger {ledger!r}. Begin Stored and Supplied with "mass" or "energy".')
