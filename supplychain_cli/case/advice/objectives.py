"""Errors and warnings about the choice of objectives."""

from functools import partial

import numpy as np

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
        accounts = case.objective(objective.follows or name).factors
        if not any(varies.get(account, True) for account in accounts):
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
    if "cost" in case.objectives and not document.tree.get("periods"):
        warn(
            "cost sets one-off investments against a single unit of time",
            "Give 'periods' to cover the horizon, or turn the investments into fixed_cost.",
        )
    if "profit_rate" in case.objectives and not {"investment", "cost", "cost_at_risk"} & set(
        case.objectives
    ):
        warn(
            "profit_rate leaves investment out, so opening and expanding are free",
            "Add investment or cost to the objectives.",
        )


def _may_emit(case: Case) -> bool:
    sites, lanes = case.sites, case.lanes
    rates = [sites.emissions, sites.fixed_emissions, lanes.emissions, lanes.emissions_per_km]
    rates += [case.sizes.emissions, case.sizes.fixed_emissions] if case.sizes else []
    return any(rate.any() for rate in (*rates, lanes.trip_emissions_per_km))
