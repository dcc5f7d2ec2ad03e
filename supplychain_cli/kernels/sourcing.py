"""Giving each single-source customer one lane, guided by a routing that may split them."""

import numpy as np

from supplychain_cli.kernels.draft import NO_LANE, Draft, rank_descending
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.routing import weighted


@step
def assign_lanes(g: Graph, d: Draft) -> None:
    """Unsplit customers keep their lane. The others, largest first, take the best with room."""
    s, r = g.shape, g.roads
    _measure_volumes(g, d)
    rank_descending(d.queue, s.customers, d.keys, 0)
    for rank in range(s.customers):
        customer = d.queue[rank]
        if not g.places.single[customer] or d.keys[customer] <= 0:
            continue
        lane = _best_lane(g, d, customer, -1)
        if lane < 0:
            lane = _make_room(g, d, customer)
        if lane < 0:
            lane = busiest_lane(g, d, customer)
        d.lane_of[customer] = lane
        if lane >= 0:
            _load(d, customer, r.origin[lane], 1.0)


@step
def busiest_lane(g: Graph, d: Draft, customer: int) -> int:
    r, place = g.roads, g.shape.sites + customer
    busiest, most = NO_LANE, 0.0
    for position in range(r.into_start[place], r.into_start[place + 1]):
        carried = _carried(g, d, r.into[position])
        if carried > most:
            busiest, most = r.into[position], carried
    return busiest


@step
def _carried(g: Graph, d: Draft, lane: int) -> float:
    total = 0.0
    for row in range(g.shape.stages * g.shape.products):
        total += d.x[g.shape.flow + row * g.shape.lanes + lane]
    return total


@step
def _measure_volumes(g: Graph, d: Draft) -> None:
    """Fill `d.volume`, the order in `d.keys`, and `d.used` with all other shipments."""
    s, r = g.shape, g.roads
    for stage in range(s.stages):
        for site in range(s.sites):
            d.used[stage, site] = 0.0
            for product in range(s.products):
                d.used[stage, site] += d.shipped[stage, product, site]
    for customer in range(s.customers):
        d.keys[customer] = 0.0
        if not g.places.single[customer]:
            continue
        d.lane_of[customer] = NO_LANE
        for stage in range(s.stages):
            d.volume[stage, customer] = 0.0
        lanes_used, place = 0, s.sites + customer
        for position in range(r.into_start[place], r.into_start[place + 1]):
            lane, before = r.into[position], d.keys[customer]
            for row in range(s.stages * s.products):
                flow = d.x[s.flow + row * s.lanes + lane]
                if flow > 0:
                    d.volume[row // s.products, customer] += flow
                    d.used[row // s.products, r.origin[lane]] -= flow
                    d.keys[customer] += flow
            lanes_used += d.keys[customer] > before
        if lanes_used == 1:
            d.keys[customer] = np.inf


@step
def _load(d: Draft, customer: int, site: int, sign: float) -> None:
    for stage in range(len(d.volume)):
        d.used[stage, site] += sign * d.volume[stage, customer]


@step
def _fits(d: Draft, customer: int, site: int) -> bool:
    for stage in range(len(d.volume)):
        if d.used[stage, site] + d.volume[stage, customer] > d.available[stage, site] * (1 + 1e-12):
            return False
    return True


@step
def _best_lane(g: Graph, d: Draft, customer: int, avoided: int) -> int:
    """Of the lanes with room, the one that carried most, or else the cheapest."""
    s, r, place = g.shape, g.roads, g.shape.sites + customer
    best, most, cheapest = -1, -1.0, np.inf
    for position in range(r.into_start[place], r.into_start[place + 1]):
        lane = r.into[position]
        site = r.origin[lane]
        if site == avoided or d.x[site] == 0 or not r.can_serve_alone[lane]:
            continue
        if _fits(d, customer, site):
            carried = _carried(g, d, lane)
            cost = weighted(g.guide, d.weights, s.flow + lane) + d.toll[site]
            if carried > most or (carried == most and cost < cheapest):
                best, most, cheapest = lane, carried, cost
    return best


@step
def _make_room(g: Graph, d: Draft, customer: int) -> int:
    """Move one other customer aside, as cheaply as can be, and return the lane that this frees."""
    s, r, place = g.shape, g.roads, g.shape.sites + customer
    freed, moved, moved_to, cheapest = -1, -1, -1, np.inf
    for position in range(r.into_start[place], r.into_start[place + 1]):
        lane = r.into[position]
        site = r.origin[lane]
        if d.x[site] == 0 or not r.can_serve_alone[lane]:
            continue
        for old in range(r.start[site], r.start[site + 1]):
            other = r.end[old] - s.sites
            if other < 0 or d.lane_of[other] != old:
                continue
            _load(d, other, site, -1.0)
            new = _best_lane(g, d, other, site) if _fits(d, customer, site) else -1
            _load(d, other, site, 1.0)
            if new >= 0:
                detour = weighted(g.guide, d.weights, s.flow + new)
                detour -= weighted(g.guide, d.weights, s.flow + old)
                cost = weighted(g.guide, d.weights, s.flow + lane) * d.volume[0, customer]
                cost += detour * d.volume[0, other]
                if cost < cheapest:
                    freed, moved, moved_to, cheapest = lane, other, new, cost
    if freed >= 0:
        _load(d, moved, r.origin[freed], -1.0)
        _load(d, moved, r.origin[moved_to], 1.0)
        d.lane_of[moved] = moved_to
    return freed
