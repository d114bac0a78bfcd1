"""A folder of finished points, one JSON file each."""

import hashlib
import json
from os import PathLike
from typing import Any

from phpmodels.support.storage import atomic_path, cannot_write, check_writable, user_path
from phpmodels.sweeps.points import Point

# In bytes. A point takes a few thousand, so a larger file is not one of ours, and is not read.
LARGEST_POINT = 64e6


class Store:
    """Several sweeps may share one, also at the same time."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = user_path(folder)
        check_writable(self.folder / "point.json")

    def read(self, key: str) -> Point | None:
        """The saved point, unless it is missing or damaged."""
        path = self.folder / f"{key}.json"
        try:
            if not path.is_file() or path.stat().st_size > LARGEST_POINT:
                return None
            saved = json.loads(path.read_bytes())
            if saved["checksum"] == _checksum(key, saved["summary"], saved["error"]):
                return Point(saved["summary"], saved["error"], reused=True)
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            pass
        return None

    def write(self, key: str, point: Point, case_toml: str) -> None:
        """Save a point whole or not at all. Its case is there for whoever opens the file."""
        path = self.folder / f"{key}.json"
        checksum = _checksum(key, point.summary, point.error)
        saved = {"case": case_toml, "summary": point.summary, "error": point.error, "checksum": checksum}
        try:
            with atomic_path(path) as scratch:
                scratch.write_text(json.dumps(saved), encoding="utf-8")
        except OSError as error:
            raise cannot_write(path, error) from error


def _checksum(*content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
