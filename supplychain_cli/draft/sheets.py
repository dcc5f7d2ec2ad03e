"""Every sheet of the user's files, with what each column's cells and header show it to be."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

from supplychain_cli.case.calendar.spans import read_span
from supplychain_cli.draft.words import Ideas, ideas_in
from supplychain_cli.errors import InputError
from supplychain_cli.tables.findings import Findings, Place, refusal
from supplychain_cli.tables.formats.grid import read_grid, sheet_names
from supplychain_cli.tables.formats.layout import ERRORS, NUMBER, Grid, filled
from supplychain_cli.tables.formats.sheet import column_letters
from supplychain_cli.tables.headers.matching import is_row_count
from supplychain_cli.tables.headers.units import read_wording
from supplychain_cli.tables.matrix import count_labels
from supplychain_cli.tables.source import NO_HEADER, Source
from supplychain_cli.tables.table import PLACEHOLDERS
from supplychain_cli.tables.totals import TOTAL, footnotes
from supplychain_cli.tables.values.cells import to_number
from supplychain_cli.tables.values.numerals import read_numeral

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet")
SAMPLED = 300  # distinct cells by which a column is judged
MOST_SHEETS = 200
NAMING = frozenset(
    ("id", "name", "from", "to", "site", "supplier", "plant", "depot", "customer", "product")
) | {"place", "postcode", "period", "scenario", "order"}
FIGURES = frozenset(
    ("demand", "quantity", "capacity", "cost", "price", "revenue", "money", "emissions", "time")
) | {"distance", "length", "goods", "lat", "lon", "fixed", "stock", "per_time", "per_goods"}
FIGURES |= {"weight"}


@dataclass(eq=False)
class UserColumn:
    """A column of a user's sheet, with the ideas that its header names."""

    header: str
    letter: str
    cells: list[str] = field(repr=False)
    ideas: Ideas  # of its header, and later of the columns that hold the same names
    unit: str = ""  # from a row of units below the header
    is_first: bool = False  # of the table, which need not start at the sheet's edge
    respelt: dict[str, str] = field(default_factory=dict)  # as written, and as now in `cells`

    @property
    def title(self) -> str:
        return f"'{self.header[:60]}'" if self.header else f"column {self.letter}"

    @cached_property
    def values(self) -> dict[str, None]:
        """The distinct filled cells, in order."""
        return dict.fromkeys(filter(None, self.cells))

    @cached_property
    def _sample(self) -> list[str]:
        real = (c for c in self.values if c.lower() not in PLACEHOLDERS and c not in ERRORS)
        return list(islice(real, SAMPLED))

    @cached_property
    def is_numeric(self) -> bool:
        if self.ideas & FIGURES and not self.is_first and self.values:
            # "12 t" and #N/A are figures gone wrong, which reading the case will point out.
            return not self._sample or is_most([_has_number(cell) for cell in self._sample], 0.5)
        return is_most([_is_number(cell) for cell in self._sample], 0.6)

    @cached_property
    def is_dated(self) -> bool:
        if self.is_numeric and ("period" not in self.ideas or self.ideas & FIGURES):
            return False
        spans = [read_span(cell) or read_span(cell, False) for cell in self._sample]
        # W1 may be a week or a warehouse.
        is_sure = "period" in self.ideas or all(s.year or s.unit == "month" for s in spans if s)
        return is_sure and is_most([span is not None for span in spans])

    @cached_property
    def is_label(self) -> bool:
        """Whether it may hold names, which may be numbers."""
        if not self.is_numeric:
            return bool(self._sample) and not self.is_dated
        named = self.ideas & NAMING or self.is_first or any(map(is_padded, self._sample))
        whole = all(cell.isdigit() or not _is_number(cell) for cell in self._sample)
        return bool(named) and whole and not self.ideas & FIGURES and not self.is_dated

    @property
    def is_figure(self) -> bool:
        return self.is_numeric and not (self.is_label or self.is_dated)

    @cached_property
    def is_unique(self) -> bool:
        return len(self.values) == filled(self.cells)


@dataclass(frozen=True, eq=False)
class UserSheet:
    """A sheet or file of the user's, before it is known which table it gives."""

    source: Source  # with the settings that it took to read it
    name: str
    header_row: int
    titles: tuple[str, ...]
    columns: tuple[UserColumn, ...]

    @property
    def label(self) -> str:
        return f"sheet '{self.name}'" if self.source.sheet else self.source.path.name

    @property
    def labels(self) -> list[UserColumn]:
        return [column for column in self.columns if column.is_label]

    @property
    def figures(self) -> list[UserColumn]:
        return [column for column in self.columns if column.is_figure]

    @cached_property
    def ideas(self) -> Ideas:
        return ideas_in(self.name)

    def has(self, idea: str) -> bool:
        return any(idea in column.ideas for column in self.figures)


def is_most(flags: Sequence[bool], share: float = 0.8) -> bool:
    """Whether at least this share of the flags is true."""
    return bool(flags) and sum(flags) >= share * len(flags)


def share_in(names: Iterable[str], others: Iterable[str]) -> float:
    """How many of the names are among the others, which should be quick to search."""
    found = [name in others for name in islice(names, 5000)]
    return sum(found) / len(found) if found else 0.0


