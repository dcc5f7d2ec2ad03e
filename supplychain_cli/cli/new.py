"""`supplychain new`."""

import os
import shlex
import shutil
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.bundled import NAMES, bundled_case
from supplychain_cli.cli.console import out
from supplychain_cli.errors import Fault, InputError


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the new case goes.")],
    name: Annotated[
        str, typer.Option("--from", metavar="NAME", help=f"One of {', '.join(NAMES)}.")
    ] = "starter",
) -> None:
    """Start a case of your own: copy a bundled one to DIR/case.yaml, with its tables."""
    source, case = bundled_case(name), folder / "case.yaml"
    tables = sorted(path for path in source.with_suffix("").rglob("*") if path.is_file())
    copies = {folder / table.relative_to(source.parent): table for table in tables} | {case: source}
    fix = "Choose another folder."
    if taken := [path for path in copies if os.path.lexists(path)]:
        raise InputError(Fault("this file exists already", fix, str(path)) for path in taken)
    try:
        for copy, original in copies.items():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)  # not its mode: an installed file may be read-only
    except OSError as error:
        message = f"cannot be written as a folder ({error.strerror})"
        raise InputError([Fault(message, fix, str(folder))]) from None
    out.print(f"Copied {name} to {case}" + (f", with its tables in {folder / name}" * bool(tables)))
    out.print("Edit it, then run:")
    for command in ("check", "solve"):
        out.print(f"  supplychain {command} {shlex.quote(str(case))}")
