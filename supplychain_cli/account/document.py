"""The blocks that an account is made of. They hold text, and know nothing of where it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Item:
    """Text after a label, whose spaces indent and align it where every letter is as wide."""

    label: str
    text: str


@dataclass(frozen=True)
class Verbatim:
    """A line that may be copied, such as a path or a command, and so is never broken."""

    text: str


@dataclass(frozen=True)
class Card:
    """One figure, set large on a page."""

    title: str
    figure: str
    unit: str = ""
    change: str = ""
    verdict: str = ""  # better, worse, or nothing
    note: str = ""


@dataclass(frozen=True)
class Bar:
    """What a page draws beside a table's row."""

    kind: str  # total, better or worse
    left: float  # in per cent of the axis, as is the width
    width: float


@dataclass(frozen=True)
class TextTable:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    note: str = ""
    words: Sequence[int] = (0,)  # the columns that hold words, and not figures
    remarks: int = 0  # the last so many columns are prose, which may be set under the row
    total: Sequence[str] = ()
    shown: int | None = None  # further rows may be folded away
    noun: str = ""  # for one row, where `--all` lists those
    indent: int = 0
    caption: str = ""  # a title for a page alone, where tables stand apart from the text
    bars: Sequence[Bar] = ()  # by row


Block = str | Heading | Item | Verbatim | TextTable  # a string is a paragraph, or nothing if empty
Part = list[Block]  # what is read together
Document = list[Part]


def table_of(
    title_column: tuple[str, Sequence[str]], figures: Mapping[str, Sequence[str]], **options: Any
) -> TextTable:
    """From the first column's heading and cells, and the other columns by their headings."""
    heading, names = title_column
    rows = list(zip(names, *figures.values(), strict=True))
    return TextTable([heading, *figures], rows, **options)


def headed(title: str, blocks: Part) -> Part:
    """The blocks under a heading, or nothing if there are none."""
    return [Heading(title), *blocks] if blocks else []
