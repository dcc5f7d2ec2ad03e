"""Three ways to look for a better design where the master's MILP is too hard to find it.

Two free a few of the best design's choices: in the master, or in a small MILP with the real rows,
as in kernel search (Guastaroba and Speranza). The third is a tabu search. Each gets its share of
the work by how often it has won.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.solvers.decomposition.costing import Costed, Costing
from supplychain_cli.solvers.decomposition.master import Master, Wish
from supplychain_cli.solvers.decomposition.parts import part_of
from supplychain_cli.solvers.decomposition.pricing import Prices
from supplychain_cli.solvers.decomposition.tabu import Tabu, suits

_FREED = 22  # choices in a neighbourhood
_NEAR_NODES = 150
_KERNEL_NODES = 50
_KERNEL = 2_500  # columns
_TASKS = 4  # of a round. It does not follow --jobs, so that the plan does not either
_WALK = 4_000  # the work of one task of the tabu search


@dataclass(frozen=True, eq=False)
class Standing:
    """Where the search is, as a round begins."""

    costing: Costing
    best: Costed
    core: Floats
    prices: list[Prices]  # of the relaxation
    stop: Stop


class Lead(NamedTuple):
    """What one task gives: designs to cost, or LPs that it has solved itself."""

    way: str
    work: int
    designs: list[Floats | None]
    solved: list[Costed]
    plan: Costed | None = None


class Explorer:
    def __init__(self, master: Master, best: Costed) -> None:
        self.master = master
        self._random = np.random.default_rng(0)
        self._tabu = Tabu(master, best, np.random.default_rng(1))
        self._ways: dict[str, Callable[[Standing, Ints], Lead]] = {"near": self._in_master}
        if suits(master):
            self._ways["tabu"] = self._walk
        if sum(len(block.need) for block in master.split.blocks) <= _KERNEL // 2:
            self._ways["kernel"] = self._in_kernel
        self._spent = Counter[str]()
        self._wins = Counter[str]()

    def round(self, standing: Standing) -> list[Lead]:
        spent = self._spent.copy()
        tasks = list[tuple[str, Ints]]()
        for _ in range(_TASKS):
            idle = [way for way in self._ways if way != "tabu" or way not in dict(tasks)]
            way = min(idle, key=lambda way: spent[way] / (1 + self._wins[way]))
            spent[way] += _WALK
            tasks.append((way, self._least_sure(standing.best.design)))
        workers = standing.costing.workers
        return workers.map(lambda task: self._ways[task[0]](standing, task[1]), tasks)

    def credit(self, way: str, work: int, *, won: bool) -> None:
        self._spent[way] += work
        self._wins[way] += won

    def _least_sure(self, design: Floats) -> Ints:
        """Some choices of a design, mostly those that the relaxation is least sure of."""
        whole = self.master.movable
        regret = np.where(design > 0.5, -1.0, 1.0) * self.master.reduced
        rank = np.argsort(np.argsort(regret[whole])) + _FREED
        return whole[np.argsort(rank * self._random.lognormal(0.0, 0.8, len(whole)))[:_FREED]]

    def _in_master(self, standing: Standing, free: Ints) -> Lead:
        wish = Wish(_NEAR_NODES, standing.best.design, free=free)
        result, met = self.master.best(wish, standing.stop)
        return Lead("near", result.work, [result.values, *met[1:2]], [])

    def _in_kernel(self, standing: Standing, free: Ints) -> Lead:
        """The operation keeps the columns that are used, and those that the prices like most."""
        costing = standing.costing
        best = standing.best
        design = costing.split.design
        compact = costing.split.compact
        shut = np.zeros(len(compact), bool)
        shut[design] = best.design < 0.5
        shut[design[free]] = False
        usable = np.setdiff1d(np.flatnonzero(compact.ties @ shut == 0), design)
        reduced = np.minimum(
            costing.reduced(best.design, best.prices),
            costing.reduced(standing.core, standing.prices),
        )
        values = costing.values(best)
        wanted = values > 0
        wanted[design] = False
        wanted[design[free]] = True
        wanted[usable[np.argsort(reduced[usable], kind="stable")[:_KERNEL]]] = True
        part = part_of(compact, values, wanted)
        part = replace(part, whole=part.whole & np.isin(part.free, design))
        move = part.solve(costing.costs, standing.stop, nodes=_KERNEL_NODES, improving=True)
        return Lead("kernel", move.work, [None if move.values is None else move.values[design]], [])

    def _walk(self, standing: Standing, _: Ints) -> Lead:
        tabu = self._tabu
        solved = []
        tabu.take(standing.best)
        tabu.work = 0
        while tabu.work < _WALK:
            if (inside := tabu.step(standing.costing, standing.core, standing.stop)) is None:
                break
            solved.append(inside)
        return Lead("tabu", tabu.work, [], solved[-2:], tabu.best)
