"""What a case says about one of its files, and what was made of that file."""

from dataclasses import dataclass
from pathlib import Path

from supplychain_cli.case.findings import Place


@dataclass(frozen=True)
class Source:
    """`None` leaves a setting to be worked out from the file."""

    path: Path
    named_at: Place
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = None  # counted from 1


@dataclass(frozen=True)
class SourceReport:
    table: str
    file: str
    rows: int
    how: tuple[str, ...]  # short phrases, such as "semicolons" or "'Qty' is demand"
