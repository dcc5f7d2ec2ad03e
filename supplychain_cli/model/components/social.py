"""social = needed_jobs / jobs + needed_shipments / shipments + supply, each of which is linear."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from supplychain_cli.model.arrays import Floats, some
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import Objective
from supplychain_cli.model.model import Model
from supplychain_cli.model.sums import Sum

OBJECTIVES = (
    Objective(
        "social",
        "Social benefit",
        "Jobs, activity and supply in the zones that need them most.",
        "index",
        sense="max",
        over_time="other",
        kind="index",
        paid="hundredths of the social index",
        gained="0.01 of the social index",
        constant_if="no site or customer is in a zone",
        linear=False,
        position=8,
    ),
)


class Social(NamedTuple):
    needed_jobs: Floats
    jobs: Floats
    needed_shipments: Floats
    shipments: Floats
    supply: Floats

    @property
    def value(self) -> Floats:
        jobs = ratio(self.needed_jobs, self.jobs)
        return jobs + ratio(self.needed_shipments, self.shipments) + self.supply


def ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    if account not in Social._fields:
        return
    frame = model.frame
    case = model.case
    sites = model.case.sites
    customers = model.case.customers
    # Calm states count as if there were no disruptions, so the terms bring their own weights.
    chance = np.array([stage.probability for stage in case.stages])[frame.states.stage]
    weight = chance * frame.states.duration * frame.calm
    # The last row is read by zone -1, "none".
    needs = [(z.unemployment, 1 - z.industry_share, 1 - z.market_share) for z in case.zones]
    unemployment, little_industry, small_market = np.array([*needs, (0.0, 0.0, 0.0)]).T
    if account == "supply":
        demanded = np.zeros_like(small_market)
        flow = model.shared["delivered"]
        np.add.at(
            demanded,
            customers.zone,
            np.einsum("n,nmc->c", weight, frame.by_state(customers.demand)),
        )
        worth = ratio(small_market, demanded)[customers.zone][flow.at["customer"]]
    else:
        flow = model.shared["shipped"]
        worth = (sites.zone >= 0) * (sites.jobs if account.endswith("jobs") else 1.0)
        if account.startswith("needed"):
            worth *= (unemployment if account.endswith("jobs") else little_industry)[sites.zone]
        worth = worth[flow.at["site"]]
    yield account, Sum(flow.entry, weight[flow.at["state"]] * worth, {})


def varying(case: Case) -> dict[str, bool]:
    return {"social": some(case.sites.zone >= 0, case.customers.zone >= 0)}
