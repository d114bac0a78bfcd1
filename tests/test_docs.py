"""The manual's code runs, and its generated page is current."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from phpcomponents.reference import COMMAND, reference
from phpmodels import new

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)
BLOCKS = {
    page.relative_to(ROOT).as_posix(): BLOCK.findall(page.read_text(encoding="utf-8"))
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}


@pytest.mark.parametrize("page", [page for page, blocks in BLOCKS.items() if blocks])
def test_the_python_of_a_page_runs(page, tmp_path):
    """As one script, in a folder that holds the film template as case.toml."""
    new("film", tmp_path / "case.toml")
    (tmp_path / "page.py").write_text("\n".join(BLOCKS[page]), encoding="utf-8")
    command = [sys.executable, "-X", "utf8", "page.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr


def test_the_component_reference_is_current():
    page = (ROOT / "docs" / "components.md").read_text(encoding="utf-8")
    assert page == reference(), f"docs/components.md is out of date. Run: {COMMAND}"
