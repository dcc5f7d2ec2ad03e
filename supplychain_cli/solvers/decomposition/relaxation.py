"""Leaving out the whole numbers of the operation, and charging their cost to the flows."""

import numpy as np
from scipy.sparse import csr_array

from supplychain_cli.model.arrays import Bools, sum_by
from supplychain_cli.solvers.decomposition.compact import Compact, links, reach


def relaxed(compact: Compact, design: Bools) -> Compact:
    """No plan costs less there. `design` marks the whole columns that stay as they are.

    A count, such as of trips, becomes the fraction that its one row asks for. A switch, such as a
    lane's, becomes the mean share of its flows' bounds that is used. One that is worth having for
    another reason stays, as a fraction.
    """
    loose = np.flatnonzero(compact.whole & ~design)
    if not len(loose):
        return compact
    count = len(compact)
    forms = np.array([compact.costs(form) for form in compact.program.forms])[:, loose]
    terms = compact.by_column[:, loose].tocoo()
    side = np.where(terms.data > 0, compact.row_lower[terms.row], compact.row_upper[terms.row])
    needed = np.isfinite(side) & ~compact.choosing[terms.row]
    needs = sum_by(terms.col, needed, len(loose))
    ties = compact.ties[:, loose].tocoo()
    tied = np.bincount(ties.col, minlength=len(loose))
    unwanted = (forms >= 0).all(axis=0) & (compact.lower[loose] == 0)

    switches = unwanted & (needs == 0) & (tied > 0)
    charged = (switches & forms.any(axis=0))[ties.col] & (compact.upper[ties.row] > 0)
    switch = ties.col[charged]
    flow = ties.row[charged]
    share = 1 / sum_by(switch, compact.upper[flow] * compact.goods[flow], len(loose))[switch]
    following = links(loose[switch], flow, share * compact.goods[flow], (count, count))

    asking = needed & (terms.data > 0) & (side == 0) & np.isinf(compact.row_upper[terms.row])
    asking &= (unwanted & (needs == 1) & (tied == 0))[terms.col]
    asking &= np.bincount(terms.row[needed], minlength=len(compact.demand))[terms.row] == 1
    rows = terms.row[asking]
    counts = loose[terms.col[asking]]
    following += _solved_for(compact, rows, counts, terms.data[asking])

    gone = np.zeros(count, bool)
    gone[loose[switches]] = True
    least, most = reach(compact.cells, compact.lower, np.where(gone, 0.0, compact.upper))
    idle = (least >= compact.row_lower) & (most <= compact.row_upper) & ~compact.demand
    idle[rows] = True
    gone[counts] = True
    # The master may not take a choice that is gone for one that is 0.
    idle |= compact.choosing & (abs(compact.cells) @ gone > 0)
    return compact.without(gone, idle, following)


def _solved_for(
    compact: Compact, rows: np.ndarray, columns: np.ndarray, factors: np.ndarray
) -> csr_array:
    """Each column as the other terms of its row make it."""
    terms = compact.cells[rows].tocoo()
    other = terms.col != columns[terms.row]
    row = terms.row[other]
    return links(
        columns[row], terms.col[other], -terms.data[other] / factors[row], compact.ties.shape
    )
