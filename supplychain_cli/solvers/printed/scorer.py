"""The model's own rows and objectives, as the arrays from which a kernel scores flows as genes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from supplychain_cli.kernels.printed.scoring import Reading, Sums, score_population
from supplychain_cli.milp.matrix import Matrix, dense_rows, matrix_of
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.repairs import ADDED_RECOVERY, RESTORED
from supplychain_cli.model.components.service import LEVEL, SHORTFALL, UNMET
from supplychain_cli.model.components.sites import ADDED, OPEN
from supplychain_cli.model.components.stock import INTAKE, STOCK
from supplychain_cli.model.model import Model, Rows
from supplychain_cli.model.network import Network, with_rows
from supplychain_cli.model.plan import Plan
from supplychain_cli.model.sums import ONE, ZERO
from supplychain_cli.solvers.printed.shapes import refusal

_DECISIONS = {OPEN, ADDED, LEVEL, ADDED_RECOVERY, FLOW, INTAKE, STOCK, RESTORED, UNMET, SHORTFALL}
_ROWS = {
    *("expansion", "limit", "min_flow", "balance", "storage", "min_rate", "max_rate", "demand"),
    *("unmet", "damage", "recovery", "shipping_capacity", "intake_capacity"),
    *("open_origin", "open_destination", "closed_site", "cover"),
}
_NONE = np.zeros(0, np.int64)


class Genes(NamedTuple):
    """Each of these entries is its gene, over `per`."""

    gene: Ints
    entry: Ints
    per: Floats


@dataclass(frozen=True, eq=False)
class Scorer:
    network: Network
    reading: Reading
    sums: Sums

    def score(self, genomes: Floats, shown: Ints = _NONE) -> tuple[Floats, Floats, Floats]:
        """By genome: its scores, its violation, and the values of the `shown` entries."""
        totals, violation, values = score_population(genomes, self.reading, self.sums, shown)
        return self.network.scores(totals), violation, values

    def plans(self, genomes: Floats) -> tuple[Plan, ...]:
        return tuple(map(self.plan, self.score(genomes, self.network.stored[0])[2]))

    def plan(self, values: Floats) -> Plan:
        """From the values of the entries that a plan holds."""
        used = values != 0
        return Plan(self.network.stored[1][used], values[used])


def require_known(network: Network, algorithm: str) -> None:
    """Refuse a decision or row that neither paper has, whichever field brought it in."""
    model = with_rows(network.model)
    names = [d.name for d, part in model.entries.items() if len(part.cells) and d not in _DECISIONS]
    names += [rows.name for rows in model.families if len(rows.index) and rows.name not in _ROWS]
    if names:
        raise refusal(algorithm, [f"its model has {', '.join(dict.fromkeys(names))}"])


def scorer_of(network: Network, genes: Genes, *, constrained: bool) -> Scorer:
    """Entries that are no genes follow from the equations. Constraints can be left out."""
    model = with_rows(network.model)
    fixed = np.r_[model.lower, 1.0, 0.0]
    upper = np.r_[model.upper, 1.0, 0.0]
    tied, switch = (np.concatenate(part) for part in zip(*model.ties, strict=True))
    own = np.isin(tied, genes.entry)
    switches = np.intersect1d(model[OPEN].entry, genes.entry)
    reading = Reading(fixed, *genes, switches, tied[own], switch[own] % len(fixed))

    equations = list(_equations(model))
    solved = np.concatenate([entries for entries, _ in equations])
    kept = [r for r in model.families if r.use == "always" or r.name == "limit"]
    constraints = [_matrix(model, r) for r in kept if constrained and r.name != "balance"]
    rows, *others = (*(matrix for _, matrix in equations), *constraints)
    for matrix in others:
        rows = rows.stacked(matrix)
    # An equation's size is its entry's range, and a constraint's its largest bound or term.
    size = np.nan_to_num(np.abs([rows.lower, rows.upper]), posinf=0.0).max(axis=0)
    later = rows.row >= len(solved)
    np.maximum.at(size, rows.row[later], np.abs(rows.value * upper[rows.column])[later])
    every = rows.stacked(dense_rows(network.forms.T))
    terms = every.start, every.column.astype(np.int64), every.value
    sums = Sums(*terms, solved, rows.lower, rows.upper, np.where(size > 0, size, 1.0))
    return Scorer(network, reading, sums)


def _equations(model: Model) -> Iterator[tuple[Ints, Matrix]]:
    """Entries, and a row for what each equals. Each needs only genes and those before it."""
    width = len(model.upper) + 2
    for entries, terms in model.definitions:
        own, row = np.unique(entries, return_inverse=True)
        bounds = model.lower[own], model.upper[own]
        yield own, matrix_of(row, terms.entry % width, terms.factor, *bounds)
    # Balances are in the order of the states, so an opening stock is known when it is needed.
    missing = "unmet" if model.case.disruptions else "demand"
    for decision, name in ((STOCK, "balance"), (UNMET, missing), (SHORTFALL, "demand")):
        rows = next(rows for rows in model.families if rows.name == name)
        yield _solved_for(model, rows, model.entry(decision, rows.at))


def _solved_for(model: Model, rows: Rows, entries: Ints) -> tuple[Ints, Matrix]:
    """Those of the rows that have such an entry, which makes them equations, solved for it."""
    whole = _matrix(model, rows)
    width = len(model.upper) + 2
    having = np.flatnonzero(entries != ZERO)
    row = whole.row
    own = whole.column == entries[whole.row]
    factor = np.ones(len(entries))
    factor[row[own]] = whole.value[own]
    rest = ~own & (entries != ZERO)[row]
    matrix = matrix_of(
        np.searchsorted(having, np.concatenate([row[rest], having])),
        np.r_[whole.column[rest], np.full(len(having), ONE % width)],
        np.r_[-whole.value[rest] / factor[row[rest]], whole.upper[having] / factor[having]],
        model.lower[entries[having]],
        model.upper[entries[having]],
    )
    return entries[having], matrix


def _matrix(model: Model, rows: Rows) -> Matrix:
    parts: Sequence[tuple[Ints, Ints, Floats]] = [(_NONE, _NONE, np.zeros(0)), *rows.terms]
    row, entry, factor = map(np.concatenate, zip(*parts, strict=True))
    return matrix_of(row, entry % (len(model.upper) + 2), factor, rows.lower, rows.upper)
