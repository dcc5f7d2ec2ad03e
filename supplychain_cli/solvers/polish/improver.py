"""The LP that finds the plan of one design that gains most over a given plan and loses nowhere."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.matrix import dense_rows
from supplychain_cli.milp.program import Design, Program
from supplychain_cli.milp.tradeoffs import RANGE, Answer, Tradeoffs
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.components.social import Social, ratio
from supplychain_cli.model.plan import Plan

# Being worse has a price, not a ban. That keeps the LP feasible, so a design that loses still
# leaves a cut, and a plan at a sharp corner of the front may miss its own ceilings by rounding.
_PRICES = (1e3, 1e6)
LEEWAY = 1e-8


@dataclass(frozen=True, eq=False)
class Cut:
    """Every plan of the design has `slopes` · totals ≥ `level`.

    With linear objectives it follows that none gains more than `slopes` · totals - `level` over
    a plan with these totals, since each slope is at least 1 / spread. With `social` that is
    only an estimate.
    """

    slopes: Floats
    level: float


@dataclass(frozen=True, eq=False)
class Improvement:
    """`gain` is summed over the objectives, as shares of their spreads; without a plan, a bound."""

    decided: bool
    gain: float = -np.inf
    plan: Plan | None = None
    cut: Cut | None = None


class Improver:
    """Plans are given by their totals: their products with the program's forms."""

    def __init__(self, program: Program, spread: Floats, social_spread: float | None) -> None:
        self.count = len(spread)
        self.social_spread = social_spread
        extra = 0 if social_spread is None else len(Social._fields)
        self.model = Tradeoffs(program, spread, extra)
        self._forms = program.forms[: self.count + extra]
        if extra:
            self._add_social_columns()

    def survey(self, stop: Stop) -> Improvement:
        """The design's best plan under equal weights: no plan means that it has none."""
        if self.social_spread is not None:
            self._hold_social(None)
        return self._attempt(self.model.minimise(np.ones(self.count), stop), None)

    def improve(self, totals: Floats, stop: Stop, *, own_design: bool = False) -> Improvement:
        if self.social_spread is not None:
            self._hold_social(totals)
        weights = np.ones(self.count)
        ceiling = totals[: self.count] + self.model.constants
        for price in _PRICES[own_design:]:
            answer = self.model.minimise(weights, stop, ceiling, overshoot=(0, np.inf), price=price)
            attempt = self._attempt(answer, totals)
            if attempt.cut is None or answer.overshoot <= (
                LEEWAY if price == _PRICES[-1] else 1e-13
            ):
                return attempt
            at_most = float(attempt.cut.slopes @ totals - attempt.cut.level)
            if at_most < -1e-3:
                break
        return Improvement(True, at_most, None, attempt.cut)

    def _attempt(self, answer: Answer, totals: Floats | None) -> Improvement:
        if answer.status != "optimal" or answer.values is None:
            return Improvement(answer.status == "infeasible")
        reached = np.einsum("kj,j->k", self._forms, answer.values)
        slopes = self.model.slopes() / self.model.spread
        gain = 0.0
        if self.social_spread is not None:
            duals = self.model.highs.duals()[self._definitions]
            slopes = np.append(slopes, -duals / self._sizes / RANGE)
        if totals is not None:
            gain = float(((totals - reached)[: self.count] / self.model.spread).sum())
            if self.social_spread is not None:
                gain += float(self._social_slopes(totals) @ (totals - reached)[self.count :])
        return Improvement(
            True, gain, self.model.plan(answer.values), Cut(slopes, slopes @ reached)
        )

    def _add_social_columns(self) -> None:
        """A column for each of the five forms, and a row that weighs them."""
        forms = self._forms[self.count :]
        extra = len(Social._fields)
        self._sizes = np.maximum(np.abs(forms).max(axis=1), 1e-30)
        definitions = np.c_[forms / self._sizes[:, None], np.zeros(extra), -np.eye(extra)]
        self._definitions = self.model.highs.add_rows(dense_rows(definitions))
        self.model.highs.set_row_bounds(self._definitions, np.zeros(extra), np.zeros(extra))
        overshoot = np.zeros((1, self.model.width + 1))
        overshoot[0, -1] = -1.0
        self._social_row = self.model.highs.add_rows(dense_rows(overshoot))

    def _social_slopes(self, totals: Floats) -> Floats:
        """The score of `social` as a share of its spread: linear, with the denominators fixed."""
        assert self.social_spread is not None
        _, jobs, _, shipments, _ = totals[self.count :]
        per_job, per_shipment = ratio(np.ones(2), np.array([jobs, shipments]))
        return -np.array([per_job, 0.0, per_shipment, 0.0, 1.0]) / self.social_spread

    def _hold_social(self, totals: Floats | None) -> None:
        highs = self.model.highs
        first = self.model.width + 1
        free = np.full(len(self._sizes), np.inf)
        lower = -free
        upper = free.copy()
        costs = np.zeros(len(free))
        ceiling = np.inf
        if totals is not None:
            held = totals[self.count :] / self._sizes
            lower[[1, 3]] = upper[[1, 3]] = held[[1, 3]]
            costs = self._social_slopes(totals) * self._sizes * RANGE
            ceiling = float(costs @ held)
            for offset in (0, 2, 4):
                highs.set_coefficient(int(self._social_row[0]), first + offset, costs[offset])
        highs.set_bounds(lower, upper, first)
        highs.set_costs(costs, first)
        highs.set_row_bounds(self._social_row, -free[:1], np.array([ceiling]))


@dataclass(frozen=True, eq=False)
class Improvers:
    program: Program
    spread: Floats  # of the linear objectives
    social_spread: float | None = None

    def of(self, design: Design) -> Improver | None:
        """A new model, so no answer depends on earlier ones. None if the design is infeasible."""
        improver = Improver(self.program, self.spread, self.social_spread)
        return improver if improver.model.fix(design) else None
