"""All that a case was read from, so that it can be read again with further changes."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from supplychain_cli.case.changes import Change
from supplychain_cli.case.fields import CHANGEABLE
from supplychain_cli.errors import InputError
from supplychain_cli.tables.formats.text_file import read_bytes
from supplychain_cli.tables.input_limits import TABLE_FILE
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.source_settings import names_a_file, read_source
from supplychain_cli.tables.yaml_tree import Block, Items, Text


@dataclass(frozen=True)
class Changes:
    """As typed on one command line. The what-ifs come first."""

    what_ifs: tuple[str, ...] = ()
    sets: tuple[str, ...] = ()


class Median(NamedTuple):
    """A further site for a row with `candidates`, which a solve has found."""

    row: str
    spot: tuple[float, float]  # lat and lon, or x and y


@dataclass(frozen=True)
class Inputs:
    path: str  # of the case file
    changes: tuple[Changes, ...] = ()  # each on top of those before
    objectives: tuple[str, ...] | None = None
    require: tuple[str, ...] = ()
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)  # by path
    medians: tuple[Median, ...] = ()


def sources_named(changes: Iterable[Change], folder: Path) -> Iterator[Source]:
    """Those of the changes that replace a whole table."""
    for change in (change for change in changes if change.key in CHANGEABLE):
        for part in change.value if isinstance(change.value, Items) else [change.value]:
            if isinstance(part, Text) or (isinstance(part, Block) and names_a_file(part)):
                with suppress(InputError):  # reported when the change is made
                    source = read_source(part, CHANGEABLE[change.key], folder)
                    yield from (source, *(lookup.source for lookup in source.lookups))


def shelve_files(changes: Iterable[Change], folder: Path) -> None:
    """A what-if that is not chosen now may be later, when its files are gone."""
    for source in sources_named(changes, folder):
        with suppress(InputError):
            read_bytes(source.path, source.named_at, "", TABLE_FILE)
