"""Lay out the contents of a description, as text or as a LaTeX document."""

import re
import textwrap
from dataclasses import dataclass, field

from phpmodels.description.contents import Entry
from phpmodels.description.escaping import escape
from phpmodels.description.notation import latex, text
from phpmodels.description.terms import Term

Line = list[str | Term]

WIDTH = 110  # characters

_DIRECTIONS = {
    "falling": "falls through zero",
    "rising": "rises through zero",
    "either": "crosses zero",
    "negative": "is negative",
}
# The operations that a reader would not know. Only those that a model uses are explained.
_NOTATION = {
    "der": "der(x): the time derivative of x",
    "inflow": "inflow(f): the sum of the flows f that the other ports on the node give; see Sums of flows",
    "connected": "p.connected: 1, or 0 where the port p leads nowhere and its potentials read zero",
    "slack": "slack: how far a guard may overshoot, so that its event can wait for the end of a time step",
    "hold": "hold(x): x, sampled now and then because it changes slowly",
    "frozen": "frozen(x): x, whose slope a step that is implicit along the chain leaves out",
    "preceding": "preceding(x): the sum of x over the run of instances behind this one",
    "sample": "sample(f, x): the field f at the position x",
    "integral": "integral(f, a, b): the integral of the field f from a to b",
    "collect": "collect(x): the sum of x over the instances whose link ends at this one",
    "total": "total(x): the sum of x over all instances of its group",
    "deposits": "deposits(x): the part of the deposits x that falls on this segment of the mesh",
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\begin{document}
\raggedright
\setlength{\lineskip}{3pt}"""


@dataclass
class Section:
    title: str
    doc: str = ""
    lists: dict[str, list[Line]] = field(default_factory=dict)


def as_text(contents: Entry) -> str:
    lines = []
    for section in _sections(contents):
        lines += ["", section.title, "=" * len(section.title), *section.doc.splitlines()]
        for heading, items in section.lists.items():
            lines += ["", f"  {heading}"]
            for item in map(_flat, items):
                lines += textwrap.wrap(
                    item,
                    WIDTH,
                    initial_indent=" " * 4,
                    subsequent_indent=" " * 10,
                    break_long_words=False,
                    break_on_hyphens=False,
                )
        lines.append("")
    return "\n".join(lines).strip()


def as_latex(contents: Entry) -> str:
    lines = [_PREAMBLE]
    for section in _sections(contents):
        lines += ["", rf"\section*{{{escape(section.title)}}}"]
        lines += [escape(paragraph) + r"\par" for paragraph in section.doc.split("\n\n") if paragraph]
        for heading, items in section.lists.items():
            lines += [rf"\subsubsection*{{{escape(heading)}}}", r"\begin{itemize}"]
            lines += [r"\item[] " + "".join(map(_typeset, item)) for item in items]
            lines.append(r"\end{itemize}")
    return "\n".join([*lines, r"\end{document}"])


def _flat(line: Line) -> str:
    return "".join(text(part) if isinstance(part, Term) else part for part in line)


def _typeset(part: str | Term) -> str:
    return rf"$\displaystyle {latex(part)}$" if isinstance(part, Term) else escape(part)


def _sections(contents: Entry) -> list[Section]:
    balances: list[Line] = [[each["equation"]] for each in contents["balances"]]
    body = [
        *map(_port_type, contents["port_types"]),
        *map(component_section, contents["components"]),
        Section("Sums of flows", lists={"At each node": balances}),
    ]
    sections = [_overview(contents, body), *body, _sources(contents)]
    for section in sections:
        section.lists = {heading: items for heading, items in section.lists.items() if items}
    return [section for section in sections if section.doc or section.lists]


def _overview(contents: Entry, body: list[Section]) -> Section:
    parts = [part for section in body for items in section.lists.values() for item in items for part in item]
    formulas = " ".join(text(part) for part in parts if isinstance(part, Term))
    called = set(re.findall(r"\w+(?=\()|(?<=\.)connected\b", formulas))
    called |= {"slack" for each in contents["components"] for event in each["events"] if event["slack"]}
    return Section(
        f"Model {contents['model']}, with {contents['fluid']}" if contents["model"] else "Model",
        contents["summary"] or "",
        {
            "Groups": [[_group(group)] for group in contents["groups"]],
            "Notation": [[meaning] for name, meaning in _NOTATION.items() if name in called],
        },
    )


def _group(group: Entry) -> str:
    count = f"{group['count']} instance{'' if group['count'] == 1 else 's'}"
    links = ", ".join(f"{name} (to {target})" for name, target in group["links"].items())
    return f"{group['name']}: {count}{'' if group['fixed'] else ' at the start'}{links and '; links '}{links}"


def _sources(contents: Entry) -> Section:
    properties: dict[str, list[str]] = {}
    for name, source in contents["property_sources"].items():
        properties.setdefault(source, []).append(name)
    return Section(
        "Sources",
        lists={
            "Model": [[source] for source in contents["sources"]],
            "Fluid properties": [[f"{', '.join(names)}: {source}"] for source, names in properties.items()],
        },
    )


def _port_type(port: Entry) -> Section:
    return Section(
        f"Port type {port['name']}",
        port["doc"],
        {
            "Potentials, which the ports on a node share": [
                _quantity(each, ", state" if each["state"] else "") for each in port["potentials"]
            ],
            "Modes, which they share and only events change": [_quantity(each) for each in port["modes"]],
            "Flows, which each port gives to its node": [_quantity(each) for each in port["flows"]],
        },
    )


def component_section(entry: Entry) -> Section:
    """What is shown of one component."""
    section = _whole_component(entry)
    # Base classes bring ports that most components never use.
    stated = [line for heading, lines in section.lists.items() if heading != "Ports" for line in lines]
    mentioned = set(re.findall(r"(?<![\w.])\w+", " ".join(map(_flat, stated))))
    ports = zip(entry["ports"], section.lists["Ports"], strict=True)
    section.lists["Ports"] = [line for port, line in ports if port["name"] in mentioned]
    return section


def _whole_component(entry: Entry) -> Section:
    return Section(
        f"{entry['name']} ({entry['type']}, in group {entry['group']})",
        entry["doc"],
        {
            "Parameters": [_quantity(each, _value(each["value"])) for each in entry["parameters"]],
            "Variables": [_quantity(each, f", {each['kind']}") for each in entry["variables"]],
            "Curves": [_quantity(each) for each in entry["curves"]],
            "Ports": [
                [f"{port['name']}: {port['type']} on node {port['node']}", *_optional(", via ", port["via"])]
                for port in entry["ports"]
            ],
            "Abbreviations": [[each] for each in entry["abbreviations"]],
            "Equations": [[each] for each in entry["equations"]],
            "Deposits, per unit length": [
                [f"{each['flow']} gets ", each["density"], " from ", each["start"], " to ", each["end"]]
                for each in entry["deposits"]
            ],
            "Initial values": [[each] for each in entry["initial"]],
            **_events(entry["events"]),
            "Reports": [_report(each) for each in entry["reports"]],
        },
    )


def _optional(words: str, part: str | Term | None) -> Line:
    return [words, part] if part else []


def _quantity(entry: Entry, detail: str = "") -> Line:
    return [f"{entry['name']}{detail} [{entry['unit']}]", *_optional(": ", entry["doc"])]


def _value(value: float | list[float] | None) -> str:
    if value == []:
        return " = no values"
    if isinstance(value, list):
        return f" = {len(value)} values, from {min(value):.9g} to {max(value):.9g}"
    return "" if value is None else f" = {value:.9g}"


def _events(events: list[Entry]) -> dict[str, list[Line]]:
    lists: dict[str, list[Line]] = {}
    for event in events:
        when: Line = ["when ", *_bracketed(event["guard"]), f" {_DIRECTIONS[event['direction']]}"]
        lines = [
            when + _optional(", while ", event["active"]) + _slack(event["slack"]),
            *(line for action in event["actions"] for line in _action(action)),
            *(_optional("set ", reset) for reset in event["resets"]),
            _optional("end the run: ", event["halt"]),
            _optional("the regime is ", event["regime"]),
        ]
        lists.setdefault(f"Event {event['name']}", []).extend(filter(None, lines))
    return lists


def _bracketed(formula: Term) -> Line:
    """A choice would run into the words around it."""
    value = formula.parts[0]
    return ["(", formula, ")"] if value.op == "if" and not value.alias else [formula]


def _slack(slack: Term | None) -> Line:
    if slack and text(slack) == "inf":
        return [", at the end of the time step"]
    return _optional(", with a slack of ", slack)


def _action(action: Entry) -> list[Line]:
    keys = ("through", "until", "after", "before")
    place = "".join(f" {key} {action[key]}" for key in keys if key in action)
    match action["action"]:
        case "add":
            return [["add ", action["amount"], " to ", action["target"]]]
        case "absorb":
            return [[f"add the extensive states of {action['source']} to {action['into']}"]]
        case "remove":
            return [[f"remove {action['first']}{place}"]]
    split = _optional(f", split from {action.get('split')} with the share ", action.get("share"))
    values = [_optional(f"in the new {action['group']}, ", value) for value in action["values"]]
    return [[f"insert a new {action['group']}{place}", *split], *values]


def _report(report: Entry) -> Line:
    title = " ".join(report[key] for key in ("kind", "ledger", "name") if key in report)
    unit = f" [{report['unit']}]" if "unit" in report else ""
    return [f"{title}{unit} = ", report["value"], *_optional(": ", report.get("doc"))]
