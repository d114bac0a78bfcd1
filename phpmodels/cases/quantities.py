"""The types that the tables of a case are declared with. Model authors use them for their parameters.

>>> from typing import Annotated
>>> class Parameters(Table):
...     roughness: Length = 1e-6
...     coefficient: Annotated[float, quantity("W/m^2/K", above=0, maximum=1e6)] = 1000.0
>>> Parameters(roughness="40 µm", coefficient="2 kW/m²K")
Parameters(roughness=4e-05, coefficient=2000.0)
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator
from pydantic_core import core_schema

from phpmodels.cases.units import find_unit
from phpmodels.errors import InputError

__all__ = [
    "Angle",
    "Duration",
    "Fraction",
    "Integer",
    "KeyProblem",
    "Length",
    "Table",
    "Temperature",
    "TemperatureDifference",
    "quantity",
]

_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(.*)", re.DOTALL)
_COMMA_IN_NUMBER = re.compile(r"[-+]?[0-9.]+,[0-9]")
_LEAST_LIKELY_PERCENTAGE = 2  # a fraction of 1.2 is too large, not 1.2 % short of its sign
_LONGEST_ECHO = 80  # characters of a user's value that a message repeats


class KeyProblem(InputError):
    """The error with which a table's validator blames one of the table's keys.

    `key` is relative to that table, and `problem` says what is wrong and what to try. The user reads the
    key's full dotted name, followed by `problem`.
    """

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


class UnknownKey(KeyProblem):
    def __init__(self, key: str, known: Iterable[str]) -> None:
        super().__init__(key, f"unknown key {key}")
        self.known = list(known)


class Table(BaseModel):
    """The base class of one table of a case, such as the parameters of a model.

    Declare each key as an annotated attribute, with its default if it has one. A default may be written with
    its unit, as `"40 um"`. A docstring below the attribute describes the key in `phpmodels.case_schema`, and
    so in an editor.

    A table is a Pydantic model that cannot be changed, and that refuses any key it does not declare.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, protected_namespaces=())

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        for key in given:
            if key not in cls.model_fields:
                raise UnknownKey(str(key), cls.model_fields)
        # A default written with its unit, as "40 um", is read like a value from the file.
        written = {
            key: field.default for key, field in cls.model_fields.items() if type(field.default) is str
        }
        return written | {key: value for key, value in given.items() if value is not None}


def show(value: object) -> str:
    """A user's value as a message repeats it."""
    text = (
        f'"{value}"' if isinstance(value, str) else str(value).lower() if type(value) is bool else str(value)
    )
    return text if len(text) <= _LONGEST_ECHO else text[:_LONGEST_ECHO] + "..."


