"""The most that a plan could leave unbought, unmade and unmoved, and still deliver the same."""

import numpy as np
from scipy import sparse

from supplychain_cli.control import Stop
from supplychain_cli.decide.proposal.needless.rows import constraints_of, definitions_of
from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.recipes import MADE
from supplychain_cli.model.components.sites import open_at
from supplychain_cli.model.components.stock import INTAKE, STOCK
from supplychain_cli.model.model import Model, Rows
from supplychain_cli.model.sums import Sum


def is_stock_rule(model: Model, family: Rows) -> bool:
    """Stock that a rule asks for is wanted, as a delivery is."""
    if family.name != "rule" or not len(family.index):
        return False
    return model.case.rules[family.at["rule"][0]].total == "stock"


def to_outlets(model: Model) -> Sum:
    flow = model[FLOW]
    lane = flow.at["lane"]
    stage = model.frame.states.stage[flow.at["state"]]
    leaves = model.case.lanes.destination[lane] >= len(model.case.sites.name)
    return flow.where(leaves & ~model.case.meets_demand(stage, flow.at["product"], lane))


def surplus_in(
    model: Model, entries: Floats, trace: float, *, with_outlets: bool = False
) -> sparse.csr_matrix:
    """What could be taken off each entry, in a row for each lot of goods that hang together.

    Only stock may rise, within storage. So by-products and initial stock are no surplus, nor is
    stock that some scenario or disruption draws on.
    """
    from supplychain_cli.milp.highs import Highs

    flow = model[FLOW]
    stock = model[STOCK]
    inner = model.case.lanes.destination[flow.at["lane"]] < len(model.case.sites.name)
    work = flow.where(inner) + model[INTAKE] + model[MADE]
    if with_outlets:
        work += to_outlets(model)
    work = work.where(entries[work.entry] > trace)
    columns = np.r_[work.entry, stock.entry]
    room = model.upper[stock.entry] * entries[open_at(model, stock.at)] - entries[stock.entry]
    least = np.r_[np.zeros(len(work.entry)), -np.maximum(room, 0.0)]

    balances = [family for family in model.families if family.name in ("balance", "bought")]
    limits = [f for f in model.families if f.name == "storage" or is_stock_rule(model, f)]
    rows = constraints_of(model, balances + limits)
    sums = definitions_of(model)
    defined = np.intersect1d(np.flatnonzero(sums.getnnz(axis=1)), model[INTAKE].entry)
    sums = (sparse.identity(len(entries), format="csr") - sums)[defined]
    matrix = sparse.vstack([sums, rows.matrix], format="csr")[:, columns]
    totals = rows.matrix @ entries
    nothing = np.zeros(len(defined))
    # Rounding may have left the plan just outside a row, which must still allow no change.
    lower = np.r_[nothing, np.minimum(totals - rows.upper, 0.0)]
    upper = np.r_[nothing, np.maximum(totals - rows.lower, 0.0)]

    # HiGHS's tolerances are absolute, so a trace is made a small number that it can still see.
    unit = 1e4 * trace
    bounds = Matrix(matrix.indptr, matrix.indices, matrix.data, lower / unit, upper / unit)
    program = Highs(bounds, least / unit, np.maximum(entries[columns], 0) / unit, np.zeros(0, int))
    durations = model.frame.states.duration[work.at["state"]]
    program.set_costs(np.r_[-durations / durations.max(initial=1e-9), np.zeros(len(stock.entry))])
    values = program.solve(Stop()).values
    spare = np.zeros(len(columns)) if values is None else values * unit

    taken = np.flatnonzero(np.abs(spare) > trace)
    joining = len(defined) + sum(len(family.index) for family in balances)
    links = abs(matrix[:joining][:, taken])
    count, lot = sparse.csgraph.connected_components(links.T @ links, directed=False)
    return sparse.csr_matrix((spare[taken], (lot, columns[taken])), shape=(count, len(entries)))
