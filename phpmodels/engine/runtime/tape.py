"""Collecting the frames that the driver records, and turning them into a history."""

import numpy as np

from phpmodels.engine.history import History, Records, Series
from phpmodels.equations.assembly import Output
from phpmodels.equations.declarations import DEVICE

Take = dict[str, np.ndarray]


class Tape:
    """See `driver.recording` for what a row holds. `outputs` is by group, in the driver's order."""

    def __init__(self, outputs: dict[str, list[Output]]) -> None:
        self._outputs = outputs
        self._widths = np.array([1 + len(listed) for listed in outputs.values()])
        self._widths[0] += len(outputs)
        self._buffer = np.empty((len(outputs), 0))
        self._takes: list[Take] = []
        self.size = 0
        """The bytes that the takes hold."""

    def frame_size(self, groups: np.ndarray) -> int:
        """The most numbers that one frame can add to a row."""
        return int((self._widths * groups["capacity"] * (groups["record_every"] > 0)).max())

    def blank(self, groups: np.ndarray, frames: int) -> np.ndarray:
        """Room for the driver to record that many frames."""
        if self._buffer.shape[1] < (size := frames * self.frame_size(groups)):
            self._buffer = np.empty((len(groups), size))
        groups["recorded"] = 0
        return self._buffer

    def take(self, groups: np.ndarray) -> Take:
        """What has been recorded on the last blank."""
        rows = zip(self._outputs, self._buffer, groups["recorded"], self._widths, strict=True)
        return {name: row[:used].reshape(-1, width).copy() for name, row, used, width in rows}

    def keep(self, take: Take) -> None:
        """Add it to the takes."""
        self._takes.append(take)
        self.size += sum(rows.nbytes for rows in take.values())

    def history(self, last: Take) -> History:
        """All takes, and `last` too unless its time is there already."""
        until = next((take[DEVICE][-1, 0] for take in reversed(self._takes) if len(take[DEVICE])), np.nan)
        there = np.isclose(last[DEVICE][0, 0], until, rtol=1e-13, atol=0)
        return self._assemble(self._takes if there else [*self._takes, last])

    def hand_over(self) -> History:
        """All takes, which the tape then forgets."""
        takes, self._takes, self.size = self._takes, [], 0
        return self._assemble(takes)

    def _assemble(self, takes: list[Take]) -> History:
        device = np.concatenate([take[DEVICE] for take in takes])
        time, groups = device[:, 0].copy(), {}
        for name, counts in zip(self._outputs, device[:, -len(self._outputs) :].T, strict=True):
            if name != DEVICE and (present := counts >= 0).any():
                rows = np.concatenate([take[name] for take in takes])
                ids = rows[:, 0].astype(np.int64)
                groups[name] = Records(
                    time[present], counts[present].astype(np.int64), ids, self._series(name, rows)
                )
        return History(time, self._series(DEVICE, device), groups)

    def _series(self, group: str, rows: np.ndarray) -> dict[str, Series]:
        return {
            output.name: Series(rows[:, column].copy(), output.unit, output.doc, output.role, output.ledger)
            for column, output in enumerate(self._outputs[group], start=1)
        }
