"""`lookup`: adds to each row the columns of the one row of another source that matches it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.tables.findings import Findings, listing
from supplychain_cli.tables.formats.grid import read_grid
from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.matching import (
    count_headers,
    field_headed,
    has_units_row,
    with_units,
)
from supplychain_cli.tables.headers.named import (
    column_named,
    columns_headed,
    ignored_columns,
    lettered,
    mapped_columns,
)
from supplychain_cli.tables.headers.words import cell_key
from supplychain_cli.tables.input_limits import CELLS
from supplychain_cli.tables.misspellings import nearest
from supplychain_cli.tables.source import Lookup, Source
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.steps.replace import meant
from supplychain_cli.tables.steps.where import (
    find_conditions,
    keep_rows,
    require_values,
    with_other_words,
)
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import LookupTally, SourceTally

Key = tuple[str, ...]
POSTCODE = re.compile(r"(?<![a-z])(zip|post[ _]?code|postal|plz|postleitzahl)", re.IGNORECASE)


@dataclass(frozen=True)
class Join:
    """A lookup, matched to the source's rows."""

    lookup: Lookup
    other: Grid
    ours: list[int]  # the columns that are matched
    added: range  # the columns that it brought
    mapped: Mapping[int, str]  # those of them that the lookup's own `columns` names
    rows: Mapping[Key, Sequence[int]]  # for each of our keys, the other's rows that have it
    lines: Mapping[int, int]  # from each of our rows' to that of its match
    theirs: list[int]  # the other's columns that are matched

    def seen_from_other(self, grid: Grid) -> Grid:
        """The joined grid, with each row placed where its looked-up cells are written."""
        lines = [self.lines[line] for line in grid.lines]
        return replace(grid, place=self.other.place, lines=lines, delimiter=self.other.delimiter)


def join(grid: Grid, source: Source, lookup: Lookup, table: Table) -> tuple[Grid, Join]:
    """A row without its one match gets empty cells: it may yet prove a total, or be unwanted."""
    spec = table.spec
    path = f"{table.spec.name}.lookup"
    other, theirs, mapped = _read_other(lookup, source, table)
    ours = [column_named(grid, name, source, path) for name in lookup.match]
    unwanted = {*theirs, *ignored_columns(other, lookup.source)}
    taken = [n for n in range(len(other.headers)) if n in mapped or n not in unwanted]
    taken = [n for n in taken if other.headers[n] or n in mapped]
    width = len(grid.headers)
    size = len(grid.lines) * (width + len(taken))
    CELLS.require(size, "with the lookup, the table has", lookup.source.named_at, spec.name)
    their_keys = _keys(other, theirs)
    keys = _keys(grid, ours)
    exact: dict[Key, list[int]] = {}
    alike: dict[Key, list[int]] = {}
    for row, key in enumerate(their_keys):
        if any(key):
            exact.setdefault(key, []).append(row)
            alike.setdefault(tuple(map(cell_key, key)), []).append(row)
    rows = {key: exact.get(key) or alike.get(tuple(map(cell_key, key)), []) for key in set(keys)}
    if source.replace:  # the other file may have our word for a cell, and not this file's
        fields = _fields(grid, source, spec)
        cells = (meant(grid.columns[number], fields[number], source) for number in ours)
        for key, new in dict(zip(keys, zip(*cells, strict=True), strict=True)).items():
            rows[key] = rows[key] or exact.get(new) or alike.get(tuple(map(cell_key, new)), [])
    if any(POSTCODE.search(header) for pair in lookup.match.items() for header in pair):
        rows |= _but_for_zeros([key for key in keys if not rows[key]], exact, lookup, table)
    one = {key: found[0] if len(found) == 1 else -1 for key, found in rows.items()}
    matches = [one[key] for key in keys]
    added = dict(zip(taken, range(width, width + len(taken)), strict=True))
    padded = ([*other.columns[number], ""] for number in taken)
    grid = replace(
        grid,
        headers=[*grid.headers, *(other.headers[number] for number in taken)],
        columns=[*grid.columns, *([cells[row] for row in matches] for cells in padded)],
        typed=grid.typed | {added[n] for n in other.typed if n in added},
        unreadable=grid.unreadable | {added[n] for n in other.unreadable if n in added},
    )
    mapped = {added[number]: field for number, field in mapped.items()}
    lines = {line: other.lines[n] for line, n in zip(grid.lines, matches, strict=True) if n >= 0}
    brought = range(width, len(grid.headers))
    return grid, Join(lookup, other, ours, brought, mapped, rows, lines, theirs)


