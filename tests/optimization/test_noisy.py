"""The search over noisy runs: on a function whose optimum is known, and on the film model."""

import re
import tomllib

import numpy as np
import pytest

from phpmodels import load_case
from phpmodels.cases.registry import find_template
from phpmodels.errors import InputError
from phpmodels.optimization.noisy import search
from phpmodels.optimization.noisy.evidence import Ensemble
from phpmodels.optimization.noisy.processes import CensoredProcess
from phpmodels.optimization.outcome import Infeasible
from phpmodels.optimization.problem import read_problem
from phpmodels.sweeps.running import Point, Runner

TURNS, BORE = "tube.turns", "tube.inner_diameter"


def stated(values=None, **table):
    case = tomllib.loads(find_template("film"))
    del case["initial"]
    vary = {TURNS: [2, 12], BORE: ["1 mm", "5 mm"]}
    case["optimize"] = {"maximize": "heat_out_W", "using": "simulate", "vary": vary} | table
    return read_problem(load_case(case, values or {}))


def hill(turns, bore):
    """100 at 7 turns of 3 mm."""
    return 100 - (turns - 7) ** 2 - 10 * (1e3 * bore - 3) ** 2


class Fake:
    """A runner whose heat is `truth` of the case plus noise. Its Bond number is the bore in mm."""

    def __init__(self, truth=None, noise=2.0, spoil=lambda case: None):
        self.truth = truth or (lambda case: hill(case.tube.turns, case.tube.inner_diameter))
        self.noise, self.spoil, self.batches = noise, spoil, []

    @property
    def cases(self):
        return [case for batch in self.batches for case in batch]

    def run(self, cases, using, vary=None, **_):
        if using == "onset":
            margins = [case.tube.turns - 8.5 if vary == "evaporator.temperature" else None for case in cases]
            return [Point({"onset_margin": margin}) for margin in margins]
        if using == "estimate":
            return [Point({"bond_number": 1e3 * case.tube.inner_diameter}) for case in cases]
        self.batches += [cases] * bool(cases)
        return [self.spoil(case) or self.point(case) for case in cases]

    def point(self, case):
        first, second = np.random.default_rng(case.run.seed).standard_normal(2)
        frequency = 1e3 * case.tube.inner_diameter + 0.02 * second
        return Point({"heat_out_W": self.truth(case) + self.noise * first, "frequency_Hz": frequency})


def test_it_finds_the_hill_within_budget_and_judges_on_fresh_seeds():
    runner = Fake()
    found = search(stated(), runner, [{TURNS: 3, BORE: 2e-3}])
    truth = hill(found.best[TURNS], found.best[BORE])
    assert truth > 98
    assert found.interval[0] < truth < found.interval[1] < found.interval[0] + 12
    assert type(found.best[TURNS]) is int
    assert found.history[0]["design"] == {TURNS: 3, BORE: 2e-3}
    assert found.evaluations == len({case.run.seed for case in runner.cases}) == len(runner.cases) <= 60
    own = [[case for case in batch if case.tube == found.case.tube] for batch in runner.batches]
    fresh = max(own, key=len)
    assert len(fresh) >= 3
    assert found.objective == pytest.approx(np.mean([runner.point(c).summary["heat_out_W"] for c in fresh]))
    assert any("cannot be told apart" in text for text in found.warnings)


def test_designs_that_differ_are_told_apart_and_a_choice_is_made():
    problem = stated(vary={"fluid": ["water", "ethanol"], TURNS: [2, 3]}, budget=30)
    found = search(problem, Fake(lambda case: 30 * case.tube.turns + 50 * (case.fluid.lower() == "ethanol")))
    assert found.best == {TURNS: 3, "fluid": "ethanol"}
    assert found.warnings == []


@pytest.mark.parametrize("key", ["bond_number", "frequency_Hz"])
def test_a_binding_constraint_is_kept_and_priced(key):
    runner = Fake(noise=0.5)
    found = search(stated(constraints=[f"{key} <= 2", "bond_number >= 1.1"]), runner)
    assert 1.85e-3 < found.best[BORE] < 2.02e-3
    assert found.active == {f"{key} <= 2": pytest.approx(20, rel=0.35)}
    assert any("rough" in text for text in found.warnings)
    bores = [case.tube.inner_diameter for case in runner.cases]
    assert min(bores) >= 1.1e-3
    assert (max(bores) <= 2e-3) == (key == "bond_number")


def test_an_onset_margin_is_kept():
    problem = stated(vary={TURNS: [2, 12]}, constraints=["onset.onset_margin >= 0"], budget=40)
    assert search(problem, Fake(noise=0.5)).best == {TURNS: 9}


def test_the_worst_condition_counts():
    def heat(case):
        return 100 - 4 * (case.tube.turns - (4 if case.tube.inclination > 0 else 10)) ** 2

    conditions = [{"tube.inclination": "90 deg"}, {"tube.inclination": "-90 deg"}]
    found = search(stated(vary={TURNS: [2, 12]}, conditions=conditions), Fake(heat))
    assert found.best == {TURNS: 7}
    assert found.objective == pytest.approx(64, abs=4)
    assert found.evaluations <= 60


