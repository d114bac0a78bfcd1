"""Changes to a case by dotted key, as `--set` gives them."""

from collections.abc import Mapping, Sequence
from typing import Any

from phpmodels.cases.quantities import show
from phpmodels.errors import InputError
from phpmodels.support.text import MOST_KEY_PARTS, parse_toml

Settings = Mapping[str, Any] | Sequence[str]


def apply_settings(tables: Mapping[str, Any], settings: Settings) -> dict[str, Any]:
    """A changed copy of `tables`. An empty value becomes None, which a table reads as an absent key.

    >>> apply_settings({"run": {"seed": 1}}, ["tube.turns=7", "run.duration=2 s", "run.seed="])
    {'run': {'seed': None, 'duration': '2 s'}, 'tube': {'turns': 7}}
    """
    if isinstance(settings, str):
        settings = [settings]
    changed = dict(tables)
    for key, value in settings.items() if isinstance(settings, Mapping) else map(_parse, settings):
        *parents, last = key.split(".")
        if len(parents) >= MOST_KEY_PARTS:
            raise InputError(
                f"{key[:40]}...: a key of over {MOST_KEY_PARTS} parts cannot be set. None is that long."
            )
        table = changed
        for name in parents:
            inner = table.get(name, {})
            if not isinstance(inner, Mapping):
                raise InputError(f"{key}: cannot be set, because {name} is a value and not a table.")
            if value is None and name not in table:
                break
            table[name] = dict(inner)
            table = table[name]
        else:
            table[last] = value
    return changed


def _parse(setting: str) -> tuple[str, Any]:
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not (key and equals):
        raise InputError(f'--set {show(setting)}: write KEY=VALUE, as in --set "tube.inner_diameter=2 mm".')
    if not text:
        return key, None
    try:
        (value,) = parse_toml(f"value = [{text}]")["value"]
    except (ValueError, RecursionError):
        return key, text
    return key, value
