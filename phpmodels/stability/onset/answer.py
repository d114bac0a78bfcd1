"""What every answer of `onset` offers, however it was found."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from phpmodels.support.readable import Readable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from phpmodels.cases.case import Case
    from phpmodels.cases.keys import Key


class Region(NamedTuple):
    """A stretch of the varied key, from `low` to `high` in SI, and whether the pipe is `stable` there."""

    low: float
    high: float
    stable: bool


class Onset(Readable, Mapping[str, Any]):
    """The answer of `onset`. It prints as a report.

    Read it like a dictionary of the JSON keys of `phpmodels onset`, which are in SI, as in
    `answer["stable"]`. `case` is the case that was analysed.
    """

    case: Case

    @property
    def key(self) -> Key | None:
        """The key that was varied, with its `name` and its SI `value` in the case, or None if none was."""
        raise NotImplementedError

    @property
    def threshold(self) -> float | None:
        """The SI value of the varied key at which stability changes, or None if no such value was found."""
        raise NotImplementedError

    @property
    def regions(self) -> list[Region]:
        """The two sides of the threshold in ascending order, or else the one stretch that has no threshold.

        Each has its `low` and `high` ends in SI, and says whether the pipe is `stable` there.
        """
        raise NotImplementedError

    @property
    def margin(self) -> float | None:
        """How far the case's own value of the varied key is past the threshold, in SI.

        The margin is positive on the unstable side, where the pipe starts. It is None without a threshold.
        """
        if self.key is None or self.threshold is None:
            return None
        return (self.key.value - self.threshold) * (1 if self.regions[0].stable else -1)

    def gradient(self, keys: Iterable[str] | None = None) -> Mapping[str, float | None]:
        """Return a dictionary of the threshold's derivative by each of `keys`, in SI.

        `keys` are names of continuous keys of the case. By default they are all but the varied key.
        """
        raise NotImplementedError

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot the stability over the range that was searched, and the eigenvalues.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        raise NotImplementedError

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The JSON keys, as a plain dictionary."""
        return self._summarise()

    def _summarise(self) -> dict[str, Any]:
        raise NotImplementedError

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.summary)

    def __len__(self) -> int:
        return len(self.summary)

    def __repr__(self) -> str:
        return f"<Onset: stable {self['stable']}, threshold {self.threshold}>"
