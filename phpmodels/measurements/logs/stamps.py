"""Dates and clock times as seconds."""

import math
import re
from contextlib import suppress
from datetime import datetime
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np
from dateutil import parser

from phpmodels.measurements.logs.clock_styles import plain_style

HOUR = 3600.0
DAY = 86400.0
_CLOCK = re.compile(
    r"(?<![\d:+])(\d{1,6}):(\d\d?)(?::(\d\d?))?(?:[.,:](\d+))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:([+-])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)
_NO_YEAR = datetime(2000, 1, 1)  # A leap year, so that 29 February can be read.
# A spreadsheet shows a duration of over a day as a date just after its calendar begins.
_CALENDAR_BEGINS = datetime(1910, 1, 1).toordinal()

Kind = Literal["elapsed", "clock", "dated"]


class Times(NamedTuple):
    """Seconds, with NaN where there is no time. They count from midnight of `day` if they are dated."""

    seconds: np.ndarray
    kind: Kind
    day: int = 0


def has_clock(cell: str) -> bool:
    return bool(_CLOCK.search(plain_style(cell)))


def is_date(cell: str) -> bool:
    cell = plain_style(cell)
    return bool(re.search(r"\d[-/. ]+\w+[-/. ]+\d|^[A-Za-z]{3}.*\d{4}", cell) and _days(cell))


def read_stamps(cells: list[str], unit: str, warnings: list[str]) -> Times:
    """`unit` may say "mm:ss" or "hh:mm"."""
    if any(plain_style(cell) != cell for cell in [*cells[:: max(1, len(cells) // 200)], cells[-1]]):
        cells = list(map(plain_style, cells))
    in_minutes = _minutes_first(cells, unit, warnings)
    seconds, dates = np.full(len(cells), math.nan), []
    for index, cell in enumerate(cells):
        if found := _CLOCK.search(cell):
            seconds[index] = _seconds(found, in_minutes)
            dates.append(cell[: found.start()].rstrip("Tt ,_-") or cell[found.end() :].strip())
        else:  # A spreadsheet writes midnight as the date alone.
            seconds[index] = 0 if is_date(cell) else math.nan
            dates.append(cell)
    days = {date: _days(date) for date in set(dates)}
    dated = np.array([bool(days[date]) for date in dates])
    if dated.any() and max(max(one, default=0) for one in days.values()) < _CALENDAR_BEGINS:
        numbers = np.array([min(days[date], default=0) for date in dates])
        seconds[dated] += DAY * (numbers[dated] - numbers[dated].min() + (not dated.all()))
        return Times(seconds, "elapsed")
    if dated.sum() > len(cells) / 2:
        seconds[~dated] = math.nan
        runs = [(days[date], len(list(run))) for date, run in groupby(date for date in dates if days[date])]
        chosen = _calendar([readings for readings, _ in runs], warnings)
        seconds[dated] += DAY * np.repeat(chosen - chosen[0], [count for _, count in runs])
        return Times(seconds, "dated", int(chosen[0]))
    timed, period = ~np.isnan(seconds), HOUR if in_minutes else DAY
    if np.count_nonzero(seconds > period) > 1:  # No clock shows that, but for one slip of the hand.
        return Times(seconds, "elapsed")
    seconds[timed] = _unwrap(seconds[timed], period, warnings)
    return Times(seconds, "elapsed" if in_minutes else "clock")


def _unwrap(seconds: np.ndarray, period: float, warnings: list[str]) -> np.ndarray:
    """A clock without a date starts again at midnight."""
    steps = np.diff(seconds, prepend=seconds[:1])
    turns = np.where(np.abs(steps) > 0.75 * period, -np.sign(steps), 0)
    if turns.any():
        warnings.append("The clock passes through zero and has no date. It was taken to run on.")
    return seconds + period * np.cumsum(turns)


def _minutes_first(cells: list[str], unit: str, warnings: list[str]) -> bool:
    """Whether 12:30 is minutes and seconds."""
    clocks = [found for cell in cells[:: max(1, len(cells) // 200)] if (found := _CLOCK.search(cell))]
    if not clocks or any(found[3] or found[5] or found.start() for found in clocks):
        return False
    if re.fullmatch(r"\W*(h+:m+|h)\W*", unit, re.IGNORECASE):
        return False
    if re.fullmatch(r"\W*(m+:s+|min|s)\W*", unit, re.IGNORECASE) or any(found[4] for found in clocks):
        return True
    warnings.append(f'Times such as {clocks[-1][0]} were read as hh:mm. If not, give --time-unit "mm:ss".')
    return False


def _seconds(clock: re.Match[str], in_minutes: bool) -> float:
    first, second, third, fraction, half, sign, zone_hours, zone_minutes = clock.groups()
    part = float(f"0.{fraction or 0}")
    if in_minutes:
        return 60 * int(first) + int(second) + part
    hours = int(first) % 12 + 12 * (half.lower() == "p") if half else int(first)
    zone = int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0)) if sign else 0
    return 3600 * hours + 60 * int(second) + int(third or 0) + part - zone


def _days(date: str) -> tuple[int, ...]:
    """The day's number read day first, month first and year first; empty if it is no date."""
    text = re.sub(r"(?<=\d)\. ", ".", date).strip("-. ")
    if len(re.findall(r"\d+|[A-Za-z]{3,}", text)) < 2 and not re.fullmatch(r"\d{8}", text):
        return ()
    orders = (
        [(False, True)] * 3 if re.match(r"\d{4}", text) else [(True, False), (False, False), (False, True)]
    )
    with suppress(ValueError, OverflowError):
        return tuple(
            parser.parse(text, default=_NO_YEAR, ignoretz=True, dayfirst=day, yearfirst=year).toordinal()
            for day, year in orders
        )
    return ()


def _calendar(readings: list[tuple[int, ...]], warnings: list[str]) -> np.ndarray:
    """Of each date's readings, the one nearest the date before: a log moves by days, not by months."""
    paths = []
    for start in readings[0]:
        path = [start]
        for days in readings[1:]:
            path.append(days[int(np.abs(np.subtract(days, path[-1])).argmin())])
        paths.append(np.array(path))
    chosen = min(paths, key=lambda path: np.abs(np.diff(path)).sum())
    orders = np.array(readings).T
    first, last = (datetime.fromordinal(day).date() for day in chosen[[0, -1]])
    if not (orders == chosen).all(axis=1).any():
        warnings.append(f"Day and month swap places in the dates. They were read as {first} to {last}.")
    elif np.abs(np.diff(chosen)).max(initial=0) > 1 and (orders[0] != orders[1]).all():
        warnings.append(f"The dates could be day first or month first. They were read as {first} to {last}.")
    return chosen
