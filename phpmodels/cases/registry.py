"""Finding models and components by name. Built-in models and plug-ins arrive through the same entry point.

A name is only ever looked up among what is registered or installed. It is never imported or evaluated.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any

from phpmodels.errors import InputError

if TYPE_CHECKING:
    from phpmodels.cases.case import Case
    from phpmodels.cases.quantities import Table
    from phpmodels.equations import Component, Model

__all__ = [
    "ModelDefinition",
    "component_names",
    "find_component",
    "find_model",
    "find_template",
    "model_names",
    "register_component",
    "register_model",
    "template_names",
]

ENTRY_POINT_GROUP = "phpmodels.models"
COMPONENT_GROUP = "phpmodels.components"
TEMPLATE_GROUP = "phpmodels.templates"
# The keys of a [components.NAME] table that are not parameters.
COMPONENT_KEYS = ("type", "replaces", "remove")
DEFAULT_MODEL = "conjugate"


@dataclass(frozen=True)
class ModelDefinition:
    """A model that a case can choose, by giving its `name` as `model.name`.

    `summary` describes the model in one sentence. `parameters` is a subclass of `phpmodels.cases.Table` that
    declares the other keys of `[model]`. `build` turns a case into connected components. `template` is the
    text of the commented case that `phpmodels new` writes.
    """

    name: str
    summary: str
    parameters: type[Table]
    build: Callable[[Case], Model]
    template: str | None = None


_definitions: dict[str, ModelDefinition] = {}
_components: dict[str, type[Component]] = {}


def register_model(definition: ModelDefinition) -> None:
    """Let cases in this process choose a model by its name. It replaces any other of the same name."""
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


def template_names() -> list[str]:
    """The names of all installed templates and of all models, which usually bring one."""
    return sorted({*model_names(), *entry_points(group=TEMPLATE_GROUP).names})


def find_template(name: str) -> str:
    """The text of the commented case that is installed under this name, or else of the model so named."""
    if name in model_names() and not entry_points(group=TEMPLATE_GROUP, name=name):
        if (text := find_model(name).template) is not None:
            return text
        others = ", ".join(other for other in template_names() if other != name)
        raise InputError(f'model "{name}" has no template. Start from one of {others}; change model.name.')
    text, origin = _load("template", TEMPLATE_GROUP, name, template_names)
    if not isinstance(text, str):
        raise InputError(f"{origin} must be the text of a case. Correct its entry point.")
    return text


def register_component(name: str, component: type[Component]) -> None:
    """Let cases in this process add a subclass of `Component` by a table `[components.NAME]`.

    `name` is the name of that table, or its `type`. The class replaces any other of the same name.
    """
    from phpmodels.equations import Component

    if not (isinstance(component, type) and issubclass(component, Component)):
        raise InputError(f'component "{name}" must be a subclass of Component, and is {component!r}.')
    if reserved := {"name", *COMPONENT_KEYS} & component_parameters(component).keys():
        raise InputError(f'component "{name}" has a parameter called "{min(reserved)}". Rename it.')
    _components[name] = component


def component_names() -> list[str]:
    """The names of all registered and installed components, none of which is imported for this."""
    return sorted({*_components, *entry_points(group=COMPONENT_GROUP).names})


def find_component(name: str) -> type[Component]:
    """The class of this name. Only the package that provides it is imported."""
    if name not in _components:
        register_component(name, _load("component", COMPONENT_GROUP, name, component_names)[0])
    return _components[name]


def all_installed(cases: Iterable[Case]) -> bool:
    """Whether another process finds the models and components of these cases."""
    models, components = (entry_points(group=group).names for group in (ENTRY_POINT_GROUP, COMPONENT_GROUP))
    return all(
        case.model.name in models and all(c.type in components for c in case.components.values() if c.type)
        for case in cases
    )


def component_parameters(component: type[Component]) -> dict[str, Any]:
    """The declarations that a case can give values to."""
    from phpmodels.equations.declarations import Parameter, declared

    return declared(component, Parameter)


def _load_installed(name: str) -> ModelDefinition:
    definition, origin = _load("model", ENTRY_POINT_GROUP, name, model_names)
    if not isinstance(definition, ModelDefinition) or definition.name != name:
        raise InputError(f'{origin} must be a ModelDefinition named "{name}". Correct its entry point.')
    return definition


def _load(kind: str, group: str, name: str, known: Callable[[], list[str]]) -> tuple[Any, str]:
    """What an entry point refers to, and where that is."""
    entry = next(iter(entry_points(group=group, name=name)), None)
    if entry is None:
        names = known()
        guess = "".join(f' Did you mean "{close}"?' for close in get_close_matches(name.lower(), names, n=1))
        fix = " Install its package, or call phpmodels.register_component first."
        raise InputError(
            f'no {kind} "{name}" is installed.{guess} Installed: {", ".join(names) or "none"}.'
            + (fix if group == COMPONENT_GROUP and not guess else "")
        )
    try:
        return entry.load(), entry.value
    except Exception as error:  # Importing another party's package can raise anything.
        raise InputError(
            f'{kind} "{name}" could not be loaded from {entry.value}: {error!r}. Reinstall its package.'
        ) from error
