"""The study of resistance against load, in its quick form."""

from pathlib import Path

import pytest

from studies.design import heat_load


def test_a_pipe_rests_then_works_then_dries_out_and_no_point_runs_twice(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    assert heat_load.main(["--quick", "--out", str(tmp_path)]) == 0
    assert 5_000 < (tmp_path / "heat-load.png").stat().st_size < 150_000
    monkeypatch.delattr(heat_load, "simulate")
    pipe = heat_load.Pipe("ethanol", "upright")
    # The fourth load lies beyond dry-out, and is not tried.
    resting, working, dry = heat_load.sweep(pipe, heat_load.QUICK_LOADS, heat_load.cache_folder(tmp_path))
    assert resting.regime == "stopped"
    assert working.resistance < resting.resistance / 2
    assert working.resistance < working.empty_resistance / 5
    assert (dry.regime, dry.resistance) == ("dry-out", None)
    assert "| dry-out |" in (tmp_path / "points.md").read_text(encoding="utf-8").splitlines()[2]
