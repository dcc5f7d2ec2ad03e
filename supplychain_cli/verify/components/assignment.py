"""Each lane's `assignment_cost`, for the share of its customer's demand that it carries."""

import numpy as np

from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term


def operating(batch: Batch) -> Term:
    case = batch.case
    flows = batch.flows
    if "assignment_cost" not in case.lanes.more:
        return Term()
    demand = batch.by_state(case.customers.demand).sum(axis=1)
    of_nodes = np.pad(demand, ((0, 0), (len(case.sites.name), 0)))
    wanted = of_nodes[flows.state, case.lanes.destination[flows.lane]]
    cost = batch.by_flow(case.lanes.more["assignment_cost"]) * batch.delivers
    return Term(batch.over_flows(np.divide(cost, wanted, np.zeros(len(cost)), where=wanted > 0)))


COMPONENT = Component(terms={"operating": operating})
