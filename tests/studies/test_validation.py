"""The validation study reports what was run, and nothing else."""

from types import SimpleNamespace

from studies.validation import copper_tube, runs
from studies.validation.__main__ import main


def test_a_run_on_disk_is_judged_and_a_missing_one_is_not(tmp_path, monkeypatch, capsys):
    kept = runs.Runs(tmp_path / "runs" / "copper_tube", compute=False)
    kept.folder.mkdir(parents=True)
    kept.path([copper_tube.case(80)], ".nc").touch()
    key = copper_tube.RESISTANCE
    summary = {key: 0.60, "uncertainty": {key: 0.02}, "halt": None, "stationary": False}
    monkeypatch.setattr(runs, "load_result", lambda path: SimpleNamespace(summary=summary))

    main(["copper_tube", "--cached", "--out", str(tmp_path)])
    table = capsys.readouterr().out
    assert "| R at 80 W, K/W | 0.47 | 0.6 ± 0.02† | ±30 %: met |" in table
    assert "| R at 5, 20, 40 and 80 W | falls | not run | falls |" in table
    assert len(list(kept.folder.iterdir())) == 1

    summary[key] = 0.62
    assert copper_tube.rows(kept)[1].met is False
    summary |= {key: 0.47, "halt": "too hot", "regime": "dry-out"}
    assert copper_tube.rows(kept)[1].met is False
