"""A result carries its case as it was typed, and only while that describes the case."""

import pickle
from dataclasses import replace

import netCDF4
import numpy as np
import pytest

import phpmodels
from phpmodels.cases.case import as_typed
from phpmodels.simulation.identity import point_key
from phpmodels.support.text import parse_toml

SHORT = ["run.duration=0.25 s", "run.discard=0 s"]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return phpmodels.new("spring-mass", tmp_path_factory.mktemp("private") / "secret.toml")


@pytest.fixture(scope="module")
def result(file):
    return phpmodels.simulate(phpmodels.load_case(file, SHORT).with_values({"tube.fill_ratio": "45 %"}))


def test_the_text_and_its_changes_survive_a_file_and_a_restart_without_a_path(file, result, tmp_path):
    result.save(tmp_path / "run.nc")
    with netCDF4.Dataset(tmp_path / "run.nc") as saved:
        assert saved.format_version == 1
        assert file.stem not in str(saved.__dict__)
        assert file.parent.name not in str(saved.__dict__)
    loaded = phpmodels.load_result(tmp_path / "run.nc")
    typed = phpmodels.simulate(loaded.case, set=["run.duration=0.5 s"], restart=loaded).typed_case
    assert (typed.text, typed.from_file) == (file.read_text(encoding="utf-8"), True)
    assert typed.changes == ("run.discard=0 s", 'tube.fill_ratio="45 %"', "run.duration=0.5 s")


def test_how_a_case_was_typed_is_no_part_of_it(file):
    typed = phpmodels.load_case(file)
    plain = phpmodels.load_case(parse_toml(typed.to_toml()))
    assert as_typed(typed) != as_typed(plain)
    assert typed == plain
    assert hash(typed) == hash(plain)
    assert point_key(typed, "simulate", {}) == point_key(plain, "simulate", {})
    assert as_typed(pickle.loads(pickle.dumps(typed))) == as_typed(typed)


def test_a_mapping_keeps_its_values_as_they_were_given(file):
    tables = parse_toml(file.read_text(encoding="utf-8"))
    tables["tube"] |= {"inner_diameter": "0.08 in", "fill_ratio": np.float64(0.4)}
    case = phpmodels.load_case(tables, {"run.seed": np.int64(3), "title": None})
    tables["tube"]["inner_diameter"] = "1 mm"
    typed = as_typed(case)
    assert 'inner_diameter = "0.08 in"\n' in typed.text
    assert "fill_ratio = 0.4\n" in typed.text
    assert (typed.from_file, typed.changes) == (False, ("run.seed=3", "title="))


def test_a_text_that_no_longer_describes_the_case_is_dropped(result):
    assert as_typed(result.case)
    assert as_typed(result.case.model_copy(update={"fluid": "Ethanol"})) is None
    assert replace(result, case_toml=result.case_toml.replace("0.45", "0.5")).typed_case is None


@pytest.mark.parametrize("stored", ["{", "[]", '{"text": 1}', 5])
def test_a_file_opens_whole_without_a_usable_text(result, tmp_path, stored):
    result.save(tmp_path / "run.nc")
    with netCDF4.Dataset(tmp_path / "run.nc", "a") as saved:
        saved.typed_case = stored
    loaded = phpmodels.load_result(tmp_path / "run.nc")
    assert (loaded.typed_case, loaded.case) == (None, result.case)