@pytest.mark.parametrize(
    "point", [Point(None, "the solver gave up"), Point({"heat_out_W": 1e3, "regime": "dry-out"})]
)
def test_failed_and_dry_runs_are_infeasible(point):
    runner = Fake(spoil=lambda case: point if case.tube.turns > 5 else None)
    found = search(stated(vary={TURNS: [2, 12]}, budget=40), runner)
    assert found.best == {TURNS: 5}
    assert any("count as infeasible" in text for text in found.warnings)
    with pytest.raises(Infeasible, match=point.error or "dried out"):
        search(stated(vary={TURNS: [6, 12]}, budget=12), runner)


@pytest.mark.parametrize("key", ["bond_number", "frequency_Hz"])
def test_only_the_constraints_in_conflict_are_named(key):
    runner = Fake()
    with pytest.raises(Infeasible) as caught:
        search(stated(constraints=["heat_out_W >= 1", "bond_number <= 2", f"{key} >= 4"], budget=24), runner)
    assert caught.value.conflict == ("bond_number <= 2", f"{key} >= 4")
    assert bool(runner.cases) == (key == "frequency_Hz")


def test_two_objectives_give_a_front():
    found = search(stated(minimize="bond_number", budget=80), Fake(noise=0.5))
    heat, bond = np.array([row["objectives"] for row in found.front]).T
    assert len(heat) >= 4
    assert (np.diff(heat) < 0).all()
    assert (np.diff(bond) < 0).all()
    assert np.ptp(bond) > 1.5
    assert heat == pytest.approx(hill(7, 1e-3 * bond), abs=5)


def test_the_interval_covers_the_worst_mean():
    random, covered = np.random.default_rng(0), 0
    for _ in range(400):
        low, high = Ensemble(list(random.normal(size=(4, 2, 1))), [np.zeros((2, 1))] * 4).interval(0.05)
        covered += low[0] < 0 < high[0]
    assert 0.94 < covered / 400 < 1


def test_a_small_budget_and_an_unknown_key_are_refused():
    with pytest.raises(InputError, match="12 or more"):
        search(stated(budget=11), Fake())
    with pytest.raises(InputError, match="no number warmth_W"):
        search(stated(maximize="warmth_W"), Fake())


def test_real_runs_give_the_same_optimum_when_resumed(tmp_path):
    values = {"run.duration": "2 s", "run.discard": "0.5 s"}
    problem = stated(values, vary={TURNS: [2, 4], BORE: ["1 mm", "5 mm"]}, budget=12)
    with Runner(workers=1, store=tmp_path) as runner:
        found, again = search(problem, runner), search(problem, runner)
    assert found == again
    assert found.best[BORE] > 2e-3  # A narrow tube has less wall and more friction.
    assert found.interval[0] < found.objective < found.interval[1]


TILTS = [{"tube.inclination": angle} for angle in ("90 deg", "0 deg", "-90 deg")]
DRY = Point({"regime": "dry-out"})


def test_the_hardest_condition_is_run_first_and_a_failure_is_never_run_again():
    runner = Fake(spoil=lambda case: DRY if case.tube.inclination < 0 and case.tube.turns < 9 else None)
    found = search(stated(vary={TURNS: [2, 12]}, conditions=TILTS), runner)
    assert found.best == {TURNS: 9}
    failed = [(case.tube.turns, case.tube.inclination) for case in runner.cases if case.tube.turns < 9]
    assert len(failed) == len(set(failed)) > 0
    assert all(inclination < 0 for _, inclination in failed)


@pytest.mark.parametrize("seed", [0, 100, 200, 300])
def test_a_safe_design_is_found_when_the_best_ones_fail_only_in_long_runs(seed):
    class Treacherous(Fake):
        """Level ethanol carries most, but never lasts for a confirmation."""

        def run(self, cases, using, stretch=0, **options):
            points = super().run(cases, using, **options)
            risky = [case.fluid.lower() == "ethanol" and case.tube.inclination == 0 for case in cases]
            confirming = stretch and "rival" not in options
            return [DRY if confirming and risk else point for risk, point in zip(risky, points, strict=True)]

    runner = Treacherous(lambda case: 3 * case.tube.turns + 50 * (case.fluid.lower() == "ethanol"))
    vary = {"fluid": ["water", "ethanol"], TURNS: [2, 12], BORE: ["1 mm", "5 mm"]}
    found = search(stated({"run.seed": seed}, vary=vary, conditions=TILTS, budget=72), runner)
    assert found.best["fluid"] == "water"
    assert len(runner.cases) <= 72


def test_every_fluid_is_tried_first():
    runner, fluids = Fake(), ["water", "ethanol", "acetone"]
    search(stated(vary={"fluid": fluids, TURNS: [2, 12]}, budget=20), runner)
    assert {case.fluid.lower() for case in runner.cases[:3]} == set(fluids)


