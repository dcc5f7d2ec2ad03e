"""The best plan for some costs: a first plan, then better designs, their repair and the bound."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.decomposition.benders import Benders, Hint, started
from supplychain_cli.solvers.decomposition.costing import Costed, Costing
from supplychain_cli.solvers.decomposition.improving import Improver
from supplychain_cli.solvers.decomposition.master import Wish
from supplychain_cli.solvers.decomposition.neighbourhoods import Care
from supplychain_cli.solvers.decomposition.parts import Move
from supplychain_cli.solvers.decomposition.posing import Costs, Posed
from supplychain_cli.solvers.decomposition.repairing import Repairer
from supplychain_cli.solvers.decomposition.split import Split
from supplychain_cli.solvers.decomposition.strengthening import Strengthener
from supplychain_cli.solvers.workers import Workers

Done = Callable[[], bool]
# A relaxation that is only to be repaired is first solved no further than this.
_RELAXED_GAP = 1.5e-3
_TURN = 30_000  # the work of one way to improve, before the next has its turn
_NODES = 300
_FEW_LANES = 24
_MOST_DESIGNS = 40  # that are repaired
_MOST_FAILURES = 4


@dataclass(eq=False)
class Search:
    """Values and bounds are of the scaled costs. The plan only ever gets better."""

    posed: Posed
    costs: Costs
    workers: Workers
    seed: int = 0
    found: Callable[[Floats], None] = lambda values: None  # sees every plan
    accepts: Callable[[Floats], bool] = lambda values: True
    values: Floats | None = None  # of the compact's columns
    value: float = np.inf
    benders: Benders | None = None
    floor: float = -np.inf  # a bound from elsewhere than `benders`
    _may_split_anew: bool = True
    _has_good_plan: bool = False  # one from a design that was repaired with care
    _failures: int = 0  # of repairs
    _work: int = 0
    _waiting: list[Costed] = field(default_factory=list)  # relaxed solutions, the best first
    _repaired: list[Floats] = field(default_factory=list)  # designs
    _improver: Improver | None = None
    _strengthener: Strengthener | None = None

    @cached_property
    def by_column(self) -> Floats:
        return self.posed.compact.costs(self.costs.scaled)

    @property
    def bound(self) -> float:
        return min(max(self.floor, self.benders.bound if self.benders else -np.inf), self.value)

    @property
    def gap(self) -> float:
        return self.value - self.bound

    @property
    def work(self) -> int:
        return self._work + (self.benders.work if self.benders else 0)

    def costing(self, split: Split) -> Costing:
        own = split.compact is self.posed.compact
        costs = self.by_column if own else split.compact.costs(self.costs.scaled)
        return Costing(split, costs, self.workers)

    def keep(self, values: Floats | None) -> None:
        if values is not None and self.accepts(values):
            self.found(values)
            if (value := float(np.einsum("i,i", self.by_column, values))) < self.value:
                self.value = value
                self.values = values

    def fresh(self) -> "Search":
        """With the same costs, for some of the same plans. It keeps to the first split."""
        search = Search(self.posed, self.costs, self.workers, self.seed, _may_split_anew=False)
        search.by_column = self.by_column
        return search

    def begin(self, stop: Stop, hint: Hint | None = None, start: Floats | None = None) -> None:
        """A first cut and a first plan."""
        if (benders := started(self.costing(self.posed.split), stop, hint)) is not None:
            self.adopt(benders)
        self.take(start, stop)
        if benders is None or self.values is not None:
            return
        if not self._waiting:
            roomiest = benders.master.roomiest(stop)
            if roomiest is not None and not np.array_equal(roomiest, benders.core):
                benders.cost([roomiest], stop)
        self._repair(benders, stop.share(0.5), hasty=True)

    def take(self, values: Floats | None, stop: Stop) -> None:
        """Keep a plan if it is feasible here, and try its design even if it is not."""
        if values is not None:
            if self.posed.compact.holds(values):
                self.keep(values)
            if self.benders is not None:
                self.benders.cost([self.posed.design_of(values, self.benders.costing.split)], stop)

    def adopt(self, benders: Benders) -> None:
        self.floor, self._work = self.bound, self.work
        self.benders = benders
        self._strengthener = None
        self._waiting = []
        self._repaired = []
        search = weakref.proxy(self)  # a circle would keep their large arrays until a collection
        benders.found = lambda costed: search._receive(costed)
        if benders.best is not None:
            self._receive(benders.best)

    def run(self, enough: Done, stop: Stop) -> None:
        """Until there is `enough`, or nothing is left to try."""
        if (benders := self.benders) is None:
            return
        if benders.costing.split.exact:
            benders.run(enough, stop)
            return

        def done() -> bool:
            return enough() or stop.due()

        limit = self.work + 5 * _TURN
        early = stop.share(0.3)

        def relaxed_enough() -> bool:
            size = abs(self.costs.value(self.bound)) / self.costs.unit
            pressed = self.values is None or self.work > limit or early.due()
            return (pressed and bool(self._waiting)) or benders.gap <= _RELAXED_GAP * size

        for _ in range(1 if self.values is not None else 2):  # the first ends at any design
            benders.run(lambda: done() or relaxed_enough(), stop)
            if stop.due() or not enough():  # at a deadline, plain rounding may still give a plan
                self._repair(benders, stop)
        if not self._lanes_are_few():
            self._take_turns(benders, done, stop)
        if not done() and (split := self._tighter_split()) is not None:
            self._choose_lanes(split, done, stop)

    def _take_turns(self, benders: Benders, done: Done, stop: Stop) -> None:
        """A way that closes the gap gets several times the work of one that does not."""
        ways = self._improve, self._tighten, self._strengthen, self._other_designs
        spent = dict.fromkeys(ways, 0.0)
        while not done():
            gap, work = self.gap, self.work
            # The first that has anything to do takes its turn.
            way = next(
                (way for way in sorted(ways, key=spent.__getitem__) if way(benders, done, stop)),
                None,
            )
            if way is None:
                return
            gain = min((gap - self.gap) / (0.02 * gap), 1.0) if 0 < gap < np.inf else 1.0
            spent[way] += max(self.work - work, _TURN / 10) / (1 + 6 * gain)

    def _tighter_split(self) -> Split | None:
        if not self._may_split_anew or self.benders is None:
            return None
        return self.posed.with_lanes if self.benders.costing.split is self.posed.split else None

    def _lanes_are_few(self) -> bool:
        """Then the master proves the optimum sooner than neighbourhoods would find it."""
        split = self._tighter_split() if self.posed.optional_lanes <= _FEW_LANES else None
        return split is not None and split.exact

    def _repairer(self, benders: Benders) -> Repairer:
        return Repairer(self.posed, benders.costing, self.by_column)

    def _receive(self, costed: Costed) -> None:
        if self.benders is not None and self.benders.costing.split.exact:
            self.keep(self._repairer(self.benders).values(costed))
        else:
            self._waiting = sorted([*self._waiting, costed], key=lambda one: one.cost)[:2]

    def _repair(self, benders: Benders, stop: Stop, *, hasty: bool = False) -> None:
        """Make plans of the relaxed solutions that are waiting."""
        waiting = [costed for costed in self._waiting if costed.cost < self.value]
        self._waiting = []
        repairer = self._repairer(benders)
        care: Care = "haste" if hasty else "trial" if self._has_good_plan else "full"

        def repair(costed: Costed) -> Move:
            return repairer.repaired(costed, benders.master.reduced, stop, care)

        for costed, done in zip(waiting, self.workers.map(repair, waiting), strict=True):
            self._repaired.append(costed.design)
            self._work += done.work
            self.keep(done.values)
            self._has_good_plan |= done.values is not None and care == "full"
            self._failures += done.values is None
            values = self.values if done.values is None else done.values
            if values is not None and self.accepts(values):
                improver = Improver(values, self.by_column, self.seed)
                if self._improver is None or improver.outlook < self._improver.outlook:
                    self._improver = improver

    def _improve(self, benders: Benders, done: Done, stop: Stop) -> bool:
        """Neighbourhoods, for as long as they pay."""
        improver = self._improver
        limit = self.work + _TURN
        if improver is None or improver.finished:
            return False
        # The relaxation's prices suit other designs too, which a design's own do not.
        around = self._repairer(benders).around(
            benders.core, benders.known[0], benders.master.reduced
        )
        while not (done() or improver.finished or self.work > limit):
            before = improver.value
            self._work += improver.round(around, self.workers, stop)
            self.keep(improver.values)
            if before - improver.value > 0.02 * self.gap:
                limit = self.work + _TURN
        if self.values is not None:
            improver.values = self.values
        return True

    def _tighten(self, benders: Benders, done: Done, stop: Stop) -> bool:
        """More cuts, if the relaxation's own gap is much of what is left."""
        limit = self.work + _TURN

        def closed() -> bool:
            return benders.gap <= 0.2 * self.gap and np.isfinite(benders.gap)

        if benders.finished or closed() or done() or self._strengthener is not None:
            return False
        benders.run(lambda: done() or closed() or self.work > limit, stop)
        self._repair(benders, stop)
        return True

    def _strengthen(self, benders: Benders, done: Done, stop: Stop) -> bool:
        """Stronger cuts, if the gap is mostly what the relaxation leaves out."""
        if (
            self.values is None
            or benders.gap > 0.5 * self.gap
            or (sites := self.posed.sites) is None
        ):
            return False
        if self._strengthener is None:
            self._strengthener = Strengthener(sites, self.by_column, benders)
        stronger = self._strengthener
        limit = self.work + 3 * _TURN
        if stronger.finished:
            return False
        while not (done() or stronger.finished or self.work > limit):
            self.floor = max(self.floor, stronger.round(self.bound, self.value, stop))
        return True

    def _other_designs(self, benders: Benders, done: Done, stop: Stop) -> bool:
        """The master's best designs that have not been repaired."""
        hopeless = self._has_good_plan and self._failures >= _MOST_FAILURES
        if (
            done()
            or hopeless
            or len(self._repaired) >= _MOST_DESIGNS
            or not len(benders.master.movable)
        ):
            return False
        result, met = benders.master.best(Wish(_NODES, barred=self._repaired), stop)
        self._work += result.work
        if result.values is None or result.objective >= self.value:
            return False
        designs = [benders.master.made_whole(design) for design in (result.values, *met[1:2])]
        benders.forget(designs)
        benders.cost(designs, stop, self.value)
        self._repaired += [x for x in designs if not any(c.near(x) for c in self._waiting)]
        self._repair(benders, stop)
        return True

    def _choose_lanes(self, split: Split, done: Done, stop: Stop) -> None:
        """With the optional lanes in the master, the bound can meet the plan."""
        if (benders := started(self.costing(split), stop)) is not None:
            self.adopt(benders)
            self.take(self.values, stop)
            self.run(done, stop)
