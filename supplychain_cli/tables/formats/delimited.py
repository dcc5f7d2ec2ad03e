"""CSV, and text with other delimiters."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from supplychain_cli.tables.findings import refusal
from supplychain_cli.tables.formats.cell_text import tidy_column
from supplychain_cli.tables.formats.decoding import BLANKS, decode
from supplychain_cli.tables.formats.layout import (
    HEADER_WITHIN,
    NUMBER,
    Grid,
    Request,
    Row,
    best_header,
    filled,
    find_header,
    titles_above,
)
from supplychain_cli.tables.input_limits import CELLS, COLUMNS

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
REMARK = re.compile(r"[#*(]|--|(source|note|quelle|stand|generated|exported|end of)s?\b", re.I)
HEAD = 2**21  # characters in which the header is looked for
LONG = 2**22  # characters from which a quicker reader repays its import
ENCODING_FIX = (
    "Save it as 'CSV UTF-8', or name its encoding, as in {file: a.csv, encoding: cp1250}."
)


def read_delimited(data: bytes, request: Request) -> Grid:
    source = request.source
    place = request.place()
    text, encoding = decode(data, place.file, source.encoding, ENCODING_FIX, request.findings)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        fix = "Open it in a spreadsheet program, and save it as .xlsx or 'CSV UTF-8'."
        raise refusal(place, "the file is a web page or XML, not a table", fix, request.table)
    delimiter = source.delimiter
    if hint := SEP_LINE.match(text):
        delimiter = delimiter or hint[1]
        text = text[hint.end() :]
    delimiter = delimiter or max(DELIMITERS, key=lambda mark: _fit(text, mark, request))
    if delimiter == " ":
        text = re.sub(r"(?<! ) +(?=[\r\n]|$)", "", text.replace("\t", " "))
        text = re.sub(r'("[^"\r\n]*")| +', lambda run: run[1] or " ", text)
    CELLS.require(text.count(delimiter) + text.count("\n"), "the file has", place)
    first_rows = _first_rows(text, delimiter, request)
    if source.matrix and delimiter == " ":
        _add_corner(first_rows)
    (line, headers), how = find_header(first_rows, request, place)
    while line and not headers[-1]:
        headers.pop()
    columns, lines = _read_body(text, delimiter, (line, headers), request)
    how = [encoding.upper() if encoding.startswith("utf") else encoding, *how]
    how.insert(1, (DELIMITERS | {" ": "spaces"}).get(delimiter, f"split at '{delimiter}'"))
    place = request.place(line or None)
    titles = titles_above(first_rows, line)
    return Grid(place, headers, columns, lines, tuple(how), delimiter, titles=titles)


def _add_corner(rows: list[Row]) -> None:
    """Spaces cannot show a matrix's empty corner, so its header is a cell short."""
    if len(rows) > 1 and len(header := rows[0][1]) == len(rows[1][1]) - 1:
        header.insert(0, "")


def _rows(text: str, delimiter: str, request: Request, after: int | None = None) -> Iterator[Row]:
    """The rows that hold something. Those `after` a line must be well quoted; a title need not."""
    stream = io.StringIO(text, newline="")
    line = start = 1
    if after is not None:
        titles = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
        while titles.line_num < after and next(titles, None) is not None:
            line = start = titles.line_num + 1
    reader = csv.reader(
        stream, delimiter=delimiter, strict=after is not None, skipinitialspace=True
    )
    try:
        for row in reader:
            if (row and row[0][:1].isalnum()) or "".join(row).strip(BLANKS):
                yield line, row
            line = start + reader.line_num
    except csv.Error as error:
        if after is not None:
            fix = 'Close every quote, and double a quote inside a cell ("").'
            raise refusal(request.place(line), f"not valid CSV: {error}", fix) from None


def _first_rows(text: str, delimiter: str, request: Request) -> list[Row]:
    rows: list[Row] = []
    wanted = request.source.header_row or 0
    for line, row in _rows(text[:HEAD], delimiter, request):
        if len(rows) >= HEADER_WITHIN and line > wanted:
            break
        COLUMNS.require(len(row), "the row has", request.place(line))
        if any(cells := tidy_column(row)):
            rows.append((line, cells))
    return rows