def _fields(grid: Grid, source: Source, spec: TableSpec) -> dict[int, str]:
    """What each column seems to hold, before all the columns are there to be matched."""
    fields = {n: field_headed(header, spec) or "" for n, header in enumerate(grid.headers)}
    for name, field in source.columns.items():
        numbers = columns_headed(grid, name)
        if not numbers and (number := lettered(name)) is not None:
            numbers = [number]
        fields |= dict.fromkeys(numbers, field)
    return fields


def _but_for_zeros(
    unmatched: Sequence[Key], exact: Mapping[Key, list[int]], lookup: Lookup, table: Table
) -> dict[Key, list[int]]:
    """A sheet that stores a postcode as a number has 2108 for 02108."""

    def bare(key: Key) -> Key:
        return tuple(c.lstrip("0") if c.isdigit() else c for c in map(cell_key, key))

    theirs: dict[Key, list[int]] = {}
    for key, rows in exact.items() if unmatched else ():
        theirs.setdefault(bare(key), []).extend(rows)
    found = {key: theirs[bare(key)] for key in dict.fromkeys(unmatched) if bare(key) in theirs}
    if found:
        message = f"{listing([', '.join(key) for key in found])} matched only without leading zeros"
        fix = "Check that they are the same postcodes, or save both columns as text."
        table.findings.warn(lookup.source.named_at, f"{table.spec.name}.lookup", message, fix)
    return found


def _read_other(
    lookup: Lookup, ours: Source, table: Table
) -> tuple[Grid, list[int], dict[int, str]]:
    """Its grid, the columns that are matched, and those that it maps."""
    spec = table.spec
    source = lookup.source
    expected = replace(source, columns={**ours.columns, **source.columns})
    score = partial(count_headers, spec=spec, source=expected, also=lookup.match.values())
    grid = read_grid(source, spec.name, score, table.findings)
    theirs = [column_named(grid, h, source, f"{spec.name}.lookup") for h in lookup.match.values()]
    mapped = mapped_columns(grid, source, spec.name)
    conditions = find_conditions(grid, source, spec, mapped)
    if has_units_row(grid, spec, theirs):
        grid = with_units(grid, (*ours.columns, *ours.ignore, *ours.where, *source.ignore))
    conditions = with_other_words(grid, conditions, _fields(grid, expected, spec), ours)
    require_values(grid, conditions, source, spec.name)
    grid = keep_rows(grid, conditions, source, table, SourceTally())
    return grid, theirs, mapped


def require_matches(grid: Grid, join: Join, table: Table, tally: SourceTally) -> None:
    keys = _keys(grid, join.ours)
    other = join.other
    match = tuple(join.lookup.match)
    file = other.place.file.rsplit("/", 1)[-1]
    first_rows = dict(zip(reversed(keys), range(len(keys) - 1, -1, -1), strict=True))
    known = [", ".join(key) for key in dict.fromkeys(_keys(other, join.theirs)) if any(key)]

    def fault(row: int) -> Fault:
        value = ", ".join(keys[row])
        found = join.rows[keys[row]]
        what = f"'{value}' under '{', '.join(join.lookup.match.values())}'"
        if found:
            lines = listing([str(other.lines[n]) for n in found])
            message = f"rows {lines} of {file} each have {what}"
            fix = "Keep one of them, choose with a 'where' in the lookup, or match on more columns."
        elif not any(keys[row]):
            message = f"'{match[0]}' is empty, so nothing can be looked up in {file}"
            fix = "Fill it in, or leave the row out with 'where'."
        else:
            message = f"no row of {file} has {what}"
            fix = f"Add one, or use one of: {listing(known)}."
            if near := nearest(value, known):
                fix = f"Did you mean '{near}'?"
        return grid.place_of(row).fault(f"{table.spec.name}.lookup", message, fix)

    faults = Findings()
    faults.error_each(sorted(r for key, r in first_rows.items() if len(join.rows[key]) != 1), fault)
    if faults.errors:
        raise InputError(faults.errors)
    added = tuple(grid.headers[n] or join.mapped[n] for n in join.added)
    tally.looked_up.append(LookupTally(other.place.file, match, len(keys), added))


def _keys(grid: Grid, numbers: Sequence[int]) -> list[Key]:
    return list(zip(*(grid.columns[number] for number in numbers), strict=True))
