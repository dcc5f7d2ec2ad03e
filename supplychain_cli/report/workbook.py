"""An account as the lines of a workbook's sheet."""

from collections.abc import Iterator

from supplychain_cli.account.document import Block, Document, Heading, Item, TextTable
from supplychain_cli.sheets import Line


def sheet_lines(account: Document) -> Iterator[Line]:
    for part in filter(any, account):
        for block in filter(None, part):
            yield from _lines(block)
        yield Line([])


def _lines(block: Block) -> Iterator[Line]:
    if isinstance(block, TextTable):
        rows = block.rows[: block.shown]
        figures = set(range(len(block.columns) - block.remarks)) - set(block.words)
        yield from _lines(Heading(block.title)) if block.title else ()
        yield Line(block.columns, figures, is_heading=True)
        yield from (Line(row, figures) for row in rows)
        if rest := len(block.rows) - len(rows):
            yield Line([f"... and {rest:,} more; supplychain show --all lists them."])
        if block.total:
            yield Line(block.total, figures)
        yield from _lines(block.note) if block.note else ()
    elif isinstance(block, Item):
        yield Line([block.label + block.text])
    else:
        yield Line(
            [block if isinstance(block, str) else block.text], (), isinstance(block, Heading)
        )
