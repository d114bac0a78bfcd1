"""The command, the shapes and the GIF, which need no browser."""

import html
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageColor, ImageSequence
from typer.testing import CliRunner

import phpmodels
from phpmodels.cli import app
from phpmodels.engine.history import Series
from phpmodels.viewer.charts import panels
from phpmodels.viewer.device import lay_out
from phpmodels.viewer.frames import read_block
from phpmodels.viewer.palette import COLOURS
from tests.results import synthetic

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def swinging():
    return synthetic.result(synthetic.pipe(synthetic.grid(4)))


@pytest.fixture
def command(swinging, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    swinging.save("run.nc")
    return lambda line: CliRunner().invoke(app, ["view", *line.split()])


def with_case(result, template, folder, *changes):
    case = phpmodels.load_case(phpmodels.new(template, folder / "case.toml"), changes)
    model = phpmodels.build_model(case)
    return replace(result, case_toml=case.to_toml(), annotations=model.annotations), model


def test_the_page_goes_beside_the_run_and_holds_the_window(command):
    done = command("run.nc --window 1,1.5 --json")
    assert json.loads(done.stdout) == {"file": "run.html", "size_bytes": Path("run.html").stat().st_size}
    assert "101 of 801 frames: every one in 1–1.5 s" in Path("run.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("absent.nc", "absent.nc"),
        ("run.nc --out run.pdf", "must end in .html"),
        ("run.nc --out run.nc", "also an input"),
        ("run.nc --out run.nc/page.html", "cannot be written"),
        ("run.nc --window soon", "such as 8,10"),
        ("run.nc --window 2,1", "a later end"),
        ("run.nc --window nan,1", "a later end"),
        ("run.nc --window 50,", "between 0 and 4 s"),
        ("run.nc --window 0,4 --out run.gif", "End it by 2.995 s"),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(command, line, message):
    done = command(line)
    assert (done.exit_code, [path.name for path in Path().iterdir()]) == (2, ["run.nc"])
    assert message in done.stderr


def test_a_result_that_cannot_be_drawn_leaves_the_old_page(swinging, tmp_path):
    page = tmp_path / "page.html"
    page.write_text("old")
    with pytest.raises(phpmodels.InputError, match="can be drawn"):
        phpmodels.view(replace(swinging, annotations={"tube_length": "long"}), page)
    with pytest.raises(phpmodels.InputError, match="no motion"):
        phpmodels.view(synthetic.result(synthetic.history(synthetic.grid(1))), tmp_path / "run.gif")
    assert page.read_text() == "old"


@pytest.mark.parametrize("case", [("film",), ("spring-mass",), ("plate", "model.wall_cell_length=8 mm")])
def test_a_gif_has_every_frame_of_its_window(simulated, case, tmp_path):
    result = simulated(*case)
    window = tuple(result.history.time[[-6, -1]])
    with Image.open(phpmodels.view(result, tmp_path / "run.gif", window)) as gif:
        # Without the legend, whose clock would make any two frames differ.
        frames = [np.array(frame.convert("RGB"))[:-64] for frame in ImageSequence.Iterator(gif)]
    assert len(frames) == 6
    assert (frames[0] != frames[-1]).any()


def test_the_slugs_of_a_plate_have_their_own_colour_in_a_gif(simulated, tmp_path):
    result = simulated("plate", "model.wall_cell_length=8 mm")
    with Image.open(result.view(tmp_path / "run.gif", (0.245, None))) as gif:
        pixels = np.array(gif.convert("RGB"))[:-64]
    # The channel takes about half of the picture, and is 46 % full.
    assert 0.1 < (pixels == ImageColor.getrgb(COLOURS["slug_on_plate"])).all(axis=2).mean() < 0.3


def test_a_chart_says_if_it_leaves_thermocouples_out():
    history = synthetic.history(time := synthetic.grid(1))
    history.series.update({f"thermocouple_T{n}": Series(300 + time, "K", "") for n in range(20)})
    (chart,) = (panel for panel in panels(history) if panel["lines"][0]["label"] == "T0")
    assert chart["title"] == "First 16 of 20 thermocouples"
    assert len({(line["colour"], line["dashed"]) for line in chart["lines"]}) == 16


def test_without_its_typed_text_a_case_is_shown_in_the_usual_units(swinging, tmp_path):
    result, _ = with_case(swinging, "device", tmp_path, "title=2 m")
    result = replace(result, case_toml=f'{result.case_toml}[components.own]\nswing_of_temperature = "5.0 K"')
    shown = html.unescape(result.view().html).partition("<details>")[0]
    assert "does not hold the case as it was typed" in shown
    for value in "60 mm", "90 deg", "50 %", "20 degC", "5 K", "2 m":
        assert f'= "{value}"' in shown


@pytest.mark.parametrize("closed", ["true", "false"])
def test_the_tube_is_to_scale_with_its_zones_under_the_heaters(swinging, tmp_path, closed):
    zone = ["kind=evaporator", "start=70 mm", "end=80 mm", "legs=[2, 3]"]
    changes = [f"tube.closed_loop={closed}", *(f"zones.chip.{key}" for key in zone)]
    sensor = ["thermocouples.T1.leg=3", "thermocouples.T1.position=30 mm"]
    device = lay_out(with_case(swinging, "device", tmp_path, *changes, *sensor)[0])
    arc, x, y = np.array(device.path).T
    assert np.hypot(np.diff(x), np.diff(y)) == pytest.approx(np.diff(arc), rel=0.005)
    assert arc[-1] - arc[0] == pytest.approx(2.88)
    assert (len(device.heaters), len(device.coolers)) == (2, 1)
    assert device.heaters[1] == pytest.approx([0.07, 0.08, 0.004, 0.02])
    assert device.thermocouples == [["T1", 0.03, 0.016]]
    for zone in device.zones:
        for position in zone["start"] + 1e-3, zone["end"] - 1e-3:
            at_x, at_y = (np.interp(arc[0] + (position - arc[0]) % 2.88, arc, axis) for axis in (x, y))
            for kind, rectangles in ("evaporator", device.heaters), ("condenser", device.coolers):
                under = any(
                    left < at_x < right and low < at_y < high for left, right, low, high in rectangles
                )
                assert under == (zone["kind"] == kind)


@pytest.mark.parametrize(
    "changes",
    [
        ["tube.inclination=-90 deg"],
        ["tube.inclination=30 deg", "tube.roll=40 deg"],
        ["tube.inclination=", "gravity.vector=[-1.5, 3]"],
    ],
)
def test_gravity_is_that_of_the_model(swinging, tmp_path, changes):
    result, model = with_case(swinging, "device", tmp_path, *changes)
    field = model["gravity"].values
    assert lay_out(result).gravity.rows[0][1:] == pytest.approx([field["along"], field["across"]], abs=1e-8)


def test_a_table_of_gravity_is_kept_whole(swinging, tmp_path):
    result, _ = with_case(
        swinging, "device", tmp_path, "tube.inclination=", "gravity.table=[[0,-9,0],[2,0,1]]"
    )
    assert lay_out(result).gravity.rows == [[0, -9, 0], [2, 0, 1]]


def test_slugs_carry_their_temperatures_between_records(swinging):
    """A slug's drift is its displacement since the nearest record of the liquid, here at 0.1 s."""
    time, history = swinging.history.time, swinging.history
    liquid = synthetic.records(time[::20], [0], left=(0.0, "m"), right=(0.1, "m"), temperature=(300.0, "K"))
    block = read_block(replace(history, groups=history.groups | {"liquid": liquid}), slice(0, 41), 1.5)
    left, drift = (block["slug"][name].reshape(41, -1) for name in ("left", "drift"))
    assert drift[11:30] == pytest.approx(left[11:30] - left[20], abs=1e-4)


def test_the_wheel_ships_the_script_and_the_style(tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    wheel = next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"]))
    assets = {path.relative_to(ROOT).as_posix() for path in (ROOT / "phpmodels/viewer/assets").iterdir()}
    with zipfile.ZipFile(wheel) as archive:
        assert assets <= set(archive.namelist())
