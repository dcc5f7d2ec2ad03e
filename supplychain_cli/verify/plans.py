"""Every constraint and objective of a set of plans, a batch at a time."""

from collections.abc import Iterator, Mapping

import numpy as np
import pyarrow as pa

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.components import COMPONENTS
from supplychain_cli.verify.objectives import CANCELLED_SHARE, objective
from supplychain_cli.verify.rows import read_rows
from supplychain_cli.verify.rules import broken_rules
from supplychain_cli.verify.tree import tree_of
from supplychain_cli.verify.violations import Violation, differs, examples

BATCH_CELLS = 400_000


def verify_tables(case: Case, tables: Mapping[str, pa.Table], values: Floats) -> list[Violation]:
    """Check plans 1, 2, … and their stated values. The table `front` has a row for each plan."""
    tree = tree_of(case)
    count = tables["front"].num_rows
    values = np.asarray(values, float).reshape(count, len(case.objectives))
    columns = {name: read for part in COMPONENTS for name, read in part.tables.items()}
    rows, violations = read_rows(case, tree, tables, columns, count)
    if violations:
        return violations
    cells = len(tree.stage) * len(case.products) * len(case.node_names) + len(case.lanes.origin)
    cells += len(tree.stage) * len(case.recipes.site) if case.recipes else 0
    step = max(BATCH_CELLS // (cells + tables["flows"].num_rows // max(count, 1)), 1)
    # Absurd numbers in a damaged run overflow, and then fail their checks.
    with np.errstate(over="ignore", invalid="ignore"):
        for first in range(0, count, step):
            batch = Batch(case, tree, rows, first, min(step, count - first))
            for component in COMPONENTS:
                violations += component.check(batch) if component.check else ()
            violations += broken_rules(batch)
            violations += _misstated(batch, values[first : first + step])
    return sorted(violations, key=lambda violation: violation.plan or 0)


def _misstated(batch: Batch, values: Floats) -> Iterator[Violation]:
    for name, stated in zip(batch.case.objectives, values.T, strict=True):
        actual, cancelled = objective(batch, name)
        for (plan,) in examples(differs(stated, actual, CANCELLED_SHARE * cancelled)):
            message = f"{name} is given as {stated[plan]:.12g} but comes to {actual[plan]:.12g}"
            yield Violation("objective", message, batch.first + plan + 1)
