"""The answer of `reduce`, and its table, CSV and plot."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from phpmodels.measurements.reduction.points import Readings
from phpmodels.results.store.export import cell
from phpmodels.support.readable import Page, Readable, Rows
from phpmodels.support.storage import user_path, writing
from phpmodels.support.temperatures import Scale, scale_at

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STARTUP_KEYS = "startup", "startup_time_s", "startup_power_W", "startup_at_s"


@dataclass(frozen=True, repr=False)
class Reduction(Readable):
    """The answer of `reduce`. It prints as a table with a row for each step of power.

    - `steps` has a dictionary for each step, in SI, with its means, their "uncertainty" and whether it is
      "steady".
    - `readings` has the arrays `time`, `power`, `evaporator` and `condenser` from which the steps came.
    - `path`, `sheet` and `columns` say where those were read.
    - `warnings` say what was assumed or left out.
    """

    path: Path
    sheet: str | None
    columns: dict[str, list[str]]
    readings: Readings
    steps: list[dict[str, Any]]
    warnings: list[str]

    @property
    def startup(self) -> dict[str, Any]:
        """A dictionary that says how and when the pipe started. Its values are None if no start was seen.

        The start is "sudden" at the first overshoot of temperature or, if there is none, "gradual" at the
        first settling. "startup_time_s" counts from the beginning of that step.
        """
        for kind, key in (("sudden", "overshoot_time_s"), ("gradual", "settling_time_s")):
            for step in self.steps:
                if step[key] is not None:
                    values = kind, step[key], step["power_W"], step["start_s"] + step[key]
                    return dict(zip(STARTUP_KEYS, values, strict=True))
        return dict.fromkeys(STARTUP_KEYS)

    @property
    def summary(self) -> dict[str, Any]:
        """The dictionary that `phpmodels reduce --json` prints, in SI."""
        return {"steps": self.steps, **self.startup, "warnings": self.warnings}

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write a CSV file to `path`, with a row for each step and the JSON keys as headings.

        The column "steady" marks the steps that are steady points.
        """
        path = user_path(path)
        origin = {f"{role}_columns": "; ".join(names) for role, names in self.columns.items()}
        origin |= {"file": self.path.name, "sheet": self.sheet or ""}
        records = [
            {key: value for key, value in step.items() if key != "uncertainty"}
            | {f"uncertainty.{key}": value for key, value in step["uncertainty"].items()}
            | origin
            for step in self.steps
        ]
        # Excel reads UTF-8 only after a byte-order mark, which some other readers trip over.
        encoding = "ascii" if "".join(origin.values()).isascii() else "utf-8-sig"
        with (
            writing(path) as scratch,
            scratch.open("w", newline="", encoding=encoding, errors="replace") as file,
        ):
            csv.writer(file).writerows([records[0], *(map(cell, record.values()) for record in records)])

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot the history with the stretches that were averaged, and the resistance against the power.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        from phpmodels.measurements.reduction.plot import plot_reduction
        from phpmodels.support.figures import deliver

        return deliver(plot_reduction(self.path, self.readings, self.steps, self.startup, self._scale), path)

    @property
    def _scale(self) -> Scale:
        return scale_at(min((step["condenser_temperature_K"] for step in self.steps), default=None))

    def _page(self) -> Page:
        scale = self._scale
        walls = f"Evaporator ({scale.unit})", f"Condenser ({scale.unit})"
        titles = "Step", "Power (W)", *walls, "Resistance (K/W)", "Steady"
        table = [titles, *(_row(number, step, scale) for number, step in enumerate(self.steps, 1))]
        kind, time, power, _ = self.startup.values()
        start = f"{kind}, {time:.0f} s into the step of {power:.4g} W" if kind else "none seen"
        return Page([Rows(table, headed=True), f"Start-up: {start}."], self.warnings)


def _row(number: int, step: dict[str, Any], scale: Scale) -> tuple[str, ...]:
    def shown(key: str, form: str, offset: float = 0.0) -> str:
        error = step["uncertainty"][key]
        return f"{step[key] - offset:{form}}" + ("" if error is None else f" ± {error:{form}}")

    return (
        str(number),
        shown("power_W", ".2f"),
        shown("evaporator_temperature_K", ".2f", scale.zero),
        shown("condenser_temperature_K", ".2f", scale.zero),
        shown("thermal_resistance_K_per_W", ".4f"),
        f"after {step['settling_time_s']:.0f} s" if step["steady"] else "no",
    )
