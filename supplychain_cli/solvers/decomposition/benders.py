"""The search: cuts at fractional designs until the relaxation is solved, then at whole ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.solvers.decomposition.costing import FINE, Costed, Costing, Estimate
from supplychain_cli.solvers.decomposition.exploring import Explorer, Standing
from supplychain_cli.solvers.decomposition.master import Master, Wish
from supplychain_cli.solvers.decomposition.operation import Aim
from supplychain_cli.solvers.decomposition.pricing import Prices
from supplychain_cli.solvers.journal import Entry

# The share of the way from the core point to the master's (Fischetti, Ljubić and Sinnl's in-out).
_ESTIMATE_STEP = 0.3
_LP_STEP = 0.7
_ESTIMATES = 12  # cuts without an LP, between two with one
_ROOT_ROUNDS = 100
_NODES = 150
_PROPOSALS = 5  # designs that are costed after one MILP
_MISSES = 3  # rounds of exploring that may give nothing
_RIPE = 5e-3
_ROUGH = 1e-3  # the gap of the first LP


class Hint(NamedTuple):
    """Where a like search has been: its core, and the prices of all the blocks' rows."""

    core: Floats
    prices: Floats

    def pack(self) -> Entry:
        return self._asdict()

    @staticmethod
    def unpack(entry: Entry) -> "Hint | None":
        return Hint(entry["core"], entry["prices"]) if "core" in entry else None


@dataclass(eq=False)
class Benders:
    """It can be stopped and run on. Values are of the costs that it was given."""

    costing: Costing
    master: Master
    core: Floats  # a fractional design, near the relaxation's optimum
    known: list[list[Prices]]  # the latest first
    bound: float
    best: Costed | None = None
    work: int = 0
    found: Callable[[Costed], None] = lambda costed: None  # sees every feasible design
    finished: bool = False  # running on would gain nothing
    _rounds: int = 0  # of the relaxation
    _left: float = 0.0  # how far above the bound the last of those was
    _nodes: int = _NODES
    _explorer: Explorer | None = None
    _tried: set[bytes] = field(default_factory=set)
    _random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    @property
    def value(self) -> float:
        return np.inf if self.best is None else self.best.cost

    @property
    def gap(self) -> float:
        return self.value - self.bound

    def holding(self, choice: int, value: float) -> "Benders":
        """A search among the designs with one choice made, from all that this one has learnt."""
        master = self.master.holding(choice, value)
        core = self.core.copy()
        core[choice] = value
        return Benders(self.costing, master, core, self.known, self.bound, _rounds=_ROOT_ROUNDS)

    def run(self, enough: Callable[[], bool], stop: Stop) -> None:
        """Minimise, until there is `enough`."""

        def done() -> bool:
            return enough() or stop.due() or self.finished

        while self._rounds < _ROOT_ROUNDS and not done():
            self._relax(done, stop)
        while self._relaxed(stop) is not None and not done():
            self._branch(done, stop)

    def hint(self) -> Hint:
        return Hint(self.core, np.concatenate([np.zeros(0), *(own.rows for own in self.known[0])]))

    def cost(
        self,
        designs: Sequence[Floats | None],
        stop: Stop,
        cutoff: float | None = None,
        point: Floats | None = None,
    ) -> list[Costed | None]:
        """Cost the designs that are new and may beat the cutoff, by default the best so far.

        A fractional `point` is costed beside them, and comes first in the result.
        """
        limit = self.value if cutoff is None else cutoff
        tasks = [] if point is None else [(point, self._estimate(point), False)]
        for design in (self.master.made_whole(one) for one in designs if one is not None):
            key = _key(design)
            if key not in self._tried and self.master.allows(design):
                estimate = self._estimate(design)
                tasks += [(design, estimate, True)] if estimate.total < limit else []
                self._tried.add(key)

        def solve(task: tuple[Floats, Estimate, bool]) -> list[Costed | None]:
            design, estimate, whole = task
            if whole:
                return self._from_inside(design, estimate, limit, stop)
            return [self.costing.solve(design, estimate, Aim(FINE, self.bound), stop)]

        results = self.costing.workers.map(solve, tasks)
        for (design, _, whole), steps in zip(tasks, results, strict=True):
            for costed in filter(None, steps):
                self.master.add(costed.cuts)
                self.work += costed.work
            if steps[-1] is None:
                self.forget([design])
            elif whole and steps[-1].design is design:
                self.keep(steps[-1])
        return [steps[-1] for steps in results]

    def forget(self, designs: Sequence[Floats]) -> None:
        """Let these be costed again."""
        self._tried -= set(map(_key, designs))

    def keep(self, costed: Costed) -> None:
        if costed.feasible:
            if costed.cost < self.value:
                self.best = costed
            self.found(costed)

    def _from_inside(
        self, design: Floats, estimate: Estimate, limit: float, stop: Stop
    ) -> list[Costed | None]:
        """The design's own LP follows only if the cut from inside leaves it a chance."""
        costing = self.costing
        inside = costing.solve_inside(design, self.core, estimate, limit, stop)
        if inside is None:
            return [None]
        estimate = costing.estimate(design, [inside.prices])
        if estimate.total >= limit:
            pairs = zip(inside.outcomes, estimate.cuts, strict=True)
            outcomes = [outcome._replace(cut=cut) for outcome, cut in pairs]
            return [replace(inside, outcomes=outcomes)]
        return [inside, costing.solve(design, estimate, Aim(0.0, limit), stop)]

    def _relax(self, done: Callable[[], bool], stop: Stop) -> None:
        """One LP closes in on the relaxation, while another tries a whole design."""
        turn = self._rounds
        self._rounds = self._rounds + 1
        core = self.core
        for _ in range(_ESTIMATES):
            if (relaxed := self._relaxed(stop)) is None or done():
                return
            point = core + _ESTIMATE_STEP * (relaxed - core)
            core = (core + relaxed) / 2
            if self._estimate(point, 1).total - self.bound <= 0.3 * self._left:
                break
        if (relaxed := self._relaxed(stop)) is None or done():
            return
        point = self.core + _LP_STEP * (relaxed - self.core)
        self.core = (self.core + relaxed) / 2
        # Far from the relaxation's optimum, a rounded design is poor and its LP slow.
        ripe = turn > 1 and self._left <= _RIPE * abs(self.bound)
        designs = [self.master.rounded(stop)] if ripe or self.best is None else []
        if (costed := self.cost(designs, stop, point=point)[0]) is None:
            self.finished = not stop.due()
            return
        self.known = [costed.prices, self.known[0]]
        self._left, size = costed.cost - self.bound, abs(self.bound)
        if turn >= 2 and self._left <= max(0.15 * min(self.gap, 0.01 * size), 1e-6 * size):
            self._rounds = _ROOT_ROUNDS

    def _branch(self, done: Callable[[], bool], stop: Stop) -> None:
        """The master's MILP proves the bound. Where it is hard, small parts of it find designs."""
        before = (self.gap, len(self._tried))
        bound = self.bound
        start = self.best.design if self.best else None
        gap = 0.1 * self.gap if np.isfinite(self.gap) else 0.0
        result, met = self.master.best(Wish(self._nodes, start, gap), stop)
        self.work += result.work
        self.cost([result.values, *met][: _PROPOSALS if self.best else 1], stop)
        self._raise_bound(result.bound)
        if stop.due():
            return
        if result.values is None:
            self.finished = True
        elif result.status != "optimal":
            self._nodes = min(3 * self._nodes, 10**9)
            stuck = self.bound - bound < 0.1 * self.gap
            self._explore(result.work * (8 if stuck else 1), done, stop)
        elif (self.gap, len(self._tried)) == before and not done():
            # The master's best design breaks a row, so that must cost more.
            self.finished = self.costing.severity > 1e6
            self.costing = replace(self.costing, severity=10 * self.costing.severity)
            self.known = [self.costing.repriced(self.known[0])]
            self._tried.clear()

    def _explore(self, work: int, done: Callable[[], bool], stop: Stop) -> None:
        """For this much work, and for as long as it pays."""
        limit = self.work + work
        misses = 0
        while (misses < _MISSES or self.work < limit) and self.best is not None and not done():
            self._explorer = explorer = self._explorer or Explorer(self.master, self.best)
            value = self.value
            leads = explorer.round(
                Standing(self.costing, self.best, self.core, self.known[0], stop)
            )
            results = self.cost([design for lead in leads for design in lead.designs], stop)
            for lead in leads:
                for costed in lead.solved:
                    self.master.add(costed.cuts)
                if lead.plan is not None and lead.plan.cost < self.value:
                    self.keep(lead.plan)
                own = [c for c in results if c and any(c.near(design) for design in lead.designs)]
                least = min((c.cost for c in (*own, lead.plan) if c and c.feasible), default=np.inf)
                explorer.credit(lead.way, lead.work + sum(c.work for c in own), won=least < value)
                self.work += lead.work
            misses = 0 if self.value < value else misses + 1

    def _raise_bound(self, bound: float) -> None:
        """Only the whole MILP may call a case infeasible, and a plan at hand can refute a bound."""
        if np.isfinite(bound) and bound <= self.value + self.master.rounding:
            self.bound = max(self.bound, min(bound, self.value))

    def _relaxed(self, stop: Stop) -> Floats | None:
        """The master's fractional design."""
        result = self.master.relaxed(stop)
        self._raise_bound(result.bound)
        self.finished |= result.values is None and not stop.due()
        return result.values

    def _estimate(self, design: Floats, depth: int = 2) -> Estimate:
        estimate = self.costing.estimate(design, self.known[:depth])
        self.master.add(estimate.cuts)
        return estimate


