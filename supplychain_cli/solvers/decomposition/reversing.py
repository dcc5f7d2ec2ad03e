"""One question again and again, each time with another choice made. All share their cuts."""

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.question import Question
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.decomposition.master import Cuts
from supplychain_cli.solvers.decomposition.optimum import Decomposed, is_proven, result_of
from supplychain_cli.solvers.decomposition.posing import ceilings_of, pose
from supplychain_cli.solvers.decomposition.search import Search
from supplychain_cli.solvers.programs import Programs

_FIRST_GAP = 1e-3  # to which the question itself is solved, for its cuts


class Reverser:
    """`ask` is safe to call from several threads, between the calls of `pool`."""

    def __init__(self, programs: Programs, question: Question, plan: Plan, stop: Stop) -> None:
        rows = ceilings_of(programs.fixed, question)
        posed = pose(programs.fixed, rows) if rows else programs.posed
        costs = posed.costs(question.weights / question.spread)
        self._root = root = Search(posed, costs, programs.workers)
        self._programs = programs
        self._learnt: dict[int, Cuts] = {}
        root.begin(stop, start=posed.values_of(plan))
        if (benders := root.benders) is not None:
            benders.run(lambda: benders.gap <= _FIRST_GAP * abs(benders.bound), stop)

    def ask(
        self, column: int, value: float, start: Plan | None, stop: Stop, *, hasty: bool
    ) -> Decomposed | None:
        """With this value for a column of the program. A `hasty` search ends at its first plan.

        None if the whole MILP should be asked, as where there is no such plan.
        """
        root = self._root
        posed = self._root.posed
        if root.benders is None:
            return Decomposed(-np.inf, 0)
        split = posed.split
        choice = int(split.compact.column[split.design].searchsorted(column))
        place = posed.compact.column.searchsorted(column)
        search = root.fresh()
        search.accepts = lambda values: bool(round(values[place]) == value)
        search.adopt(benders := root.benders.holding(choice, value))
        huge = self._programs.huge
        known = len(benders.master.cuts.levels)
        search.take(posed.values_of(start), stop)
        search.run(lambda: is_proven(search) or (hasty and search.values is not None), stop)
        self._learnt[column] = benders.master.cuts.only(slice(known, None))
        answered = (
            stop.due() or is_proven(search) or (search.values is not None and (hasty or huge))
        )
        return result_of(search) if answered else None

    def pool(self) -> None:
        """Let the cuts of each search so far serve all later ones."""
        for column in sorted(self._learnt):
            if self._root.benders is not None:
                self._root.benders.master.take(self._learnt[column])
        self._learnt = {}
