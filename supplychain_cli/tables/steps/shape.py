"""From a file's grid to a row for each thing and a column for each field."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from supplychain_cli.tables.context import PLACE, Axes, Axis, SourceContext
from supplychain_cli.tables.findings import listing, refusal
from supplychain_cli.tables.formats.grid import report_error_cells
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.incidental import incidental_columns
from supplychain_cli.tables.headers.matching import (
    MatchedColumn,
    has_units_row,
    is_row_count,
    match_headers,
    report_unknown,
    with_units,
)
from supplychain_cli.tables.headers.named import (
    Named,
    columns_headed,
    ignored_columns,
    mapped_columns,
    title_of,
)
from supplychain_cli.tables.headers.releases import note_new_columns
from supplychain_cli.tables.headers.words import header_key
from supplychain_cli.tables.matrix import unfold, with_labels
from supplychain_cli.tables.source import NO_HEADER, Source
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.steps.across import (
    Across,
    find_across,
    implied_across,
    spread,
)
from supplychain_cli.tables.steps.lookup import Join, join, require_matches
from supplychain_cli.tables.steps.pooled import further_lists, with_more_names
from supplychain_cli.tables.steps.replace import meanings, meant, replaced
from supplychain_cli.tables.steps.where import (
    Conditions,
    find_conditions,
    keep_rows,
    require_values,
    with_other_words,
)
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import SourceTally
from supplychain_cli.tables.totals import footnotes, repeated_headers, totals_rows
from supplychain_cli.tables.values.numerals import read_numeral


@dataclass(frozen=True)
class Origin:
    """The fields that one file gives: the source itself, or one that is looked up."""

    fields: Sequence[str]
    grid: Grid  # with that file's place, lines and delimiter
    decimal: str | None


@dataclass(frozen=True)
class ShapedGrid:
    """A grid with a row for each thing, and the column that gives each field."""

    grid: Grid
    columns: Mapping[str, MatchedColumn]
    headings: Mapping[str, str]  # by field, what is written above it, with any row of units
    origins: Sequence[Origin]


def shape_matrix(grid: Grid, context: SourceContext) -> ShapedGrid:
    """For a file of origins by destinations: a row for each cell."""
    source = context.source
    table = context.table
    tally = context.tally
    grid = _without_notes(grid, 0, table, context.in_use)
    if places := context.axes.get(PLACE):

        def is_place(label: str) -> bool:
            names = (meant([label], key, source)[0] for key in table.spec.keys)
            return any(map(places.name_for, names))

        grid = with_labels(grid, is_place, table.spec.name)
    tally.left_out = tally.rows_read - len(grid.lines)
    headings = {source.matrix or "": grid.headers[0]}
    grid = unfold(grid, source, table, tally)
    columns = {name: MatchedColumn(number, name) for number, name in enumerate(grid.headers)}
    return ShapedGrid(grid, columns, headings, [Origin([*columns], grid, source.decimal)])


def shape_list(grid: Grid, context: SourceContext) -> ShapedGrid:
    """For a file of rows: joins its lookups, matches its headers and keeps its data."""
    source = context.source
    table = context.table
    tally = context.tally
    spec = table.spec
    joins = []
    width = len(grid.headers)
    for lookup in source.lookups:
        grid, joined = join(grid, source, lookup, table)
        joins.append(joined)
    mapped = mapped_columns(grid, source, spec.name)
    mapped |= {number: name for joined in joins for number, name in joined.mapped.items()}
    conditions = find_conditions(grid, source, spec, mapped)
    consulted = frozenset((*conditions, *(number for joined in joins for number in joined.ours)))
    named = Named(mapped, ignored_columns(grid, source), consulted)
    written = grid.headers
    if has_units_row(grid, spec, mapped=mapped):
        written = with_units(grid).headers
        phrase = f"row {grid.lines[0]} left out as a row of units"
        grid = with_units(grid, (*source.columns, *source.ignore))
        grid = replace(grid, how=(*grid.how, phrase))
    unread = {n for n, h in enumerate(grid.headers) if (grid.place.file, h) in spec.unread}
    named = replace(named, ignored=named.ignored | unread)
    further = further_lists(mapped, spec)
    first = {number: name for number, name in mapped.items() if number not in further}
    named = replace(named, mapped=first, ignored=named.ignored | further.keys())
    columns, free = match_headers(grid, table, source, named)
    own_axes = {axis: known for axis, known in context.axes.items() if axis in spec.axes}
    given = {*columns, *source.values, *(source.across or ())}
    columns |= _axis_columns(grid, free, given, own_axes, source)
    incidental = incidental_columns(grid, columns, named.ignored, source, table)
    used = {column.number for column in (*columns.values(), *incidental.values())}
    free = [number for number in free if number not in used]
    heads = _may_head(grid, free, width, source, context.axes)
    across = _across(grid, columns, heads, context)
    claimed = {*across.labels, *across.totals} if across else set()
    given = {*columns, *source.values, *((across.axis, across.field) if across else ())}
    note_new_columns(grid, columns | incidental, {*mapped, *named.ignored, *claimed}, table)
    report_unknown([number for number in free if number not in claimed], given, grid, table)
    _require_keys(grid, columns, spec, source)
    _require_header(grid, columns, source, table)
    _require_readable(grid, columns, spec)
    read = [*(column.number for column in columns.values()), *(across.labels if across else ())]
    read += further
    idle = [n for n in range(len(grid.headers)) if n not in {*read, *used, *claimed, *consulted}]
    idle = [
        n for n in idle if (grid.headers[n] or any(grid.columns[n])) and not is_row_count(grid, n)
    ]
    tally.unused = tuple(title_of(grid, number) for number in idle)

    grid = _data_rows(grid, columns, across, context)
    tally.left_out = tally.rows_read - len(grid.lines)
    fields = {column.number: name for name, column in (incidental | columns).items()}
    conditions = with_other_words(grid, conditions, fields, source)
    grid = _wanted_rows(grid, conditions, joins, width, context)
    _report_errors(grid, read, joins, source, table)
    columns |= incidental
    headings = {name: written[column.number] for name, column in columns.items()}
    grid = _with_replacements(grid, columns, source, tally)
    for number, name in further.items():
        more = replaced(grid.columns[number], name, source, tally)
        grid = with_more_names(grid, columns[name].number, more, source)
    numbers = {name: [column.number] for name, column in columns.items()}
    if across:
        grid, columns = spread(grid, columns, across, context)
        numbers |= {across.axis: [0], across.field: [*across.labels]}
        if columns[across.field].mapped:
            headings[across.field] = columns[across.field].header
    return ShapedGrid(grid, columns, headings, _origins(grid, numbers, joins, source))


def _axis_columns(
    grid: Grid, free: Sequence[int], given: Collection[str], axes: Axes, source: Source
) -> dict[str, MatchedColumn]:
    """A product's family is the product, where the case plans by family."""
    columns = {}
    for axis, known in axes.items():
        keys = set(map(header_key, known.headers))
        numbers = [n for n in free if header_key(grid.headers[n]) in keys]
        if known.names:
            names = set(known.names)
            numbers = [n for n in numbers if names & {*meant(grid.columns[n], axis, source)}]
        if len(numbers) == 1 and axis not in given:
            columns[axis] = MatchedColumn(numbers[0], grid.headers[numbers[0]])
    return columns


