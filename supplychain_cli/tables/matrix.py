"""Turns a matrix of origins by destinations into a row for each filled cell."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress

from supplychain_cli.tables.findings import Place, refusal
from supplychain_cli.tables.formats.cell_text import Typed
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.matching import is_row_count
from supplychain_cli.tables.headers.words import cell_key, header_key
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.steps.replace import replaced
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import SourceTally
from supplychain_cli.tables.totals import AVERAGE, TOTAL, UNSURE, Lines, adds_up
from supplychain_cli.tables.values.numerals import read_numeral

NO_VALUE = frozenset(("", "-", "–", "—", "−", "--"))
INFINITE = frozenset(("Inf", "inf", "INF", "+Inf", "+inf", ".inf", "Infinity", "infinity", "∞"))
UNSPLIT = re.compile(r"[;\t|]")


def count_labels(cells: Sequence[str]) -> int:
    """Scores a row as a matrix's header, which is the row with most cells after its first."""
    return sum(bool(cell.strip()) and not UNSPLIT.search(cell) for cell in cells[1:])


def with_labels(grid: Grid, is_place: Callable[[str], bool], table: str) -> Grid:
    """Puts the rows' labels first. Places may be numbered, so only their names can tell."""
    if not grid.lines:
        return grid
    while grid.headers[1:] and not (grid.headers[0] or any(grid.columns[0])):  # a margin
        grid = _without_first(grid)
    if len(grid.headers) > 2 and is_row_count(grid, 0):
        header = grid.headers[1]
        is_square = len(grid.headers) - 1 == len(grid.lines)
        if is_place(header):
            is_index = is_square and not all(map(is_place, grid.columns[0]))
        else:
            is_index = any(map(is_place, grid.columns[1]))
        if is_index:
            grid = _without_first(grid, "the first column only counts the rows")
    corner = grid.headers[0]
    first = grid.columns[0]
    are_values = all(cell in NO_VALUE | INFINITE or read_numeral(cell) for cell in first)
    if not (corner and are_values and is_place(corner)) or all(map(is_place, first)):
        return grid
    if len(grid.headers) != len(grid.lines):
        size = f"{len(grid.lines):,} by {len(grid.headers):,}"
        message = f"the matrix's rows have no labels, and it is not square, but {size}"
        raise refusal(grid.place, message, "Put each row's place in a first column.", table)
    return replace(
        grid,
        headers=["", *grid.headers],
        columns=[grid.headers, *grid.columns],
        typed=frozenset(number + 1 for number in grid.typed),
        how=(*grid.how, "rows in the order of the columns"),
    )


def _without_first(grid: Grid, *how: str) -> Grid:
    return replace(
        grid,
        headers=grid.headers[1:],
        columns=grid.columns[1:],
        typed=frozenset(number - 1 for number in grid.typed),
        how=(*grid.how, *how),
    )


def _not_ignored(labels: Sequence[str], source: Source) -> list[int]:
    """Of DC-1 and DC1, `ignore` means the one that it spells."""
    exact = set(source.ignore).intersection(labels)
    keys = {header_key(label) for label in source.ignore if label not in exact}
    return [
        at for at, label in enumerate(labels) if not (label in exact or header_key(label) in keys)
    ]


def unfold(grid: Grid, source: Source, table: Table, tally: SourceTally) -> Grid:
    """A grid of the table's two keys and the matrix's field, in the case's own words."""
    down, *columns = (
        list[str](map(Typed, cells)) if number in grid.typed else cells
        for number, cells in enumerate(grid.columns)
    )
    across = grid.headers[1:]
    rows = _not_ignored(down, source)
    kept = _not_ignored(across, source)
    down_key, across_key = reversed(table.spec.keys) if source.transpose else table.spec.keys
    down = replaced(down, down_key, source, tally)
    across = replaced(across, across_key, source, tally)
    columns = [replaced(cells, source.matrix or "", source, tally) for cells in columns]
    left_out = []

    def is_total(label: str, lines: Lines, is_last: bool, place: Place) -> bool:
        if adds_up(lines) or source.totals == "drop" or AVERAGE.fullmatch(label):
            return True
        if is_last:
            message = f"'{label}' reads as a total, but is not the sum of the others"
            table.findings.error(place, table.spec.name, message, UNSURE)
        return is_last

    if source.totals != "keep":
        for at in [at for at in kept if _may_be_total(across[at])]:
            others = [columns[other] for other in kept if other != at]
            lines = [(columns[at][row], [cells[row] for cells in others]) for row in rows]
            if is_total(across[at], lines, at == kept[-1], grid.place):
                kept.remove(at)
                left_out.append(f"column '{across[at]}'")
        for row in [row for row in rows if _may_be_total(down[row])]:
            lines = [(columns[at][row], [columns[at][r] for r in rows if r != row]) for at in kept]
            if is_total(down[row], lines, row == rows[-1], grid.place_of(row)):
                rows.remove(row)
                left_out.append(f"row '{down[row]}'")
    if left_out:
        message = f"the matrix's {' and '.join(left_out)} left out, as totals"
        fix = "If they are places, set 'totals: keep'."
        table.findings.warn(grid.place, table.spec.name, message, fix)
    no_value = NO_VALUE | set(source.empty)
    if not getattr(table.spec.fields[source.matrix or ""].accepts, "unlimited", False):
        no_value |= INFINITE  # a capacity may be infinite, but such a cost means no lane
    starts: list[str] = []
    ends: list[str] = []
    values: list[str] = []
    numbers: list[int] = []
    labels = [across[at] for at in kept]
    alike: dict[str, list[str]] = {}
    for label in labels:
        alike.setdefault(cell_key(label), []).append(label)
    for row in rows:
        cells = [columns[at][row] for at in kept]
        # The diagonal of a square table of distances is not data.
        pairs = {(down[row], label) for label in alike.get(cell_key(down[row]), ())}
        table.diagonal |= pairs
        itself = {label for _, label in pairs - table.spec.twins}
        filled = [
            cell not in no_value and label not in itself
            for cell, label in zip(cells, labels, strict=True)
        ]
        values += compress(cells, filled)
        ends += compress(labels, filled)
        starts += [down[row]] * sum(filled)
        numbers += [grid.lines[row]] * sum(filled)
    sides = "destinations by origins" if source.transpose else "origins by destinations"
    return replace(
        grid,
        headers=[*table.spec.keys, source.matrix or ""],
        columns=[ends, starts, values] if source.transpose else [starts, ends, values],
        lines=numbers,
        how=(*grid.how, f"a {source.matrix} matrix of {sides}, {len(rows)} by {len(kept)}"),
        typed=frozenset(),
    )


def _may_be_total(label: str) -> bool:
    return bool(TOTAL.fullmatch(label) or AVERAGE.fullmatch(label))
