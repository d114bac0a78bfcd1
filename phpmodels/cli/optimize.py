"""The `optimize` command."""

from pathlib import Path
from typing import Annotated

import typer

import phpmodels
from phpmodels.cli.commands import CaseFile, Json, Settings, app
from phpmodels.cli.destinations import check_destinations, write_files
from phpmodels.cli.reporting import BAD_INPUT, note, reporting
from phpmodels.support.storage import cache_directory


@app.command()
def optimize(
    case: CaseFile,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option(metavar="BEST.toml", help="Write the winning case.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Plot the designs tried.")] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="COUNT", help="Local processes for chaotic simulations.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run them on this Dask cluster instead.")
    ] = None,
    store: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Keep them here, so that a search can resume. Default: the cache."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Find the best design for the case's [optimize] table."""
    with reporting(as_json) as report:
        from phpmodels.optimization.outcome import Infeasible

        check_destinations({"--out": out, "--plot": plot}, inputs=[case])
        try:
            optimum = phpmodels.optimize(
                case,
                settings or (),
                workers=workers,
                scheduler=scheduler,
                store=store or cache_directory("searches"),
                status=note,
            )
        except Infeasible as error:
            closest = error.closest
            if closest and not as_json:
                report.answer(str(closest), {})
            report.fail(
                str(error), BAD_INPUT, {**(closest.summary if closest else {}), "conflict": error.conflict}
            )
        report.answer(str(optimum), optimum.summary)
        write_files((out, optimum.save), (plot, optimum.plot))