def _may_head(
    grid: Grid, free: Sequence[int], width: int, source: Source, axes: Axes
) -> Sequence[int]:
    """Beside the file's own columns, one that a lookup brings is a product, say, only by name."""
    own = (grid.columns[n] for n in free if n < width and not is_row_count(grid, n))
    if not source.across or not any(any(map(read_numeral, cells)) for cells in own):
        return free
    axis = source.across[0]
    headers = meant(grid.headers, axis, source)
    return [n for n in free if n < width or axes.get(axis, Axis()).name_for(headers[n])]


def _across(
    grid: Grid, columns: Mapping[str, MatchedColumn], free: Sequence[int], context: SourceContext
) -> Across | None:
    source = context.source
    table = context.table
    across = source.across
    field = table.spec.across_field
    given = {*columns, *source.values}
    if not across and field and field not in given:
        open_axes = {axis: known for axis, known in context.axes.items() if axis not in given}
        if axis := implied_across(grid, free, source, table, open_axes):
            across = axis, field
    for name in across or ():
        if name in columns:
            message = f"'across' gives {name}, and so does the column '{columns[name].header}'"
            fix = "List that column under 'ignore', or remove 'across'."
            raise refusal(grid.place, message, fix, f"{table.spec.name}.across")
    return find_across(grid, free, across, context) if across else None


def _wanted_rows(
    grid: Grid, conditions: Conditions, joins: Sequence[Join], width: int, context: SourceContext
) -> Grid:
    """Each condition applies once its column is there, so a row that it drops needs no match."""
    source = context.source
    table = context.table
    whole = grid
    for joined in (None, *joins):
        if joined:
            require_matches(grid, joined, table, context.tally)
        brought = joined.added if joined else range(width)
        due = {number: wanted for number, wanted in conditions.items() if number in brought}
        require_values(whole, due, source, table.spec.name)
        _report_errors(grid, due, [joined] if joined else [], source, table)
        grid = keep_rows(grid, due, source, table, context.tally)
    return grid


def _report_errors(
    grid: Grid, numbers: Collection[int], joins: Sequence[Join], source: Source, table: Table
) -> None:
    known = len(table.findings.errors)
    for number in numbers:
        joined = next((joined for joined in joins if number in joined.added), None)
        seen = joined.seen_from_other(grid) if joined else grid
        report_error_cells(seen, number, source, table.spec.name, table.findings)
    table.whole &= len(table.findings.errors) == known


def _with_replacements(
    grid: Grid, columns: Mapping[str, MatchedColumn], source: Source, tally: SourceTally
) -> Grid:
    cells = list(grid.columns)
    for name, column in columns.items():
        cells[column.number] = replaced(cells[column.number], name, source, tally)
    return replace(grid, columns=cells)


