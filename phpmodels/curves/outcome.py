"""The answer of `curve`, and its table and CSV."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from os import PathLike
from typing import TYPE_CHECKING, Any

from phpmodels.cases.case import Case
from phpmodels.curves.loads import dry_out, startup
from phpmodels.curves.rig import Held
from phpmodels.results.report import point_rows
from phpmodels.results.statistics.points import point
from phpmodels.results.store.export import cell
from phpmodels.support.readable import Page, Readable, Rows
from phpmodels.support.storage import user_path, writing
from phpmodels.support.temperatures import case_scale

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A run's warning that only says again what its row does.
IN_THE_TABLE = "Not shown to be steady", "The means did not settle"


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Readable):
    """The answer of `curve`. It prints as a table with a row for each load.

    - `case` is the case that was run.
    - `held` has an entry for each load, in the order in which they were held. Each entry has the `power`, in
      W, and the `result` of its run.
    - `measured` are the measured points that were given for comparison.
    - `notes` are the warnings that came of reading those points.
    - `reused` is the number of loads that were read from the store instead of being run.
    """

    case: Case
    held: list[Held]
    measured: list[dict[str, Any]]
    notes: list[str]
    reused: int = 0

    @cached_property
    def points(self) -> list[dict[str, Any]]:
        """A dictionary for each load, with its SI means, its verdicts and its "direction", up or down."""
        falling = [False, *(now.power < before.power for before, now in pairwise(self.held))]
        return [
            point(one.power, one.result.summary) | {"direction": "down" if down else "up"}
            for one, down in zip(self.held, falling, strict=True)
        ]

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The dictionary that `phpmodels curve --json` prints, in SI."""
        rows = list(zip(self.held, self.points, strict=True))
        up = sorted((one for one, row in rows if row["direction"] == "up"), key=lambda one: one.power)
        down = [one for one, row in rows if row["direction"] == "down"]
        turning = [one for one in up if not one.halted][-1:] if down else []
        brackets = {
            "startup_power_W": startup(up),
            "dry_out_power_W": dry_out(up),
            "stop_power_W": startup(sorted([*down, *turning], key=lambda one: one.power)),
        }
        first = self.held[0].result.summary
        return {
            "points": self.points,
            **{key: ends and [end.power for end in ends] for key, ends in brackets.items()},
            "empty_tube_resistance_K_per_W": first["empty_tube_resistance_K_per_W"],
            "model_error": first["model_error"],
            "measured": self.measured,
            "reused": self.reused,
            "warnings": list(dict.fromkeys([*self._warnings(), *self.notes])),
        }

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write a CSV file to `path`, with a row for each load and the JSON keys as headings."""
        records = [
            {key: value for key, value in row.items() if key != "uncertainty"}
            | {f"uncertainty.{key}": value for key, value in row["uncertainty"].items()}
            for row in self.points
        ]
        with writing(user_path(path)) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([records[0], *(map(cell, record.values()) for record in records)])

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot the thermal resistance and the walls' temperatures against the load.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        from phpmodels.curves.plot import plot_curve
        from phpmodels.support.figures import deliver

        return deliver(plot_curve(self.summary, self.case.title, case_scale(self.case)), path)

    def _warnings(self) -> Iterator[str]:
        if not any(one.works for one in self.held):
            yield "The pipe works at none of these loads."
        if unknown := dict.fromkeys(f"{one.power:g}" for one in self.held if one.works is None):
            key = "run.duration" if self.case.run.duration else "run.max_duration"
            yield f"The runs at {', '.join(unknown)} W are too short to tell whether it works. Raise {key}."
        for one in self.held:
            summary = one.result.summary
            for text in summary["warnings"]:
                if text in one.result.annotations.get("warnings", ()):
                    yield text
                elif not text.startswith(IN_THE_TABLE):
                    yield f"At {one.power:g} W: {text}"

    def _page(self) -> Page:
        summary, rows = self.summary, []
        labels = {"startup_power_W": "Starts to work", "dry_out_power_W": "Dries out"}
        if any(row["direction"] == "down" for row in self.points):
            labels["stop_power_W"] = "Coming down, stops"
        for key, label in labels.items():
            ends = summary[key]
            rows.append(
                (label, f"between {ends[0]:g} and {ends[1]:g} W" if ends else "not within these loads")
            )
        if empty := summary["empty_tube_resistance_K_per_W"]:
            rows.append(("Empty tube", f"{empty:.3g} K/W"))
        if summary["model_error"]:
            rows.append(("Model error", f"about {summary['model_error']:.0%} of the resistance"))
        return Page([point_rows(self.points, case_scale(self.case)), "", Rows(rows)], summary["warnings"])