def _fit(text: str, delimiter: str, request: Request) -> tuple[int, int, int]:
    """How well a delimiter splits the header, and then the rows below it."""
    rows = _first_rows(text, delimiter, request) if delimiter in text[:HEAD] + "," else []
    header, score = best_header(rows, request)
    if header is None:
        return -1, 0, 0
    alike = sum(len(cells) == len(header[1]) > 1 for line, cells in rows if line >= header[0])
    if not header[0]:  # with no header to go by, "Kiln;40,5" has a decimal comma
        return 0, alike, delimiter != ","
    return score, alike, filled(header[1])


def _read_quickly(
    text: str, delimiter: str, header: Row
) -> tuple[list[list[str]], list[int]] | None:
    from supplychain_cli.tables.formats.even_rows import read_even_rows

    stream = io.StringIO(text[: 2 * HEAD], newline="")
    titles = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    while titles.line_num < header[0] and next(titles, None) is not None:
        pass
    return read_even_rows(text[stream.tell() :], delimiter, len(header[1]), titles.line_num + 1)


def _read_body(
    text: str, delimiter: str, header: Row, request: Request
) -> tuple[list[list[str]], list[int]]:
    width = len(header[1])
    if len(text) > LONG and delimiter != " " and (read := _read_quickly(text, delimiter, header)):
        return read
    cells: list[str] = []
    lines: list[int] = []
    uneven: dict[int, tuple[int, bool]] = {}  # by position: the length, and if a value is cut off
    for line, row in _rows(text, delimiter, request, after=header[0]):
        if len(row) != width:
            uneven[len(lines)] = len(row), bool("".join(row[width:]).strip(BLANKS))
            row = row[:width] + [""] * (width - len(row))
            CELLS.require(len(cells), "the table has", request.place(line))
        cells += row
        lines.append(line)
    columns = [tidy_column(cells[index::width]) for index in range(width)]
    if not uneven:
        return columns, lines
    remarks = _remarks(columns[0], lines, uneven, request)
    shifted = _shifted(columns, header[1], uneven, delimiter, request)
    ragged = {lines[row]: uneven[row][0] for row in shifted if row not in remarks}
    request.findings.error_each(
        list(ragged),
        lambda line: request.place(line).fault(
            request.table,
            f"the row has {ragged[line]} cell{'s' if ragged[line] > 1 else ''}, "
            f"but the header has {width}",
            "Give every column a cell, and quote a name or a number that holds the delimiter.",
        ),
    )
    dropped = remarks.union(shifted)
    kept = [row for row in range(len(lines)) if row not in dropped]
    return [[column[row] for row in kept] for column in columns], [lines[row] for row in kept]


def _remarks(
    first: list[str], lines: list[int], uneven: dict[int, tuple[int, bool]], request: Request
) -> set[int]:
    """Lines of prose below the table, which have no delimiter."""
    start = len(lines)
    while uneven.get(start - 1, (0,))[0] == 1:
        start -= 1
    if not 0 < start < len(lines):
        return set()
    apart = lines[start] > lines[start - 1] + 1 and " " in first[start]
    if not (apart or REMARK.match(first[start])):
        return set()
    message = f"'{first[start][:40]}' and any lines below it are left out as a note"
    fix = "If it is a row, give it a cell for each column."
    request.findings.warn(request.place(lines[start]), request.table, message, fix)
    return set(range(start, len(lines)))


def _shifted(
    columns: list[list[str]],
    headers: list[str],
    uneven: dict[int, tuple[int, bool]],
    delimiter: str,
    request: Request,
) -> list[int]:
    """The uneven rows in which a value may have slipped into another column."""
    width = len(columns)
    count = len(columns[0])
    lengths = Counter(length for length, _ in uneven.values())
    usual = lengths.most_common(1)[0][0] if len(uneven) == count else width
    # If a cell were lost before columns of text, text would end the row, not a number.
    numbers_end = width
    for name, column in zip(reversed(headers), reversed(columns), strict=True):
        if any(map(NUMBER.fullmatch, column)) or (not any(column) and request.score_header([name])):
            break
        numbers_end -= 1

    def is_safe(row: int, length: int) -> bool:
        if length < width:
            return length >= numbers_end and bool(NUMBER.fullmatch(columns[length - 1][row]))
        if length <= usual or delimiter != ",":
            return True
        # "1,250" unquoted pushes an empty last cell over the edge.
        return not re.search(r"\d,\d", ",".join(column[row] for column in columns))

    return [row for row, (length, cut) in uneven.items() if cut or not is_safe(row, length)]
