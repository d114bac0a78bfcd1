"""The pages of the manual, and their code blocks."""

import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}


def blocks(language):
    """By page, for the pages that have any."""
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return {page: found for page, text in PAGES.items() if (found := pattern.findall(text))}


def public_names():
    """By module, as docs/reference/api.md lists them."""
    listed = defaultdict(set)
    page = PAGES["docs/reference/api.md"]
    for module, names in re.findall(r"^\| `([\w.]+)` \| (.*?) \|", page, re.MULTILINE):
        listed[module].update(re.findall(r"`(\w+)`", names))
    return listed
