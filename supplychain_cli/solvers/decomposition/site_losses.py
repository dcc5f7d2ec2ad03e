"""A stronger cut, by what each open site must lose to its own whole numbers.

Any plan costs what a cut says, plus a term for each column and row that is never negative: its
price times its distance from the bound that the price favours. A small MILP over one site's own
columns and rows gives the least that its terms can add up to. That is charged to opening it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, hstack, vstack

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import LEAN, Highs
from supplychain_cli.model.arrays import Floats, Ints, sum_by
from supplychain_cli.solvers.decomposition.compact import Compact, as_matrix, links
from supplychain_cli.solvers.decomposition.costing import Costed, Costing
from supplychain_cli.solvers.decomposition.options import NONE, Options
from supplychain_cli.solvers.decomposition.pricing import Cut

_MOST_ROWS = 3_000  # of one site
_NODES = 40
# Deliveries with the same rows are pooled by the size of their reduced cost, in these steps.
_STEPS = 0.004 * 1.7 ** np.arange(14)


@dataclass(frozen=True, eq=False)
class Site:
    """The columns and rows of the compact that belong to one site alone."""

    open: int  # the column that opens it, if that is a choice
    rows: Ints
    core: Ints
    core_cells: csc_array
    deliveries: Ints
    kind: Ints  # by delivery; those of one kind have the same terms and ties
    example: Ints  # by kind
    kind_cells: csc_array


class Terms(NamedTuple):
    """A cut's prices, by row and column of the compact."""

    prices: Floats
    reduced: Floats
    relaxed: Floats  # the same with the relaxation's charges, and 0 for the master's columns
    switch: Ints  # the column to which the cut credits each one's gain, or NONE


class Sites(NamedTuple):
    compact: Compact
    each: list[Site]


def sites_of(compact: Compact, options: Options) -> Sites | None:
    """Those that have whole numbers beside their design, such as lanes in or trips."""
    core = options.option == NONE
    having = np.unique(options.site[compact.whole & core & ~options.designed])
    if not len(having):
        return None
    owner = np.where(core | compact.delivers, options.site, NONE)[compact.cells.indices]
    filled = np.flatnonzero(np.diff(compact.cells.indptr))
    lowest = np.minimum.reduceat(owner, compact.cells.indptr[filled])
    highest = np.maximum.reduceat(owner, compact.cells.indptr[filled])
    alone = (lowest == highest) & ~compact.demand[filled]
    rows = {
        number: filled[alone & (lowest == number)] for number in having[having != NONE].tolist()
    }
    each = [_site(compact, options, n, own) for n, own in rows.items() if len(own) <= _MOST_ROWS]
    return Sites(compact, each) if each else None


def _site(compact: Compact, options: Options, number: int, rows: Ints) -> Site:
    own = np.flatnonzero(options.site == number)
    core = own[options.option[own] == NONE]
    deliveries = own[(options.option[own] != NONE) & compact.delivers[own]]
    cells = compact.by_column[:, deliveries][rows]
    ties = compact.ties[deliveries][:, np.flatnonzero(options.designed)]
    random = np.random.default_rng(0)
    mark = cells.T @ random.random(len(rows)) + ties @ random.random(ties.shape[1])
    _, first, kind = np.unique(mark, return_index=True, return_inverse=True)
    return Site(
        open=int(options.open[number]),
        rows=rows,
        core=core,
        core_cells=compact.by_column[:, core][rows],
        deliveries=deliveries,
        kind=kind,
        example=deliveries[first],
        kind_cells=cells[:, first],
    )


def with_losses(
    sites: Sites, costs: Floats, costing: Costing, costed: Costed, stop: Stop
) -> tuple[Cut, int]:
    """One cut for all blocks together, and the work. `costs` are by column of the compact."""
    compact = sites.compact
    split = costing.split
    place = compact.column.searchsorted(split.compact.column)
    design = place[split.design]
    terms = _terms(compact, costs, costing, costed, place)
    losses = costing.workers.map(lambda site: _loss(compact, site, terms, stop), sites.each)
    level = sum(cut.level for cut in costed.cuts)
    slope = np.sum([cut.slope for cut in costed.cuts], axis=0)
    for site, (loss, _) in zip(sites.each, losses, strict=True):
        if site.open == NONE:
            level += loss
        else:
            slope[design.searchsorted(site.open)] += loss
    return Cut(level, slope, level + float(slope @ costed.design)), sum(work for _, work in losses)


