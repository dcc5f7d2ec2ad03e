"""The argument and options of every command that reads a case."""

from pathlib import Path
from typing import Annotated

import typer

CaseArgument = Annotated[
    Path,
    typer.Argument(metavar="CASE", help="A case's YAML file, or its folder.", show_default=False),
]
WhatIfOption = Annotated[
    list[str] | None,
    typer.Option("--what-if", metavar="NAME", help="Apply one of the case's what_ifs. Repeatable."),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a value, as in sites.W1.capacity=500 or customers.demand=x1.2. Repeatable.",
    ),
]
ObjectivesOption = Annotated[
    str | None,
    typer.Option("--objectives", metavar="A,B", help="Use these objectives instead of the case's."),
]


def split_objectives(text: str | None) -> list[str] | None:
    """The names in `--objectives`, or None where the option was not given."""
    if text is None:
        return None
    return [name.strip() for name in text.split(",") if name.strip()]
