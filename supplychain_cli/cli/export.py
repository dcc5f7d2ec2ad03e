"""`supplychain export`."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.cli.case_options import CaseArgument, SetOption, WhatIfOption
from supplychain_cli.cli.console import out, warn
from supplychain_cli.errors import Fault, InputError

MODEL_FORMATS = ("mps", "lp")


def export(
    source: CaseArgument,
    path: Annotated[
        Path, typer.Option("--out", metavar="FILE", help="The file to write, such as model.mps.")
    ],
    objective: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Any but social. By default the case's first such one."),
    ] = None,
    file_format: Annotated[
        str | None,
        typer.Option("--format", metavar="mps|lp", help="By default, the file's extension."),
    ] = None,
    what_if: WhatIfOption = None,
    sets: SetOption = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file.")] = False,
) -> None:
    """Write a case's mixed-integer program as an MPS or LP file, for another solver."""
    chosen = _format_of(path, file_format)
    _require_free(path, overwrite)
    with _replacing(path, chosen) as scratch:
        summary = _export_model(source, scratch, objective, what_if or [], sets or [])
        _require_free(path, overwrite)
    out.print(f"Wrote {path}: {summary}")


def _export_model(
    source: Path, path: Path, objective: str | None, what_ifs: list[str], sets: list[str]
) -> str:
    from supplychain_cli.case.findings import suggest
    from supplychain_cli.case.load import load_case
    from supplychain_cli.milp.export import write_model
    from supplychain_cli.model.senses import SENSES

    linear = [name for name in SENSES if name != "social"]
    if objective is not None and objective not in SENSES:
        fix = suggest(objective, linear)
        raise InputError([Fault(f"there is no objective '{objective}'", fix, field="--objective")])
    asked = None if objective is None else [objective]
    loaded = load_case(source, what_ifs=what_ifs, sets=sets, objectives=asked)
    name = next((name for name in loaded.case.objectives if name in linear), None)
    if name is None:
        message, fix = (
            "social is not linear, so it has no MILP",
            f"Use one of: {', '.join(linear)}.",
        )
        raise InputError([Fault(message, fix, field="--objective")])
    warn(loaded.warnings)
    columns, integers, rows = write_model(replace(loaded.case, objectives=(name,)), path)
    return f"{SENSES[name]}imise {name}, {columns:,} columns ({integers:,} binary), {rows:,} rows"


def _format_of(path: Path, given: str | None) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    chosen = suffix if given is None else given.lower()
    if given is not None and chosen not in MODEL_FORMATS:
        fault = Fault(f"there is no format '{given}'", "Choose mps or lp.", field="--format")
    elif chosen not in MODEL_FORMATS:
        fix = "End it in .mps or .lp, or give --format."
        fault = Fault("the name does not say which format to write", fix, str(path))
    elif suffix in MODEL_FORMATS and suffix != chosen:
        fault = Fault(f"the name contradicts --format {chosen}", "Change one of them.", str(path))
    else:
        return chosen
    raise InputError([fault])


def _require_free(path: Path, overwrite: bool) -> None:
    if path.exists() and not path.is_file():
        raise InputError([Fault("this is not a plain file", "Give --out a file.", str(path))])
    if os.path.lexists(path) and not overwrite:
        fix = "Add --overwrite to replace it, or give --out another name."
        raise InputError([Fault("this file exists already", fix, str(path))])


@contextmanager
def _replacing(path: Path, suffix: str) -> Iterator[Path]:
    """A hidden file beside the path, which takes its place only if all goes well."""
    target = Path(os.path.realpath(path))
    nearest = next(folder for folder in target.parents if os.path.lexists(folder))
    scratch = nearest / f".supplychain-{uuid.uuid4().hex[:12]}.{suffix}"
    try:
        scratch.touch()
        yield scratch
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.replace(target)
    except OSError as error:
        message = f"cannot be written ({error.strerror or error})"
        raise InputError([Fault(message, "Choose another place with --out.", str(path))]) from None
    finally:
        with suppress(OSError):
            scratch.unlink()
