"""The best operation of one block under one design, by LPs that leave most demands out.

Each demand starts with the offers that known prices give it. The LP may only *swap* a few offers
against the last that their demand needs: first those that the prices nearly chose, then those that
its own prices call in.
"""

from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.solvers.decomposition.compact import TOLERANCE
from supplychain_cli.solvers.decomposition.pricing import Cut, Prices, cut_at, priced
from supplychain_cli.solvers.decomposition.swaps import Answer, Start, best_swaps, lasting_basis

_SWAPS_PER_ROW = 2
_OFFERS_PER_SWAP = 100
_FEWEST_SWAPS = 400
_FAINT = 0.05  # a site that is open less than this still has its prices settled as if it were
_OF_EXCESS = 0.2
_PRICED = 1e-7  # the least gain that calls an offer in, with the middle cost at 10


class Aim(NamedTuple):
    """How far a cut may lie below its cost: by a share, or by part of any excess over a limit."""

    gap: float
    limit: float = np.inf

    def leeway(self, cost: float, turn: int) -> float:
        """A gap that is hard to reach gives way, turn by turn. One of 0 never does."""
        gap = self.gap * 3.0 ** min(max(turn - 2, 0), 5)
        return max(gap * abs(cost), _OF_EXCESS * (cost - self.limit))


class Outcome(NamedTuple):
    cut: Cut
    prices: Prices
    cost: float  # with the penalty of any broken rows
    used: tuple[Ints, Floats] | None  # columns and their values; None if a row is broken
    work: int


def operate(start: Start, design: Floats, aim: Aim, stop: Stop) -> Outcome | None:
    """None if an LP did not finish."""
    block = start.block
    known = start.known.offers
    others = start.room > 0
    others[start.last] = False
    regret = np.abs(_beyond(start, known, known[start.last]))
    count = max(_SWAPS_PER_ROW * len(block.rows), others.sum() // _OFFERS_PER_SWAP, _FEWEST_SWAPS)
    # A merged customer's swap has dozens of terms, where a lane's has four.
    terms = max(block.offers.across.nnz / max(len(others), 1), 2.0)
    count = max(int(count * (2 / terms) ** 0.75), 1)
    free = _least(np.flatnonzero(others), regret, count)
    answer = None
    work = 0
    turn = 0
    while True:
        if (answer := best_swaps(start, free, answer, stop)) is None:
            return None
        work += answer.work + len(others) // 2000 + 20
        others[free] = False
        amounts = start.amounts(free, answer.swaps)
        gains = _gains(start, free, amounts, answer.prices)
        wanted = np.flatnonzero((gains > _PRICED) & others)
        weight = np.maximum(start.room[wanted], _FAINT * block.offers.upper[wanted])
        saving = gains[wanted] * block.goods[block.home[wanted]]
        if (saving * weight).sum() <= aim.leeway(answer.cost, turn):
            break
        if answer.broken or len(wanted) > count:
            wanted = _one_a_demand(start, wanted, saving * start.room[wanted])
        free = np.sort(np.r_[free, _least(wanted, regret, max(count, len(free)))])
        turn += 1

    prices = priced(block, start.tariff, answer.prices, lasting_basis(start, answer.basis))
    cut = cut_at(block, prices, design)
    return Outcome(cut, prices, max(answer.cost, cut.cost), _used(start, answer, amounts), work)


def _used(start: Start, answer: Answer, amounts: Floats) -> tuple[Ints, Floats] | None:
    block = start.block
    if answer.broken or amounts[block.short].max(initial=0.0) > TOLERANCE:
        return None
    offers = np.flatnonzero(amounts > 0)
    offers = offers[block.offers.column[offers] >= 0]
    columns = np.r_[block.offers.column[offers], block.core.column[start.core]]
    return columns, np.r_[amounts[offers], answer.core]


def _beyond(start: Start, offers: Floats, demands: Floats) -> Floats:
    """How much dearer each offer is than its demand's own figure, for a unit of goods."""
    block = start.block
    beyond = offers - np.repeat(demands, np.diff(block.start))
    return beyond / block.goods[block.home] if block.goods.max(initial=1.0) > 1 else beyond


def _gains(start: Start, free: Ints, amounts: Floats, prices: Floats) -> Floats:
    """By offer that is not in the LP, what its swap would save at these prices."""
    block = start.block
    costs = start.tariff.offers - block.offers.across @ prices
    inside = np.r_[free, start.last]
    used = inside[amounts[inside] > 1e-9 * start.room[inside]]
    dearest = np.full(len(start.last), -np.inf)
    np.maximum.at(dearest, block.home[used], costs[used])
    cheapest = np.full(len(start.last), np.inf)
    np.minimum.at(cheapest, block.home[inside], costs[inside])
    gains = _beyond(start, costs, np.maximum(dearest, cheapest))
    return np.negative(gains, out=gains, where=start.taken <= 0)


def _least(places: Ints, keys: Floats, count: int) -> Ints:
    """So many of these places, with the lowest keys. Equals are taken evenly from all over."""
    if len(places) <= count:
        return places
    keys = keys[places]
    limit = np.partition(keys, count)[count]
    below = places[keys < limit]
    equal = places[keys == limit]
    evenly = np.linspace(0, len(equal), count - len(below), endpoint=False).astype(int)
    return np.sort(np.r_[below, equal[evenly]])


def _one_a_demand(start: Start, wanted: Ints, saving: Floats) -> Ints:
    """The swap that could save most. Wild prices call in nearly all, mostly in vain."""
    home = start.block.home[wanted]
    first = np.flatnonzero(np.diff(home, prepend=-1))
    most = np.repeat(np.maximum.reduceat(saving, first), np.diff(first, append=len(home)))
    best = np.flatnonzero(saving == most)
    return wanted[best[np.diff(home[best], prepend=-1) > 0]]
