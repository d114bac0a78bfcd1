"""What makes two points the same: the whole case, the analysis, the code and the libraries."""

import hashlib
import json
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from phpmodels.cases.case import Case
from phpmodels.cases.registry import find_component, find_model
from phpmodels.results.result import library_versions
from phpmodels.version import __version__

# The parts of this package that no answer depends on. Any other is covered, wherever it moves.
ONLY_SHOWING = ("cli", "description", "viewer")

_versions = cache(library_versions)


def point_key(case: Case, using: str, options: Mapping[str, Any]) -> str:
    """A name that changes with anything that could change the answer."""
    return _digest([case.to_toml(), using, options, code_digest(case), _versions()])


def code_digest(case: Case) -> str:
    """Covers the source of the solver, the model and the plug-ins, which authors edit between sweeps."""
    parts = [find_model(case.model.name).build]
    components = [find_component(choice.type) for choice in case.components.values() if choice.type]
    packages = {getattr(part, "__module__", "").partition(".")[0] for part in [*parts, *components]}
    return _digest([__version__, *map(_source_digest, sorted({"phpmodels", *packages}))])


@cache
def _source_digest(package: str) -> str:
    module = sys.modules.get(package)
    files = [path for folder in getattr(module, "__path__", []) for path in Path(folder).rglob("*.py")]
    if package == "phpmodels":
        root = Path(__file__).parents[1]
        files = [path for path in files if path.relative_to(root).parts[0] not in ONLY_SHOWING]
    files = files or [Path(getattr(module, "__file__", None) or "")]
    texts = [path.read_text(encoding="utf-8", errors="replace") for path in files if path.is_file()]
    return _digest(sorted(texts))


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
