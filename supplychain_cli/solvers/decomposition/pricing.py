"""What a block costs at given prices of its rows. Each demand then takes its cheapest offers.

A flow's tie to its sites is a bound that moves with the design, never a row. That gives the tight
relaxation at the cost of the loose one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints, sum_by
from supplychain_cli.solvers.decomposition.blocks import Block, in_order


class Tariff(NamedTuple):
    """The costs of a block's columns, and of a unit by which a row is broken."""

    offers: Floats
    core: Floats
    penalty: float


class Basis(NamedTuple):
    """The columns that were basic in an LP, and the rows and demands that were not."""

    core: Ints
    offers: Ints
    slacks: Ints
    rows: Ints
    demands: Ints
    full: Ints  # the core's columns at their upper bounds


@dataclass(frozen=True, eq=False)
class Prices:
    rows: Floats
    offers: Floats  # their costs less these prices, as for the core
    core: Floats
    order: Ints  # the offers by demand, the cheapest first
    level: float  # what the rows and the core add to a cut, with the next two
    slope: Floats
    gains: Floats  # by gate
    basis: Basis | None = None


class Cut(NamedTuple):
    """The block costs at least `level + slope @ design`, whatever the design."""

    level: float
    slope: Floats
    cost: float  # at the design that it was made for


def tariff_of(block: Block, costs: Floats, penalty: float) -> Tariff:
    offers = np.append(costs, 0.0)[block.offers.column]
    offers[block.short] = 2 * penalty * block.goods  # at a tie with the rows, an LP would stall
    return Tariff(offers, costs[block.core.column], penalty)


def priced(block: Block, tariff: Tariff, rows: Floats, basis: Basis | None = None) -> Prices:
    """Any prices of the right signs give true cuts, so no rounding can make a false one."""
    sides = np.where(rows > 0, block.row_lower, block.row_upper)
    rows = np.where(np.isinf(sides), 0.0, rows)
    offers = tariff.offers - block.offers.across @ rows
    core = tariff.core - block.core.across @ rows
    level = rows @ np.where(np.isinf(sides), 0.0, sides) + np.maximum(core, 0.0) @ block.core_lower
    return Prices(
        rows=rows,
        offers=offers,
        core=core,
        order=in_order(offers, block.start),
        level=float(level),
        slope=-(block.design_cells.T @ rows),
        gains=sum_by(block.core.gate, np.minimum(core, 0.0) * block.core.upper, len(block.gates)),
        basis=basis,
    )


def shared_out(block: Block, prices: Prices, design: Floats) -> tuple[Ints, Ints]:
    """The offers that are cheaper than the last that their demand needs, and those last ones."""
    share = block.switches(design)[1]
    left = (block.need - block.promised @ design) * (1 - 1e-12)
    last = block.start[1:] - 1
    waiting = np.arange(len(last))
    first = 0
    width = 4
    while len(waiting):  # most demands are met by their first few offers
        places = block.start[waiting, None] + np.arange(first, first + width)
        places = np.minimum(places, last[waiting, None])
        offers = prices.order[places]
        filled = np.cumsum(block.offers.upper[offers] * share[block.offers.gate[offers]], axis=1)
        met = (filled >= left[waiting, None]) | (places == last[waiting, None])
        done = met[:, -1]
        last[waiting[done]] = places[done, 0] + met[done].argmax(axis=1)
        waiting = waiting[~done]
        left[waiting] -= filled[~done, -1]
        first = first + width
        width = 2 * width
    depth = last - block.start[:-1]
    before = np.repeat(last - np.cumsum(depth), depth) + np.arange(depth.sum())
    return prices.order[before], prices.order[last]


def cut_at(block: Block, prices: Prices, design: Floats) -> Cut:
    cheaper, last = shared_out(block, prices, design)
    worth = prices.offers[last]
    saved = (prices.offers[cheaper] - worth[block.home[cheaper]]) * block.offers.upper[cheaper]
    by_gate = prices.gains + sum_by(block.offers.gate[cheaper], saved, len(block.gates))
    gains = sum_by(block.switches(design)[0], by_gate, len(design) + 1)
    level = prices.level + float((worth * block.need).sum() + gains[-1])
    slope = prices.slope + gains[:-1] - block.promised.T @ worth
    return Cut(level, slope, level + float(slope @ design))
