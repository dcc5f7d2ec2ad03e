"""Routing one product through one chain of states, as a minimum-cost flow over time.

Arcs carry amounts (rate × duration), so that stock is an arc from one state to the next. An open
site is up to three nodes: an inlet, a yard that holds stock, and an outlet. Each state also has a
pool, through which all optional deliveries pass, so that their total can be capped.
"""

import numpy as np

from supplychain_cli.kernels.basis import ROOT, Flow
from supplychain_cli.kernels.draft import (
    ANY_LANE,
    CRAMPED,
    GLUTTED,
    STARVED,
    STARVED_OUT,
    STUCK,
    Arcs,
    Draft,
    clear,
)
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.simplex import artificial_cost, solve_flow
from supplychain_cli.model.arrays import Floats

# How a product is routed.
MANDATORY = 0  # only what must flow, to hold its place against other products
CHOOSING = 1  # optional deliveries too, where the weights say that they pay
KEEPING = 2  # as many of those as can be made, to keep a promise
PINNED = 3  # as CHOOSING, but leaving the stock that other chains start from as it is

# Costs that are set once the dearest real arc is known.
_WANTED, _UNWANTED, _SLIGHTLY_WANTED = -2, -3, -4


@step
def route_product(g: Graph, d: Draft, chain: int, product: int, mode: int) -> bool:
    """Route within the capacity that other products leave. On failure, fill `d.trouble`."""
    first, length = g.tree.chain_start[chain], g.tree.chain_start[chain + 1]
    length -= first
    stride = _number_nodes(g, d)
    nodes = 1 + length * stride
    clear(d.flow.need, 0, nodes)
    arcs = 0
    for position in range(length):
        state, base = g.tree.chained[first + position], 1 + position * stride
        onward = stride if position + 1 < length else 0
        arcs = _add_sites(g, d, arcs, state, product, mode, base, onward, position == 0)
        if arcs < 0:
            return False
        arcs = _add_customers(g, d, arcs, state, product, mode, base, base + stride - 1)

    dearest = _price_wishes(d.flow, d.arcs, arcs, 3 * length + 6)
    goods = 1e-3
    for node in range(1, nodes):
        goods = max(goods, abs(d.flow.need[node]))
    slot = (2 * (chain * g.shape.products + product) + (mode == MANDATORY)) % len(d.bases.shape)
    unplaced = solve_flow(d.flow, d.bases, slot, nodes, arcs, dearest)
    for node in range(1, nodes):
        goods = max(goods, d.flow.amount[d.flow.link[node]])
    noise = 2e-13 * goods
    if unplaced > noise + min(1e-11 * goods, 1e-7 * g.tree.duration[g.tree.chained[first]]):
        _find_trouble(g, d, first, length, stride, arcs, artificial_cost(nodes, dearest) / 2)
        return False
    _read_flows(g, d, first, length, product, arcs, noise)
    for position in range(length if g.tree.chained[first] < g.shape.stages else 0):
        prices, base = d.prices[g.tree.chained[first + position], product], 1 + position * stride
        for place in range(g.shape.sites + g.shape.customers):
            if place >= g.shape.sites or d.x[place] > 0:
                prices[0, place] = d.flow.price[base + d.arcs.inlet[place]]
                prices[1, place] = d.flow.price[base + d.arcs.outlet[place]]
    return True


@step
def _number_nodes(g: Graph, d: Draft) -> int:
    count = 0
    for site in g.places.order:
        if d.x[site] > 0:
            d.arcs.inlet[site] = count
            count += 1 + (not g.places.source[site]) + g.places.holds[site]
            d.arcs.outlet[site] = count - 1
    for customer in range(g.shape.sites, g.shape.sites + g.shape.customers):
        d.arcs.inlet[customer] = d.arcs.outlet[customer] = count
        count += 1
    return count + 1


@step
def _add_arc(
    f: Flow,
    a: Arcs,
    arc: int,
    ends: tuple[int, int],
    bounds: tuple[float, float],
    cost: float,
    entry: int,
    duration: float,
) -> int:
    tail, head = ends
    least = bounds[0] * duration
    f.tail[arc], f.head[arc], f.cost[arc] = tail, head, cost
    f.room[arc] = max(bounds[1] * duration - least, 0.0)
    a.entry[arc], a.least[arc], a.per_amount[arc] = entry, least, 1.0 / duration
    if least > 0:
        f.need[tail] += least
        f.need[head] -= least
    return arc + 1


