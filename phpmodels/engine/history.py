"""What a run leaves behind, as plain arrays."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Series:
    """One recorded quantity.

    `role` is "value" for a variable, "stored" for the content of a ledger, "supplied" for the time
    integral of one of its terms, and "averaged" for the time integral of a quantity whose mean is wanted.
    """

    values: np.ndarray
    unit: str
    doc: str
    role: str = "value"
    ledger: str | None = None


@dataclass(frozen=True)
class Records:
    """The instances of one group: `count[k]` consecutive rows belong to the frame at `time[k]`."""

    time: np.ndarray
    count: np.ndarray
    id: np.ndarray
    series: dict[str, Series]


@dataclass(frozen=True)
class History:
    """Quantities of the whole device against `time`, and the records of each group."""

    time: np.ndarray
    series: dict[str, Series]
    groups: dict[str, Records]


@dataclass(frozen=True)
class Halt:
    """Why a component ended the run, and the regime that this amounts to, if any.

    `beyond_data` says that the fluid's data ended, so that nothing is known of what the pipe would have done.
    """

    reason: str
    regime: str | None = None
    event: str = ""
    beyond_data: bool = False
