"""The page in headless Chromium."""

import gzip
import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

import phpmodels
from phpmodels.cases.typed import TypedCase
from phpmodels.engine.history import Series
from phpmodels.viewer.device import lay_out
from phpmodels.viewer.palette import COLOURS, temperature_scale
from tests.results import synthetic

STORED = Path(__file__).parents[1] / "results" / "stored" / "result-v1.nc.gz"
HOSTILE = '</title></script><img src=x onerror="window.ran=1"><script>window.ran=1</script><!-- $run & é'
SMALL_PLATE = ("plate", "model.wall_cell_length=8 mm")
# The margins of stage.js, in pixels.
SIDE, TOP, FOOT = 48, 28, 44


@pytest.fixture(scope="module")
def swinging():
    return synthetic.result(synthetic.pipe(synthetic.grid(6)), discard=1.0)


def clock(page):
    return float(page.inner_text("#clock").split()[0])


def expect_time(page, seconds):
    expect(page.locator("#clock")).to_have_text(f"{seconds:.3f} s")


def on_screen(page, device, x, y):
    """Where a point of the device must be, if it is drawn to scale and fitted to the stage."""
    box, corners = page.locator("#picture").bounding_box(), np.reshape(device.bounds, (2, 2))
    turn = np.diag([1, -1]) @ np.linalg.matrix_power([[0, -1], [1, 0]], device.quarter_turns)
    room = np.array([box["width"] - 2 * SIDE, box["height"] - FOOT - 2 * TOP])
    scale = (room / np.abs(turn @ np.diff(corners).ravel())).min()
    centre = box["x"] + box["width"] / 2, box["y"] + (box["height"] - FOOT + TOP) / 2
    return (centre + scale * turn @ ([x, y] - corners.mean(axis=1))).tolist()


def along_tube(page, device, position):
    arc, x, y = np.array(device.path).T
    at = arc[0] + (position - arc[0]) % device.length
    return on_screen(page, device, np.interp(at, arc, x), np.interp(at, arc, y))


def hover(page, place, title):
    page.mouse.move(*place)
    expect(page.locator("#tip b")).to_have_text(title)
    cells = page.locator("#tip span").all_inner_texts()
    return {label: float(value.split()[0]) for label, value in zip(cells[::2], cells[1::2], strict=True)}


def longest(result, group, time):
    frame = result.instances(group, (time, time)).isel(time=0)
    return frame.isel(id=int(np.argmax((frame.right - frame.left).values)))


def test_the_keyboard_plays_steps_and_changes_speed(show, swinging):
    page = show(swinging)
    expect_time(page, 1)  # where the means start
    steps = [("ArrowRight", 1.005), ("Shift+ArrowRight", 1.105), ("ArrowLeft", 1.1), ("End", 6), ("Home", 0)]
    for key, time in [*steps, ("ArrowLeft", 0)]:
        page.keyboard.press(key)
        expect_time(page, time)
    for key, speed in ("+", "0.5"), ("-", "0.25"):
        page.keyboard.press(key)
        expect(page.locator("#speed")).to_have_value(speed)
    page.keyboard.press("Space")
    expect(page.locator("#clock")).not_to_have_text("0.000 s")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_attribute("aria-label", "Play")
    page.keyboard.press("Home")
    page.wait_for_timeout(150)
    assert clock(page) == 0


def test_the_mouse_scrubs_and_the_charts_follow(show, swinging):
    page = show(swinging)
    page.click("#scrub")
    expect(page.locator("#clock")).to_have_text(re.compile(r"^(2\.9|3\.0)"))
    page.locator("#scrub").fill("1.995")  # The last frame of a block.
    for button, time in ("#forward", 2), ("#forward", 2.005), ("#back", 2), ("#back", 1.995):
        page.click(button)
        expect_time(page, time)
    heat = float(swinging.data.heat_in.sel(time=1.995, method="nearest"))
    expect(page.locator("[data-series=heat_in]")).to_have_text(f"{heat:.1f} W")
    chart = page.locator("figure canvas").first
    chart.click(position={"x": chart.bounding_box()["width"] - 2, "y": 30})
    expect_time(page, 6)
    page.select_option("#speed", "1")
    page.click("#play")
    expect(page.locator("#clock")).to_have_text(re.compile(r"^0\."))  # It starts again.
    page.click("#play")


