"""What opening a site, closing one or doing both would cost at known prices, for all at once.

This is Resende and Werneck's form of Whitaker's interchange. Arrays over the design have one place
more, which stands for no site.
"""

import numpy as np

from supplychain_cli.model.arrays import Floats, sum_by
from supplychain_cli.solvers.decomposition.blocks import Block
from supplychain_cli.solvers.decomposition.costing import Costing
from supplychain_cli.solvers.decomposition.pricing import Prices


def interchanges(costing: Costing, known: list[Prices], design: Floats) -> Floats:
    """By the site that is closed and the one that is opened, an estimate of the whole cost."""
    slope = np.append(costing.costs[costing.split.design], 0.0)
    totals = np.zeros((len(slope), len(slope)))
    for block, prices in zip(costing.split.blocks, known, strict=True):
        slope += np.append(prices.slope, 0.0)
        slope += sum_by(block.switches(design)[0], prices.gains, len(slope))
        totals += prices.level + _of_demands(block, prices, design)
    totals += slope @ np.append(design, 1.0)
    slope[-1] = 0.0
    return totals - slope[:, None] + slope


def _of_demands(block: Block, prices: Prices, design: Floats) -> Floats:
    """Each demand takes all from its cheapest open site."""
    count = len(design) + 1
    home = block.home
    switch, share = block.switches(design)
    gate = block.offers.gate[prices.order]
    opened = share[gate] > 0.5
    need = block.need - block.promised @ design

    places = np.flatnonzero(opened)
    heads = np.flatnonzero(np.diff(home[places], prepend=-1))
    first = places[heads]
    following = places[np.minimum(heads + 1, len(places) - 1)]
    second = np.where(home[following] == home[first], following, first)
    paid = prices.offers[prices.order[first]] * need
    fallback = prices.offers[prices.order[second]] * need
    serving = switch[gate[first]]
    loss = sum_by(serving, fallback - paid, count)

    rivals = np.flatnonzero((np.arange(len(home)) < second[home]) & ~opened)
    own = home[rivals]
    rival = switch[gate[rivals]]
    cost = prices.offers[prices.order[rivals]] * need[own]
    gain = sum_by(rival, np.maximum(paid[own] - cost, 0.0), count)
    regained = fallback[own] - np.maximum(cost, paid[own])
    change = loss[:, None] - sum_by(serving[own] * count + rival, regained, count**2).reshape(
        count, count
    )
    change[-1] = 0.0
    return paid.sum() + change - gain
