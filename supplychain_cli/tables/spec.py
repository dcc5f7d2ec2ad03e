"""Describes a table to the reader: its columns, what they accept, and their other names."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from supplychain_cli.tables.values.cells import AMOUNT, Range

Aliases = Mapping[str, str]  # from another name to the column's own
Release = tuple[int, int]
FIRST_RELEASE = (0, 1)


@dataclass(frozen=True)
class Field:
    """A value held as a float: a flag is 0 or 1, and a choice is its position among the options."""

    # A range of numbers, a tuple of options, "flag", "names", or what a cell names, as "period".
    accepts: Range | tuple[str, ...] | str = AMOUNT
    default: float = 0.0  # NaN where it is worked out from other fields, or there is none
    varies: tuple[str, ...] = ()  # the axes along which it may
    unit: str = ""  # such as "money/quantity/km"; most parts are keys of the user's `units`
    unit_text: str = ""  # for messages, where spelling out `unit` would mislead
    by_size: bool = False  # whether a site's sizes may differ in it
    since: Release = FIRST_RELEASE  # the release that brought it
    counted_by: str = ""  # a field that, if the case gives it, sets the unit of its quantity

    @property
    def measures(self) -> str:
        return self.unit.split("/")[0]

    @property
    def per(self) -> list[str]:
        return self.unit.split("/")[1:]


@dataclass(frozen=True, eq=False)
class TableSpec:
    """What a table may hold: its keys, fields and axes, and their other names."""

    name: str
    thing: str  # what a row describes
    keys: tuple[str, ...]  # the text columns that every row fills in
    fields: Mapping[str, Field]
    labels: tuple[str, ...] = ()  # text columns that describe a thing
    axes: tuple[str, ...] = ()  # text columns that narrow a row, as to one period
    aliases: Aliases = field(default_factory=dict)
    fallbacks: Aliases = field(default_factory=dict)  # used only if no other column gives the field
    lookalikes: Aliases = field(default_factory=dict)  # headers easily mistaken for the field
    incidental: Aliases = field(default_factory=dict)  # see `headers/incidental.py`
    unnamed_with: str = ""  # a row that fills in this column need not fill in the keys
    lenient: tuple[str, ...] = ()  # a header that only resembles one of these is no error
    total_words: str = ""  # that may stand beside "total" in the name of a totals row
    across_field: str = ""  # what columns headed by periods or products hold, with no setting
    matrix_table: str = ""  # the one table that may be given as a matrix
    twins: frozenset[tuple[str, str]] = frozenset()  # a matrix's like labels that name two things
    caseless: tuple[str, ...] = ()  # text columns in which capitals do not matter
    since: Release = FIRST_RELEASE  # the release that brought the table
    text_since: Mapping[str, Release] = field(default_factory=dict)  # as a field's `since`
    on_request: frozenset[str] = frozenset()  # columns that no header gives unless it is mapped
    unread: frozenset[tuple[str, str]] = frozenset()  # each a file, and a header to leave out

    def release(self, column: str) -> Release:
        own = self.fields[column].since if column in self.fields else self.text_since.get(column)
        return max(self.since, own or self.since)

    def as_of(self, release: Release) -> "TableSpec":
        return _as_of(self, release)

    @cached_property
    def for_headers(self) -> "TableSpec":
        """The table as a file's own headers can give it."""
        kept = (self.release(name) for name in self.columns if name not in self.on_request)
        return self.as_of(max(kept)) if self.on_request else self

    @property
    def text_columns(self) -> tuple[str, ...]:
        return (*self.keys, *self.labels, *self.axes)

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.text_columns, *self.fields)

    @property
    def ranges(self) -> dict[str, Range]:
        """The fields that hold numbers."""
        return {n: f.accepts for n, f in self.fields.items() if isinstance(f.accepts, Range)}


@lru_cache(maxsize=64)
def _as_of(spec: TableSpec, release: Release) -> TableSpec:
    later = {name for name in spec.columns if spec.release(name) > release}

    def known(aliases: Aliases) -> Aliases:
        return {alias: name for alias, name in aliases.items() if name not in later}

    return replace(
        spec,
        fields={name: own for name, own in spec.fields.items() if name not in later},
        labels=tuple(name for name in spec.labels if name not in later),
        axes=tuple(name for name in spec.axes if name not in later),
        aliases=known(spec.aliases),
        fallbacks=known(spec.fallbacks),
        lookalikes=known(spec.lookalikes),
        incidental=known(spec.incidental),
        on_request=frozenset(),
    )
