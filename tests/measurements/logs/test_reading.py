"""One run, written in many forms, reads the same; what cannot be read says why."""

import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest

from phpmodels import InputError, read_log
from phpmodels.measurements.logs import grids, workbook_size

TIME = np.arange(40) * 30.0
CELSIUS = 20.25 + TIME / 100
START = datetime(2025, 3, 4, 23, 52)
HEADER = "Time (s),Power (W),TC1 (°C)"


def rows(stamp="{:g}".format, power="20", values=CELSIUS, form="{:.2f}"):
    return [f"{stamp(time)},{power},{form.format(value)}" for time, value in zip(TIME, values, strict=True)]


def text(header=HEADER, body=None, footer=()):
    return "\n".join([header, *(rows() if body is None else body), *footer]) + "\n"


def stamp(form, later=None):
    return lambda time: (START + timedelta(seconds=time)).strftime(later if later and time > 700 else form)


def continental(content):
    return content.replace(",", ";").replace(".", ",")


def read(tmp_path, content, **options):
    path = tmp_path / "log.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_log(path, **options)


def assert_is_the_run(log):
    np.testing.assert_allclose(log.time, TIME, atol=0.01)
    np.testing.assert_allclose(log.temperature("TC1"), CELSIUS + 273.15, atol=0.01)
    np.testing.assert_allclose(log.power("Power"), 20)


