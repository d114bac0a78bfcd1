"""A run's case for a reader: as it was typed, or else in the units that people use."""

import math
import re
import tomllib
from typing import Any

from phpmodels.cases.typed import as_toml
from phpmodels.results.result import Result
from phpmodels.support.temperatures import CELSIUS, Scale

# As `Case.to_toml` writes a quantity.
_QUANTITY = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?) (\S+)")
# In m. A shorter length is shown in micrometres.
SHORTEST_IN_MM = 1e-4
# The keys of these tables come from plug-ins, so a name does not tell a temperature from a difference.
FOREIGN_TABLES = ("model", "components")


def case_text(result: Result, scale: Scale) -> tuple[str, str, tuple[str, ...]]:
    """A sentence on where the text comes from, the text, and the changes that were made to it."""
    if typed := result.typed_case:
        origin = "The case file, as it was typed." if typed.from_file else "The case, as given in Python."
        return origin, typed.text, typed.changes
    tables = {
        name: _readable(name, table, scale is CELSIUS and name not in FOREIGN_TABLES)
        if isinstance(table, dict)
        else table
        for name, table in tomllib.loads(result.case_toml).items()
    }
    return "The result does not hold the case as it was typed. These are its values.", as_toml(tables), ()


def _readable(key: str, value: Any, celsius: bool) -> Any:
    """
    >>> _readable("tube", {"pitch": "0.004 m", "fill_ratio": 0.55, "temperature": "293.15 K"}, True)
    {'pitch': '4 mm', 'fill_ratio': '55 %', 'temperature': '20 degC'}
    """
    if isinstance(value, dict):
        return {name: _readable(name, one, celsius) for name, one in value.items()}
    if isinstance(value, list):
        return [_readable(key, one, celsius) for one in value]
    if key == "fill_ratio" and isinstance(value, float):
        return f"{100 * value:.10g} %"
    if not (found := isinstance(value, str) and _QUANTITY.fullmatch(value)):
        return value
    number, unit = float(found[1]), found[2]
    if unit == "m":
        number, unit = (number * 1e6, "um") if 0 < abs(number) < SHORTEST_IN_MM else (number * 1e3, "mm")
    elif unit == "rad":
        number, unit = math.degrees(number), "deg"
    elif unit == "K" and celsius and key.endswith("temperature"):
        number, unit = round(CELSIUS.convert(number), 9), "degC"
    return f"{number:.10g} {unit}"
