"""Periodic orbits along a key."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from phpmodels.cases.case import Case
from phpmodels.cases.keys import Key, find_key, search_range, split_vary
from phpmodels.cases.settings import Settings
from phpmodels.equations import Model
from phpmodels.errors import InputError
from phpmodels.stability.orbits.finding import (
    MOTION,
    SETTLE,
    NoOrbitError,
    Orbit,
    Source,
    Subject,
    find_orbit,
)
from phpmodels.support.readable import Page, Readable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["OrbitBranch", "orbit_branch"]


@dataclass(frozen=True, repr=False)
class OrbitBranch(Readable):
    """The answer of `orbit_branch`. It prints a line for each value.

    `key` is the name of the key, and `values` are its values in SI. `orbits` has an `Orbit` for each value,
    or None where none was found. `reasons` then says why.

    Indexing gives one entry of the orbits' summaries as an array, as in `branch["amplitude"]`. The array has
    NaN where there is no orbit.
    """

    key: str
    values: np.ndarray
    orbits: list[Orbit | None]
    reasons: list[str | None]
    _case_key: Key | None = None  # A bare model's parameter has none, and is shown in SI.

    def __getitem__(self, name: str) -> np.ndarray:
        return np.array([orbit.summary[name] if orbit else np.nan for orbit in self.orbits])

    @property
    def summary(self) -> dict[str, Any]:
        """A dictionary with the name of the "key", and the `rows` under "orbits"."""
        return {"key": self.key, "orbits": self.rows()}

    def rows(self) -> list[dict[str, Any]]:
        """Return a dictionary for each value, with the orbit's summary in SI or why there is no orbit."""
        return [
            {"value": value, "stable": orbit.stable, **orbit.summary}
            if orbit
            else {"value": value, "reason": reason}
            for value, orbit, reason in zip(self.values.tolist(), self.orbits, self.reasons, strict=True)
        ]

    def _page(self) -> Page:
        show = self._case_key.show if self._case_key else "{:.6g}".format
        return Page(
            [
                f"{self.key} = {show(row['value'])}: "
                + (
                    row.get("reason")
                    or f"amplitude {row['amplitude']:.4g} {orbit and orbit.motion_unit}, "
                    f"{row['frequency_Hz']:.4g} Hz, {'stable' if row['stable'] else 'unstable'}"
                )
                for row, orbit in zip(self.rows(), self.orbits, strict=True)
            ]
        )

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot the amplitude, the frequency and the largest multiplier against the key.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        from phpmodels.stability.orbits.plot import plot_branch
        from phpmodels.support.figures import deliver

        return deliver(plot_branch(self, self._case_key), path)


def orbit_branch(
    case: Source,
    key: str,
    values: Iterable[float | str],
    *,
    set: Settings = (),
    settle: float = SETTLE,
    motion: str = MOTION,
) -> OrbitBranch:
    """Follow a periodic orbit through several values of one key.

    Each orbit is continued from the previous one, so unstable orbits can be found too. Where continuing
    fails, a simulation starts anew.

    - `case` is a case, as `load_case` takes it, or a `Model`.
    - `key` is a continuous key of the case, or a parameter of the model.
    - `values` are taken in the order given, so begin where the motion is strong. They are numbers in SI or,
      for a case, strings with a unit.
    - `set`, `settle` and `motion` are as in `periodic_orbit`.

    Returns an `OrbitBranch`, with an orbit for each value at which one was found.
    """
    subject = Subject.of(case, set, motion, settle)
    subject.value(key)
    source = subject.source
    case_key = None if isinstance(source, Model) else find_key(source, key)
    numbers = [case_key.read(value) if case_key else float(value) for value in values]
    if not numbers:
        raise InputError(f"{key}: give at least one value.")
    orbits: list[Orbit | None] = []
    reasons: list[str | None] = []
    for number in numbers:
        orbit, reason = None, None
        if orbits and (last := orbits[-1]) and not last.trivial["neutral"]:
            with suppress(NoOrbitError):
                orbit = last.continued({key: number})
        try:
            orbit = orbit or find_orbit(subject, {key: number})
        except NoOrbitError as error:
            reason = str(error)
        orbits.append(orbit)
        reasons.append(reason)
    return OrbitBranch(key, np.array(numbers), orbits, reasons, case_key)


def branch_over_range(case: Case, vary: str | None, count: int) -> OrbitBranch:
    """Orbits at evenly spaced values of `KEY=LOW,HIGH`, from the top down."""
    name, ends = split_vary(vary or "")
    if not ends or count < 2:
        raise InputError("--amplitude takes a count of 2 or more, and one --vary KEY=LOW,HIGH.")
    low, high = search_range(case, find_key(case, name), ends)
    return orbit_branch(case, name, np.linspace(high, low, count).tolist())
