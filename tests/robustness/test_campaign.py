"""A quick slice of the campaign, and the campaign's own judgement."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest

from phpmodels import load_case, simulate
from studies.campaign.__main__ import main
from studies.campaign.devices import FAMILIES, FLUIDS, device
from studies.campaign.verdicts import flaws, judge
from studies.campaign.watchdog import verdicts

# These need no kernels beyond those of the other tests, and few if run alone.
QUICK_FAMILIES = {"conjugate": 8, "film": 2, "separated-flow": 2, "spring-mass": 2}
DEVICES = [device(index, brief=True) for index in range(300)]


def members(family):
    return [index for index, (name, _) in enumerate(DEVICES) if name == family]


@pytest.mark.parametrize(
    "index", [i for name, count in QUICK_FAMILIES.items() for i in members(name)[:count]]
)
def test_a_random_device_ends_soundly(index):
    verdict = judge(DEVICES[index][1])
    assert verdict.sound, verdict


def test_the_devices_cover_the_ranges_and_are_valid_cases():
    cases = [load_case(tables) for _, tables in DEVICES]
    assert {name for name, _ in DEVICES} == FAMILIES.keys()
    assert {tables["fluid"] for _, tables in DEVICES} == FLUIDS.keys()
    assert {case.tube.closed_loop for case in cases} == {True, False}
    assert min(case.tube.turns for case in cases) == 1
    assert max(case.tube.turns for case in cases) > 55
    assert any(case.evaporator.power == 0 for case in cases)


def test_a_shown_case_is_the_device_whatever_was_drawn_before(capsys):
    assert main(["--show", "7"]) == 0
    assert tomllib.loads(capsys.readouterr().out) == DEVICES[7][1] != device(7, seed=1)[1]


@pytest.fixture(scope="module")
def sound():
    case = load_case(DEVICES[members("conjugate")[0]][1], {"run.duration": 0.02})
    return case, simulate(case)


@pytest.mark.parametrize(
    ("group", "name", "value", "kind"),
    [
        ("slug", "velocity", np.nan, "not finite"),
        ("plug", "mass", -1e-9, "unphysical"),
        ("slug", "right", 1e3, "unphysical"),
        ("wall", "temperature", 10.0, "unphysical"),
        ("liquid", "temperature", 900.0, "out of range"),
    ],
)
def test_a_spoiled_record_is_a_flaw(sound, group, name, value, kind):
    case, result = sound
    assert not list(flaws(case, result))
    records = result.history.groups[group]
    series = replace(records.series[name], values=np.append(records.series[name].values[:-1], value))
    groups = result.history.groups | {group: replace(records, series=records.series | {name: series})}
    spoiled = replace(result, history=replace(result.history, groups=groups))
    assert [found for found, _ in flaws(case, spoiled)] == [kind]


def test_the_watchdog_names_a_run_that_outlasts_it_and_goes_on():
    found = [(index, verdict.outcome) for index, verdict in verdicts([3, 4], seed=0, patience=0)]
    assert found == [(3, "hang"), (4, "hang")]


def test_a_campaign_resumes_from_its_file_and_fails_if_a_device_did(tmp_path, capsys):
    lines = '{"index": 0, "outcome": "ran"}\n{"index": 1, "outcome": "solver error", "detail": "why"}\n'
    (tmp_path / "campaign-0.jsonl").write_text(lines)
    assert main(["--count", "1", "--out", str(tmp_path)]) == 0
    assert main(["--count", "2", "--out", str(tmp_path)]) == 1
    assert "solver error: why" in capsys.readouterr().out
