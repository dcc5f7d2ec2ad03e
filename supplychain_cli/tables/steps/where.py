"""`where`: keeps the rows whose cell is one of those listed."""

from collections import Counter
from collections.abc import Mapping, Sequence

from supplychain_cli.tables.findings import listing, refusal, suggest
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.matching import field_headed, field_named
from supplychain_cli.tables.headers.named import column_named, columns_headed, lettered, title_of
from supplychain_cli.tables.headers.words import cell_key
from supplychain_cli.tables.misspellings import nearest
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.steps.replace import meanings
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import SourceTally

MOST_COMPARED = 10_000  # pairs of a value that is kept and one that is dropped
Conditions = Mapping[int, Sequence[str]]  # by column, the cells to keep


def find_conditions(
    grid: Grid, source: Source, spec: TableSpec, mapped: Mapping[int, str]
) -> Conditions:
    """A column may also go by the field that it holds."""
    conditions = {}
    path = f"{spec.name}.where"
    for name, wanted in source.where.items():
        field = name if lettered(name) is not None else field_named(name, spec) or name
        holding = [number for number, own in mapped.items() if own == field] or [
            number for number, h in enumerate(grid.headers) if field_headed(h, spec) == field
        ]
        by_field = len(holding) == 1 and not columns_headed(grid, name)
        number = holding[0] if by_field else column_named(grid, name, source, path)
        if number in conditions:
            message = f"'{title_of(grid, number)}' is named twice"
            raise refusal(source.named_at, message, "List its values together.", path)
        conditions[number] = wanted
    return conditions


def with_other_words(
    grid: Grid, conditions: Conditions, fields: Mapping[int, str], source: Source
) -> Conditions:
    """A value that `replace` leads to stands for the file's words for it as well."""
    widened = {}
    for number, wanted in conditions.items():
        new_words = meanings(grid.columns[number], fields.get(number), source)
        present = set(map(cell_key, set(grid.columns[number]))) if new_words else set()
        old_words = set(map(cell_key, new_words))
        values: list[str] = []
        for value in wanted:
            key = cell_key(value)
            others = sorted(cell for cell, new in new_words.items() if cell_key(new) == key)
            if key in old_words or not others:  # it is the file's own word
                values.append(value)
            else:
                values += [value, *others] if key in present else others
        widened[number] = values
    return widened


def require_values(grid: Grid, conditions: Conditions, source: Source, table: str) -> None:
    """A value that no row has is most likely misspelt, and would lose the rows that were meant."""
    for number, wanted in conditions.items():
        cells = dict.fromkeys(grid.columns[number])
        present = set(map(cell_key, cells))
        if absent := [value for value in wanted if cell_key(value) not in present]:
            title = title_of(grid, number)
            message = f"no row of '{source.path.name}' has '{absent[0]}' under '{title}'"
            fix = suggest(absent[0], list(filter(None, cells)), "The column is empty.")
            raise refusal(source.named_at, message, fix, f"{table}.where")


def keep_rows(
    grid: Grid, conditions: Conditions, source: Source, table: Table, tally: SourceTally
) -> Grid:
    path = f"{table.spec.name}.where"
    for number, wanted in conditions.items():
        keys = set(map(cell_key, wanted))
        counts = Counter(grid.columns[number])
        dropped = {cell: n for cell, n in counts.most_common() if cell_key(cell) not in keys}
        title = title_of(grid, number)
        if len(dropped) == len(counts):
            message = f"no row of '{source.path.name}' meets every condition"
            fix = f"Those that meet the others have, under '{title}': {listing([*dropped], 25)}."
            raise refusal(source.named_at, message, fix, path)
        for value in wanted if len(dropped) * len(wanted) <= MOST_COMPARED else ():
            if near := nearest(value, filter(None, dropped)):
                message = f"'{near}' under '{title}' is dropped, but is much like '{value}'"
                place = grid.place_of(grid.columns[number].index(near))
                table.findings.warn(place, path, message, "If it means the same, list it too.")
        tally.dropped[title] = dropped
        if dropped:
            grid = grid.keeping([cell not in dropped for cell in grid.columns[number]])
    return grid