def _key(design: Floats) -> bytes:
    return (np.round(design, 6) + 0.0).tobytes()


def least_cost(costing: Costing, columns: Ints | slice = slice(None)) -> float:
    """With each column at its better bound."""
    compact = costing.split.compact
    costs = costing.costs[columns]
    return float(np.minimum(costs * compact.lower[columns], costs * compact.upper[columns]).sum())


def started(costing: Costing, stop: Stop, hint: Hint | None = None) -> Benders | None:
    """With a first cut, at the hint or with every site open. None if its LP did not finish."""
    split = costing.split
    core = np.clip(hint.core, split.lower, split.upper) if hint else split.upper
    prices = costing.at_rows(hint.prices) if hint else costing.repriced()
    if (first := costing.solve(core, costing.estimate(core, [prices]), Aim(_ROUGH), stop)) is None:
        return None
    costs = costing.costs[split.design]
    size = np.abs(costs) @ core + sum(abs(outcome.cost) for outcome in first.outcomes)
    floors = [
        least_cost(costing, block.core.column) + np.minimum(tariff.offers, 0.0) @ block.offers.upper
        for block, tariff in zip(split.blocks, costing.tariffs, strict=True)
    ]
    master = Master(split, costs, np.array(floors), float(size) or 1.0)
    master.add(first.cuts)
    benders = Benders(costing, master, core, [first.prices], least_cost(costing), work=first.work)
    if (core[split.whole] % 1 == 0).all() and master.allows(core):
        benders.keep(first)
    return benders
