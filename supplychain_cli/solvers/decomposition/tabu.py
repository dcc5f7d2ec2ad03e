"""A tabu search among designs, for where the master's MILP is too hard to find the best.

A step opens a site, closes one, or does both. Known prices give every step a bound, and LPs cost
those few that look best. The bounds are too low by an amount that is learnt for each site.
"""

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.solvers.decomposition.compact import sparse
from supplychain_cli.solvers.decomposition.costing import Costed, Costing
from supplychain_cli.solvers.decomposition.interchange import interchanges
from supplychain_cli.solvers.decomposition.master import Master
from supplychain_cli.solvers.decomposition.operation import Aim
from supplychain_cli.solvers.decomposition.pricing import Prices

_MOST_ROWS = 30  # of the master. With more, as for sizes, few such steps would be allowed
_MOST_CHOICES = 2_000
_TRIES = 5  # LPs for one step
_TENURE = 2, 7
_PATIENCE = 60  # steps, before it returns to the best design
_LEARNING = 0.3


def suits(master: Master) -> bool:
    return len(master.split.rows.lower) <= _MOST_ROWS and len(master.costs) <= _MOST_CHOICES


class Tabu:
    """Arrays over the design have one place more, which stands for no site."""

    def __init__(self, master: Master, start: Costed, random: np.random.Generator) -> None:
        count = len(start.design) + 1
        self.master = master
        self.current = self.best = start
        self.work = 0
        self._steps = self._since_best = 0
        self._barred_until = np.zeros(count, int)
        self._closing_bias, self._opening_bias = np.zeros((2, count))
        self._rows = np.pad(sparse(master.split.rows, count - 1).toarray(), ((0, 0), (0, 1)))
        self._random = random

    def take(self, costed: Costed) -> None:
        """Go on from here, if it is the best so far."""
        if costed.cost < self.best.cost:
            self.current = self.best = costed
            self._since_best = 0

    def step(self, costing: Costing, core: Floats, stop: Stop) -> Costed | None:
        """Returns the LP just inside the design that it leaves, for its cut."""
        self._steps += 1
        self._since_best += 1
        if self._since_best > _PATIENCE:
            self.current = self.best
            self._since_best = 0
        design = self.current.design
        estimate = costing.estimate(design, [self.current.prices])
        if (inside := costing.solve_inside(design, core, estimate, np.inf, stop)) is None:
            return None
        self.work += inside.work
        known = inside.prices, _with_closed_sites_unpriced(costing, inside)
        bounds = np.maximum(*(interchanges(costing, prices, design) for prices in known))
        self._move(costing, inside.prices, np.where(self._allowed(design), bounds, np.inf), stop)
        self.take(self.current)
        return inside

    def _move(self, costing: Costing, prices: list[Prices], bounds: Floats, stop: Stop) -> None:
        design = self.current.design
        least = np.inf
        chosen = None
        for _ in range(_TRIES):
            guesses = bounds + self._closing_bias[:, None] + self._opening_bias
            out, into = np.unravel_index(guesses.argmin(), guesses.shape)
            doubt = np.r_[self._closing_bias, self._opening_bias].std()
            if guesses[out, into] >= least + doubt:
                break
            bounds[out, into] = np.inf
            moved = np.append(design, 0.0)
            moved[[out, into]] = 0.0, 1.0
            moved = moved[:-1]
            costed = costing.solve(moved, costing.estimate(moved, [prices]), Aim(0.0, least), stop)
            if costed is None:
                break
            self.work += costed.work
            error = min(costed.cost - guesses[out, into], 0.01 * abs(self.best.cost))
            self._closing_bias[out] += _LEARNING * error
            self._opening_bias[into] += _LEARNING * error
            if costed.feasible and costed.cost < least:
                self.current = costed
                least = costed.cost
                chosen = [out, into]
        if chosen is not None:
            self._barred_until[chosen] = self._steps + 1 + self._random.integers(*_TENURE, 2)

    def _allowed(self, design: Floats) -> Bools:
        """By the site that is closed and the one that is opened."""
        free = np.zeros(len(design) + 1, bool)
        free[self.master.movable] = True
        free &= self._barred_until <= self._steps
        opened = np.append(design > 0.5, False)
        closing = free & opened
        opening = free & ~opened
        closing[-1] = opening[-1] = True
        allowed = closing[:, None] & opening
        allowed[-1, -1] = False
        rows = self.master.split.rows
        for row, lower, upper in zip(self._rows, rows.lower, rows.upper, strict=True):
            total = row[:-1] @ design - row[:, None] + row
            allowed &= (total >= lower - 1e-7) & (total <= upper + 1e-7)
        return allowed


def _with_closed_sites_unpriced(costing: Costing, costed: Costed) -> list[Prices]:
    """Opened in full, a site may have capacity to spare where a sliver of it had none."""
    rows = [np.zeros(0)]
    for block, prices in zip(costing.split.blocks, costed.prices, strict=True):
        shut = abs(block.design_cells) @ (costed.design < 0.5) > 0
        rows.append(np.where(shut & np.isinf(block.row_lower), 0.0, prices.rows))
    return costing.at_rows(np.concatenate(rows))