@step
def weighted(guide: Floats, weights: Floats, entry: int) -> float:
    total = 0.0
    for objective in range(np.uint64(len(weights))):
        total += weights[objective] * guide[np.uint64(entry), objective]
    return total


@step
def _add_sites(
    g: Graph,
    d: Draft,
    arc: int,
    state: int,
    product: int,
    mode: int,
    base: int,
    onward: int,
    opening: bool,
) -> int:
    """Add each open site's arcs and lanes. Returns -1 where a minimum exceeds its maximum."""
    s, p, r, f, a, x = g.shape, g.places, g.roads, d.flow, d.arcs, d.x
    stage, duration, parent = g.tree.stage[state], g.tree.duration[state], g.tree.parent[state]
    calm, row = state < s.stages, state * s.products + product
    min_flow = r.min_flow[min(stage, len(r.min_flow) - 1), min(product, r.min_flow.shape[1] - 1)]
    max_flow = r.max_flow[min(stage, len(r.max_flow) - 1), min(product, r.max_flow.shape[1] - 1)]
    for site in p.order:
        if x[site] == 0:
            continue
        intake_room = shipping_room = d.available[state, site]
        stock_room = p.storage[site]
        for other in range(s.products):
            if other != product:
                intake_room -= x[s.intake + (state * s.products + other) * s.sites + site]
                stock_room -= x[s.stock + (state * s.products + other) * s.sites + site]
                shipping_room -= d.shipped[state, other, site]
        inlet, outlet = base + a.inlet[site], base + a.outlet[site]
        yard = outlet - p.holds[site]
        least = p.min_rate[stage, product, site] if calm else 0.0
        most = min(intake_room, p.max_rate[stage, product, site])
        if least > max(most, 0.0) + 1e-9 * least:
            d.trouble[site] |= CRAMPED
            return -1
        entry = s.intake + row * s.sites + site
        cost = weighted(g.guide, d.weights, entry) + d.toll[site]
        ends = (ROOT if p.source[site] else inlet, yard)
        arc = _add_arc(f, a, arc, ends, (least, most), cost, entry, duration)

        if p.holds[site]:
            if opening and parent < 0:
                f.need[yard] -= p.initial[product, site]
            elif opening:
                f.need[yard] -= x[s.stock + (parent * s.products + product) * s.sites + site]
            arc = _add_arc(f, a, arc, (yard, outlet), (0.0, shipping_room), 0.0, -1, duration)
            entry = s.stock + row * s.sites + site
            ends = (yard, yard + onward if onward else ROOT)
            cost, hoarded = weighted(g.guide, d.weights, entry), 0.0
            bounds = (0.0, stock_room)
            if calm and g.tree.branches[state] and mode == PINNED:
                bounds = (x[entry], x[entry])
            elif calm and g.tree.branches[state] and mode != MANDATORY:
                hoarded = min(d.hoard[site] * p.storage[site] / s.products, stock_room)
                bounds = (0.0, stock_room - hoarded)
            arc = _add_arc(f, a, arc, ends, bounds, cost, entry, 1.0)
            if hoarded > 0:
                arc = _add_arc(f, a, arc, ends, (0.0, hoarded), 0.0, _WANTED, 1.0)

        for lane in range(r.start[site], r.start[site + 1]):
            end = r.end[lane]
            least = min_flow[lane] if calm else 0.0
            if end < s.sites:
                if x[end] == 0:
                    continue
            elif calm and p.single[end - s.sites]:
                if d.lane_of[end - s.sites] == ANY_LANE and r.can_serve_alone[lane]:
                    least = 0.0
                elif d.lane_of[end - s.sites] != lane:
                    continue
            if least > max_flow[lane]:
                d.trouble[site] |= CRAMPED
                d.trouble[end] |= CRAMPED
                return -1
            if max_flow[lane] > 0:
                entry = s.flow + row * s.lanes + lane
                cost, ends = weighted(g.guide, d.weights, entry), (outlet, base + a.inlet[end])
                arc = _add_arc(f, a, arc, ends, (least, max_flow[lane]), cost, entry, duration)
    return arc


