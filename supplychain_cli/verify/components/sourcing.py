"""How many sites serve a customer, over all products, modes and calm states."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component
from supplychain_cli.verify.violations import TOLERANCE, Violation, examples


def _most(batch: Batch) -> Floats:
    """The most sources that each node may have."""
    customers = batch.case.customers
    sites = len(batch.case.sites.name)
    most = np.where(customers.single_source, 1.0, customers.max_sources)
    return np.append(np.full(sites, np.inf), most)


def _serving(batch: Batch) -> tuple[Bools, Bools]:
    """By (plan, lane): whether its origin serves its end. By lane: whether it is the first mode."""
    flows = batch.flows
    lanes = batch.case.lanes
    first = (np.diff(lanes.origin, prepend=-1) != 0) | (np.diff(lanes.destination, prepend=-1) != 0)
    pair = first.cumsum() - 1
    served = np.zeros((batch.count, first.sum()), bool)
    moving = (flows.amount > TOLERANCE) & batch.tree.calm[flows.state]
    served[flows.plan[moving], pair[flows.lane[moving]]] = True
    return served[:, pair], first


def lanes_of_sources(batch: Batch) -> Bools:
    """By (plan, lane): false where a customer with few sources does not have this one."""
    return _serving(batch)[0] | np.isinf(_most(batch))[batch.case.lanes.destination]


def check(batch: Batch) -> Iterator[Violation]:
    lanes = batch.case.lanes
    names = batch.case.node_names
    most = _most(batch)
    if np.isinf(most).all():
        return
    sources = np.logical_and(*_serving(batch))
    count = np.zeros((batch.count, len(names)), int)
    plans, used = np.nonzero(sources)
    np.add.at(count, (plans, lanes.destination[used]), 1)
    for plan, node in examples(count > most):
        origins = lanes.origin[sources[plan] & (lanes.destination == node)]
        message = f"{names[node]} is served from {' and '.join(names[v] for v in origins)}"
        rule = "single_source" if most[node] == 1 else "max_sources"
        yield Violation(rule, message, batch.first + plan + 1)


COMPONENT = Component(check)
