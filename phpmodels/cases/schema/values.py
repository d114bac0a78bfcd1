"""From the declared type of a key to the JSON Schema (draft 7) of what may be typed for it.

Pydantic's own schema is of a later draft than TOML editors read, and says nothing of units.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import PydanticUndefined

from phpmodels.cases.limits import LONGEST
from phpmodels.cases.quantities import quantity
from phpmodels.cases.schema.meanings import meanings
from phpmodels.cases.schema.wording import alternatives, as_typed, literal, quantity_words, range_words
from phpmodels.cases.tables.materials import MATERIALS, Material, material_spellings

Schema = dict[str, Any]

REQUIRED = "Required."
# A number, and then its unit. Only loading the case tells whether the unit fits.
NUMBER_WITH_UNIT = r"^\s*[-+−–]?[0-9]*\.?[0-9][^,]*$"


class Value(NamedTuple):
    """What may be typed for a key: as a schema, in words, and as a `quantity` if it is one."""

    schema: Schema
    words: str = ""
    measure: quantity | None = None


def table_schema(table: type[BaseModel], key: str, given: Mapping[str, Schema] | None = None) -> Schema:
    """The schema of the table at the dotted `key`. `given` has those of keys whose type does not tell."""
    keys, meaning = {}, meanings(table)
    for name, field in table.model_fields.items():
        if given and name in given:
            value = Value(given[name])
        else:
            value = value_of(field.annotation, f"{key}.{name}".lstrip("."), field.metadata)
        keys[name] = described(value, meaning[name], field.default, required=field.is_required())
    return closed_table(keys, [name for name, field in table.model_fields.items() if field.is_required()])


def closed_table(keys: Mapping[str, Schema], required: Sequence[str] = ()) -> Schema:
    """A table in which any other key is a mistake."""
    schema = {"type": "object", "properties": dict(keys), "additionalProperties": False}
    return schema | ({"required": list(required)} if required else {})


def described(value: Value, meaning: str, default: Any = None, *, required: bool = False) -> Schema:
    """A key's schema, described in two paragraphs: its meaning, and then its unit, range and default."""
    schema, facts = dict(value.schema), [value.words and f"{value.words[0].upper()}{value.words[1:]}."]
    if required:
        facts.append(REQUIRED)
    elif isinstance(default, str | int) or (isinstance(default, float) and math.isfinite(default)):
        if value.measure and not isinstance(default, str):
            default = as_typed(default, value.measure.unit)
        schema["default"] = default
        facts.append(f"Default: {f'`{default:g}`' if isinstance(default, float) else literal(default)}.")
    meaning = meaning or (value.measure.doc if value.measure else "")
    return {"description": "\n\n".join(filter(None, [meaning, " ".join(filter(None, facts))])), **schema}


def value_of(kind: Any, key: str, marks: Iterable[Any] = ()) -> Value:
    """What the type `kind` takes, given the `marks` of its `Annotated`. An unknown type takes anything."""
    marks = [one for mark in marks for one in (mark.metadata if isinstance(mark, FieldInfo) else [mark])]
    if get_origin(kind) is Annotated:
        return value_of(kind.__origin__, key, [*kind.__metadata__, *marks])
    if found := [mark for mark in marks if isinstance(mark, quantity)]:
        return quantity_value(found[-1])
    if (typed := _marked(marks, "json_schema_input_type")) not in (None, Any, PydanticUndefined):
        return value_of(typed, key)
    origin, arguments = get_origin(kind) or kind, get_args(kind)
    if origin in (Union, UnionType):
        if arguments == (str, Material):
            return any_of([_material_name(), value_of(Material, key)])
        return any_of([value_of(one, key, marks) for one in arguments if one is not NoneType])
    if origin is Literal:
        return Value({"enum": list(arguments)}, alternatives([*map(literal, arguments)]))
    if origin in (int, float):
        return _number(origin is int, marks)
    if origin is bool:
        return Value({"type": "boolean"}, "`true` or `false`")
    if origin is str:
        pattern = _marked(marks, "pattern")
        return Value({"type": "string"} | ({"pattern": pattern} if isinstance(pattern, str) else {}), "text")
    if origin in (tuple, list):
        return _list(origin, arguments, key, marks)
    if origin is dict:
        names, entry = arguments or (str, Any)
        schema = {"type": "object", "additionalProperties": value_of(entry, f"{key}.*").schema}
        return limited(schema | {"propertyNames": value_of(names, key).schema}, key, "a table")
    if isinstance(origin, type) and issubclass(origin, BaseModel):
        return Value(table_schema(origin, key), "a table")
    return Value({})


