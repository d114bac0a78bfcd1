"""The JSON Schema takes the cases that load, flags mistakes, and is what the page of keys shows."""

import json
import re
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import pytest
from jsonschema import Draft7Validator
from pydantic import Field
from typer.testing import CliRunner

from phpmodels import case_schema, load_case, register_component, register_model
from phpmodels.cases import Length, Table, quantity, registry
from phpmodels.cases.schema.meanings import meanings
from phpmodels.cases.schema.page import COMMAND, page
from phpmodels.cases.settings import apply_settings
from phpmodels.cli import app
from phpmodels.equations import Component, Parameter

ROOT = Path(__file__).parents[2]
BUILT_IN = ["conjugate", "film", "separated-flow", "single-branch", "spring-mass"]
CASES = {name: registry.find_template(name) for name in [*BUILT_IN, "device", "onset", "optimize", "plate"]}
CASES |= {
    path.name: path.read_text(encoding="utf-8")
    for path in sorted((ROOT / "studies").rglob("*.toml"))
    if "example_plugins" not in path.parts
}
OPTIONS = {
    "tube.material": {"conductivity": 400, "density": "8.9 g/cm^3", "heat_capacity": "385 J/kg/K"},
    "tube.roll": 0,
    "evaporator.power": {"steps": [[0, "20 W"], ["60 s", 40]]},
    "condenser.fins": {"height": "2 mm", "thickness": ".2mm", "pitch": 1.5e-3, "material": "Al-6061"},
    "zones.chip": {"kind": "evaporator", "start": 0, "end": "9 mm", "legs": [1, 2], "power": "5 W"},
    "thermocouples.T1": {"leg": 3, "position": "30 mm"},
    "valves.one.position": "140 mm",
    "gravity.vibration": {"amplitude": ["−5 m/s^2", 0], "frequency": "30 Hz"},
    "properties.surface_tension": {"temperature": ["5 degC", 400], "values": ["72 mN/m", 0.05]},
    "components.weight.remove": True,
    "optimize": {"minimize": "heat_out_W", "vary": {"tube": {"turns": [2, 9]}, "fluid": ["water"]}},
}
PATH = {"plate.path": [[0, 0], ["9 mm", 0], [0, "9 mm"]], "tube.turns": None}
PATH |= dict.fromkeys(["plate.leg_length", "plate.serpentine_centre", "tube.pitch"])


@pytest.fixture(scope="module")
def schema():
    return case_schema()


def typed(template, changes=()):
    """The tables of a file with these changes, where None removes a key."""

    def present(table):
        return {k: present(v) if isinstance(v, dict) else v for k, v in table.items() if v is not None}

    return present(apply_settings(tomllib.loads(CASES[template]), changes))


def blamed(schema, tables):
    return {".".join(map(str, error.path)) for error in Draft7Validator(schema).iter_errors(tables)}


def test_it_is_of_draft_7(schema):
    Draft7Validator.check_schema(schema)


@pytest.mark.parametrize(
    ("name", "changes"), [*((name, {}) for name in CASES), ("device", OPTIONS), ("plate", PATH)]
)
def test_a_case_passes_as_typed_and_as_written_back(schema, name, changes):
    tables = typed(name, changes)
    assert not blamed(schema, tables)
    assert not blamed(schema, tomllib.loads(load_case(tables).to_toml()))


