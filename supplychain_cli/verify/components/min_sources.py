"""How many sites owe a customer a minimum, in each calm state in which it has demand."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component
from supplychain_cli.verify.components.lanes import allowed_products, owing
from supplychain_cli.verify.quantity import Quantity
from supplychain_cli.verify.violations import Violation


def check(batch: Batch) -> Iterator[Violation]:
    case = batch.case
    lanes = batch.case.lanes
    if "min_sources" not in case.customers.more:
        return
    count = np.zeros((batch.count, len(batch.tree.stage), len(case.node_names)))
    for state, binding in owing(batch):
        stage = batch.tree.stage[state]
        least = case.spread(lanes.min_flow)[stage] + case.spread(lanes.min_weight)[stage]
        plan, lane = np.nonzero(binding & (least * allowed_products(batch, stage)).any(axis=0))
        sources = np.unique(np.c_[plan, lanes.destination[lane], lanes.origin[lane]], axis=0)
        np.add.at(count[:, state], (sources[:, 0], sources[:, 1]), 1)
    wanting = batch.by_state(case.customers.demand).any(axis=1) & batch.tree.calm[:, None]
    of_customers = count[..., len(case.sites.name) :]
    counted = Quantity(batch, "the number of sources", of_customers, "state customer")
    fewest = case.customers.more["min_sources"]
    yield from counted.fails("min_sources", "is below", "the minimum", fewest, wanting)


COMPONENT = Component(check)
