"""What the sets share: runs kept on disk, the correlations, and a row of the table."""

import hashlib
import json
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from phpmodels import InputError, Result, estimate, load_case, load_result, simulate

# A case as dotted keys. Plain numbers are in SI.
Keys = Mapping[str, Any]
ZERO_CELSIUS = 273.15
NOT_RUN = "not run"


class Value(NamedTuple):
    """A cell of the table, and for the plot its number, or a ceiling if only that is known."""

    text: str = ""
    number: float | None = None
    ceiling: float | None = None


class Row(NamedTuple):
    """One measured quantity. `met` is whether the untuned model meets the aim, or None without a test."""

    quantity: str
    measured: Value
    untuned: Value
    correlation: Value = Value()
    aim: str = ""
    met: bool | None = None
    calibrated: Value = Value()


class Runs(NamedTuple):
    """Runs in `folder`, named by their cases. Without `compute`, a missing one is None."""

    folder: Path
    compute: bool = True

    def path(self, inputs: object, suffix: str) -> Path:
        """Where the outcome of these inputs is kept."""
        digest = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
        return self.folder / f"{digest[:12]}{suffix}"

    def series(self, stages: Sequence[Keys], base: Keys | None = None) -> Iterator[Result | None]:
        """Run each stage from the state that the last left. Ends after one that halts or is missing.

        The stages' keys are set in `base`, the tables of a case.
        """
        result = None
        for count, keys in enumerate(stages, 1):
            path = self.path([base, stages[:count]] if base else stages[:count], ".nc")
            if not path.exists():
                if not self.compute:
                    yield None
                    return
                result = simulate(load_case(base or {}, {"run.keep": "means", **keys}), restart=result)
                if result.outcome == "interrupted":
                    raise KeyboardInterrupt
                result.save(path)
                print(f"{path}: {result.summary['regime']}", file=sys.stderr)
            yield (result := load_result(path))
            if result.summary["halt"]:
                return

    def one(self, keys: Keys, base: Keys | None = None) -> Result | None:
        """A single run."""
        return next(self.series([keys], base))


def stepped(keys: Keys, loads: Sequence[float], hold: float) -> list[Keys]:
    """Stages that hold each load for `hold` seconds, with means over the second half."""
    return [
        {**keys, "evaporator.power": load, "run.duration": hold * count, "run.discard": hold * (count - 0.5)}
        for count, load in enumerate(loads, 1)
    ]


def value(number: float) -> Value:
    """A number to three digits."""
    return Value(f"{number:.3g}", number)


def bracket(below: float, above: float) -> Value:
    """A threshold between two loads, at their geometric mean. `below` is 0 if the first load was past it."""
    if not below:
        return Value(f"under {above}", ceiling=above)
    return Value(f"{below} to {above}", math.sqrt(below * above))


def mean(result: Result | None, key: str, scale: float = 1.0) -> Value:
    """A mean of the summary with its standard error, and † if the run had not settled."""
    if result is None:
        return Value(NOT_RUN)
    summary = result.summary
    if summary["halt"] or summary[key] is None:
        return Value(summary["regime"])
    number, error = scale * summary[key], scale * (summary["uncertainty"][key] or 0)
    text = f"{number:.3g}" + (f" ± {float(f'{error:.1g}'):.4f}".rstrip("0").rstrip(".") if error else "")
    return Value(text + ("" if summary["stationary"] else "†"), number)


def correlated(keys: Keys, key: str, scale: float = 1.0) -> Value:
    """What the correlations give for a case."""
    try:
        return value(scale * estimate(load_case({}, keys))[key])
    except InputError:
        return Value("refused")


def within(ours: Value, lowest: float, highest: float) -> bool | None:
    """Whether a result lies in a range. One without a number fails, and one not run is not judged."""
    if NOT_RUN in ours.text:
        return None
    return ours.number is not None and lowest <= ours.number <= highest
