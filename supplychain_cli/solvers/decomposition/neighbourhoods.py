"""From a relaxed solution to a plan, and on to better ones, by small LPs and MILPs.

The first are over the options that the prices favour, as in kernel search (Guastaroba and
Speranza). Each later one frees a few neighbouring sites and their customers, as Kong does, or the
closest calls among those customers, or a few periods.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Bools, Floats, Ints, sum_by
from supplychain_cli.solvers.decomposition.compact import Compact
from supplychain_cli.solvers.decomposition.diving import dive
from supplychain_cli.solvers.decomposition.options import NONE, Options, Ranking
from supplychain_cli.solvers.decomposition.parts import Move, part_of, rounded_up

# Only a repair with full care goes on if its dive fails. One in haste has a short dive too.
Care = Literal["haste", "full", "trial"]
_LANES = 10  # that a freed customer may choose from
_FIRST_TERMS = 12_000  # of the deliveries that may make room for a repair
_FEW_TERMS = 1_500  # likewise, in a MILP
_TERMS_PER_SITE = 2_000


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """Safe to share among threads."""

    compact: Compact
    costs: Floats
    ranking: Ranking
    merit: Ints  # by site, its rank among those that the relaxation would open

    @property
    def options(self) -> Options:
        return self.ranking.options

    def first(self, relaxed: Floats, stop: Stop, care: Care) -> Move:
        """A plan near a relaxed solution: with its design if it can, or with other sites."""
        compact = self.compact
        options = self.options
        ranking = self.ranking
        routing = compact.whole & ~options.designed
        values = rounded_up(relaxed, routing, compact.ties, compact.lower)
        if compact.holds(values):
            return Move(values, 0)
        involved = routing & (values > 0) & (abs(compact.cells[compact.broken(values)]).sum(0) > 0)
        split = options.with_any(options.used(involved))
        used = options.used(values)
        opened = options.opened(values)[options.origin]
        near = used | ranking.best(opened, 3)
        lanes = (split & near) | ranking.contested(near, used, _FIRST_TERMS, None)
        core = (options.option == NONE) & ~options.designed
        move = dive(
            part_of(compact, values, core | self._columns(lanes)),
            self.costs,
            stop,
            careful=care != "haste",
        )
        if care != "full":
            return move
        anywhere = options.option == NONE
        few = (split & near) | ranking.contested(near, used, _FEW_TERMS, None)
        for share, free in (
            (0.1, core | self._columns(few)),
            (0.2, anywhere | self._columns(split & (near | ranking.best(~opened, 4)))),
            (0.4, anywhere | self._columns(self._widest(lanes, near, opened))),
        ):
            if move.values is None and not stop.due():
                part = part_of(compact, values, free)
                further = part.solve(self.costs, stop.share(share), improving=False, nodes=50)
                move = Move(further.values, move.work + further.work)
        return move

    def _widest(self, lanes: Bools, near: Bools, opened: Bools) -> Bools:
        wide = near | self.ranking.best(~opened, 8)
        return lanes | self.ranking.contested(wide, lanes, 5 * _FIRST_TERMS, None)

    def move(self, values: Floats, size: float, random: np.random.Generator, stop: Stop) -> Move:
        """Free about so many open sites that lie near one another."""
        options = self.options
        ranking = self.ranking
        opened = options.opened(values)
        used = options.used(values)
        periods = self._some_periods(random)
        freed = self._neighbours(opened, used, size if periods is None else 3 * size, random)
        own = options.with_any(used & freed[options.origin])
        terms = _TERMS_PER_SITE * size
        whole_sites = periods is None and options.terms[own & used].sum() * _LANES <= 2 * terms
        if whole_sites:
            freed |= self._rivals(opened, own, int(2 * size) + 1, random)
        lanes = own & (
            used
            | ranking.best(own & freed[options.origin], _LANES if whole_sites else 2)
            | ranking.best(own & (opened & ~freed)[options.origin], 2 if whole_sites else 1)
        )
        if not whole_sites:
            noise = random.lognormal(0.0, 1.0, len(options.start) - 1)
            lanes = ranking.contested(lanes, used, terms, noise)
        core = (options.option == NONE) & (~self.compact.whole | freed[options.site])
        free = core | self._columns(lanes)
        if not whole_sites:
            free &= ~options.designed
        if periods is not None:
            free &= periods[options.period]
        return part_of(self.compact, values, free).solve(self.costs, stop, improving=True)

    def _some_periods(self, random: np.random.Generator) -> Bools | None:
        """Half of the time, a third of the horizon, if whole numbers vary by period."""
        period = self.options.period
        count = int(period[self.compact.whole].max(initial=NONE)) + 1
        if count < 3 or random.random() < 0.5:
            return None
        first = random.integers(count - count // 3 + 1)
        periods = np.zeros(int(period.max()) + 2, bool)
        periods[first : first + count // 3] = periods[NONE] = True
        return periods

    def _neighbours(
        self, opened: Bools, used: Bools, size: float, random: np.random.Generator
    ) -> Bools:
        options = self.options
        serving = np.flatnonzero(np.bincount(options.origin[used], minlength=1)[: len(opened) - 1])
        seed = random.choice(serving if len(serving) else np.flatnonzero(opened))
        distance = self._distance(options.with_any(used & (options.origin == seed)))
        distance *= random.lognormal(0.0, 0.4, len(opened))
        distance[seed] = -np.inf
        count = max(int(size + random.random()), 1)
        freed = np.zeros(len(opened), bool)
        freed[np.argsort(np.where(opened, distance, np.inf))[:count]] = True
        return freed & opened

    def _rivals(self, opened: Bools, own: Bools, count: int, random: np.random.Generator) -> Bools:
        """Closed sites compete by how near they are and by how much the relaxation likes them."""
        promise = (self._distance(own) + 1) * (np.append(self.merit, 0) + 0.2 * len(opened))
        promise *= random.lognormal(0.0, 0.6, len(opened))
        closed = ~opened & np.append(self.options.open != NONE, False)
        rivals = np.zeros(len(opened), bool)
        rivals[np.argsort(np.where(closed, promise, np.inf))[:count]] = True
        return rivals & closed

    def _distance(self, own: Bools) -> Floats:
        """By site, about its best rank among these options."""
        listed, rank = self.ranking.ranks(own)
        count = len(self.options.open) + 1
        distance = 1 / (sum_by(self.options.origin[listed], 1 / (1.0 + rank), count) + 1e-3)
        distance[-1] = 1e9
        return distance

    def _columns(self, options: Bools) -> Bools:
        return np.append(options, False)[self.options.option]
