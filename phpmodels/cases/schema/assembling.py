"""The JSON Schema of a whole case, with the models and components that are installed."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from phpmodels.cases import registry
from phpmodels.cases.case import Case
from phpmodels.cases.quantities import Temperature, quantity
from phpmodels.cases.schema.meanings import one_line
from phpmodels.cases.schema.values import (
    REQUIRED,
    Schema,
    Value,
    any_of,
    closed_table,
    described,
    limited,
    quantity_value,
    table_schema,
    value_of,
)
from phpmodels.cases.schema.wording import alternatives, literal
from phpmodels.cases.tables.plate_channel import LENGTHS
from phpmodels.errors import InputError
from phpmodels.fluids import CONSTANTS, PROPERTIES
from phpmodels.fluids.names import COMMON_FLUIDS, THERMO_FLUIDS
from phpmodels.fluids.tables import FOLLOWS_FROM, INVERTED

DRAFT_7 = "http://json-schema.org/draft-07/schema#"

_TEXT = Value({"type": "string"}, "text")
_TYPE = (
    "The installed component to add. By default it is the component of the table's own name; with a `type`, "
    "the name is yours, so there can be several."
)
_REPLACES = "The name of one of the model's own components, which this one takes the place of."
_REMOVE = "Whether to take out the model's own component of the table's name. It stands alone in its table."
_CONSTANTS = {
    "gas_constant": "The specific gas constant of the vapor.",
    "critical_temperature": "The critical temperature.",
    "critical_pressure": "The critical pressure.",
}


def case_schema() -> dict[str, Any]:
    """The JSON Schema (draft 7) of a case file, with which an editor completes, explains and checks keys.

    It describes a case as it is typed, so a quantity is a number in SI or a string with a unit. It covers
    every model and component that is installed or registered; one that cannot be loaded gets a warning, and
    its keys go unchecked. Units, and rules that compare one key with another, are left to `load_case`.
    """
    return schema_with(registry.model_names(), registry.component_names())


def schema_with(models: Iterable[str], components: Iterable[str]) -> Schema:
    """The schema of a case that may name only these models and components."""
    model_tables = {name: _unless_broken(_model_table, name) for name in models}
    component_tables = {name: _unless_broken(_component_table, name) for name in components}
    given = {
        "fluid": _fluid(),
        "properties": _properties(),
        "model": _model(model_tables),
        "components": _components(component_tables),
    }
    schema = {"$schema": DRAFT_7, "title": "A case of phpmodels", **table_schema(Case, "", given)}
    return _sparing_plates(schema)


def _unless_broken(table: Callable[[str], Schema], name: str) -> Schema:
    try:
        return table(name)
    except InputError as error:
        warnings.warn(f"{error} Until then, the schema does not check its keys.", stacklevel=2)
        return {}


def _fluid() -> Schema:
    """The names are only suggestions, since any spelling is taken, and so is a fluid of the user's own."""
    names = [*COMMON_FLUIDS, "FC-72", *THERMO_FLUIDS]
    return {"type": "string", "anyOf": [{"enum": names}, {"type": "string"}], "examples": names}


def _properties() -> Schema:
    keys = {}
    for name, entry in PROPERTIES.items():
        if name in FOLLOWS_FROM:
            continue
        constant = quantity_value(quantity(entry.unit))
        columns = {"temperature": value_of(Temperature, "").schema, "values": constant.schema}
        lists = {
            column: limited(
                {"type": "array", "items": item, "minItems": 2}, f"properties.*.{column}", ""
            ).schema
            for column, item in columns.items()
        }
        table = closed_table(lists, list(lists))
        if name in INVERTED:
            value = Value(table, f"a table whose values rise with temperature, each {constant.words}")
        else:
            value = any_of([constant, Value(table, "a table of such values")])
        keys[name] = described(value, f"The {entry.doc}.")
    for name, unit in CONSTANTS.items():
        keys[name] = described(quantity_value(quantity(unit, above=0)), _CONSTANTS[name])
    return closed_table(keys)


