"""Files as real loggers, countries and spreadsheets write them. Each holds 30 W at 0.6 K/W."""

import math
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest

import phpmodels
from phpmodels import InputError

TIMES = np.arange(60) * 20
COLD = np.full(60, 24.0)
HOT = COLD + (18 * -np.expm1(-TIMES / 50)).round(2)
START = datetime(2024, 5, 31, 11, 50)
CLOCK = [START + timedelta(seconds=int(time)) for time in TIMES]


def write(folder, columns, above=(), below=(), name="log.csv"):
    rows = [";".join(map(str, row)) for row in zip(*columns.values(), strict=True)]
    (folder / name).write_text("\n".join([*above, ";".join(columns), *rows, *below]), encoding="utf-8")
    return folder / name


def usual(**changes):
    return {"Time (s)": TIMES, "P (W)": [30] * 60, "Te (C)": HOT, "Tc (C)": COLD} | changes


def reduced(path, power="P"):
    return phpmodels.reduce(path, "Te", "Tc", power)


def is_right(found):
    (step,) = found.steps
    return step["steady"] and step["thermal_resistance_K_per_W"] == pytest.approx(0.6, abs=1e-3)


@pytest.mark.parametrize(
    ("column", "code", "rows"),
    [
        *(("Te (C)", code, [50]) for code in (-127, 85, 0, 1372, 57.3, 3276.7)),
        *(("Te (C)", code, range(40, 52)) for code in (-127, 85, 850, 999.9)),
        *(("Tc (C)", code, [59]) for code in (85, 0, 431)),
        ("Tc (C)", -127, range(50, 60)),
        *(("P (W)", code, [50]) for code in (0, -1, 400)),
        ("P (W)", 9999, range(40, 50)),
    ],
)
def test_a_glitch_is_left_out_and_named(tmp_path, column, code, rows):
    values = np.array(usual()[column], dtype=float)
    values[list(rows)] = code
    found = reduced(write(tmp_path, usual(**{column: values})))
    assert is_right(found)
    assert any(column in text and f" {rows[0] + 2}" in text for text in found.warnings)


def test_readings_that_only_look_like_codes_are_kept(tmp_path):
    found = reduced(write(tmp_path, usual(**{"Te (C)": HOT + 43, "Tc (C)": COLD - 24})))
    assert found.steps[0]["thermal_resistance_K_per_W"] == pytest.approx(85 / 30)
    assert not found.warnings


def test_a_pause_ends_a_step(tmp_path):
    columns = usual(**{"Time (s)": [*TIMES[:57], 9e4, 90020, 90040], "Te (C)": [*HOT[:57], 24, 30, 34]})
    found = reduced(write(tmp_path, columns))
    assert is_right(found)
    assert "rows 59, 60, 61: too few rows lie beside a pause" in " ".join(found.warnings)


def test_a_wide_swing_is_not_steady(tmp_path):
    found = reduced(write(tmp_path, usual(**{"Te (C)": 64 + 13 * np.sin(1.6 * np.arange(60))})))
    assert not found.steps[0]["steady"]


FAHRENHEIT = {"Time (s)": TIMES, "P (W)": [30] * 60, "Te": 32 + 1.8 * HOT, "Tc": 32 + 1.8 * COLD}


@pytest.mark.parametrize(
    "around",
    [
        {"above": ["Unit;W;°F;°F"]},
        {"above": ["Temperature unit: F", "Room at 21 °C"]},
        {"above": ["Channel;Type;Unit", "Te;TC_K;degF", "Tc;TC_K;degF"]},
        {"below": ["All temperatures in Fahrenheit"]},
    ],
)
def test_a_unit_counts_wherever_it_is_stated(tmp_path, around):
    assert is_right(reduced(write(tmp_path, FAHRENHEIT, **around)))


def test_a_unit_in_the_next_column_counts(tmp_path):
    columns = {name: FAHRENHEIT[name] for name in ("Time (s)", "P (W)", "Te")}
    columns |= {"Unit 1": ["°F"] * 60, "Tc": COLD + 273.15, "Unit 2": ["K"] * 60}
    assert is_right(reduced(write(tmp_path, columns)))


