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


def _delivered(batch: Batch, per_delivery: Floats) -> Term:
    """`objectives.py` divides it by the demand."""
    return Term(batch.over_flows(per_delivery * batch.delivers))


def coverage(batch: Batch) -> Term:
    customers = batch.case.customers
    near = batch.distance[batch.flows.lane] <= _at_end(batch, customers.target_distance)
    quick = lane_time(batch) <= _at_end(batch, customers.target_time)
    return _delivered(batch, 1.0 * (near & quick))


def mean_distance(batch: Batch) -> Term:
    return _delivered(batch, batch.distance[batch.flows.lane])


COMPONENT = Component(terms={"coverage": coverage, "mean_distance": mean_distance})
