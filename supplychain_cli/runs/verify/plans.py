"""Every constraint and objective of a set of plans, a batch at a time."""

from collections.abc import Iterator, Sequence

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import Plan, layout_of
from supplychain_cli.model.states import state_tree
from supplychain_cli.runs.tables import PlanTables, dense_block, plan_tables
from supplychain_cli.runs.verify import constraints
from supplychain_cli.runs.verify.lanes import lane_minima, lane_violations
from supplychain_cli.runs.verify.ledger import Ledger, ledger_of
from supplychain_cli.runs.verify.objectives import (
    CANCELLED_SHARE,
    OBJECTIVES,
    LaneRates,
    lane_rates,
)
from supplychain_cli.runs.verify.rows import read_rows
from supplychain_cli.runs.verify.tree import tree_of
from supplychain_cli.runs.verify.violations import Violation, differs, examples

BATCH_CELLS = 400_000


def verify_plans(
    case: Case, plans: Sequence[Plan], values: Floats, tables: PlanTables | None = None
) -> list[Violation]:
    """Check plans and their (plans, objectives) values in natural signs. Empty if all is well.

    `tables` are the plans' tables, where the caller has made them already.
    """
    layout = layout_of(case, state_tree(case))
    opened = dense_block(plans, layout.open)
    # The tables hold `open` as true or false, which would hide a fraction.
    violations = [
        Violation("status", f"{case.sites.name[v]} is {opened[p, v]:.10g} open", p + 1)
        for p, v in examples(differs(opened, (opened > 0.5).astype(float)))
    ]
    added_recovery = dense_block(plans, layout.added_recovery)[:, 0]
    tables = tables or plan_tables(case, plans)
    return violations + verify_tables(case, tables, added_recovery, values)


def verify_tables(
    case: Case, tables: PlanTables, added_recovery: Floats, values: Floats
) -> list[Violation]:
    """Check the tables of plans 1, 2, … against the case and the plans' stated values."""
    tree, count = tree_of(case), len(added_recovery)
    values = np.asarray(values, float).reshape(count, len(case.objectives))
    rows, violations = read_rows(case, tree, tables, count)
    if violations:
        return violations
    rates, minima = lane_rates(case), lane_minima(case)
    minima_per_lane = np.count_nonzero(minima, axis=(0, 1))
    cells = len(tree.stage) * len(case.products) * len(case.node_names) + len(case.lanes.origin)
    step = max(BATCH_CELLS // (cells + tables.flows.num_rows // max(count, 1)), 1)
    # Absurd numbers in a damaged run overflow, and then fail their checks.
    with np.errstate(over="ignore", invalid="ignore"):
        for first in range(0, count, step):
            ledger = ledger_of(case, tree, rows, added_recovery[first : first + step], first)
            violations += constraints.design_violations(ledger)
            violations += lane_violations(ledger, minima, minima_per_lane)
            violations += constraints.site_violations(ledger)
            violations += constraints.customer_violations(ledger)
            violations += constraints.repair_violations(ledger)
            violations += _misstated(ledger, rates, values[first : first + step])
    return sorted(violations, key=lambda violation: violation.plan or 0)


def _misstated(ledger: Ledger, rates: LaneRates, values: Floats) -> Iterator[Violation]:
    for name, stated in zip(ledger.case.objectives, values.T, strict=True):
        actual, cancelled = OBJECTIVES[name](ledger, rates)
        for (plan,) in examples(differs(stated, actual, CANCELLED_SHARE * cancelled)):
            message = f"{name} is given as {stated[plan]:.12g} but comes to {actual[plan]:.12g}"
            yield Violation("objective", message, ledger.first + plan + 1)
