"""The settings for reading one file, and the report of how it was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from supplychain_cli.tables.findings import Place
from supplychain_cli.tables.spec import Field
from supplychain_cli.tables.tally import Factor, SourceTally

NO_HEADER = 0  # as a `header_row`


@dataclass(frozen=True)
class Source:
    """`None` leaves a setting to be worked out from the file."""

    path: Path
    named_at: Place
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = None  # counted from 1
    decimal: str | None = None  # "." or ","
    columns: Mapping[str, str] = field(default_factory=dict)  # the file's header to our field
    ignore: tuple[str, ...] = ()
    empty: tuple[str, ...] = ()  # texts that mean "no value"
    values: Mapping[str, str] = field(default_factory=dict)  # for every row
    overridden: tuple[tuple[str, str], ...] = ()  # a key of `values`, and a later one for its field
    matrix: str | None = None  # the field that its cells hold
    transpose: bool = False  # destinations down, origins across
    totals: str | None = None  # "drop" or "keep"
    lookups: tuple["Lookup", ...] = ()
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by header, cells to keep
    across: tuple[str, str] | None = None  # the axis that heads the columns, and their field
    replace: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by field
    scale: Mapping[str, Factor] = field(default_factory=dict)  # by field
    sum: tuple[str, ...] = ()  # fields
    day_first: bool | None = None  # in a date such as 01/02/2027


@dataclass(frozen=True)
class Lookup:
    """Another file whose columns are joined to a source's rows."""

    source: Source
    match: Mapping[str, str]  # from our header to the other source's


@dataclass(frozen=True)
class FieldHeading:
    """What a file writes above a field's values: a header, or the corner of a matrix."""

    table: str
    name: str
    field: Field
    text: str
    place: Place
    unit: str  # the part of the text that may state one
    mapped: bool = False  # under `columns`, so taken as it stands
    is_corner: bool = False
    worded: bool = False  # as "Annual demand" is, so any doubt about its unit is an error


@dataclass(frozen=True)
class SourceReport:
    """How one file was read, and which of the table's rows it gave."""

    table: str
    file: str
    rows: int
    how: tuple[str, ...]  # short phrases, such as "semicolons" or "'Qty' is demand"
    currencies: Sequence[str] = ()
    headings: Sequence[FieldHeading] = ()  # of the numbers that are not under `scale`
    tally: SourceTally = field(default_factory=SourceTally)
    start: int = 0  # its first row in the table
    day_first: bool | None = None
    titles: Sequence[tuple[int, str]] = ()  # the rows above the header, each with its line
    counts_from_1904: bool = False
