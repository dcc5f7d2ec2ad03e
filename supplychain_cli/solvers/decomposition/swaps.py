"""The LP of one block, in which only some demands may leave the offers that they start with."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import hstack, vstack

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.model.arrays import Floats, Ints, sum_by
from supplychain_cli.solvers.decomposition.blocks import Block
from supplychain_cli.solvers.decomposition.compact import TOLERANCE, as_matrix, links
from supplychain_cli.solvers.decomposition.pricing import Basis, Prices, Tariff, shared_out

_NONE = np.zeros(0, int)
_SPARSE = 20  # terms of a column
_SHUT = 1e-7  # a site that is open less than this is closed


@dataclass(frozen=True, eq=False)
class Start:
    """Each demand with the offers that known prices give it, and the core at its least."""

    block: Block
    tariff: Tariff
    known: Prices
    room: Floats  # by offer, as is the next
    taken: Floats
    last: Ints  # by demand, the dearest offer that it needs
    core: Ints  # the columns that have any room
    core_upper: Floats
    row_lower: Floats  # less what the design and the offers take
    row_upper: Floats

    @cached_property
    def cost(self) -> float:
        return float(np.einsum("i,i", self.tariff.offers, self.taken))

    @cached_property
    def missed(self) -> Floats:
        """By row, what the start lacks; or its excess, below 0."""
        least = self.block.core.across.T @ self.block.core_lower
        return np.maximum(self.row_lower - least, 0.0) + np.minimum(self.row_upper - least, 0.0)

    def amounts(self, free: Ints, swaps: Floats) -> Floats:
        amounts = self.taken.copy()
        amounts[free] += swaps
        amounts[self.last] -= sum_by(self.block.home[free], swaps, len(self.last))
        return amounts


class Answer(NamedTuple):
    core: Floats
    free: Ints
    swaps: Floats
    cost: float
    broken: bool
    prices: Floats  # of the block's rows
    basis: Basis
    work: int


class _Limits(NamedTuple):
    low: Floats  # by swap, as is the next
    high: Floats
    demands: Ints  # those with several swaps, whose sum is limited by the next two
    least: Floats
    most: Floats


def start_of(block: Block, tariff: Tariff, design: Floats, known: Prices) -> Start:
    share = block.switches(design)[1]
    share = np.where(share > _SHUT, share, 0.0)
    room = block.offers.upper * share[block.offers.gate]
    cheaper, last = shared_out(block, known, design)
    taken = np.zeros(len(room))
    taken[cheaper] = room[cheaper]
    need = block.need - block.promised @ design
    taken[last] = need - sum_by(block.home[cheaper], room[cheaper], len(last))
    room[last] = np.maximum(room[last], taken[last])
    used = block.offers.across.T @ taken + block.design_cells @ design
    core_upper = np.maximum(block.core.upper * share[block.core.gate], block.core_lower)
    core = np.flatnonzero(core_upper > 0)
    return Start(
        block=block,
        tariff=tariff,
        known=known,
        room=room,
        taken=taken,
        last=last,
        core=core,
        core_upper=core_upper[core],
        row_lower=block.row_lower - used,
        row_upper=block.row_upper - used,
    )


def best_swaps(start: Start, free: Ints, before: Answer | None, stop: Stop) -> Answer | None:
    """Each `free` offer may be swapped against its demand's last. None if the LP did not finish.

    A row that the start breaks has a slack at the penalty.
    """
    block = start.block
    tariff = start.tariff
    last = start.last[block.home[free]]
    limits = _limits(start, free)
    slack = np.flatnonzero(np.abs(start.missed) > 1e-11)
    shape = len(slack), len(start.missed)
    across = vstack(
        [
            block.core.across[start.core],
            block.offers.across[free] - block.offers.across[last],
            links(np.arange(len(slack)), slack, np.sign(start.missed[slack]), shape),
        ],
        format="csr",
    )
    lower = np.r_[block.core_lower[start.core], limits.low, np.zeros(len(slack))]
    upper = np.r_[start.core_upper, limits.high, np.abs(start.missed[slack])]
    swapping = tariff.offers[free] - tariff.offers[last]
    costs = np.r_[tariff.core[start.core], swapping, np.full(len(slack), tariff.penalty)]
    prices = _idle_prices(start)
    if not len(costs):
        return Answer(lower, free, lower, start.cost, False, prices, Basis(*[_NONE] * 6), 0)

    rows = np.flatnonzero(np.bincount(across.indices, minlength=len(prices)))
    shared = np.flatnonzero(np.isin(block.home[free], limits.demands))
    sums = limits.demands.searchsorted(block.home[free[shared]])
    sums = links(len(start.core) + shared, sums, 1.0, (len(costs), len(limits.demands)))
    cells = hstack([across[:, rows], sums], format="csr")
    sides = np.r_[start.row_lower[rows], limits.least], np.r_[start.row_upper[rows], limits.most]
    # If a basis is short, HiGHS fills it with rows at a price of 0. Make that the known one.
    shift = np.r_[start.known.rows[rows], np.zeros(len(limits.demands))] * (sides[0] == sides[1])
    model = _model(as_matrix(cells, lower, upper), costs - cells @ shift, *sides)
    if (basis := before.basis if before else _basis_at(start)) is not None:
        kept = np.isin(start.core, basis.core), np.isin(free, basis.offers)
        tight = np.isin(rows, basis.rows), np.isin(limits.demands, basis.demands)
        raised = before.free[before.swaps > 0] if before else _NONE
        full = np.isin(start.core, basis.full), np.isin(free, raised) | (limits.high <= 0)
        model.set_basic(
            np.r_[*kept, np.isin(slack, basis.slacks)],
            ~np.r_[*tight],
            np.r_[*full, np.zeros(len(slack), bool)],
        )
    result = model.solve(stop)
    if result.status != "optimal" or result.values is None:
        return None

    values = np.clip(result.values, lower, upper)
    ends = [len(start.core), len(start.core) + len(free)]
    core, swaps, slacks = np.split(values, ends)
    prices[rows] = (model.duals() + shift)[: len(rows)]
    basic, loose = model.basic()
    in_core, in_swaps, in_slacks = np.split(basic, ends)
    tight_rows, tight_sums = np.split(~loose, [len(rows)])
    basis = Basis(
        core=start.core[in_core],
        offers=free[in_swaps],
        slacks=slack[in_slacks],
        rows=rows[tight_rows],
        demands=limits.demands[tight_sums],
        full=start.core[core >= start.core_upper],
    )
    broken = bool(slacks.max(initial=0.0) > TOLERANCE)
    cost = start.cost + float(np.einsum("i,i", costs, values))
    return Answer(core, free, swaps, cost, broken, prices, basis, result.work + len(costs) // 100)


def _model(columns: Matrix, costs: Floats, row_lower: Floats, row_upper: Floats) -> Highs:
    rows = Matrix(np.zeros(len(row_lower) + 1, int), _NONE, np.zeros(0), row_lower, row_upper)
    model = Highs(rows, np.zeros(0), np.zeros(0), _NONE)
    model.add_columns(columns, costs)
    model.set_options(presolve="off")
    if np.diff(columns.start).max() <= _SPARSE:  # Devex is then quicker, and else may stall
        model.set_options(simplex_dual_edge_weight_strategy=1)
    return model


def _limits(start: Start, free: Ints) -> _Limits:
    """With its bounds drawn tight, a demand's only swap needs no row."""
    homes, home, counts = np.unique(start.block.home[free], return_inverse=True, return_counts=True)
    last = start.last[homes]
    least = start.taken[last] - start.room[last]
    most = start.taken[last]
    low = -start.taken[free]
    high = start.room[free] - start.taken[free]
    others_low = sum_by(home, low, len(homes))[home] - low
    others_high = sum_by(home, high, len(homes))[home] - high
    return _Limits(
        low=np.clip(least[home] - others_high, low, 0.0),
        high=np.clip(most[home] - others_low, 0.0, high),
        demands=homes[counts > 1],
        least=least[counts > 1],
        most=most[counts > 1],
    )


def _idle_prices(start: Start) -> Floats:
    """The rows of a closed site are in no LP. They keep their prices, where those cost nothing."""
    known = start.known.rows
    side = np.where(known > 0, start.row_lower, start.row_upper)
    return np.where(np.abs(side) <= 1e-9, known, 0.0)


def lasting_basis(start: Start, basis: Basis) -> Basis:
    """For another start. A basic swap stands for two offers that share their demand."""
    homes = np.setdiff1d(start.block.home[basis.offers], basis.demands)
    return basis._replace(offers=np.r_[basis.offers, start.last[homes]], demands=_NONE)


def _basis_at(start: Start) -> Basis | None:
    if (basis := start.known.basis) is None:
        return None
    last = start.last[start.block.home[basis.offers]]
    return basis._replace(offers=basis.offers[np.isin(last, basis.offers)])
