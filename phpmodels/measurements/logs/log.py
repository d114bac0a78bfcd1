"""A logger's readings, in SI."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phpmodels.errors import InputError
from phpmodels.measurements.logs.glitches import find_glitches
from phpmodels.measurements.logs.headings import Heading, LogUnit, find_column, find_unit
from phpmodels.measurements.logs.layout import Table, name_rows
from phpmodels.measurements.logs.numbers import read_numbers, sample, split_number
from phpmodels.measurements.logs.stamps import Kind

# Outside these, in SI, a value is a logger's code for a fault, such as -9999 or 9.9e37.
POSSIBLE = {
    "temperature": (0.0, 2000.0),
    "power": (-900.0, 1e6),
    "voltage": (-900.0, 1e4),
    "current": (-900.0, 1e4),
}
BARE = {"temperature": "°C", "power": "W", "voltage": "V", "current": "A"}
# A bare temperature that stays above this is in kelvin: a test in °C starts from the room's.
LOWEST_BARE_KELVIN = 200.0
_ELECTRIC_NAMES = {
    "voltage": re.compile(r"volt|spannung|tensi[oó]n|电压|電圧|^[uv](_?\d+|_\w+)?$", re.IGNORECASE),
    "current": re.compile(r"current|\bamp|strom|courant|corriente|电流|電流|^i(_?\d+|_\w+)?$", re.IGNORECASE),
}


class Origin(NamedTuple):
    """The time of a log's first row, in s from the zero of its kind of time."""

    kind: Kind = "elapsed"
    seconds: float = 0.0


@dataclass(frozen=True)
class Log:
    """The readings of a logger's file, as `read_log` returns them.

    `path` and `sheet` say where they were read. `time` is in seconds from the first row, and strictly
    increases.

    A column is converted when you ask for it, with `temperature`, `power` or `electric_power`. Whatever that
    conversion assumes or leaves out is added to the list `warnings`.
    """

    path: Path
    sheet: str | None
    time: np.ndarray
    warnings: list[str]
    table: Table
    decimal: str | None
    origin: Origin = Origin()  # noqa: RUF009

    @property
    def columns(self) -> list[str]:
        """The names of the columns, without units."""
        return [heading.name for heading in self.table.headings if heading.name]

    def temperature(self, name: str, unit: str | None = None) -> np.ndarray:
        """Return the column `name` in K, with NaN where there is no reading.

        `unit` is the unit in which the column was logged. It replaces any that the file states.
        """
        return self._column(name, "temperature", unit)

    def power(self, name: str, unit: str | None = None) -> np.ndarray:
        """Return the column `name` in W, with NaN where there is no reading.

        `unit` is the unit in which the column was logged. It replaces any that the file states.
        """
        return self._column(name, "power", unit)

    def electric_power(self, first: str, second: str) -> np.ndarray:
        """Return the product of a column of voltage and a column of current, in W.

        `first` and `second` are the names of the two columns, in either order.
        """
        headings = [self.table.headings[self._find(name)] for name in (first, second)]
        kinds = [_electric_kind(heading) for heading in headings]
        voltage, current = (
            (second, first) if kinds[0] == "current" or kinds[1] == "voltage" else (first, second)
        )
        return self._column(voltage, "voltage", None) * self._column(current, "current", None)

    def _find(self, name: str) -> int:
        try:
            return find_column(self.table.headings, name)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None

    def _column(self, name: str, quantity: str, unit: str | None) -> np.ndarray:
        index = self._find(name)
        try:
            return self._convert(self.table.headings[index], self.table.cells[:, index], quantity, unit)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None

    def _convert(self, heading: Heading, cells: np.ndarray, quantity: str, given: str | None) -> np.ndarray:
        numbers = read_numbers(cells, self.decimal)
        if np.isnan(numbers).all():
            raise InputError(f'"{heading.title}" holds no numbers. Leave it out, or choose another column.')
        unit = self._unit(heading, cells[cells != ""], numbers, quantity, given)
        values = numbers * unit.scale + unit.offset
        low, high = POSSIBLE[quantity]
        values[~((values > low) & (values < high))] = np.nan
        if quantity != "temperature" and (cells == "").mean() > 0.5:
            self._warn(f'"{heading.title}" is mostly empty, so each value was held until the next.')
            values = values[np.maximum.accumulate(np.where(cells == "", 0, np.arange(len(cells))))]
        values[find_glitches(numbers, values, quantity)] = np.nan
        missing = np.isnan(values)
        if missing.all():
            raise InputError(f'"{heading.title}" holds no possible {quantity}, only such as "{cells[0]}".')
        if missing.any():
            rows, example = name_rows(self.table.rows[missing]), cells[missing.argmax()]
            self._warn(f'"{heading.title}" has no usable reading in {rows} (the first is "{example}").')
        return values

    def _unit(
        self, heading: Heading, cells: np.ndarray, numbers: np.ndarray, quantity: str, given: str | None
    ) -> LogUnit:
        in_cells = {unit for cell in sample(cells) if (unit := find_unit(split_number(cell)[1]))}
        stated = {find_unit(given)} if given else in_cells | ({find_unit(heading.unit)} - {None})
        if len(stated) > 1:
            raise InputError(f'"{heading.title}" mixes units. Write the whole column in one.')
        if quantity == "power" and not given and (kind := _electric_kind(heading)):
            raise InputError(
                f'"{heading.title}" is a {kind}, which is not a power. Multiply two columns, as in '
                '--power "Voltage*Current", or give --power-unit.'
            )
        unit = stated.pop() if stated else self._assume(numbers, heading.title, quantity)
        if unit is None or unit.quantity != quantity:
            advice = f", or check --{quantity}-unit" if quantity in ("temperature", "power") else ""
            raise InputError(
                f'"{heading.title}" is in {given or heading.unit or "a unit"}, which is not a {quantity}. '
                f"Choose another column{advice}."
            )
        return unit

    def _assume(self, numbers: np.ndarray, title: str, quantity: str) -> LogUnit | None:
        advice = f" If not, give --{quantity}-unit." if quantity in ("temperature", "power") else ""
        if symbol := self.table.units.get(quantity):
            self._warn(f'"{title}" was read in {symbol}, as the file states beside the table.{advice}')
            return find_unit(symbol)
        symbol = BARE[quantity]
        if quantity == "temperature" and np.nanpercentile(numbers, 10) > LOWEST_BARE_KELVIN:
            symbol = "K"
        self._warn(f'"{title}" has no known unit, so {symbol} was assumed.{advice}')
        return find_unit(symbol)

    def _warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)


def _electric_kind(heading: Heading) -> str | None:
    """Whether a column is a voltage or a current, by its unit or else by its name."""
    if unit := find_unit(heading.unit):
        return unit.quantity if unit.quantity in _ELECTRIC_NAMES else None
    if re.search("power|watt", heading.name, re.IGNORECASE):
        return None
    return next((kind for kind, name in _ELECTRIC_NAMES.items() if name.search(heading.name)), None)
