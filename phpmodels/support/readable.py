"""An answer for a reader, stated once: as text in a terminal, and as HTML in a notebook."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import TextIO

# Notebooks would otherwise typeset whatever stands between two dollar signs.
_NO_MATH = "tex2jax_ignore mathjax_ignore"
_SPELLED = {"°": "deg", "±": "+/-"}


def printable(text: str, stream: TextIO | None) -> str:
    """The text with "°" and "±" spelled out if the stream cannot encode them. A case reads "degC" too."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for sign, spelled in _SPELLED.items():
        if not sign.encode(encoding, "ignore"):
            text = text.replace(sign, spelled)
    return text


@dataclass(frozen=True)
class Rows:
    """A table of texts. If `headed`, its first row names the columns.

    As text, columns are as wide as their contents, unless `form` gives a row's format, such as "{:<12}{}".
    """

    cells: Sequence[Sequence[str]]
    headed: bool = False
    form: str = ""
    indent: str = ""

    def lines(self) -> list[str]:
        widths = [max(map(len, column)) for column in zip(*self.cells, strict=True)]
        form = self.form or "  ".join(f"{{:<{width}}}" for width in widths)
        return [self.indent + form.format(*row).rstrip() for row in self.cells]

    def html(self) -> str:
        rows = (
            "".join(
                _element("th" if self.headed and not n else "td", cell, "text-align:left") for cell in row
            )
            for n, row in enumerate(self.cells)
        )
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


@dataclass(frozen=True)
class Page:
    """Sentences and tables, and then warnings. All is plain text, and none of it is ever read as markup.

    >>> print(Page(["Done.", Rows([("heat", "5 W"), ("frequency", "2 Hz")])], ["Too short."]).text())
    Done.
    heat       5 W
    frequency  2 Hz
    Warning: Too short.
    """

    parts: Sequence[str | Rows]
    warnings: Sequence[str] = ()

    def text(self) -> str:
        return "\n".join(
            line for part in self for line in (part.lines() if isinstance(part, Rows) else [part])
        )

    def html(self) -> str:
        parts = (
            part.html() if isinstance(part, Rows) else _element("p", part, "white-space:pre-wrap")
            for part in self
            if part
        )
        return f'<div class="{_NO_MATH}">{"".join(parts)}</div>'

    def __iter__(self) -> Iterator[str | Rows]:
        yield from self.parts
        yield from (f"Warning: {warning}" for warning in self.warnings)


class Readable:
    """An answer that prints as its `_page`, and that a notebook shows as the same with tables."""

    def _page(self) -> Page:
        raise NotImplementedError

    def __str__(self) -> str:
        return printable(self._page().text(), sys.stdout)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._page().html()


def _element(tag: str, text: str, style: str) -> str:
    return f'<{tag} style="{style}">{escape(text)}</{tag}>'
