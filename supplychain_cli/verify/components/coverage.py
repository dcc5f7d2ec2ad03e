"""How near to the customers the last lanes start: `coverage` and `mean_distance`."""

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.components.lanes import lane_time


def _at_end(batch: Batch, of_customers: Floats) -> Floats:
    """A field of customers, for each row of flows."""
    of_nodes = np.append(np.zeros(len(batch.case.sites.name)), of_customers)
    return of_nodes[batch.case.lanes.destination[batch.flows.lane]]


def _per_demand(batch: Batch, per_delivery: Floats, without_demand: float) -> Term:
    demand = batch.by_state(batch.case.customers.demand).sum(axis=(1, 2)) @ batch.tree.weight
    if not demand:
        return Term(once=without_demand)
    return Term(batch.over_flows(per_delivery * batch.delivers) / demand)


def coverage(batch: Batch) -> Term:
    customers = batch.case.customers
    near = batch.distance[batch.flows.lane] <= _at_end(batch, customers.target_distance)
    quick = lane_time(batch) <= _at_end(batch, customers.target_time)
    return _per_demand(batch, 1.0 * (near & quick), 1.0)


def mean_distance(batch: Batch) -> Term:
    return _per_demand(batch, batch.distance[batch.flows.lane], 0.0)


COMPONENT = Component(terms={"coverage": coverage, "mean_distance": mean_distance})
