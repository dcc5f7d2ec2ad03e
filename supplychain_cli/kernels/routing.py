"""Routing one product through one chain of states, as a minimum-cost flow over time.

ArcMap carry amounts (rate × duration), so that stock is an arc from one state to the next. An open
site is up to three nodes: an inlet, a store that holds stock, and an outlet. Each state also has a
pool, through which all optional deliveries pass, so that their total can be capped.
"""

import numpy as np

from supplychain_cli.kernels.basis import ROOT, Flow
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.simplex import artificial_cost, solve_flow
from supplychain_cli.kernels.workspace import (
    ANY_LANE,
    MIN_OVER_MAX,
    SHORT_IN,
    SHORT_OUT,
    SURPLUS,
    UNBALANCED,
    ArcMap,
    Workspace,
    clear,
)
from supplychain_cli.model.arrays import Floats

# How a product is routed.
MANDATORY = 0  # only what must flow, to reserve capacity before other products take it
CHOOSING = 1  # optional deliveries too, where the weights say that they pay
KEEPING = 2  # as many of those as can be made, to keep a promise
PINNED = 3  # as CHOOSING, but leaving the stock that other chains start from as it is

# Marks for arcs whose reward or penalty is set once the dearest real arc is known.
_REWARD = -2
_PENALTY = -3
_SMALL_REWARD = -4


@step
def route_product(graph: Graph, work: Workspace, chain: int, product: int, mode: int) -> bool:
    """Route within the capacity that other products leave. On failure, fill `work.failure`."""
    first = graph.tree.chain_start[chain]
    length = graph.tree.chain_start[chain + 1]
    length -= first
    stride = _number_nodes(graph, work)
    nodes = 1 + length * stride
    for node in range(nodes):
        work.flow.need[node] = 0.0
        work.flow.customer[node] = False
    arcs = 0
    for position in range(length):
        state = graph.tree.chained[first + position]
        base = 1 + position * stride
        onward = stride if position + 1 < length else 0
        arcs = _add_sites(graph, work, arcs, state, product, mode, base, onward, position == 0)
        if arcs < 0:
            return False
        arcs = _add_customers(graph, work, arcs, state, product, mode, base, base + stride - 1)

    dearest = _price_marked_arcs(work.flow, work.arc_map, arcs, 3 * length + 6)
    goods = 1e-3
    for node in range(1, nodes):
        goods = max(goods, abs(work.flow.need[node]))
    slot = 2 * (chain * graph.shape.products + product) + (mode == MANDATORY)
    slot %= len(work.bases.shape)
    unplaced = solve_flow(work.flow, work.bases, slot, nodes, arcs, dearest)
    for node in range(1, nodes):
        goods = max(goods, work.flow.amount[work.flow.link[node]])
    noise = 2e-13 * goods
    if unplaced > noise + min(1e-11 * goods, 1e-7 * graph.tree.duration[graph.tree.chained[first]]):
        threshold = artificial_cost(nodes, dearest) / 2
        _locate_failure(graph, work, first, length, stride, arcs, threshold)
        return False
    _read_flows(graph, work, first, length, product, arcs, noise)
    return True


@step
def _number_nodes(graph: Graph, work: Workspace) -> int:
    count = 0
    for site in graph.places.order:
        if work.x[site] > 0:
            work.arc_map.inlet[site] = count
            count += 1 + (not graph.places.source[site]) + graph.places.holds[site]
            work.arc_map.outlet[site] = count - 1
    for customer in range(graph.shape.sites, graph.shape.sites + graph.shape.customers):
        work.arc_map.inlet[customer] = work.arc_map.outlet[customer] = count
        count += 1
    return count + 1


@step
def _add_arc(
    flow: Flow,
    arc_map: ArcMap,
    arc: int,
    ends: tuple[int, int],
    bounds: tuple[float, float],
    cost: float,
    entry: int,
    duration: float,
) -> int:
    tail, head = ends
    least = bounds[0] * duration
    flow.tail[arc] = tail
    flow.head[arc] = head
    flow.cost[arc] = cost
    flow.room[arc] = max(bounds[1] * duration - least, 0.0)
    arc_map.entry[arc], arc_map.least[arc], arc_map.per_amount[arc] = entry, least, 1.0 / duration
    if least > 0:
        flow.need[tail] += least
        flow.need[head] -= least
    return arc + 1


@step
def weighted(unit_score: Floats, weights: Floats, entry: int) -> float:
    total = 0.0
    for objective in range(np.uint64(len(weights))):
        total += weights[objective] * unit_score[np.uint64(entry), objective]
    return total


