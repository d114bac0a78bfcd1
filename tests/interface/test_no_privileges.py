"""The library uses of the framework only what the manual gives to any plug-in."""

import ast
import re
import tomllib

import pytest

from phpmodels import build_model
from phpmodels.cases import Annotations
from phpmodels.cases.registry import find_template, template_names
from tests.manual.pages import PAGES, ROOT, public_names


def private_imports(source, packages):
    public = public_names()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (a.name for a in node.names if a.name.startswith(packages) and a.name not in public)
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith(packages):
            yield from (f"{node.module}.{a.name}" for a in node.names if a.name not in public[node.module])


def test_a_private_import_is_seen():
    source = "import phpmodels.cli; from phpmodels.cases import Table, limits; from phpmodels.cli import app"
    found = list(private_imports(source, "phpmodels"))
    assert found == ["phpmodels.cli", "phpmodels.cases.limits", "phpmodels.cli.app"]


@pytest.mark.parametrize(
    ("folder", "packages"),
    [("components", "phpmodels"), ("studies/example_plugins", ("phpmodels", "phpcomponents"))],
)
def test_only_documented_names_are_imported(folder, packages):
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / folder).rglob("*.py")]
    assert sources
    assert [name for source in sources for name in private_imports(source, packages)] == []


@pytest.mark.parametrize("template", template_names())
def test_a_model_annotates_only_what_is_declared(template):
    given = build_model(tomllib.loads(find_template(template))).annotations
    assert {"tube_length"} <= given.keys() <= Annotations.__annotations__.keys()


def test_the_manual_explains_every_annotation():
    section = PAGES["docs/how-to/write-a-model.md"].partition("## Annotations")[2].partition("\n## ")[0]
    keys = re.findall(r"`(\w+)`", "".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)))
    assert keys == list(Annotations.__annotations__)
