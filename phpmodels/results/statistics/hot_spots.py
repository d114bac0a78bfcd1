"""Whether a part of the evaporator has dried out while the rest of the pipe still works."""

import numpy as np

from phpmodels.engine.history import History
from phpmodels.results.statistics.histories import SAME_TIME
from phpmodels.results.statistics.means import batch_means

# In s. A leg that is dry for less long is often wetted again.
WINDOW = 5.0
# Of the evaporator's absolute temperature, so about 60 K. Wet walls differ by a few kelvin.
EXCESS = 0.2


def hot_spot(history: History) -> str | None:
    """In words, that the hottest wall was far above the evaporator's mean at the end of the run. Else None.

    The excess must also pass the difference between the ends, which it does not in a pipe that only conducts.
    """
    time, series = history.time, history.series
    ends, start = ("evaporator_temperature", "condenser_temperature"), time[-1] - WINDOW
    if start < time[0] - SAME_TIME or not series.keys() >= {*ends, "peak_wall_temperature"}:
        return None
    hot, cold = (batch_means(time, series[end].values, start, 1)[0] for end in ends)
    excess = np.mean(series["peak_wall_temperature"].values[time > start]) - hot
    if not excess > max(EXCESS * hot, hot - cold):
        return None
    return (
        f"A part of the wall has dried out: in the last {WINDOW:g} s it was {excess:.0f} K hotter than the "
        "evaporator's mean."
    )