@step
def _add_sites(
    graph: Graph,
    work: Workspace,
    arc: int,
    state: int,
    product: int,
    mode: int,
    base: int,
    onward: int,
    opening: bool,
) -> int:
    """Add each open site's arcs and lanes. Returns -1 where a minimum exceeds its maximum."""
    shape = graph.shape
    places = graph.places
    lanes = graph.lanes
    tree = graph.tree
    flow = work.flow
    arc_map = work.arc_map
    x = work.x
    stage = tree.stage[state]
    duration = tree.duration[state]
    parent = tree.parent[state]
    calm = state < shape.stages
    row = state * shape.products + product
    minima = lanes.min_flow[min(stage, len(lanes.min_flow) - 1)]
    maxima = lanes.max_flow[min(stage, len(lanes.max_flow) - 1)]
    min_flow = minima[min(product, len(minima) - 1)]
    max_flow = maxima[min(product, len(maxima) - 1)]
    for site in places.order:
        if x[site] == 0:
            continue
        intake_room = shipping_room = work.available[state, site]
        stock_room = places.storage[site]
        for other in range(shape.products):
            if other != product:
                cell = (state * shape.products + other) * shape.sites + site
                intake_room -= x[shape.intake + cell]
                stock_room -= x[shape.stock + cell]
                shipping_room -= work.shipped[state, other, site]
        inlet = base + arc_map.inlet[site]
        outlet = base + arc_map.outlet[site]
        store = outlet - places.holds[site]
        least = places.min_rate[stage, product, site] if calm else 0.0
        most = min(intake_room, places.max_rate[stage, product, site])
        if least > max(most, 0.0) + 1e-9 * least:
            work.failure[site] |= MIN_OVER_MAX
            return -1
        entry = shape.intake + row * shape.sites + site
        cost = weighted(graph.unit_score, work.weights, entry) + work.site_price[site]
        ends = (ROOT if places.source[site] else inlet, store)
        arc = _add_arc(flow, arc_map, arc, ends, (least, most), cost, entry, duration)

        if places.holds[site]:
            if opening and parent < 0:
                flow.need[store] -= places.initial[product, site]
            elif opening:
                cell = (parent * shape.products + product) * shape.sites + site
                flow.need[store] -= x[shape.stock + cell]
            ends = (store, outlet)
            arc = _add_arc(flow, arc_map, arc, ends, (0.0, shipping_room), 0.0, -1, duration)
            entry = shape.stock + row * shape.sites + site
            ends = (store, store + onward if onward else ROOT)
            cost = weighted(graph.unit_score, work.weights, entry)
            safety = 0.0
            bounds = (0.0, stock_room)
            if calm and graph.tree.branches[state] and mode == PINNED:
                bounds = (x[entry], x[entry])
            elif calm and graph.tree.branches[state] and mode != MANDATORY:
                target = work.safety_stock[site] * places.storage[site] / shape.products
                safety = min(target, stock_room)
                bounds = (0.0, stock_room - safety)
            arc = _add_arc(flow, arc_map, arc, ends, bounds, cost, entry, 1.0)
            if safety > 0:
                arc = _add_arc(flow, arc_map, arc, ends, (0.0, safety), 0.0, _REWARD, 1.0)

        for lane in range(lanes.start[site], lanes.start[site + 1]):
            end = lanes.end[lane]
            least = min_flow[lane] if calm else 0.0
            if end < shape.sites:
                if x[end] == 0:
                    continue
            elif calm and places.single[end - shape.sites]:
                if work.lane_of[end - shape.sites] == ANY_LANE and lanes.can_serve_alone[lane]:
                    least = 0.0
                elif work.lane_of[end - shape.sites] != lane:
                    continue
            if least > max_flow[lane]:
                work.failure[site] |= MIN_OVER_MAX
                work.failure[end] |= MIN_OVER_MAX
                return -1
            if max_flow[lane] > 0:
                entry = shape.flow + row * shape.lanes + lane
                cost = weighted(graph.unit_score, work.weights, entry)
                ends = (outlet, base + arc_map.inlet[end])
                bounds = (least, max_flow[lane])
                arc = _add_arc(flow, arc_map, arc, ends, bounds, cost, entry, duration)
    return arc


