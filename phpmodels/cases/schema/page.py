"""Writes the manual's page of case keys from the schema."""

import argparse
import re
import textwrap
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

from phpmodels.cases.registry import ENTRY_POINT_GROUP
from phpmodels.cases.schema.assembling import schema_with
from phpmodels.cases.schema.values import Schema
from phpmodels.cases.schema.wording import alternatives, literal
from phpmodels.cases.tables.materials import MATERIALS

COMMAND = "python -m phpmodels.cases.schema.page docs/reference/keys.md"
LINE_LENGTH = 120

_OPENING = [
    "# Case keys",
    "This page lists every key that a [case](case.md) can have, with its meaning, unit, range and default. "
    "A name such as `tube.turns` is the key `turns` in the table `[tube]`, and is also what `--set` takes. "
    "`NAME` stands for a name of your choice. The [glossary](glossary.md) defines our own terms.",
    'A quantity is either a string with [any unit that fits](case.md#units), such as `"2 mm"`, or a bare '
    "number in the SI unit that its entry names. A key may be left out unless its entry says otherwise, and "
    "a key marked as required is needed only if its table is there. The ranges catch a missing or mistaken "
    "unit, and do not say where a model is accurate.",
    "The page is generated from the schema with which "
    "[an editor completes a case](case.md#completion-in-an-editor). "
    f"To change an entry, edit the key's docstring and run `{COMMAND}`.",
    "## The top of the file",
    "These keys stand above the first table.",
]
_WALL = "This table needs a model with a [conducting wall](../physics/wall.md)."
_OPTIONS = "See [optional physics](../physics/options.md)."
# What is said after the description of each table and model. The tables are listed in this order.
_REMARKS = {
    "tube": "The tube's length is 2 × `turns` × the sum of the three lengths of a leg, which "
    "[a drawing](../physics/geometry.md) shows with the angles. "
    f"The name of a [material](../physics/wall.md) is {alternatives([*map(literal, MATERIALS)])}.",
    "evaporator": "See [the source and the sink](../how-to/hardware.md).",
    "adiabatic": "",
    "condenser": "The keys from `contact_resistance` on need a model with a conducting wall: see "
    "[the source and the sink](../how-to/hardware.md).",
    "ambient": _WALL,
    "zones": f"{_WALL} Names are made of letters, digits and underscores.",
    "thermocouples": f"{_WALL} Names are made of letters, digits and underscores.",
    "plate": "See [flat plates](../how-to/plate.md).",
    "bends": _OPTIONS,
    "contact_angle": _OPTIONS,
    "valves": _OPTIONS,
    "gas": _OPTIONS,
    "gravity": _OPTIONS,
    "properties": "A property is one constant, or a table against the saturation temperature, written as "
    "`{ temperature = [...], values = [...] }`. See [fluids](../physics/fluids.md).",
    "components": "The other keys of such a table are the parameters that its component declares. See "
    "[write a component](../how-to/write-a-component.md).",
    "initial": "",
    "run": "See [results](results.md) for how the means are found.",
    "optimize": "See [optimise a design](../how-to/optimize.md).",
    "model": "See [choose a model](../how-to/choose-a-model.md).",
}
_MODEL_PAGES = {"film": "film-model"}  # The others are named after their model.


def page() -> str:
    """The text of docs/reference/keys.md. Plug-ins are left out, so that it is the same on any machine."""
    models = sorted(distribution("phpmodels").entry_points.select(group=ENTRY_POINT_GROUP).names)
    schema = schema_with(models, ())
    keys = schema["properties"]
    tables = [name for name in keys if keys[name]["type"] == "object"]
    blocks = [*map(_wrapped, _OPENING), *(_entry(name, keys[name]) for name in keys if name not in tables)]
    for name in sorted(tables, key=list(_REMARKS).index):
        meaning, _, facts = keys[name]["description"].partition("\n\n")
        facts = facts.removeprefix("A table.").replace("A table of at most", "There can be at most")
        facts = "The table is required." if name in schema["required"] else facts.partition("Required")[0]
        blocks += [f"## `[{name}]`", _wrapped(f"{meaning} {facts} {_REMARKS[name]}")]
        blocks += _entries(name, keys[name])
    for model in filter(None, keys["model"]["anyOf"]):
        name = model["title"]
        link = f"See [the model's page](../physics/{_MODEL_PAGES.get(name, name)}.md)."
        blocks += [f"### `{name}`", _wrapped(f"{model['description']} {link}"), *_entries("model", model)]
    return "\n\n".join(blocks) + "\n"


def _entries(key: str, schema: Schema) -> Iterator[str]:
    """Those of all the keys below `key`."""
    for name, inner in schema.get("properties", {}).items():
        if "description" in inner:
            yield _entry(f"{key}.{name}", inner)
            if name != "material" or key == "tube":  # The other materials refer to the tube's.
                yield from _entries(f"{key}.{name}", inner)
    if isinstance(named := schema.get("additionalProperties"), dict):
        yield from _entries(f"{key}.NAME", named)
    if key != "model":  # Each model has a section of its own.
        for option in schema.get("anyOf", ()):
            yield from _entries(key, option)


def _entry(key: str, schema: Schema) -> str:
    meaning, _, rest = schema["description"].partition("\n\n")
    facts = rest.partition("\n\n")[0]  # A third paragraph names the key's model, as the heading does here.
    text = _wrapped(f"- **`{key}`**: {meaning}", "  ")
    return f"{text}\\\n{_wrapped(f'*{facts}*', '  ', first='  ')}" if facts else text


def _wrapped(text: str, indent: str = "", first: str = "") -> str:
    """No line breaks within code or a link, or before what Markdown could take for an item of a list."""
    kept = re.sub(
        r"`[^`]*`|\[[^]]*\]\(| (?=[-+0-9])", lambda m: m[0].replace(" ", "\0"), " ".join(text.split())
    )
    wrapper = textwrap.TextWrapper(LINE_LENGTH, first, indent, break_long_words=False, break_on_hyphens=False)
    return wrapper.fill(kept).replace("\0", " ")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the reference page of the keys of a case.")
    parser.add_argument("file", type=Path)
    parser.parse_args().file.write_text(page(), encoding="utf-8")
