"""Draw Figs. 4-14 of Ma et al. 2007 with the spring-mass model, and test the claims of its text."""

from collections.abc import Sequence

from studies.papers.ma_2007.claims import claims, closure_table
from studies.papers.ma_2007.figures import FIGURES
from studies.papers.ma_2007.runs import run_all
from studies.papers.report import claims_table, parse_options, save_figure


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the study. A claim that differs is a result, not an error."""
    options = parse_options("ma_2007", __doc__, arguments)
    runs = run_all(options.quick)
    for name, draw in FIGURES.items():
        save_figure(draw(runs), options.out / f"{name}.png")
    text = f"{claims_table(claims(runs))}\n\n{closure_table(runs)}\n"
    (options.out / "claims.md").write_text(text, encoding="utf-8")
    print(f"Wrote {options.out / 'claims.md'}, with the figures beside it.")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
