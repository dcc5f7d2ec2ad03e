"""Where a table's file becomes a grid of text cells with line numbers."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from supplychain_cli.case.findings import Findings, Place
from supplychain_cli.case.text_file import read_text, refusal

SAVE_AS_CSV = "Save the table as comma-separated UTF-8 text ('CSV UTF-8')."
NOT_TEXT = (".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


@dataclass(frozen=True)
class Grid:
    place: Place  # of the header
    headers: list[str]
    columns: list[list[str]]  # trimmed; an empty cell is ""
    lines: list[int]


def read_grid(path: Path, named_at: Place, table: str, findings: Findings) -> Grid:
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
    return Grid(place, headers, columns, lines)


def _require_header(headers: list[str], place: Place) -> None:
    if not headers:
        raise refusal(place, "the file is empty", "Give it a header row, and then the rows.")
    for mark, name in ((";", "semicolons"), ("\t", "tabs"), ("|", "bars")):
        if mark in headers[0]:
            raise refusal(place, f"the columns are separated by {name}", SAVE_AS_CSV)
