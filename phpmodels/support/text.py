"""Reading text as people and their editors save it."""

import codecs
import re
import tomllib
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from phpmodels.errors import InputError

LARGEST_CASE = 10_000_000  # bytes; room for the longest lists that a case may have

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as the "surrogateescape" handler keeps it
_UNIT_SIGNS = "°µ²³·º"  # Their bytes are no cause to doubt the code page.
# Python's TOML reader takes memory as the square of a dotted key's parts. A case's longest has five.
MOST_KEY_PARTS = 32
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.){0,200}+"|'[^'\n]{0,200}+')"""
_LONG_KEY = re.compile(rf"(?<![\w-])(?:{_KEY_PART}[ \t]*+\.[ \t]*+){{{MOST_KEY_PARTS}}}")


def parse_toml(text: str) -> dict[str, Any]:
    """As `tomllib.loads`, at a cost in proportion to the text."""
    if found := _LONG_KEY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"line {line} has a dotted key of over {MOST_KEY_PARTS} parts. No key is that long.")
    return tomllib.loads(text)


def read_text(path: Path, most_bytes: int | None = None) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain newlines."""
    try:
        with path.open("rb") as file:
            raw = file.read(most_bytes and most_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the current folder.") from None
    except (OSError, ValueError) as error:
        reason = "it is a folder" if path.is_dir() else getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read: {reason}.") from None
    if most_bytes and len(raw) > most_bytes:
        raise InputError(
            f"{path}: the file is larger than the {most_bytes / 1e6:g} MB allowed. "
            "Check that it is the right file, or shorten its lists."
        )
    with suppress(UnicodeDecodeError):
        encoding = _encoding(raw)
        text = raw.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
        text = re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE))
        if not _CONTROL_CHARACTER.search(text):
            return _read_stray_bytes(text, path)
    raise InputError(f"{path}: this is not a text file. Save it as plain text, in UTF-8.")


def _encoding(raw: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    if b"\0" in raw[:2]:  # UTF-16 without a mark: half of the first, ASCII, character is zero.
        return "utf-16-le" if raw[0] else "utf-16-be"
    return "utf-8"


def _read_stray_bytes(text: str, path: Path) -> str:
    """Take what is not UTF-8 for Windows-1252, byte by byte: a file that two editors saved can mix them."""

    def decode(stray: re.Match[str]) -> str:
        return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")

    doubtful = next((stray for stray in _STRAY_BYTE.finditer(text) if decode(stray) not in _UNIT_SIGNS), None)
    text = _STRAY_BYTE.sub(decode, text)
    if doubtful:
        row = text.count("\n", 0, doubtful.start())
        line = text.split("\n")[row].strip()
        warnings.warn(
            f"{path}: line {row + 1} is not UTF-8, and was read as Windows-1252: {line}\n"
            "If that is not what you wrote, save the file as UTF-8.",
            stacklevel=1,
        )
    return text


def read_toml(path: Path) -> tuple[str, dict[str, Any]]:
    """The text of a TOML file, and its tables. A syntax error quotes its line."""
    text = read_text(path, LARGEST_CASE)
    try:
        return text, parse_toml(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()
        quoted = f"\n    {line}" if line else ""
        raise InputError(f"{path}: not valid TOML: {error}.{quoted}\n{_syntax_fix(line, error)}") from None


def _syntax_fix(line: str, error: Exception) -> str:
    key, equals, value = (part.strip() for part in line.partition("#")[0].partition("="))
    if re.search("overwrite|twice", str(error)):
        return "This key or table appears twice. Keep one."
    if line.startswith("```"):
        return "This line is a Markdown fence. Remove it, and the one that closes it."
    if re.search("[“”„‘’]", key + value):
        return 'Use straight quotes (") in place of curly ones.'
    if "\xa0" in line:
        return "The line has a no-break space. Type its spaces again."
    if value in ("True", "False", "TRUE", "FALSE"):
        return f"Write {key} = {value.lower()}"
    if re.fullmatch(r"-?\d+,\d+", value):
        return f"Use a decimal point: {key} = {value.replace(',', '.')}"
    if equals and value and not re.search(r"""["'\[{]""", value):
        return f'Text, and a number with a unit, go in quotes: {key} = "{value}"'
    return "Each line is a [table], a key = value, or a # comment."
