"""A small MILP in which only some columns are free, and rounding within one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import LEAN, Highs
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.solvers.decomposition.compact import TOLERANCE, Compact, as_matrix, links

_FRACTION = 1e-9
_PROBED = 60  # up to so many conflicts, each is tried both ways


class Move(NamedTuple):
    values: Floats | None
    work: int


def rounded_up(values: Floats, whole: Bools, ties: csr_array, lower: Floats) -> Floats:
    """Counts are rounded up, and a switch is on just where something tied to it is used."""
    rounded = values.copy()
    rounded[whole] = np.ceil(values[whole] - _FRACTION)
    switches = whole & (np.bincount(ties.indices, minlength=len(whole)) > 0)
    rounded[switches] = np.maximum(ties.T @ (values > _FRACTION) > 0, lower)[switches]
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
        model = self._model(costs, np.flatnonzero(self.whole), self.compact.delivers[self.free])
        model.set_options(mip_rel_gap=1e-4)
        if improving:
            model.set_options(**LEAN, mip_rel_gap=1e-6, mip_pscost_minreliable=1)
        result = model.solve(stop, self.values[self.free] if improving else None, nodes)
        return Move(self._plan(result.values), self._work(result.work))

    def dive(self, costs: Floats, stop: Stop, *, careful: bool) -> Move:
        """Fix the whole numbers that rounding cannot settle, one LP after another."""
        model = self._model(costs, np.zeros(0, int), np.zeros(len(self.free), bool))
        dive = _Dive(self, model, _PROBED if careful else 0, stop)
        return Move(self._plan(dive.run()), self._work(dive.work))

    def _work(self, iterations: int) -> int:
        return iterations + self.cells.nnz // 30 + len(self.values) // 5000

    def _model(self, costs: Floats, integers: Ints, apart: Bools) -> Highs:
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

    def _plan(self, own: Floats | None) -> Floats | None:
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
    held = (compact.ties.T @ (outside > _FRACTION))[free] > 0
    cells = compact.by_column[:, free].tocsr()
    rows = np.flatnonzero(np.diff(cells.indptr))
    taken = (compact.cells @ outside)[rows]
    return Part(
        compact=compact,
        values=values,
        free=free,
        whole=compact.whole[free],
        lower=np.maximum(compact.lower[free], held),
        upper=compact.upper[free],
        cells=cells[rows],
        row_lower=compact.row_lower[rows] - taken,
        row_upper=compact.row_upper[rows] - taken,
        ties=compact.ties[free][:, free],
    )


class _Dive:
    def __init__(self, part: Part, model: Highs, probed: int, stop: Stop) -> None:
        self.part = part
        self.model = model
        self.stop = stop
        self.lower = part.lower.copy()
        self.upper = part.upper.copy()
        self.probed = probed
        self.work = 0
        model.set_options(presolve="off", simplex_dual_edge_weight_strategy=1)

    def run(self) -> Floats | None:
        part = self.part
        whole = np.flatnonzero(self.part.whole)
        values = self._try(whole[:0], np.zeros(0), np.zeros(0))[1]
        while values is not None:
            rounded = rounded_up(values, part.whole, part.ties, self.lower)
            rounded = np.minimum(rounded, self.upper)
            totals = part.cells @ rounded
            broken = (totals < part.row_lower - TOLERANCE) | (totals > part.row_upper + TOLERANCE)
            moved = (np.abs(rounded - values) > _FRACTION) & (self.lower < self.upper)
            conflicts = np.flatnonzero(moved & (abs(part.cells[broken]).sum(axis=0) > 0))
            if not len(conflicts):
                return self._try(whole, rounded[whole], rounded[whole])[1]
            fixed = self._fix_many(conflicts, values) if len(conflicts) > self.probed else None
            values = self._fix_one(conflicts, values, rounded) if fixed is None else fixed
        return None

    def _fix_many(self, conflicts: Ints, values: Floats) -> Floats | None:
        """Each goes to its nearest whole number, the surest first: as many as stay feasible."""
        conflicts = conflicts[np.argsort(-(values[conflicts] % 1), kind="stable")]
        if not self.probed:  # those that lean up, or else all
            count = (values[conflicts] % 1 > 0.5 + 1e-6).sum() or len(conflicts)
        else:
            count = len(conflicts) // 4
        while count > 1:
            columns = conflicts[:count]
            nearest = np.round(values[columns] - 1e-6)
            if (fixed := self._try(columns, nearest, nearest)[1]) is not None:
                self.lower[columns] = self.upper[columns] = nearest
                return fixed
            count //= 3
        return None

    def _fix_one(self, conflicts: Ints, values: Floats, rounded: Floats) -> Floats | None:
        """The one that is nearest to its next whole number goes the cheaper way."""
        column = conflicts[[np.argmax((values - rounded)[conflicts])]]
        above = np.maximum(rounded[column], np.ceil(values[column] - _FRACTION))
        sides = [(self.lower[column], above - 1), (above, self.upper[column])]
        tried = [(*self._try(column, *side), side) for side in sides]
        _, fixed, side = min(tried[::-1], key=lambda one: one[0])
        self.lower[column], self.upper[column] = side
        return fixed

    def _try(self, columns: Ints, lower: Floats, upper: Floats) -> tuple[float, Floats | None]:
        """The LP with these further bounds."""
        if (lower > upper).any():
            return np.inf, None
        whole = np.flatnonzero(self.part.whole)
        least = self.lower.copy()
        most = self.upper.copy()
        least[columns] = lower
        most[columns] = upper
        self.model.set_some_bounds(whole, least[whole], most[whole])
        result = self.model.solve(self.stop)
        self.work += result.work + len(least) // 200
        if result.status != "optimal" or result.values is None:
            return np.inf, None
        return result.objective, np.clip(result.values, least, most)
