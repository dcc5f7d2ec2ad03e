"""A workbook's sheet, whatever its format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from supplychain_cli.tables.findings import Place
from supplychain_cli.tables.input_limits import CELLS, SPARSE_CELLS

Span = tuple[int, int, int, int]  # top, left, bottom and right, from 0 and inclusive
SPARSE = 20  # if fewer than one cell in this many is filled, stray cells have stretched the sheet


@dataclass
class RawSheet:
    """A workbook's sheet as it is stored, before its header is found."""

    rows: Sequence[Sequence[object]] = ()  # from A1 on
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    merged: list[Span] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)


@dataclass(frozen=True)
class Book:
    visible: dict[str, bool]  # each sheet, in order
    read: Callable[[str], RawSheet]
    counts_from_1904: bool = False  # which matters for a date that is not formatted as one


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def require_extent(name: str, height: int, width: int, filled: int, place: Place) -> None:
    """The readers lay out the whole rectangle, however little of it is filled."""
    if area := height * width:
        what = f"sheet '{name}' reaches to {column_letters(width - 1)}{height}, so spans"
        (SPARSE_CELLS if filled * SPARSE < area else CELLS).require(area, what, place)
