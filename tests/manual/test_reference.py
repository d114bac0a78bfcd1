"""The manual's links lead somewhere, and its lists are those of the code."""

import re
from importlib import import_module

import pytest

import phpmodels
from phpcomponents.reference import COMMAND, reference
from tests.manual.pages import PAGES, ROOT, public_names


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files_and_headings(page):
    for file, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)(\S+?)\)", PAGES[page])):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target.read_text(encoding="utf-8")), f"{file}#{anchor}"


def test_the_public_api_is_the_documented_one():
    listed = public_names()
    assert "phpmodels" in listed
    for name, names in listed.items():
        module = import_module(name)
        assert [one for one in names if not hasattr(module, one)] == []
        if hasattr(module, "__path__"):
            assert set(module.__all__) == names, name


def test_the_component_reference_is_current():
    assert PAGES["docs/reference/components.md"] == reference(), f"It is out of date. Run: {COMMAND}"


def test_the_citation_is_of_this_version():
    assert f"\nversion: {phpmodels.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
