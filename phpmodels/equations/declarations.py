"""What a component or a port declares as class attributes.

Inside `Component.equations` and its sibling methods, each of these reads as a CasADi symbol.
"""

from typing import Any, TypeAlias

Expression: TypeAlias = Any
"""What equations are made of: a CasADi `SX` scalar, or a number."""

DEVICE = "device"
"""The group with a single instance, which every other group can reach."""


class Declaration:
    """A named quantity with a unit (SI) and a description."""

    def __init__(self, *, unit: str = "1", doc: str = "") -> None:
        self.unit = unit
        self.doc = doc
        self.name = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type) -> Any:
        return self


class Parameter(Declaration):
    """Declares a number that is the same for every instance and at all times.

    - `default` is its value, in SI, unless the component is given another as a keyword argument. Without a
      default, a value must be given.
    - `unit` is its SI unit, and `doc` says what it is.

    Changing the value does not compile the model again.
    """

    def __init__(self, default: float | None = None, *, unit: str = "1", doc: str = "") -> None:
        super().__init__(unit=unit, doc=doc)
        self.default = default


class Profile(Parameter):
    """Declares a parameter that has one value for each instance of a fixed group.

    An example is a value for each segment of a mesh. The arguments are those of `Parameter`.
    """


class Curve(Declaration):
    """Declares a smooth function of one argument, such as a property of the fluid.

    Call it like a function inside the component's methods. The attribute's name selects the entry of
    `Model.curves`. `unit` is its SI unit, and `doc` says what it is.
    """


class Variable(Declaration):
    """Declares an unknown that the equations determine.

    A variable is a state, which the solver integrates in time, if any equation takes `der` of it. Any other
    variable is algebraic, and follows from the states at each instant.

    - `initial` is the value with which a state starts.
    - `unit` is its SI unit, and `doc` says what it is.
    - `guess` is where Newton's method starts for an algebraic variable.
    - `stiff` marks a state that relaxes much faster than the rest. The solver treats it implicitly, instance
      by instance.
    - `extensive` marks a state that is an amount, such as a mass. It is added up when instances merge, and
      shared out when one splits.
    """

    def __init__(
        self,
        initial: float = 0.0,
        *,
        unit: str = "1",
        doc: str = "",
        guess: float = 1.0,
        stiff: bool = False,
        extensive: bool = False,
    ) -> None:
        super().__init__(unit=unit, doc=doc)
        self.initial = initial
        self.guess = guess
        self.stiff = stiff
        self.extensive = extensive


class Discrete(Declaration):
    """Declares a value that only events change, such as whether a valve is shut.

    - `initial` is the value with which it starts.
    - `unit` is its SI unit, and `doc` says what it is.
    """

    def __init__(self, initial: float = 0.0, *, unit: str = "1", doc: str = "") -> None:
        super().__init__(unit=unit, doc=doc)
        self.initial = initial


def declared(owner: type, kind: type) -> dict[str, Any]:
    """Return the attributes of the class `owner` that are instances of `kind`, as a dictionary by name.

    Inherited attributes come first. For example, `declared(MyComponent, Parameter)` gives a component's
    parameters.
    """
    found: dict[str, Any] = {}
    for base in reversed(owner.__mro__):
        found.update(vars(base))
    return {name: value for name, value in found.items() if isinstance(value, kind)}
