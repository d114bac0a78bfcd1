"""From a case to its connected components, plug-ins included."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from os import PathLike
from typing import TYPE_CHECKING, Any

from phpmodels.cases.case import Case, load_case
from phpmodels.cases.registry import find_component, find_model
from phpmodels.cases.settings import Settings
from phpmodels.errors import InputError, ModelError

if TYPE_CHECKING:
    from phpmodels.equations import Component, Model

__all__ = ["build_model"]

SCRIPT_CHANGES = "script_changes"
"""The annotation that lists what `components=` and `remove=` did, since the stored case cannot."""


def build_model(
    case: Case | str | PathLike[str] | Mapping[str, Any],
    *,
    set: Settings = (),
    components: Sequence[Component] = (),
    remove: Sequence[str] = (),
) -> Model:
    """Return the connected components of the model that a case names. Nothing is compiled.

    `case` and `set` are as for `load_case`. The case's own `[components]` tables are applied first. Then the
    components named in `remove` are taken out, and the instances in `components` are added. If these changes
    fit only an earlier default of the model, the model is built with that default and carries a warning.
    """
    from phpmodels.equations import Component

    checked = load_case(case, set)
    remove = [remove] if isinstance(remove, str) else remove
    if not isinstance(components, Sequence) or not all(isinstance(each, Component) for each in components):
        raise InputError("components= takes a list of instances, as in components=[BendLoss(coefficient=1)].")
    model = find_model(checked.model.name).build(checked)
    try:
        return _changed(model, checked, components, remove)
    except (InputError, ModelError) as refusal:
        earlier = unset_keys(checked, getattr(checked.model.parameters, "earlier_defaults", {}))
        if not earlier:
            raise
        try:
            model = _changed(
                build_model(checked, set=earlier | {"components": None}), checked, components, remove
            )
        except (InputError, ModelError):
            raise refusal from None
    keys = ", ".join(f'{key} = "{value}"' for key, value in earlier.items())
    note = f"The changes of components do not fit the default, so the model has {keys}. Set that to say so."
    model.annotations["warnings"] = [note, *model.annotations.get("warnings", ())]
    return model


def unset_keys(case: Case, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of some keys of [model] that a case leaves at their defaults, as settings."""
    given = case.model.parameters
    defaults = {key: field.default for key, field in type(given).model_fields.items() if key in values}
    return {
        f"model.{key}": values[key] for key, default in defaults.items() if getattr(given, key) == default
    }


def _changed(model: Model, checked: Case, components: Sequence[Component], remove: Sequence[str]) -> Model:
    for name, choice in checked.components.items():
        if choice.type is None:
            _remove(model, name, f"components.{name}.remove")
        elif choice.replaces is not None:
            _remove(model, choice.replaces, f"components.{name}.replaces")
    for name, choice in checked.components.items():
        if choice.type is not None:
            if any(other.name == name for other in model.components):
                raise InputError(
                    f'components.{name}: the model has a component of this name. Add replaces = "{name}", '
                    "or give the table another name and a type."
                )
            _add(model, find_component(choice.type)(name=name, **choice.parameters))
    for name in remove:
        _remove(model, name, "remove")
    for component in components:
        _add(model, component)
    if changes := [*(f"removed {name}" for name in sorted(remove)), *map(_added, components)]:
        model.annotations[SCRIPT_CHANGES] = changes
    if (changes or checked.components) and model.annotations.pop("model_error", None) is not None:
        note = "The model was not validated with these components, so its error is not known."
        model.annotations["warnings"] = [*model.annotations.get("warnings", ()), note]
    return model


def check_same_changes(model: Model, earlier: Mapping[str, Any]) -> None:
    """Refuse to continue a run, given by its annotations, that a script had changed in another way."""
    old, new = (list(notes.get(SCRIPT_CHANGES, ())) for notes in (earlier, model.annotations))
    if old != new:
        raise InputError(
            f"The run to be continued had {'; '.join(old) or 'no changes from Python'}, and this one has "
            f"{'; '.join(new) or 'none'}. Pass the same components= and remove=, or start a new run."
        )


def _add(model: Model, component: Component) -> None:
    from phpmodels.equations import Port, declared

    model.add(component)
    for port in declared(type(component), Port).values():
        if port.home and port.home not in model.groups:
            raise ModelError(
                f"Component '{component.name}' has the port '{port.name}' to the group '{port.home}', which "
                f"this model does not have. Its groups are: {', '.join(model.groups)}."
            )


def _remove(model: Model, name: str, key: str) -> None:
    names = [component.name for component in model.components]
    if name not in names:
        guess = "".join(f' Did you mean "{close}"?' for close in get_close_matches(str(name), names, n=1))
        raise InputError(f'{key}: the model has no component "{name}".{guess} It has: {", ".join(names)}.')
    model.remove(name)


def _added(component: Component) -> str:
    import numpy as np

    values = ", ".join(
        f"{key}={np.asarray(x, float).tolist()}" for key, x in sorted(component.values.items())
    )
    return f"added {component.name} = {type(component).__name__}({values})"
