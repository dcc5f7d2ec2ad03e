"""A plan from a part's LP, by fixing the whole numbers that rounding cannot settle."""

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import Result
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.solvers.decomposition.compact import TOLERANCE
from supplychain_cli.solvers.decomposition.parts import FRACTION, Move, Part, rounded_up

_FEW = 30  # bounds that change at once, beyond which presolve saves more than a basis would
_PROBED = 80  # up to so many conflicts, each is tried both ways
_CAREFUL_WORK = 25_000
_HASTY_WORK = 20_000  # beyond the first LP, as is the other
_PROBE_ITERATIONS = 1_500
_NOTHING = Result("cut_short")


def dive(part: Part, costs: Floats, stop: Stop, *, careful: bool) -> Move:
    """A careful dive tries each conflict both ways, for as long as its work allows."""
    diver = _Diver(part, costs, _CAREFUL_WORK if careful else 0, stop)
    return Move(part.plan(diver.run()), part.work_of(diver.work))


class _Diver:
    def __init__(self, part: Part, costs: Floats, careful_work: int, stop: Stop) -> None:
        self.part = part
        self.model = part.model(costs, np.zeros(0, int), np.zeros(len(part.free), bool))
        self.careful_work = careful_work
        self.stop = stop
        self.whole = np.flatnonzero(part.whole)
        self.lower = part.lower.copy()
        self.upper = part.upper.copy()
        self.work = 0

    def run(self) -> Floats | None:
        part, whole = self.part, self.whole
        values = self._try(whole[:0], np.zeros(0), np.zeros(0)).values
        self.careful_work += self.work if self.careful_work else 0
        limit = np.inf if self.careful_work else self.work + _HASTY_WORK
        while values is not None and self.work <= limit:
            rounded = rounded_up(values, part.whole, part.ties, self.lower)
            rounded = np.minimum(rounded, self.upper)
            if not len(conflicts := self._conflicts(values, rounded)):
                return self._try(whole, rounded[whole], rounded[whole]).values
            fixed = None
            if self.work >= self.careful_work or len(conflicts) > _PROBED:
                fixed = self._fix_many(conflicts, values)
            values = self._fix_one(conflicts, values, rounded) if fixed is None else fixed
        return None

    def _conflicts(self, values: Floats, rounded: Floats) -> Ints:
        """The columns whose rounding breaks a row. Switches come first, as most hangs on them."""
        part = self.part
        totals = part.cells @ rounded
        broken = (totals < part.row_lower - TOLERANCE) | (totals > part.row_upper + TOLERANCE)
        moved = (np.abs(rounded - values) > FRACTION) & (self.lower < self.upper)
        conflicts = np.flatnonzero(moved & (abs(part.cells[broken]).sum(axis=0) > 0))
        switches = conflicts[np.isin(conflicts, part.ties.indices)]
        return switches if len(switches) else conflicts

    def _fix_many(self, conflicts: Ints, values: Floats) -> Floats | None:
        """Each goes to its nearest whole number, the surest first: as many as stay feasible."""
        fractions = values[conflicts] % 1
        rising = int((fractions > 0.5 + 1e-6).sum())
        conflicts = conflicts[np.argsort(-fractions if rising else fractions, kind="stable")]
        count = rising or len(conflicts)
        if self.work < self.careful_work:
            count = min(count, len(conflicts) // 4)
        while count > 1:
            columns = conflicts[:count]
            nearest = np.round(values[columns] - 1e-6)
            if (fixed := self._try(columns, nearest, nearest).values) is not None:
                self.lower[columns] = self.upper[columns] = nearest
                return fixed
            count //= 2
        return None

    def _fix_one(self, conflicts: Ints, values: Floats, rounded: Floats) -> Floats | None:
        """The one that is nearest to its next whole number goes the cheaper way."""
        column = conflicts[[np.argmax((values - rounded)[conflicts])]]
        above = np.maximum(rounded[column], np.ceil(values[column] - FRACTION))
        sides = (above, self.upper[column]), (self.lower[column], above - 1)
        for iterations in (_PROBE_ITERATIONS, None):
            tried = [(self._try(column, side[0], side[1], iterations), side) for side in sides]
            best, side = min(tried, key=lambda one: one[0].objective)
            if best.values is not None:
                self.lower[column], self.upper[column] = side
                break
        return best.values

    def _try(
        self, columns: Ints, lower: Floats, upper: Floats, iterations: int | None = None
    ) -> Result:
        """The LP with these further bounds. It has values only if it is solved."""
        if (lower > upper).any():
            return _NOTHING
        least, most = self.lower.copy(), self.upper.copy()
        least[columns] = lower
        most[columns] = upper
        self.model.set_some_bounds(self.whole, least[self.whole], most[self.whole])
        if len(columns) > _FEW:
            self.model.forget_basis()
        if iterations is None:
            result = self.model.solve(self.stop)
        else:
            result = self.model.probe(self.stop, iterations)
        self.work += result.work + len(least) // 200
        if result.status != "optimal" or result.values is None:
            return _NOTHING
        return Result("optimal", np.clip(result.values, least, most), result.objective)
