"""The oracle's question, answered by the decomposition."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.cutting import BROKEN
from supplychain_cli.milp.program import Design
from supplychain_cli.milp.question import PRECISION, Question
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.decomposition.benders import Hint, started
from supplychain_cli.solvers.decomposition.master import Cuts
from supplychain_cli.solvers.decomposition.operation import Aim
from supplychain_cli.solvers.decomposition.posing import ceilings_of, pose
from supplychain_cli.solvers.decomposition.repairing import Repairer
from supplychain_cli.solvers.decomposition.search import Search
from supplychain_cli.solvers.journal import Entry, Journal, name_of
from supplychain_cli.solvers.programs import Programs

_CUT_ROUNDS = 200
_SET_UP_SECONDS = 2e-6  # for each flow, to build the LPs, which cannot be interrupted


class Decomposed(NamedTuple):
    bound: float
    work: int
    design: Design | None = None
    plan: Plan | None = None  # only if no LP need settle it


def decomposed(
    programs: Programs,
    question: Question,
    stop: Stop,
    start: Plan | None,
    budget: float,
    report: Callable[[float, float], None],
) -> Decomposed:
    """`budget` is in simplex iterations. `report` is told the best value and the bound."""
    program = programs.fixed
    rows = ceilings_of(program, question)
    found = Decomposed(-np.inf, 0)
    for _ in range(_CUT_ROUNDS):
        posed = pose(program, rows) if rows else programs.posed
        costs = posed.costs(question.weights / question.spread)
        search = Search(posed, costs, programs.workers, programs.seed)
        search.floor = (found.bound - costs.offset) / costs.unit
        name = name_of("cuts", question.weights, question.spread, question.ceiling, len(rows))
        watch = _Watch(search, programs.journal, name, report, budget - found.work)
        watch.run(posed.values_of(start), stop)
        found = result_of(search)._replace(work=found.work + search.work)
        if search.values is None or not programs.network.model.has_cuts:
            return found
        # The components' own cuts make it a relaxation, to be solved again with those it breaks.
        values = posed.compact.expanded(search.values)
        rows.append(program.cuts(values))
        if rows[-1].excess(values) <= BROKEN:
            return found
        found = found._replace(plan=None)
        if stop.due() or found.work >= budget:
            break
    return found


def is_proven(search: Search) -> bool:
    size = abs(search.costs.value(search.bound))
    return bool(search.gap * search.costs.unit <= PRECISION / 2 * size + 1e-12)


def result_of(search: Search) -> Decomposed:
    compact = search.posed.compact
    bound = search.costs.value(search.bound)
    if search.values is None:
        return Decomposed(bound, search.work)
    program = compact.program
    values = compact.expanded(search.values)
    plan = search.posed.plan_of(search.values)
    return Decomposed(bound, search.work, np.round(values[program.columns.whole]).astype(int), plan)


def _settle_afresh(search: Search, stop: Stop) -> None:
    """So that the flows of a proven design do not depend on the way there, as after a resume."""
    if search.benders is None or search.values is None or not search.benders.costing.split.exact:
        return
    costing = search.benders.costing
    design = search.posed.design_of(search.values, costing.split)
    costed = costing.solve(design, costing.estimate(design, [costing.repriced()]), Aim(0.0), stop)
    if (
        costed is not None
        and costed.feasible
        and costed.cost <= search.value + 1e-9 * abs(costed.cost)
    ):
        search.values = Repairer(search.posed, costing, search.by_column).values(costed)


@dataclass(eq=False)
class _Watch:
    """Reports on a search, and keeps its cuts, prices and best plan for a resumed solve."""

    search: Search
    journal: Journal
    name: str
    report: Callable[[float, float], None]
    budget: float
    _noted: tuple[float, int] = (np.inf, 0)

    def run(self, start: Floats | None, stop: Stop) -> None:
        search = self.search
        self._begin(start, stop)
        search.run(self._enough, stop)
        self._note()
        if is_proven(search):
            _settle_afresh(search, stop)

    def _enough(self) -> bool:
        search = self.search
        costs = self.search.costs
        self._note()
        real = not search.posed.compact.program.columns.network.model.has_cuts
        self.report(costs.value(search.value) if real else np.inf, costs.value(search.bound))
        # The work that is allowed does not end a search that has no plan, but only a long one.
        budget = self.budget if search.values is not None else 4 * self.budget
        return search.work >= budget or is_proven(search)

    def _begin(self, start: Floats | None, stop: Stop) -> None:
        search = self.search
        if not (entry := self.journal.recall(self.name)):
            search.begin(stop, start=start)
            return
        if len(entry["columns"]):
            start = np.zeros(len(search.posed.compact))
            start[entry["columns"]] = entry["values"]
        search.begin(stop, Hint.unpack(entry), start)
        search.floor = max(search.floor, float(entry["bound"]))
        if search.benders is not None:
            search.benders.master.take(Cuts(entry["slopes"], entry["levels"], entry["blocks"]))

    def _note(self) -> None:
        search = self.search
        benders = self.search.benders
        if benders is None or benders.costing.split is not search.posed.split:
            return
        if self._noted == (standing := (search.value, len(benders.master.cuts.levels))):
            return
        self._noted = standing
        values = np.zeros(0) if search.values is None else search.values
        frozen = {**benders.hint().pack(), **benders.master.cuts._asdict()}
        bound = np.array(search.bound)

        def pack() -> Entry:
            columns = np.flatnonzero(values)
            return {**frozen, "bound": bound, "columns": columns, "values": values[columns]}

        self.journal.note(self.name, pack)


def relaxed_bound(programs: Programs, weights: Floats, stop: Stop, budget: int) -> float:
    """The least that this weighted sum of the scores can be, to about 0.1 %."""
    if stop.sooner(_SET_UP_SECONDS * programs.network.flow_count).due():
        return -np.inf
    posed = programs.posed
    search = Search(posed, posed.costs(weights), programs.workers)
    if (benders := started(search.costing(posed.split), stop)) is None:
        return -np.inf
    benders.run(lambda: benders.gap <= 1e-3 * abs(benders.bound) or benders.work >= budget, stop)
    return search.costs.value(benders.bound)