@pytest.mark.parametrize("mark", [".", ","])
@pytest.mark.parametrize("form", ["one", "absolute", "multi", "none", "segments"])
def test_every_form_of_labview_time_is_read(tmp_path, form, mark):
    lines = ["LabVIEW Measurement\t", "Writer_Version\t2", "***End_of_Header***"]
    gap = "\t\t" if form == "multi" else "\t"
    for rows in np.split(np.arange(60), 3 if form == "segments" else 1):
        header = {"Date": f"{CLOCK[rows[0]]:%Y/%m/%d}", "Time": f"{CLOCK[rows[0]]:%X}.5", "Delta_X": "20.000"}
        lines += ["", "Channels\t3", *(f"{key}\t{gap.join([value] * 3)}" for key, value in header.items())]
        lines += ["Y_Unit_Label\t" + gap.join(["Watts", "Deg F", "Kelvin"]), "***End_of_Header***"]
        lines.append("X_Value\t" + ("\tX_Value\t" if form == "multi" else "\t").join(["P", "Te", "Tc"]))
        for row in rows:
            x = "" if form == "none" else f"{TIMES[row] - TIMES[rows[0]] + 3.8e9 * (form == 'absolute'):f}"
            values = (f"{value:f}" for value in (30, 32 + 1.8 * HOT[row], COLD[row] + 273.15))
            lines.append(f"{x}\t" + (f"\t{x}\t" if form == "multi" else "\t").join(values))
    (path := tmp_path / "log.lvm").write_text("\n".join(lines).replace(".", mark))
    assert is_right(reduced(path))
    assert phpmodels.read_log(path).time == pytest.approx(TIMES)


def test_graphtec_signs_and_milliseconds_are_read(tmp_path):
    lines = ["Vendor,GRAPHTEC", "Number,Date&Time,ms,CH1,Alarm1-10,AlarmOut", 'NO.,Time,ms,"degC","A1","AO1"']
    lines += [f"{k},2024/05/31 11:50:{k // 4:02},{k % 4 * 250:3},-  {k + 5}.5,LLLL,LL" for k in range(20)]
    (path := tmp_path / "log.csv").write_text("\n".join(lines))
    log = phpmodels.read_log(path)
    assert log.time == pytest.approx(np.arange(20) / 4)
    assert log.temperature("CH1") == pytest.approx(273.15 - 5.5 - np.arange(20))


def half(time, morning, afternoon):
    return afternoon if time.hour >= 12 else morning


@pytest.mark.parametrize(
    "style",
    [
        lambda t: f"{t:%H.%M.%S}",
        lambda t: f"{t:%d.%m.%Y} klo {t:%H.%M.%S}",
        lambda t: f"{t:%H}h{t:%M}m{t:%S}s",
        lambda t: f"{t:%H} h {t:%M} min {t:%S} s",
        lambda t: f"{t:%d}. {'Mai' if t.month == 5 else 'Juni'} {t:%Y %X} Uhr",
        lambda t: (
            f"{t.day} de {'mayo' if t.month == 5 else 'junio'} de {t:%Y %I:%M:%S} {half(t, 'a. m.', 'p. m.')}"
        ),
        lambda t: f"{t.day} {'мая' if t.month == 5 else 'июня'} {t:%Y} г. {t:%X}",
        lambda t: f"{t:%Y}年{t.month}月{t.day}日 {t:%H}時{t:%M}分{t:%S}秒",
        lambda t: f"{t:%Y/%m/%d} {half(t, '上午', '下午')}{t:%I:%M:%S}",
        lambda t: f"{t:%Y. %m. %d.} {half(t, '오전', '오후')} {t:%I:%M:%S}",
        lambda t: f"{t:%Y%m%d%H%M%S}",
        lambda t: f"{t:%Y%m%dT%H%M%S}",
        lambda t: f"{t:%X}".translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")),
        lambda t: str(t - START),
        lambda t: f"{(t - START).days} days {datetime.min + (t - START):%X}",
        lambda t: f"{(t - START).days}.{datetime.min + (t - START):%X}",
        lambda t: "P{0}DT{1.hour}H{1.minute}M{1.second}S".format(
            (t - START).days, datetime.min + (t - START)
        ),
    ],
)
def test_clocks_and_durations_are_read_in_any_style(tmp_path, style):
    times = np.arange(60) * 1801
    columns = {"Time": [style(START + timedelta(seconds=int(time))) for time in times], "Te": HOT, "Tc": COLD}
    assert phpmodels.read_log(write(tmp_path, columns)).time == pytest.approx(times)


