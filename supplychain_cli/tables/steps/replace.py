"""`replace`: other words for a field's values."""

from collections import Counter
from collections.abc import Iterable

from supplychain_cli.tables.formats.cell_text import Typed
from supplychain_cli.tables.headers.words import cell_key
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.tally import SourceTally


def replaced(cells: list[str], field: str, source: Source, tally: SourceTally) -> list[str]:
    """Each cell is replaced once, so two words may swap."""
    words = source.replace.get(field)
    if not words:
        return cells
    for old, new in words.items():
        tally.replaced.setdefault((field, str(old), str(new)), 0)
    counts = Counter(cells)
    changed = {}
    for cell, word in _listed_as(counts, field, source).items():
        changed[cell] = Typed(words[word])  # a number in the case has a decimal point
        tally.replaced[field, word, words[word]] += counts[cell]
    return [changed.get(cell, cell) for cell in cells]


def meanings(cells: Iterable[str], field: str | None, source: Source) -> dict[str, str]:
    """What those of the cells that are replaced will become, for a step that comes before."""
    if field is None or field not in source.replace:
        return {}
    words = source.replace[field]
    return {cell: words[word] for cell, word in _listed_as(set(cells), field, source).items()}


def meant(cells: list[str], field: str, source: Source) -> list[str]:
    """As `replaced`, but not counted."""
    return replaced(cells, field, source, SourceTally())


def _listed_as(cells: Iterable[str], field: str, source: Source) -> dict[str, str]:
    """A cell that is spelt like two words of different meanings is neither."""
    words = source.replace[field]
    alike: dict[str, dict[str, str]] = {}
    for old, new in words.items():
        alike.setdefault(cell_key(old), {})[new] = old
    found = {}
    for cell in cells:
        if cell in words:
            found[cell] = cell
        elif len(olds := alike.get(cell_key(cell), {})) == 1:
            (found[cell],) = olds.values()
    return found
