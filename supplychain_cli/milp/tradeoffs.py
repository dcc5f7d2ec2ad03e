"""A program with its linear objectives as rows, to be weighed against each other and capped."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.cutting import solve_with_cuts
from supplychain_cli.milp.highs import Highs, Result
from supplychain_cli.milp.matrix import dense_rows
from supplychain_cli.milp.program import Design, Program
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.plan import Plan

# An objective's range in HiGHS's units, large enough for its absolute tolerances not to matter.
RANGE = 1000.0
_DRIFT = 1e-8  # by which an LP's solution may miss a row before it is worked out afresh


@dataclass(frozen=True, eq=False)
class Answer:
    """`objective` and `bound` are of Σ weight × score / spread + the price of the overshoot."""

    status: str
    objective: float
    bound: float
    work: int
    values: Floats | None = None  # of the program's columns
    overshoot: float = 0.0


class Tradeoffs:
    """Scores, weights, ceilings and spreads all run over the network's linear objectives."""

    def __init__(
        self, program: Program, spread: Floats, spare_columns: int = 0, capped: Bools | None = None
    ) -> None:
        """`capped` marks the objectives that may get a ceiling: by default, all."""
        self.program = program
        self.spread = spread
        count = len(spread)
        self.width = len(program.scale)
        self.constants = program.columns.network.constants[:count]
        self._forms = program.forms[:count] * (RANGE / spread[:, None]) * (program.upper > 0)
        # After the program's columns come the overshoot, and any that the caller needs.
        lower = np.concatenate([program.lower, [0.0], np.full(spare_columns, -np.inf)])
        upper = np.concatenate([program.upper, [0.0], np.full(spare_columns, np.inf)])
        self.highs = Highs(program.matrix, lower, upper, program.integers, program.negligible)
        scores = self._forms if capped is None else self._forms * capped[:, None]
        self.rows = self.highs.add_rows(dense_rows(np.c_[scores, -np.ones(count)]))
        self._bounds = program.lower, program.upper
        self._costs = np.full(count + 1, np.nan)

    def fix(self, design: Design) -> bool:
        """Hold a `fixed` program to a design. False if the design is plainly infeasible."""
        lower, upper = self.program.bounds_for(design)
        if (lower > upper).any() or not self.program.allows(design):
            return False
        self._bounds = lower, upper
        self.highs.set_bounds(lower, upper)
        return True

    def minimise(
        self,
        weights: Floats,
        stop: Stop,
        ceiling: Floats | None = None,
        *,
        overshoot: tuple[float, float] = (0.0, 0.0),
        price: float = 0.0,
        start: Floats | None = None,
        nodes: int | None = None,
    ) -> Answer:
        """Minimise Σ weight × score / spread + price × t, with score ≤ ceiling + t × spread.

        t lies within `overshoot`. A ceiling may be infinite. `start` gives the columns' values.
        """
        costs = np.append(weights, price)
        if not np.array_equal(costs, self._costs):
            self._costs = costs
            self.highs.set_costs(np.append(np.einsum("k,kj->j", weights, self._forms), price))
        free = np.full(len(weights), np.inf)
        upper = free if ceiling is None else (ceiling - self.constants) * RANGE / self.spread
        self.highs.set_row_bounds(self.rows, -free, upper)
        least, most = np.array(overshoot)[:, None] * RANGE
        self.highs.set_bounds(least, most, first=self.width)
        if start is not None:
            excess = float(np.max(self._forms @ start - upper, initial=-np.inf))
            start = np.append(start, np.clip(excess, least, most))
        solve = partial(self.highs.solve, stop, start, nodes)
        result = solve_with_cuts(self.highs, self.program, solve)
        if self._has_drifted(result):
            fresh = solve_with_cuts(self.highs, self.program, lambda: self.highs.solve_afresh(stop))
            result = replace(fresh, work=fresh.work + result.work)
        return self._answer(result, weights)

    def slopes(self) -> Floats:
        """After an LP: weights under which its solution is the best, with no ceiling at all."""
        return self._costs[:-1] + np.maximum(-self.highs.duals()[self.rows], 0.0)

    def scores(self, values: Floats) -> Floats:
        return np.einsum("kj,j->k", self._forms, values) * self.spread / RANGE + self.constants

    def plan(self, values: Floats) -> Plan:
        """Only a `fixed` program's plan is sure to leak nothing through a closed site."""
        return self.program.plan(np.clip(values, *self._bounds))

    def _has_drifted(self, result: Result) -> bool:
        """Over many warm starts rounding gathers in the values, and HiGHS does not see it."""
        program = self.program
        values = result.values
        if len(program.integers) or program.negligible is not None or result.status != "optimal":
            return False
        return values is not None and program.matrix.excess(values) > _DRIFT

    def _answer(self, result: Result, weights: Floats) -> Answer:
        offset = float(weights @ (self.constants / self.spread))
        objective = result.objective / RANGE + offset
        bound = result.bound / RANGE + offset
        if result.values is None:
            return Answer(result.status, objective, bound, result.work)
        values = result.values[: self.width]
        overshoot = result.values[self.width] / RANGE
        return Answer(result.status, objective, bound, result.work, values, overshoot)
