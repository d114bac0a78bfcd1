"""Saving a long run now and then, so that the same command goes on after a kill."""

import os
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from phpmodels.errors import InputError, WriteError
from phpmodels.results.result import Result, load_result

# In s of the clock, unless PHPMODELS_CHECKPOINT_SECONDS says otherwise.
PAUSE = 20.0
# A checkpoint holds the whole history. The pause grows with it, to this many times what saving took.
PAUSE_PER_SAVING = 10.0
KEY = "checkpoint_of"


class Checkpoint:
    """The file beside `out`. `key` names the case, the code, and the run that it continues."""

    def __init__(self, out: Path, key: str) -> None:
        self.path, self._key = out.with_name(f"{out.name[:200]}.checkpoint"), key
        given = os.environ.get("PHPMODELS_CHECKPOINT_SECONDS") or str(PAUSE)
        try:
            self._pause = float(given)
        except ValueError:
            raise InputError(
                f'PHPMODELS_CHECKPOINT_SECONDS is "{given}". Give a number, such as 60.'
            ) from None
        self._due: float | None = None

    def read(self, status: Callable[[str], None] | None) -> Result | None:
        """What a killed run of the same key left, if it is whole."""
        if not os.path.isfile(self.path):
            return None
        tell = status or (lambda sentence: None)
        with suppress(InputError):
            saved = load_result(self.path)
            if saved.annotations.get(KEY) == self._key:
                tell(f"Going on from {self.path}, at {saved.summary['simulated_s']:g} s.")
                return saved
        tell(f"{self.path} is damaged, or of another case or version. The run starts anew.")
        return None

    def keep(self, so_far: Callable[[], Result]) -> None:
        """Save the run if that is due. A failure only costs the checkpoints."""
        started = time.monotonic()
        if self._due is None:
            self._due = started + self._pause
        if started < self._due:
            return
        try:
            result = so_far()
            replace(result, annotations=result.annotations | {KEY: self._key}).save(self.path)
        except WriteError as error:
            warnings.warn(f"{error} The run goes on without checkpoints.", stacklevel=1)
            self._due = float("inf")
        else:
            saving = time.monotonic() - started
            self._due = started + saving + max(self._pause, min(PAUSE_PER_SAVING, self._pause) * saving)

    def remove(self) -> None:
        """Once the result itself is saved."""
        with suppress(OSError):
            self.path.unlink()