def _model_table(name: str) -> Schema:
    definition = registry.find_model(name)
    table = table_schema(definition.parameters, "model")
    for key in table["properties"].values():  # An editor may offer the keys of all models together.
        key["description"] += f"\n\nA key of the model {literal(name)}."
    table["properties"] = {"name": {"const": name}, **table["properties"]}
    remarks = (definition.parameters.__doc__ or "").partition("\n\n")[2]
    return {"title": name, "description": one_line(f"{definition.summary} {remarks}"), **table}


def _model(tables: Mapping[str, Schema]) -> Schema:
    names = Value({"enum": list(tables)}, f"{alternatives([*map(literal, tables)])}, or a plug-in's model")
    meaning = "The model, which also decides what kinds of heating and cooling the case may have."
    branches = [(_has("name", name), table) for name, table in tables.items()]
    branches.append(({"not": {"required": ["name"]}}, tables.get(registry.DEFAULT_MODEL, {})))
    return {
        "type": "object",
        "properties": {"name": described(names, meaning, registry.DEFAULT_MODEL)},
        **_offering(tables.values()),
        **_first_of(branches, {}),
    }


def _component_table(name: str) -> Schema:
    component = registry.find_component(name)
    parameters = registry.component_parameters(component)
    keys = {
        key: described(quantity_value(quantity(one.unit)), one.doc, one.default, required=one.default is None)
        for key, one in parameters.items()
    }
    required = [key for key, one in parameters.items() if one.default is None]
    summary = one_line((component.__doc__ or "").partition("\n\n")[0])
    return {"description": summary, **closed_table({"type": {}, "replaces": {}, **keys}, required)}


def _components(tables: Mapping[str, Schema]) -> Schema:
    types = Value({"enum": list(tables)} if tables else {"not": {}}, "text")
    shared = {
        "type": described(types, _TYPE),
        "replaces": described(_TEXT, _REPLACES),
        "remove": described(value_of(bool, ""), _REMOVE),
    }
    branches = [
        ({"required": ["remove"]}, closed_table({"remove": {}})),
        *((_has("type", name), table) for name, table in tables.items()),
    ]

    def entry(without_type: Schema, offered: Iterable[Schema]) -> Schema:
        chosen = _first_of([*branches, ({"not": {"required": ["type"]}}, without_type)], {})
        return {"type": "object", "properties": shared, **_offering(offered), **chosen}

    schema = {
        "type": "object",
        "properties": {name: entry(table, [table]) for name, table in tables.items()},
        "additionalProperties": entry({"required": ["type"]}, tables.values()),
    }
    return limited(schema, "components", "").schema


def _has(key: str, value: str) -> Schema:
    return {"properties": {key: {"const": value}}, "required": [key]}


def _first_of(branches: list[tuple[Schema, Schema]], otherwise: Schema) -> Schema:
    """What follows from the first condition that holds. Unlike `oneOf`, it blames the key that is wrong."""
    for condition, consequence in reversed(branches):
        otherwise = {"if": condition, "then": consequence} | ({"else": otherwise} if otherwise else {})
    return otherwise


def _offering(tables: Iterable[Schema]) -> Schema:
    """Taplo completes keys from `anyOf`, but not from `then`. The last option lets anything pass."""
    return {"anyOf": [*tables, {}]}


def _sparing_plates(schema: Schema) -> Schema:
    """Require the three lengths only without a plate, and the turns only without a plate's path."""
    tables = schema["properties"]

    def spare(table: Schema, key: str, unless: str) -> Schema:
        table["required"].remove(key)
        entry = table["properties"][key]
        entry["description"] = entry["description"].replace(REQUIRED, f"Required without {unless}.")
        return {"required": [key]}

    turns = {"tube": spare(tables["tube"], "turns", "`plate.path`")}
    lengths = {name: spare(tables[name], "length", "a plate") for name in LENGTHS}
    tube = spare(schema, "adiabatic", "a plate") | {"properties": turns | lengths}
    branches: list[tuple[Schema, Schema]] = [
        ({"not": {"required": ["plate"]}}, tube),
        ({"properties": {"plate": {"not": {"required": ["path"]}}}}, {"properties": turns}),
    ]
    return schema | _first_of(branches, {})
