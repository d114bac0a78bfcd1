"""The `schema` command."""

import json
from pathlib import Path
from typing import Annotated

import typer

import phpmodels
from phpmodels.cli.commands import app
from phpmodels.cli.destinations import check_destinations, write_files
from phpmodels.cli.reporting import reporting
from phpmodels.errors import InputError
from phpmodels.support.storage import writing


@app.command()
def schema(
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="Write it to this file instead of printing it.")
    ] = None,
) -> None:
    """Give the JSON Schema with which an editor completes and checks a case."""
    with reporting(as_json=False) as report:
        check_destinations({"--out": out}, inputs=[])
        if out and out.suffix.lower() == ".toml":
            raise InputError(
                f"--out {out}: a schema is JSON, and this is the name of a case. Try case.schema.json."
            )
        text = json.dumps(phpmodels.case_schema(), indent=2, allow_nan=False)

        def write(path: Path) -> None:
            with writing(path) as scratch:
                scratch.write_text(text + "\n", encoding="utf-8")

        if out is None:
            report.answer(text, {})
        write_files((out, write))
