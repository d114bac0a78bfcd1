"""A case: one device, its operating conditions, a model and how to run it."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from phpmodels.cases.checks import check_fluid, check_options, check_start, check_wall
from phpmodels.cases.limits import check_lengths, check_size
from phpmodels.cases.messages import explain
from phpmodels.cases.quantities import Table, show
from phpmodels.cases.settings import Settings, apply_settings
from phpmodels.cases.tables.components import ComponentChoice, read_components, write_components
from phpmodels.cases.tables.condenser import Condenser
from phpmodels.cases.tables.device import Adiabatic, Evaporator, Tube
from phpmodels.cases.tables.model import ModelChoice, read_model, write_model
from phpmodels.cases.tables.optimize import Optimize
from phpmodels.cases.tables.options import Bends, ContactAngle, Gas, Gravity, Valve
from phpmodels.cases.tables.plate import Plate
from phpmodels.cases.tables.plate_channel import LENGTHS, channel_length, with_derived, without_derived
from phpmodels.cases.tables.properties import Override, read_properties
from phpmodels.cases.tables.run import Initial, Run
from phpmodels.cases.tables.wall import Ambient, ExtraZone, Name, Sensor
from phpmodels.cases.typed import Origin, TypedCase, as_toml
from phpmodels.errors import InputError
from phpmodels.support.storage import user_path
from phpmodels.support.temperatures import case_scale
from phpmodels.support.text import parse_toml, read_toml

if TYPE_CHECKING:
    from phpmodels.fluids import Fluid

__all__ = ["Case", "load_case"]


class Case(Table):
    """A checked, immutable case, in SI. Make one with `load_case`.

    Each table of the case's file is an attribute, as in `case.tube.inner_diameter`. Two cases are equal if
    their values are, in whatever units they were typed.
    """

    title: str | None = None
    """Free text, which is kept with the result."""
    fluid: str
    """The name of the working fluid, in any letter case, such as `water`, `R-134a` or `FC-72`."""
    properties: Annotated[dict[str, Override], PlainValidator(read_properties)] = Field(default_factory=dict)
    """Values that replace the fluid's own properties, or supply those that the fluid lacks."""
    plate: Plate | None = None  # before the tables whose lengths follow from it
    """A flat plate that holds the channel, with its heaters and coolers. Without it, the pipe is a tube."""
    tube: Tube
    """The tube, or the channel of a plate: its size, its wall, its filling and its orientation."""
    evaporator: Evaporator
    """The heated part of each leg. It is given either a temperature or a heat load."""
    adiabatic: Adiabatic
    """The part of each leg between the evaporator and the condenser. A plate needs no such table."""
    condenser: Condenser
    """The cooled part of each leg, and what cools it."""
    ambient: Ambient | None = None
    """The surroundings of the outer surface that is not cooled. Without them, that surface is insulated."""
    zones: dict[Name, ExtraZone] = Field(default_factory=dict)
    """Further heated, cooled or adiabatic stretches of the legs, each under a name of your choice."""
    thermocouples: dict[Name, Sensor] = Field(default_factory=dict)
    """Points at which the wall's temperature is recorded, each under a name of your choice."""
    model: Annotated[ModelChoice, PlainValidator(read_model), PlainSerializer(write_model)] = Field(
        default_factory=dict, validate_default=True
    )
    """The model to use. Every key but `name` is a parameter of that model."""
    components: Annotated[
        dict[str, ComponentChoice], PlainValidator(read_components), PlainSerializer(write_components)
    ] = Field(default_factory=dict)
    """Physics to add to the model, or to replace or remove, each under the name of a component."""
    bends: Bends | None = None
    """The loss of pressure in the bends. Without this table, the model decides whether there is one."""
    contact_angle: ContactAngle | None = None
    """The contact angles of the menisci. Without this table, the model decides whether they differ."""
    valves: dict[str, Valve] = Field(default_factory=dict)
    """Check valves in the tube, each under a name of your choice."""
    gas: Gas | None = None
    """Non-condensable gas in the pipe. Without this table there is none."""
    gravity: Gravity = Gravity()
    """The acceleration that the pipe feels. Without this table it is standard gravity."""
    initial: Initial | None = None
    """The state in which a simulation starts. Without this table, the start is drawn from `run.seed`."""
    run: Run = Run()
    """How long a simulation runs, how accurately, and what it records."""
    optimize: Optimize | None = None
    """A design problem for `phpmodels optimize`. The other commands ignore it."""

    _origin: Origin = PrivateAttr(default_factory=Origin)

    @property
    def tube_length(self) -> float:
        """The length of the whole tube, in metres."""
        sizes = self.tube.turns, self.tube.inner_diameter, self.tube.leg_pitch
        if self.plate is not None and all(isinstance(size, Real) for size in sizes):  # and none is a symbol
            return channel_length(self.plate, self.tube)
        return 2 * self.tube.turns * (self.evaporator.length + self.adiabatic.length + self.condenser.length)

    @property
    def source_contact(self) -> float | None:
        """`evaporator.contact_resistance`, or that of the one heater of a plate that shares its load."""
        heaters = self.plate.heaters.values() if self.plate else ()
        given = [self.evaporator.contact_resistance, *(heater.contact_resistance for heater in heaters)]
        return next((one for one in given if one is not None), None)

    @property
    def options(self) -> list[str]:
        """The keys of the optional physics that this case asks for."""
        asked = {
            "bends": self.bends is not None and self.bends.loss,
            "contact_angle": self.contact_angle is not None,
            "valves": bool(self.valves),
            "gas": self.gas is not None,
            "gravity": self.gravity != Gravity(),
            "plate": self.plate is not None,
            "tube.roll": self.tube.roll != 0,
            "tube.roughness": self.tube.roughness is not None,
        }
        return [key for key, given in asked.items() if given]

    @property
    def bend_warnings(self) -> list[str]:
        """A sentence if a round tube's bends have a radius below its outer diameter."""
        tube = self.tube
        if self.plate or tube.rectangular or not tube.has_wall or tube.leg_pitch >= 2 * tube.outer_width:
            return []
        return [
            f"At a pitch of {tube.leg_pitch * 1e3:.3g} mm, the bends' radius is below the tube's diameter, "
            f"which is hard to make. Give a tube.pitch of {2e3 * tube.outer_width:.3g} mm or more."
        ]

    def load_fluid(self) -> Fluid:
        """Return the working fluid, with the values of this case's `[properties]` in place of its own."""
        from phpmodels.fluids import load_fluid

        return load_fluid(self.fluid, self.properties)

    def show_temperature(self, kelvin: float) -> str:
        """A temperature as a message should state it: in °C, or in K if this pipe is cryogenic."""
        return case_scale(self).show(kelvin)

    def with_values(self, values: Settings) -> Case:
        """Return a copy with some keys changed, checked again. This case stays as it is.

        `values` maps dotted keys to their new values, as in `{"tube.turns": 7}`, where None removes a key.
        It may also be a list of texts as `--set` takes them, such as `["tube.inner_diameter=2 mm"]`.
        A change that gives an unusable case raises `InputError`.
        """
        # Defaults are left out so that those of one model are not carried over to another.
        return _checked(self.model_dump(mode="json", exclude_defaults=True), values, self._origin.typed)

    def with_symbols(self, values: Mapping[str, Any]) -> Case:
        """Return an unchecked copy, in which some values may be CasADi symbols.

        `values` maps dotted keys to symbols or to numbers in SI, and None removes a key. Only the keys' names
        are checked. The copy is for building expressions, and cannot be run or saved.
        """
        case = self
        for key, value in values.items():
            case = _with_symbol(case, key.split("."), value, key)
        return case

    def to_toml(self) -> str:
        """Return the complete case as TOML, in SI and with its defaults. It loads back as an equal case."""
        import tomli_w

        tables = self.model_dump(mode="json", exclude_none=True)
        return tomli_w.dumps({name: table for name, table in tables.items() if table != {}})

    def __hash__(self) -> int:
        return hash((self.fluid, self.tube, self.evaporator, self.condenser, self.model.name, self.run))

    @field_validator("fluid")
    @classmethod
    def _spell_fluid(cls, name: str) -> str:
        from phpmodels.fluids.names import THERMO_FLUIDS, canonical_name

        try:
            known = canonical_name(unicodedata.normalize("NFKC", name))
        except InputError:
            return name  # It may be the user's own fluid. Loading it, below, decides.
        return name if known in THERMO_FLUIDS else known

    @model_validator(mode="before")
    @classmethod
    def _spare_adiabatic(cls, given: Any) -> Any:
        is_plate = isinstance(given, Mapping) and given.get("plate") is not None
        return {"adiabatic": {}, **given} if is_plate else given

    @field_validator("tube", *LENGTHS, mode="before")
    @classmethod
    def _derive_from_plate(cls, given: Any, info: ValidationInfo) -> Any:
        plate = info.data.get("plate")
        return with_derived(str(info.field_name), given, plate, info.data.get("tube")) if plate else given

    @model_serializer(mode="wrap")
    def _write_as_given(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return write(self) if self.plate is None else without_derived(write(self), self.plate)

    @model_validator(mode="after")
    def _check_across_tables(self) -> Self:
        check_wall(self)
        check_options(self)
        check_start(self)
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _check_as_written(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        check_lengths(given)
        case = validate(given)
        if callable(size := getattr(case.model.parameters, "size", None)):
            check_size(size(case), case.run)
        check_fluid(case, given)
        return case


def _with_symbol(table: Any, path: list[str], value: Any, key: str) -> Any:
    if isinstance(table, ModelChoice):
        return replace(table, parameters=_with_symbol(table.parameters, path, value, key))
    if not isinstance(table, Table):
        raise InputError(
            f"{key} cannot be a symbol. Choose a key of a table that the case has, not a property."
        )
    name, *rest = path
    if name not in (known := type(table).model_fields):
        guess = "".join(f' Did you mean "{close}"?' for close in get_close_matches(name, known, n=1))
        raise InputError(f'{key}: "{name}" is not a key of the case.{guess}')
    if rest:
        value = _with_symbol(getattr(table, name), rest, value, key)
    return table.model_copy(update={name: value})


def load_case(source: str | PathLike[str] | Mapping[str, Any] | Case, set: Settings = ()) -> Case:
    """Read and check a case, and return it as a `Case`.

    `source` is the path of a TOML file, a mapping of the same tables, or a `Case`. `set` changes keys before
    the case is checked. It is a mapping such as `{"tube.turns": 7}`, or a list such as `["tube.turns=7"]`, as
    on the command line.

    A case that cannot be used raises one `InputError`, which names the key and the likely fix.
    """
    if isinstance(source, Case):
        return source.with_values(set) if set else source
    if isinstance(source, Mapping):
        case = _checked(source, set)
        case._origin = Origin(TypedCase(as_toml(source), from_file=False).changed(set))
        return case
    if isinstance(source, str | PathLike):
        path = user_path(source)
        text, tables = read_toml(path)
        return _checked(tables, set, TypedCase(text, from_file=True), f"{path}: ")
    raise InputError(f"{show(source)} is not a case. Give the path of a TOML file, or a mapping of tables.")


def restore_case(case_toml: str, typed: TypedCase | None) -> Case:
    """The case that a result stores, which remembers how it was typed."""
    return _checked(parse_toml(case_toml), (), typed)


def as_typed(case: Case) -> TypedCase | None:
    """How a case was typed, but only if reading that text with its changes gives this very case."""
    if (typed := case._origin.typed) is None:
        return None
    try:
        again = _checked(parse_toml(typed.text), typed.changes)
    except (InputError, ValueError):
        return None
    return typed.confirmed_for(case.to_toml()) if again == case else None


def _checked(
    tables: Mapping[str, Any], settings: Settings, typed: TypedCase | None = None, prefix: str = ""
) -> Case:
    try:
        case = Case.model_validate(apply_settings(tables, settings))
    except ValidationError as error:
        raise InputError(prefix + explain(error, Case)) from None
    case._origin = Origin(typed and typed.changed(settings))
    return case
