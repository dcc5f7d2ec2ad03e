"""What follows from which lanes exist: an order of the sites, and the tiers that goods pass."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from supplychain_cli.model.arrays import Bools, Ints
from supplychain_cli.model.case import Case


def lane_starts(case: Case) -> Ints:
    """Site v's lanes out are those from `starts[v]` up to `starts[v + 1]`."""
    return np.searchsorted(case.lanes.origin, np.arange(len(case.sites.name) + 1))


def upstream_first(case: Case) -> Ints:
    """The sites, each after all that ship to it, or in a cycle as near to that as may be."""
    count = len(case.sites.name)
    starts = lane_starts(case)
    successors = {}
    for site in range(count):
        ends = case.lanes.destination[starts[site] : starts[site + 1]]
        successors[site] = ends[ends < count].tolist()
    try:
        return np.array([*TopologicalSorter(successors).static_order()][::-1], dtype=np.int64)
    except CycleError:
        order = dict.fromkeys(np.flatnonzero(case.sites.source).tolist())
        while len(order) < len(order := order | {v: None for u in order for v in successors[u]}):
            pass
        return np.array([*(order | successors)], dtype=np.int64)


def has_cycle(case: Case) -> bool:
    rank = np.argsort(upstream_first(case))
    inner = case.lanes.destination < len(case.sites.name)
    return bool((rank[case.lanes.origin[inner]] >= rank[case.lanes.destination[inner]]).any())


@dataclass(frozen=True, eq=False)
class Cover:
    """In every feasible plan, these sites together have at least this much capacity open."""

    sites: Ints
    capacity: float


def covers(case: Case, order: Ints) -> tuple[Cover, ...]:
    """One cover for each kind of site that some mandatory demand cannot avoid."""
    sites = case.sites
    customers = case.customers
    # These count goods one for one, along a single order of the sites.
    if case.additions & {"recipes", "volume", "sites.capacity_use"} or has_cycle(case):
        return ()
    kinds = np.array(sites.kind)
    mandatory = (case.spread(customers.demand) * customers.min_service).sum(axis=1)
    initial = float(case.spread(sites.initial_stock).sum())
    found = []
    for kind in dict.fromkeys(sites.kind):
        members = (kinds == kind) & ~sites.closed
        if not (members & (sites.optional | (sites.max_expansion > 0))).any():
            continue
        rates = mandatory[:, ~_reached_without(case, order, members)].sum(axis=1)
        capacity = _least_rate(case, rates.tolist(), initial)
        if capacity > 0:
            found.append(Cover(np.flatnonzero(members), capacity))
    return tuple(found)


def _reached_without(case: Case, order: Ints, avoided: Bools) -> Bools:
    count = len(case.sites.name)
    starts = lane_starts(case)
    reached = np.concatenate([case.sites.source, np.zeros(len(case.customers.name), bool)])
    for site in order:
        if reached[site] and not avoided[site] and not case.sites.closed[site]:
            reached[case.lanes.destination[starts[site] : starts[site + 1]]] = True
    return reached[count:]


def _least_rate(case: Case, rates: list[float], initial: float) -> float:
    """The lowest steady rate that can meet these rates by stage, with all the help of stock."""
    storage = float(case.sites.storage[~case.sites.closed].sum())
    least = 0.0
    so_far: list[tuple[float, float]] = []
    for stage, rate in zip(case.stages, rates, strict=True):
        duration = case.periods[stage.period].duration
        amount, elapsed = so_far[stage.parent] if stage.parent >= 0 else (-initial, 0.0)
        so_far.append((amount + rate * duration, elapsed + duration))
        opening = storage if stage.parent >= 0 else initial
        least = max(least, so_far[-1][0] / so_far[-1][1], rate - opening / duration)
    return least