@step
def _add_customers(
    graph: Graph,
    work: Workspace,
    arc: int,
    state: int,
    product: int,
    mode: int,
    base: int,
    pool: int,
) -> int:
    shape = graph.shape
    flow = work.flow
    arc_map = work.arc_map
    stage = graph.tree.stage[state]
    duration = graph.tree.duration[state]
    calm = state < shape.stages
    fill = 0.0 if mode == MANDATORY else work.fill[product] if calm and mode != KEEPING else 1.0
    # In a disruption, deliver what was promised even if no objective gains from it.
    mark = _REWARD if mode == KEEPING else -1 if calm else _SMALL_REWARD
    optional = 0.0
    for customer in range(shape.customers):
        node = base + arc_map.inlet[shape.sites + customer]
        flow.customer[node] = True
        demand = graph.places.demand[stage, product, customer]
        least = work.min_share[product, customer] * demand if calm else 0.0
        forced = min(-flow.need[node] / duration, demand)
        room = max(work.max_share[product, customer] * demand, forced) - least
        flow.need[node] += least * duration
        if room > 0:
            ends = (node, pool if fill < 1 else ROOT)
            arc = _add_arc(flow, arc_map, arc, ends, (0.0, room), 0.0, mark, duration)
            optional += room
    if fill < 1 and optional > 0:
        arc = _add_arc(flow, arc_map, arc, (pool, ROOT), (0.0, fill * optional), 0.0, -1, duration)
        # Minimum flows and rates may push more through than was wanted.
        arc = _add_arc(flow, arc_map, arc, (pool, ROOT), (0.0, optional), 0.0, _PENALTY, duration)
    return arc


@step
def _price_marked_arcs(flow: Flow, arc_map: ArcMap, arcs: int, path_length: int) -> float:
    """Set the marked arcs' rewards and penalties, and return the size of the dearest arc."""
    dearest = 0.0
    marked = False
    for arc in range(arcs):
        dearest = max(dearest, abs(flow.cost[arc]))
        marked |= arc_map.entry[arc] < -1
    dearest = dearest if dearest > 0 else 1.0
    if not marked:
        return dearest
    for arc in range(arcs):
        if arc_map.entry[arc] == _REWARD:
            flow.cost[arc] = -dearest * path_length
        elif arc_map.entry[arc] == _PENALTY:
            flow.cost[arc] = dearest * path_length
        elif arc_map.entry[arc] == _SMALL_REWARD:
            flow.cost[arc] = -dearest * 1e-7
    return dearest * path_length


@step
def _read_flows(
    graph: Graph, work: Workspace, first: int, length: int, product: int, arcs: int, noise: float
) -> None:
    shape = graph.shape
    arc_map = work.arc_map
    x = work.x
    for position in range(first, first + length):
        row = graph.tree.chained[position] * shape.products + product
        clear(x, shape.flow + row * shape.lanes, shape.lanes)
        clear(x, shape.intake + row * shape.sites, shape.sites)
        clear(x, shape.stock + row * shape.sites, shape.sites)
        clear(work.shipped[graph.tree.chained[position], product], 0, shape.sites)
    for arc in range(arcs):
        amount = arc_map.least[arc] + work.flow.amount[arc]
        entry = arc_map.entry[arc]
        if amount <= noise:
            continue
        if entry == _REWARD and arc > 0 and arc_map.entry[arc - 1] >= shape.stock:
            if work.flow.tail[arc] == work.flow.tail[arc - 1]:
                x[arc_map.entry[arc - 1]] += amount  # Safety stock follows its site's stock arc.
        elif entry >= 0:
            x[entry] = amount * arc_map.per_amount[arc]
            if entry < shape.intake:
                row, lane = divmod(entry - shape.flow, shape.lanes)
                work.shipped[row // shape.products, product, graph.lanes.origin[lane]] += x[entry]


@step
def _locate_failure(
    graph: Graph, work: Workspace, first: int, length: int, stride: int, arcs: int, threshold: float
) -> None:
    shape = graph.shape
    flow = work.flow
    arc_map = work.arc_map
    work.shortage[0] = 0.0
    for position in range(length):
        base = 1 + position * stride
        missing = 0.0
        for place in range(shape.sites + shape.customers):
            if place < shape.sites and work.x[place] == 0:
                continue
            inlet = base + arc_map.inlet[place]
            outlet = base + arc_map.outlet[place]
            source = place < shape.sites and graph.places.source[place]
            if flow.price[inlet] > threshold and not source:
                work.failure[place] |= SHORT_IN
            if flow.price[outlet] > threshold:
                work.failure[place] |= SHORT_OUT
            for node in range(inlet, outlet + 1):
                if flow.price[node] < -threshold:
                    work.failure[place] |= SURPLUS
                if flow.amount[arcs + node] > 0:
                    work.failure[place] |= UNBALANCED
                    missing += flow.amount[arcs + node] if flow.price[node] > 0 else 0.0
        duration = graph.tree.duration[graph.tree.chained[first + position]]
        work.shortage[0] = max(work.shortage[0], missing / duration)