@step
def _add_customers(
    g: Graph, d: Draft, arc: int, state: int, product: int, mode: int, base: int, pool: int
) -> int:
    s, f, a = g.shape, d.flow, d.arcs
    stage, duration, calm = g.tree.stage[state], g.tree.duration[state], state < s.stages
    fill = 0.0 if mode == MANDATORY else d.fill[product] if calm and mode != KEEPING else 1.0
    # In a disruption a promise is kept even where no objective cares.
    wish = _WANTED if mode == KEEPING else -1 if calm else _SLIGHTLY_WANTED
    optional = 0.0
    for customer in range(s.customers):
        node, demand = base + a.inlet[s.sites + customer], g.places.demand[stage, product, customer]
        least = d.floor[product, customer] * demand if calm else 0.0
        forced = min(-f.need[node] / duration, demand)
        room = max(d.ceiling[product, customer] * demand, forced) - least
        f.need[node] += least * duration
        if room > 0:
            ends = (node, pool if fill < 1 else ROOT)
            arc = _add_arc(f, a, arc, ends, (0.0, room), 0.0, wish, duration)
            optional += room
    if fill < 1 and optional > 0:
        arc = _add_arc(f, a, arc, (pool, ROOT), (0.0, fill * optional), 0.0, -1, duration)
        # Minimum flows and rates may push more through than was wanted.
        arc = _add_arc(f, a, arc, (pool, ROOT), (0.0, optional), 0.0, _UNWANTED, duration)
    return arc


@step
def _price_wishes(f: Flow, a: Arcs, arcs: int, path_length: int) -> float:
    """Make wishes outweigh a path's real cost, and return the size of the dearest arc."""
    dearest, wished = 0.0, False
    for arc in range(arcs):
        dearest = max(dearest, abs(f.cost[arc]))
        wished |= a.entry[arc] < -1
    dearest = dearest if dearest > 0 else 1.0
    if not wished:
        return dearest
    for arc in range(arcs):
        if a.entry[arc] == _WANTED:
            f.cost[arc] = -dearest * path_length
        elif a.entry[arc] == _UNWANTED:
            f.cost[arc] = dearest * path_length
        elif a.entry[arc] == _SLIGHTLY_WANTED:
            f.cost[arc] = -dearest * 1e-7
    return dearest * path_length


@step
def _read_flows(
    g: Graph, d: Draft, first: int, length: int, product: int, arcs: int, noise: float
) -> None:
    s, a, x = g.shape, d.arcs, d.x
    for position in range(first, first + length):
        row = g.tree.chained[position] * s.products + product
        clear(x, s.flow + row * s.lanes, s.lanes)
        clear(x, s.intake + row * s.sites, s.sites)
        clear(x, s.stock + row * s.sites, s.sites)
        clear(d.shipped[g.tree.chained[position], product], 0, s.sites)
    for arc in range(arcs):
        amount, entry = a.least[arc] + d.flow.amount[arc], a.entry[arc]
        if amount <= noise:
            continue
        if entry == _WANTED and arc > 0 and a.entry[arc - 1] >= s.stock:
            if d.flow.tail[arc] == d.flow.tail[arc - 1]:
                x[a.entry[arc - 1]] += amount  # A hoard follows its site's stock arc.
        elif entry >= 0:
            x[entry] = amount * a.per_amount[arc]
            if entry < s.intake:
                row, lane = divmod(entry - s.flow, s.lanes)
                d.shipped[row // s.products, product, g.roads.origin[lane]] += x[entry]


@step
def _find_trouble(
    g: Graph, d: Draft, first: int, length: int, stride: int, arcs: int, threshold: float
) -> None:
    s, f, a = g.shape, d.flow, d.arcs
    d.shortage[0] = 0.0
    for position in range(length):
        base, missing = 1 + position * stride, 0.0
        for place in range(s.sites + s.customers):
            if place < s.sites and d.x[place] == 0:
                continue
            inlet, outlet = base + a.inlet[place], base + a.outlet[place]
            if f.price[inlet] > threshold and not (place < s.sites and g.places.source[place]):
                d.trouble[place] |= STARVED
            if f.price[outlet] > threshold:
                d.trouble[place] |= STARVED_OUT
            for node in range(inlet, outlet + 1):
                if f.price[node] < -threshold:
                    d.trouble[place] |= GLUTTED
                if f.amount[arcs + node] > 0:
                    d.trouble[place] |= STUCK
                    missing += f.amount[arcs + node] if f.price[node] > 0 else 0.0
        duration = g.tree.duration[g.tree.chained[first + position]]
        d.shortage[0] = max(d.shortage[0], missing / duration)
