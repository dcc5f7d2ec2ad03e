"""What the steps that read a file know beside its cells."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from supplychain_cli.tables.headers.words import cell_key
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import SourceTally

PLACE = "place"  # the axis of a matrix


@dataclass(frozen=True)
class Axis:
    """What the case knows of its periods, say, before its tables are read."""

    names: Collection[str] = ()  # none, where the tables are to give them
    means_one: Callable[[str], bool] | None = None  # of another text, such as a date
    headers: Collection[str] = ()  # that stand for the axis only above its names
    nested: Callable[[Collection[str]], tuple[str, str] | None] | None = None  # a whole, a part

    def name_for(self, header: str) -> str | None:
        if header in self.names:
            return header
        alike = [name for name in self.names if cell_key(name) == cell_key(header)]
        if len(alike) == 1:
            return alike[0]
        return header if self.means_one and self.means_one(header) else None


Axes = Mapping[str, Axis]


@dataclass(frozen=True)
class KnownNames:
    """The names that the rest of the case gives, which help to tell data from what is not."""

    in_use: Collection[str] = ()  # by another table, so never taken for a total or a note
    axes: Axes = field(default_factory=dict)


NO_NAMES = KnownNames()


@dataclass(frozen=True)
class SourceContext:
    """One file on its way into a table."""

    source: Source
    table: Table
    in_use: Collection[str]
    axes: Axes
    tally: SourceTally
