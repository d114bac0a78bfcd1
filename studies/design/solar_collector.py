"""The horizontal solar collector of Kammuang-Lue et al., and the lightest pipes whose limit is 500 W."""

from collections.abc import Sequence
from pathlib import Path

from phpmodels import load_case
from phpmodels.optimization.problem import read_problem
from studies.design.design_space import designs_table, draw, optima, parse_options
from studies.papers.report import save_figure

CASE = Path(__file__).with_suffix(".toml")
COLUMNS = (
    ("Mass (kg)", "mass_kg", 1.0, 0.0),
    ("Limit (W)", "max_heat_W", 1.0, 0.0),
    ("Least width (m)", "width_m", 1.0, 0.0),
    ("Bond number", "bond_number", 1.0, 0.0),
    ("Wall stress (MPa)", "wall_stress_Pa", 1e-6, 0.0),
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Write the winning case, the map and the table."""
    (out, quick), case = parse_options("solar_collector", __doc__, arguments), load_case(CASE)
    problem = read_problem(case)
    fluids = problem.choices["fluid"][: 2 if quick else None]
    found = optima(case, fluids)
    winner = min(found.values(), key=lambda optimum: optimum.objective)
    winner.save(out / "winner.toml")
    save_figure(draw(problem, fluids, found, COLUMNS[0]), out / "solar-collector.png")
    designs = {f"As built, {case.fluid}": case} | {fluid: optimum.case for fluid, optimum in found.items()}
    text = f"{designs_table(designs, COLUMNS)}\n\n{winner}"
    (out / "designs.md").write_text(f"{text}\n", encoding="utf-8")
    print(text)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
