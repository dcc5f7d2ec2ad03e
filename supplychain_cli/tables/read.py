"""Fills a table from its parts: inline rows and files."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from supplychain_cli.errors import InputError
from supplychain_cli.tables.context import NO_NAMES, KnownNames, SourceContext
from supplychain_cli.tables.findings import Findings, refusal
from supplychain_cli.tables.formats.grid import read_grid
from supplychain_cli.tables.headers.hints import field_hint
from supplychain_cli.tables.headers.matching import (
    LONGEST,
    MatchedColumn,
    count_headers,
    field_named,
)
from supplychain_cli.tables.headers.named import lettered
from supplychain_cli.tables.matrix import count_labels
from supplychain_cli.tables.source import FieldHeading, Source, SourceReport
from supplychain_cli.tables.source_settings import names_a_file, read_source
from supplychain_cli.tables.spec import Field, TableSpec
from supplychain_cli.tables.steps.numbers import checked_numbers, scale_fields, sum_rows
from supplychain_cli.tables.steps.shape import ShapedGrid, shape_list, shape_matrix
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import SourceTally
from supplychain_cli.tables.values.name_lists import join_names
from supplychain_cli.tables.values.number_columns import make_plain
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree

LEFT_OUT = "the row leaves it out", "Fill it in."


def read_table(
    spec: TableSpec, tree: Tree, folder: Path, findings: Findings, known: KnownNames = NO_NAMES
) -> Table:
    """Faults go to `findings`, and the table holds whatever could be read."""
    table = Table(spec, tree.place, findings)
    parts = tree if isinstance(tree, Items) else [tree] if tree else []
    for part in parts:
        append_part(table, part, folder, known, may_be_row=part is not tree)
    for key in spec.keys:
        table.reject(~table.filled(key) & ~table.filled(spec.unnamed_with), key, lambda _: LEFT_OUT)
    return table


def append_part(
    table: Table, part: Tree, folder: Path, known: KnownNames = NO_NAMES, may_be_row: bool = True
) -> None:
    spec = table.spec
    findings = table.findings
    if (isinstance(part, Text) and part) or (isinstance(part, Block) and names_a_file(part)):
        try:
            _append_file(table, read_source(part, spec, folder), known)
        except InputError as error:
            findings.errors += error.faults
            table.whole = False
    elif isinstance(part, Block) and may_be_row:
        _append_row(table, part)
    else:
        fix = (
            "Write a file's path, a mapping with 'file', "
            f"or a list of rows such as '- {{{spec.keys[0]}: A}}'."
        )
        findings.error(part.place, spec.name, "this is neither a row nor a path", fix)
        table.whole = False


def _append_row(table: Table, row: Block) -> None:
    spec = table.spec
    cells: dict[str, list[str]] = {}
    for key, value in row.items():
        name = field_named(key, spec)
        if name is None:
            fix = field_hint(key, spec)
            if not value and key[:1].isdigit():
                fix = "Write numbers without commas."
            table.error(row.place_of(key), key, "unknown field", fix)
        elif name in cells:
            table.error(value.place, key, f"{name} is given twice", "Keep one of them.")
        elif isinstance(value, Text):
            cells[name] = [value]
        elif _is_name_list(value, spec.fields.get(name)):
            cells[name] = [Text.at(join_names(map(str, value)), value.place)]
        else:
            fix = "Give one value; to vary it, add a row for each product, period or scenario."
            table.error(value.place, key, "this is not a single value", fix)
    table.append(row.place.file, [row.place.line], cells)


def _is_name_list(value: Tree, field: Field | None) -> bool:
    takes_names = field is not None and field.accepts == "names"
    return takes_names and isinstance(value, Items) and all(isinstance(v, Text) for v in value)


def _append_file(table: Table, source: Source, known: KnownNames) -> None:
    spec = table.spec
    findings = table.findings
    known_errors = len(findings.errors)
    score = count_labels if source.matrix else partial(count_headers, spec=spec, source=source)
    grid = read_grid(source, spec.name, score, findings)
    table.whole &= len(findings.errors) == known_errors
    tally = SourceTally(len(grid.lines))
    titles = grid.titles
    context = SourceContext(source, table, known.in_use, known.axes, tally)
    shape = shape_matrix(grid, context) if source.matrix else shape_list(grid, context)
    grid = shape.grid
    columns = shape.columns
    if twice := [name for name in source.values if name in columns]:
        message = f"the file has a column for {twice[0]} too"
        fix = "Remove it from 'values', or list the column under 'ignore'."
        table.error(source.named_at, "values", message, fix)
    for earlier, later in source.overridden:
        message = f"'{earlier}' and '{later}' are one field, so only the value of '{later}' is read"
        findings.warn(source.named_at, f"{spec.name}.values", message, "Keep one of them.")
    _require_read(columns, source, spec)
    part = Table(spec, grid.place, findings, {}, list(grid.lines), [(0, grid.place.file)])
    on_numbers, currencies = _fill(part, shape, source)
    scale_fields(part, source, tally)
    sum_rows(part, source, tally)
    constants = {name: [value] * len(part) for name, value in source.values.items()}
    if tally.spread:  # a field's constant, like its column, holds whatever the label
        labels = part.columns[tally.spread.axis]
        for name in constants.keys() & spec.fields:
            constants[name] = ["" if label else source.values[name] for label in labels]
    table.append(grid.place.file, part.lines, part.columns | constants)
    how = (
        *grid.how,
        *_renamings(columns, source),
        *(f"every {name} is {value}" for name, value in source.values.items()),
        *on_numbers,
        *(f"amounts in {sign}" for sign in currencies[:1]),
    )
    measured = [*_headings(shape, source, spec, tally)]
    report = SourceReport(spec.name, grid.place.file, len(part), how, currencies, measured, tally)
    report = replace(report, counts_from_1904=grid.counts_from_1904)
    start = len(table) - len(part)
    table.reports.append(replace(report, start=start, day_first=source.day_first, titles=titles))


def _headings(
    shape: ShapedGrid, source: Source, spec: TableSpec, tally: SourceTally
) -> Iterator[FieldHeading]:
    for origin in shape.origins:
        for name in origin.fields:
            if name in spec.ranges and name not in source.scale:
                text = shape.headings.get(name, "")[:LONGEST]
                column = shape.columns[name]
                is_corner = bool(source.matrix or (tally.spread and tally.spread.field == name))
                mapped = column.mapped and not is_corner
                unit = text if is_corner or mapped else column.unit
                field = spec.fields[name]
                place = origin.grid.place
                heading = FieldHeading(spec.name, name, field, text, place, unit, mapped, is_corner)
                yield replace(heading, worded=column.worded)


def _renamings(columns: Mapping[str, MatchedColumn], source: Source) -> Iterator[str]:
    letters = {(lettered(key), name): key for key, name in source.columns.items()}
    for name, column in columns.items():
        if letter := letters.get((column.number, name)):
            yield f"column {letter} is {name}"
        elif column.header.lower() != name:
            yield f"'{column.header}' is {name}"


def _fill(part: Table, shape: ShapedGrid, source: Source) -> tuple[list[str], list[str]]:
    """Gives phrases on how the numbers were read, and the currencies. Each file has its own way."""
    spec = part.spec
    how = []
    currencies = []
    for origin in shape.origins:
        grid = origin.grid
        columns = {name: shape.columns[name] for name in origin.fields}
        cells = {name: grid.columns[column.number] for name, column in columns.items()}
        for name in cells.keys() - spec.keys if source.empty else ():
            cells[name] = ["" if cell in source.empty else cell for cell in cells[name]]
        own = Table(spec, grid.place, part.findings, cells, [*grid.lines], [(0, grid.place.file)])
        phrases, signs = make_plain(own, columns, grid, origin.decimal, source.scale)
        if grid is not shape.grid:  # so that a fault is shown where the cell is written
            for name in cells.keys() & spec.ranges.keys() - {*source.scale, *source.sum}:
                own.columns[name] = checked_numbers(own, name)
        part.columns |= own.columns
        how += phrases
        currencies += signs
    return list(dict.fromkeys(how)), list(dict.fromkeys(currencies))


def _require_read(columns: Mapping[str, MatchedColumn], source: Source, spec: TableSpec) -> None:
    for key, names in (("replace", source.replace), ("scale", source.scale), ("sum", source.sum)):
        if absent := [name for name in names if name not in columns]:
            message = f"no column of '{source.path.name}' is read as {absent[0]}"
            fix = f"Map one to it under 'columns', or name one of: {', '.join(columns)}."
            raise refusal(source.named_at, message, fix, f"{spec.name}.{key}")
