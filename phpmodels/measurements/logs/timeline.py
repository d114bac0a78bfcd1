"""Finding the time of each row."""

from contextlib import suppress

import numpy as np

from phpmodels.errors import InputError
from phpmodels.measurements.logs.clock_styles import DOTTED
from phpmodels.measurements.logs.headings import TIME_NAME, Heading, find_column, find_unit
from phpmodels.measurements.logs.layout import Table
from phpmodels.measurements.logs.numbers import read_numbers, sample, split_number
from phpmodels.measurements.logs.stamps import DAY, Times, has_clock, is_date, read_stamps

# Spreadsheets count days from 1900: these are 1982 and 2064.
SERIAL_DAYS = 30_000, 60_000
# Unix time passes this in 1973 if it is in milliseconds, and in 5138 if in seconds.
UNIX_MILLISECONDS = 1e11


def read_times(
    table: Table, column: str | None, unit: str | None, mark: str | None, warnings: list[str]
) -> Times:
    """From the named column, or else from the likeliest in which time runs on without a fault."""
    columns = [_with_colons(cells) for cells in table.cells.T]
    samples = [[cell for cell in sample(cells)[::10] + cells[:3].tolist() if cell] for cells in columns]
    clocks = [i for i, cells in enumerate(samples) if sum(map(has_clock, cells)) > len(cells) / 2]
    dates = [i for i, own in enumerate(samples) if i not in clocks and sum(map(is_date, own)) > len(own) / 2]

    def read(index: int, notes: list[str]) -> Times:
        heading, cells = table.headings[index], columns[index]
        if index not in clocks:
            return _counted(heading, cells, unit, mark, notes)
        stamps = cells.tolist()
        if dates and not any(map(is_date, samples[index])):
            day = ""  # A date may be written only when it changes.
            pairs = zip(columns[dates[0]].tolist(), stamps, strict=True)
            stamps = [f"{(day := date or day)} {clock}" if clock else "" for date, clock in pairs]
        times = read_stamps(stamps, unit or heading.unit, notes)
        return times._replace(seconds=times.seconds + _milliseconds(table, index + 1, mark))

    if column is not None:
        return read(find_column(table.headings, column), warnings)
    first, *others = _time_columns(table, samples, clocks)
    notes: list[str] = []
    times = read(first, notes)
    for index in others if (faults := _faults(times.seconds)) else ():
        title, before = (table.headings[k].title or f"#{k + 1}" for k in (index, first))
        own = [f'The time was taken from "{title}", since it has fewer faults than "{before}".']
        with suppress(InputError):
            other = read(index, own)
            if _faults(other.seconds) < faults and len(np.unique(other.seconds)) > len(other.seconds) / 2:
                times, notes = other, own
                break
    warnings.extend(notes)
    return times


def _with_colons(cells: np.ndarray) -> np.ndarray:
    """09.05.10 is a clock if it changes from row to row, and else a date."""
    some = [cell for cell in cells[:200].tolist() if cell]
    clocks = [cell for cell in some if DOTTED.fullmatch(cell)]
    if len(clocks) < 0.8 * len(some) or len(set(clocks)) <= max(2, len(clocks) / 20):
        return cells
    return np.strings.replace(cells, ".", ":", 2)


def _milliseconds(table: Table, index: int, mark: str | None) -> np.ndarray | float:
    """Graphtec writes them in a column of their own, after the clock."""
    if index == len(table.headings) or table.headings[index].title.casefold() not in ("ms", "msec"):
        return 0.0
    values = np.nan_to_num(read_numbers(table.cells[:, index], mark))
    return values / 1e3 if values.max() < 1e3 else 0.0


def _faults(time: np.ndarray) -> int:
    steps = np.diff(time[~np.isnan(time)])
    return int(np.isnan(time).sum() + min((steps < 0).sum(), (steps > 0).sum()))


def _counted(
    heading: Heading, cells: np.ndarray, unit: str | None, mark: str | None, notes: list[str]
) -> Times:
    if unit and not find_unit(unit):
        raise InputError(f'--time-unit "{unit}" is not known. Use ms, s, min, h or d.')
    values = read_numbers(cells, mark)
    text = unit or heading.unit or split_number(str(cells[0]))[1] or heading.name
    return Times(values * _scale(values, heading.title, text, notes), "elapsed")


def _time_columns(table: Table, samples: list[list[str]], clocks: list[int]) -> list[int]:
    """Those that count time in a stated unit, then those that show a clock, then any that are so named."""
    named, counted = [], []
    for index, (heading, cells) in enumerate(zip(table.headings, samples, strict=True)):
        unit = find_unit(heading.unit) or find_unit(heading.name)
        if len({split_number(cell)[0] for cell in cells} - {""}) < 2 or (unit and unit.quantity != "time"):
            continue
        if TIME_NAME.search(heading.name):
            named.append(index)
        if unit:
            counted.append(index)
    by_name = sorted(clocks, key=lambda index: not TIME_NAME.search(table.headings[index].name))
    if found := [*(index for index in named if index in counted), *by_name, *counted, *named]:
        return list(dict.fromkeys(found))
    names = ", ".join(heading.name for heading in table.headings if heading.name)
    raise InputError(f"no column shows time passing. Name one with --time. The columns are: {names}.")


def _scale(values: np.ndarray, title: str, text: str, warnings: list[str]) -> float:
    if unit := find_unit(text):
        if unit.quantity != "time":
            raise InputError(f'"{title}" is in {text}, which is not a time. Check --time and --time-unit.')
        return unit.scale
    known = values[~np.isnan(values)]
    scale, name = 1.0, "seconds"
    if len(known) and SERIAL_DAYS[0] < known[0] < SERIAL_DAYS[1] and np.ptp(known) < len(known) / 100:
        scale, name = DAY, "a spreadsheet's days"
    elif len(known) and known[0] > UNIX_MILLISECONDS:
        scale, name = 1e-3, "milliseconds"
    warnings.append(f'"{title}" has no unit, and was read as {name}. If not, give --time-unit.')
    return scale
