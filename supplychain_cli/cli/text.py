"""An account as text, for a terminal of 80 columns."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from supplychain_cli.account.amounts import left_out
from supplychain_cli.account.document import Block, Document, Heading, Item, TextTable, Verbatim
from supplychain_cli.cli.console import emit, out
from supplychain_cli.printable import one_line

WIDTH = 80
_LEAST_NAME_WIDTH = 20


def tell(account: Document, everything: bool = False) -> None:
    emit(lines_of(account, everything))


def lines_of(account: Document, everything: bool = False) -> list[str]:
    parts = ([line for block in part for line in _lines(block, everything)] for part in account)
    return [line for lines in parts if lines for line in ("", *lines)][1:]


def _lines(block: Block, everything: bool) -> list[str]:
    match block:
        case TextTable():
            return _table(block, everything)
        case Item(label, text):
            return _wrapped(text, label)
        case Verbatim(text):
            return [one_line(text)]
        case Heading(text):
            return _wrapped(text)
    return _wrapped(block)


def _wrapped(text: str, label: str = "") -> list[str]:
    """The text after a label, continued under its own beginning."""
    if not text:
        return []
    lines = Text(one_line(text)).wrap(out, WIDTH - len(label), overflow="fold")
    margins = [label] + [" " * len(label)] * len(lines)
    return [(margin + line.plain).rstrip() for margin, line in zip(margins, lines, strict=False)]


def _table(table: TextTable, everything: bool) -> list[str]:
    rows = list(table.rows)
    if not everything and table.shown is not None and len(rows) > table.shown + 1:
        del rows[table.shown :]
    rest = len(table.rows) - len(rows)
    if table.total:
        rows.append(table.total)
    lines = _columns(table, rows, range(1, len(table.columns) - table.remarks))
    if rest and table.noun:
        lines.append(" " * table.indent + left_out(rest, table.noun))
    elif rest:
        lines.append(f"and {rest:,} more")
    return _wrapped(table.title) + lines + _wrapped(table.note)


def _columns(table: TextTable, body: Sequence[Sequence[str]], wanted: range) -> list[str]:
    """Nothing is cut: a long name gets a line of its own, and further columns a second table."""
    rows = [[one_line(cell) for cell in row] for row in (table.columns, *body)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    room = WIDTH - table.indent
    count = 0
    for column in wanted:
        if count and room - widths[column] - 2 < min(widths[0], _LEAST_NAME_WIDTH):
            break
        room -= widths[column] + 2
        count += 1
    widths[0] = max((size for row in rows if (size := cell_len(row[0])) <= room), default=0)
    margin = " " * table.indent
    lines: list[str] = []
    for row in rows:
        if cell_len(row[0]) > widths[0]:
            lines += _wrapped(row[0], margin)
            row[0] = ""
        cells = (_padded(row[k], widths[k], k in table.words) for k in (0, *wanted[:count]))
        lines += filter(None, [(margin + "  ".join(cells)).rstrip()])
        if row is not rows[0] and not wanted[count:]:
            for column in range(wanted.stop, len(row)):
                label = table.columns[column].ljust(7) if table.remarks > 1 else ""
                lines += _wrapped(row[column], f"    {label}")
    return [*lines, "", *_columns(table, body, wanted[count:])] if wanted[count:] else lines


def _padded(cell: str, width: int, is_words: bool) -> str:
    gap = " " * (width - cell_len(cell))
    return cell + gap if is_words else gap + cell
