"""What calamine does not tell of a binary workbook. The record numbers are those of [MS-XLSB]."""

from collections.abc import Iterator
from struct import unpack_from

from supplychain_cli.tables.findings import Place
from supplychain_cli.tables.formats.sheet import RawSheet, require_extent

ROW = 0
BOOK_SETTINGS = 153
SHEET = 156
MERGED = 176
FILLED_CELLS = range(2, 12)
ERROR_CELLS = (3, 11)
ERROR_CODES = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
IS_HIDDEN = 0x10


def counts_from_1904(book: bytes) -> bool:
    return any(
        kind == BOOK_SETTINGS and int.from_bytes(body[:1]) & 1 for kind, body in _records(book)
    )


def sheet_links(book: bytes) -> dict[str, str]:
    """By each sheet's name, the ID of the link to its part."""
    links = {}
    for body in (body for kind, body in _records(book) if kind == SHEET):
        link, end = _text(body, 8)
        links[_text(body, end)[0]] = link
    return links


def survey(name: str, data: bytes, place: Place) -> RawSheet:
    sheet = RawSheet()
    row = height = width = filled = 0
    for kind, body in _records(data):
        if kind == ROW:
            (row,) = unpack_from("<I", body)
            if body[11] & IS_HIDDEN:
                sheet.hidden_rows.append(range(row, row + 1))
        elif kind in FILLED_CELLS:
            (column,) = unpack_from("<I", body)
            height = max(height, row + 1)
            width = max(width, column + 1)
            filled += 1
            if kind in ERROR_CELLS:
                sheet.errors[row, column] = ERROR_CODES.get(body[8], "#ERROR!")
        elif kind == MERGED:
            top, bottom, left, right = unpack_from("<4I", body)
            sheet.merged.append((top, left, bottom, right))
    require_extent(name, height, width, filled, place)
    return sheet


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, data[at : at + size]
        at += size


def _number(data: bytes, start: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first. Also gives where it ends."""
    value = 0
    for count, byte in enumerate(data[start : start + 4]):
        value |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return value, start + count + 1
    raise ValueError("a record is cut off")


def _text(body: bytes, start: int) -> tuple[str, int]:
    end = start + 4 + 2 * max(unpack_from("<i", body, start)[0], 0)
    return body[start + 4 : end].decode("utf-16-le"), end
