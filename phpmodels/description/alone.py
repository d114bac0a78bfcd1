"""Read one component with no model around it."""

import copy
import inspect
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import casadi
import numpy as np

from phpmodels.description.contents import inflows_as_calls
from phpmodels.equations import Component, CurveData, Expression, Group, Model, Parameter, Port, declared
from phpmodels.equations.binding import Binding, BoundComponent
from phpmodels.equations.sockets import Junction, Socket
from phpmodels.equations.symbols import Role, Symbol


class Alone(Binding):
    """The statements of a component whose ports lead nowhere. A parameter that has no value is NaN."""

    def __init__(self, component: Component) -> None:
        kind, component = type(component), copy.copy(component)
        unset = [name for name, each in declared(kind, Parameter).items() if each.default is None]
        component.values = dict.fromkeys(unset, math.nan) | {
            name: value for name, value in component.values.items() if value is not None
        }
        homes = {port.home for port in declared(kind, Port).values() if port.home}
        model = Model(component, groups=[Group(home, 1) for home in homes])
        model.curves = defaultdict(lambda: CurveData(lambda argument, _: argument, np.empty(0)))
        self.steps: dict[str, Expression] = {}
        """The local variables of `equations` that hold formulas, each with its last value."""
        with inflows_as_calls():
            super().__init__(model)
        (self.bound,) = self.components
        self.sockets = [socket for junction in self.junctions.values() for socket in junction.sockets]

    def _socket(self, port: Port, bound: BoundComponent) -> Socket:
        name = port.node or port.home or f"{bound.component.name}.{port.name}"
        junction = self.junctions.setdefault(name, Junction(name, bound.group))
        link = Symbol(port.via, bound.group, Role.LINK) if port.via else None
        junction.sockets.append(Socket(self.table, port, bound.component.name, bound.group, junction, link))
        return junction.sockets[-1]

    def _check_connected(self) -> None:
        pass

    def _read(self, view: Component, bound: BoundComponent) -> BoundComponent:
        if inspect.isgeneratorfunction(view.equations):
            vars(view)["equations"] = partial(self._watch, view.equations())
        return super()._read(view, bound)

    def _watch(self, statements: Any) -> Iterator[Any]:
        for statement in statements:
            known = statements.gi_frame.f_locals.items()
            self.steps |= {name: value for name, value in known if isinstance(value, casadi.SX)}
            yield statement
