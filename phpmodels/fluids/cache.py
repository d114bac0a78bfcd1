"""Keep on disk what is slow to get from CoolProp and thermo. A cache that fails is only slower."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from phpmodels.fluids.properties import PROPERTIES
from phpmodels.storage import atomic_path, cache_directory

FIT_FORMAT = 2  # raise with any change to the forms, the fitting, the ranges or the choice of sources
LIBRARIES = ("CoolProp", "thermo", "chemicals")  # thermo reads some of its coefficients from chemicals


def cached(name: str, compute: Callable[[], Any]) -> Any:
    """The JSON value stored under `name`, computed and stored first if it is absent or damaged."""
    path = cache_directory("fluids") / f"format{FIT_FORMAT}-{_library_versions()}" / f"{name}.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads(path.read_bytes())
        if stored["checksum"] == _checksum(name, stored["content"]):
            return stored["content"]
    content = compute()
    _store(path, {"checksum": _checksum(name, content), "content": content})
    return content


@cache
def _library_versions() -> str:
    return "-".join(library + metadata.version(library) for library in LIBRARIES)


def _checksum(name: str, content: Any) -> str:
    """Covers the layout of the fits too, so that data of another length is never taken for current."""
    layout = {key: form.size for key, form in PROPERTIES.items()}
    return hashlib.sha256(json.dumps([name, layout, content]).encode()).hexdigest()


def _store(path: Path, entry: dict[str, Any]) -> None:
    with suppress(OSError), atomic_path(path) as scratch:
        scratch.write_text(json.dumps(entry), encoding="utf-8")