def test_each_view_control_changes_the_picture(show, swinging):
    page = show(swinging)
    pictures = "[...document.querySelectorAll('canvas')].slice(0, 2).map((one) => one.toDataURL()).join()"
    for key in "zxrfc":
        before = page.evaluate(pictures)
        page.keyboard.press(key)
        page.evaluate("new Promise(requestAnimationFrame)")
        assert page.evaluate(pictures) != before, key


def test_hovering_gives_the_values_of_the_result(show, simulated):
    result, time = simulated("film"), 0.2
    page, device = show(result), lay_out(result)
    page.locator("#scrub").fill(str(time))
    expect_time(page, time)
    plug, slug = longest(result, "plug", time), longest(result, "slug", time)

    shown = hover(
        page, along_tube(page, device, float(plug.left + plug.right) / 2), f"Vapor plug {int(plug.id)}"
    )
    assert shown["pressure"] == pytest.approx(float(plug.pressure) / 1e3, abs=0.006)
    assert shown["temperature"] == pytest.approx(float(plug.temperature) - 273.15, abs=0.011)
    assert shown["length"] == pytest.approx(1e3 * float(plug.right - plug.left), abs=0.06)

    middle = float(slug.left + slug.right) / 2
    shown = hover(page, along_tube(page, device, middle), f"Liquid slug {int(slug.id)}")
    cells = result.instances("liquid", (time, time)).isel(time=0)
    beside = cells.temperature.values[np.abs((cells.left + cells.right).values / 2 - middle) < 0.004] - 273.15
    assert shown["velocity"] == pytest.approx(float(slug.velocity), abs=0.001)
    assert beside.min() - 0.02 <= shown["liquid here"] <= beside.max() + 0.02
    page.mouse.move(0, 0)
    expect(page.locator("#tip")).to_be_hidden()


def test_plugs_slugs_and_dry_spots_are_painted_where_they_are(show, swinging):
    page, device, time = show(swinging), lay_out(swinging), 1.05
    page.locator("#scrub").fill(str(time))
    expect_time(page, time)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    spot, slug, plug = (longest(swinging, group, time) for group in ("dry_spot", "slug", "plug"))
    places = {"dry": spot.left + 0.005, "liquid": (slug.left + slug.right) / 2, "vapor": plug.right - 0.005}
    for name, position in places.items():
        pixel = picture.getpixel(tuple(map(int, along_tube(page, device, float(position)))))
        assert np.abs(np.subtract(pixel, ImageColor.getrgb(COLOURS[name]))).max() < 60, name


def test_a_plate_gives_its_temperature(show, simulated):
    result = simulated(*SMALL_PLATE)
    page, plate = show(result), result.annotations["plate"]
    page.locator("#scrub").fill("0.2")
    expect_time(page, 0.2)
    page.uncheck("#fluid")
    field = result.instances("plate", (0.2, 0.2)).temperature.values.reshape(len(plate["y"]), -1)
    row, column = np.unravel_index(field.argmax(), field.shape)
    shown = hover(page, on_screen(page, lay_out(result), plate["x"][column], plate["y"][row]), "Plate")
    assert shown["temperature"] == pytest.approx(field.max() - 273.15, abs=0.03)


@pytest.mark.parametrize("scheme", ["dark", "light"])
def test_the_fluid_stands_out_from_a_plate(show, simulated, scheme):
    result = simulated(*SMALL_PLATE)
    page, device = show(result, width=1360), lay_out(result)
    page.emulate_media(color_scheme=scheme)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    for group, colour in ("slug", "slug_on_plate"), ("plug", "vapor"):
        one = longest(result, group, 0)
        places = (along_tube(page, device, at) for at in np.linspace(float(one.left), float(one.right), 9))
        drawn = np.median([picture.getpixel(tuple(map(int, place))) for place in places], axis=0)
        assert np.abs(drawn - ImageColor.getrgb(COLOURS[colour])).max() < 60, group
        assert np.linalg.norm(temperature_scale() - drawn, axis=1).min() > 120, group


