"""Whether two models differ only in their numbers, so that one's assembly serves the other."""

from typing import Any

import numpy as np

from phpmodels.equations.declarations import Declaration, Parameter, declared
from phpmodels.equations.model import Indexed, Model


def structure(model: Model) -> list[Any]:
    """All of a model but the values of its parameters, curves and starts. It compares with `==`."""
    components = [
        (type(c), set(c.values), {key: repr(value) for key, value in vars(c).items() if key != "values"})
        for c in model.components
    ]
    groups = [
        (g.name, g.count, g.record_every, getattr(g, "shape", None), list(getattr(g, "edges", ())))
        for g in model.groups.values()
    ]
    links = [
        (name, link.group, np.asarray(link.index).tolist()) if isinstance(link, Indexed) else (name, link)
        for group in model.groups.values()
        for name, link in group.links.items()
    ]
    wires = [[(end.component.name, end.port) for end in wire] for wire in model.connections]
    curves = {name: (curve.evaluate, len(curve.data)) for name, curve in model.curves.items()}
    return [components, groups, links, wires, curves, set(model.initial), model.closed]


def numbers(model: Model) -> dict[str, Any]:
    """The value that a model gives to each name, or None where it leaves that to an equation or a guess."""
    given = {f"{name}[{k}]": x for name, curve in model.curves.items() for k, x in enumerate(curve.data)}
    for component in model.components:
        for key, declaration in declared(type(component), Declaration).items():
            default = declaration.default if isinstance(declaration, Parameter) else None
            value = component.values.get(key)
            given[f"{component.name}.{key}"] = default if value is None else value
    return given | model.initial
