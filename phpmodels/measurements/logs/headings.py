"""Column headings: the name, the unit as loggers spell it, and finding the column that a user means."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from phpmodels.constants import ZERO_CELSIUS
from phpmodels.errors import InputError


class LogUnit(NamedTuple):
    """SI value = scale x number + offset."""

    quantity: str
    scale: float = 1.0
    offset: float = 0.0
    symbol: str = ""
    """As a case would spell it."""


KELVIN = LogUnit("temperature", symbol="K")
CELSIUS = LogUnit("temperature", offset=ZERO_CELSIUS, symbol="degC")
WATT = LogUnit("power", symbol="W")
# Loggers ignore the letter case that SI relies on, and no heat pipe takes megawatts.
_SPELLINGS = {
    "k|kelvins?": KELVIN,
    "c|celsius|celcius|centigrade": CELSIUS,
    "f|fahrenheit": LogUnit("temperature", 5 / 9, 459.67 * 5 / 9, "degF"),
    "w|watts?": WATT,
    "mw|milliwatts?": LogUnit("power", 1e-3, symbol="mW"),
    "kw|kilowatts?": LogUnit("power", 1e3, symbol="kW"),
    "btu/hr?": LogUnit("power", 0.29307107, symbol="Btu/hour"),
    "ms|msecs?|millis|milliseconds?": LogUnit("time", 1e-3),
    "μs|us|microseconds?": LogUnit("time", 1e-6),
    "s|se[ck]s?|seconds?|sekunden": LogUnit("time"),
    "mins?|minute[sn]?": LogUnit("time", 60),
    "h|hrs?|hours?": LogUnit("time", 3600),
    "d|days?": LogUnit("time", 86400),
    "v(dc|ac|rms)?|volts?": LogUnit("voltage"),
    "mv(dc|ac)?": LogUnit("voltage", 1e-3),
    "kv": LogUnit("voltage", 1e3),
    "a(dc|ac|rms)?|amps?|amp[eè]res?": LogUnit("current"),
    "ma(dc|ac)?": LogUnit("current", 1e-3),
    "ohms?|ω|%|[km]?pa|m?bar|psi|hz|k/w|w/c?m2|k?j|k?wh": LogUnit("other"),
}
TIME_NAME = re.compile(
    r"time|elapsed|date|zeit|temps\b|tiempo|tempo\b|czas|время|时间|時間|^t$", re.IGNORECASE
)
# A degree sign, a stand-in for one, or what a wrong code page left of it.
_DEGREE = re.compile(r"^(?:deg(?:rees?)?|grad|â?[°o0̊˚*^?\ufffd]+)[_.]?(?=[cfk])")
_BRACKETED = re.compile(r"(.*?)\s*[(\[{<]([^(\[{<]*)[)\]}>]")
_SUFFIXED = re.compile(r"(.+?)(?:\s+in\s+|\s*[/,_ -]\s*|(?=°))((?:deg\w*[ _]|° )?[^\s/,_-]+)", re.IGNORECASE)


class Heading(NamedTuple):
    """A column's title as written, the same without its unit, and the unit's text."""

    title: str
    name: str
    unit: str


def find_unit(text: str) -> LogUnit | None:
    """The unit of any usual spelling.

    >>> find_unit("(oC)") == find_unit("Deg. C") == find_unit("℃") == CELSIUS
    True
    """
    plain = re.sub(r"[\s()\[\]{}<>]", "", unicodedata.normalize("NFKC", text).casefold())
    plain = _DEGREE.sub("", plain).rstrip(".")
    return next((unit for pattern, unit in _SPELLINGS.items() if re.fullmatch(pattern, plain)), None)


def case_unit(text: str) -> str:
    """A logger's spelling of a temperature, a power or their quotient as a case's. Any other is kept.

    >>> case_unit("DEG C"), case_unit("°c/w"), case_unit("mm")
    ('degC', 'delta_degC/W', 'mm')
    """
    if (whole := find_unit(text)) and whole.symbol:
        return whole.symbol
    above, below = map(find_unit, text.partition("/")[::2])
    if above and below and (above.quantity, below.quantity) == ("temperature", "power"):
        return f"{'delta_' * bool(above.offset)}{above.symbol}/{below.symbol}"
    return text


def read_headings(titles: Sequence[str], units: Sequence[str]) -> list[Heading]:
    """Headings from a row of titles and a row of units, whose cells may be empty."""
    headings = [_heading(" ".join(title.lstrip("#").split())) for title in titles]
    # Among T_A, T_B and T_C, the letter names the sensor.
    lettered = [re.fullmatch(r"(.+?)[ _-]([A-Za-z])", heading.title) for heading in headings]
    stems = [found[1] if found else None for found in lettered]
    for index, (heading, stem, unit) in enumerate(zip(headings, stems, units, strict=True)):
        if stem and stems.count(stem) > 1:
            heading = Heading(heading.title, heading.title, "")
        headings[index] = heading._replace(unit=unit) if find_unit(unit) or not heading.unit else heading
    return headings


def _heading(title: str) -> Heading:
    if found := _BRACKETED.fullmatch(title):
        return Heading(title, found[1] or title, found[2])
    if (found := _SUFFIXED.fullmatch(title)) and find_unit(found[2]):
        return Heading(title, found[1], found[2])
    return Heading(title, title, "")


def matching_columns(headings: Sequence[Heading], wanted: str) -> list[int]:
    """The columns that fit a name: exactly, or else ignoring case and spacing. "#3" is the third."""
    if (position := re.fullmatch(r"#(\d{1,6})", wanted)) and 1 <= int(position[1]) <= len(headings):
        return [int(position[1]) - 1]
    for form in (str.strip, _loose):
        found = [i for i, heading in enumerate(headings) if form(wanted) in map(form, heading[:2])]
        if found and form(wanted):
            return found
    return []


def find_column(headings: Sequence[Heading], wanted: str) -> int:
    found = matching_columns(headings, wanted)
    if len(found) == 1:
        return found[0]
    if found:
        choices = ", ".join(f'"#{index + 1}" for {headings[index].title}' for index in found)
        raise InputError(f'{len(found)} columns are called "{wanted}". Choose by position: {choices}.')
    names = [heading.name for heading in headings if heading.name]
    close = difflib.get_close_matches(wanted, names, n=1)
    hint = f' Did you mean "{close[0]}"?' if close else ""
    raise InputError(f'no column is called "{wanted}".{hint} The columns are: {", ".join(names)}.')


def _loose(name: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", name).casefold())
