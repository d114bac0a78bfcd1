"""The validation study reports what was run, and nothing else."""

import pytest

from studies.validation import copper_tube
from studies.validation.__main__ import main
from studies.validation.runs import NOT_RUN, Runs


def test_a_finished_run_is_judged_from_disk_and_a_missing_one_is_not(tmp_path, monkeypatch, capsys):
    whole = copper_tube.case
    short = {"run.duration": 0.5, "run.discard": 0.25}
    monkeypatch.setattr(copper_tube, "case", lambda *given: {**whole(*given), **short})
    folder = tmp_path / "runs" / "copper_tube"
    folder.mkdir(parents=True)
    ours = Runs(folder).one(copper_tube.case(80)).summary[copper_tube.RESISTANCE]

    for measured, verdict in ((ours / 1.25, "±30 %: met"), (ours / 1.35, "±30 %: **missed**")):
        monkeypatch.setitem(copper_tube.MEASURED, 80, measured)
        main(["copper_tube", "--cached", "--out", str(tmp_path)])
        lines = [line[2:-2].split(" | ") for line in capsys.readouterr().out.splitlines()]
        cells = {line[0]: line[2:4] for line in lines}
        assert float(cells["R at 80 W, K/W"][0].split()[0]) == pytest.approx(ours, rel=0.01)
        assert cells["R at 80 W, K/W"][1] == verdict
        assert cells["R at 5, 20, 40 and 80 W"] == [NOT_RUN, "falls"]
    assert len(list(folder.iterdir())) == 1
    assert (tmp_path / "parity.png").stat().st_size < 150_000
