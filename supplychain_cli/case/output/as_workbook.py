"""A bundled case with its tables moved into one workbook, and its comments kept."""

import csv
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import yaml

from supplychain_cli.case.fields import TABLES
from supplychain_cli.sheets import Cell, Sheet
from supplychain_cli.tables.spec import TableSpec


def as_workbook(source: Path, workbook: str) -> tuple[str, list[Sheet]]:
    """The case's new text, and the sheets. A file keeps its name, which marks assumed data."""
    text = source.read_text(encoding="utf-8")
    sheets = []
    given = yaml.load(text, yaml.BaseLoader)
    for name, spec in TABLES.items():
        if name not in given:
            continue
        parts = given[name] if isinstance(given[name], list) else [given[name]]
        inline = [part for part in parts if isinstance(part, dict)]
        own = [_sheet(name, spec, inline)] if inline else []
        for path in (source.parent / part for part in parts if isinstance(part, str)):
            with path.open(encoding="utf-8", newline="") as file:
                own.append(_sheet(path.stem, spec, list(csv.DictReader(file))))
        text = _pointed_at(text, name, [f"{workbook}#{sheet.name}" for sheet in own])
        sheets += own
    return text, sheets


def _sheet(title: str, spec: TableSpec, rows: Sequence[Mapping[str, str]]) -> Sheet:
    header = [column for column in spec.columns if any(column in row for row in rows)]

    def cell(column: str, text: str) -> Cell:
        with suppress(ValueError):
            if column in spec.ranges:
                return float(text)
        return text

    return Sheet(title, header, [[cell(c, row.get(c, "")) for c in header] for row in rows])


def _pointed_at(text: str, key: str, paths: Sequence[str]) -> str:
    block = re.search(rf"^{key}:.*\n(?:\n* +.*\n)*", text, re.MULTILINE)
    assert block
    comments = "".join(re.findall(r"^ +(#.*\n)", block[0], re.MULTILINE))
    value = f" {paths[0]}\n" if len(paths) == 1 else "\n" + "".join(f"  - {p}\n" for p in paths)
    return f"{text[: block.start()]}{comments}{key}:{value}{text[block.end() :]}"
