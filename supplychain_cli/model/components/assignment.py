"""What serving a customer over a lane costs, in proportion to the share of its demand carried."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import some
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import FieldFacts, Misfit
from supplychain_cli.model.model import Model
from supplychain_cli.model.sums import Sum

COST = "lanes.assignment_cost"
TURNED_ON_BY = (COST,)
FIELDS = {COST: FieldFacts("lump sum", routable=True, usual=True)}


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    if account == "operating":
        delivered = model.shared["delivered"]
        demand = model.frame.by_state(model.case.customers.demand).sum(axis=1)
        whole = demand[delivered.at["state"], delivered.at["customer"]]
        share = delivered * (1 / np.where(whole > 0, whole, np.inf))
        yield "assignments", model.charge(share, model.case.field(COST), "lane")


def varying(case: Case) -> dict[str, bool]:
    return {"operating": some(case.field(COST))}


def misfits(case: Case) -> Iterator[Misfit]:
    without_demand = np.append(np.ones(len(case.sites.name), bool), case.customers.only_outlet)
    yield Misfit(
        COST,
        case.field(COST).any(axis=(0, 1)) & without_demand[case.lanes.destination],
        "it is charged by the share of a customer's demand, and {} leads to a site or an outlet",
        "Give a cost per unit instead; or a fixed_cost, with 'status: optional'.",
    )