@pytest.mark.parametrize("shown", ["h:mm:ss", "[h]:mm:ss"])
def test_a_spreadsheets_duration_runs_on_past_a_day(tmp_path, shown):
    book = openpyxl.Workbook()
    book.active.append(["Time", "Te", "Tc"])
    for row in range(60):
        book.active.append([row / 16, HOT[row], COLD[row]])
        book.active.cell(row + 2, 1).number_format = shown
    book.save(path := tmp_path / "log.xlsx")
    assert phpmodels.read_log(path).time == pytest.approx(np.arange(60) * 5400)


@pytest.mark.parametrize("other", [{}, {"Zeit": [str(time - START) for time in CLOCK]}])
def test_a_mistyped_clock_costs_its_row_or_gives_way_to_a_sound_one(tmp_path, other):
    clock = [f"{time:%X}" for time in CLOCK]
    clock[30] = "02:00:00"
    log = phpmodels.read_log(write(tmp_path, {"Time": clock, **other, "Te": HOT, "Tc": COLD}))
    assert log.time == pytest.approx(TIMES if other else np.delete(TIMES, 30))
    assert ("Zeit" if other else "row 32") in " ".join(log.warnings)


ELECTRIC = {"Voltage": [12] * 60, "I (mA)": [2500] * 60, "Set": ["30 W", *[""] * 59]}


@pytest.mark.parametrize("power", ["30 W", "0.03 kW", "Voltage*I", "I * Voltage", "Set", "0 s=30 W"])
def test_the_load_need_not_be_a_column_of_watts(tmp_path, power):
    assert is_right(reduced(write(tmp_path, usual(**ELECTRIC)), power))


@pytest.mark.parametrize("times", "*×")
def test_two_heaters_in_series_share_their_current(tmp_path, times):
    columns = {"U1 (V)": [5] * 60, "U2 (V)": [7] * 60, "I (A)": [2.5] * 60}
    assert is_right(reduced(write(tmp_path, usual(**columns)), f"U1{times}I,U2{times}I"))


@pytest.mark.parametrize(
    ("power", "words"),
    [
        ("Voltage,I", "is a voltage"),
        ("Voltage*Te", "not a current"),
        ("30", '"20 W"'),
        ("-3 W", "positive"),
        ("5 s=30 W, 2 s=3 W", "must increase"),
        ("0 s=30", "not a step"),
        ("9 h=30 W", "after its last"),
    ],
)
def test_a_load_that_cannot_be_meant_is_refused(tmp_path, power, words):
    with pytest.raises(InputError, match=words):
        reduced(write(tmp_path, usual(**ELECTRIC)), power)


@pytest.mark.parametrize("kind", ["schedule", "elapsed", "clock", "dated"])
def test_a_schedule_or_a_second_file_gives_the_steps(tmp_path, kind):
    log = write(tmp_path, {"Time": CLOCK, "Te": HOT, "Tc": COLD})
    times = {"elapsed": [100, 600], "clock": [f"{CLOCK[k]:%X}" for k in (5, 30)], "dated": CLOCK[5:31:25]}
    power = "100 s=15 W, 10 min=30 W"
    if kind in times:
        power = str(write(tmp_path, {"Time (s)": times[kind], "Load (W)": [15, 30]}, name="load.csv"))
    assert [(step["start_s"], step["power_W"]) for step in reduced(log, power).steps] == [
        (100, 15),
        (600, 30),
    ]


def test_a_stray_cell_is_refused_before_the_sheet_is_laid_out(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = math.pi
    book.save(path := tmp_path / "log.xlsx")
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        phpmodels.read_log(path)
    cell = (
        '<table:table-row><table:table-cell table:number-columns-repeated="99"/><table:table-cell value-type>'
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("content.xml", f'<table:table-row table:number-rows-repeated="999999">{cell}')
    with pytest.raises(InputError, match="1,000,000 rows and 100 columns"):
        phpmodels.read_log(path)
    path.write_text("a,b\n" + "\n" * 5000 + "1," * 5000)
    with pytest.raises(InputError, match="stray cells"):
        phpmodels.read_log(path)
