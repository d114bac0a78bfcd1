"""Events, and the actions by which topology events rewrite the chain of instances.

An action names an instance by a port: one with `via` means the instance at the end of that link,
any other means the instance whose event it is. An action on a link that leads nowhere does nothing.
Every expression in an event is evaluated before any of its changes is made.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from phpmodels.equations.declarations import Expression
from phpmodels.equations.ports import Port

Direction = Literal["falling", "rising", "either", "negative"]


@dataclass(frozen=True, eq=False)
class Add:
    """Add `amount` to a state."""

    target: Expression
    amount: Expression


@dataclass(frozen=True, eq=False)
class Absorb:
    """Add every extensive state of `source` to `into`, whichever component declared it."""

    into: Port
    source: Port


@dataclass(frozen=True, eq=False)
class Remove:
    """Remove `first`, or the stretch of chain from it `through` (included) or `until` (kept) another.

    A stretch whose other end is missing runs to the end of the chain.
    """

    first: Port
    _: KW_ONLY
    through: Port | None = None
    until: Port | None = None


@dataclass(frozen=True, eq=False)
class Insert:
    """Create an instance of `group`, directly `after` or `before` another.

    With `split`, it copies that instance and takes `share` of its extensive states. `values` then
    overrides; its keys are variables of the group, reached through any port. The rest start as declared.
    Several insertions at one place follow each other in the order given.
    """

    group: str
    _: KW_ONLY
    after: Port | None = None
    before: Port | None = None
    values: Mapping[Expression, Expression] = field(default_factory=dict)
    split: Port | None = None
    share: Expression = 0.5


Action = Add | Absorb | Remove | Insert


@dataclass(frozen=True, eq=False)
class Event:
    """When `guard` leaves zero in `direction`, give new values to the states and discretes in `reset`.

    "negative" fires whenever the guard is below zero, also at the start, so its reset must clear it.
    The event is off where `active` is zero. With `halt`, it ends the run and gives that as the reason.

    An event is located exactly unless it has `slack`: how far its guard may overshoot. It then waits
    for the end of the step, where many are handled at once. Its reset must conserve in spite of that.
    """

    name: str
    guard: Expression
    direction: Direction = "falling"
    _: KW_ONLY
    active: Expression = 1
    reset: Mapping[Expression, Expression] = field(default_factory=dict)
    actions: Sequence[Action] = ()
    slack: Expression = 0.0
    halt: str | None = None
    regime: str | None = None


@dataclass(frozen=True, eq=False)
class TopologyEvent(Event):
    """An event whose `actions` create or remove instances, whenever its guard is negative."""

    direction: Direction = "negative"
