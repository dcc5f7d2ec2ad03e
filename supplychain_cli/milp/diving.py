"""A good whole solution from a warm LP, by fixing its fractions one after another."""

from functools import cached_property

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.cutting import solve_with_cuts
from supplychain_cli.milp.highs import Highs, Result
from supplychain_cli.milp.program import Program
from supplychain_cli.model.arrays import Floats, Ints

_FRACTION = 1e-6
_FEW = 10  # up to so many fractions, each is tried both ways


class Diver:
    """The program is a MILP's relaxation. None proves nothing: only that none was found."""

    def __init__(self, program: Program, stop: Stop) -> None:
        self.program = program
        self.stop = stop
        self.whole = program.columns.whole
        self.highs = Highs(
            program.matrix, program.lower, program.upper, self.whole[:0], program.negligible
        )
        self.highs.set_options(presolve="off", simplex_dual_edge_weight_strategy=1)

    def solve(self, costs: Floats, lower: Floats, upper: Floats) -> Floats | None:
        values = self._dive(self.highs, costs, lower, upper)
        if values is not None and (lower < upper)[self.whole].any():
            # Once more with the design fixed, so that nothing passes where it is almost 0.
            least, most = self.program.bounds_for(np.round(values[self.whole]).astype(int))
            lower = np.maximum(lower, least)
            upper = np.minimum(upper, most)
            values = self._dive(self.highs, costs, lower, upper)
        return None if values is None else np.clip(values, lower, upper)

    def nearest_allowed(self, chosen: Ints, wishes: Floats) -> Ints | None:
        """Values for some binaries that the design's own rows allow: 1 for a positive wish."""
        columns = self.program.columns
        wanted = (wishes > 0).astype(int)
        lower = columns.lower.copy()
        upper = columns.upper.copy()
        lower[chosen] = upper[chosen] = wanted
        if columns.design_rows.allows(lower, upper):
            return wanted
        return self._nearest(self._design, chosen, wishes, columns.lower, columns.upper)

    def nearest_feasible(self, chosen: Ints, wishes: Floats) -> Ints | None:
        """Likewise, with all rows."""
        return self._nearest(self.highs, chosen, wishes, self.program.lower, self.program.upper)

    @cached_property
    def _design(self) -> Highs:
        columns = self.program.columns
        return Highs(columns.design_rows, columns.lower, columns.upper, self.whole[:0])

    def _nearest(
        self, highs: Highs, chosen: Ints, wishes: Floats, lower: Floats, upper: Floats
    ) -> Ints | None:
        costs = np.zeros(len(lower))
        costs[chosen] = -wishes - 0.01 * np.sign(wishes)
        values = self._dive(highs, costs, lower, upper)
        return None if values is None else np.round(values[chosen]).astype(int)

    def _dive(self, highs: Highs, costs: Floats, lower: Floats, upper: Floats) -> Floats | None:
        lower = lower.copy()
        upper = upper.copy()

        def attempt(columns: Ints, values: Floats) -> Result:
            least = lower.copy()
            most = upper.copy()
            least[columns] = most[columns] = values
            highs.set_bounds(least, most)
            if highs is not self.highs:  # it has the design's rows alone
                return highs.solve(self.stop)
            return solve_with_cuts(highs, self.program, lambda: highs.solve(self.stop))

        highs.set_costs(costs)
        result = attempt(self.whole[:0], np.zeros(0))
        while result.status == "optimal" and (x := result.values) is not None:
            split = self.whole[np.abs(x - np.round(x))[self.whole] > _FRACTION]
            if not len(split):
                return x
            # The dearest go first, as the others then adapt to them.
            split = split[np.lexsort((-x[split], -np.abs(costs[split])))]
            together = len(split) > _FEW or not costs[split].any()
            fixed = (
                self._with_room(split[np.argsort(-(x[split] % 1))], lower)
                if together
                else split[:0]
            )
            fixed = fixed[: -(-len(fixed) // 2)] if costs[fixed].any() else fixed
            values = np.ceil(x[fixed])
            if not len(fixed) or (result := attempt(fixed, values)).status != "optimal":
                fixed = split[:1]
                sides = [
                    (attempt(fixed, side), side) for side in (np.floor(x[fixed]), np.ceil(x[fixed]))
                ]
                result, values = min(sides[::-1], key=lambda side: side[0].objective)
            lower[fixed] = upper[fixed] = values
        return None

    def _with_room(self, columns: Ints, lower: Floats) -> Ints:
        """Those that can be rounded up, in turn, without overfilling a row that counts them."""
        rows = self.program.columns.design_rows
        upper = self.program.upper
        row = rows.row
        whole = np.isin(rows.column, self.whole)
        ends = np.where(rows.value > 0, lower[rows.column], upper[rows.column])
        room = rows.upper - np.bincount(row, rows.value * ends, len(rows.upper))
        order = np.flatnonzero(whole & (rows.value > 0) & np.isin(rows.column, columns))
        terms: dict[int, list[int]] = {}
        for term, column in zip(order.tolist(), rows.column[order].tolist(), strict=True):
            terms.setdefault(column, []).append(term)
        taken = []
        for column in columns.tolist():
            own = terms.get(column, [])
            if (rows.value[own] <= room[row[own]] + 1e-9).all():
                room[row[own]] -= rows.value[own]
                taken.append(column)
        return np.array(taken, int)
