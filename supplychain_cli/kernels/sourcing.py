"""Giving each single-source customer one lane, guided by a routing that may split them."""

import numpy as np

from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.routing import weighted
from supplychain_cli.kernels.workspace import NO_LANE, Workspace, rank_descending


@step
def assign_lanes(graph: Graph, work: Workspace) -> None:
    """Unsplit customers keep their lane. The others, largest first, take the best with room."""
    shape = graph.shape
    lanes = graph.lanes
    _measure_volumes(graph, work)
    rank_descending(work.queue, shape.customers, work.keys, 0)
    for rank in range(shape.customers):
        customer = work.queue[rank]
        if not graph.places.single[customer] or work.keys[customer] <= 0:
            continue
        lane = _best_lane(graph, work, customer, -1)
        if lane < 0:
            lane = _make_room(graph, work, customer)
        if lane < 0:
            lane = busiest_lane(graph, work, customer)
        work.lane_of[customer] = lane
        if lane >= 0:
            _load(work, customer, lanes.origin[lane], 1.0)


@step
def busiest_lane(graph: Graph, work: Workspace, customer: int) -> int:
    lanes = graph.lanes
    place = graph.shape.sites + customer
    busiest = NO_LANE
    most = 0.0
    for position in range(lanes.into_start[place], lanes.into_start[place + 1]):
        carried = _carried(graph, work, lanes.into[position])
        if carried > most:
            busiest = lanes.into[position]
            most = carried
    return busiest


@step
def _carried(graph: Graph, work: Workspace, lane: int) -> float:
    total = 0.0
    for row in range(graph.shape.stages * graph.shape.products):
        total += work.x[graph.shape.flow + row * graph.shape.lanes + lane]
    return total


@step
def _measure_volumes(graph: Graph, work: Workspace) -> None:
    """Fill `work.volume`, the order in `work.keys`, and `work.used` with all other shipments."""
    shape = graph.shape
    lanes = graph.lanes
    for stage in range(shape.stages):
        for site in range(shape.sites):
            work.used[stage, site] = 0.0
            for product in range(shape.products):
                work.used[stage, site] += work.shipped[stage, product, site]
    for customer in range(shape.customers):
        work.keys[customer] = 0.0
        if not graph.places.single[customer]:
            continue
        work.lane_of[customer] = NO_LANE
        for stage in range(shape.stages):
            work.volume[stage, customer] = 0.0
        lanes_used = 0
        place = shape.sites + customer
        for position in range(lanes.into_start[place], lanes.into_start[place + 1]):
            lane = lanes.into[position]
            before = work.keys[customer]
            for row in range(shape.stages * shape.products):
                flow = work.x[shape.flow + row * shape.lanes + lane]
                if flow > 0:
                    work.volume[row // shape.products, customer] += flow
                    work.used[row // shape.products, lanes.origin[lane]] -= flow
                    work.keys[customer] += flow
            lanes_used += work.keys[customer] > before
        if lanes_used == 1:
            work.keys[customer] = np.inf


@step
def _load(work: Workspace, customer: int, site: int, sign: float) -> None:
    for stage in range(len(work.volume)):
        work.used[stage, site] += sign * work.volume[stage, customer]


@step
def _fits(work: Workspace, customer: int, site: int) -> bool:
    for stage in range(len(work.volume)):
        load = work.used[stage, site] + work.volume[stage, customer]
        if load > work.available[stage, site] * (1 + 1e-12):
            return False
    return True


@step
def _best_lane(graph: Graph, work: Workspace, customer: int, avoided: int) -> int:
    """Of the lanes with room, the one that carried most, or else the cheapest."""
    shape = graph.shape
    lanes = graph.lanes
    place = graph.shape.sites + customer
    best = -1
    most = -1.0
    cheapest = np.inf
    for position in range(lanes.into_start[place], lanes.into_start[place + 1]):
        lane = lanes.into[position]
        site = lanes.origin[lane]
        if site == avoided or work.x[site] == 0 or not lanes.can_serve_alone[lane]:
            continue
        if _fits(work, customer, site):
            carried = _carried(graph, work, lane)
            cost = weighted(graph.unit_score, work.weights, shape.flow + lane)
            cost += work.site_price[site]
            if carried > most or (carried == most and cost < cheapest):
                best = lane
                most = carried
                cheapest = cost
    return best


@step
def _make_room(graph: Graph, work: Workspace, customer: int) -> int:
    """Move one other customer to another site at least cost, and return the lane with room."""
    shape = graph.shape
    lanes = graph.lanes
    place = graph.shape.sites + customer
    freed = -1
    moved = -1
    moved_to = -1
    cheapest = np.inf
    for position in range(lanes.into_start[place], lanes.into_start[place + 1]):
        lane = lanes.into[position]
        site = lanes.origin[lane]
        if work.x[site] == 0 or not lanes.can_serve_alone[lane]:
            continue
        for old in range(lanes.start[site], lanes.start[site + 1]):
            other = lanes.end[old] - shape.sites
            if other < 0 or work.lane_of[other] != old:
                continue
            _load(work, other, site, -1.0)
            new = _best_lane(graph, work, other, site) if _fits(work, customer, site) else -1
            _load(work, other, site, 1.0)
            if new >= 0:
                detour = weighted(graph.unit_score, work.weights, shape.flow + new)
                detour -= weighted(graph.unit_score, work.weights, shape.flow + old)
                cost = weighted(graph.unit_score, work.weights, shape.flow + lane)
                cost *= work.volume[0, customer]
                cost += detour * work.volume[0, other]
                if cost < cheapest:
                    freed = lane
                    moved = other
                    moved_to = new
                    cheapest = cost
    if freed >= 0:
        _load(work, moved, lanes.origin[freed], -1.0)
        _load(work, moved, lanes.origin[moved_to], 1.0)
        work.lane_of[moved] = moved_to
    return freed