def test_thermocouples_are_charted_by_name(show, simulated):
    result = simulated(*SMALL_PLATE)
    page = show(result)
    page.keyboard.press("End")
    for name in result.case.thermocouples:
        reading = float(result.data[f"thermocouple_{name}"][-1]) - 273.15
        expect(page.locator("figure", has_text="Thermocouples, °C")).to_contain_text(
            f"{name} {reading:.1f} °C"
        )


def test_a_cryogenic_pipe_is_shown_in_kelvin(show, swinging):
    page = show(replace(swinging, summary=swinging.summary | {"condenser_temperature_K": 77.0}))
    assert re.search(r"condenser temperature\s+77\S*( ± \S+)?\s+K", page.inner_text("#answers"))
    place = along_tube(page, lay_out(swinging), float(longest(swinging, "plug", 1).left) + 0.005)
    assert hover(page, place, re.compile("Vapor plug"))["wall here"] > 200
    assert "°C" not in page.inner_text("body")


def test_the_case_is_shown_as_typed_with_its_si_form_folded_away(show, simulated):
    page = show(simulated(*SMALL_PLATE))
    assert 'pitch = "1.4015 mm"      # between the legs' in page.inner_text("#typed")
    assert page.inner_text("#changes").splitlines()[-1] == SMALL_PLATE[1]
    assert "0.0014015 m" not in page.inner_text("#case")
    page.press("summary", "Space")
    assert "0.0014015 m" in page.inner_text("#case")


def test_a_notebook_plays_runs_in_frames_that_cannot_reach_it(show, tab, swinging):
    titled = replace(swinging, case_toml=f"title = '{HOSTILE}'\n{swinging.case_toml}")
    outputs = [phpmodels.view(titled)._repr_html_(), swinging.view(window=(2, 3))._repr_html_()]
    page = tab[0]
    page.goto("about:blank")
    page.evaluate("(outputs) => { document.body.innerHTML = outputs.join(''); }", outputs)
    assert page.evaluate("[...document.body.children].map((one) => one.contentDocument)") == [None, None]
    first, second = (page.locator("iframe").nth(number).content_frame for number in (0, 1))
    expect(first.locator("h1")).to_have_text(HOSTILE)
    expect(second.locator("#clock")).to_have_text("2.000 s")
    second.locator("#forward").click()
    expect(second.locator("#clock")).to_have_text("2.005 s")
    expect(first.locator("#clock")).to_have_text("1.000 s")


@pytest.mark.parametrize(
    ("case", "note"),
    [
        (("device",), "all 51 frames"),
        (("device", "run.keep=means"), "kept no slugs"),
        (("separated-flow",), "all 251 frames"),
        (("spring-mass",), "has no slugs"),
    ],
)
def test_every_model_plays_in_a_narrow_window(show, simulated, case, note):
    result = simulated(*case)
    page = show(result, width=360)
    page.keyboard.press("End")
    expect(page.locator("#clock")).to_have_text(re.compile(r"^0\.250"))
    assert note in page.inner_text("#coverage")
    assert page.inner_text("#regime b") == (result.summary["regime"] or "unknown regime")
    assert result.annotations["sources"][0] in page.inner_text("#sources")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_file_of_the_first_format_is_drawn(show, tmp_path):
    (tmp_path / "old.nc").write_bytes(gzip.decompress(STORED.read_bytes()))
    page = show(phpmodels.view(tmp_path / "old.nc"))
    assert "60 ± 39 W" in page.inner_text("#headlines")
    assert "Not shown to be steady" in page.inner_text("#warnings")
    assert "-34.0513" in page.inner_text("#ledgers")
    assert ' mm"' in page.inner_text("#typed")


