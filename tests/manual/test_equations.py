"""The equations in the manual are those of the components, and can be typeset."""

import re

import pytest
from latex2mathml.converter import convert

from docs._site.formulas import COMMAND, refreshed
from tests.manual.pages import PAGES

PARTS = ("evaporator", "condenser", "vapor-plug", "liquid-slug", "film", "wall")
MARKED = [page for page, text in PAGES.items() if re.search("^<!-- equations", text, re.MULTILINE)]


def test_each_part_of_the_pipe_has_generated_equations():
    assert {f"docs/physics/{part}.md" for part in PARTS} <= set(MARKED)


@pytest.mark.parametrize("page", MARKED)
def test_generated_equations_are_current(page):
    text = PAGES[page]
    assert text == refreshed(text), f"It is out of date. Run: {COMMAND}"
    # A mistyped marker would be passed over.
    assert len(re.findall(r"^<!-- equations \w+: .+ -->$", text, re.MULTILINE)) * 2 == text.count("<!--")


@pytest.mark.parametrize("page", MARKED)
def test_every_formula_converts_to_mathml(page):
    for _, formula in re.findall(r"(\$\$?)(.+?)\1", PAGES[page], re.DOTALL):
        assert "\\" not in convert(formula), formula
