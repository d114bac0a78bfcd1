"""Compare the default model with measured devices, and write the tables and a parity plot."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from studies.papers.report import make_folder, save_figure
from studies.validation import fit, headline, maxima, onset, resistances, slug_motion
from studies.validation.devices import DEVICES
from studies.validation.runs import Runs


def _resistances(runs: Runs) -> str:
    rows = resistances.compare(runs, {name: {} for name in DEVICES})
    save_figure(resistances.draw(rows), runs.folder.parent / "parity.png")
    return resistances.tables(rows)


PARTS = {
    "resistances": _resistances,
    "maxima": maxima.report,
    "onset": onset.report,
    "slug_motion": slug_motion.report,
    "fit": fit.report,
    "headline": headline.report,
}
USUAL = [name for name in PARTS if name not in ("fit", "headline")]


def main(arguments: Sequence[str] | None = None) -> int:
    """Make the runs that are not yet on disk, and write what they show."""
    parser = argparse.ArgumentParser(prog="python -m studies.validation", description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default: all but the last two"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("out", "validation"), metavar="DIR", help="default: %(default)s"
    )
    parser.add_argument("--seeds", type=int, default=3, help="default: %(default)s")
    parser.add_argument("--workers", type=int, default=2, help="default: %(default)s")
    parser.add_argument("--cached", action="store_true", help="run nothing, and list what is missing")
    given = parser.parse_args(arguments)
    if unknown := [name for name in given.parts if name not in PARTS]:
        parser.error(f"no part is called {unknown[0]!r}. Choose from {', '.join(PARTS)}.")
    if min(given.seeds, given.workers) < 1:
        parser.error("--seeds and --workers must be at least 1")
    make_folder(parser, given.out / "runs")
    runs = Runs(given.out / "runs", 0 if given.cached else given.workers, given.seeds)
    text = "\n\n".join(PARTS[name](runs) for name in given.parts or USUAL)
    (given.out / "table.md").write_text(text + "\n", encoding="utf-8")
    print(text)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
