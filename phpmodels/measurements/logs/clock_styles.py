"""Clocks, dates and durations as other countries and programs write them, rewritten in one plain style."""

import re
import unicodedata
from functools import cache

# Of those whose month names and halves of the day are known. The earlier wins where two share a word.
LANGUAGES = "en de fr es pt it nl sv da nb fi pl cs sk hu ro tr el ru uk id vi th hi ar he ja zh zh_Hant ko"
MONTHS = "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"

_SECONDS = r"\d\d?(?:[.,]\d+)?"
DOTTED = re.compile(r"([01]?\d|2[0-3])\.([0-5]\d)\.([0-5]\d(?:[.,]\d+)?)")
_DOTTED_AFTER_DATE = re.compile(rf"(?<=\d\d)(\.?,?\s+(?:klo|kl\.?)?\s*|T){DOTTED.pattern}$")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)[T_ -]?([0-2]\d)([0-5]\d)([0-5]\d(?:\.\d+)?)Z?")
_LETTERED = re.compile(
    rf"(?<![\d:.,])(?:(\d{{1,6}})\s*(?:h(?:rs?)?|std|[時时点시])\s*)?(?:(\d{{1,4}})\s*(?:min|m(?!s)|[分분'′])\s*)?"
    rf"(?:({_SECONDS})\s*(?:se[ck]|s|[秒초\"″])?)?(?<=\S)$",
    re.IGNORECASE,
)
_ISO_DURATION = re.compile(r"P(?:(\d+)D)?T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:[.,]\d+)?)S)?")
_WITH_DAYS = re.compile(
    r"(\d{1,4})(?:\s*(?:d|days?|tage?|j|jours?)\b,?\s*|\.)(\d\d?)(:\d\d:.*)", re.IGNORECASE
)
_WORD = re.compile(r"(?:[^\W\d_]\. ?[^\W\d_]\.|[^\W\d_][^\s\d.,:/-]*)")
_FILLERS = {"de", "del", "uhr", "um", "à", "at", "г", "р", "r", "kl", "klo", "h"}


def plain_style(cell: str) -> str:
    """With colons, English months, and "am" or "pm" last. A duration's days become hours.

    >>> plain_style("4. März 2025 9h05m10s"), plain_style("下午3:00:10"), plain_style("1 day, 2:00:10")
    ('4. Mar 2025 9:05:10', '3:00:10 pm', '26:00:10')
    """
    text = " ".join(unicodedata.normalize("NFKC", cell).split())
    if not text.isascii():
        text = "".join(str(unicodedata.digit(sign)) if sign.isdecimal() else sign for sign in text)
        text = re.sub(r"\s*[年月년월]\s*", "-", re.sub(r"(?<=\d)[日일]", " ", text))
    if found := _COMPACT.fullmatch(text):
        return "{}-{}-{} {}:{}:{}".format(*found.groups())
    if found := _ISO_DURATION.fullmatch(text):
        days, hours, minutes, seconds = found.groups("0")
        return f"{24 * int(days) + int(hours)}:{minutes}:{seconds}"
    text = _LETTERED.sub(_with_colons, _DOTTED_AFTER_DATE.sub(r" \2:\3:\4", text), count=1)
    if found := _WITH_DAYS.fullmatch(text):
        return f"{24 * int(found[1]) + int(found[2])}{found[3]}"
    return _in_english(text) if re.search(r"\d:\d|\d{4}|\d-\D+-\d", text) else text


def _with_colons(found: re.Match[str]) -> str:
    hours, minutes, seconds = found.groups()
    if sum(part is not None for part in found.groups()) < 2:
        return found[0]
    if minutes is None and found[0][-1].isdigit():  # 9h05
        minutes, seconds = seconds, None
    more, rest = divmod(int(float((minutes or "0").replace(",", "."))), 60)
    return f"{int(hours or 0) + more}:{rest:02}:{seconds or '00'}"


def _in_english(text: str) -> str:
    halves = []

    def translate(word: re.Match[str]) -> str:
        key = _key(word[0])
        if key in _FILLERS:
            return ""
        english = word[0] if key in ("t", "z") else _words().get(key, word[0])
        if english in ("am", "pm") and ":" in text:
            halves.append(english)
            return " "
        return english

    return " ".join([*_WORD.sub(translate, text).split(), *halves])


def _key(word: str) -> str:
    return re.sub(r"[\s.]", "", unicodedata.normalize("NFKC", word).casefold())


@cache
def _words() -> dict[str, str]:
    from babel import Locale

    words: dict[str, str] = {}
    for locale in map(Locale.parse, LANGUAGES.split()):
        for context in "format", "stand-alone":
            for width in "wide", "abbreviated":
                for number, name in locale.months[context][width].items():
                    for spelling in _key(name), _key(name)[:3]:
                        words.setdefault(spelling, MONTHS[number - 1])
                periods = locale.day_periods[context][width]
                for half in {"am", "pm"} & set(periods):
                    words.setdefault(_key(periods[half]), half)
    return words | {"mrz": "Mar", "오전": "am", "오후": "pm"}
