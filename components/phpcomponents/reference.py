"""Write the reference page of this library. `COMMAND` runs it."""

import argparse
import inspect
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from phpmodels.equations import Component, Parameter, declared

COMMAND = "python -m phpcomponents.reference docs/reference/components.md"
PACKAGES = (
    "evaporator",
    "condenser",
    "vapor_plug",
    "liquid_slug",
    "film",
    "wall",
    "plate",
    "tube",
    "oscillators",
)
_METHODS = ("equations", "events", "reports")
_HEADING = f"""# Components

The parts of the built-in models, by package. `phpmodels describe CASE` prints the equations of those that a
case uses, and a notebook shows those of any instance. A case refers to each by the name in brackets, to
[replace or remove it](../how-to/write-a-component.md). A parameter without a default is set by the model.

Generated from the declarations by `{COMMAND}`."""


def reference() -> str:
    """Each component's docstring, parameters and sources, as Markdown."""
    blocks, cited = [_HEADING], dict[str, int]()
    for package in (import_module(f"phpcomponents.{name}") for name in PACKAGES):
        members = vars(package).values()
        kinds = [
            kind for kind in members if _is_physics(kind) and kind.__module__.startswith(package.__name__)
        ]
        blocks += [f"## `{package.__name__}`", package.__doc__ or ""]
        blocks += [block for kind in kinds for block in _entry(kind, cited)]
    blocks += ["## Sources", "\n".join(f"{number}. {source}" for source, number in cited.items())]
    return "\n\n".join(blocks) + "\n"


def _is_physics(kind: object) -> bool:
    """Base classes that only bring ports are not."""
    if not (isinstance(kind, type) and issubclass(kind, Component)) or kind.__name__.startswith("_"):
        return False
    return any(getattr(kind, method) is not getattr(Component, method) for method in _METHODS)


def _entry(kind: type[Component], cited: dict[str, int]) -> Iterator[str]:
    marks = "".join(f" [[{cited.setdefault(source, len(cited) + 1)}]](#sources)" for source in kind.sources)
    yield f"**{kind.__name__}** (`{kind().name}`){marks}. {inspect.cleandoc(kind.__doc__ or '')}".strip()
    if parameters := declared(kind, Parameter).values():
        yield "\n".join(map(_parameter, parameters))


def _parameter(parameter: Parameter) -> str:
    default = "" if parameter.default is None else f" = {parameter.default:g}"
    unit = "" if parameter.unit == "1" else f" [`{parameter.unit}`]"
    return f"- `{parameter.name}`{default}{unit}{parameter.doc and ': '}{parameter.doc}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the reference page of the components.")
    parser.add_argument("file", type=Path)
    parser.parse_args().file.write_text(reference(), encoding="utf-8")
