"""The `reduce` command."""

from pathlib import Path
from typing import Annotated

import typer

import phpmodels
from phpmodels.cli.commands import Decimal, Json, app
from phpmodels.cli.destinations import check_destinations, write_files
from phpmodels.cli.reporting import reporting

Unit = Annotated[str | None, typer.Option(metavar="UNIT", help="Use this unit, whatever the file says.")]


@app.command()
def reduce(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="The logger's CSV, TSV or workbook.")],
    evaporator: Annotated[list[str], typer.Option(metavar="A,B", help="Evaporator columns, to average.")],
    condenser: Annotated[list[str], typer.Option(metavar="C,D", help="Condenser columns, to average.")],
    power: Annotated[
        list[str],
        typer.Option(metavar="P", help='Columns to add, "20 W", "Volts*Amps", a schedule or a file.'),
    ],
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet.")] = None,
    time: Annotated[str | None, typer.Option(metavar="COLUMN", help="The time column.")] = None,
    time_unit: Unit = None,
    temperature_unit: Unit = None,
    power_unit: Unit = None,
    decimal: Decimal = None,
    temperature_uncertainty: Annotated[
        float, typer.Option(metavar="KELVIN", help="The sensors' standard uncertainty at each end.")
    ] = 0.0,
    power_uncertainty: Annotated[
        float, typer.Option(metavar="PERCENT", help="The wattmeter's standard uncertainty.")
    ] = 0.0,
    csv: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Export a row for each step.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Plot the log and its steps.")] = None,
    as_json: Json = False,
) -> None:
    """Turn a logger file into steady points."""
    with reporting(as_json) as report:
        check_destinations({"--csv": csv, "--plot": plot}, inputs=[log])
        reduction = phpmodels.reduce(
            log,
            ",".join(evaporator),
            ",".join(condenser),
            ",".join(power),
            sheet=sheet,
            time=time,
            time_unit=time_unit,
            temperature_unit=temperature_unit,
            power_unit=power_unit,
            decimal=decimal,
            temperature_uncertainty=temperature_uncertainty,
            power_uncertainty=power_uncertainty,
        )
        report.answer(str(reduction), reduction.summary)
        write_files((csv, reduction.to_csv), (plot, reduction.plot))
