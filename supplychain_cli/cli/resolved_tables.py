"""`check --tables`: the resolved case as files."""

from pathlib import Path
from typing import Any

import yaml

from supplychain_cli.case.output.written_out import outline, resolved_sheets
from supplychain_cli.cli.new_files import adding_files
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.model.case import Case
from supplychain_cli.sheets import FORMULA, write_csv, write_workbook

OTHER_FORMATS = (".csv", ".tsv", ".xls", ".xlsm", ".xlsb", ".ods", ".parquet", ".yaml", ".yml")
HEADING = "# A resolved case: every row applied and every default filled in.\n"


def write_tables(case: Case, target: Path) -> Path:
    """Returns the case file that reads them."""
    if target.suffix.lower() in OTHER_FORMATS:
        message = f"the tables cannot be written as one {target.suffix} file"
        raise InputError([Fault(message, "Name a folder, or a .xlsx file.", str(target))])
    in_workbook = target.suffix.lower() == ".xlsx"
    case_file = target.with_suffix(".yaml") if in_workbook else target / "case.yaml"
    with adding_files(case_file.parent, "Give --tables another name.") as scratch:
        if in_workbook:
            titles = write_workbook(scratch / target.name, resolved_sheets(case))
            paths = {title: f"{target.name}#{title}" for title in titles}
        else:
            paths = _write_files(case, scratch)
        text = yaml.safe_dump(
            outline(case, paths), sort_keys=False, allow_unicode=True, default_flow_style=None
        )
        (scratch / case_file.name).write_text(HEADING + text, encoding="utf-8")
    return case_file


def _write_files(case: Case, folder: Path) -> dict[str, str]:
    named: tuple[Any, ...] = (*case.periods, *case.scenarios, *case.zones, *case.disruptions)
    names = (
        *case.node_names,
        *case.sites.kind,
        *case.products,
        *case.modes,
        *(name for part in (case.sizes, case.recipes) if part for name in part.name),
        *(row.name for row in named),
    )
    # CSV could hold a name like "=A1" only by altering it, and it would not load as the same case.
    suffix = "xlsx" if any(map(FORMULA.match, names)) else "csv"
    paths = {}
    for sheet in resolved_sheets(case):
        paths[sheet.name] = file = f"{sheet.name}.{suffix}"
        if suffix == "csv":
            write_csv(folder / file, sheet.header, sheet.rows, bom=not "".join(names).isascii())
        else:
            write_workbook(folder / file, [sheet])
    return paths
