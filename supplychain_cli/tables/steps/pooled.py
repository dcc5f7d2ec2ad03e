"""Several columns that are mapped to one list of names, such as a country and a channel."""

from collections.abc import Mapping
from dataclasses import replace

from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.values.name_lists import join_names, split_names


def further_lists(mapped: Mapping[int, str], spec: TableSpec) -> dict[int, str]:
    """The columns that add to such a field, after its first."""
    first: dict[str, int] = {}
    return {
        number: name
        for number, name in sorted(mapped.items())
        if name in spec.fields and spec.fields[name].accepts == "names"
        if first.setdefault(name, number) != number
    }


def with_more_names(grid: Grid, number: int, more: list[str], source: Source) -> Grid:
    def pooled(*cells: str) -> str:
        given = (cell for cell in cells if cell not in source.empty)
        names = [name for cell in given for name in split_names(cell, ())]
        return join_names(names) if names else ""

    columns = list(grid.columns)
    columns[number] = list(map(pooled, columns[number], more))
    return replace(grid, columns=columns)
