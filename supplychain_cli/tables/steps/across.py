"""`across`: columns that are each headed by a period, product, scenario or size."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

from supplychain_cli.tables.context import Axes, Axis, SourceContext
from supplychain_cli.tables.findings import refusal, suggest
from supplychain_cli.tables.formats.cell_text import Typed
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.formats.sheet import column_letters
from supplychain_cli.tables.headers.matching import MatchedColumn, field_headed, is_row_count
from supplychain_cli.tables.input_limits import CELLS
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.steps.replace import meant, replaced
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import AcrossTally
from supplychain_cli.tables.totals import (
    AVERAGE,
    MENTIONS_TOTAL,
    NOT_A_COMPANY,
    TOTAL,
    adds_up,
)
from supplychain_cli.tables.values.cells import to_number
from supplychain_cli.tables.values.numerals import read_numeral
from supplychain_cli.tables.yaml_tree import Text

LAST_TRIED = 4  # columns at the right, each of which may be a total whatever its name
SAMPLED = 200  # rows on which a column is tried as the sum of the others


@dataclass(frozen=True)
class Across:
    """Columns that each hold one field's values for a period, product, scenario or size."""

    axis: str
    field: str
    labels: Mapping[int, str]  # by column
    totals: tuple[int, ...]


def implied_across(
    grid: Grid, free: Sequence[int], source: Source, table: Table, axes: Axes
) -> str | None:
    """The axis whose names head some of the columns that nothing else reads."""
    found: dict[str, str] = {}
    for axis, known in axes.items():
        headers = meant([grid.headers[number] for number in free], axis, source)
        if axis in ("period", "product") and (
            header := next(filter(known.name_for, headers), None)
        ):
            found[axis] = header
    if len(found) > 1:
        message = " and ".join(f"'{header}' is a {axis}" for axis, header in found.items())
        example = f"{{{next(iter(found))}: {table.spec.across_field}}}"
        fix = f"Say which heads the columns, as in 'across: {example}', and ignore the others."
        raise refusal(grid.place, message, fix, table.spec.name)
    return next(iter(found), None)


def find_across(
    grid: Grid, free: Sequence[int], across: tuple[str, str], context: SourceContext
) -> Across:
    """With the setting, each of the `free` columns is claimed; without it, those that fit."""
    source = context.source
    table = context.table
    axis, field = across
    known = context.axes.get(axis, Axis())
    free = [n for n in free if grid.headers[n] and not is_row_count(grid, n)]
    headers = replaced([grid.headers[n] for n in free], axis, source, context.tally)
    written = {n: str(header) for n, header in zip(free, headers, strict=True)}
    names = {n: name for n in free if (name := known.name_for(written[n]))}
    totals = [n for n in free if written[n] not in known.names and _reads_as_total(written[n])]
    filled = [n for n in free if n in names or any(grid.columns[n])]
    parts = [n for n in filled if n not in totals and (source.across or n in names)]
    doubtful = [n for n in filled if n not in totals and n not in names]
    for number in doubtful if source.totals != "keep" else ():
        is_named = bool(MENTIONS_TOTAL.search(written[number]))
        if not (is_named or number in parts[:1] + parts[-LAST_TRIED:]):
            continue
        # It may sum all the others, or stand between its parts and such as a share.
        sides = ([n for n in parts if n != number], [n for n in parts if n < number])
        if not any(len(others) > 1 and _is_sum(grid, number, others) for others in sides):
            continue
        if not is_named and source.totals != "drop":
            message = f"'{written[number]}' may or may not be a total: it is the sum of others"
            fix = "If it is one, list it under 'ignore'; if not, set 'totals: keep'."
            raise refusal(grid.place, message, fix, f"{table.spec.name}.across")
        totals.append(number)
        parts = sides[0]
    for number in parts:
        if number not in names:
            _require_label(grid, number, written[number], across, context)
    labels = {number: names.get(number, written[number]) for number in parts}
    # Columns that `replace` gives one name are added up, as rows would be.
    distinct = {n: grid.headers[n] for n in labels} if field in source.sum else labels
    _require_distinct(grid, distinct, axis, table)
    if nested := known.nested and known.nested(labels.values()):
        message = "the column '{}' includes '{}', which would count twice".format(*nested)
        raise refusal(grid.place, message, "List one under 'ignore'.", f"{table.spec.name}.across")
    if not labels:
        message = f"no column is left to be headed by a {axis}"
        fix = "Remove 'across'; or, if the names are on another row, set header_row."
        raise refusal(grid.place, message, fix, f"{table.spec.name}.across")
    for number in totals[-1:] if source.totals != "drop" else ():
        if TOTAL.fullmatch(written[number]) and not _is_sum(grid, number, parts):
            message = f"'{written[number]}' is left out, but is not the sum of the columns read"
            fix = "Check that no column is missing; then list it under 'ignore'."
            table.findings.warn(grid.place, table.spec.name, message, fix)
    return Across(axis, field, labels, tuple(sorted(totals)))


