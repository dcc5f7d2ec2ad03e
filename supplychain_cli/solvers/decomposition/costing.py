"""What designs cost: all blocks of the operation together, shared among threads."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.decomposition.operation import Aim, Outcome, operate
from supplychain_cli.solvers.decomposition.pricing import (
    Cut,
    Prices,
    Tariff,
    cut_at,
    priced,
    shared_out,
    tariff_of,
)
from supplychain_cli.solvers.decomposition.split import Split
from supplychain_cli.solvers.decomposition.swaps import start_of
from supplychain_cli.solvers.workers import Workers

FINE = 1e-5  # the gap of an LP at a fractional design
_INSIDE = 1e-3


class Estimate(NamedTuple):
    """Cuts without an LP, from those of the known prices that give each block's highest."""

    cuts: list[Cut]
    prices: list[Prices]
    total: float


@dataclass(frozen=True, eq=False)
class Costed:
    """A design with its operation. The lists are by block."""

    design: Floats
    outcomes: list[Outcome]
    cost: float

    def near(self, design: Floats | None) -> bool:
        """Whether it is of this design, or from just inside it."""
        return design is not None and np.allclose(design, self.design, rtol=0.01, atol=0.01)

    @property
    def cuts(self) -> list[Cut]:
        return [outcome.cut for outcome in self.outcomes]

    @property
    def prices(self) -> list[Prices]:
        return [outcome.prices for outcome in self.outcomes]

    @property
    def feasible(self) -> bool:
        return all(outcome.used is not None for outcome in self.outcomes)

    @property
    def work(self) -> int:
        return sum(outcome.work for outcome in self.outcomes)


@dataclass(frozen=True, eq=False)
class Costing:
    """A broken row costs more than any unit of goods does, and `severity` times that."""

    split: Split
    costs: Floats  # by column of the relaxation
    workers: Workers
    severity: float = 1.0

    @cached_property
    def tariffs(self) -> list[Tariff]:
        penalty = 3 * self.severity * (self._dearest() or 1.0)
        return [tariff_of(block, self.costs, penalty) for block in self.split.blocks]

    def _dearest(self) -> float:
        """A column may also cost through a row that adds up money, as for `cost_at_risk`."""
        compact = self.split.compact
        costs = np.abs(self.costs)
        money = np.flatnonzero(compact.program.columns.money[compact.column])
        if len(money):
            cells = abs(compact.cells)
            sums = cells[:, money].tocoo()
            worth = np.zeros(cells.shape[0])
            np.maximum.at(worth, sums.row, costs[money][sums.col] / sums.data)
            costs += worth @ cells
        costs[self.split.design] = 0.0
        return float((costs / compact.goods)[compact.upper > 0].max(initial=0.0))

    def repriced(self, earlier: list[Prices] | None = None) -> list[Prices]:
        """These costs at the rows' prices under others, or at none."""
        if earlier is None:
            return self.at_rows(np.zeros(sum(len(block.rows) for block in self.split.blocks)))
        triples = zip(self.split.blocks, self.tariffs, earlier, strict=True)
        return [priced(block, tariff, own.rows, own.basis) for block, tariff, own in triples]

    def at_rows(self, rows: Floats) -> list[Prices]:
        """These costs at the prices of all the blocks' rows, one block after another."""
        blocks = self.split.blocks
        parts = np.split(rows, np.cumsum([len(block.rows) for block in blocks], dtype=int))
        return [priced(*own) for own in zip(blocks, self.tariffs, parts, strict=False)]

    def estimate(self, design: Floats, known: list[list[Prices]]) -> Estimate:
        cuts = []
        chosen = []
        for block, options in zip(self.split.blocks, zip(*known, strict=True), strict=True):
            own = [cut_at(block, prices, design) for prices in options]
            best = int(np.argmax([cut.cost for cut in own]))
            cuts.append(own[best])
            chosen.append(options[best])
        fixed = float(self.costs[self.split.design] @ design)
        return Estimate(cuts, chosen, fixed + sum(cut.cost for cut in cuts))

    def solve(self, design: Floats, estimate: Estimate, aim: Aim, stop: Stop) -> Costed | None:
        """From an estimate at this design or near it. None if an LP did not finish."""
        blocks = self.split.blocks
        tariffs = self.tariffs

        def run(number: int) -> Outcome | None:
            start = start_of(blocks[number], tariffs[number], design, estimate.prices[number])
            limit = estimate.cuts[number].cost + max(aim.limit - estimate.total, 0.0)
            return operate(start, design, Aim(aim.gap, limit), stop)

        done = self.workers.map(run, range(len(blocks)))
        outcomes = [outcome for outcome in done if outcome is not None]
        if len(outcomes) < len(done):
            return None
        fixed = float(self.costs[self.split.design] @ design)
        return Costed(design, outcomes, fixed + sum(outcome.cost for outcome in outcomes))

    def solve_inside(
        self, design: Floats, core: Floats, estimate: Estimate, limit: float, stop: Stop
    ) -> Costed | None:
        """A closed site's prices say nothing, so a whole design is cut a little way to the core."""
        return self.solve(design + _INSIDE * (core - design), estimate, Aim(FINE, limit), stop)

    def values(self, costed: Costed) -> Floats:
        """Of the relaxation's columns, for a feasible design."""
        values = np.zeros(len(self.costs))
        values[self.split.design] = costed.design
        for outcome in costed.outcomes:
            if outcome.used is not None:
                values[outcome.used[0]] = outcome.used[1]
        return values

    def reduced(self, design: Floats, known: list[Prices]) -> Floats:
        """The operation's costs, less the prices of all its rows and demands."""
        reduced = np.zeros(len(self.costs) + 1)
        for block, prices in zip(self.split.blocks, known, strict=True):
            worth = prices.offers[shared_out(block, prices, design)[1]]
            reduced[block.offers.column] = prices.offers - worth[block.home]
            reduced[block.core.column] = prices.core
        return reduced[:-1]
