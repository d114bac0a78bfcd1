"""What each key of a table means: the docstring below its declaration.

Docstrings are read from the source only when a schema is asked for. Pydantic's `use_attribute_docstrings`
would read them as each class is defined, which every command would have to wait for.
"""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise

from pydantic import BaseModel


def meanings(table: type[BaseModel]) -> dict[str, str]:
    """By key, inherited ones included. A `Field(description=...)` comes before a docstring."""
    found: dict[str, str] = {}
    for kind in reversed(table.__mro__):
        if issubclass(kind, BaseModel) and kind is not BaseModel:
            found |= _docstrings(kind)
    fields = table.model_fields.items()
    return {key: one_line(field.description or found.get(key, "")) for key, field in fields}


def one_line(text: str) -> str:
    return " ".join(text.split())


@cache
def _docstrings(kind: type) -> dict[str, str]:
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(kind))).body[0]
    except (OSError, TypeError, SyntaxError):  # A class from a notebook or a prompt has no source to read.
        return {}
    found = {}
    for pair in pairwise(getattr(definition, "body", ())):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=key)), ast.Expr(value=ast.Constant(value=str(text))):
                found[key] = text
    return found
