"""The answer of `calibrate`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

from phpmodels.cases.case import Case
from phpmodels.measurements.calibration.parameters import Parameter
from phpmodels.support.readable import Page, Readable, Rows
from phpmodels.support.storage import user_path, writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ERROR_COLUMNS = {"before": "untuned", "fitted": "fitted", "left_out": "left out", "held_out": "held out"}


@dataclass(frozen=True, repr=False)
class Calibration(Readable):
    """The answer of `calibrate`. It prints the fitted values, and the errors before and after the fit.

    `case` is the case with the fitted values. `parameters` describes each fitted key and its range. `summary`
    is the dictionary that `phpmodels calibrate --json` prints, in SI.
    """

    case: Case
    parameters: list[Parameter]
    summary: dict[str, Any]

    def save(self, path: str | PathLike[str]) -> None:
        """Write the calibrated case to `path` as TOML, with the intervals and the warnings as comments."""
        notes = ["Calibrated by phpmodels.", *self._parameter_lines(), *self.summary["warnings"]]
        heading = "".join(f"# {''.join(filter(str.isprintable, note))}\n" for note in notes)
        with writing(user_path(path)) as scratch:
            scratch.write_text(f"{heading}\n{self.case.to_toml()}", encoding="utf-8")

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Plot the model against the measurements, and the interval of each fitted key.

        Returns the Matplotlib figure, and saves it to `path` if that is given.
        """
        from phpmodels.measurements.calibration.plot import plot_calibration
        from phpmodels.support.figures import deliver

        return deliver(plot_calibration(self.case, self.parameters, self.summary), path)

    def _page(self) -> Page:
        summary, errors = self.summary, self.summary["rms_error"]
        columns = [key for key in ERROR_COLUMNS if any(row[key] is not None for row in errors.values())]
        rows = [["Rms error", *(ERROR_COLUMNS[key] for key in columns)]]
        rows += [
            [name, *("-" if row[key] is None else f"{row[key]:.3g}" for key in columns)]
            for name, row in errors.items()
        ]
        verdict = "confirms" if summary["confirmed"] else "does not confirm"
        return Page(
            [
                f"Calibrated in {summary['runs']} runs. A new run at the fitted values {verdict} the fit.",
                *self._parameter_lines(),
                "",
                Rows(rows, headed=True),
            ],
            summary["warnings"],
        )

    def _parameter_lines(self) -> list[str]:
        lines = []
        for parameter in self.parameters:
            found = self.summary["parameters"][parameter.name]
            low, high = map(parameter.show, found["interval"])
            interval = f"95 %: {low} to {high}" if found["identified"] else "not identified"
            lines.append(f"{parameter.name} = {parameter.show(found['value'])} ({interval})")
        return lines


def rms_errors(readings: list[dict[str, Any]]) -> dict[str, dict[str, float | None]]:
    """For each measured key, the rms miss of each kind of prediction."""

    def rms(name: str, key: str, held_out: bool) -> float | None:
        squares = [
            (reading[key] - reading["measured"]) ** 2
            for reading in readings
            if reading["name"] == name and reading["held_out"] == held_out and reading[key] is not None
        ]
        return math.sqrt(sum(squares) / len(squares)) if squares else None

    return {
        name: {key: rms(name, key, False) for key in ("before", "fitted", "left_out")}
        | {"held_out": rms(name, "fitted", True)}
        for name in dict.fromkeys(reading["name"] for reading in readings)
    }
