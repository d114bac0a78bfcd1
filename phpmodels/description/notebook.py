"""Show one component in a notebook, as Markdown with typeset equations."""

import copy
import math
import re

from phpmodels.description.alone import Alone
from phpmodels.description.contents import component_entry
from phpmodels.description.notation import web
from phpmodels.description.pages import Section, component_section
from phpmodels.description.terms import Term
from phpmodels.equations import Component

_METHODS = ("equations", "events", "reports", "initial", "scales", "longest_hold")


def as_markdown(component: Component) -> str:
    """Its docstring, parameters, equations, events and sources, or the reason why some cannot be read."""
    try:
        return _markdown(_section(component))
    except Exception as error:  # its methods are its author's, and may raise anything
        silent = copy.copy(component)
        vars(silent).update({name: getattr(Component(), name) for name in _METHODS})
        section = _section(silent)
        section.lists["Equations"] = [[f"They cannot be shown. {type(error).__name__}: {error}"]]
        return _markdown(section)


def _section(component: Component) -> Section:
    alone = Alone(component)
    entry = component_entry(alone, alone.bound, alone.sockets, alone.steps)
    for parameter in entry["parameters"]:
        if isinstance(parameter["value"], float) and math.isnan(parameter["value"]):
            parameter["value"] = None
    section = component_section(entry)
    section.lists["Sources"] = [[source] for source in entry["sources"]]
    return section


def _markdown(section: Section) -> str:
    blocks = [f"### {_escape(section.title)}", *map(_escape, section.doc.split("\n\n"))]
    for heading, lines in section.lists.items():
        if lines:
            items = ("- " + "".join(map(_typeset, line)).strip() for line in lines)
            blocks += [f"**{_escape(heading).strip()}**", "\n".join(items)]
    return "\n\n".join(filter(None, blocks))


def _typeset(part: str | Term) -> str:
    return rf"$\displaystyle {web(part)}$" if isinstance(part, Term) else _escape(part)


def _escape(text: str) -> str:
    """One line that shows as it is. MathJax searches the finished page, but matches nothing across a tag."""
    markup = r"[\\$&<>\[\]*_`~#|]|^ ?[-+]|(?<=\d)[.)](?= )"
    return re.sub(markup, _entity, re.sub(r"\s+", " ", text))


def _entity(match: re.Match[str]) -> str:
    entity = f"&#{ord(match[0][-1])};"
    return f"<span>{entity}</span>" if match[0] in "\\$" else match[0][:-1] + entity
