"""Tables for spreadsheets: CSV files and workbooks in which text never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from supplychain_cli.errors import Fault, InputError

Cell = str | float | bool | None

FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
# Excel's own limits
MOST_ROWS = 1_048_576
LONGEST_CELL = 32_767
LONGEST_TITLE = 31
WIDEST_COLUMN = 40
ROWS_MEASURED = 200
ACCOUNT_COLUMNS = 4  # after the first, that a paragraph spans
ACCOUNT_WIDTH = 22


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Iterable[Iterable[Cell]]


@dataclass(frozen=True)
class Line:
    """Of a sheet that is there to be read: a paragraph, or a table's row."""

    cells: Sequence[str]
    figures: Container[int] = ()  # the columns that are set to the right
    is_heading: bool = False


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and some floats need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def defused(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if FORMULA.match(text) else text


def write_csv(
    path: Path, header: Sequence[str], rows: Iterable[Iterable[Cell]], *, bom: bool = False
) -> None:
    """Floats read back exactly, and None is an empty cell. Excel needs the BOM to see UTF-8."""
    with path.open("w", encoding="utf-8-sig" if bom else "utf-8", newline="") as file:
        # Before Python 3.13, a carriage return is quoted only if it is part of the line ending.
        lines = SimpleNamespace(write=lambda line: file.write(line[:-2] + "\n"))
        writer = csv.writer(lines, lineterminator="\r\n")
        writer.writerow(map(defused, header))
        writer.writerows([defused(c) if isinstance(c, str) else c for c in row] for row in rows)


def write_workbook(path: Path, sheets: Iterable[Sheet], account: Sequence[Line] = ()) -> list[str]:
    """Returns the sheets' titles, which differ from their names only where Excel demands it.

    Numbers read back exactly. NaN is an empty cell, and infinity is `unlimited`. The `account`
    opens first but is the last sheet, so that the tables keep their places.
    """
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # the same tables, the same bytes
    heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
    titles: list[str] = []
    for sheet in sheets:
        titles.append(_title(sheet.name, titles))
        _fill(book.add_worksheet(titles[-1]), sheet, heading)
    if account:
        titles.append(_title("account", titles))
        _set_out(book, book.add_worksheet(titles[-1]), account)
    book.close()
    path.write_bytes(content.getvalue())
    return titles


def _title(name: str, taken: Sequence[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name) or "Sheet"
    used = {"history", *(title.lower() for title in taken)}  # Excel reserves that name
    endings = ("", *(f" {number}" for number in range(2, len(used) + 2)))
    titles = (stem[: LONGEST_TITLE - len(ending)] + ending for ending in endings)
    return next(title for title in titles if title.lower() not in used)


def _fill(page: Any, sheet: Sheet, heading: Any) -> None:
    widths = [len(title) + 2 for title in sheet.header]  # with room for the filter's button
    for column, title in enumerate(sheet.header):
        _write_text(page, 0, column, title, heading)
    row = 0
    for row, cells in enumerate(sheet.rows, 1):
        if row >= MOST_ROWS:
            raise _too_large(sheet, f"more than the {MOST_ROWS:,} rows that a sheet can hold")
        for column, cell in enumerate(cells):
            if cell is None or cell == "" or cell != cell:
                continue
            if isinstance(cell, bool):
                page.write_boolean(row, column, cell)
            elif not isinstance(cell, str):
                if math.isfinite(cell):
                    page.write_number(row, column, _Exact(cell))
                else:
                    page.write_string(row, column, "-unlimited" if cell < 0 else "unlimited")
            elif len(cell) > LONGEST_CELL:
                raise _too_large(sheet, f"a cell of more than {LONGEST_CELL:,} characters")
            else:
                _write_text(page, row, column, cell)
            if row <= ROWS_MEASURED:
                shown = cell if isinstance(cell, str) else f"{cell:.10g}"
                widths[column] = max(widths[column], len(shown))
    for column, width in enumerate(widths):
        page.set_column(column, column, min(max(width, 8) + 2, WIDEST_COLUMN))
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, row, len(widths) - 1)


def _set_out(book: Any, page: Any, lines: Sequence[Line]) -> None:
    page.set_column(0, 0, WIDEST_COLUMN)
    page.set_column(1, ACCOUNT_COLUMNS, ACCOUNT_WIDTH)
    for row, line in enumerate(lines):
        is_paragraph = len(line.cells) == 1
        for column, text in enumerate(line.cells):
            side = "right" if column in line.figures else "left"
            look = {"bold": line.is_heading, "align": side, "valign": "top", "text_wrap": True}
            style = book.add_format(look | {"bottom": int(line.is_heading and not is_paragraph)})
            if is_paragraph:  # Excel fits no row to a merged cell's text
                page.merge_range(row, 0, row, ACCOUNT_COLUMNS, "", style)
                page.set_row(
                    row,
                    15 * math.ceil(len(text) / (WIDEST_COLUMN + ACCOUNT_COLUMNS * ACCOUNT_WIDTH)),
                )
            _write_text(page, row, column, text[:LONGEST_CELL], style)
    page.ignore_errors({"number_stored_as_text": f"A1:Z{len(lines)}"})
    page.hide_gridlines(2)
    page.activate()


def _write_text(page: Any, row: int, column: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a text into the file as XML. In pieces, it is escaped.
        page.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        page.write_string(row, column, text, *style)


def _too_large(sheet: Sheet, what: str) -> InputError:
    return InputError([Fault(f"the table '{sheet.name}' has {what}", "Write CSV files instead.")])
