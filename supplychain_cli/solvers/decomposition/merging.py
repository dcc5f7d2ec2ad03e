"""A customer who gets all from one site is one choice, however many products and periods it has."""

from dataclasses import replace

import numpy as np

from supplychain_cli.model.arrays import Ints, sum_by
from supplychain_cli.model.components.sourcing import CHOSEN
from supplychain_cli.solvers.decomposition.compact import Compact, links


def with_customers_merged(compact: Compact) -> Compact:
    """Each such flow becomes its demand times the choice of its lane. No plan is lost."""
    customer = _single_customers(compact)
    if (customer < 0).all():
        return compact
    ties = compact.ties.tocoo()
    choice = np.full(len(compact), -1)
    to_choice = customer[ties.col] >= 0
    choice[ties.row[to_choice]] = ties.col[to_choice]

    rows = np.flatnonzero(compact.demand)
    demand = compact.row_upper[rows]
    terms = compact.cells[rows].tocoo()
    chosen = choice[terms.col]
    owner = np.full(len(rows), -1)  # stays so in a disrupted state
    owner[terms.row[chosen >= 0]] = customer[chosen[chosen >= 0]]
    # Each lane must be the only way from its site, and all of the demand must come.
    ways = links(terms.row, chosen + 1, 1.0, (len(rows), len(compact) + 1))
    odd = sum_by(terms.row, (chosen < 0) | (terms.data != 1), len(rows)) > 0
    odd |= np.diff(ways.indptr) < np.bincount(terms.row, minlength=len(rows))
    odd |= (compact.row_lower[rows] < demand) | (demand <= 0)
    merged = (owner >= 0) & ~np.isin(owner, owner[odd])
    if not merged.any():
        return compact

    own = merged[terms.row]
    flow = terms.col[own]
    chosen = chosen[own]
    amount = demand[terms.row[own]]
    served = sum_by(chosen, compact.upper[flow] >= amount * (1 - 1e-12), len(compact))
    due = np.bincount(owner[merged], minlength=customer.max() + 1)[customer] * (customer >= 0)
    shape = compact.ties.shape
    inherited = links(chosen, flow, 1.0, shape) @ compact.ties + compact.ties
    inherited.setdiag(0.0)
    inherited.eliminate_zeros()
    compact = replace(compact, upper=np.where(served < due, 0.0, compact.upper), ties=inherited)

    # One of a customer's rows is kept, to say that its choices add up to 1.
    first = rows[merged][np.unique(owner[merged], return_index=True)[1]]
    repeated = np.isin(np.arange(len(compact.demand)), np.setdiff1d(rows[merged], first))
    gone = np.bincount(flow, minlength=len(compact)) > 0
    compact = compact.without(gone, repeated, links(flow, chosen, amount, shape))
    return _adding_to_one(compact, np.cumsum(~repeated)[first] - 1)


def _single_customers(compact: Compact) -> Ints:
    """By column, the customer whose only source it chooses, or -1."""
    columns = compact.program.columns
    case = columns.network.case
    lane = columns.network.model[CHOSEN].at["lane"]
    end = case.lanes.destination[lane] - len(case.sites.name)
    customer = np.full(len(columns), -1)
    customer[columns.of(CHOSEN)] = np.where(case.customers.single_source[end], end, -1)
    return customer[compact.column]


def _adding_to_one(compact: Compact, rows: Ints) -> Compact:
    own = np.isin(np.arange(len(compact.demand)), rows)
    cells = compact.cells.copy()
    cells.data[np.repeat(own, np.diff(cells.indptr))] = 1.0
    return replace(
        compact,
        cells=cells,
        row_lower=np.where(own, 1.0, compact.row_lower),
        row_upper=np.where(own, 1.0, compact.row_upper),
    )
