"""`supplychain new` and `supplychain schema`, which help to start a case."""

import os
import shlex
import shutil
from pathlib import Path
from typing import Annotated

import typer

from supplychain_cli.bundled import NAMES, bundled_case
from supplychain_cli.cli.console import emit, out
from supplychain_cli.cli.new_files import adding_files
from supplychain_cli.cli.options import (
    argument,
    option,
)
from supplychain_cli.errors import Fault, InputError

CASE = "case.yaml"
SCHEMA = "case.schema.json"
WORKBOOK = "tables.xlsx"


def new(
    folder: Annotated[Path, argument("DIR", "Where the new case goes.")],
    name: Annotated[
        str,
        option("--from NAME", f"Your workbook or folder of tables, or one of {', '.join(NAMES)}."),
    ] = "starter",
    workbook: Annotated[
        bool, option("--workbook --xlsx", f"Put the tables in {WORKBOOK}.")
    ] = False,
) -> None:
    """Start a case in DIR/case.yaml: draft it from your own tables, or copy a bundled one."""
    if name in NAMES:
        _copy(folder, name, workbook)
    elif not os.path.exists(name):  # noqa: PTH110 (Path.exists raises on long names)
        message = f"there is no bundled case named '{name}', and no such file or folder"
        raise InputError([Fault(message, f"Check the path, or choose one of {', '.join(NAMES)}")])
    elif workbook:
        raise InputError([Fault("a draft reads your tables where they lie", "Remove --workbook.")])
    else:
        _draft(folder, Path(name))
    out.print("Edit it, then run:")
    for command in ("check", "solve"):
        out.print(f"  supplychain {command} {shlex.quote(str(folder / CASE))}")


def _draft(folder: Path, source: Path) -> None:
    from supplychain_cli.cli.draft_text import draft_lines
    from supplychain_cli.draft.drafting import draft_case

    with adding_files(folder, "Choose another folder.") as scratch:
        draft = draft_case(source, folder.resolve().name or "case")
        text = _write_case(draft.text(folder), folder, scratch)
    emit(draft_lines(draft, text, folder / CASE))


def _copy(folder: Path, name: str, workbook: bool) -> None:
    from supplychain_cli.case.output.as_workbook import as_workbook
    from supplychain_cli.sheets import write_workbook

    source = bundled_case(name)
    case = folder / CASE
    text = source.read_text(encoding="utf-8")
    tables = None
    with adding_files(folder, "Choose another folder.") as scratch:
        if workbook:
            text, sheets = as_workbook(source, WORKBOOK)
            write_workbook(scratch / WORKBOOK, sheets)
            tables = folder / WORKBOOK
        else:
            for table in source.with_suffix("").glob("*.csv"):
                (scratch / name).mkdir(exist_ok=True)
                # Without its permissions: an installed file may be read-only.
                shutil.copyfile(table, scratch / name / table.name)
                tables = folder / name
        _write_case(text, folder, scratch)
    copied = f"Copied {name} to {case}"
    out.print(f"{copied}, with its tables in {tables}" if tables else copied)


def _write_case(text: str, folder: Path, scratch: Path) -> str:
    """With its schema beside it. Gives the text as written."""
    from supplychain_cli.case.output.json_schema import schema_text

    if not (folder / SCHEMA).is_file():
        (scratch / SCHEMA).write_text(schema_text(), encoding="utf-8")
    text = f"# yaml-language-server: $schema={SCHEMA}\n{text}"
    (scratch / CASE).write_text(text, encoding="utf-8")
    return text


def schema() -> None:
    """Print the JSON Schema of a case file, which gives editors completion and checks."""
    from supplychain_cli.case.output.json_schema import schema_text

    typer.echo(schema_text(), nl=False)
