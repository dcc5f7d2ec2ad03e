"""Minimising several goals in turn, each among the best plans for those before it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.program import Program
from supplychain_cli.milp.warm import Basis, basis_of
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.oracle import Oracle
from supplychain_cli.solvers.programs import Programs

LEEWAY = 1e-9  # the share of its value by which a goal may slip, for rounding
MOST_FLOWS = 60_000  # of a plain LP. Beyond, the decomposition is quicker, even without a basis
_PRICED = 1e-7  # HiGHS's tolerance on a reduced cost, with the middle cost at 10


@dataclass(frozen=True, eq=False)
class Least:
    status: str  # as the oracle's
    plan: Plan | None = None
    basis: Basis | None = None  # for the first goal


def least(
    network: Network,
    goals: Sequence[Floats],
    effort: Effort,
    ties: Sequence[Floats] = (),
    basis: Basis | None = None,
    start: Plan | None = None,
) -> Least:
    """A goal has a coefficient for each entry. `ties` follow, and leave whole numbers as they are.

    `basis` may be that of a similar case, but `start` must be feasible in this one.
    """
    programs = Programs(network)
    model = network.model
    free = model.lower < model.upper
    needed = max(sum(bool(goal[free].any()) for goal in goals), 1)
    goals = [goal for goal in (*goals, *ties) if goal[free].any()] or goals[:1]
    whole = len(programs.columns.whole) or model.has_cuts
    if whole or network.flow_count > MOST_FLOWS or programs.fixed.negligible is not None:
        posed = replace(network, forms=np.column_stack(goals), constants=np.zeros(len(goals)))
        return _by_oracle(Programs(posed, workers=effort.workers), needed, effort, start)
    return _by_lp(programs.fixed, goals, needed, effort.stop, basis)


def _by_lp(
    program: Program, goals: Sequence[Floats], needed: int, stop: Stop, basis: Basis | None
) -> Least:
    """What has a price stays at its bound. That keeps a goal exactly, and needs no dense row."""
    lower = program.lower.copy()
    upper = program.upper.copy()
    rows = program.matrix
    highs = Highs(rows, lower, upper, program.integers)
    found = Least("cut_short")
    if basis is not None:
        basis.start(highs, program)
    for number, goal in enumerate(goals):
        costs = program.columns.form(goal) * program.scale * (lower < upper)
        highs.set_costs(10 * costs / (np.median(np.abs(costs[costs != 0])) if costs.any() else 1))
        result = highs.solve(stop)
        if result.status != "optimal" or result.values is None:
            return found if number else Least(result.status)
        status = "optimal" if number + 1 >= needed else "cut_short"
        found = Least(status, program.plan(result.values), found.basis or basis_of(highs, program))
        if number + 1 < len(goals):
            reduced = highs.reduced_costs()
            duals = highs.duals()
            lower, upper = (
                np.where(reduced < -_PRICED, upper, lower),
                np.where(reduced > _PRICED, lower, upper),
            )
            highs.set_bounds(lower, upper)
            bound = np.where(duals > 0, rows.lower, rows.upper)
            tight = (np.abs(duals) > _PRICED) & (rows.lower < rows.upper) & np.isfinite(bound)
            highs.set_row_bounds(np.flatnonzero(tight), bound[tight], bound[tight])
            rows = rows._replace(
                lower=np.where(tight, bound, rows.lower), upper=np.where(tight, bound, rows.upper)
            )
    return found


def _by_oracle(programs: Programs, needed: int, effort: Effort, plan: Plan | None) -> Least:
    network = programs.network
    status = "optimal"
    count = network.forms.shape[1]
    spread = np.ones(count)
    ceiling = np.full(count, np.inf)
    for number, weights in enumerate(np.eye(count)):
        oracle = Oracle(programs, spread.copy())
        if number < needed or plan is None or not len(programs.columns.whole):
            stop = effort.search if len(programs.columns.whole) else effort.stop
            reply = oracle.minimise(
                weights, stop.share(1 / max(needed - number, 1)), ceiling, start=plan
            )
            if number < needed and reply.status != "optimal":
                status = "cut_short"
        else:
            design = programs.fixed.design_of(plan)
            reply = oracle.within_design(design, weights, effort.stop, ceiling, start=plan)
        known = [own for own in (reply.plan, plan) if own is not None]
        if not known:
            return Least(reply.status)
        totals = network.totals(known)[:, number]
        plan = known[int(totals.argmin())]
        value = totals.min()
        spread[number] = abs(value) or 1.0
        ceiling[number] = value + LEEWAY * spread[number]
    return Least(status, plan)
