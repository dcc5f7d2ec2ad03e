"""Errors and warnings about the choice of objectives."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from supplychain_cli.case.fields import CUSTOMERS, LANES, SITES
from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.schema import Document
from supplychain_cli.model.case import Case
from supplychain_cli.model.components import varying_accounts
from supplychain_cli.model.declared import OBJECTIVES

LEAST_WORTH = 0.2  # discounting beyond this suggests a yearly rate on months or weeks
_TO_GIVE = {
    "distance": "Give the lane a distance, or both its ends a lat and lon, "
    "an x and y, or an address.",
    "time": "Give the lane a time or a speed; write 'time: 0' if it takes none.",
}


def require_distances(case: Case, listed: ListedLanes) -> None:
    """An unknown distance or time would count as none at all, and so as the best."""
    values = listed.values
    customer = np.maximum(listed.destination - len(case.sites.name), 0)
    delivers = listed.kept & ~listed.has_status("closed")
    delivers &= listed.destination >= len(case.sites.name)
    delivers &= ~case.customers.only_outlet[customer]
    unknown = {
        "distance": np.isnan(values["distance"]),
        "time": ~values.has("time") & ~values.has("speed"),
    }
    for objective in filter(case.uses, reversed(OBJECTIVES)):
        for name, target in OBJECTIVES[objective].needs.items():
            lacking = delivers & unknown[name]
            if target:
                lacking &= np.isfinite(case.field(f"customers.{target}")[customer])
            message = f"{objective} needs the {name} of {{}}"
            values.reject_each(lacking, name, message, _TO_GIVE[name])


def warn_of_objectives(case: Case, document: Document) -> None:
    warn = partial(document.warn, "objectives")
    varies = varying_accounts(case)
    for name in case.objectives:
        objective = case.objective(name)
        if not any(varies.get(account, True) for account in _accounts(case, name)):
            why = objective.constant_if or f"no {name} depends on a decision"
            message = f"{name} is the same for every plan: {why}"
            warn(message, "Add the data, or drop the objective.")
        if objective.follows and len(case.scenarios) == 1 and not case.disruptions:
            message = f"{name} equals {objective.follows}, as there is one outcome"
            warn(message, "Add scenarios or disruptions.")
    if case.carbon_price and not _may_emit(case):
        document.warn("carbon_price", "it has no effect, as nothing emits", "Give emissions.")
    horizon = sum(period.duration for period in case.periods[:-1])
    if (kept := (1 + case.discount_rate) ** -horizon) < LEAST_WORTH:
        document.warn(
            "discount_rate",
            f"money of the last period counts only {kept:.2%}, as the rate is per unit of time",
            "If it is a yearly rate, convert it: 8% a year is 0.64% a month, or 0.148% a week.",
        )
    if not varies["investment"]:
        return
    costs = [name for name in case.objectives if case.objective(name).is_cost]
    if costs and not document.tree.get("periods"):
        warn(
            f"{costs[0]} sets one-off investments against a single unit of time",
            "Give 'periods' to cover the horizon, or turn the investments into fixed_cost.",
        )
    if (running := counting(case, "operating")) and not counting(case, "investment"):
        warn(
            f"{running[0]} leaves investment out, so opening and expanding are free",
            "Add investment or cost to the objectives.",
        )


def counting(case: Case, account: str) -> list[str]:
    """The case's objectives that this account is a part of."""
    return [name for name in case.objectives if account in _accounts(case, name)]


def _accounts(case: Case, name: str) -> Mapping[str, float]:
    return case.objective(case.objective(name).follows or name).factors


def _may_emit(case: Case) -> bool:
    return any(
        np.any(case.field(f"{table.name}.{name}")) or np.any(getattr(case.sizes, name, 0))
        for table in (SITES, LANES, CUSTOMERS)
        for name, field in table.fields.items()
        if field.measures == "emissions"
    )
