"""Asking HiGHS for the best plan of any design, and for proof that there is no better."""

import json
from dataclasses import dataclass, replace
from threading import Event

import numpy as np

from supplychain_cli.control import Progress, Stop
from supplychain_cli.milp.highs import SERIES, Report
from supplychain_cli.milp.program import Design
from supplychain_cli.milp.question import Question
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.idle import without_idle_sites
from supplychain_cli.solvers.journal import Entry, name_of, pack_plans, unpack_plans
from supplychain_cli.solvers.programs import Programs

# What a plan found at the deadline may still take to be made exactly feasible.
_SETTLING_SECONDS = 0.3
_HEAD_START_SECONDS = 0.5  # in which an easy MILP has the machine to itself
_ROUNDS = 12
# Up to so many flows, the whole MILP may still be the quicker with a ceiling or with sourcing.
_TINY = 1_000
_MIDDLING = 40_000
_WORK_PER_NODE, _LEAST_WORK = 40, 150_000  # a limit on nodes, as simplex iterations


@dataclass(frozen=True, eq=False)
class Reply:
    """As `Answer`, with a plan that holds every constraint exactly."""

    status: str  # "optimal", "infeasible", "cut_short", or "doubtful" if it failed our check
    bound: float
    work: int
    plan: Plan | None = None

    def pack(self) -> Entry:
        figures = {"status": self.status, "bound": self.bound, "work": self.work}
        plans = pack_plans([self.plan] if self.plan else [])
        return {**plans, "figures": np.array(json.dumps(figures, default=float))}

    @staticmethod
    def unpack(entry: Entry) -> "Reply":
        plan = next(iter(unpack_plans(entry)), None)
        return Reply(**json.loads(str(entry["figures"])), plan=plan)