def test_a_run_that_ended_in_its_first_frame_says_why(show, swinging):
    ended = swinging.summary | {"outcome": "interrupted", "message": "Interrupted at 0 s."}
    page = show(replace(swinging, history=synthetic.pipe(np.zeros(1)), summary=ended))
    page.keyboard.press("ArrowRight")
    page.keyboard.press("c")
    assert "Interrupted at 0 s." in page.inner_text("#warnings")


def test_names_and_titles_stay_text(show, simulated):
    result = simulated(*SMALL_PLATE)
    ledger = result.summary["ledgers"]["energy"] | {"unit": HOSTILE, "terms": {HOSTILE: 1.0}}
    texts = dict.fromkeys(("regime", "regime_reason", "message", "halt"), HOSTILE)
    tables = {"warnings": [HOSTILE], "ledgers": {HOSTILE: ledger}, f"mean_thermocouple_{HOSTILE}_K": 300.0}
    plate = result.annotations["plate"] | {"thermocouples": {HOSTILE: [0, 0]}}
    case_toml = f"title = '{HOSTILE}'\n{result.case_toml}"
    page = show(
        replace(
            result,
            case_toml=case_toml,
            typed_case=TypedCase(HOSTILE, True, (HOSTILE,)).confirmed_for(case_toml),
            summary=result.summary | texts | tables,
            annotations=result.annotations | {"plate": plate, "sources": [HOSTILE]},
            versions={HOSTILE: HOSTILE},
        )
    )
    assert page.title() == page.inner_text("h1") == HOSTILE
    for part in "regime", "warnings", "answers", "ledgers", "changes", "typed", "case details", "sources":
        assert HOSTILE in page.text_content(f"#{part}"), part
    assert page.evaluate("[window.ran, document.images.length, document.scripts.length]") == [None, 0, 2]


def test_the_policy_refuses_a_script_that_the_page_did_not_bring(show, swinging, tab):
    page, faults = show(swinging), tab[1]
    page.evaluate("document.body.appendChild(document.createElement('script')).append('window.ran = 1')")
    assert page.evaluate("window.ran") is None
    assert "Content Security Policy" in faults.pop()


def test_a_long_run_fits_by_keeping_stretches_at_the_full_rate(show, swinging, tmp_path):
    """Its plugs are noise, which does not compress, and its one spike of heat lies between the stretches."""
    time, random = synthetic.grid(200), np.random.default_rng(0)
    units = {"left": "m", "right": "m", "pressure": "Pa", "temperature": "K", "saturation_temperature": "K"}
    noise = random.random((len(time), 64))
    sizes = {"left": 1, "right": 1.5, "pressure": 9e4, "temperature": 300, "saturation_temperature": 300}
    plugs = synthetic.records(time, np.arange(64), **{k: (sizes[k] * noise, units[k]) for k in units})
    history = synthetic.history(time, groups={"plug": plugs})
    spike = np.where(np.arange(len(time)) == 12_001, 987.0, 300.0)
    history.series["peak_wall_temperature"] = Series(spike, "K", "hottest")
    path = phpmodels.view(replace(swinging, history=history), tmp_path / "long.html")
    assert 15e6 < path.stat().st_size < 20e6

    page = show(path)
    stretches, peak = page.evaluate(
        "(() => { const run = JSON.parse(document.getElementById('run').textContent);"
        "return [run.stretches, Math.max(...run.charts.panels[0].lines[0].high)]; })()"
    )
    assert peak == 987
    assert not any(start < time[12_001] < end for start, end in stretches)
    assert (stretches[0][0], stretches[-1][1]) == (0, 200)
    assert page.locator("#stretches i").count() == len(stretches) > 1
    assert "--window" in page.inner_text("#coverage")
    page.locator("#scrub").fill(f"{stretches[0][1] + 1:.0f}")  # In a gap, the nearest frame is shown.
    expect_time(page, stretches[0][1])
    for seconds in stretches[1][0], stretches[1][0] + synthetic.INTERVAL:
        page.keyboard.press("ArrowRight")
        expect_time(page, seconds)
