"""A case as its author typed it, kept so that it can be shown. Nothing is ever computed from it."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from numbers import Integral, Real
from typing import Any

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")


@dataclass(frozen=True)
class TypedCase:
    """The text of a case, and the changes that were made to it afterwards. It never holds a file's name.

    `text` is that of the case's file if `from_file`, and otherwise the given tables, written as TOML.
    `changes` are in order, each as `--set` takes it. `checksum` is that of the complete case which they
    have been shown to give, and is empty until then.
    """

    text: str
    from_file: bool
    changes: tuple[str, ...] = ()
    checksum: str = ""

    def changed(self, settings: Mapping[str, Any] | Iterable[str]) -> TypedCase:
        """With further changes. Of those to one key, only the last is kept.

        >>> TypedCase("", True, ("tube.turns=5", "run.seed=")).changed({"tube.turns": 7}).changes
        ('run.seed=', 'tube.turns=7')
        """
        if isinstance(settings, Mapping):
            settings = [f"{key}={'' if one is None else _value(one)}" for key, one in settings.items()]
        latest: dict[str, str] = {}
        for change in (*self.changes, *([settings] if isinstance(settings, str) else settings)):
            key = change.partition("=")[0].strip()
            latest.pop(key, None)
            latest[key] = change
        return replace(self, changes=tuple(latest.values()), checksum="")

    def confirmed_for(self, case_toml: str) -> TypedCase:
        """Marked as giving this complete case."""
        return replace(self, checksum=_checksum(case_toml))

    def describes(self, case_toml: str) -> bool:
        """Whether it was confirmed for this complete case."""
        return self.checksum == _checksum(case_toml)

    def to_json(self) -> str:
        """What `from_json` reads."""
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, stored: object) -> TypedCase | None:
        """None unless `stored` is what `to_json` writes, since a result is whole without it."""
        try:
            fields = json.loads(str(stored))
        except (ValueError, RecursionError):
            return None
        match fields:
            case {"text": str(text), "from_file": bool(filed), "changes": [*changes], "checksum": str(mark)}:
                return cls(text, filed, tuple(map(str, changes)), mark)
        return None


class Origin:
    """What a `Case` holds its `TypedCase` in. All are equal, since how a case was typed is no part of it."""

    def __init__(self, typed: TypedCase | None = None) -> None:
        self.typed = typed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Origin)

    def __hash__(self) -> int:
        return 0


def as_toml(tables: Mapping[str, Any]) -> str:
    """Tables as a person would write them, with each value as it is given.

    >>> print(as_toml({"thermocouples": {"T1": {"x": "2 in", "y": None}}, "fluid": "water"}), end="")
    fluid = "water"
    <BLANKLINE>
    [thermocouples]
    T1 = { x = "2 in" }
    """
    tables = {name: _plain(one) for name, one in tables.items()}
    headed = {name: one for name, one in tables.items() if isinstance(one, Mapping)}
    lines = _pairs({name: one for name, one in tables.items() if name not in headed})
    for name, table in headed.items():
        lines += ["", f"[{_key(name)}]", *_pairs(table)]
    return "\n".join(lines) + "\n"


def _plain(value: Any) -> Any:
    """A checked table as a mapping, and an array as a list."""
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json", exclude_defaults=True)
    return value.tolist() if hasattr(value, "tolist") else value


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [f"{_key(key)} = {_value(value)}" for key, value in table.items() if value is not None]


def _key(key: object) -> str:
    return str(key) if _BARE_KEY.fullmatch(str(key)) else _value(str(key))


def _value(value: Any) -> str:
    value = _plain(value)
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Real):
        return repr(int(value) if isinstance(value, Integral) else float(value))
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return "..."  # It has no form in TOML, so the text will not be confirmed.


def _checksum(case_toml: str) -> str:
    return hashlib.sha256(case_toml.encode(errors="replace")).hexdigest()