@dataclass(frozen=True)
class quantity:
    """Marks a float as a physical quantity: `Annotated[float, quantity("m", above=0, example="2 mm")]`.

    A case may then give the key as a number in SI, or as a string with any unit of the same dimension. The
    table holds the value in SI.

    `unit` is the SI unit, or `"1"` for a pure number, and the bounds are in that unit. `minimum` and
    `maximum` are themselves allowed, while `above` and `below` are not. Error messages quote `example`, and
    suggest its unit for a bare number that is out of bounds. With `difference`, `"5 degC"` is read as a
    difference of 5 K. `doc` says what the quantity is, for a key that has no docstring of its own.
    """

    unit: str
    _: KW_ONLY
    minimum: float = -math.inf
    maximum: float = math.inf
    above: float = -math.inf
    below: float = math.inf
    example: str = ""
    difference: bool = False
    doc: str = ""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        writer = core_schema.plain_serializer_function_ser_schema(self.write, when_used="json-unless-none")
        return core_schema.no_info_before_validator_function(self.read, handler(source), serialization=writer)

    def read(self, given: object) -> float:
        """Return the SI value of a number or of a string with a unit, or raise `InputError`."""
        number, unit = self._split(given)
        if not unit and self.unit == "rad" and float(number) != 0:
            radians = f' or "{number} rad"' if self._allows(float(number)) else ""
            raise InputError(f'{show(given)} needs a unit. Write "{number} deg"{radians}.')
        value = self._convert(number, unit, given)
        if not math.isfinite(value):
            raise InputError(f"{show(given)} is not a finite number. {self._advice()}")
        if self._allows(value):
            return value
        read_as = "" if unit or self.unit == "1" else f" (a bare number is SI: {value:g} {self.unit})"
        fix = "" if unit else self._likely_unit(number)
        raise InputError(f"{show(given)}{read_as} is out of range: it must be {self._bounds()}.{fix}")

    def write(self, value: float) -> str | float:
        """Return an SI value in a form that `read` turns back into exactly the same float."""
        return value if self.unit == "1" else f"{value!r} {self.unit}"

    def _split(self, given: object) -> tuple[str, str]:
        if isinstance(given, bool) or not isinstance(given, str | Real):
            raise InputError(f"{show(given)} is not a number. {self._advice()}")
        text = str(given) if isinstance(given, str | Integral) else repr(float(given))
        text = re.sub("[−–]", "-", text.strip())
        if _COMMA_IN_NUMBER.match(text):
            raise InputError(f"{show(given)} has a comma. Use a decimal point, and no thousands separator.")
        found = _NUMBER_AND_UNIT.fullmatch(text)
        if found is None:
            raise InputError(f"{show(given)} is not a finite number. {self._advice()}")
        return found[1], found[2]

    def _convert(self, number: str, unit: str, given: object) -> float:
        if not unit or unit == self.unit != "1":
            return float(number)
        try:
            if unit.isdigit():
                raise InputError("it must be one number and one unit")
            found = find_unit(unit, like=self.unit)
        except InputError as error:
            raise InputError(f"cannot read {show(given)}: {error}. {self._advice()}") from None
        if found is None:
            wanted = "a pure number" if self.unit == "1" else self.unit
            raise InputError(
                f"{show(given)} has the wrong dimension: it must convert to {wanted}. {self._advice()}"
            )
        return found.to_si(number, difference=self.difference)

    def _allows(self, value: float) -> bool:
        return self.minimum <= value <= self.maximum and self.above < value < self.below

    def _advice(self) -> str:
        if self.example:
            return f'Write it like "{self.example}".'
        return "Write a plain number." if self.unit == "1" else f'Write it like "1.5 {self.unit}".'

    def _likely_unit(self, number: str) -> str:
        unit = self.example.partition(" ")[2]
        if unit == "%" and float(number) < _LEAST_LIKELY_PERCENTAGE:
            return f" {self._advice()}"
        if unit and self._allows(self._convert(number, unit, self.example)):
            return f' Did you mean "{number} {unit}"?'
        return ""

    def _bounds(self) -> str:
        unit, scale = {"1": ("", 1.0), "rad": (" deg", math.degrees(1))}.get(
            self.unit, (f" {self.unit}", 1.0)
        )
        bounds = {"at least": self.minimum, "above": self.above, "at most": self.maximum, "below": self.below}
        return " and ".join(
            f"{words} {bound * scale:g}{unit}" for words, bound in bounds.items() if math.isfinite(bound)
        )


def _read_integer(given: object) -> object:
    if isinstance(given, bool):
        raise InputError(f"{show(given)} is not a whole number.")
    return int(given) if isinstance(given, Integral) else given


# Longer than any leg yet built, and short enough to catch millimetres written without their unit.
LONGEST_LENGTH = 10.0  # m
# Above the critical point of every working fluid, liquid metals included.
HIGHEST_TEMPERATURE = 4000.0  # K

Integer = Annotated[int, BeforeValidator(_read_integer)]
"""A key that is a whole number. Unlike `int`, it refuses `true` and `false`."""
Length = Annotated[float, quantity("m", above=0, below=LONGEST_LENGTH, example="50 mm")]
"""A key that is a length above 0 and below 10 m, held in metres."""
Duration = Annotated[float, quantity("s", above=0, example="60 s")]
"""A key that is a time above 0, held in seconds."""
Fraction = Annotated[float, quantity("1", minimum=0, maximum=1, example="55 %")]
"""A key that is a number from 0 to 1, which may be typed as a percentage."""
Angle = Annotated[float, quantity("rad", minimum=-math.pi, maximum=math.pi, example="90 deg")]
"""A key that is an angle from −180° to 180°, held in radians. Any angle but 0 is typed with its unit."""
Temperature = Annotated[float, quantity("K", above=0, maximum=HIGHEST_TEMPERATURE, example="45 degC")]
"""A key that is a temperature of up to 4,000 K, held in kelvin."""
TemperatureDifference = Annotated[
    float, quantity("K", minimum=0, maximum=HIGHEST_TEMPERATURE, example="5 K", difference=True)
]
"""A key that is a difference of temperature from 0 to 4,000 K, so that `"5 degC"` is held as 5 K."""