def _origins(
    grid: Grid, numbers: Mapping[str, Sequence[int]], joins: Sequence[Join], source: Source
) -> list[Origin]:
    origins = []
    for joined in joins:
        if fields := [name for name, at in numbers.items() if all(n in joined.added for n in at)]:
            decimal = joined.lookup.source.decimal
            origins.append(Origin(fields, joined.seen_from_other(grid), decimal))
    own = [name for name in numbers if all(name not in origin.fields for origin in origins)]
    return [Origin(own, grid, source.decimal), *origins]


def _require_header(
    grid: Grid, columns: Mapping[str, MatchedColumn], source: Source, table: Table
) -> None:
    """Letters fit any row, so a file without a header would lose its first."""
    letters = [f for name, f in source.columns.items() if not columns_headed(grid, name)]
    if source.header_row is not None or source.across or not letters:
        return
    fix = f"Set 'header_row: none' if it is data, or 'header_row: {grid.place.line}' if not."
    numbers = [grid.headers[columns[f].number] for f in letters if f in table.spec.ranges]
    message = f"row {grid.place.line} is taken for the header"
    if number := next(filter(read_numeral, numbers), None):
        raise refusal(grid.place, f"{message}, but holds the number {number}", fix, table.spec.name)
    if not any(numbers) and len(letters) == len(columns) and all(grid.headers):
        message += f", and '{columns[letters[0]].header}' is not read"
        table.findings.warn(grid.place, table.spec.name, message, fix)


def _require_readable(grid: Grid, columns: Mapping[str, MatchedColumn], spec: TableSpec) -> None:
    for name, column in columns.items():
        if column.number in grid.unreadable:
            message = f"the column '{column.header}' has values that cannot be read"
            fix = "Save it as UTF-8 text, as numbers, or as dates with no time of day."
            raise refusal(grid.place, message, fix, f"{spec.name}.{name}")


def _require_keys(
    grid: Grid, columns: Mapping[str, MatchedColumn], spec: TableSpec, source: Source
) -> None:
    for key in spec.keys:
        if key not in columns and key not in source.values:
            if source.header_row == NO_HEADER:
                fix = f"Give its letter, as in 'columns: {{A: {key}}}'."
                raise refusal(source.named_at, f"no column is read as {key}", fix, spec.name)
            headers = listing([f"'{header}'" for header in grid.headers if header], most=8)
            fix = (
                f"Rename one, or map it: {{file: {source.path.name}, columns: {{HEADER: {key}}}}}."
            )
            if spec.name == spec.matrix_table:
                fix += " For origins by destinations, add 'matrix: cost' instead."
            if (grid.place.line or 1) > 1 and source.header_row is None:
                fix = f"If row {grid.place.line} is not the header, set header_row. If it is: {fix}"
            elif source.header_row is None:
                fix += " If the first row is data, set 'header_row: none' and map letters."
            message = f"there is no column '{key}' among {headers}"
            raise refusal(grid.place, message, fix, spec.name)


def _data_rows(
    grid: Grid, columns: Mapping[str, MatchedColumn], across: Across | None, context: SourceContext
) -> Grid:
    source = context.source
    table = context.table
    key = next((columns[key].number for key in table.spec.keys if key in columns), 0)
    if renamed := meanings(grid.columns[key], table.spec.keys[0], source):
        old_names = (old for old, new in renamed.items() if new in context.in_use)
        context = replace(context, in_use={*context.in_use, *old_names})
    grid = _without_notes(grid, key, table, context.in_use)
    if source.totals == "keep":
        return grid
    drop = source.totals == "drop"
    rows = totals_rows(grid, columns, context, across.labels if across else ())
    fix = f"If it is a {table.spec.thing}, set 'totals: keep' beside this table's 'file'."
    return _without(grid, rows, "total", table, "" if drop else fix)


def _without_notes(grid: Grid, key: int, table: Table, in_use: Collection[str]) -> Grid:
    grid = _without(grid, repeated_headers(grid, key), "repeated header", table)
    fix = f"If it is a {table.spec.thing}, fill in another of its cells."
    return _without(grid, footnotes(grid, in_use), "note", table, fix)


def _without(grid: Grid, rows: list[int], what: str, table: Table, fix: str = "") -> Grid:
    """Leaves rows out, with a warning if there is a `fix` to offer."""
    if not rows:
        return grid
    label = next((column[rows[0]] for column in grid.columns if column[rows[0]]), "")[:60]
    lines = listing([str(grid.lines[row]) for row in rows])
    phrase = (
        f"rows {lines} left out as {what}s" if rows[1:] else f"row {lines} left out as a {what}"
    )
    if fix:
        table.findings.warn(grid.place_of(rows[0]), table.spec.name, f"{phrase} ('{label}')", fix)
    kept = [True] * len(grid.lines)
    for row in rows:
        kept[row] = False
    return replace(grid.keeping(kept), how=(*grid.how, phrase))
