"""What a component's methods yield: equations, and the quantities that a run reports."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from phpmodels.equations.declarations import Expression

if TYPE_CHECKING:
    from phpmodels.equations.ports import FieldPort

Ledger = Literal["mass", "energy"]


@dataclass(frozen=True, eq=False)
class Eq:
    """`lhs = rhs`. Assembly decides which unknown it determines."""

    lhs: Expression
    rhs: Expression


@dataclass(frozen=True, eq=False)
class Deposit:
    """A flow spread over an interval of a mesh. Made by `FieldPort.deposit`."""

    port: "FieldPort"
    flow: str
    start: Expression
    end: Expression
    density: Expression


@dataclass(frozen=True, eq=False)
class Recorded:
    """A value to record for each instance."""

    name: str
    value: Expression
    unit: str = "1"
    doc: str = ""


@dataclass(frozen=True, eq=False)
class Averaged:
    """A value whose time mean is wanted, summed over instances and over reports of the same name."""

    name: str
    value: Expression
    unit: str = "1"
    doc: str = ""


@dataclass(frozen=True, eq=False)
class Stored:
    """The mass (kg) or energy (J) that an instance holds."""

    ledger: Ledger
    value: Expression


@dataclass(frozen=True, eq=False)
class Supplied:
    """A named term of a ledger: the rate (kg/s or W) at which an instance brings mass or energy in."""

    ledger: Ledger
    name: str
    value: Expression
    doc: str = ""


Report = Recorded | Averaged | Stored | Supplied
