"""Thinned runs of the real solver against whole ones."""

import tomllib

import numpy as np
import pytest

from phpmodels import simulate, simulation
from phpmodels.analysis import thinning
from phpmodels.analysis.summary import summarise
from phpmodels.engine.history import Series
from phpmodels.registry import find_template
from tests.results import synthetic

CASE = tomllib.loads(find_template("film"))
EXACT = ("heat_in_W", "heat_out_W", "rms_slug_speed_m_per_s", "energy_error", "frequency_Hz")


@pytest.fixture(autouse=True)
def _small_limits(monkeypatch):
    monkeypatch.setattr(thinning, "DEVICE_FRAMES", 256)
    monkeypatch.setattr(simulation, "INSTANCE_BYTES", {"history": 5e5, "means": 2e6})


def test_keeping_means_bounds_the_frames_and_changes_no_mean():
    settings = ["run.duration=20 s", "run.discard=3.21 s"]
    whole, thinned = (simulate(CASE, set=[*settings, f"run.keep={keep}"]) for keep in ("history", "means"))
    assert len(thinned.history.time) < 1500 < 4000 < len(whole.history.time)
    assert thinned.history.groups == {}
    for key in EXACT:
        assert thinned.summary[key] == pytest.approx(whole.summary[key], rel=1e-9)
    assert not any("output_interval" in text for text in thinned.summary["warnings"])


def test_an_open_ended_history_is_thinned_with_a_warning_and_can_be_drawn_and_continued(tmp_path):
    settings = ["run.duration=", "run.discard=", "run.max_duration=12 s"]
    result = simulate(CASE, set=settings, out=tmp_path / "run.nc")
    assert thinning.size(result.history) < 1e6
    assert any("thinned" in text for text in result.summary["warnings"])
    result.plot(tmp_path / "run.png")
    hotter = [*settings, "run.max_duration=20 s", "evaporator.temperature=50 degC"]
    longer = simulate(CASE, set=hotter, restart=tmp_path / "run.nc")
    assert np.all(np.diff(longer.history.time) > 0)
    assert longer.summary["energy_error"] < 1e-3


def test_repeated_thinning_leaves_no_gaps_and_keeps_the_peak():
    time = synthetic.grid(100)
    run = synthetic.pipe(time)
    run.series["peak_wall_temperature"] = Series(400 - np.abs(time - 7.315), "K", "")
    for limit in 4e6, 2e6, 1e6:
        run = thinning.thin(run, limit)
    assert run.series["peak_wall_temperature"].values.max() == pytest.approx(400, abs=1e-9)
    assert 4e5 < thinning.size(run) < 1.1e6
    assert np.diff(run.groups["plug"].time).max() < 0.51
    assert summarise(run, discard=10)["frequency_Hz"] == pytest.approx(3, rel=0.01)
