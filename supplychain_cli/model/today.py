"""A case with nothing left to build: today's sites, at today's capacities."""

from dataclasses import replace
from typing import Any

import numpy as np

from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import Case, Limit
from supplychain_cli.model.components import changed_by_each


def todays_case(case: Case) -> Case:
    """The network as it is run: a customer with a current source is served from there alone."""
    today = todays_sites(case)
    held = held_to_source(case)
    if not held.any():
        return today
    lanes = today.lanes
    customers = today.customers
    sources = np.sort(np.where(held, case.spread(customers.current_source), -1), axis=0)
    used = (np.diff(sources, axis=0, prepend=-1) > 0).sum(axis=0)
    # A limit on sources yields to the facts, and has no choice to limit where all are given.
    settled = held.any(axis=0) & ~(wanted(case) & ~held).any(axis=0)
    # Nor may another site keep a lane, and owe its minimum load, for a product that is not wanted.
    others = _of_lanes(case, held | settled) & ~_from_source(case)
    most = np.maximum(np.where(customers.single_source, 1.0, customers.max_sources), used)
    most = np.where(settled, np.inf, most)
    return replace(
        today,
        lanes=replace(lanes, carries=lanes.carries & ~others),
        customers=replace(customers, single_source=most == 1, max_sources=most),
    )


def todays_sites(case: Case) -> Case:
    """With every flow free to change.

    Listed sites stay optional, held open by a limit, so they cost what they do in `case`.
    """
    case = with_stated_status(case)
    sites = case.sites
    lanes = case.lanes
    listed = np.isin(np.arange(len(sites.name)), case.baseline)
    count = len(case.baseline)
    today = replace(
        case,
        name=f"{case.name} today",
        sites=replace(
            sites,
            optional=sites.optional & listed,
            closed=~open_today(case),
            existing=sites.existing & listed,
        ),
        lanes=replace(
            lanes,
            carries=lanes.carries | lanes.carries_today,
            carries_today=np.zeros((1, 1, len(lanes.origin)), bool),
        ),
        limits=(Limit("today's sites", case.baseline, count, count),),
        solver={},
        baseline=(),
    )
    return changed_by_each(today, "as_today")


def with_stated_status(case: Case) -> Case:
    """Without the changes to `status`, which are choices about the future."""
    if (standing := case.standing) is None:
        return case
    own, of_sizes = np.split(standing.investment, [len(case.sites.name)])
    stated: dict[str, Any] = vars(standing) | {"investment": own}
    sites = replace(case.sites, **stated)
    sizes = case.sizes and replace(case.sizes, investment=of_sizes)
    return replace(case, sites=sites, sizes=sizes, standing=None)


def open_today(case: Case) -> Bools:
    sites = case.standing or case.sites
    return ~(sites.closed | sites.optional) | np.isin(np.arange(len(sites.closed)), case.baseline)


def wanted(case: Case) -> Bools:
    """By product and customer, whether there is ever any demand."""
    return np.asarray(case.spread(case.customers.demand).any(axis=0))


def held_to_source(case: Case) -> Bools:
    """By product and customer: it has demand, and a current source with a lane to meet it."""
    lanes = case.lanes
    count = len(case.sites.name)
    usable = _from_source(case) & (lanes.carries | lanes.carries_today).any(axis=0)
    product, lane = np.nonzero(usable)
    held = np.zeros((len(case.products), len(case.customers.name)), bool)
    held[product, lanes.destination[lane] - count] = True
    return held & wanted(case)


def _from_source(case: Case) -> Bools:
    """By product and lane, whether it leads to a customer from its current source."""
    sources = case.spread(case.customers.current_source)
    return np.asarray(_of_lanes(case, sources + 1) == case.lanes.origin + 1)


def _of_lanes(case: Case, field: Any) -> Any:
    """A ‡ field of customers at each lane's end, and 0 where that is a site."""
    return np.pad(field, ((0, 0), (len(case.sites.name), 0)))[:, case.lanes.destination]
