"""The base class of all physics."""

import difflib
import re
from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import Any, ClassVar

from phpmodels.equations.declarations import Declaration, Expression, declared
from phpmodels.equations.events import Event
from phpmodels.equations.statements import Deposit, Eq, Report
from phpmodels.errors import ModelError


class Component:
    """Ports, parameters and variables as class attributes, and methods that yield statements about them.

    A component is written for one instance. It lives in the group that is home to its first port, or
    else in the device. Keyword arguments give parameter values, initial values and guesses.
    """

    sources: ClassVar[tuple[str, ...]] = ()
    """The literature to cite when this component is used."""
    restless: ClassVar[str] = ""
    """If no state of rest can be sought with this component: why not, and what to change."""
    default_name: ClassVar[str] = ""
    """The name that it has if none is given, where that is not the name of its class."""

    time: Expression

    def __init__(self, name: str | None = None, **values: Any) -> None:
        words = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", type(self).__name__).lower()
        self.name = name or self.default_name or words
        known = declared(type(self), Declaration)
        for key in values.keys() - known.keys():
            close = difflib.get_close_matches(key, known, n=1)
            fix = f"Did you mean '{close[0]}'?" if close else f"It declares: {', '.join(known) or 'nothing'}."
            raise ModelError(f"{type(self).__name__} has no parameter or variable '{key}'. {fix}")
        for key, value in values.items():
            if isinstance(value, str):
                raise ModelError(
                    f"{type(self).__name__}: {key}={value!r} is text. Give a number in SI "
                    f"({known[key].unit}); only a case reads units."
                )
        self.values = values

    def _repr_markdown_(self) -> str | None:
        """What a notebook shows: the docstring, parameters, typeset equations and sources."""
        # The display is built on this class, so it is found by name, and only when a notebook asks for it.
        notebook = import_module("phpmodels.description.notebook")
        try:
            return notebook.as_markdown(self)
        except Exception:  # even its declarations cannot be read, so the notebook shows the plain repr
            return None

    def equations(self) -> Iterable[Eq | Deposit]:
        """The equations that hold between events."""
        return ()

    def events(self) -> Iterable[Event]:
        """The events that this component watches for."""
        return ()

    def initial(self) -> Mapping[Expression, Expression]:
        """Initial values of states that follow from other quantities."""
        return {}

    def scales(self) -> Mapping[Expression, Expression]:
        """The size against which the error of a state is judged, where `1 + abs(state)` would not do."""
        return {}

    def longest_hold(self) -> Expression | None:
        """The longest time, in seconds, for which this instance can bear its held values to stand still.

        It may depend on the state. A run samples at least that often, whatever `Settings.hold_interval` is.
        """
        return None

    def reports(self) -> Iterable[Report]:
        """What a run records, averages and enters in its ledgers."""
        return ()
