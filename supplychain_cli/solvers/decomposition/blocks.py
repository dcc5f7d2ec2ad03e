"""One block of the operation: the offers that can meet each demand, and the rest of the network."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from supplychain_cli.model.arrays import Floats, Ints, sum_by
from supplychain_cli.solvers.decomposition.compact import Compact, reach

NO_COLUMN = -1


class Layout(NamedTuple):
    """What all the blocks of a split share."""

    compact: Compact
    design: Ints
    gates: Ints  # (gates, switches): positions in the design, or its length for none
    gate: Ints  # by column
    guide: Floats  # by column; it settles ties


@dataclass(frozen=True, eq=False)
class Columns:
    column: Ints  # in the relaxation
    across: csr_array  # by column and row
    upper: Floats
    gate: Ints


@dataclass(frozen=True, eq=False)
class Block:
    """A demand whose row is a plain sum needs no row: its *offers* share it out by their prices.

    Beside its lanes, each has an offer to fall short at a penalty, and one to go without what is
    optional. All other columns are the *core*, and all other rows are the block's.
    """

    offers: Columns  # by demand
    start: Ints  # of each demand's offers, and the end of the last
    home: Ints  # each offer's demand
    short: Ints  # by demand, its offer to fall short
    goods: Floats  # by demand, what one unit of it moves
    need: Floats  # by demand, less `promised` @ design
    optional: Floats  # how much of that it can go without
    promised: csr_array
    core: Columns
    core_lower: Floats
    rows: Ints  # in the relaxation
    row_lower: Floats
    row_upper: Floats
    design_cells: csr_array
    gates: Ints

    def switches(self, design: Floats) -> tuple[Ints, Floats]:
        """By gate, its least open switch, and how open that is."""
        shares = np.append(design, 1.0)
        switch = self.gates[np.arange(len(self.gates)), shares[self.gates].argmin(axis=1)]
        return switch, shares[switch]


def block_of(layout: Layout, columns: Ints, rows: Ints) -> Block:
    compact = layout.compact
    design = layout.design
    demands, terms = _plain_demands(compact, columns, rows[compact.demand[rows]])
    rows = np.setdiff1d(rows, demands, assume_unique=True)
    cells = compact.cells[rows]
    across = cells.T.tocsr()
    across.resize(len(compact) + 1, len(rows))  # the last is for NO_COLUMN
    ungated = np.flatnonzero((layout.gates == len(design)).all(axis=1))
    gates = layout.gates
    if not len(ungated):
        gates = np.vstack([gates, np.full(gates.shape[1], len(design))])
    gate = np.append(layout.gate, ungated[0] if len(ungated) else len(gates) - 1).astype(np.int32)

    need = compact.row_upper[demands]
    promised = compact.cells[demands][:, design]
    most = need - reach(promised, compact.lower[design], compact.upper[design])[0]
    optional = np.minimum(need - compact.row_lower[demands], most)
    lanes = np.diff(terms.indptr)
    start = np.r_[0, np.cumsum(lanes + 1 + (optional > 0))]
    home = np.repeat(np.arange(len(demands), dtype=np.int32), np.diff(start))
    members = columns[terms.indices]
    members = members[in_order(layout.guide[members], terms.indptr)]
    column = np.full(start[-1], NO_COLUMN, np.int32)
    column[np.repeat(start[:-1] - terms.indptr[:-1], lanes) + np.arange(len(members))] = members
    upper = compact.upper[column]
    upper[(start[:-1] + lanes)[optional > 0]] = optional[optional > 0]
    upper[start[1:] - 1] = most

    in_core = np.ones(len(columns), bool)
    in_core[terms.indices] = False
    core = columns[in_core]
    return Block(
        offers=Columns(column, across[column], upper, gate[column]),
        start=start,
        home=home,
        short=start[1:] - 1,
        goods=np.where(lanes > 0, compact.goods[column[start[:-1]]], 1.0),
        need=need,
        optional=need - compact.row_lower[demands],
        promised=promised,
        core=Columns(core, across[core], compact.upper[core], gate[core]),
        core_lower=compact.lower[core],
        rows=rows,
        row_lower=compact.row_lower[rows],
        row_upper=compact.row_upper[rows],
        design_cells=cells[:, design],
        gates=gates,
    )


def _plain_demands(compact: Compact, columns: Ints, rows: Ints) -> tuple[Ints, csr_array]:
    """The rows that add up columns which no other demand has, and their terms."""
    terms = compact.cells[rows][:, columns]
    row = np.repeat(np.arange(len(rows)), np.diff(terms.indptr))
    odd = (np.bincount(terms.indices, minlength=len(columns)) > 1) | (compact.lower[columns] > 0)
    plain = sum_by(row, (terms.data != 1) | odd[terms.indices], len(rows)) == 0
    plain &= np.isfinite(compact.row_upper[rows])
    return rows[plain], terms if plain.all() else terms[plain]


def in_order(keys: Floats, start: Ints) -> Ints:
    """The positions that sort each stretch from one start to the next. Ties keep their order."""
    order = np.empty(len(keys), np.int32)
    widths = np.diff(start)
    for width in np.flatnonzero(np.bincount(widths)[1:]) + 1:
        first = start[:-1][widths == width, None]
        if len(first) == len(widths):  # the usual case needs no copies
            return (keys.reshape(-1, width).argsort(kind="stable") + first).astype(np.int32).ravel()
        places = first + np.arange(width)
        order[places] = keys[places].argsort(kind="stable") + first
    return order
