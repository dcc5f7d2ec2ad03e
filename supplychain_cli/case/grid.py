"""Where a table's file becomes a grid of text cells with line numbers."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from supplychain_cli.case.findings import Findings, Place
from supplychain_cli.case.source import Source
from supplychain_cli.case.text_file import read_text, refusal

SAVE_AS_CSV = "Save the table as comma-separated UTF-8 text ('CSV UTF-8')."
NOT_TEXT = (".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


# How many of a row's cells name columns of the table that is being read.
HeaderScore = Callable[[Sequence[str]], int]


class Typed(str):
    """A number, date or flag that the file itself typed, in canonical form: no locale applies."""


@dataclass(frozen=True)
class Grid:
    place: Place  # of the header
    headers: list[str]
    columns: list[list[str]]  # trimmed; an empty cell is ""
    lines: list[int]
    how: tuple[str, ...] = ()  # short phrases on how the file was read
    delimiter: str | None = None  # of a text file
    typed: frozenset[int] = frozenset()  # columns whose every cell counts as `Typed`


def read_grid(source: Source, table: str, score_header: HeaderScore, findings: Findings) -> Grid:
    path, named_at = source.path, source.named_at
    if path.suffix.lower() in NOT_TEXT:
        raise refusal(named_at, f"'{path.name}' is not a CSV file", SAVE_AS_CSV, table)
    file = str(path)
    reader = csv.reader(
        io.StringIO(read_text(path, named_at, table), newline=""),
        strict=True,
        skipinitialspace=True,
    )
    cells: list[str] = []
    lines: list[int] = []
    ragged: dict[int, int] = {}
    line = 1
    try:
        headers = [cell.strip() for cell in next((row for row in reader if any(row)), [])]
        place = Place(file, max(reader.line_num, 1))
        _require_header(headers, place)
        width, line = len(headers), reader.line_num + 1
        for row in reader:
            if "".join(row).strip():
                if len(row) == width:
                    cells += row
                    lines.append(line)
                else:
                    ragged[line] = len(row)
            line = reader.line_num + 1
    except csv.Error as error:
        fix = 'Close every quote, and double a quote inside a cell ("").'
        raise refusal(Place(file, line), f"not valid CSV: {error}", fix) from None
    findings.error_each(
        list(ragged),
        lambda line: Place(file, line).fault(
            table,
            f"the row has {ragged[line]} cells, but the header has {width}",
            "Give every column a cell, write numbers without commas, and quote a name with one.",
        ),
    )
    columns = [list(map(str.strip, cells[index::width])) for index in range(width)]
    return Grid(place, headers, columns, lines, delimiter=",")


def _require_header(headers: list[str], place: Place) -> None:
    if not headers:
        raise refusal(place, "the file is empty", "Give it a header row, and then the rows.")
    for mark, name in ((";", "semicolons"), ("\t", "tabs"), ("|", "bars")):
        if mark in headers[0]:
            raise refusal(place, f"the columns are separated by {name}", SAVE_AS_CSV)