def test_the_time_that_failures_last_leads_to_a_small_region_that_works():
    def spoil(case):
        distance = np.hypot((case.tube.turns - 10) / 10, (case.tube.inner_diameter - 4.2e-3) / 4e-3)
        lasted = case.run.duration * max(1 - distance, 0)
        return Point({"regime": "dry-out", "simulated_s": lasted}) if distance > 0.06 else None

    assert search(stated(budget=40), Fake(spoil=spoil)).best[TURNS] == 10


def test_the_closest_design_is_given_with_what_it_violates():
    with pytest.raises(Infeasible) as caught:
        search(stated(constraints=["heat_out_W >= 120"]), Fake(noise=0.2))
    closest = caught.value.closest
    assert closest.summary["feasible"] is False
    assert closest.summary["violations"] == {"heat_out_W >= 120": pytest.approx(20, abs=2)}
    assert hill(closest.best[TURNS], closest.best[BORE]) > 97
    assert "VIOLATED by" in str(closest)


def test_the_winner_is_set_beside_the_start_and_its_neighbours():
    found = search(stated(), Fake(noise=0.01))
    assert "long runs" not in str(found)
    rows = {row["name"]: row for row in found.summary["comparisons"]}
    assert rows["starting design"]["design"] == {TURNS: 5, BORE: 5e-3}
    assert rows["a turn more"]["design"][TURNS] == found.best[TURNS] + 1
    assert rows["next larger stock bore"]["design"][BORE] in (3e-3, 4e-3)
    for row in rows.values():
        assert row["objective"] == pytest.approx(hill(row["design"][TURNS], row["design"][BORE]), abs=0.5)


class Mortal(Fake):
    """Ethanol carries more than water, and more the narrower its bore. Level, it then also dries out sooner.

    From 4.5 mm on, it outlasts a confirming run on nearly every seed.
    """

    fluid = "ethanol"

    def __init__(self):
        super().__init__(self.heat, noise=0.5)

    def heat(self, case):
        return 3 * case.tube.turns + 50 * (case.fluid.lower() == "ethanol") - 2e3 * case.tube.inner_diameter

    def life(self, case):
        scatter = 0.3 * np.random.default_rng([case.run.seed, 1]).standard_normal()
        return 120 * np.exp(1e3 * case.tube.inner_diameter - 3.8 + scatter)

    def point(self, case):
        worked = super().point(case).summary | {"simulated_s": 120.0, "horizon_s": 120.0}
        if (
            case.fluid.lower() == self.fluid
            and case.tube.inclination == 0
            and (life := self.life(case)) < 120
        ):
            return Point(worked | {"regime": "dry-out", "simulated_s": life, "early": worked})
        return Point(worked)


@pytest.mark.parametrize("seed", [0, 100, 200])
def test_late_failures_lead_to_the_lasting_designs_of_the_best_fluid(seed):
    vary = {"fluid": ["water", "ethanol"], TURNS: [2, 12], BORE: ["1 mm", "5 mm"]}
    problem = stated({"run.seed": seed}, vary=vary, conditions=TILTS, budget=72)
    found = search(problem, Mortal(), [{"fluid": "ethanol", TURNS: 12, BORE: 2e-3}])
    assert (found.best["fluid"], found.best[TURNS]) == ("ethanol", 12)
    assert found.best[BORE] > 4e-3
    passes, share = map(int, re.search(r"passed (\d+) long runs.* up to (\d+)%", str(found)).groups())
    assert (1 - share / 100) ** passes == pytest.approx(0.05, abs=0.005)


class Hidden(Mortal):
    """Acetone carries far more than the other fluids, and a wide bore a little more than a narrow one.

    Level acetone dries out early at the widest bore, and lasts only at bores near 3.6 mm.
    """

    fluid = "acetone"

    def heat(self, case):
        return 3 * case.tube.turns + 25 * (case.fluid.lower() == "acetone") + 3e3 * case.tube.inner_diameter

    def life(self, case):
        return 240 * np.exp(-((1e3 * case.tube.inner_diameter - 3.6) ** 2) * 1.3)


@pytest.mark.parametrize("seed", [0, 100])
def test_one_early_failure_does_not_rule_out_a_fluid_that_was_clearly_better(seed):
    vary = {"fluid": ["water", "ethanol", "acetone"], TURNS: [2, 12], BORE: ["1 mm", "5 mm"]}
    problem = stated({"run.seed": seed}, vary=vary, conditions=TILTS, budget=72)
    assert search(problem, Hidden(), [{"fluid": "acetone", TURNS: 12, BORE: 5e-3}]).best["fluid"] == "acetone"


def test_bounds_are_not_taken_for_values():
    """A line is measured only where it is below zero, and is elsewhere known to be above."""
    places = np.linspace(0, 1, 41)[:, None]
    values = 4 * places[:, 0] - 2 + 0.1 * np.random.default_rng(0).standard_normal(41)
    mean, _ = CensoredProcess(places, np.minimum(values, 0), values > 0, 0.1)(places)
    assert mean[:20] == pytest.approx(4 * places[:20, 0] - 2, abs=0.15)
    assert (mean[28:] > 0.4).all()
