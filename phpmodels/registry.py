"""Finding models by name. Built-in models and plug-ins arrive through the same entry point."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from importlib.metadata import entry_points
from typing import TYPE_CHECKING

from phpmodels.errors import InputError

if TYPE_CHECKING:
    from phpmodels.equations import Model
    from phpmodels.files.case import Case
    from phpmodels.files.quantities import Table

__all__ = ["ModelDefinition", "find_model", "model_names", "register_model"]

ENTRY_POINT_GROUP = "phpmodels.models"
DEFAULT_MODEL = "conjugate"


@dataclass(frozen=True)
class ModelDefinition:
    """What `model.name` in a case refers to.

    `parameters` declares the other keys of [model]. `build` turns a case into connected components.
    `template` is the commented case that `phpmodels new` writes.
    """

    name: str
    summary: str
    parameters: type[Table]
    build: Callable[[Case], Model]
    template: str | None = None


_definitions: dict[str, ModelDefinition] = {}


def register_model(definition: ModelDefinition) -> None:
    """Make a model available in this process. It replaces any other of the same name."""
    if reserved := {"name", "parameters"} & definition.parameters.model_fields.keys():
        raise InputError(f'model "{definition.name}" has a parameter called "{min(reserved)}". Rename it.')
    _definitions[definition.name] = definition


def model_names() -> list[str]:
    """The names of all registered and installed models, none of which is imported for this."""
    return sorted({*_definitions, *entry_points(group=ENTRY_POINT_GROUP).names})


def find_model(name: str) -> ModelDefinition:
    """The model of this name. Only the package that provides it is imported."""
    if name not in _definitions:
        register_model(_load_installed(name))
    return _definitions[name]


def _load_installed(name: str) -> ModelDefinition:
    entry = next(iter(entry_points(group=ENTRY_POINT_GROUP, name=name)), None)
    if entry is None:
        names = model_names()
        guess = "".join(f' Did you mean "{close}"?' for close in get_close_matches(name.lower(), names, n=1))
        raise InputError(f'no model "{name}" is installed.{guess} Installed: {", ".join(names) or "none"}.')
    try:
        definition = entry.load()
    except Exception as error:  # Importing another party's package can raise anything.
        raise InputError(
            f'model "{name}" could not be loaded from {entry.value}: {error!r}. Reinstall its package.'
        ) from error
    if not isinstance(definition, ModelDefinition) or definition.name != name:
        raise InputError(f'{entry.value} must be a ModelDefinition named "{name}". Correct its entry point.')
    return definition
