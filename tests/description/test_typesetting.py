"""One component on its own: in a notebook, and with the short symbols of a page."""

import re
from importlib import import_module

import casadi
import pytest
from latex2mathml.converter import convert
from markdown_it import MarkdownIt

from phpcomponents import SlugComponent
from phpcomponents.reference import PACKAGES
from phpmodels import ModelError
from phpmodels.description.textbook import refresh, typeset
from phpmodels.equations import Component, Curve, Eq, Parameter, Variable, der, hold

MATH = re.compile(r"\$(.+?)\$")


class Damper(SlugComponent):
    """Slows a slug."""

    sources = ("A. Author (1999)",)
    rate = Parameter(unit="1/s", doc="of decay")
    floor = Parameter(0.5, unit="N")
    surface_tension = Curve(unit="N/m")
    path = Variable(unit="m")

    def equations(self):
        pull = self.surface_tension(self.fluid.temperature) * self.tube.perimeter + 2 * self.floor
        yield Eq(self.slug.force, -hold(self.rate) * (self.slug.momentum + self.path) / pull)
        yield Eq(der(self.path), casadi.if_else(self.left_plug.pressure > 0, self.slug.velocity, 0))


SYMBOLS = {
    "slug.force": "F",
    "slug.momentum": "I",
    "rate": "k",
    "floor": "F_0",
    "path": "s",
    "pull": "N",
    "tube.perimeter": "P",
    "surface_tension(fluid.temperature)": r"\sigma",
}


def test_a_notebook_shows_a_users_component_with_no_model():
    damper = Damper(floor=2)
    shown = damper._repr_markdown_()
    page = MarkdownIt().render(MATH.sub("", shown))
    for words in "Slows a slug.", "rate [1/s]: of decay", "floor = 2 [N]", "A. Author (1999)":
        assert words in page
    assert r"\frac{\mathrm{d}\mathrm{path}}{\mathrm{d}t} = \begin{cases} \mathrm{slug.velocity} &" in shown
    assert r"\mathrm{left\_plug.pressure} \gt 0" in shown
    assert r"\mathrm{pull} = \mathrm{surface\_tension}" in shown
    assert damper.values == {"floor": 2}


@pytest.mark.parametrize("package", PACKAGES)
def test_every_built_in_component_is_typeset(package):
    members = vars(import_module(f"phpcomponents.{package}")).values()
    kinds = [kind for kind in members if isinstance(kind, type) and issubclass(kind, Component)]
    shown = {kind.__name__: kind()._repr_markdown_() for kind in kinds}
    # These two leave their ports or their equations to a subclass.
    assert {name for name, page in shown.items() if "cannot be shown" in page} <= {"SolidNode", "SurfaceZone"}
    formulas = {formula for page in shown.values() for formula in MATH.findall(page)}
    assert formulas
    assert [formula for formula in formulas if "\\" in convert(formula)] == []


def test_a_users_text_stays_text():
    words = r"<script>x</script> $5 or $6, *a* _b_ [c](d) `e` \(f\) &amp;"

    class Odd(Component):
        __doc__ = f"# {words}\n\n- {words}\n\n1. {words}"
        sources = (words,)
        size = Parameter(1.0, unit=words, doc=words)

    shown = Odd(words)._repr_markdown_()
    page = MarkdownIt().render(shown)
    assert set(re.findall(r"<(\w+)", page)) == {"h3", "p", "strong", "ul", "li", "span"}
    assert (page.count("<li>"), shown.count("$"), shown.count("\\")) == (2, 0, 0)
    escaped = words.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    assert re.sub("</?span>", "", page).count(escaped) == 7


def test_a_faulty_component_shows_its_fault_and_the_rest():
    class Faulty(Damper):
        def equations(self):
            yield Eq(self.slug.force, self.rte)

    shown = Faulty()._repr_markdown_()
    assert "They cannot be shown" in shown
    assert "Did you mean 'rate'?" in shown
    assert "of decay" in shown


def test_a_component_that_was_never_initialised_leaves_the_display_to_repr():
    assert Damper.__new__(Damper)._repr_markdown_() is None


def test_chosen_equations_and_steps_take_short_symbols():
    assert typeset(Damper(), ["slug.force", "pull"], SYMBOLS) == [
        r"F = -\frac{k \left(I + s\right)}{N}",
        r"N = \sigma P + 2 F_0",
    ]


@pytest.mark.parametrize(
    ("chosen", "message"),
    [("force", "no equation for 'force'. Choose from: pull, slug.force"), ("der(path)", "has no symbol")],
)
def test_what_cannot_be_typeset_is_named(chosen, message):
    with pytest.raises(ModelError, match=message):
        typeset(Damper(), [chosen], SYMBOLS)


def test_only_the_space_between_markers_is_refreshed():
    page = "Before\n<!-- equations Damper: a, b -->\n{}<!-- end -->\nAfter\n" * 2
    blocks = "\n$$\nDamper a\n$$\n\n$$\nDamper b\n$$\n\n"
    new = refresh(page.format("stale\n", ""), lambda name, chosen: [f"{name} {each}" for each in chosen])
    assert new == page.format(blocks, blocks)
