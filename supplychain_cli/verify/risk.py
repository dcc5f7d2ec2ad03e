"""The mean of the worst outcomes, for `cost_at_risk`."""

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.verify.batch import Batch


def mean_of_worst(batch: Batch, rate: Floats) -> Floats:
    """By plan, from a cost per unit of time by (plan, state)."""
    tree = batch.tree
    tail = 1.0 - batch.case.risk_level
    outcomes = (rate * tree.duration)[:, tree.paths].sum(axis=2)
    worst_first = np.argsort(-outcomes, axis=1)
    reached = np.minimum(tree.path_probability[worst_first].cumsum(axis=1), tail)
    counted = np.diff(reached, axis=1, prepend=0.0)
    return (np.take_along_axis(outcomes, worst_first, axis=1) * counted).sum(axis=1) / tail
