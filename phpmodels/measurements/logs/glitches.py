"""Readings that are a logger's fault, and no measurement."""

import numpy as np
from scipy.ndimage import median_filter

# What loggers write for a sensor that is open, absent or out of range, in the column's own unit: the ends of
# their number formats, of the DS18B20 and of the common thermocouple types, and rows of eights and nines.
_ENDS = (327.67, 327.68, 655.35, 1023.75, 2047.75, 3276.7, 3276.8, 6553.5, 32767, 32768, 65535)
_DIGITS = (888, 888.8, 8888, 999, 999.9, 999.99, 9999, 9999.9, 99999, 999999)
CODES = [sign * code for code in (*_ENDS, *_DIGITS) for sign in (1, -1)]
SENSOR_CODES = [-127, -196.6, -200, -270, -99, -99.9, 1370, 1372, 1768]
# These are also ordinary temperatures, so a column may hold nothing else.
ORDINARY_CODES = [0, 32, 85, 185]
# A median over this many rows passes over a spike of up to three.
WINDOW = 7
# A glitch leaves the line by this many of the usual changes between the rows around it.
USUAL_CHANGES, AROUND = 10, 21
# And by so many K: if it is a known code, if it is a short spike, and if it is any other value.
CODE_JUMP, SPIKE, FAR = 2.0, 10.0, 100.0
# For a power, the same as shares of the column's high readings.
POWER_SHARES = 0.25, 0.25, 10.0


def find_glitches(numbers: np.ndarray, values: np.ndarray, quantity: str) -> np.ndarray:
    """Which rows hold one. `numbers` are as written, and `values` in SI, with NaN for no reading.

    >>> column = np.array([20.0, 30, 35, 38, 85, 38, 38, 38, -127, -127])
    >>> np.flatnonzero(find_glitches(column, column + 273.15, "temperature")).tolist()
    [4, 8, 9]
    """
    found, known = np.zeros(len(values), dtype=bool), np.flatnonzero(~np.isnan(values))
    numbers, values = numbers[known], values[known]
    thermal = quantity == "temperature"
    coded = np.isin(numbers, CODES + SENSOR_CODES * thermal)
    if coded.all() or len(known) < WINDOW:
        found[known] = coded.all()
        return found
    code_jump, spike, far = CODE_JUMP, SPIKE, FAR
    if not thermal:
        level = np.abs(median_filter(values[~coded], WINDOW, mode="mirror")).max()
        code_jump, spike, far = (share * level for share in POWER_SHARES)
    coded |= np.isin(numbers, ORDINARY_CODES * thermal)
    usual = USUAL_CHANGES * median_filter(np.abs(np.diff(values, append=values[-2])), AROUND, mode="mirror")
    stuck = _stands_apart(values, np.maximum(np.where(coded, code_jump, far), usual * ~coded), coded)
    found[known[stuck]] = True
    known, values, usual = known[~stuck], values[~stuck], usual[~stuck]
    # The first filter follows a steep start, and the second sees a spike in the first or the last row.
    for mode, least in ("nearest", spike), ("mirror", far):
        found[known] |= np.abs(values - median_filter(values, WINDOW, mode=mode)) > np.maximum(least, usual)
    return found


def _stands_apart(values: np.ndarray, least: np.ndarray, coded: np.ndarray) -> np.ndarray:
    """Runs of one value that the signal jumps to and comes back from. At an end, it must be a code."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan))
    levels, least, coded = values[starts], least[starts], coded[starts]
    changes = np.diff(levels)
    before, after = np.append(np.nan, changes), np.append(-changes, np.nan)
    # A warming pipe may start at an ordinary code, but then moves on by more than a code's least jump.
    gentle = np.median(np.abs(changes)) if len(changes) > 2 else 0.0
    at_end = coded & (np.fmin(np.abs(before), np.abs(after)) > np.maximum(least, SPIKE + 2 * gentle))
    at_end[1:-1] = False
    inside = (before * after > 0) & (np.minimum(np.abs(before), np.abs(after)) > least)
    return np.repeat(inside | at_end, np.diff(starts, append=len(values)))