def read_sheets(path: Path) -> tuple[list[UserSheet], list[str]]:
    """Those that hold a table, and a sentence on each that could not be read."""
    files = [path]
    if path.is_dir():
        files = [file for file in sorted(path.iterdir()) if file.suffix.lower() in SUFFIXES]
        files = [file for file in files if file.is_file() and file.name[0] not in ".~"]
    sheets: list[UserSheet] = []
    unread: list[str] = []
    for file in files:
        source = Source(file, Place(""))
        try:
            names = sheet_names(source)
        except InputError as error:
            if file == path:
                raise
            unread.append(f"{file.name} is not used: {error.faults[0].message}.")
            continue
        for name, is_visible in (names or {file.stem: True}).items():
            own = replace(source, sheet=name) if len(names) > 1 else source
            label = f"Sheet '{name}'" if own.sheet else file.name
            if not is_visible or len(sheets) >= MOST_SHEETS:
                why = f"it comes after {MOST_SHEETS} others" if is_visible else "it is hidden"
                unread.append(f"{label} is not used: {why}.")
                continue
            try:
                sheets.append(_read_sheet(own, name if own.sheet else file.stem))
            except InputError as error:
                if error.faults[0].message != "the file is empty":
                    unread.append(f"{label} is not used: {error.faults[0].message}.")
    if not any(sheet.columns for sheet in sheets):
        fix = " ".join(unread[:3]) or "Name a workbook, or a folder of workbooks or CSV files."
        raise refusal(Place(str(path)), "there is no table here", fix)
    return sheets, unread


def _read_sheet(source: Source, name: str) -> UserSheet:
    grid = _read(source)
    if len(grid.headers) == 1 and grid.delimiter and _is_spaced(grid):
        grid = _read(source := replace(source, delimiter=" "))
    if _is_data(grid.headers) and source.path.suffix != ".parquet":
        grid = _read(replace(source, header_row=NO_HEADER))
    dropped = set(footnotes(grid, ()))
    for cells in grid.columns[:2]:
        totals = {cell for cell in set(cells) if len(cell) < 30 and TOTAL.fullmatch(cell)}
        dropped.update(row for row, cell in enumerate(cells if totals else ()) if cell in totals)
    counts = [n for n in range(len(grid.headers)) if is_row_count(grid, n) and not grid.headers[n]]
    units = [cells[0] if cells else "" for cells in grid.columns]
    if any(units) and not units[0] and all(_is_unit(unit) for unit in units if unit):
        dropped.add(0)
    else:
        units = [""] * len(units)
    if dropped:
        grid = grid.keeping([row not in dropped for row in range(len(grid.lines))])
    columns = [
        UserColumn(header, column_letters(number), cells, ideas_in(f"{header} {unit}"), unit)
        for number, (header, cells, unit) in enumerate(
            zip(grid.headers, grid.columns, units, strict=True)
        )
        if grid.lines and (header or any(cells))
    ]
    for column in columns[:1]:
        column.is_first = True
    if counts == [0] and any(not column.is_numeric for column in columns[1:2]):
        del columns[0]
    line = grid.place.line if any(grid.headers) else NO_HEADER
    titles = tuple(title for _, title in grid.titles)
    return UserSheet(source, name, 1 if line is None else line, titles, tuple(columns))


def _read(source: Source) -> Grid:
    return read_grid(source, "", _header_score, Findings())


def _header_score(cells: Sequence[str]) -> int:
    """The header is the first of the widest rows. One without numbers may be a little narrower."""
    marks = "".join("x" if cell else " " for cell in cells)
    if gap := re.search("x  ", marks):  # what stands apart is a note beside the table
        cells = cells[: gap.end()]
    score = count_labels(cells)
    return score + 2 * (score > 0 and not any(map(NUMBER.fullmatch, cells)))


def _is_spaced(grid: Grid) -> bool:
    rows = [cell.split() for cell in grid.columns[0][:SAMPLED]]
    widths = Counter(map(len, rows))
    return is_most([any(map(_is_number, row[1:])) for row in rows]) and len(widths) == 1


def _is_data(headers: Sequence[str]) -> bool:
    """Numbers head columns only as years, or as a series that counts periods or places."""
    numbers = [header for header in headers[1:] if _is_number(header)]
    if not numbers or not headers[0] or all(map(read_span, numbers)):
        return False
    if len(numbers) > 1 and all(map(str.isdigit, numbers)):
        words = ideas_in(headers[0]) & (NAMING | FIGURES) and not re.search(r"\d", headers[0])
        return not (words or numbers == [str(n + 1) for n in range(len(numbers))])
    return sum(bool(ideas_in(header) & FIGURES) for header in headers) == 0


def _is_number(cell: str) -> bool:
    return bool(read_numeral(cell)) or cell.lower() == "unlimited" or to_number(cell) > 0


def _has_number(cell: str) -> bool:
    return _is_number(cell) or (cell[0].isdigit() and not read_span(cell))


def _is_unit(cell: str) -> bool:
    return not _is_number(cell) and read_wording(cell[:200]).only_units


def is_padded(cell: str) -> bool:
    """Whether it is a number with a leading zero, as a code may be."""
    return cell.isdigit() and cell[0] == "0" and len(cell) > 1
