"""Refusing a workbook that would take far more memory than it has cells, before it is opened."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from phpmodels.errors import InputError

# A week at 1 Hz with 20 columns is 12 million cells.
MOST_CELLS = 60_000_000
MOST_UNPACKED_BYTES = 3_000_000_000
# A table may span this many cells whatever it holds, and beyond that so many for each that is filled.
FREE_CELLS, CELLS_PER_FILLED = 1_000_000, 20
# XML takes under this many bytes for a cell, and packs by under this factor. More is padding.
FREE_BYTES, MOST_PACKING = 50_000_000, 200
CHUNK = 1 << 22

_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d+)"[^<>]*(?<!/)><(?!/)')
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)\b(?!-)([^<>]*)>")
_REPEATS = re.compile(rb'-repeated="(\d+)"')


def check_size(height: int, width: int, filled: int) -> None:
    """Refuse a table that is too large, or nearly all empty."""
    if height * width > max(FREE_CELLS, CELLS_PER_FILLED * filled):
        raise InputError(
            f"its {filled:,} cells are strewn over {height:,} rows and {width:,} columns. "
            "Delete the stray cells far below or beside the table."
        )
    if height * width > MOST_CELLS:
        raise InputError(f"it has more than the limit of {MOST_CELLS:,} cells. Split it, or drop columns.")


def check_workbook(path: Path) -> None:
    """The reader lays out the whole rectangle around a sheet's cells, however few they are."""
    try:
        with zipfile.ZipFile(path) as book:
            size = sum(part.file_size for part in book.infolist())
            if size > min(MOST_UNPACKED_BYTES, FREE_BYTES + MOST_PACKING * path.stat().st_size):
                raise InputError(f"it unpacks to {size / 1e6:,.0f} MB. Export the log's sheet as CSV.")
            for name in book.namelist():
                if name == "content.xml":
                    _check_ods(_chunks(book, name))
                elif "worksheets/" in name and name.endswith(".xml"):
                    _check_xlsx(_chunks(book, name))
    except (zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, EOFError):
        pass  # The reader says what is wrong with it.


def _chunks(book: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A cell that is cut in two is missed, which changes no verdict."""
    with book.open(name) as part:
        while chunk := part.read(CHUNK):
            yield chunk


def _check_xlsx(chunks: Iterator[bytes]) -> None:
    height, filled, columns = 0, 0, set()
    for chunk in chunks:
        if cells := _XLSX_CELL.findall(chunk):
            letters, rows = zip(*cells, strict=True)
            height, filled = max(height, *map(int, rows)), filled + len(cells)
            columns |= set(letters)
    last = max(columns, key=lambda letters: (len(letters), letters), default=b"")
    check_size(height, sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1])), filled)


def _check_ods(chunks: Iterator[bytes]) -> None:
    row = column = height = width = filled = 0
    for chunk in chunks:
        for kind, attributes in _ODS_PART.findall(chunk):
            count = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
            if kind == b"table":
                check_size(height, width, filled)
                row = height = width = filled = 0
            elif kind == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value-type" in attributes:
                    height, width, filled = row, max(width, column), filled + 1
    check_size(height, width, filled)
