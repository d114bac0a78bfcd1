"""A stability map: the threshold in one key, for several values of another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from phpmodels.cases.case import Case, load_case
from phpmodels.cases.keys import TURNS, Key, find_key, search_range, split_vary, with_turns
from phpmodels.cases.quantities import quantity
from phpmodels.cases.settings import Settings
from phpmodels.errors import InputError, SolverError
from phpmodels.stability.onset.answer import Onset
from phpmodels.stability.onset.finding import CaseSource, onset
from phpmodels.stability.onset.report import threshold_text
from phpmodels.support.readable import Page, Readable, Rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Values of the second key, when it has only a range.
COLUMNS = 7
DEFAULT_TURNS = 2, 3, 4, 6, 8, 12


@dataclass(frozen=True, eq=False, repr=False)
class OnsetMap(Readable):
    """The answer of `onset_map`. It prints as a table of thresholds.

    `key` is the key in which the thresholds were found, and `across` is the second key. `values` are the SI
    values of the second key. `answers` has an `Onset` for each value, or a sentence that says why the
    analysis failed there.
    """

    key: Key
    across: Key
    values: list[float]
    answers: list[Onset | str]

    @property
    def thresholds(self) -> list[float | None]:
        """The threshold at each of the `values`, in SI, or None where none was found."""
        return [answer.threshold if isinstance(answer, Onset) else None for answer in self.answers]

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON keys, in SI. Under "map" are those of `onset` for each value."""
        rows: list[dict[str, Any]] = []
        warnings = []
        row: dict[str, Any]
        for value, answer in zip(self.values, self.answers, strict=True):
            row = answer.summary if isinstance(answer, Onset) else {"threshold": None, "warnings": [answer]}
            rows.append({"value": value, **row})
            warnings += [
                f"{self.across.name} = {self.across.show(value)}: {text}" for text in row["warnings"]
            ]
        return {"key": self.key.name, "across": self.across.name, "map": rows, "warnings": warnings}

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot the threshold and its frequency against the second key.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        from phpmodels.stability.onset.plot import plot_onset_map
        from phpmodels.support.figures import deliver

        return deliver(plot_onset_map(self), path)

    def _page(self) -> Page:
        rows = [(self.across.name, f"Threshold in {self.key.name}")] + [
            (self.across.show(value), threshold_text(answer) if isinstance(answer, Onset) else "failed")
            for value, answer in zip(self.values, self.answers, strict=True)
        ]
        return Page([Rows(rows, headed=True)], self.summary["warnings"])


def onset_map(
    case: CaseSource,
    vary: str,
    across: str,
    values: Sequence[object] = (),
    *,
    set: Settings = (),
    starts: int | None = None,
    progress: Callable[[float, float | None], None] | None = None,
    status: Callable[[str], None] | None = None,
    interim: Callable[[str], None] | None = None,
) -> OnsetMap:
    """Find the threshold in one key at several values of a second key.

    - `case` is a `Case`, the path of a case file, or a mapping of its tables.
    - `vary` is the key in which each threshold is found, as in `onset`.
    - `across` is the second key. It is a continuous key or "tube.turns".
    - `values` are the values of the second key. They can also be written `across="KEY=a,b,c"`. Two values of
      a continuous key are the ends of a range, in which seven values are taken. Without values, a default
      range is used.
    - `set` and `starts` are as in `onset`.
    - `progress` is called with the number of values done and their count, `status` with a sentence before
      each value, and `interim` as in `onset`.

    Returns an `OnsetMap`, with an answer of `onset` for each value.
    """
    case = load_case(case, set)
    varied, ends = split_vary(vary)
    key = find_key(case, varied)
    search_range(case, key, ends)
    name, written = split_vary(across)
    if name == varied:
        raise InputError(f"A map needs two different keys, and both are {name}.")
    second, numbers, cases = _columns(case, name, written or values)
    answers: list[Onset | str] = []
    previous = None
    for done, column in enumerate(cases):
        if status:
            status(f"At {name} = {second.show(numbers[done])}.")
        if progress:
            progress(done, len(cases))
        try:
            previous = onset(column, vary, start=previous, starts=starts, interim=interim)
            answers.append(previous)
        except SolverError as error:
            answers.append(str(error))
    if previous is None:
        raise SolverError(str(answers[0]))
    return OnsetMap(key, second, numbers, answers)


def _columns(case: Case, name: str, given: Sequence[object]) -> tuple[Key, list[float], list[Case]]:
    if name == TURNS:
        cases = sorted((with_turns(case, n) for n in given or DEFAULT_TURNS), key=lambda c: c.tube.turns)
        return Key(name, case.tube.turns, quantity("1")), [c.tube.turns for c in cases], cases
    key = find_key(case, name)
    if len(given) in (0, 2):
        numbers = np.linspace(*search_range(case, key, given), COLUMNS).tolist()
    else:
        numbers = sorted(key.read(value) for value in given)
    return key, numbers, [key.set(case, number) for number in numbers]