def quantity_value(kind: quantity) -> Value:
    """A number in SI, or a string with a unit."""
    schema: Schema = {"type": ["number", "string"], "pattern": NUMBER_WITH_UNIT, **_bounds(kind)}
    if kind.unit == "rad":  # No bare number but zero is taken for an angle.
        schema = {"anyOf": [{"type": "string", "pattern": NUMBER_WITH_UNIT}, {"const": 0}]}
    return Value(schema | ({"examples": [kind.example]} if kind.example else {}), quantity_words(kind), kind)


def any_of(options: Sequence[Value]) -> Value:
    if len(options) == 1:
        return options[0]
    words = [option.words for option in options]
    joint = "; or " if any("," in each for each in words) else " or "
    return Value({"anyOf": [option.schema for option in options]}, joint.join(words) if all(words) else "")


def limited(schema: Schema, key: str, words: str) -> Value:
    """A list or a table, with the limit on its entries if `key` has one."""
    if key not in LONGEST:
        return Value(schema, words)
    most, what, _ = LONGEST[key]
    keyword = "maxItems" if schema["type"] == "array" else "maxProperties"
    return Value(schema | {keyword: most}, f"{words} of at most {most:,} {what}")


def _marked(marks: Sequence[Any], name: str, otherwise: Any = None) -> Any:
    values = (getattr(mark, name, None) for mark in reversed(marks))
    return next((value for value in values if value is not None), otherwise)


def _bounds(kind: quantity) -> Schema:
    bounds = {
        "minimum": kind.minimum,
        "exclusiveMinimum": kind.above,
        "maximum": kind.maximum,
        "exclusiveMaximum": kind.below,
    }
    return {keyword: bound for keyword, bound in bounds.items() if math.isfinite(bound)}


def _number(whole: bool, marks: Sequence[Any]) -> Value:
    kind = quantity(
        "1",
        minimum=_marked(marks, "ge", -math.inf),
        above=_marked(marks, "gt", -math.inf),
        maximum=_marked(marks, "le", math.inf),
        below=_marked(marks, "lt", math.inf),
    )
    words = ", ".join(filter(None, ["a whole number" if whole else "a number", range_words(kind)]))
    return Value({"type": "integer" if whole else "number", **_bounds(kind)}, words)


def _list(origin: type, arguments: Sequence[Any], key: str, marks: Sequence[Any]) -> Value:
    if origin is tuple and arguments and arguments[-1] is not ...:
        items = [value_of(one, f"{key}[]") for one in arguments]
        schema: Schema = {"type": "array", "items": [item.schema for item in items]}
        schema |= dict.fromkeys(["minItems", "maxItems"], len(items))
        kinds = list(dict.fromkeys(item.words for item in items))
        detail = f"each {kinds[0]}" if len(kinds) == 1 else f"first {'; then '.join(kinds)}"
        return Value(schema, f"a list of {len(items)} values" + (f", {detail}" if all(kinds) else ""))
    item = value_of(arguments[0] if arguments else Any, f"{key}[]")
    schema = {"type": "array", "items": item.schema}
    if least := _marked(marks, "min_length"):
        schema["minItems"] = least
    schema, words, _ = limited(schema, key, "a list")
    return Value(schema, words + (f", in which each item is {item.words}" if item.words else ""))


def _material_name() -> Value:
    """The list is what an editor offers. The pattern lets the other spellings pass."""
    gap = r"[\s_-]*"
    spellings = (
        gap.join(f"[{sign}{sign.upper()}]" if sign.isalpha() else re.escape(sign) for sign in name)
        for name in material_spellings()
    )
    spelled = {"type": "string", "pattern": f"^{gap}({'|'.join(spellings)}){gap}$"}
    return Value({"anyOf": [{"enum": list(MATERIALS)}, spelled]}, "a material's name")
