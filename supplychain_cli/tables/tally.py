"""What became of a file's rows and columns, so that a planner can tie them out."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from supplychain_cli.tables.findings import figure, listing


@dataclass(frozen=True)
class Factor:
    times: float
    over: float = 1.0

    def __str__(self) -> str:
        over = "" if self.over == 1 else f"/{figure(self.over)}"
        return figure(self.times) + over


@dataclass(frozen=True)
class LookupTally:
    file: str
    match: tuple[str, ...]
    rows: int
    columns: tuple[str, ...]  # the headers that were added


@dataclass(frozen=True)
class AcrossTally:
    axis: str
    field: str
    labels: tuple[str, ...]
    values: int  # the filled cells, each now a row
    totals: tuple[str, ...]  # the headers of columns that were left out


@dataclass(frozen=True)
class Summed:
    rows: int
    into: int
    totals: dict[str, float]  # by field, once scaled
    negatives: int  # cells, such as returns, that lessen a sum


@dataclass
class SourceTally:
    """Filled in by each step in turn."""

    rows_read: int = 0  # below the header, without blank rows
    left_out: int = 0  # rows of totals, notes, units and repeated headers
    looked_up: list[LookupTally] = field(default_factory=list)
    dropped: dict[str, dict[str, int]] = field(default_factory=dict)  # rows, by header and cell
    spread: AcrossTally | None = None
    replaced: dict[tuple[str, str, str], int] = field(default_factory=dict)  # by field, old and new
    factors: dict[str, Factor] = field(default_factory=dict)
    converted: dict[str, str] = field(default_factory=dict)  # by field, the unit that it now has
    summed: Summed | None = None
    per_duration: tuple[str, ...] = ()  # the summed fields that were turned into rates
    unused: tuple[str, ...] = ()  # headers

    @property
    def rows_dropped(self) -> int:
        return sum(sum(counts.values()) for counts in self.dropped.values())

    @property
    def rows_kept(self) -> int:
        return self.rows_read - self.left_out - self.rows_dropped

    def phrases(self) -> Iterator[str]:
        if self.left_out or self.dropped or self.summed:
            left_out = f", {self.left_out:,} of them not data" if self.left_out else ""
            yield f"{_count(self.rows_read, 'row')} read{left_out}"
        for found in self.looked_up:
            added = f"{_quoted(found.columns)} looked up in {found.file.rsplit('/', 1)[-1]}"
            yield f"{added} by {_quoted(found.match)} for {_count(found.rows, 'row')}"
        for header, counts in self.dropped.items():
            cells = [f"'{cell}'" if cell else "empty" for cell in counts]
            if len(cells) > 1:
                cells = [f"{c} ({n:,})" for c, n in zip(cells, counts.values(), strict=True)]
            why = f"'{header}' is {listing(cells)}" if counts else f"'{header}' differs"
            yield f"{_count(sum(counts.values()), 'row')} dropped where {why}"
        if spread := self.spread:
            labels = f"{_count(len(spread.labels), spread.axis)} ({listing(spread.labels, 3)})"
            yield f"{_count(spread.values, 'value')} of {spread.field} across {labels}"
            if spread.totals:
                yield f"{_quoted(spread.totals)} left out as a total"
        for (name, old, new), count in self.replaced.items():
            yield f"{name} '{old}' is '{new}' in {_count(count, 'cell')}"
        for name, factor in self.factors.items():
            if name in self.converted:
                yield f"{name} times {factor} to be in {self.converted[name]}"
            else:
                yield f"{name} scaled by {factor}"
        if summed := self.summed:
            totals = " and ".join(f"{name} {figure(sum_)}" for name, sum_ in summed.totals.items())
            yield f"{_count(summed.rows, 'row')} summed into {summed.into:,}, with {totals} in all"
            if summed.negatives:
                yield f"{_count(summed.negatives, 'negative value')} netted off"
        for name in self.per_duration:
            yield f"{name} divided by each period's duration"
        if self.unused:
            yield f"not used: {_quoted(self.unused, 12)}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _quoted(texts: tuple[str, ...], most: int = 5) -> str:
    return listing([f"'{text}'" for text in texts], most)
