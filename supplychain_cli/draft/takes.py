"""A sheet as it is taken for a table, and the remarks that go with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, repeat
from typing import Any

from supplychain_cli.case.fields import CHANGEABLE
from supplychain_cli.draft.sheets import UserColumn, UserSheet
from supplychain_cli.tables.headers.words import header_key
from supplychain_cli.tables.spec import TableSpec

GUESS = "GUESS: "
QUESTION = "QUESTION: "
FACT = ""
BLANK = "FILL IN"  # where only the user can give the value. The case does not load with one left


@dataclass(frozen=True)
class Remark:
    """A comment in the drafted case."""

    mark: str
    text: str


@dataclass
class Entry:
    """A mapping in the case file, with remarks above it (under "") or above its keys."""

    settings: dict[str, Any] = field(default_factory=dict)
    remarks: dict[str, list[Remark]] = field(default_factory=dict)

    def say(self, mark: str, text: str, key: str = "") -> None:
        self.remarks.setdefault(key, []).append(Remark(mark, text))

    def put(self, key: str, name: str, value: object) -> None:
        self.settings.setdefault(key, {})[name] = value


@dataclass
class Wide:
    """Columns that hold one field, each headed by a period, product, size, scenario or place."""

    axis: str  # "to" or "from" in a matrix
    holds: str  # the field
    columns: list[UserColumn]
    caption: str  # all that may say what the cells hold: the corner, titles and sheet's name
    renamed: dict[str, str] = field(default_factory=dict)  # "Demand 2027" is the period 2027
    demand_row: int | None = None  # of a matrix that has the demands along its edge

    @property
    def is_matrix(self) -> bool:
        return self.axis in ("from", "to")


@dataclass(eq=False)
class Take:
    """One use of a sheet: the table that it gives, and the column for each field."""

    sheet: UserSheet
    table: str
    fields: dict[str, UserColumn]
    wide: Wide | None = None
    entry: Entry = field(default_factory=Entry)
    rows: list[bool] | None = None  # those that `where` keeps
    settled: set[UserColumn] = field(
        default_factory=set
    )  # not read, and no question is left on them
    borrowed: dict[str, UserColumn] = field(default_factory=dict)  # fields that a lookup brings

    @property
    def spec(self) -> TableSpec:
        return CHANGEABLE[self.table]

    @property
    def constants(self) -> dict[str, str]:
        return self.entry.settings.get("values", {})

    @property
    def given(self) -> set[str]:
        spread = (self.wide.axis, self.wide.holds) if self.wide else ()
        return {*self.fields, *self.borrowed, *self.constants, *spread}

    @property
    def unused(self) -> list[UserColumn]:
        used = {*self.fields.values(), *(self.wide.columns if self.wide else ())}
        return [column for column in self.sheet.columns if column not in used]

    def kept(self, column: UserColumn) -> list[str]:
        return column.cells if self.rows is None else list(compress(column.cells, self.rows))

    def names(self, name: str = "name") -> dict[str, None]:
        """The distinct values of a key, label or axis, wherever they are written."""
        if self.wide and self.wide.axis == name:
            return dict.fromkeys(
                self.wide.renamed.get(c.header, c.header) for c in self.wide.columns
            )
        if name in self.constants:
            return {self.constants[name]: None}
        if (column := self.borrowed.get(name) or self.fields.get(name)) is None:
            return {}
        if self.rows is None:
            return column.values
        return dict.fromkeys(filter(None, self.kept(column)))

    def keys(self, *names: str) -> Iterator[tuple[str, ...]]:
        """For each row, its cells of those fields that have a column."""
        known = self.fields | self.borrowed
        columns = [self.kept(known[name]) for name in names if name in known]
        return zip(*columns, strict=True)

    def pairs(self) -> set[tuple[str, ...]]:
        if not (self.wide and self.wide.is_matrix):
            return set(self.keys("from", "to"))
        down = self.kept(next(iter(self.fields.values())))
        pairs = set[tuple[str, ...]]()
        for column in self.wide.columns:
            ends = (down, repeat(column.header))[:: 1 if self.wide.axis == "to" else -1]
            filled = (any(map(str.isdigit, cell)) for cell in self.kept(column))
            pairs.update(compress(zip(*ends, strict=False), filled))
        return pairs

    def keep_where(self, column: UserColumn, values: list[str]) -> None:
        self.entry.put("where", address(column, self.sheet), values)
        wanted = [cell in values for cell in column.cells]
        self.rows = [a and b for a, b in zip(self.rows or wanted, wanted, strict=True)]
        self.settled.add(column)


def address(column: UserColumn, sheet: UserSheet) -> str:
    """Its header, or its letter where that does not tell it from the others."""
    alike = sum(header_key(c.header) == header_key(column.header) for c in sheet.columns)
    return column.header if column.header and alike == 1 else column.letter


def names_in(takes: Sequence[Take], table: str, name: str = "name") -> dict[str, None]:
    """The distinct names that the takes give to a table, in order."""
    return {value: None for take in takes if take.table == table for value in take.names(name)}
