"""Columns that a later release reads, or refuses, where the first one left them out."""

from collections.abc import Collection, Mapping

from supplychain_cli.tables.findings import NewColumn
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.matching import (
    LONGEST,
    MatchedColumn,
    field_headed,
    resembles_field,
)
from supplychain_cli.tables.spec import FIRST_RELEASE
from supplychain_cli.tables.table import Table


def note_new_columns(
    grid: Grid, columns: Mapping[str, MatchedColumn], settled: Collection[int], table: Table
) -> None:
    """What the case says of the `settled` columns holds in every release."""
    spec = table.spec
    if spec.since > FIRST_RELEASE:
        return
    first = spec.as_of(FIRST_RELEASE)
    read_then = {
        name: column.number
        for name, column in columns.items()
        if name in first.columns and (column.mapped or field_headed(column.header, first) == name)
    }
    read_now = {column.number: name for name, column in columns.items()}
    for number, written in enumerate(grid.headers):
        header = written[:LONGEST]
        if not header or number in settled or number in read_then.values():
            continue
        name = read_now.get(number) or field_headed(header, spec, fallback=False)
        if not (name or resembles_field(header, {*columns}, spec)):
            continue
        was_read = field_headed(header, first, fallback=False)
        if not (was_read or resembles_field(header, {*read_then}, first)):
            column = NewColumn(spec.name, grid.place, written, name or "")
            table.findings.new_columns[column] = grid.columns[number]
