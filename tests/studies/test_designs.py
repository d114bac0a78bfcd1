"""The two design studies, in their quick form, against their own exhaustive grids."""

import pytest

from phpmodels import estimate, load_case
from phpmodels.optimization.problem import read_problem
from studies.design import electronics_cooler, solar_collector
from studies.design.design_space import grid
from studies.papers.kammuang_lue_horizontal import collector_limit


@pytest.mark.parametrize("study", [electronics_cooler, solar_collector], ids=["cooler", "collector"])
def test_the_winner_is_allowed_and_no_point_of_the_grid_beats_it(study, tmp_path):
    assert study.main(["--quick", "--out", str(tmp_path)]) == 0
    assert 5_000 < next(tmp_path.glob("*.png")).stat().st_size < 150_000
    problem, winner = read_problem(load_case(study.CASE)), estimate(tmp_path / "winner.toml")
    assert all(constraint.excess(winner[constraint.key]) < 1e-6 for constraint in problem.constraints)
    key, grids = problem.objectives[0].key, [grid(problem, fluid) for fluid in problem.choices["fluid"][:2]]
    best = min(value for values in grids for value in values[key][values["feasible"]])
    assert best * 0.98 < winner[key] <= best * (1 + 1e-8)


def test_the_collector_is_that_of_the_paper_study():
    assert estimate(solar_collector.CASE)["max_heat_flux_W_per_m2"] == pytest.approx(collector_limit(20))
