"""Keep on disk what is slow to get from CoolProp and thermo. A cache that fails is only slower."""

import hashlib
import json
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

from phpmodels.fluids.properties import PROPERTIES
from phpmodels.support.caching import read_or_make
from phpmodels.support.storage import cache_directory

FIT_FORMAT = 3  # raise with any change to the forms, the fitting, the ranges or the choice of sources
LIBRARIES = ("CoolProp", "thermo", "chemicals")  # thermo reads some of its coefficients from chemicals

_log = logging.getLogger(__name__)


def cached(name: str, compute: Callable[[], Any]) -> Any:
    """The JSON value stored under `name`, computed and stored first if it is absent or damaged."""

    def make() -> bytes:
        _log.info("Preparing fluid data: %s. This takes some seconds, and is done once.", name)
        content = compute()
        return json.dumps({"checksum": _checksum(name, content), "content": content}).encode()

    def decode(entry: bytes) -> Any:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            stored = json.loads(entry)
            if stored["checksum"] == _checksum(name, stored["content"]):
                return stored["content"]
        return None

    folder = cache_directory("fluids") / f"format{FIT_FORMAT}-{_library_versions()}"
    return read_or_make(folder / f"{name}.json", make, decode)


@cache
def _library_versions() -> str:
    return "-".join(library + metadata.version(library) for library in LIBRARIES)


def _checksum(name: str, content: Any) -> str:
    """Covers the layout of the fits too, so that data of another length is never taken for current."""
    layout = {key: form.size for key, form in PROPERTIES.items()}
    return hashlib.sha256(json.dumps([name, layout, content]).encode()).hexdigest()
