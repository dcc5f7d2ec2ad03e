"""What all formats share: finding the header, and making a `Grid` of the cells below it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

from supplychain_cli.tables.findings import Findings, Place, refusal
from supplychain_cli.tables.source import NO_HEADER, Source

HEADER_WITHIN = 100  # rows that hold something
MOST_TITLES = 10
LETTERS = re.compile("[A-Z]{1,3}")  # of a column
NUMBER = re.compile(r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?")
UNCALCULATED = "#UNCALCULATED!"
ERRORS = frozenset(
    ("#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
) | {"#ERROR!", "#NV", "#WERT!", "#BEZUG!", UNCALCULATED}

# How many of a row's cells name columns of the table that is being read.
HeaderScore = Callable[[Sequence[str]], int]
Row = tuple[int, list[str]]  # with its line


@dataclass(frozen=True)
class Grid:
    """A file's cells as text, by column, below its header row."""

    place: Place  # of the header
    headers: list[str]
    columns: list[list[str]]  # trimmed; an empty cell is ""
    lines: list[int]
    how: tuple[str, ...] = ()  # short phrases on how the file was read
    delimiter: str | None = None  # of a text file
    typed: frozenset[int] = frozenset()  # columns whose every cell counts as `Typed`
    unreadable: frozenset[int] = frozenset()  # columns that have no text, so may not be used
    titles: tuple[tuple[int, str], ...] = ()  # the rows above the header, each with its line
    counts_from_1904: bool = False  # of a workbook

    def place_of(self, row: int) -> Place:
        return Place(self.place.file, self.lines[row])

    def keeping(self, rows: Sequence[bool]) -> "Grid":
        columns = [list(compress(column, rows)) for column in self.columns]
        return replace(self, columns=columns, lines=list(compress(self.lines, rows)))


@dataclass(frozen=True)
class Request:
    """A file to be read as one table."""

    source: Source
    table: str
    score_header: HeaderScore
    findings: Findings

    def place(self, line: int | None = None) -> Place:
        return Place(str(self.source.path), line)


def filled(cells: Sequence[str]) -> int:
    """How many of the cells are not empty."""
    return sum(map(bool, cells))


def _has_number(cells: Sequence[str]) -> bool:
    return any(NUMBER.fullmatch(cell) for cell in cells)


def _below_titles(rows: Sequence[Row], request: Request) -> Sequence[Row]:
    """Where a header need name no field, only its width tells it from a pivot table's caption."""
    widths = [max(n for n, cell in enumerate(cells) if cell) for _, cells in rows]
    wide = min(sorted(widths)[-2:], default=0)
    for start, ((_, cells), width) in enumerate(zip(rows, widths, strict=True)):
        unnamed = ["?" if cell else "" for cell in cells]
        if width >= wide or request.score_header(cells) > request.score_header(unnamed):
            return rows[start:]
    return rows


def _margin(rows: Sequence[Row]) -> int:
    """How many columns to the left of the table hold no more than titles."""
    wide = (cells for _, cells in rows if filled(cells) > 1)
    return min((next(at for at, cell in enumerate(cells) if cell) for cells in wide), default=0)


def best_header(rows: Sequence[Row], request: Request) -> tuple[Row | None, int]:
    """The row that names most columns, and how many it names."""
    if (wanted := request.source.header_row) == NO_HEADER and rows:
        usual = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
        return (NO_HEADER, [""] * usual), 0
    if wanted is not None:
        rows = [row for row in rows if row[0] == wanted]
    elif request.source.across or any(map(LETTERS.fullmatch, request.source.columns)):
        rows = _below_titles(rows, request)
    best = None
    most = 0
    margin = _margin(rows) if request.source.matrix else 0
    for row in rows:
        cells = row[1]
        score = request.score_header(cells[margin:])
        if best is None or filled(best[1]) == 1 < filled(cells):
            better = score >= max(most, 1)
        else:
            # "site, customer, 5" is a lane, however poor the header above it.
            is_data = _has_number(cells) and not _has_number(best[1])
            better = score > most and not (is_data and filled(best[1]) >= filled(cells))
        if better:
            best = row
            most = score
    if best is None and rows:
        widest = max(filled(cells) for _, cells in rows)
        best = next(row for row in rows if filled(row[1]) >= max(widest - 1, min(widest, 2)))
    return best, most


def find_header(rows: Sequence[Row], request: Request, place: Place) -> tuple[Row, list[str]]:
    """The header among the first rows, and a phrase on where it is."""
    header, _ = best_header(rows, request)
    if header is None and rows:
        message = f"row {request.source.header_row} is empty, so is not the header"
        raise refusal(place, message, "Correct header_row, which counts from 1.", request.table)
    if header is None:
        fix = "Give it a header row, and then the rows."
        raise refusal(Place(place.file, 1), "the file is empty", fix)
    if header[0] == NO_HEADER:
        return header, ["no header"]
    above = [row for row in rows if row[0] < header[0]]
    if request.source.header_row is None and not _warn_if_data(header, above, request, place):
        for line, cells in above:
            if filled(cells) >= max(filled(header[1]), 2) and _has_number(cells):
                message = f"this row is left out, since the header is on row {header[0]}"
                fix = "If it is data, move it below the header; if not, set header_row."
                request.findings.warn(Place(place.file, line), request.table, message, fix)
                break
    return header, [f"header on row {header[0]}"] if header[0] > 1 else []


def titles_above(rows: Sequence[Row], line: int) -> tuple[tuple[int, str], ...]:
    above = [(at, "; ".join(filter(None, cells))[:300]) for at, cells in rows if at < line]
    return tuple(above[-MOST_TITLES:])


def _warn_if_data(header: Row, above: Sequence[Row], request: Request, place: Place) -> bool:
    """Warns if the header looks like a data row with field names in a note beside it."""
    line, cells = header
    first = next(at for at, cell in enumerate(cells) if cell)
    numbers = [at for at, cell in enumerate(cells) if at > first and NUMBER.fullmatch(cell)]
    if request.score_header([cells[first]]) or len(numbers) in (0, filled(cells) - 1):
        return False
    for top, others in above:
        if len(others) > numbers[0] and others[numbers[0]] and filled(others) > 1:
            message = f"row {line} is taken for the header, but looks like data under row {top}"
            fix = f"Set header_row: {top} beside this table's 'file' if that is the header, "
            fix += "and move any notes beside the table elsewhere."
            request.findings.suspect(Place(place.file, line), request.table, message, fix)
            return True
    return False
