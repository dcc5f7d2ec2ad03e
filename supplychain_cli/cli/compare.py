"""`supplychain compare`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.cli.console import out, warn
from supplychain_cli.errors import Fault, InputError


def compare(
    folders: Annotated[
        list[Path],
        typer.Argument(metavar="RUN", help="Two or more runs. Changes count from the first."),
    ],
    everything: Annotated[
        bool, typer.Option("--all", help="List every design gained or lost.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")] = False,
) -> None:
    """Compare fronts: ranges, hypervolume, dominance, and the designs gained and lost."""
    if len(folders) < 2:
        fix = "Name two or more, or use `supplychain show` for one."
        raise InputError([Fault("one run is nothing to compare", fix)])
    from supplychain_cli.cli.compare_lines import comparison_lines
    from supplychain_cli.cli.open_run import open_run
    from supplychain_cli.decide.compare import compare_runs

    comparison = compare_runs([open_run(folder) for folder in folders])
    warn(map(Fault, comparison.warnings))
    if as_json:
        typer.echo(json.dumps(asdict(comparison), indent=2, allow_nan=False))
    else:
        out.print("\n".join(comparison_lines(comparison, everything)))
