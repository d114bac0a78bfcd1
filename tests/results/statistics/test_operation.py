"""Start-up, stopovers, dry-out and slow warming, on histories with known answers."""

import numpy as np
import pytest

from phpmodels.engine.history import Series
from phpmodels.results.report import report
from phpmodels.results.statistics.settling import has_settled
from phpmodels.results.statistics.summary import summarise
from tests.results.synthetic import autoregression, grid, history, integral, records

TIME = grid(60)
WAVE = 0.2 * np.sin(2 * np.pi * 2.3 * TIME)
EMPTY = 5.0  # K/W


def device(moving, carrying, load=20.0):
    """A pipe of 1 K/W while it is `carrying`, and otherwise the empty tube."""
    load = load + 0 * TIME
    hot = 298.15 + load * np.where(carrying, 1.0, EMPTY)
    run = history(TIME, WAVE * moving, heat_in=load, evaporator_temperature=hot)
    return summarise(run, discard=30, empty_resistance=EMPTY)


def test_sloshing_that_carries_no_heat_is_no_start():
    summary = device((TIME < 3) | (TIME > 12), TIME > 12)
    assert summary["startup_time_s"] == pytest.approx(12, abs=0.25)
    assert "start-up time" in report(summary | {"message": "", "solve_s": 1, "compile_s": 0})


@pytest.mark.parametrize("burst", [0, 2])
def test_a_pipe_at_rest_or_with_one_burst_never_started(burst):
    summary = device(burst > TIME, burst > TIME)
    assert (summary["startup_time_s"], summary["regime"]) == (None, "stopped")
    assert "never started" in summary["regime_reason"]
    assert "none: its slugs never" in report(summary | {"message": "", "solve_s": 1, "compile_s": 0})


@pytest.mark.parametrize("moving", [TIME < 20, TIME >= 0])
def test_a_pipe_that_worked_and_settles_hot_has_dried_out(moving):
    summary = device(moving, TIME < 20)
    assert summary["regime"] == "dry-out"
    assert "until 20 s" in summary["regime_reason"]


def test_a_pipe_that_rests_below_the_temperature_at_which_it_started_has_not_dried_out():
    burst = (TIME > 10) & (TIME < 20)
    hot = 298.15 + np.where(burst, 20, np.where(TIME < 15, 100, 70))
    run = history(TIME, WAVE * burst, evaporator_temperature=hot)
    assert summarise(run, discard=30, empty_resistance=EMPTY)["regime"] == "stopped"


def test_a_pipe_that_stops_because_its_load_fell_has_not_dried_out():
    summary = device(TIME < 20, TIME < 20, load=np.where(TIME < 20, 20.0, 8.0))
    assert (summary["regime"], summary["startup_time_s"]) == ("stopped", 0)


def test_a_last_stopover_like_the_earlier_ones_is_no_dry_out():
    bursts = TIME % 15 < 5
    assert device(bursts, bursts)["regime"] == "intermittent"


def test_stopovers_are_counted_between_motions_only():
    resting = (np.abs(TIME - 20) < 2) | (np.abs(TIME - 40) < 3) | (TIME > 57)
    summary = summarise(history(TIME, WAVE * ~resting), discard=10)
    assert summary["stopovers"] == 2
    assert summary["stopover_share"] == pytest.approx(10 / 50, abs=0.02)
    assert summarise(history(TIME, WAVE), discard=10)["stopovers"] == 0


def test_an_irregular_motion_that_dies_is_not_chaotic():
    noise = 0.2 * autoregression(np.random.default_rng(1), TIME, 0.05)
    summary = summarise(history(TIME, noise * np.exp(-TIME / 20)), discard=10)
    assert (summary["regime"], summary["stationary"]) == ("stopped", False)
    assert summarise(history(TIME, noise * (1 + (TIME < 22))), discard=10)["regime"] == "chaotic"


def test_the_frequency_is_found_though_no_slug_lasts_and_their_mean_is_zero():
    index, t = np.arange(4), TIME[:, None]
    ids = index + 4 * np.floor(t + index / 4).astype(int)
    slugs = records(
        TIME,
        ids,
        left=(0.3 * index, "m"),
        right=(0.3 * index + 0.1, "m"),
        velocity=(WAVE[:, None] * (-1) ** index, "m/s"),
    )
    run = history(TIME, 0 * TIME, {"slug": slugs}, mean_square_speed=WAVE**2)
    summary = summarise(run, discard=10)
    assert (summary["frequency_Hz"], summary["regime"]) == (pytest.approx(2.3, rel=1e-3), "periodic")


@pytest.mark.parametrize(("duration", "settled"), [(120, False), (400, True)])
def test_a_wall_that_warms_as_a_whole_behind_noise_has_not_settled(duration, settled):
    time = grid(duration, 0.02)
    warmth = 1 - np.exp(-time / 30)
    noise = np.gradient(autoregression(np.random.default_rng(0), time, 0.1), time)
    run = history(
        time,
        heat_out=20 * warmth + noise,
        evaporator_temperature=318 + 30 * warmth,
        condenser_temperature=298 + 30 * warmth,
    )
    assert has_settled(run, 0.7 * duration) == settled


def test_the_peak_includes_the_discarded_start_up():
    run = history(TIME)
    run.series["peak_wall_temperature"] = Series(320 + integral(TIME, np.where(TIME < 5, 2, -0.1)), "K", "")
    assert summarise(run, discard=30)["peak_temperature_K"] == pytest.approx(330, abs=0.02)


@pytest.mark.parametrize(
    ("rise", "excess", "warned"),
    [
        (20, 80 * (TIME > 40), True),
        (20, 80 * (abs(TIME - 40) < 10), False),  # wetted again
        (20, 80 * (TIME > 58), False),  # too brief to tell
        (20, 30, False),
        (120, 90, False),  # less than the difference between the ends
    ],
)
def test_a_working_pipe_with_a_part_far_hotter_than_the_rest_gets_a_warning(rise, excess, warned):
    run = history(TIME, WAVE, evaporator_temperature=298.15 + rise)
    run.series["peak_wall_temperature"] = Series(298.15 + rise + excess + 0 * TIME, "K", "hottest")
    summary = summarise(run, discard=30, empty_resistance=20.0)
    assert summary["works"]
    assert any("A part of the wall" in text for text in summary["warnings"]) == warned
