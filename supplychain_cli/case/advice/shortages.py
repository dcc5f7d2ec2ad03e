"""Demand that must be served and cannot be, whatever is opened, expanded or stocked."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from supplychain_cli.case.advice.flow_bounds import (
    FlowBounds,
    exceeds,
    room_for,
    total_by,
    worst_excess,
)
from supplychain_cli.case.parts.site_products import made_and_used
from supplychain_cli.case.parts.topology import reachable
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.tables.findings import figure


def short_customers(bounds: FlowBounds) -> Iterator[str]:
    """Customers that would go short even with the whole network to themselves."""
    case = bounds.case
    if not bounds.mandatory.any():
        return
    listed = "" if case.sites.handles.all() else "add it to a site's products, "
    for stage, product, customer, need, most in worst_excess(
        bounds.mandatory, _most_deliverable(bounds)
    ):
        opening = f"{case.customers.name[customer]} must get {bounds.rate(need)}"
        opening += bounds.where(stage, product)
        if most == 0:
            yield (
                f"{opening}, but no path of usable lanes and sites brings it any. "
                f"Add a lane, open a site on the way, {listed}or set its min_service to 0."
            )
        else:
            one = "any one site" if case.modes else "any one lane"
            route = one if case.customers.single_source[customer] else "its lanes"
            demand = case.spread(case.customers.demand)[stage, product, customer]
            share = np.floor(1e4 * most / demand) / 1e4
            yield (
                f"{opening}, but {route} can bring at most {figure(most)}. Make room for "
                f"{figure(need - most)} more on the way, or lower its min_service to {share:g}."
            )


def _most_deliverable(bounds: FlowBounds) -> Floats:
    case = bounds.case
    sites = bounds.case.sites
    lanes = bounds.case.lanes
    count = len(sites.name)
    inner = lanes.destination < len(sites.name)
    customer = lanes.destination[~inner] - count
    single = case.customers.single_source
    pairs, pair = np.unique(customer * count + lanes.origin[~inner], return_inverse=True)
    storage = room_for(sites.storage, case.volume[:, None])
    most = np.zeros(case.spread(case.customers.demand).shape)
    stock = np.zeros(case.spread(sites.max_rate).shape)
    for index, stage in enumerate(case.stages):
        duration = case.periods[stage.period].duration
        opening = stock[stage.parent] if stage.parent >= 0 else case.spread(sites.initial_stock)
        max_flow = case.spread(bounds.max_flow)[index]
        capacity = room_for(case.spread(bounds.capacity)[index], sites.capacity_use)
        max_intake = np.minimum(case.spread(sites.max_rate)[index], capacity)
        shipped = np.zeros_like(max_intake)
        for _ in range(count + 1):  # each pass settles one more step, and circling adds nothing
            flow = np.minimum(max_flow[:, inner], shipped[:, lanes.origin[inner]])
            arriving = total_by(lanes.destination[inner], flow, count)
            intake = np.minimum(max_intake, np.where(bounds.starts, np.inf, arriving))
            intake = intake + np.where(bounds.beside_intake, arriving, 0.0)
            before = shipped
            shipped = np.minimum(capacity, intake + opening / duration)
            if np.array_equal(before, shipped):
                break
        stock[index] = np.minimum(storage, opening + duration * intake)
        flow = np.minimum(max_flow[:, ~inner], shipped[:, lanes.origin[~inner]])
        most[index] = total_by(customer, flow, len(single))
        if single.any():
            widest = np.zeros_like(most[index])
            np.maximum.at(widest.T, pairs // count, total_by(pair, flow, len(pairs)).T)
            most[index][:, single] = widest[:, single]
    return most


@dataclass(frozen=True, eq=False)
class Tier:
    label: str
    sites: Bools
    behind: Bools  # the other sites that get new goods only through the tier
    customers: Bools  # likewise


def tiers_of(bounds: FlowBounds) -> list[Tier]:
    """The sources, each kind and the last step, wherever some customer depends on them."""
    sites = bounds.case.sites
    lanes = bounds.case.lanes
    count = len(sites.name)
    kinds = np.array(sites.kind)
    usable = bounds.max_flow.any(axis=(0, 1))

    def reached_without(members: Bools) -> Bools:
        start = np.pad(sites.source & ~members, (0, len(bounds.case.customers.name)))
        avoids = ~np.isin(lanes.destination, np.flatnonzero(members))
        return reachable(start, lanes.origin, lanes.destination, usable & avoids)

    served = reached_without(np.zeros(count, dtype=np.bool_))[count:]
    last_step = np.isin(np.arange(count), lanes.origin[lanes.destination >= count])
    candidates = [(f"sites of kind {kind}", kinds == kind) for kind in dict.fromkeys(sites.kind)]
    candidates += [("sources", sites.source), ("sites that serve customers", last_step)]
    tiers: dict[bytes, Tier] = {}
    for label, members in candidates:
        if members.tobytes() not in tiers:
            reached = reached_without(members)
            behind = ~reached[:count] & ~members
            dependent = ~reached[count:] & served
            tiers[members.tobytes()] = Tier(label, members, behind, dependent)
    return [tier for tier in tiers.values() if tier.customers.any()]


def short_tiers(bounds: FlowBounds) -> Iterator[str]:
    """Tiers too small for the demand that must pass through them."""
    if bounds.mandatory.any():
        for tier in tiers_of(bounds):
            if shortage := next(_shortages(bounds, tier), None):
                yield shortage


def _shortages(bounds: FlowBounds, tier: Tier) -> Iterator[str]:
    case = bounds.case
    need = case.spread(bounds.mandatory)[..., tier.customers].sum(axis=-1)
    # What a recipe makes or uses need not pass the tier, or need not count in its intake.
    made, used = made_and_used(case.recipes, len(case.products), len(tier.sites))
    plain = ~np.asarray((made | used).any(axis=1))
    max_rate = case.spread(case.sites.max_rate)
    if (case.fed_sources & tier.sites).any() and (case.sites.source & ~tier.sites).any():
        max_rate = np.where(case.fed_sources, np.inf, max_rate)  # it may pass on another's goods
    initial = case.spread(case.sites.initial_stock)
    capacity = case.spread(bounds.capacity)[:, 0]
    use = case.spread(case.sites.capacity_use)
    least_use = use[:, tier.sites].min(axis=1, initial=use.max())
    # The tier's own stock can make up for too little intake, but not for too little shipping.
    anywhere = tier.behind | tier.sites
    in_all = np.minimum(max_rate.sum(axis=1), room_for(capacity, use.min(axis=0)))
    tests = [
        ("capacity", None, least_use, capacity, tier.behind),
        ("max_rate", None, np.ones(len(plain)), in_all, anywhere),
        *(
            (
                "max_rate",
                p,
                np.arange(len(plain)) == p,
                np.minimum(max_rate[:, p], room_for(capacity, use[p])),
                anywhere,
            )
            for p in range(len(plain))
        ),
    ]
    for field, product, worth, bound, holders in tests:
        worth = worth * plain * 1.0  # what a unit of each product counts for
        if not worth.any():
            continue
        wanted = need @ worth
        passing = bounds.best_total(bound, tier.sites)
        first_stock = float(bounds.best_total(worth @ initial, holders))
        volume = float((case.volume[worth > 0] / worth[worth > 0]).min())
        storage = float(room_for(bounds.best_total(case.sites.storage, holders), volume))
        from_stock = _most_from_stock(bounds, passing - wanted, first_stock, storage)
        lack = np.where(exceeds(wanted, passing + from_stock), wanted - passing - from_stock, 0.0)
        if lack.any():
            stage = int(lack.argmax())
            is_weighted = (worth[plain] != 1).any() and product is None
            weighted = ", weighted by capacity_use," if is_weighted else ""
            limited = " within the limits" if case.limits else ""
            stock = f", and stock adds {figure(from_stock[stage])}" if from_stock[stage] else ""
            yield (
                f"Demand of {bounds.rate(wanted[stage])}{weighted} must be served through the "
                f"{tier.label}{bounds.where(stage, product)}, but they can pass at most "
                f"{figure(passing[stage])}{limited}{stock}. Raise their {field} by "
                f"{figure(lack[stage])}, or lower demand or min_service by as much."
            )


def _most_from_stock(bounds: FlowBounds, spare: Floats, initial: float, storage: float) -> Floats:
    """The rate that stock can add in each stage, if all earlier spare capacity went into it."""
    case = bounds.case
    closing = np.zeros(len(spare))
    rate = np.zeros(len(spare))
    for index, stage in enumerate(case.stages):
        duration = case.periods[stage.period].duration
        opening = closing[stage.parent] if stage.parent >= 0 else initial
        rate[index] = opening / duration
        closing[index] = min(storage, max(opening + duration * spare[index], 0.0))
    return rate
