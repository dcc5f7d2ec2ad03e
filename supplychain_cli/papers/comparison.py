"""A published figure beside the search as printed, ours and the proven optimum."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass
from decimal import Decimal

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.papers.exhibits import Cell, PaperTable, SeedRange
from supplychain_cli.papers.experiments import FIRST, OWN, POLISHED, PRINTED, SECOND
from supplychain_cli.papers.findings import Finding
from supplychain_cli.papers.inputs import Input
from supplychain_cli.papers.results import PaperRuns, Sample, best_of, values_of
from supplychain_cli.solvers.front import ranges_of
from supplychain_cli.solvers.history import estimated_volume

READ = {PRINTED: "As printed", OWN: "Ours"}
# The CSV files' columns for seed 0, on which scripts count.
NAMES = {
    FIRST: {OWN: "NSGA-II alone", POLISHED: "Polished"},
    SECOND: {OWN: "MOGA alone", POLISHED: "Polished"},
}
SEEDS = "A search's figure is the median of its seeds, with their least and most."


@dataclass(frozen=True)
class ComparisonRow:
    """One figure as published, as each search's seeds give it, and as proven."""

    heads: Sequence[str]
    published: Cell
    seeds: Mapping[str, Sequence[Cell]]  # by the kind of search
    proven: float | None = None


@dataclass(frozen=True)
class PublishedFigure:
    """A figure that a paper prints, and how to read the same from any search."""

    case: str
    table: int
    heads: tuple[str, ...]
    published: Decimal
    measure: Callable[[Sample], float]
    proven: float | None = None
    own: Finding | None = None  # what the paper's other figures or its equations say of it
    input: Input | None = None  # the assumed input to suspect
    of_front: bool = True  # or else of the single-objective runs
    best: float | None = None  # the paper's best of all its tables, which an input may explain

    def of(self, samples: Sequence[Sample]) -> list[float]:
        return [float(self.measure(sample)) for sample in samples]

    def row(self, results: PaperRuns) -> ComparisonRow:
        seeds = {
            kind: [None if math.isnan(v) else v for v in self.of(results.samples(self.case, kind))]
            for kind in (PRINTED, OWN, POLISHED)
        }
        return ComparisonRow(self.heads, self.published, seeds, self.proven)


def spread_of(cells: Sequence[Cell]) -> Cell:
    """The median and range of the numbers, or the first cell if none is a number."""
    if figures := [cell for cell in cells if isinstance(cell, float)]:
        return SeedRange(float(np.median(figures)), min(figures), max(figures))
    return cells[0] if cells else None


@dataclass(frozen=True)
class Caption:
    name: str  # of the table's files
    title: str
    note: str


def compared(
    case: str, caption: Caption, heads: Sequence[str], rows: Sequence[ComparisonRow]
) -> PaperTable:
    """Four columns to read. The CSV has seed 0 and the polish too, and a number to a cell."""
    read: list[list[Cell]] = []
    data: list[list[Cell]] = []
    for row in rows:
        spreads = [spread_of(row.seeds.get(kind, ())) for kind in READ]
        read.append([*row.heads, row.published, *spreads, row.proven])
        firsts = (row.seeds[kind][0] for kind in NAMES[case])
        parts = (part for spread in spreads for part in _parts(spread))
        data.append([*row.heads, row.published, *firsts, row.proven, *parts])
    columns = (
        *heads,
        "Published",
        *NAMES[case].values(),
        "Proven optimum",
        *_parted(READ.values()),
    )
    whole = PaperTable(caption.name, caption.title, columns, data, caption.note)
    columns = (*heads, "Published", *READ.values(), "Proven optimum")
    return PaperTable(caption.name, caption.title, columns, read, caption.note, whole)


def volume_shares(results: PaperRuns, case: str, samples: Sequence[Sample]) -> list[float]:
    """Each front's hypervolume as a share of that of ours, on the scale of ours."""

    def scores(sample: Sample) -> Floats:
        values, signs = values_of(sample.front)
        return values * signs

    ours = scores(results.samples(case, OWN)[0])
    whole, *each = (
        estimated_volume((front - ours.min(axis=0)) / ranges_of(ours))
        for front in (ours, *map(scores, samples))
    )
    return [volume / whole for volume in each]


def course_table(results: PaperRuns, case: str, paper: str) -> PaperTable:
    names = results.fronts(case, OWN)[0].case.objectives
    course = results.courses[case]
    wanted = {*list(course)[:: len(course) // 5 + 1], *list(course)[-1:]}
    stages = [(f"As printed, generation {n}", course[n]) for n in sorted(wanted)]
    rows: list[list[Cell]] = []
    for label, samples in (*stages, (READ[OWN], results.samples(case, OWN))):
        share = round(100 * float(np.median(volume_shares(results, case, samples))))
        bests = ([best_of(sample.front[name], name) for sample in samples] for name in names)
        medians = (float(np.median(figures)) for figures in bests)
        rows.append([label, len(samples), share, *medians])
    rows.append(["Proven optimum", None, None, *(results.optimum(case, name) for name in names)])
    bests_named = (f"Best {name.replace('_', ' ')}" for name in names)
    columns = ("Front", "Seeds with a plan", "Hypervolume, % of ours", *bests_named)
    note = (
        f"Medians of those of the {results.effort.seeds} seeds that have a feasible plan. A "
        "generation at which none has is left out. Hypervolumes are estimated, to about a per cent."
    )
    title = "How far the search as printed comes"
    return PaperTable(f"{paper}_convergence", title, columns, rows, note)


def _parts(cell: Cell) -> tuple[Cell, ...]:
    return astuple(cell) if isinstance(cell, SeedRange) else (cell, None, None)


def _parted(names: Iterable[str]) -> list[str]:
    return [f"{name}{part}" for name in names for part in ("", ", least", ", most")]
