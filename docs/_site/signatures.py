"""Follow the table of public names with each one's signature and docstring, under its public package."""

import inspect
import re
from collections import defaultdict
from importlib import import_module

from pydantic import BaseModel

PAGE = "reference/api"
# What these functions return is public too, although its class is not imported by name.
_ANSWERS = (
    "curve onset onset_map periodic_orbit orbit_branch sweep optimize read_log reduce calibrate describe "
    "check_model"
)


def _entry(module, name):
    thing = getattr(import_module(module), name)
    if inspect.isclass(thing) and issubclass(thing, BaseModel):  # Its fields are on the page of keys.
        fields = ", ".join([*thing.model_fields, "model_config", "model_post_init"])
        return f".. autoclass:: {module}.{name}()\n   :members:\n   :exclude-members: {fields}\n"
    if inspect.isclass(thing):
        return f".. autoclass:: {module}.{name}\n   :members:\n"
    if inspect.isfunction(thing):
        return f".. autofunction:: {module}.{name}\n"
    return f".. py:data:: {name}\n   :module: {module}\n"


def _answers():
    """Their classes, without the module, which is internal."""
    functions = (getattr(import_module("phpmodels"), name) for name in _ANSWERS.split())
    for kind in dict.fromkeys(inspect.signature(one, eval_str=True).return_annotation for one in functions):
        yield f".. currentmodule:: {kind.__module__}\n\n.. autoclass:: {kind.__name__}()\n   :members:\n"


def _section(title, entries):
    return f"\n## {title}\n\n```{{eval-rst}}\n" + "\n".join(entries) + "```\n"


def _add_entries(app, name, source):
    if name != PAGE:
        return
    listed = defaultdict(list)
    for module, names in re.findall(r"^\| `([\w.]+)` \| (.*?) \|", source[0], re.MULTILINE):
        listed[module] += [_entry(module, one) for one in re.findall(r"`(\w+)`", names)]
    source[0] += "".join(_section(f"`{module}`", entries) for module, entries in listed.items())
    source[0] += _section("What the functions return", _answers())


def _without_factories(app, what, name, thing, options, signature, returned):
    """Sphinx cannot parse the way in which a dataclass writes such a default."""
    return signature and signature.replace("<factory>", "..."), returned


def setup(app):
    app.connect("autodoc-process-signature", _without_factories)
    app.connect("source-read", _add_entries)
    return {"parallel_read_safe": True}
