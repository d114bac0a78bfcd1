"""A block of frames as compact text. `assets/unpacking.js` is the inverse."""

import base64
import math
import zlib
from typing import Any

import numpy as np

from phpmodels.viewer.charts import SENSOR
from phpmodels.viewer.frames import Block

# To what each column is rounded, in SI. Any other keeps `DIGITS` digits of its largest value.
STEPS = {"time": 1e-7, "left": 1e-5, "length": 1e-5, "position": 1e-4, "drift": 1e-4, "velocity": 1e-3}
TEMPERATURE_STEP = 0.01
DIGITS = 5
# Differences of codes, doubled for their sign, must fit 32 bits.
MOST_CODES = 2**29


def pack(block: Block) -> dict[str, Any]:
    """Each column is rounded to whole steps and differenced, and the bytes of each rank are put together."""
    columns, content = [], []
    for group, table in block.items():
        count = table.get("count", np.ones(1, int))
        # Where every record has as many rows, a row is most like the same one of the record before.
        stride = max(int(count[0]), 1) if (count == count[0]).all() else 1
        for name, values in table.items():
            lag = 1 if name in ("record", "count") else stride
            codes, zero, step = _quantise(name, values)
            changes = codes.copy()
            changes[lag:] -= codes[:-lag]
            unsigned = ((changes << 1) ^ (changes >> 63)).astype("<u4")
            content.append(unsigned.view(np.uint8).reshape(-1, 4).T.tobytes())
            columns.append([group, name, len(values), zero, step, lag])
    time = block["device"]["time"]
    return {
        "start": float(time[0]),
        "end": float(time[-1]),
        "columns": columns,
        "bytes": base64.b64encode(zlib.compress(b"".join(content), 4)).decode("ascii"),
    }


def _quantise(name: str, values: np.ndarray) -> tuple[np.ndarray, float, float]:
    """Codes such that a value is (zero + code) × step. Code 0 stands for one that is not finite."""
    finite = np.isfinite(values)
    low, high = (float(values[finite].min()), float(values[finite].max())) if finite.any() else (0.0, 0.0)
    if values.dtype.kind in "iu":
        step = 1.0
    elif name.endswith("temperature") or name.startswith(SENSOR):
        step = TEMPERATURE_STEP
    else:
        step = STEPS.get(name) or 10.0 ** (math.ceil(math.log10(max(-low, high, 1e-30))) - DIGITS)
    step = max(step, (high - low) / MOST_CODES, max(-low, high) * 2.0**-50)
    zero = float(round(low / step) - 1)
    return np.where(finite, np.round(values / step) - zero, 0).astype(np.int64), zero, step
