"""The two correlation studies give the tables that their pages show."""

from pathlib import Path

import pytest

from studies.papers import kammuang_lue_horizontal, kammuang_lue_vertical

PAGES = Path(__file__).parents[2] / "docs" / "physics" / "papers"


@pytest.mark.parametrize(
    ("study", "name"),
    [(kammuang_lue_vertical, "kammuang-lue-vertical"), (kammuang_lue_horizontal, "kammuang-lue-horizontal")],
)
def test_page_shows_what_the_study_finds(study, name, tmp_path):
    assert study.main(["--out", str(tmp_path)]) == 0
    assert (tmp_path / "claims.md").read_text("utf-8") in (PAGES / f"{name}.md").read_text("utf-8")
    sizes = {path.name: path.stat().st_size for path in tmp_path.glob("*.png")}
    assert set(sizes) == {path.name for path in (PAGES / name).iterdir()}
    assert all(5_000 < size < 150_000 for size in sizes.values())
