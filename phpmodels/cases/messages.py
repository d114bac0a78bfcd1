"""One sentence for a rejected case: the key, what is wrong with it, and the likely fix."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import ValidationError

from phpmodels.cases.quantities import KeyProblem, Table, UnknownKey, quantity, show
from phpmodels.cases.unmodelled import unmodelled_key, unmodelled_value

_TABLE = "is not a table. Write its name in [brackets], with its keys on the lines below."
_PHRASES = {
    "bool_parsing": "must be true or false.",
    "bool_type": "must be true or false.",
    "int_from_float": "is not a whole number.",
    "int_parsing": "is not a whole number.",
    "int_type": "is not a whole number.",
    "string_type": "is not text. Put it in quotes.",
    "tuple_type": "is not a list. Put it in [brackets].",
    "model_type": _TABLE,
    "greater_than_equal": "is out of range: it must be at least {ge}.",
    "less_than_equal": "is out of range: it must be at most {le}.",
    "string_pattern_mismatch": "is not a usable name. Use letters, digits and underscores.",
    "dict_type": _TABLE,
    "literal_error": "is not a choice. Use {expected}.",
}


def explain(error: ValidationError, root: type[Table]) -> str:
    """The first problem. An unknown key goes first, since a typo also makes the right key go missing."""
    problem = min(error.errors(), key=lambda each: not isinstance(_cause(each), UnknownKey))
    cause = _cause(problem)
    place = [*problem["loc"], *([cause.key] if isinstance(cause, KeyProblem) else [])]
    key = "".join(f" (item {part + 1})" if isinstance(part, int) else f".{part}" for part in place).lstrip(
        "."
    )
    if isinstance(cause, UnknownKey):
        text = unmodelled_key(key) or f"unknown key. {_suggest(cause, key, root)}"
    elif problem["type"] == "missing":
        text = f"missing. {_how_to_add(place, root)}"
    elif not isinstance(cause, KeyProblem) and (refusal := unmodelled_value(key, problem["input"])):
        text = refusal
    elif cause is not None:
        text = str(cause)
    elif phrase := _PHRASES.get(problem["type"]):
        text = f"{show(problem['input'])} {phrase.format(**problem.get('ctx', {}))}"
    else:
        text = f"{show(problem['input'])} cannot be used. {problem['msg']}."
    return f"{key}: {text}" if key else text


def _cause(problem: Mapping[str, Any]) -> Exception | None:
    return problem.get("ctx", {}).get("error") if problem["type"] == "value_error" else None


def _tables(root: type[Table]) -> dict[str, type[Table]]:
    return {
        name: kind
        for name, field in root.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, Table)
    }


def _suggest(unknown: UnknownKey, full_key: str, root: type[Table]) -> str:
    prefix = full_key.removesuffix(unknown.key)
    if prefix and unknown.key in root.model_fields:
        return f"Move {unknown.key} to the top of the file, above the first [table]."
    word = unknown.key.lower()
    likely = (
        [prefix + key for key in unknown.known if word in (key, *key.split("_"))]
        or [f"{name}.{word}" for name, table in _tables(root).items() if word in table.model_fields]
        or [prefix + key for key in get_close_matches(word, unknown.known, n=1)]
    )
    if likely:
        return f"Did you mean {' or '.join(likely)}?"
    return f"The keys here are: {', '.join(unknown.known) or 'none'}."


def _how_to_add(place: Sequence[int | str], root: type[Table]) -> str:
    tables, first, last = _tables(root), str(place[0]), place[-1]
    if isinstance(last, int):
        return "The list is too short."
    if len(place) == 1:
        if first not in tables:
            return f'Add {first} = "..." at the top of the file, or start from `phpmodels new`.'
        required = [key for key, field in tables[first].model_fields.items() if field.is_required()]
        return f"Add the table [{first}], with {', '.join(required)}."
    field = tables[first].model_fields.get(last) if first in tables else None
    examples = [mark.example for mark in field.metadata if isinstance(mark, quantity)] if field else []
    return f"Add it under [{first}]" + (f', like {last} = "{examples[0]}".' if any(examples) else ".")