DATED = "Date,Time,Power (W),TC1 (C)"
# Each form, and a part of the warning that it must raise, or None if it must raise none.
FORMS = {
    "plain": (text(), None),
    "utf-16 tabs": (text().replace(",", "\t").replace("\n", "\r\n").encode("utf-16"), None),
    "unmarked utf-16": (text().encode("utf-16-be"), None),
    "title": (continental("Prüfstand 2\n\n" + text()).encode("cp1252"), "row 1: above"),
    "shift-jis": (text("時間 (s),Power (W),TC1 (℃)").encode("cp932"), "cp932"),
    "dos": (text().encode("cp850"), "cp850"),
    "spaces": (text().replace(",", "   "), None),
    "preamble": ("Interval,30\nStart,2025-03-04,12:00:00\n" + text(), "rows 1, 2: above"),
    "long preamble": ("Setting 1: none\n" * 60 + text(), "55 more: above"),
    "channel table": ("Channel,Gain,Offset\n101,1,0\n102,1,0\n" + text(), "rows 1, 2, 3: above"),
    "open quote": ('"Rig 2\n' + text(), "row 1: above"),
    "cut short": (text() + "1200,2", "row 42: the last row is incomplete"),
    "spaces and commas": (text().replace(",", " ").replace(".", ","), None),
    "unit row": (text("Time,Power,TC1\n(s),(W),(K)", rows(values=CELSIUS + 273.15)), None),
    "suffixes": (text("TIME_SEC,POWER_MW,tc 1 / deg F", rows(power="2e4", values=CELSIUS * 1.8 + 32)), None),
    "units in cells": (text("Time,Power,TC1", rows("{:g} s".format, "0.02 kW", form="{:.2f} °C")), None),
    "thousands": (continental(text(body=rows(lambda t: f"{t:_.0f}"))).replace("_", "."), None),
    "minutes": (text("t [min],Power (W),TC1 (oC)", rows(lambda time: time / 60)), None),
    "bare kelvin": (text("Time (s),Power (W),TC1", rows(values=CELSIUS + 273.15)), "K was assumed"),
    "bare celsius": (text("Time (s),Power (W),TC1"), "°C was assumed"),
    "footer": (
        text(f",{HEADER},TC5", [f"{n},{row}," for n, row in enumerate(rows())], [",,,,", "Avg,585,20,26,"]),
        "row 43: a summary",
    ),
    "second header": (text(body=[*rows()[:9], HEADER, *rows()[9:]]), "row 11: no readable time"),
    "repeats": (text(body=rows()[:9] + rows()[8:]), "row 11: a repeat"),
    "late row": (text(body=[rows()[1], rows()[0], *rows()[2:]]), "sorted"),
    "newest first": (text(body=rows()[::-1]), "bottom up"),
    "clock": (text("Time (min),Power (W),TC1 (C)", rows(stamp("%H:%M:%S"))), "passes through zero"),
    "coarse clock": (text(body=rows(stamp("%d.%m.%Y %H:%M"))), "spread evenly"),
    "iso": (text(body=rows(stamp("%Y-%m-%dT%H:%M:%S.%f+01:00"))), None),
    "american": (text(body=rows(stamp("%m/%d/%y %I:%M:%S %p"))), None),
    "month name": (text(DATED, rows(stamp("%d-%b-%Y,%H:%M:%S"))), None),
    "swapped dates": (text(DATED, rows(stamp("%d/%m/%Y,%H:%M:%S", "%m/%d/%Y,%H:%M:%S"))), "swap places"),
    "serial days": (text("Time,Power (W),TC1 (C)", rows(lambda t: 45720 + t / 86400)), "spreadsheet's days"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_run(form, tmp_path):
    content, warning = FORMS[form]
    log = read(tmp_path, content)
    assert_is_the_run(log)
    assert warning in " ".join(log.warnings) if warning else not log.warnings


FAULTS = {
    "no table": "",
    "no row of column names": "\n".join(rows()),
    "neither text nor": bytes(range(256)),
    "not a readable workbook": b"PK\x03\x04 cut short",
    "goes back by 1170 s at row 42": text(body=rows() + rows(power="40")),
    "separator and the decimal mark": text().replace(".", ","),
    "thousands comma": text(body=rows(values=CELSIUS * 100, form='"{:,.0f}"')),
    "2 columns are called": text("Time (s),TC1 (C),TC1 (C)"),
    "not a temperature": text("Time (s),Power (W),TC1 (mV)"),
    'Did you mean "TC11"': text("Time (s),Power (W),TC11"),
    "holds no numbers": text(body=rows(form="OPEN")),
    "no column shows time": text("A,Power (W),TC1 (C)"),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_refusal_names_the_file_and_the_cause(cause, tmp_path):
    with pytest.raises(InputError, match=f"log.csv: .*{cause}"):
        read(tmp_path, FAULTS[cause]).temperature("TC1")


def test_options_settle_what_the_file_leaves_open(tmp_path):
    body = rows(lambda time: int(time * 1000), form='"{:.3f}"')
    log = read(tmp_path, text("A,Power,TC1", body).replace(".", ","), time="A", time_unit="ms", decimal=",")
    assert_is_the_run(log)
    assert log.temperature("#3", "K")[0] == 20.25


def test_a_letter_that_names_a_sensor_is_no_unit(tmp_path):
    assert read(tmp_path, text("Time,T_E,T_F")).temperature("T_F")[0] == pytest.approx(293.4)


@pytest.mark.parametrize("cell", ["", "#N/A", "-9999", "9.9E+37", "inf"])
def test_a_faulty_reading_is_missing_and_reported(cell, tmp_path):
    log = read(tmp_path, text(body=[*rows()[:3], f"90,20,{cell}", *rows()[4:]]))
    assert np.flatnonzero(np.isnan(log.temperature("TC1"))).tolist() == [3]
    assert "row 5" in log.warnings[0]


@pytest.mark.parametrize(("module", "limit"), [(grids, "MOST_BYTES"), (workbook_size, "MOST_CELLS")])
def test_the_size_limit_is_stated(module, limit, tmp_path, monkeypatch):
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(InputError, match="the limit of"):
        read(tmp_path, text())


def workbook(path, sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the rig"])
    for name, sensor in sheets.items():
        sheet = book.create_sheet(name)
        sheet.append(["Time", "Power (W)", f"{sensor} (°C)"])
        for time, value in zip(TIME, CELSIUS, strict=True):
            sheet.append([START + timedelta(seconds=time), 20, value])
    book.save(path)
    return path


def test_strict_ooxml_is_read(tmp_path):
    namespaces = {
        b"schemas.openxmlformats.org/spreadsheetml/2006": b"purl.oclc.org/ooxml/spreadsheetml",
        b"schemas.openxmlformats.org/officeDocument/2006": b"purl.oclc.org/ooxml/officeDocument",
    }
    with (
        zipfile.ZipFile(workbook(tmp_path / "usual.xlsx", {"Data": "TC1"})) as usual,
        zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as strict,
    ):
        for name in usual.namelist():
            part = usual.read(name)
            for old, new in namespaces.items():
                part = part.replace(old, new)
            strict.writestr(name, part)
    assert_is_the_run(read_log(tmp_path / "strict.xlsx"))


def test_the_sheet_is_chosen_by_its_columns_or_by_name(tmp_path):
    path = workbook(tmp_path / "book.xlsx", {"Room": "Air", "Pipe": "TC1"})
    assert read_log(path, having=["TC1"]).sheet == "Pipe"
    assert read_log(path, "room").columns == ["Time", "Power", "Air"]
    with pytest.raises(InputError, match="several sheets could be the log: Room, Pipe"):
        read_log(path)
