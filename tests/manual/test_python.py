"""The manual's Python runs."""

import subprocess
import sys

import pytest

from phpmodels import new
from tests.manual.pages import blocks
from tests.manual.tutorials import outside_tutorials

BLOCKS = outside_tutorials(blocks("python"))


@pytest.mark.parametrize("page", BLOCKS)
def test_the_python_of_a_page_runs(page, tmp_path):
    """As one script, in a folder that holds the film template as case.toml."""
    new("film", tmp_path / "case.toml")
    (tmp_path / "page.py").write_text("\n".join(BLOCKS[page]), encoding="utf-8")
    command = [sys.executable, "-X", "utf8", "page.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
