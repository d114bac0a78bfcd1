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
    """An action that adds `amount` to the state `target`. Both are expressions."""

    target: Expression
    amount: Expression


@dataclass(frozen=True, eq=False)
class Absorb:
    """An action that adds every extensive state of one instance to that of another.

    `source` and `into` are ports, and name the instance that gives and the one that receives. A port with
    `via` means the instance at the end of that link, and any other means the instance whose event it is. All
    extensive states are added, whichever component declared them.
    """

    into: Port
    source: Port


@dataclass(frozen=True, eq=False)
class Remove:
    """An action that removes an instance from the chain, or a stretch of instances.

    The arguments are ports, which name instances as in `Absorb`.

    - `first` is the instance to remove, or the one at which the stretch begins.
    - `through` is the other end of the stretch, and is removed too.
    - `until` is the other end of the stretch, and is kept.

    If the link to the other end leads nowhere, the stretch runs to the end of the chain.
    """

    first: Port
    _: KW_ONLY
    through: Port | None = None
    until: Port | None = None


@dataclass(frozen=True, eq=False)
class Insert:
    """An action that creates an instance in the chain.

    - `group` is the name of the new instance's group.
    - `after` or `before` is a port, which names the instance directly beside the new one, as in `Absorb`.
    - `split` is a port that names an instance to copy. The new instance takes `share` of that instance's
      extensive states.
    - `values` maps variables of the group, reached through any port, to their starting values. These override
      what was copied. All other variables start as they were declared.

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
"""Any of the changes that a `TopologyEvent` can make: `Add`, `Absorb`, `Remove` or `Insert`."""


@dataclass(frozen=True, eq=False)
class Event:
    """A sudden change, which happens when an expression called the guard leaves zero.

    - `name` identifies the event in results and messages.
    - `guard` is the expression to watch.
    - `direction` is "falling", "rising" or "either", for the way in which the guard leaves zero. With
      "negative", the event fires whenever the guard is below zero, also at the start, so the reset must bring
      the guard back to zero or above.
    - `active` is an expression. The event is switched off where it is zero.
    - `reset` maps states and `Discrete` values to their new values.
    - `actions` change the chain of instances, as in a `TopologyEvent`.
    - `slack` is how far the guard may overshoot zero. Without slack, the event's time is found exactly. With
      slack, the event waits for the end of the step, where many are handled at once. Its reset must conserve
      mass and energy in spite of that delay.
    - `halt` is a sentence. If it is given, the event ends the run with that sentence as the reason.
    - `regime` is the regime that the summary reports after such a halt, such as "stopped".

    Every expression of an event is evaluated before any of its changes is made.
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
    """An event whose `actions` create or remove instances, as when a bubble is born or a plug collapses.

    The arguments are those of `Event`, but by default the event fires whenever its guard is negative. The
    actions are `Add`, `Absorb`, `Insert` and `Remove`. An action on a link that leads nowhere does nothing.
    """

    direction: Direction = "negative"
