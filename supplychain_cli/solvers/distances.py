"""Any question about `worst_distance`, as a search over caps on it.

Under a cap the far lanes are gone, and what is left is a smaller question about the other
objectives. Its answer only improves as the cap rises, so one probe bounds all the caps below it.
"""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import Highs, Result
from supplychain_cli.milp.question import PRECISION, Question
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.components.worst_distance import NAME, capped, distances, within_reach
from supplychain_cli.model.network import network_of
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.oracle import Oracle, Reply
from supplychain_cli.solvers.programs import Programs


class _Span(NamedTuple):
    """Positions among the distances, both included."""

    low: int
    high: int
    floor: float  # no plan there does better in the other objectives


class DistanceSearch:
    def __init__(self, programs: Programs, question: Question, *, lean: bool) -> None:
        network = programs.network
        self.programs = programs
        self.question = question
        self.lean = lean
        names = network.case.linear_objectives
        self.column = names.index(NAME)
        self.others = [k for k in range(len(names)) if k != self.column]
        self.distances = distances(network.model)
        self.best: Plan | None = None
        self.value = np.inf

    def answer(self, stop: Stop, start: Plan | None, nodes: int | None) -> Reply:
        if start is not None:
            self._offer(start, leeway=0.0)
        spans = [self._whole_span()]
        unsettled: list[_Span] = []
        work = probes = 0
        doubtful = False
        while spans and not stop.due():
            span = self._narrowed(spans.pop())
            if span.low > span.high:
                continue
            cap = self._cap_to_try(span, probes)
            # One hard cap must not take the time of all the others.
            allowed = stop.share(0.5) if self.best and (spans or span.low < span.high) else stop
            reply = self._probe(float(self.distances[cap]), allowed, nodes)
            probes += 1
            work += reply.work
            doubtful |= reply.status == "doubtful"
            spans.append(span._replace(low=cap + 1))
            if reply.status == "infeasible":
                continue
            rest = _Span(span.low, cap, max(span.floor, reply.bound))
            if reply.plan is not None:
                reached = max(self._offer(reply.plan, leeway=np.inf), span.low)
                spans.append(rest._replace(high=reached - 1))
                rest = rest._replace(low=reached)
            if reply.status != "optimal" and allowed.due():
                spans.insert(0, rest)
            elif reply.status != "optimal":
                unsettled.append(rest)
        left = [s for s in map(self._narrowed, spans + unsettled) if s.low <= s.high]
        if not left:
            return Reply("optimal" if self.best else "infeasible", self.value, work, self.best)
        bound = min(self._least(span.low, span.floor) for span in left)
        return Reply("doubtful" if doubtful else "cut_short", bound, work, self.best)

    def _whole_span(self) -> _Span:
        question = self.question
        ceiling = np.inf if question.sliding else question.ceiling[self.column]
        # The score is a sum of steps, and may be a trace below the distance.
        high = int(self.distances.searchsorted(ceiling + 1e-12 * abs(ceiling), "right")) - 1
        alone = not question.sliding and not question.weights[self.others].any()
        return _Span(0, high, 0.0 if alone else -np.inf)

    def _cap_to_try(self, span: _Span, probes: int) -> int:
        """The highest gives a plan and a floor. With a plan at hand, one less often ends it."""
        held = np.isfinite(self.question.ceiling[self.others]).any() and not self.question.sliding
        return span.high if probes < 1 + held else (span.low + span.high) // 2

    def _least(self, position: int, floor: float) -> float:
        """The question's value at that distance, if the other objectives come to `floor`."""
        question = self.question
        distance = self.distances[position]
        spread = question.spread[self.column]
        if question.sliding:
            return float(max(floor, (distance - question.ceiling[self.column]) / spread))
        return float(floor + question.weights[self.column] * distance / spread)

    def _narrowed(self, span: _Span) -> _Span:
        """Without the distances at which no plan can be better than the best."""
        goal = self.value
        if self.best is not None:
            goal -= PRECISION * max(abs(goal), 1.0 * self.question.sliding)
        positions = range(span.low, span.high + 1)
        count = bisect_left(positions, goal, key=lambda own: self._least(own, span.floor))
        return span._replace(high=span.low + count - 1)

    def _offer(self, plan: Plan, leeway: float) -> int:
        """Keeps the plan if it is the best so far, and gives the position of its distance."""
        network = self.programs.network
        scores = (network.totals([plan])[0] + network.constants)[: len(self.question.spread)]
        if (value := self.question.value(scores, leeway)) < self.value:
            self.best = plan
            self.value = value
        return int(np.abs(self.distances - scores[self.column]).argmin())

    def _capped(self, most: float) -> Programs:
        outer = self.programs
        case = outer.network.case
        names = tuple(case.linear_objectives[k] for k in self.others)
        # A case needs an objective, even if any plan will do.
        network = network_of(replace(capped(case, most), objectives=names or ("site_count",)))
        programs = Programs(network, workers=outer.workers, seed=outer.seed, doubts=outer.doubts)
        columns = programs.columns
        # The asker may have held a site open or closed.
        columns.lower[columns.of(OPEN)] = outer.columns.lower[outer.columns.of(OPEN)]
        columns.upper[columns.of(OPEN)] = outer.columns.upper[outer.columns.of(OPEN)]
        return programs

    def _probe(self, most: float, stop: Stop, nodes: int | None) -> Reply:
        question = self.question
        programs = self._capped(most)
        kept = self.others or [self.column]
        weights = question.weights[kept] if self.others else np.zeros(1)
        ceiling = question.ceiling[kept] if self.others else None
        sliding = question.sliding and bool(self.others)
        oracle = Oracle(programs, question.spread[kept], lean=self.lean)
        start = None
        if self.best is not None:
            cover = _covering_design(programs, most, stop, nodes)
            if cover.status == "infeasible":
                return Reply("infeasible", np.inf, cover.work)
            if cover.values is not None and not sliding and not weights.any():
                design = np.round(cover.values[programs.columns.whole]).astype(int)
                reply = oracle.within_design(design, weights, stop, ceiling, start=self.best)
                if reply.status == "optimal":
                    return replace(reply, work=reply.work + cover.work)
            if self.distances[self._offer(self.best, leeway=0.0)] <= most:
                start = self.best
        return oracle.minimise(weights, stop, ceiling, start=start, nodes=nodes, sliding=sliding)


def _covering_design(programs: Programs, most: float, stop: Stop, nodes: int | None) -> Result:
    """A design with an open site near each customer. With no flows, that is far quicker to settle.

    If there is none then there is no plan, and if capacity is ample any one will do.
    """
    columns = programs.columns
    highs = Highs(columns.design_rows, columns.lower, columns.upper, columns.whole)
    highs.add_rows(columns.rows([within_reach(programs.network.model, most)])[0])
    return highs.solve(stop, nodes=nodes)
