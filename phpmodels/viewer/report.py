"""The parts of the page that are text. Whatever comes from a result is escaped here."""

import tomllib
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from phpmodels.cases.building import SCRIPT_CHANGES
from phpmodels.results.report import LINES, WORKS, with_error
from phpmodels.results.result import Result
from phpmodels.support.temperatures import Scale
from phpmodels.viewer.case_text import case_text
from phpmodels.viewer.device import Device

# The first few of these that a run has stand at the top.
HEADLINES = (
    "thermal_resistance_K_per_W",
    "heat_in_W",
    "evaporator_temperature_K",
    "condenser_temperature_K",
    "rms_slug_speed_m_per_s",
    "frequency_Hz",
)
# Characters of any one text. A longer one could crowd the motion out of the page.
LONGEST_TEXT = 200_000


def title(result: Result) -> str:
    """The case's own title, or one made from its fluid. Not escaped."""
    case = tomllib.loads(result.case_toml)
    kind = "flat-plate pulsating heat pipe" if "plate" in case else "pulsating heat pipe"
    return str(case.get("title") or f"{case.get('fluid', 'Fluid')} in a {kind}")


def sections(result: Result, device: Device, scale: Scale) -> dict[str, str]:
    """HTML for each of the template's fields."""
    summary, answers = result.summary, _answers(result.summary, scale)
    warnings = list(summary["warnings"])
    if summary["outcome"] != "finished" or summary.get("halt"):
        warnings.insert(0, f"{'Halted' if summary.get('halt') else summary['outcome']}: {summary['message']}")
    if (works := summary.get("works", True)) is not True and not summary.get("halt"):
        lead = "The pipe" if works is False else "The run is"
        warnings.insert(0, f"{lead} {WORKS[works]}: {summary.get('works_reason')}.")
    steadiness = "stationary" if summary["stationary"] else "not stationary"
    averaged = f"{summary['discard_s']:.5g} to {summary['simulated_s']:.5g} s"
    return {
        "title": _tag("", title(result)),
        "subtitle": _tag("", _subtitle(result, device)),
        "regime": _tag("b", summary["regime"] or "unknown regime") + _tag("span", summary["regime_reason"]),
        "headlines": "".join(_headline(*answers[key]) for key in HEADLINES if key in answers),
        "warnings": "".join(_tag("li", warning) for warning in warnings),
        "means": _tag(
            "",
            f"{summary['message']} Means are over {averaged}, {steadiness}. "
            "± is one standard error of the finite run, and leaves out the model's error.",
        ),
        "answers": _table(answers.values()),
        "ledgers": "".join(_ledger(*item) for item in summary.get("ledgers", {}).items()),
        "case": _case(result, scale),
        "complete_case": _tag("", result.case_toml),
        "sources": _sources(result),
        "versions": _tag("", ", ".join(f"{name} {number}" for name, number in result.versions.items())),
    }


def _tag(name: str, text: object) -> str:
    shown = str(text)
    shown = escape(shown if len(shown) <= LONGEST_TEXT else f"{shown[:LONGEST_TEXT]}… (cut short)")
    return f"<{name}>{shown}</{name}>" if name else shown


def _headline(label: str, shown: str, unit: str) -> str:
    value, _, error = shown.partition(" ")
    return f"<div>{_tag('dt', label)}<dd>{_tag('b', value)} {_tag('span', f'{error} {unit}')}</dd></div>"


def _table(rows: Iterable[Sequence[str]]) -> str:
    lines = (_tag("th", label) + "".join(_tag("td", cell) for cell in cells) for label, *cells in rows)
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _subtitle(result: Result, device: Device) -> str:
    case = tomllib.loads(result.case_toml)
    tube = case.get("tube", {})
    parts = [
        case.get("fluid"),
        "turns" in tube and f"{tube['turns']} turns",
        f"{device.bore * 1e3:.3g} mm {'channel' if device.plate or 'width' in tube else 'bore'}",
        "fill_ratio" in tube and f"{100 * tube['fill_ratio']:.3g} % full",
        "closed loop" if device.closed else "unlooped",
        f"{case.get('model', {}).get('name', 'conjugate')} model",
    ]
    return " · ".join(str(part) for part in parts if part)


def _case(result: Result, scale: Scale) -> str:
    origin, text, changes = case_text(result, scale)
    parts = [_tag("p", origin)]
    if changed := [*changes, *result.annotations.get(SCRIPT_CHANGES, ())]:
        listed = _tag("code", "\n".join(map(str, changed)))
        parts = [_tag("p", f"{origin} It ran with these changes:"), f'<div id="changes">{listed}</div>']
    parts.append(f'<pre id="typed" tabindex="0">{_tag("", text)}</pre>')
    if 0 < (since := result.summary.get("conditions_since_s", 0)) < result.summary["simulated_s"]:
        parts.append(_tag("p", f"The conditions last changed at {since:.5g} s."))
    return "".join(parts)


def _answers(summary: dict[str, Any], scale: Scale) -> dict[str, tuple[str, str, str]]:
    """Label, value with its error, and unit, by summary key."""
    sensors = [
        (f"thermocouple {key.removeprefix('mean_thermocouple_').removesuffix('_K')}", key, "K")
        for key in summary
        if key.startswith("mean_thermocouple_")
    ]
    answers = {}
    for label, key, unit in (*LINES, *sensors):
        if (value := summary.get(key)) is not None:
            error = summary["uncertainty"].get(key)
            if unit == "K":
                value, unit = scale.convert(value), scale.unit
            shown = with_error(value, error)
            answers[key] = (label, shown if "±" in shown else f"{value:.4g}", unit)
    return answers


def _ledger(name: str, ledger: dict[str, Any]) -> str:
    terms = [(term.removeprefix(f"{name}_").replace("_", " "), one) for term, one in ledger["terms"].items()]
    amounts = [
        ("at the start", ledger["initial"]),
        *terms,
        ("change", ledger["change"]),
        ("unexplained", ledger["unexplained"]),
    ]
    rows = [(label, "unknown" if one is None else f"{one:.6g}", ledger["unit"]) for label, one in amounts]
    if ledger.get("error") is not None:
        rows.append((f"error, over {ledger['scale_name']}".replace("_", " "), f"{ledger['error']:.1e}", ""))
    return _tag("h3", name) + _table(rows)


def _sources(result: Result) -> str:
    sources = result.annotations.get("sources") or [
        "This file names no papers. phpmodels describe lists them."
    ]
    program = f"phpmodels {result.versions.get('phpmodels', '')}"
    return "".join(_tag("li", source) for source in [*sources, program])
