"""Draw Figs. 6-9 of Nikolayev 2011 with the film model, and test the claims of its text."""

from collections.abc import Sequence
from pathlib import Path

from studies.papers.nikolayev_2011.claims import claims, regime_table
from studies.papers.nikolayev_2011.figures import FIGURES
from studies.papers.nikolayev_2011.runs import FULL, QUICK, Runs, run_all
from studies.papers.report import claims_table, parse_options, save_figure


def write(runs: Runs, out: Path) -> None:
    """Write every run's measurements, the figures and the tables."""
    for name in ("nominal", "by_difference", "by_thickness", "equilibrium"):
        getattr(runs, name).to_csv(out / f"{name}.csv", index=False)
    for name, draw in FIGURES.items():
        save_figure(draw(runs), out / f"{name}.png")
    plan = runs.plan
    parts = [
        f"Table 1's case: {len(runs.nominal)} starts of {plan.duration:g} s. Sweeps: {plan.sweep_starts} of "
        f"{plan.sweep_duration:g} s at each point. Solver failures: {len(runs.failures)}.",
        *(f"Left out, as the solver failed: {failure}" for failure in runs.failures),
        claims_table(claims(runs)),
        regime_table(runs.by_difference, "difference_K", "ΔT (K)"),
        regime_table(runs.by_thickness, "thickness_um", "Film (µm)"),
    ]
    text = "\n\n".join(parts) + "\n"
    (out / "claims.md").write_text(text, encoding="utf-8")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the study. The status is 1 if the solver failed; a claim that differs is a result, not an error."""
    options = parse_options("nikolayev_2011", __doc__, arguments)
    runs = run_all(QUICK if options.quick else FULL)
    write(runs, options.out)
    print(f"Wrote {options.out / 'claims.md'}, with the figures and every run's measurements beside it.")
    for failure in runs.failures:
        print(f"The solver failed with {failure}")
    return 1 if runs.failures else 0


if __name__ == "__main__":
    raise SystemExit(main())