def _terms(compact: Compact, costs: Floats, costing: Costing, costed: Costed, place: Ints) -> Terms:
    split = costing.split
    design = np.append(place[split.design], NONE)
    row_place = compact.row.searchsorted(split.compact.row)
    prices = np.zeros(len(compact.row))
    switch = np.full(len(compact) + 1, NONE, np.int32)
    for block, own in zip(split.blocks, costed.prices, strict=True):
        prices[row_place[block.rows]] = own.rows
        least_open = design[block.switches(costed.design)[0]]
        for columns in (block.offers, block.core):
            switch[np.append(place, -1)[columns.column]] = least_open[columns.gate]
    relaxed = np.zeros(len(compact))
    relaxed[place] = costing.reduced(costed.design, costed.prices)
    reduced = costs - compact.cells.T @ prices
    reduced[design[:-1]] = 0.0
    return Terms(prices, reduced, relaxed, switch[:-1])


def _loss(compact: Compact, site: Site, terms: Terms, stop: Stop) -> tuple[float, int]:
    kind, rate, amount = _pools(compact, site, terms)
    columns = np.r_[site.core, site.example[kind]]
    lower = np.r_[compact.lower[site.core], np.zeros(len(kind))]
    upper = np.r_[compact.upper[site.core], amount]
    lower[np.flatnonzero(site.core == site.open)] = 1.0
    relaxed = np.r_[terms.relaxed[site.core], rate]
    costs = np.r_[terms.reduced[site.core], rate]

    # A gain that the cut credits to another site's switch is left out.
    switch = terms.switch[columns]
    place = np.minimum(site.core.searchsorted(switch), len(site.core) - 1)
    own = site.core[place] == switch
    gain = np.minimum(relaxed, 0.0)
    costs -= gain * (~own & (switch != NONE))
    costs -= sum_by(place[own], (gain * upper)[own], len(costs))
    level = -(gain * upper)[switch == NONE].sum() - np.maximum(relaxed, 0.0) @ lower

    cells = hstack([site.core_cells, site.kind_cells[:, kind]], format="csr")
    prices = terms.prices[site.rows]
    row_lower = compact.row_lower[site.rows]
    row_upper = compact.row_upper[site.rows]
    costs += cells.T @ prices
    level -= prices[prices != 0] @ np.where(prices > 0, row_lower, row_upper)[prices != 0]

    ties = compact.ties[columns][:, site.core].tocoo()
    binding = lower[ties.col] < 1
    tied = ties.row[binding]
    switch = ties.col[binding]
    rows = np.arange(len(tied))
    shape = (len(tied), len(costs))
    tying = links(rows, tied, 1.0, shape) - links(rows, switch, upper[tied], shape)
    matrix = as_matrix(
        vstack([cells, tying], format="csr"),
        np.r_[row_lower, np.full(len(tied), -np.inf)],
        np.r_[row_upper, np.zeros(len(tied))],
    )
    whole = np.flatnonzero(compact.whole[site.core])
    model = Highs(matrix, lower, upper, whole)
    model.set_costs(costs)
    model.set_options(**LEAN, mip_pscost_minreliable=0, presolve="off")
    result = model.solve(stop, None, _NODES)
    loss = result.bound + level - 1e-7 * abs(level)
    return (max(loss, 0.0) if np.isfinite(loss) else 0.0), result.work + len(costs) // 10


def _pools(compact: Compact, site: Site, terms: Terms) -> tuple[Ints, Floats, Floats]:
    """Each pool's kind, the reduced cost nearest to 0 in it, and its amount."""
    reduced = terms.relaxed[site.deliveries]
    step = _STEPS.searchsorted(np.abs(reduced) / compact.goods[site.deliveries])
    width = 2 * (len(_STEPS) + 1)
    pool = site.kind * width + 2 * step + (reduced < 0)
    count = len(site.example) * width
    amount = sum_by(pool, compact.upper[site.deliveries], count)
    size = np.full(count, np.inf)
    np.minimum.at(size, pool, np.abs(reduced))
    used = np.flatnonzero(amount > 0)
    return used // width, np.where(used % 2, -size[used], size[used]), amount[used]
