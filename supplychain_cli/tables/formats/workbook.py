"""Which sheet of a workbook is the table, and its cells as a `Grid`."""

from dataclasses import replace
from itertools import islice, zip_longest

from supplychain_cli.tables.findings import Place, listing, refusal, suggest
from supplychain_cli.tables.formats.cell_text import Typed, cell_text
from supplychain_cli.tables.formats.decoding import tidy
from supplychain_cli.tables.formats.layout import (
    HEADER_WITHIN,
    Grid,
    Request,
    Row,
    best_header,
    find_header,
    titles_above,
)
from supplychain_cli.tables.formats.sheet import Book, RawSheet, column_letters


def read_workbook(book: Book, request: Request) -> Grid:
    name, sheet = _choose_sheet(book, request)
    file = request.place().file + (f"#{name}" if len(book.visible) > 1 else "")
    columns = _columns(sheet)
    first_rows = _first_rows(columns, request)
    (line, headers), how = find_header(first_rows, request, Place(file))
    _fill_merged(columns, sheet, line, file, request)
    rows = [n for n, cells in enumerate(zip(*columns, strict=True)) if n >= line and any(cells)]
    columns = [[column[row] for row in rows] for column in columns]
    while len(headers) > 1 and not (headers[-1] or any(columns[-1])):
        del headers[-1], columns[-1]
    if hidden := _hidden(sheet, rows):
        message = f"hidden rows are read like the others: {listing([str(n + 1) for n in hidden])}"
        fix = "Delete them if they do not belong to the case."
        request.findings.warn(Place(file, hidden[0] + 1), request.table, message, fix)
    lines = [row + 1 for row in rows]
    place = Place(file, line or None)
    titles = titles_above(first_rows, line)
    grid = Grid(place, headers, columns, lines, (f"sheet '{name}'", *how), titles=titles)
    return replace(grid, counts_from_1904=book.counts_from_1904)


def _hidden(sheet: RawSheet, rows: list[int]) -> list[int]:
    end = rows[-1] + 1 if rows else 0
    hidden = {row for span in sheet.hidden_rows for row in range(span.start, min(span.stop, end))}
    return [row for row in rows if row in hidden]


def _fold(name: str) -> str:
    return tidy(name).casefold()


def _choose_sheet(book: Book, request: Request) -> tuple[str, RawSheet]:
    source = request.source
    table = request.table
    if source.sheet is not None:
        names = [n for n in book.visible if n == source.sheet]
        names = names or [n for n in book.visible if _fold(n) == _fold(source.sheet)]
        if not names:
            message = f"'{source.path.name}' has no sheet '{source.sheet}'"
            fix = f"{suggest(source.sheet, book.visible)} It has: {listing([*book.visible], 25)}."
            raise refusal(source.named_at, message, fix, table)
        return names[0], book.read(names[0])
    visible = [name for name, shown in book.visible.items() if shown] or list(book.visible)
    alike = [name for name in visible if _fold(name).removesuffix("s") == table.removesuffix("s")]
    if len(names := alike or visible) == 1:
        return names[0], book.read(names[0])
    used = []
    fitting = []
    for name in names:
        sheet = book.read(name)
        if rows := _first_rows(_columns(sheet), request):
            used.append(name)
            if best_header(rows, request)[1] >= 2:
                fitting.append(name)
    if len(chosen := fitting or used) == 1:
        return chosen[0], book.read(chosen[0])
    message = f"it is not clear which sheet holds the {table}: {listing(visible, 25)}"
    fix = f"Name one, as in '{source.path.name}#{(chosen or visible or ['Sheet1'])[0]}'."
    raise refusal(source.named_at, message, fix, table)


def _columns(sheet: RawSheet) -> list[list[str]]:
    columns = [list(map(cell_text, c)) for c in zip_longest(*sheet.rows, fillvalue="")]
    if sheet.errors:
        height = max(len(sheet.rows), 1 + max(row for row, _ in sheet.errors))
        columns += [[] for _ in range(len(columns), 1 + max(n for _, n in sheet.errors))]
        for column in columns:
            column += [""] * (height - len(column))
    for (row, number), error in sheet.errors.items():
        columns[number][row] = error
    return columns


def _first_rows(columns: list[list[str]], request: Request) -> list[Row]:
    rows = ((n, list(cells)) for n, cells in enumerate(zip(*columns, strict=True), 1) if any(cells))
    return list(islice(rows, min(max(HEADER_WITHIN, request.source.header_row or 0), 2**31)))


def _fill_merged(
    columns: list[list[str]], sheet: RawSheet, first_row: int, file: str, request: Request
) -> None:
    """A merged value holds for each of its rows. Text across columns is a caption, so stays put."""
    warned = False
    for top, left, bottom, right in sheet.merged:
        if left >= len(columns) or not first_row <= top < len(columns[left]):
            continue
        value = columns[left][top]
        is_typed = isinstance(value, Typed)
        if right > left and not is_typed:
            continue
        for column in columns[left : right + 1]:
            column[top : bottom + 1] = [value] * len(column[top : bottom + 1])
        if is_typed and not warned:
            span = f"{column_letters(left)}{top + 1}:{column_letters(right)}{bottom + 1}"
            message = f"the merged cells {span} are each read as {value}"
            fix = "If it is their total, unmerge them and give each its own value."
            request.findings.warn(Place(file, top + 1), request.table, message, fix)
            warned = True
