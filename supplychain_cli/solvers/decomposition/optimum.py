"""The oracle's question, answered by the decomposition."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.matrix import Matrix, dense_rows
from supplychain_cli.milp.program import Design, Program
from supplychain_cli.milp.question import PRECISION, Question
from supplychain_cli.milp.tradeoffs import RANGE
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.decomposition.benders import Standing, benders
from supplychain_cli.solvers.decomposition.costing import Costing
from supplychain_cli.solvers.decomposition.improving import improve
from supplychain_cli.solvers.decomposition.neighbourhoods import Neighbourhoods
from supplychain_cli.solvers.decomposition.split import split_of
from supplychain_cli.solvers.programs import Programs

# A relaxation that is only to be repaired need not be solved further than this.
_RELAXED_GAP = 3e-4
_SET_UP_SECONDS = 2e-6  # for each flow, to build the LPs, which cannot be interrupted
_DETERRENT = 1e4  # times the middle cost


class Costs(NamedTuple):
    """A question's value is at least `unit` × (`scaled` @ columns) + `offset`."""

    scaled: Floats
    unit: float
    offset: float

    def value(self, scaled: float) -> float:
        return scaled * self.unit + self.offset


class Decomposed(NamedTuple):
    bound: float
    work: int
    design: Design | None = None
    plan: Plan | None = None  # only if no LP need settle it


def costs_of(program: Program, weights: Floats) -> Costs:
    """Prohibitive rates are cut down, which keeps every bound true."""
    network = program.columns.network
    costs = weights @ program.forms[: len(weights)]
    sizes = np.abs(costs[(costs != 0) & ~program.columns.designed])
    middle = float(np.median(sizes)) if len(sizes) else float(np.abs(costs).max(initial=0.0)) or 1.0
    if network.far_apart:
        costs = np.where(program.columns.designed, costs, np.minimum(costs, _DETERRENT * middle))
    return Costs(
        10 * costs / middle, middle / 10, float(weights @ network.constants[: len(weights)])
    )


def decomposed(
    programs: Programs,
    question: Question,
    stop: Stop,
    start: Plan | None,
    budget: float,
    report: Callable[[float, float], None],
) -> Decomposed:
    """`budget` is in simplex iterations. `report` is told the best value and the bound."""
    program, repaired = programs.fixed, programs.columns.integer_operation
    costs = costs_of(program, question.weights / question.spread)

    def until(gap: float, work: float, real: bool) -> Callable[[Standing], bool]:
        def enough(standing: Standing) -> bool:
            report(costs.value(standing.value) if real else np.inf, costs.value(standing.bound))
            size = abs(costs.value(standing.bound))
            return standing.gap * costs.unit <= gap * size + 1e-12 or standing.work >= work

        return enough

    split = split_of(program, _ceilings(program, question))
    starts = [] if start is None else [program.values(start)[split.design]]
    costing = Costing(split, programs.workers, 2)
    if not repaired:
        standing = benders(costing, costs.scaled, stop, until(PRECISION / 2, budget, True), starts)
        if standing.values is None:
            return Decomposed(costs.value(standing.bound), standing.work)
        plan = program.plan(standing.values) if program.negligible is None else None
        design = np.round(standing.values[program.columns.whole]).astype(int)
        return Decomposed(costs.value(standing.bound), standing.work, design, plan)

    standing = benders(
        costing, costs.scaled, stop.share(0.3), until(_RELAXED_GAP, budget / 4, False), starts
    )
    if standing.values is None or standing.reduced is None:
        return Decomposed(costs.value(standing.bound), standing.work)
    whole = programs.whole
    finer, ceilings = whole.scale / program.scale, _ceilings(whole, question)
    search = Neighbourhoods(
        whole, whole.matrix.stacked(ceilings), costs.scaled * finer, standing.reduced * finer
    )
    first = search.first(standing.values / finer, stop)
    standing.work += first.work
    given = None if start is None else whole.values(start)
    found = [x for x in (first.values, given) if x is not None and search.holds(x)]
    if not found:
        return Decomposed(costs.value(standing.bound), standing.work)
    standing.values = min(found, key=lambda values: float(search.costs @ values))
    standing.value = float(search.costs @ standing.values)
    # The LP that settles the plan comes after the deadline.
    early = stop.sooner(4e-6 * len(whole.scale))
    improve(
        search, standing, programs.workers, early, until(PRECISION / 2, budget, True), programs.seed
    )
    design = np.round(standing.values[whole.integers]).astype(int)
    return Decomposed(costs.value(standing.bound), standing.work, design)


def _ceilings(program: Program, question: Question) -> Matrix:
    capped = np.flatnonzero(np.isfinite(question.ceiling))
    factor = RANGE / question.spread[capped]
    most = (question.ceiling[capped] - program.columns.network.constants[capped]) * factor
    return dense_rows(program.forms[capped] * factor[:, None])._replace(upper=most)


def relaxed_bound(programs: Programs, weights: Floats, stop: Stop, budget: int) -> float:
    """The least that this weighted sum of the scores can be, to about 0.1 %."""
    if stop.sooner(_SET_UP_SECONDS * programs.network.flow_count).due():
        return -np.inf
    costs = costs_of(programs.fixed, weights)

    def enough(standing: Standing) -> bool:
        return standing.gap <= 1e-3 * abs(standing.bound) or standing.work >= budget

    costing = Costing(split_of(programs.fixed), programs.workers, 1)
    return costs.value(benders(costing, costs.scaled, stop, enough).bound)
