"""A whole HTML page in a notebook's output."""

from dataclasses import dataclass
from html import escape

# In pixels. A sandboxed frame cannot fit itself to its page, so the reader may drag its corner instead.
HEIGHT = 900


@dataclass(frozen=True, repr=False)
class InlinePage:
    """A self-contained page, which a notebook shows when it is the last value of a cell.

    The page's script runs in a sandboxed frame, from which it cannot reach the notebook.
    """

    title: str
    html: str

    def __repr__(self) -> str:
        return f'<Page "{self.title}". A trusted notebook shows it. For a file, give out="page.html".>'

    def _repr_html_(self) -> str:
        style = f"width:100%;height:{HEIGHT}px;box-sizing:border-box;border:1px solid #cfd6df;resize:vertical"
        frame = (
            f'<iframe sandbox="allow-scripts" title="{escape(self.title)}" style="{style}" '
            f'srcdoc="{escape(self.html)}"></iframe>'
        )
        return frame.encode(errors="replace").decode()  # A stray byte in a title could not be sent.
