"""A table's inline rows and files, joined into one column of text per field."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.tables.findings import Findings, Place, suggest
from supplychain_cli.tables.source import SourceReport
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.values.cells import not_a_flag, to_flag, to_numbers
from supplychain_cli.tables.yaml_tree import Text

NOT_GIVEN = -1
UNKNOWN = -2
PLACEHOLDERS = ("-", "--", "–", "—", "?", "n/a", "na", "n.a.", "nan", "none", "null", "tbd")
ALL = slice(None)
Why = Callable[[int], tuple[str, str]]  # from a row's number to the message and the fix


@dataclass
class Table:
    """Columns of text, with the file and line of each row."""

    spec: TableSpec
    place: Place
    findings: Findings
    columns: dict[str, list[str]] = field(default_factory=dict)
    lines: list[int | None] = field(default_factory=list)
    files: list[tuple[int, str]] = field(default_factory=list)  # each with its first row
    whole: bool = True  # false if an error lost some rows, so a missing name may be on one
    reports: list[SourceReport] = field(default_factory=list)
    diagonal: set[tuple[str, str]] = field(default_factory=set)  # a matrix's ends of like name

    def __len__(self) -> int:
        return len(self.lines)

    def column(self, name: str) -> list[str]:
        return self.columns.get(name) or [""] * len(self)

    def filled(self, name: str) -> NDArray[np.bool_]:
        if name not in self.columns:
            return np.zeros(len(self), dtype=np.bool_)
        return np.fromiter(map(bool, self.columns[name]), np.bool_, len(self))

    def file_numbers(self) -> NDArray[np.int64]:
        """For each row, a number that its file's rows share; -1 for an inline row."""
        read = {report.file: number for number, report in enumerate(self.reports)}
        sizes = np.diff([*(first for first, _ in self.files), len(self)])
        return np.repeat(np.array([read.get(file, -1) for _, file in self.files], np.int64), sizes)

    def names(self, column: str = "name") -> tuple[str, ...]:
        """The column's distinct texts, in order of appearance."""
        return tuple(str(name) for name in dict.fromkeys(self.column(column)) if name)

    def place_of(self, row: int, column: str = "") -> Place:
        cell = self.columns[column][row] if column in self.columns else ""
        if isinstance(cell, Text):
            return cell.place
        _, file = self.files[bisect_right(self.files, row, key=lambda part: part[0]) - 1]
        return Place(file, self.lines[row])

    def error(self, place: Place, column: str, message: str, fix: str) -> None:
        self.findings.error(place, f"{self.spec.name}.{column}", message, fix)

    def reject(self, rows: NDArray[np.bool_], column: str, why: Why) -> None:
        """Report an error in a column, with the message and fix that `why` gives for each row."""
        path = f"{self.spec.name}.{column}"
        self.findings.error_each(
            np.flatnonzero(rows), lambda row: self.place_of(row, column).fault(path, *why(row))
        )

    def numbers(self, name: str) -> NDArray[np.float64]:
        """A column of numbers, checked against its range; NaN where a cell is empty."""
        cells = self.column(name)
        accepts = self.spec.ranges[name]
        values = to_numbers(cells)
        filled = self.filled(name)
        for row in np.flatnonzero(filled & np.isnan(values)).tolist():
            values[row] = accepts.read(cells[row])
        bad = filled & ~accepts.holds(values)

        def why(row: int) -> tuple[str, str]:
            message, fix = accepts.complaint(cell := cells[row], values[row])
            if cell.lower() in PLACEHOLDERS and not isinstance(cell, Text):
                fix += f" If it means no value, set empty: ['{cell}'] beside this table's 'file'."
            return message, fix

        self.reject(bad, name, why)
        values[bad] = 1e-9  # a harmless stand-in, so that it is not reported again as missing
        return values

    def flags(self, name: str) -> NDArray[np.float64]:
        cells = self.column(name)
        values = np.array([to_flag(cell) for cell in cells], dtype=np.float64)
        self.reject(self.filled(name) & np.isnan(values), name, lambda row: not_a_flag(cells[row]))
        return values

    def positions(self, column: str, names: Sequence[str], noun: str) -> NDArray[np.int64]:
        """Each cell's position among `names`, or NOT_GIVEN, or UNKNOWN with an error."""
        if column not in self.columns:
            return np.full(len(self), NOT_GIVEN)
        cells = self.columns[column]
        index = {name: position for position, name in enumerate(names)} | {"": NOT_GIVEN}
        found = np.fromiter(map(index.get, cells, repeat(UNKNOWN)), np.int64, len(cells))

        def why(row: int) -> tuple[str, str]:
            fix = suggest(cells[row], names, f"Define it under '{noun}s'.")
            return f"there is no {noun} '{cells[row]}'", fix

        self.reject(found == UNKNOWN, column, why)
        return found

    def respell(self, column: str, spelling: Callable[[str], str], rows: slice = ALL) -> None:
        cells = self.columns.get(column, [])[rows]
        changed = {cell: new for cell in set(cells) if (new := spelling(cell)) != cell}
        for row, cell in enumerate(cells if changed else ()):
            if cell in changed:
                new = changed[cell]
                cells[row] = Text.at(new, cell.place) if isinstance(cell, Text) else new
        if changed:
            self.columns[column][rows] = cells

    def part(self, report: SourceReport) -> "Table":
        """A copy of one source's rows."""
        rows = slice(report.start, report.start + report.rows)
        cells = {name: column[rows] for name, column in self.columns.items()}
        files = [(0, report.file)]
        return Table(self.spec, self.place, self.findings, cells, self.lines[rows], files)

    def replace_part(self, report: SourceReport, part: "Table") -> None:
        rows = slice(report.start, report.start + report.rows)
        for name, column in self.columns.items():
            column[rows] = part.columns[name]
        self.lines[rows] = part.lines

        def moved(row: int) -> int:
            return row + (len(part) - report.rows) * (row >= rows.stop)

        self.files = [(moved(first), file) for first, file in self.files]
        self.reports = [
            replace(r, start=moved(r.start), rows=len(part) if r.tally is report.tally else r.rows)
            for r in self.reports
        ]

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
