"""The study of Kim, Im and Bui 2005, in its quick form."""

from pathlib import Path

from studies.papers.kim_2005 import main


def test_quick_study_draws_the_figures_and_judges_its_own_runs(tmp_path: Path) -> None:
    assert main(["--quick", "--out", str(tmp_path)]) == 0
    sizes = {path.stem: path.stat().st_size for path in tmp_path.glob("*.png")}
    assert set(sizes) == {f"fig{number}" for number in range(4, 15)}
    assert all(5_000 < size < 150_000 for size in sizes.values())
    lines = (tmp_path / "claims.md").read_text(encoding="utf-8").splitlines()
    for claim, verdict in ("180° apart", "agrees"), ("more surface tension", "**differs**"):
        assert next(line for line in lines if claim in line).endswith(f"| {verdict} |")
