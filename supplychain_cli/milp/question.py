"""One question about the objectives, posed to HiGHS at the scale of its own answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import Report
from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.milp.program import Design, Program, program_of
from supplychain_cli.milp.scaling import unit_for
from supplychain_cli.milp.tradeoffs import RANGE, Answer, Tradeoffs
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.extremes import quantity_extremes
from supplychain_cli.model.plan import Plan

# A term that could be this many times what a plan may spend is prohibitive.
_PROHIBITIVE = 1e3
# A plan is proven best if the bound is within this share of its value.
PRECISION = 1e-7


@dataclass(frozen=True, eq=False)
class Question:
    """Minimise Σ weight × score / spread, with each score at most its ceiling.

    If `sliding`, minimise the t for which each score is at most ceiling + t × spread instead.
    A *cutoff* is a value that some plan is known to reach, or infinity.
    """

    weights: Floats
    ceiling: Floats
    spread: Floats
    sliding: bool = False

    def value(self, scores: Floats, leeway: float = 0.0) -> float:
        """Infinite for scores above the ceiling by more than rounding and so many spreads."""
        over = (scores - self.ceiling) / self.spread
        if self.sliding:
            return float(over.max())
        if (over > leeway + 1e-13 * np.abs(scores) / self.spread).any():
            return np.inf
        return float(self.weights @ (scores / self.spread))

    def tolerance(self, program: Program, value: float) -> float:
        if not np.isfinite(value):
            return 0.0
        least = 1.0 if self.sliding else min(self.largest_term(program), 1.0)
        return PRECISION * max(abs(value), least)

    def largest_term(self, program: Program) -> float:
        forms = self._forms(program)[0]
        used = forms[np.isfinite(self.ceiling)] if self.sliding else self.weights @ forms
        return float((np.abs(used) * program.upper).max(initial=0.0))

    def affordable(self, program: Program, cutoff: float = np.inf) -> Program:
        """The program, with each prohibitive column bounded by what a plan could spend on it.

        That loses no plan within the ceilings and the cutoff, and lets such a column be scaled.
        """
        forms, constants = self._forms(program)
        if self.sliding:
            limits = self.ceiling / self.spread + cutoff - constants
        else:
            forms = np.vstack([forms, self.weights @ forms])
            limits = np.r_[
                self.ceiling / self.spread - constants, cutoff - self.weights @ constants
            ]
        room = width = program.upper - program.lower
        for form, limit in zip(forms, limits, strict=True):
            if np.isfinite(limit):
                least = np.minimum(form * program.lower, form * program.upper)
                spare = max(limit - least.sum(), 0.0) + 1e-7 * (abs(limit) + np.abs(least).sum())
                dear = form * width > _PROHIBITIVE * spare
                if dear.any():
                    room = np.where(dear, np.minimum(room, spare / np.where(dear, form, 1)), room)
        if room is width:
            return program
        columns = program.columns
        amount = room * program.scale
        trace = amount < 1e-9 * quantity_extremes(columns.network.case).smallest.value
        amount = amount * ~trace
        amount[columns.whole] = np.floor(room[columns.whole])
        upper = np.where(room < width, columns.lower + amount, columns.upper)
        columns = replace(columns, upper=upper)
        return program_of(columns, "tight" if len(program.integers) else "fixed")

    def limits(self, cutoff: float) -> Floats:
        """The most that each score can be in a plan that is at least as good as the cutoff."""
        if self.sliding:
            return self.ceiling + cutoff * self.spread
        used = np.flatnonzero(self.weights)
        limits = self.ceiling.copy()
        if len(used) == 1:
            limits[used] = np.minimum(limits[used], cutoff * self.spread[used] / self.weights[used])
        return limits

    def solve_milp(
        self,
        program: Program,
        stop: Stop,
        start: Plan | None,
        ruled_out: Sequence[Design],
        nodes: int | None,
        options: Mapping[str, float | str],
        report: Report | None,
        idle: Ints,
    ) -> Answer:
        """The `idle` whole columns are held at their least."""
        model = Tradeoffs(program, self.spread, capped=np.isfinite(self.ceiling))
        model.highs.set_bounds(*program.bounds_for(program.lower[idle].astype(int), idle))
        model.highs.set_options(**options)
        for design in ruled_out:  # at least one binary differs
            signs = np.where(design > 0, -1.0, 1.0)
            ends = np.array([0, len(design)])
            least, most = np.array([[1.0 - design.sum()], [np.inf]])
            model.highs.add_rows(Matrix(ends, program.integers, signs, least, most))
        values = None if start is None else np.minimum(program.values(start), program.upper)
        return self._minimise(model, stop, values, nodes, report)

    def solve_lp(self, program: Program, stop: Stop, design: Design) -> tuple[Answer, Plan | None]:
        # The model is new, as the last bits of a used one's solution depend on its earlier LPs.
        model = Tradeoffs(program, self.spread, capped=np.isfinite(self.ceiling))
        if not model.fix(design):
            return Answer("infeasible", np.inf, np.inf, 0), None
        answer = self._minimise(model, stop, None, None)
        solved = answer.status == "optimal" and answer.values is not None
        return answer, model.plan(np.asarray(answer.values)) if solved else None

    def _minimise(
        self,
        model: Tradeoffs,
        stop: Stop,
        start: Floats | None,
        nodes: int | None,
        report: Report | None = None,
    ) -> Answer:
        if self.sliding:
            return model.minimise(
                0 * self.weights,
                stop,
                self.ceiling,
                overshoot=(-np.inf, np.inf),
                price=1.0,
                start=start,
                nodes=nodes,
            )
        unit = float(unit_for(np.array(self.largest_term(model.program))))
        if report is not None:
            offset = float(self.weights @ (model.constants / self.spread))
            model.highs.report = lambda *values: report(
                *(x * unit / RANGE + offset for x in values)
            )
        answer = model.minimise(self.weights / unit, stop, self.ceiling, start=start, nodes=nodes)
        return replace(answer, objective=answer.objective * unit, bound=answer.bound * unit)

    def _forms(self, program: Program) -> tuple[Floats, Floats]:
        """Each score's coefficients and constant, in spreads."""
        count = len(self.spread)
        constants = program.columns.network.constants
        return program.forms[:count] / self.spread[:, None], constants[:count] / self.spread
