"""A table's inline rows and files, joined into one column of text per field."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path

import numpy as np

from supplychain_cli.case.fields import TableSpec
from supplychain_cli.case.findings import Findings, Place, suggest
from supplychain_cli.case.grid import Grid, read_grid
from supplychain_cli.case.source import Source, SourceReport
from supplychain_cli.case.yaml_tree import Block, Items, Text, Tree, place_of_key
from supplychain_cli.errors import InputError
from supplychain_cli.model.arrays import Bools, Ints

NOT_GIVEN, UNKNOWN = -1, -2


@dataclass
class Table:
    spec: TableSpec
    place: Place
    columns: dict[str, list[str]] = field(default_factory=dict)
    lines: list[int | None] = field(default_factory=list)
    files: list[tuple[int, str]] = field(default_factory=list)  # each with its first row
    whole: bool = True  # false where rows were lost to an error, so absences prove nothing
    reports: list[SourceReport] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def column(self, name: str) -> list[str]:
        return self.columns.get(name) or [""] * len(self)

    def filled(self, name: str) -> Bools:
        return np.fromiter(map(bool, self.column(name)), np.bool_, len(self))

    def names(self, column: str = "name") -> tuple[str, ...]:
        """The column's distinct texts, in order of appearance."""
        return tuple(str(name) for name in dict.fromkeys(self.column(column)) if name)

    def place_of(self, row: int, column: str = "") -> Place:
        cell = self.columns[column][row] if column in self.columns else ""
        if isinstance(cell, Text):
            return cell.place
        _, file = self.files[bisect_right(self.files, row, key=lambda part: part[0]) - 1]
        return Place(file, self.lines[row])

    def reject(
        self, rows: Ints, column: str, why: Callable[[int], tuple[str, str]], findings: Findings
    ) -> None:
        """Report an error in a column, with the message and fix that `why` gives for each row."""
        path = f"{self.spec.name}.{column}"
        findings.error_each(rows, lambda row: self.place_of(row, column).fault(path, *why(row)))

    def positions(self, column: str, names: Sequence[str], noun: str, findings: Findings) -> Ints:
        """Each cell's position among `names`, or NOT_GIVEN, or UNKNOWN with an error."""
        if column not in self.columns:
            return np.full(len(self), NOT_GIVEN)
        cells = self.columns[column]
        index = {name: position for position, name in enumerate(names)} | {"": NOT_GIVEN}
        found = np.fromiter(map(index.get, cells, repeat(UNKNOWN)), np.int64, len(cells))

        def why(row: int) -> tuple[str, str]:
            fix = suggest(cells[row], names, f"Define it under '{noun}s'.")
            return f"there is no {noun} '{cells[row]}'", fix

        self.reject(np.flatnonzero(found == UNKNOWN), column, why, findings)
        return found

    def append(
        self, file: str, lines: Sequence[int | None], cells: Mapping[str, list[str]]
    ) -> None:
        if not self.files or self.files[-1][1] != file:
            self.files.append((len(self), file))
        for name in cells:
            if name not in self.columns:
                self.columns[name] = [""] * len(self)
        for name, column in self.columns.items():
            column += cells.get(name) or [""] * len(lines)
        self.lines += lines


def read_table(spec: TableSpec, tree: Tree, folder: Path, findings: Findings) -> Table:
    table = Table(spec, tree.place)
    parts = tree if isinstance(tree, Items) else [tree] if tree else []
    for part in parts:
        if isinstance(part, Block) and part is not tree:
            _append_row(table, part, findings)
        elif isinstance(part, Text) and part:
            _append_file(table, folder / part, part.place, findings)
        else:
            fix = f"Write a file's path, or a list of rows such as '- {{{spec.keys[0]}: A}}'."
            findings.error(part.place, spec.name, "this is neither a row nor a path", fix)
            table.whole = False
    for key in spec.keys:
        empty = np.flatnonzero(~table.filled(key))
        table.reject(empty, key, lambda _: ("the row leaves it out", "Fill it in."), findings)
    return table


def _append_row(table: Table, row: Block, findings: Findings) -> None:
    spec, known = table.spec, table.spec.columns
    cells: dict[str, list[str]] = {}
    for key, value in row.items():
        if key not in known:
            fix = suggest(key, known)
            if not value and key[:1].isdigit():
                fix = "Write numbers without commas."
            findings.error(place_of_key(row, key), f"{spec.name}.{key}", "unknown field", fix)
        elif isinstance(value, Text):
            cells[str(key)] = [value]
        else:
            fix = "Give one value; to vary it, add a row for each product, period or scenario."
            findings.error(value.place, f"{spec.name}.{key}", "this is not a single value", fix)
    table.append(row.place.file, [row.place.line], cells)


def _append_file(table: Table, path: Path, named_at: Place, findings: Findings) -> None:
    known_errors = len(findings.errors)

    def score_header(cells: Sequence[str]) -> int:
        return sum(cell.strip().lower() in table.spec.columns for cell in cells)

    try:
        grid = read_grid(Source(path, named_at), table.spec.name, score_header, findings)
    except InputError as error:
        findings.errors += error.faults
        table.whole = False
        return
    table.whole &= len(findings.errors) == known_errors
    cells = _fields_of(grid, table.spec, findings)
    if missing := [key for key in table.spec.keys if key not in cells]:
        message = f"there is no column '{missing[0]}'"
        findings.error(grid.place, table.spec.name, message, "Name it in the file's first row.")
        table.whole = False
    else:
        table.append(grid.place.file, grid.lines, cells)
        report = SourceReport(table.spec.name, grid.place.file, len(grid.lines), grid.how)
        table.reports.append(report)


def _fields_of(grid: Grid, spec: TableSpec, findings: Findings) -> dict[str, list[str]]:
    """Where headers become fields."""
    cells: dict[str, list[str]] = {}
    for number, (header, column) in enumerate(zip(grid.headers, grid.columns, strict=True), 1):
        path = f"{spec.name}.{header}"
        if header in cells:
            findings.error(grid.place, path, "the column is given twice", "Keep one of them.")
        elif header in spec.columns:
            cells[header] = column
        elif header:
            findings.error(grid.place, path, "unknown column", suggest(header, spec.columns))
        elif any(column):
            message = f"column {number} has values but no header"
            findings.error(grid.place, spec.name, message, "Name the column, or remove it.")
    return cells
