"""Faults that real files and machines show: paths, locks, sizes, and data that end."""

import errno
import os
import pickle
import sys
import tomllib

import numpy as np
import pytest

import phpmodels
from phpmodels import InputError
from phpmodels.cases.registry import find_template
from phpmodels.fluids import load_fluid


def case(name="device", **settings):
    changes = {key.replace("__", "."): value for key, value in settings.items()}
    return phpmodels.load_case(tomllib.loads(find_template(name)), changes)


@pytest.fixture(scope="module")
def result():
    return phpmodels.simulate(case(run__duration=0.1, run__discard=0))


@pytest.fixture(scope="module")
def grid():
    return phpmodels.sweep(case(), {"tube.turns": [6, 8]}, using="estimate")


def round_trip(result, grid, folder):
    result.save(folder / "40°C.nc")
    grid.save(folder / "grid.nc")
    assert phpmodels.load_result(folder / "40°C.nc").summary == result.summary
    assert phpmodels.load_sweep(folder / "grid.nc").data.equals(grid.data)


ODD_NAMES = ["Müller", "测试 #1", *([os.fsdecode(b"M\xfcller"), "a\\b"] if sys.platform == "linux" else [])]


@pytest.mark.parametrize("name", ODD_NAMES, ids=ascii)
def test_any_folder_that_python_opens_will_do(result, grid, tmp_path, name):
    round_trip(result, grid, tmp_path / name)


def test_a_drive_without_locks_is_not_shown_to_netcdf(result, grid, tmp_path, monkeypatch):
    import netCDF4

    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    opened, dataset = [], netCDF4.Dataset
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    monkeypatch.setattr(netCDF4, "Dataset", lambda name, mode: opened.append(name) or dataset(name, mode))
    result.save(tmp_path / "run.nc")
    assert phpmodels.load_result(tmp_path / "run.nc").summary == result.summary
    assert [name.startswith(str(tmp_path)) for name in opened] == [False, False]


def test_a_tilde_is_the_home_folder(result, tmp_path, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    result.save("~/run.nc")
    result.to_csv("~/run.csv")
    phpmodels.new("device", "~/case.toml")
    assert phpmodels.load_result("~/run.nc").case.tube == phpmodels.load_case("~/case.toml").tube
    assert os.listdir(tmp_path) == ["home"]


def test_the_name_of_another_format_is_refused_before_the_run(tmp_path):
    with pytest.raises(InputError, match=r"Name it model\.nc"):
        phpmodels.simulate(case(), out=tmp_path / "model.FMU", progress=pytest.fail)


@pytest.mark.parametrize("text", ["{} = 1", "[{}]", "x = {{{} = 1}}"])
@pytest.mark.parametrize("part", ["a", '"a b"'])
def test_an_endless_key_is_refused_unread(tmp_path, text, part):
    (path := tmp_path / "case.toml").write_text(text.format(" . ".join([part] * 40_000)))
    with pytest.raises(InputError, match="dotted key of over"):
        phpmodels.load_case(path)


@pytest.mark.parametrize(
    "name", ["device", "plate", "film", "separated-flow", "spring-mass", "single-branch"]
)
def test_a_model_pickles(name):
    model = phpmodels.build_model(case(name))
    copy = pickle.loads(pickle.dumps(model))
    assert [one.name for one in copy.components] == [one.name for one in model.components]
    assert all(copy.curves[key].evaluate == curve.evaluate for key, curve in model.curves.items())


def test_legs_may_not_overlap_and_a_tight_bend_is_named():
    with pytest.raises(InputError, match=r"legs overlap.* 3 mm"):
        case(tube__pitch="2.5 mm")
    assert any("6 mm or more" in text for text in phpmodels.estimate(case(tube__pitch="4 mm"))["warnings"])


@pytest.mark.parametrize("limit", [None, "200 degC"])
def test_the_end_of_a_table_is_no_verdict(limit):
    table = {"temperature": ["10 degC", "22 degC", "33 degC"], "values": [1.45e-3, 1.15e-3, 0.94e-3]}
    short = case(properties={"liquid_viscosity": table}, model__temperature_limit=limit, run__duration=30)
    summary = phpmodels.simulate(short).summary
    assert summary["regime"] is summary["works"] is None
    assert "table of liquid_viscosity, 33 °C" in summary["regime_reason"]


def test_the_peak_of_a_cryogenic_wall_is_its_hottest_node():
    cold = {"length": "30 mm", "temperature": "4.3 K"}
    run = phpmodels.simulate(
        case(
            fluid="helium",
            tube__material="stainless steel",
            condenser=cold,
            evaporator__power=0.05,
            run={"duration": 0.3},
        )
    )
    wall = run.history.groups["wall"]
    hottest = wall.series["temperature"].values[-wall.count[-1] :].max()
    assert run.history.series["peak_wall_temperature"].values[-1] == pytest.approx(hottest, abs=0.005)


@pytest.mark.parametrize(
    ("name", "key", "temperature", "value", "tolerance"),
    [
        ("n-Pentane", "liquid_viscosity", 298.15, 2.23e-4, 0.03),  # Perry's handbook
        ("Cyclopentane", "liquid_viscosity", 298.15, 4.15e-4, 0.03),  # the same
        ("R143a", "liquid_viscosity", 250.0, 2.14e-4, 0.03),  # the VDI Heat Atlas
        ("R22", "liquid_viscosity", 298.15, 1.64e-4, 0.03),  # its tables
        ("Neon", "vapor_viscosity", 27.1, 4.6e-6, 0.12),  # the same
        ("FC-72", "liquid_conductivity", 298.15, 0.057, 0.03),  # the maker's
    ],
)
def test_doubtful_data_agree_with_a_second_source(name, key, temperature, value, tolerance):
    assert getattr(load_fluid(name), key)(temperature) == pytest.approx(value, rel=tolerance)


def test_a_file_names_its_conventions(result):
    assert result.data.attrs["Conventions"].startswith("CF-")
    assert np.sum(result.data["slug_count"]) == result.data.sizes[result.data["slug_count"].sample_dimension]