class Oracle:
    """Safe to share among threads. A reply does not depend on the questions before it.

    A `lean` oracle is for a long series of questions that each come with a start.
    """

    def __init__(self, programs: Programs, spread: Floats, *, lean: bool = False) -> None:
        self.programs = programs
        self.spread = spread
        self._lean = lean

    def minimise(
        self,
        weights: Floats,
        stop: Stop,
        ceiling: Floats | None = None,
        *,
        start: Plan | None = None,
        nodes: int | None = None,
        sliding: bool = False,
    ) -> Reply:
        """See `Question`."""
        if stop.due():
            return Reply("cut_short", -np.inf, 0)
        begun = start and (start.index.astype(np.int64), start.value)
        name = name_of(
            "milp", self.spread, self._lean, weights, ceiling, nodes, sliding, *begun or ()
        )
        if entry := self.programs.journal.recall(name):
            reply = Reply.unpack(entry)
        else:
            question = self._question(weights, ceiling, sliding)
            reply = self._without_idle_sites(question, self._answer(question, stop, start, nodes))
            # HiGHS may give up a little before the deadline; a later solve should try again.
            if reply.status != "cut_short" or (stop.remaining() > 1 and not stop.due()):
                self.programs.journal.note(name, reply.pack)
        if reply.status == "doubtful":
            self.programs.doubts.append(name)
        return reply

    def within_design(
        self,
        design: Design,
        weights: Floats,
        stop: Stop,
        ceiling: Floats | None = None,
        *,
        start: Plan,
    ) -> Reply:
        """The same question as an LP. `start`, of any design, only sets the scale."""
        question = self._question(weights, ceiling, False)
        return self._settle(question, design, self._value(question, start), stop)

    def _question(self, weights: Floats, ceiling: Floats | None, sliding: bool) -> Question:
        free = np.full(len(weights), np.inf)
        return Question(weights, free if ceiling is None else ceiling, self.spread, sliding)

    def _value(self, question: Question, plan: Plan | None, leeway: float = 0.0) -> float:
        if plan is None:
            return np.inf
        network = self.programs.network
        scores = network.totals([plan])[0] + network.constants
        return question.value(scores[: len(self.spread)], leeway)

    def _without_idle_sites(self, question: Question, reply: Reply) -> Reply:
        """A site that does nothing may be left open by a tie, a tolerance or a deadline."""
        if reply.plan is None:
            return reply
        plan = without_idle_sites(self.programs.fixed, reply.plan)
        if plan is reply.plan:
            return reply
        value = self._value(question, plan, np.inf)
        if reply.bound > value + 10 * question.tolerance(self.programs.fixed, value):
            return Reply("doubtful", -np.inf, reply.work, plan)
        return replace(reply, plan=plan, bound=min(reply.bound, value))

    def _reporter(self) -> Report | None:
        """Progress shows a value and its bound only where they are those of the one objective."""
        network = self.programs.network
        observe = self.programs.observe
        if len(network.case.objectives) > 1:
            return None

        def report(*values: float) -> None:
            factor = float(self.spread[0] * network.signs[0])
            best, bound = (x * factor if np.isfinite(x) else None for x in values)
            observe(Progress("solving", best=best, bound=bound))

        return report

    def _answer(
        self, question: Question, stop: Stop, start: Plan | None, nodes: int | None
    ) -> Reply:
        """By the whole MILP, by the decomposition or by both, as the size and shape suggest."""
        if self.programs.searches_distances:
            from supplychain_cli.solvers.distances import DistanceSearch

            search = DistanceSearch(self.programs, question, lean=self._lean)
            return search.answer(stop, start, nodes)
        programs = self.programs
        columns = self.programs.columns
        flows = programs.network.flow_count
        capped = np.isfinite(question.ceiling).any()
        plain = not (len(columns.whole) and question.weights.any())
        if question.sliding or ((plain or capped) and flows <= _MIDDLING):
            return self._solve(question, stop, start, nodes)
        if columns.integer_operation and len(self.spread) == 1 and _TINY < flows <= _MIDDLING:
            return self._raced(question, stop, start, nodes)
        if not programs.large:
            if start is None and len(self.spread) > 1 and not self._lean:
                # Most ends of a front are settled at the root, without HiGHS's dear heuristics.
                quick = Oracle(programs, self.spread, lean=True)._solve(question, stop, None, 1)
                if quick.status in ("optimal", "infeasible"):
                    return quick
                return self._better(question, self._solve(question, stop, quick.plan, nodes), quick)
            return self._solve(question, stop, start, nodes)
        reply = self._decomposed(question, stop, start, nodes)
        spent = reply.plan is not None and (nodes is not None or programs.huge)
        if reply.status == "optimal" or spent or stop.due():
            return reply
        return self._better(
            question, self._solve(question, stop, reply.plan or start, nodes), reply
        )

    def _raced(
        self, question: Question, stop: Stop, start: Plan | None, nodes: int | None
    ) -> Reply:
        """The whole MILP, with the decomposition on another thread in case that is too hard."""
        if self.programs.workers.jobs == 1:
            reply = self._solve(question, stop.share(0.4), start, nodes)
            if reply.status in ("optimal", "infeasible"):
                return reply
            return self._better(question, reply, self._decomposed(question, stop, start, nodes))
        beside = replace(stop, needless=Event())

        def second() -> Reply:
            beside.needless.wait(_HEAD_START_SECONDS)
            return self._decomposed(question, beside, start, nodes)

        other = self.programs.workers.start(second)
        try:
            reply = self._solve(question, stop, start, nodes)
            if reply.status in ("optimal", "infeasible"):
                return reply
            return self._better(question, reply, other())
        finally:
            beside.needless.set()

    def _decomposed(
        self, question: Question, stop: Stop, start: Plan | None, nodes: int | None
    ) -> Reply:
        if stop.due():
            return Reply("cut_short", -np.inf, 0)
        from supplychain_cli.solvers.decomposition.optimum import decomposed

        budget = np.inf if nodes is None else max(nodes * _WORK_PER_NODE, _LEAST_WORK)
        found = decomposed(
            self.programs, question, stop, start, budget, self._reporter() or (lambda *_: None)
        )
        plan = found.plan
        known = self._value(question, start)
        if plan is None and found.design is not None:
            grace = Stop().after(max(stop.remaining(), 0.0) + 3 * _SETTLING_SECONDS)
            plan = self._settle(question, found.design, known, grace).plan
        given = Reply("cut_short", -np.inf, 0, start if np.isfinite(known) else None)
        return self._better(question, Reply("cut_short", found.bound, found.work, plan), given)

    def _better(self, question: Question, first: Reply, second: Reply) -> Reply:
        """The better plan and the higher bound of two replies."""
        if first.status in ("optimal", "infeasible") and (first.plan or not second.plan):
            return replace(first, work=first.work + second.work)
        values = [self._value(question, reply.plan, np.inf) for reply in (first, second)]
        value = min(values)
        tolerance = question.tolerance(self.programs.fixed, min(values))
        # A bound above a real plan has failed its check.
        bounds = [reply.bound for reply in (first, second) if reply.bound <= value + 10 * tolerance]
        bound = min(max(bounds, default=-np.inf), value)
        status = "optimal" if np.isfinite(value) and bound >= value - tolerance else first.status
        status = "doubtful" if len(bounds) < 2 and status != "optimal" else status
        return Reply(
            status, bound, first.work + second.work, (first, second)[values.index(value)].plan
        )

    def _solve(
        self, question: Question, stop: Stop, start: Plan | None, nodes: int | None
    ) -> Reply:
        """Let the MILP propose designs and an LP price them, until its bound meets a real plan.

        The MILP is a relaxation and works within tolerances, so a design may turn out dearer than
        it said, or infeasible. That design is then ruled out, and the MILP asked again.
        """
        known = self._value(question, start)
        if not len(self.programs.columns.whole):
            return self._settle(question, np.zeros(0, int), known, stop)
        best = None
        value = np.inf
        bound = -np.inf
        work = 0
        ruled_out: dict[bytes, float] = {}  # with the bound within each design
        options: dict[str, float | str] = dict(SERIES) if self._lean else {}
        for _ in range(_ROUNDS):
            cutoff = min(known, value)
            program = question.affordable(self.programs.whole, cutoff)
            designs = [np.frombuffer(design, int) for design in ruled_out]
            first = start if known <= value else best
            idle = self._idle(question, known)
            answer = question.solve_milp(
                program, stop, first, designs, nodes, options, self._reporter(), idle
            )
            work += answer.work
            design = None
            settled = Reply("cut_short", -np.inf, 0)
            if answer.values is not None:
                design = np.round(answer.values[program.integers]).astype(int)
                grace = Stop().after(max(stop.remaining(), 0.0) + _SETTLING_SECONDS)
                settled = self._settle(question, design, cutoff, grace)
                if (reached := self._value(question, settled.plan, np.inf)) < value:
                    best = settled.plan
                    value = reached

            cutoff = min(known, value)
            tolerance = question.tolerance(program, cutoff)
            claimed = min([answer.bound, *ruled_out.values()])
            blunt = question.affordable(program, cutoff) is not program
            if blunt:  # a prohibitive term set the scale, and may have hidden all the others
                bound = max(bound, claimed - 1e-8 * question.largest_term(program))
            elif claimed <= cutoff + 10 * tolerance:
                bound = max(bound, claimed)
            elif "presolve" not in options:  # a plan at hand refutes the bound
                options["presolve"], bound = "off", -np.inf
                continue
            else:
                return Reply("doubtful", -np.inf, work, best)

            proven = bound >= cutoff - tolerance
            if proven and "presolve" not in options and program.delicate and not stop.due():
                options["presolve"], bound = "off", -np.inf  # a second opinion
                continue
            if bound == np.inf:
                return Reply("infeasible", bound, work)
            if proven:
                return Reply("optimal", bound, work, best if value <= cutoff + tolerance else start)
            if answer.status == "cut_short" or stop.due():
                return Reply("cut_short", bound, work, best)
            # Only a design of binaries can be ruled out by one row.
            if not blunt and (design is None or program.upper[program.integers].max() > 1):
                break
            if not blunt and design is not None:
                ruled_out[design.tobytes()] = max(settled.bound, answer.bound)
        return Reply("doubtful", bound, work, best)

    def _idle(self, question: Question, cutoff: float) -> Ints:
        """Choices too dear for any plan within the ceilings that could match the cutoff."""
        programs = self.programs
        limits = question.limits(cutoff)
        worthwhile = self._lean and not programs.large and np.isfinite(limits).any()
        if not worthwhile or programs.fixed.negligible is not None:
            return np.zeros(0, int)
        return programs.screen.ruled_out(limits)

    def _settle(self, question: Question, design: Design, cutoff: float, stop: Stop) -> Reply:
        """The best plan of a design. Nothing leaks through a closed site, as it may in a MILP."""
        best = None
        work = 0
        for _ in range(_ROUNDS):
            program = question.affordable(self.programs.fixed, cutoff)
            # A narrowed program says nothing of plans above the cutoff.
            limit = np.inf if program is self.programs.fixed else cutoff
            answer, plan = question.solve_lp(program, stop, design)
            work += answer.work
            if plan is None:
                if answer.status != "infeasible" or best is not None:
                    return Reply("cut_short", -np.inf, work, best)
                return Reply("infeasible" if limit == np.inf else "cut_short", limit, work)
            best = plan
            value = self._value(question, plan, np.inf)
            cutoff = min(cutoff, value)
            if question.affordable(program, cutoff) is program:
                sure = abs(value - answer.bound) <= question.tolerance(program, value)
                bound = min(answer.bound, limit, value)
                return Reply("optimal" if sure else "doubtful", bound, work, best)
        return Reply("doubtful", -np.inf, work, best)


def doubt(network: Network) -> str:
    """Why a proof failed although HiGHS finished."""
    failed = "HiGHS's answer did not pass our check, so it does not count as a proof"
    if not network.far_apart:
        return f"{failed}."
    figures = "; ".join(map(str, network.far_apart[:2]))
    return (
        f"{failed}. These values are too far apart: {figures}. Leave out what is negligible, and "
        "forbid a lane or a lost sale outright instead of pricing it out."
    )