def _reads_as_total(header: str) -> bool:
    return any(words.fullmatch(header) for words in (TOTAL, AVERAGE, NOT_A_COMPANY))


def _is_sum(grid: Grid, total: int, parts: Sequence[int]) -> bool:
    def cell(number: int, row: int) -> str:
        text = grid.columns[number][row]
        return Typed(text) if number in grid.typed else text

    rows = list(compress(range(len(grid.lines)), grid.columns[total]))[:SAMPLED]
    lines = [(cell(total, row), [cell(number, row) for number in parts]) for row in rows]
    return any(read_numeral(text) and text.strip("0.,") for text, _ in lines) and adds_up(lines)


def _require_label(
    grid: Grid, number: int, label: str, across: tuple[str, str], context: SourceContext
) -> None:
    """Refuses a column whose header is no name on the axis, unless it may be a new one."""
    axis, field = across
    known = context.axes.get(axis, Axis())
    spec = context.table.spec
    heads = f"'{grid.headers[number]}', which heads column {column_letters(number)},"
    otherwise = "If the column holds something else, list it under 'ignore' or 'columns'."
    cells = filter(None, grid.columns[number])
    if known.names:
        message = f"{heads} is no {axis}"
        fix = f"{suggest(label, known.names)} {otherwise}"
    elif field in spec.ranges and not any(read_numeral(c) or to_number(c) > 0 for c in cells):
        message = f"{heads} is read as a {axis}, but has no numbers below it"
        fix = otherwise
    else:
        return
    raise refusal(grid.place, message, fix, f"{spec.name}.across")


def _require_distinct(grid: Grid, labels: Mapping[int, str], axis: str, table: Table) -> None:
    first: dict[str, int] = {}
    for number, label in labels.items():
        if first.setdefault(label, number) != number:
            letters = f"{column_letters(first[label])} and {column_letters(number)}"
            message = f"columns {letters} are both headed by the {axis} '{label}'"
            fix = "Give each its own header, or remove one."
            raise refusal(grid.place, message, fix, f"{table.spec.name}.across")


def spread(
    grid: Grid, columns: Mapping[str, MatchedColumn], across: Across, context: SourceContext
) -> tuple[Grid, dict[str, MatchedColumn]]:
    """Each row keeps its other fields, and each of its filled cells becomes a row below."""
    table = context.table
    count = len(grid.lines)
    size = count * (len(across.labels) + 1) * (len(columns) + 2)
    CELLS.require(size, "with a row for each cell, the table has", grid.place, table.spec.name)
    rows = list(range(count))
    labels = [""] * count
    values = [""] * count
    for number, label in across.labels.items():
        cells = replaced(grid.columns[number], across.field, context.source, context.tally)
        filled = [bool(cell) and cell not in context.source.empty for cell in cells]
        rows += compress(range(count), filled)
        cells = list(compress(cells, filled))
        values += map(Typed, cells) if number in grid.typed else cells
        labels += [Text.at(label, grid.place)] * len(cells)
    blanks = [""] * (len(rows) - count)
    longer: list[list[str]] = [[] for _ in grid.columns]
    for name, column in columns.items():
        cells = grid.columns[column.number]
        is_field = name in table.spec.fields
        longer[column.number] = cells + blanks if is_field else [cells[row] for row in rows]
    # As in a matrix, the corner may say what the cells hold, and in what unit.
    corner = next((c.header for c in columns.values() if c.mapped and not c.number), "")
    is_titled = field_headed(corner, table.spec) == across.field
    header = corner if is_titled else across.field
    added = {
        across.axis: MatchedColumn(len(longer), across.axis),
        across.field: MatchedColumn(len(longer) + 1, header, mapped=is_titled),
    }
    totals = tuple(grid.headers[number] for number in across.totals)
    shown = tuple(across.labels.values())
    context.tally.spread = AcrossTally(across.axis, across.field, shown, len(blanks), totals)
    grid = replace(
        grid,
        headers=[*grid.headers, across.axis, header],
        columns=[*longer, labels, values],
        lines=[grid.lines[row] for row in rows],
    )
    return grid, {**columns, **added}
