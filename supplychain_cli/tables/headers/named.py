"""The columns that a source's settings name: by their header, or else by their letter."""

from collections.abc import Mapping
from dataclasses import dataclass

from supplychain_cli.tables.findings import listing, refusal
from supplychain_cli.tables.formats.layout import LETTERS, Grid
from supplychain_cli.tables.formats.sheet import column_letters
from supplychain_cli.tables.headers.words import header_key
from supplychain_cli.tables.misspellings import nearest
from supplychain_cli.tables.source import NO_HEADER, Source


@dataclass(frozen=True)
class Named:
    """Columns by their numbers in the grid."""

    mapped: Mapping[int, str]  # to their fields
    ignored: frozenset[int]
    consulted: frozenset[int] = frozenset()  # by `where` or a lookup; a field may be read there too


def lettered(name: str) -> int | None:
    """The number of the column, from 0."""
    if not LETTERS.fullmatch(name):
        return None
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(name[::-1])) - 1


def title_of(grid: Grid, number: int) -> str:
    return grid.headers[number] or f"column {column_letters(number)}"


def columns_headed(grid: Grid, name: str) -> list[int]:
    """Of headers that are alike, such as 'Rate $' and 'Rate €', those that are spelt as it is."""
    key = header_key(name)
    alike = [number for number, header in enumerate(grid.headers) if header_key(header) == key]
    return [number for number in alike if grid.headers[number] == name] or alike


def columns_named(grid: Grid, name: str, source: Source, field: str) -> list[int]:
    """At least one."""
    if numbers := columns_headed(grid, name):
        return numbers
    if (number := lettered(name)) is not None and number < len(grid.headers):
        return [number]
    headers = list(filter(None, grid.headers))
    letters = f"a letter from A to {column_letters(len(grid.headers) - 1)}"
    fix = f"Use one of: {listing(headers, 25)}; or {letters}." if headers else f"Use {letters}."
    if match := nearest(name, headers):
        fix = f"Did you mean '{match}'?"
    raise refusal(source.named_at, f"'{source.path.name}' has no column '{name}'", fix, field)


def column_named(grid: Grid, name: str, source: Source, field: str) -> int:
    numbers = columns_named(grid, name, source, field)
    if len(numbers) > 1:
        letters = " and ".join(map(column_letters, numbers))
        message = f"columns {letters} are each headed '{name}'"
        fix = "Name one by its letter, or list it under the 'ignore' of the lookup that brings it."
        raise refusal(grid.place, message, fix, field)
    return numbers[0]


def ignored_columns(grid: Grid, source: Source) -> frozenset[int]:
    """A letter stands only for a column without a header: a stray name must lose no data."""
    keys = set(map(header_key, source.ignore))
    letters = set(map(lettered, source.ignore))
    return frozenset(
        number
        for number, header in enumerate(grid.headers)
        if header_key(header) in keys
        or (not header and (number in letters or source.header_row == NO_HEADER))
    )


def mapped_columns(grid: Grid, source: Source, table: str) -> dict[int, str]:
    mapped: dict[int, str] = {}
    for name, field in source.columns.items():
        for number in columns_named(grid, name, source, f"{table}.columns"):
            if mapped.setdefault(number, field) != field:
                message = f"'{title_of(grid, number)}' is mapped to {mapped[number]} and to {field}"
                raise refusal(source.named_at, message, "Keep one of them.", f"{table}.columns")
    return mapped
