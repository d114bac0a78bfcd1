"""The study of Nikolayev 2011, in its quick form."""

from pathlib import Path

import pandas as pd

from studies.papers.nikolayev_2011.__main__ import main


def test_quick_study_draws_the_figures_and_judges_its_own_runs(tmp_path: Path) -> None:
    assert main(["--quick", "--out", str(tmp_path)]) == 0

    sizes = {path.stem: path.stat().st_size for path in tmp_path.glob("*.png")}
    assert set(sizes) == {"fig6a", "fig6b", "fig7", "fig8", "fig9", "film-thickness"}
    assert all(5_000 < size < 150_000 for size in sizes.values())

    lines = (tmp_path / "claims.md").read_text(encoding="utf-8").splitlines()

    def row(claim: str) -> str:
        return next(line for line in lines if claim in line)

    assert row("one per evaporator").endswith("| agrees |")
    assert row("lower threshold").endswith("| agrees |")
    assert row("mean superheat").endswith("| **differs** |")
    shares = pd.read_csv(tmp_path / "nominal.csv").sensible_share_evaporator
    assert shares.nunique() == 2
    assert f"{shares.mean():.4f} ± {shares.sem():.4f}" in row("share in the evaporator")
