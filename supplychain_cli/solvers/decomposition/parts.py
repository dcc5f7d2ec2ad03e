"""A small MILP in which only some columns are free."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import LEAN, Highs
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.solvers.decomposition.compact import (
    Compact,
    as_matrix,
    links,
    reach,
)

FRACTION = 1e-9


class Move(NamedTuple):
    values: Floats | None
    work: int


def rounded_up(values: Floats, whole: Bools, ties: csr_array, lower: Floats) -> Floats:
    """Counts are rounded up, and a switch is on just where something tied to it is used."""
    rounded = values.copy()
    rounded[whole] = np.ceil(values[whole] - FRACTION)
    switches = whole & (np.bincount(ties.indices, minlength=len(whole)) > 0)
    rounded[switches] = np.maximum(ties.T @ (values > FRACTION) > 0, lower)[switches]
    return rounded


@dataclass(frozen=True, eq=False)
class Part:
    compact: Compact
    values: Floats  # of all columns; those outside the part stay so
    free: Ints
    whole: Bools  # by free column, as are the next two
    lower: Floats
    upper: Floats
    cells: csr_array
    row_lower: Floats
    row_upper: Floats
    ties: csr_array

    def solve(self, costs: Floats, stop: Stop, *, improving: bool, nodes: int = 200) -> Move:
        """As a MILP. If `improving`, the values are a plan, and it starts from them."""
        # Only a demand bounds a flow tightly enough for a row of its own to pay.
        model = self.model(costs, np.flatnonzero(self.whole), self.compact.delivers[self.free])
        model.set_options(mip_rel_gap=1e-4)
        if improving:
            model.set_options(**LEAN, mip_rel_gap=1e-6, mip_pscost_minreliable=1)
        result = model.solve(stop, self.values[self.free] if improving else None, nodes)
        return Move(self.plan(result.values), self.work_of(result.work))

    def work_of(self, iterations: int) -> int:
        return iterations + self.cells.nnz // 30 + len(self.values) // 5000

    def model(self, costs: Floats, integers: Ints, apart: Bools) -> Highs:
        """A column that is `apart` has a row for each tie. The others share one a switch."""
        ties = self.ties.tocoo()
        keys = np.where(apart[ties.row], -1 - np.arange(ties.nnz), ties.col)
        keys, row = np.unique(keys, return_inverse=True)
        shape = len(keys), len(self.free)
        tying = links(row, ties.row, 1.0, shape) - links(row, ties.col, self.upper[ties.row], shape)
        lower = np.r_[self.row_lower, np.full(len(keys), -np.inf)]
        upper = np.r_[self.row_upper, np.zeros(len(keys))]
        matrix = as_matrix(vstack([self.cells, tying], format="csr"), lower, upper)
        model = Highs(matrix, self.lower, self.upper, integers)
        model.set_costs(costs[self.free])
        return model

    def plan(self, own: Floats | None) -> Floats | None:
        if own is None:
            return None
        own = np.clip(np.where(self.whole, np.round(own), own), self.lower, self.upper)
        own[self.ties @ (own < 0.5) > 0] = 0.0
        values = self.values.copy()
        values[self.free] = own
        return values if self.compact.holds(values) else None


def part_of(compact: Compact, values: Floats, wanted: Bools) -> Part:
    free = np.flatnonzero(wanted & (compact.lower < compact.upper))
    shut = ~wanted & (values < 0.5)
    free = free[compact.ties[free] @ shut == 0]
    outside = values.copy()
    outside[free] = 0.0
    held = (compact.ties.T @ (outside > FRACTION))[free] > 0
    cells = compact.by_column[:, free].tocsr()
    lower = np.maximum(compact.lower[free], held)
    taken = compact.cells @ outside
    least, most = reach(cells, lower, compact.upper[free])
    binding = (least + taken < compact.row_lower) | (most + taken > compact.row_upper)
    rows = np.flatnonzero(binding & (np.diff(cells.indptr) > 0))
    return Part(
        compact=compact,
        values=values,
        free=free,
        whole=compact.whole[free],
        lower=lower,
        upper=compact.upper[free],
        cells=cells[rows],
        row_lower=(compact.row_lower - taken)[rows],
        row_upper=(compact.row_upper - taken)[rows],
        ties=compact.ties[free][:, free],
    )