@pytest.mark.parametrize(
    ("template", "key", "value", "place"),
    [
        ("device", "tube.inner_diamter", "2 mm", "tube"),
        ("device", "evaporater", {}, ""),
        ("device", "tube.turns", "many", "tube.turns"),
        ("device", "tube.turns", None, "tube"),
        ("plate", "tube.turns", None, "tube"),
        ("device", "evaporator.length", None, "evaporator"),
        ("device", "adiabatic", None, ""),
        ("device", "tube.inner_diameter", 2, "tube.inner_diameter"),
        ("device", "tube.inner_diameter", "2,5 mm", "tube.inner_diameter"),
        ("device", "tube.inner_diameter", True, "tube.inner_diameter"),
        ("device", "tube.inclination", 1, "tube.inclination"),
        ("device", "tube.material", "coper", "tube.material"),
        ("device", "gravity.vector", [1, 2, 3], "gravity.vector"),
        ("device", "gravity.table", [[0, 0, 0]] * 1001, "gravity.table"),
        ("device", "properties.saturation_pressure", 1e5, "properties.saturation_pressure"),
        ("device", "components.nothing", {"size": 1}, "components.nothing"),
        ("device", "model.name", "flim", "model.name"),
        ("device", "model", {"vapor": "wet"}, "model.vapor"),
        ("device", "model.shape_factor", 0.47, "model"),
        ("film", "model.boiling", True, "model"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_mistake_is_flagged_at_its_place(schema, template, key, value, place):
    assert blamed(schema, typed(template, {key: value})) == {place}


def test_plug_ins_bring_their_keys(toy_model, monkeypatch):
    class Keys(Table):
        gap: Length = "1 um"
        """The gap."""
        rate: Annotated[float, quantity("Hz", doc="The rate.")] = 2.0
        count: int = Field(3, ge=1, description="The count.")

    class Drag(Component):
        reach = Parameter(unit="m", doc="The reach.")

    monkeypatch.setattr(registry, "_components", {})
    register_component("drag", Drag)
    register_model(replace(toy_model, parameters=Keys))
    # As in a notebook, this class has no source to read docstrings from.
    sourceless = type("Sourceless", (Table,), {"__annotations__": {"gap": Length}, "__module__": "a_cell"})
    register_model(replace(toy_model, name="sourceless", parameters=sourceless))
    schema = case_schema()

    def flagged(changes):
        return blamed(schema, typed("film", changes))

    assert all(f"The {word}." in json.dumps(schema) for word in ("gap", "rate", "count", "reach"))
    assert not flagged({"model": {"name": "toy", "gap": "2 um", "count": 1}})
    assert flagged({"model": {"name": "toy", "count": 0}}) == {"model.count"}
    assert flagged({"model": {"name": "sourceless"}}) == {"model"}
    assert not flagged({"components": {"drag": {"reach": 1}, "mine": {"type": "drag", "reach": "1 m"}}})
    assert flagged({"components.drag": {"reach": 1, "raech": 1}}) == {"components.drag"}
    assert flagged({"components.mine.type": "drag"}) == {"components.mine"}


def test_a_plug_in_that_cannot_be_loaded_spoils_nothing_else(monkeypatch):
    monkeypatch.setattr(registry, "model_names", lambda: ["film", "gone"])
    with pytest.warns(UserWarning, match='"gone".*does not check its keys'):
        schema = case_schema()
    assert not blamed(schema, typed("film", {"model.name": "gone"}))
    assert blamed(schema, typed("film", {"model.boiling": True}))


def test_the_command_prints_or_writes_it_and_spares_a_case(schema, tmp_path):
    def run(*words):
        return CliRunner().invoke(app, ["schema", *map(str, words)])

    assert json.loads(run().stdout) == schema
    assert run("--out", tmp_path / "case.schema.json").stdout == ""
    assert json.loads((tmp_path / "case.schema.json").read_text(encoding="utf-8")) == schema
    assert run("--out", tmp_path / "case.toml").exit_code == 2
    assert not (tmp_path / "case.toml").exists()


def test_the_page_of_keys_is_current():
    text = (ROOT / "docs/reference/keys.md").read_text(encoding="utf-8")
    assert text == page(), f"It is out of date. Run: {COMMAND}"


def test_every_key_has_a_meaning_on_the_page():
    def tables(kind):
        for each in kind.__subclasses__():
            if each.__module__.partition(".")[0] in ("phpmodels", "phpcomponents"):
                yield each
                yield from tables(each)

    keys = [(key, text) for table in tables(Table) for key, text in meanings(table).items()]
    shown = re.sub(r"\s+", " ", page())
    assert len(keys) > 150
    assert [key for key, text in keys if not text or text not in shown] == []
