"""Excel 97-2003 workbooks, read by xlrd because calamine gives their error cells as empty."""

import io
from typing import Any

import xlrd  # type: ignore[import-untyped]

from supplychain_cli.tables.findings import Place
from supplychain_cli.tables.formats.sheet import Book, RawSheet, require_extent

LAST_DAY = 2_957_000  # near the end of the year 9999


def _date(days: float, mode: int) -> object:
    """A number that is formatted as a date may be a time of day, or beyond any calendar."""
    if not 0 <= days < LAST_DAY:
        return days
    moment = xlrd.xldate_as_datetime(days, mode)
    return moment.time() if days < 1 else moment


def open_xls(data: bytes, place: Place) -> Book:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise ValueError("it has a password")
    workbook = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _date(cell.value, workbook.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def read(name: str) -> RawSheet:
        sheet = workbook.sheet_by_name(name)
        count = sum(map(sheet.row_len, range(sheet.nrows)))
        require_extent(name, sheet.nrows, sheet.ncols, count, place)
        return RawSheet(
            [[value(cell) for cell in row] for row in sheet.get_rows()],
            merged=[
                (top, left, low - 1, right - 1) for top, low, left, right in sheet.merged_cells
            ],
            hidden_rows=[range(n, n + 1) for n, row in sheet.rowinfo_map.items() if row.hidden],
        )

    visible = {sheet.name: not sheet.visibility for sheet in workbook.sheets()}
    return Book(visible, read, bool(workbook.datemode))
