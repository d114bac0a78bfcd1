"""Each tutorial, followed as written, prints what its page shows and writes its pictures.

Another processor gives another chaotic trajectory, so numbers are compared within tolerances, which also
cover another `run.seed`.
"""

import re

import pytest

from tests.manual.pages import ROOT
from tests.manual.tutorials import TUTORIALS, follow, outputs, pictures

NUMBER = r"[-+]?\d+(?:\.\d+)?(?:e[-+]\d+)?"
# Wording that belongs to one trajectory: the kind of motion or of onset, the modes of one moment, a load that
# is slow to settle, and a layout that already moves at the lowest load.
INCIDENTAL = re.compile(
    r"^  stopovers .*\n|^Method +simulation: .*\n|^ +-?\d\S* +\d\S* {3}[a-z].*\n"
    r"|, not stationary|^Warning: 1 of 3 starts have no threshold.*\n"
    r"|(chaotic|periodic|intermittent|circulating)(: .*)?|(by boiling|a divergence|oscillatory at .*)$",
    re.MULTILINE,
)
# The numbers on which the prose rests: the text before each, and its relative tolerance.
KEY_NUMBERS = {
    "first-device": {
        r"evaporator temperature +": 0.03,
        r"thermal resistance +": 0.08,
        r"empty tube +": 0.01,
        r"^(?:10|20|40|80) +": 0.2,
        r"Dries out +between ": 0,
    },
    "will-it-start": {r"unstable above ": 0.5, r"  resistance +": 0.25, r"  empty tube +": 0.03},
    "design-a-cooler": {
        r"^Source +": 0.001,
        r"^Minimize \w+ +": 0.001,
        r"^tube\.\w+ +": 0.001,
        r"source temperature +": 0.03,
        r"^(?:60|90) +": 0.1,
    },
    "your-own-physics": {
        r"gas: ": 0.15,
        r"starts at ": 0.45,
        r"Without gas: fill ": 0.8,  # from 30 %, this allows the lower half of the range
        r"With gas: fill ": 0.25,
        r"%, for ": 0.25,
    },
}


def wording(output):
    text = re.sub(NUMBER, "#", INCIDENTAL.sub("", output))
    return [" ".join(line.split()) for line in text.splitlines()]


def numbers(before, output):
    return [float(found) for found in re.findall(f"{before}({NUMBER})", output, re.MULTILINE)]


def compare(name, printed, shown):
    advice = f"If the change is meant, run: python -m tests.manual.tutorials {name}"
    assert wording(printed) == wording(shown), advice
    for before, tolerance in KEY_NUMBERS[name].items():
        expected = numbers(before, shown)
        assert expected, before
        assert numbers(before, printed) == pytest.approx(expected, rel=tolerance), f"{before}: {advice}"


@pytest.mark.parametrize("name", TUTORIALS)
def test_a_tutorial_gives_what_its_page_shows(name, tmp_path):
    page = TUTORIALS[name].read_text(encoding="utf-8")
    printed = outputs(follow(page, tmp_path))
    compare(name, printed, outputs(page))
    assert str(ROOT) not in printed
    assert tmp_path.name not in printed
    assert pictures(page, tmp_path)
    for picture, written in pictures(page, tmp_path).items():
        assert written.stat().st_size > 10_000
        assert picture.stat().st_size < 110_000


@pytest.mark.parametrize(("old", "new"), [("yes: it conducts", "NO: it conducts"), (" 0.3", " 0.4")])
def test_another_wording_or_number_is_noticed(old, new):
    shown = outputs(TUTORIALS["first-device"].read_text(encoding="utf-8"))
    with pytest.raises(AssertionError):
        compare("first-device", shown.replace(old, new), shown)
