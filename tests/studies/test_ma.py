"""The study of Ma et al. 2007, in its quick form."""

from pathlib import Path

from studies.papers.ma_2007.__main__ import main


def test_quick_study_draws_the_figures_and_judges_its_own_runs(tmp_path: Path) -> None:
    assert main(["--quick", "--out", str(tmp_path)]) == 0

    sizes = {path.stem: path.stat().st_size for path in tmp_path.glob("*.png")}
    assert set(sizes) == {"fig4-8", "fig9", "fig10-11", "fig12-13", "fig14"}
    assert all(5_000 < size < 150_000 for size in sizes.values())

    lines = (tmp_path / "claims.md").read_text(encoding="utf-8").splitlines()
    for claim, verdict in (
        ("Fig. 13", "agrees"),
        ("starts at 30 W", "**differs**"),
        ("Fig. 14", "not tested"),
    ):
        assert next(line for line in lines if claim in line).endswith(f"| {verdict} |")
