"""The design's own rows and the cuts so far: a small model of what every design costs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import LEAN, Highs, Result
from supplychain_cli.milp.matrix import Matrix, dense_rows
from supplychain_cli.model.arrays import Floats, Ints, sum_by
from supplychain_cli.solvers.decomposition.pricing import Cut
from supplychain_cli.solvers.decomposition.split import Split

_NEAR_CUTS = 60  # for each block, in a MILP near a known design
ALL = -1
_SIZE = 1e4  # of the objective as HiGHS sees it


class Cuts(NamedTuple):
    """The cost of each one's block, or of `ALL`, is at least its level + its slopes @ design."""

    slopes: Floats
    levels: Floats
    blocks: Ints

    def only(self, kept: Ints | slice) -> "Cuts":
        return Cuts(self.slopes[kept], self.levels[kept], self.blocks[kept])

    def at(self, design: Floats) -> Floats:
        return self.levels + self.slopes @ design


@dataclass(frozen=True, eq=False)
class Wish:
    """Which designs the master's MILP is to look among, and how hard."""

    nodes: int
    start: Floats | None = None
    gap: float = 0.0
    free: Ints | None = None  # only these choices may leave the start
    barred: Sequence[Floats] = field(default_factory=tuple)


class Master:
    """Its columns are the design's, and then one for the cost of each block."""

    def __init__(self, split: Split, costs: Floats, floors: Floats, size: float) -> None:
        """`floors` are the least that each block could cost, and `size` is about the total."""
        self.split = split
        self.costs = costs
        self.floors = floors
        self.size = size
        self._unit = size / _SIZE
        self._lower = np.r_[split.lower, floors / self._unit]
        self._upper = np.r_[split.upper, np.full(len(floors), np.inf)]
        self._objective = np.r_[costs / self._unit, np.ones(len(floors))]
        self.cuts = Cuts(np.zeros((0, len(costs))), np.zeros(0), np.zeros(0, int))
        self.reduced = costs  # less the prices of the last LP over all designs
        self._lp = Highs(split.rows, self._lower, self._upper, split.whole[:0])
        self._lp.set_options(presolve="off")
        self._lp.set_costs(self._objective)

    def holding(self, choice: int, value: float) -> "Master":
        """A copy, with all the cuts, in which one choice is made."""
        copy = Master(self.split, self.costs, self.floors, self.size)
        copy._lower[choice] = copy._upper[choice] = value
        copy.take(self.cuts)
        return copy

    @property
    def rounding(self) -> float:
        """By how much HiGHS's bound may pass a real plan."""
        return 1e-6 * self.size

    def add(self, cuts: Sequence[Cut]) -> None:
        """One for each block, or one for all together."""
        if cuts:
            slopes = np.array([c.slope for c in cuts])
            levels = np.array([c.level for c in cuts])
            self.take(Cuts(slopes, levels, np.arange(len(cuts)) if cuts[1:] else np.array([ALL])))

    def take(self, cuts: Cuts) -> None:
        self._lp.add_rows(self._rows(cuts))
        self.cuts = Cuts(*(np.r_[old, new] for old, new in zip(self.cuts, cuts, strict=True)))

    def _rows(self, cuts: Cuts) -> Matrix:
        slopes = cuts.slopes / self._unit
        upper = self.split.upper
        # HiGHS drops tiny coefficients, so they leave here, and the level allows for them.
        tiny = np.abs(slopes * upper) < 1e-7
        levels = cuts.levels / self._unit + np.minimum(slopes * tiny, 0.0) @ upper
        block = cuts.blocks[:, None]
        blocks = (block == np.arange(len(self.floors))) | (block == ALL)
        return dense_rows(np.c_[-slopes * ~tiny, blocks])._replace(lower=levels)

    def made_whole(self, design: Floats) -> Floats:
        design = design.copy()
        design[self.split.whole] = np.round(design[self.split.whole]) + 0.0
        return design

    def allows(self, design: Floats) -> bool:
        """No block sees the design's own rows, such as a ceiling on the number of sites."""
        rows = self.split.rows
        count = len(design)
        if (design < self._lower[:count] - 1e-9).any() or (
            design > self._upper[:count] + 1e-9
        ).any():
            return False
        totals = sum_by(rows.row, rows.value * design[rows.column], len(rows.lower))
        leeway = 1e-6 + 1e-9 * np.abs(totals)
        return bool(((rows.lower - leeway <= totals) & (totals <= rows.upper + leeway)).all())

    @property
    def movable(self) -> Ints:
        whole = self.split.whole
        return whole[self._lower[whole] < self._upper[whole]]

    def relaxed(self, stop: Stop) -> Result:
        result = self._between(self._lower, self._upper, stop)
        if result.status == "optimal":
            self.reduced = self._lp.reduced_costs()[: len(self.costs)] * self._unit
        return result

    def rounded(self, stop: Stop) -> Floats | None:
        """A whole design near the LP's: the fraction nearest to 1 is fixed, one at a time."""
        whole = self.split.whole
        lower = self._lower.copy()
        upper = self._upper.copy()
        last = None
        while True:
            if (values := self._between(lower, upper, stop).values) is None:
                if last is None:
                    return None
                lower[last] = upper[last] = 0.0
                last = None
                continue
            split = whole[np.abs(values[whole] - 0.5) < 0.5 - 1e-6]
            if not len(split):
                return values
            last = split[values[split].argmax()]
            lower[last] = 1.0

    def roomiest(self, stop: Stop) -> Floats | None:
        """The design that its own rows allow with about the most capacity."""
        room = np.ones(len(self.costs))
        for block in self.split.blocks:
            room -= block.design_cells.minimum(0).T @ np.isinf(block.row_lower)
        self._lp.set_costs(np.r_[-room / room.max(initial=1.0), np.zeros(len(self.floors))])
        design = self.rounded(stop)
        self._lp.set_costs(self._objective)
        return design

    def best(self, wish: Wish, stop: Stop) -> tuple[Result, list[Floats]]:
        """The MILP, and the designs that it met, the best first.

        Its bound is only for the designs that the wish allows.
        """
        count = len(self.costs)
        whole = self.split.whole
        cuts = self.cuts
        lower = self._lower.copy()
        upper = self._upper.copy()
        start = None if wish.start is None else self._with_blocks(wish.start)
        if start is not None and wish.free is not None:
            fixed = np.setdiff1d(whole, wish.free)
            lower[fixed] = upper[fixed] = start[fixed]
            most = _NEAR_CUTS * len(self.floors)
            rows = self._rows(cuts)
            slack = sum_by(rows.row, rows.value * start[rows.column], len(rows.lower)) - rows.lower
            cuts = cuts.only(
                np.union1d(np.argsort(slack)[:most], np.arange(len(slack))[-most // 2 :])
            )
        model = Highs(self.split.rows, lower, upper, whole)
        model.add_rows(self._rows(cuts))
        for design in wish.barred:  # at least one choice differs
            signs = np.zeros((1, len(lower)))
            signs[0, whole] = 1 - 2 * design[whole]
            model.add_rows(dense_rows(signs)._replace(lower=1 - design[whole].sum(keepdims=True)))
        model.set_costs(self._objective)
        model.set_options(**LEAN, mip_abs_gap=wish.gap / self._unit, mip_pscost_minreliable=2)
        result = self._real(model.solve(stop, start, wish.nodes))
        return result, [values[:count] for values in model.improving[::-1]]

    def _with_blocks(self, design: Floats) -> Floats:
        needs = self.cuts.at(design)
        block = self.cuts.blocks
        costs = self.floors.copy()
        np.maximum.at(costs, block[block != ALL], needs[block != ALL])
        costs[:1] += (needs[block == ALL] - costs.sum()).max(initial=0.0)
        return np.r_[design, costs / self._unit]

    def _between(self, lower: Floats, upper: Floats, stop: Stop) -> Result:
        self._lp.set_bounds(lower, upper)
        return self._real(self._lp.solve(stop))

    def _real(self, result: Result) -> Result:
        values = None if result.values is None else result.values[: len(self.costs)]
        objective = result.objective * self._unit
        bound = result.bound * self._unit
        return Result(result.status, values, objective, bound, result.work)
