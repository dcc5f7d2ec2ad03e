"""The longest lane to a customer that carries anything in a calm state."""

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component


def worst_distance(batch: Batch) -> Floats:
    flows = batch.flows
    counted = batch.delivers & batch.tree.calm[flows.state] & (flows.amount > 0)
    worst = np.zeros(batch.count)
    np.maximum.at(worst, flows.plan[counted], batch.distance[flows.lane[counted]])
    return worst


COMPONENT = Component(objectives={"worst_distance": worst_distance})
