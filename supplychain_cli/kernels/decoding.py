"""From genes to a complete feasible plan and its totals, for many genomes at a time."""

from typing import NamedTuple

import numpy as np

from supplychain_cli.kernels.chains import (
    reroute_calm,
    route_calm,
    route_disruption,
    set_calm_capacity,
)
from supplychain_cli.kernels.design import adjust_design, choose_design, meet_limits
from supplychain_cli.kernels.genes import bias, weight_of
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import kernel, step
from supplychain_cli.kernels.recovery import schedule_repairs, trim
from supplychain_cli.kernels.references import by_reference
from supplychain_cli.kernels.workspace import SURPLUS, Workspace, clear, rank_descending
from supplychain_cli.model.arrays import Bools, Floats, Ints

# How a plan came about: from its own genes, from the anchor (a known feasible plan), or not at all.
BUILT = 0
ANCHORED = 1
FAILED = 2
_ATTEMPTS = 12


class Packed(NamedTuple):
    """Sparse plans end to end: plan i lies from `start[i]` up to `start[i + 1]`."""

    start: Ints
    entry: Ints
    value: Floats


class Context(NamedTuple):
    """What all genomes of a search share."""

    forms: Floats
    spread: Floats  # by objective: its range, which puts the weights on one scale
    anchor: Packed  # one known feasible plan, or none
    grid: int  # steps of each quantity, or 0


@kernel
def build_plans(
    arrays: Graph,
    scratch: Workspace,
    context: Context,
    genomes: Floats,
    inherited: Packed,
    touched: Bools,
) -> tuple[Packed, Floats, Ints]:
    """Build a plan for each genome, and return the plans, their totals and how each came about.

    A genome starts from its `inherited` plan, which may be empty. Only the parts that `touched`
    marks (the calm states, then each disruption) are routed again.
    """
    graph = by_reference(arrays)
    work = by_reference(scratch)
    count = len(genomes)
    totals = np.zeros((count, context.forms.shape[1]))
    origins = np.zeros(count, np.int64)
    start = np.zeros(count + 1, np.int64)
    index = np.empty(0, np.int32)
    value = np.empty(0)
    for slot in range(len(scratch.bases.shape)):
        scratch.bases.shape[slot] = 0  # or ties would depend on what this thread did before
    for i in range(count):
        _unpack(graph, work, by_reference(inherited), i)
        origins[i] = _build(graph, work, by_reference(context), genomes[i], touched[i])
        size = 0 if origins[i] == FAILED else _count_nonzero(scratch.x)
        start[i + 1] = start[i] + size
        if start[i + 1] > len(index):
            room = start[i + 1] + (count - 1 - i) * (size + size // 4)
            old_index = index
            old_value = value
            index = np.empty(room, np.int32)
            value = np.empty(room)
            for position in range(start[i]):
                index[position], value[position] = old_index[position], old_value[position]
        if size:
            _pack(scratch.x, index, value, start[i], context.forms, totals[i])
    return Packed(start, index, value), totals, origins


@step
def _count_nonzero(x: Floats) -> int:
    count = 0
    for entry in range(len(x)):
        count += x[entry] != 0
    return count


@step
def _pack(x: Floats, index: Ints, value: Floats, at: int, forms: Floats, totals: Floats) -> None:
    for entry in range(len(x)):
        if x[entry] != 0:
            index[at], value[at] = entry, x[entry]
            at += 1
            for column in range(len(totals)):
                totals[column] += x[entry] * forms[entry, column]


@step
def _unpack(graph: Graph, work: Workspace, plans: Packed, plan: int) -> None:
    shape = graph.shape
    clear(work.x, 0, shape.size)
    for state in range(shape.states):
        for product in range(shape.products):
            clear(work.shipped[state, product], 0, shape.sites)
    for position in range(plans.start[plan], plans.start[plan + 1]):
        entry = plans.entry[position]
        value = plans.value[position]
        work.x[entry] = value
        if shape.flow <= entry < shape.intake:
            row, lane = divmod(entry - shape.flow, shape.lanes)
            origin = graph.lanes.origin[lane]
            work.shipped[row // shape.products, row % shape.products, origin] += value


@step
def _build(graph: Graph, work: Workspace, context: Context, genes: Floats, touched: Bools) -> int:
    shape = graph.shape
    grid = context.grid
    _read_preferences(graph, work, context.spread, genes)
    if touched[0]:
        chosen = choose_design(graph, work, genes, grid)
        routed = chosen and _route_or_adjust(graph, work, genes, grid)
    else:
        _resize(graph, work, genes)
        routed = True
    if routed and _route_disruptions(graph, work, genes, touched, touched[0], grid):
        trim(graph, work, grid)
        return BUILT
    if len(context.anchor.start) < 2:
        return FAILED

    # Fall back on the anchor's design, and if that fails, on its stocks and promises too.
    for pinned in (False, True):
        _unpack(graph, work, context.anchor, 0)
        _read_preferences(graph, work, context.spread, genes)
        if pinned:
            reroute_calm(graph, work)
        else:
            for site in range(shape.sites):
                work.locked[site] = True
        routed = pinned or _route_or_adjust(graph, work, genes, grid)
        if routed and _route_disruptions(graph, work, genes, touched, True, grid):
            trim(graph, work, grid)
            return ANCHORED
    _unpack(graph, work, context.anchor, 0)
    return ANCHORED


@step
def _read_preferences(graph: Graph, work: Workspace, spread: Floats, genes: Floats) -> None:
    shape = graph.shape
    at = graph.slots
    typical = 0.0
    for objective in range(len(spread)):
        work.weights[objective] = weight_of(genes[at.weight + objective]) / spread[objective]
        typical += work.weights[objective] * graph.typical[objective]
    for site in range(shape.sites):
        work.site_price[site] = typical * bias(genes[at.site_price + site])
        share = 2 * genes[at.safety_stock] - 1 + bias(genes[at.site_stock + site])
        work.safety_stock[site] = min(max(share, 0.0), 1.0)
    for product in range(shape.products):
        fill = 1.3 * genes[at.fill] - 0.05 + bias(genes[at.product_fill + product])
        work.fill[product] = min(max(fill, 0.0), 1.0)
    rank_descending(work.priority, shape.products, genes, at.priority)


@step
def _resize(graph: Graph, work: Workspace, genes: Floats) -> None:
    """Take new capacities for inherited calm flows. The genes leave room for those flows."""
    shape = graph.shape
    for site in range(shape.sites):
        work.x[shape.added + site] = genes[graph.slots.added + site] * graph.places.expansion[site]
    work.x[shape.recovery] = genes[graph.slots.recovery] * graph.tree.max_added_recovery
    set_calm_capacity(graph, work)


@step
def _route_or_adjust(graph: Graph, work: Workspace, genes: Floats, grid: int) -> bool:
    """Route the calm states. After each failure change one thing, the mildest first."""
    shape = graph.shape
    serve_all = False
    stocked = False
    rotations = 0
    for _ in range(_ATTEMPTS):
        for product in range(shape.products):
            for customer in range(shape.customers):
                least = graph.places.min_service[product, customer]
                share = genes[graph.slots.max_share + product * shape.customers + customer]
                work.min_share[product, customer] = least
                most = 1.0 if serve_all else least + share * (1 - least)
                work.max_share[product, customer] = most
        for place in range(len(work.failure)):
            work.failure[place] = 0
        work.shortage[0] = 0.0
        if route_calm(graph, work, grid):
            return True

        surplus = False
        for failure in work.failure:
            surplus |= failure & SURPLUS != 0
        if surplus and not serve_all:
            serve_all = True
            clear(work.safety_stock, 0, shape.sites)
            for product in range(shape.products):
                work.fill[product] = 1.0
        elif adjust_design(graph, work):
            if not meet_limits(graph.limits, work.x, work.ranked, work.locked):
                return False
        elif rotations + 1 < shape.products:
            rotations += 1
            order = work.priority
            for rank in range(shape.products - 1, 0, -1):
                order[rank], order[rank - 1] = order[rank - 1], order[rank]
        elif not stocked:
            stocked = True
            for site in range(shape.sites):
                work.safety_stock[site] = 1.0
            clear(work.fill, 0, shape.products)
        else:
            return False
    return False


@step
def _route_disruptions(
    graph: Graph, work: Workspace, genes: Floats, touched: Bools, everything: bool, grid: int
) -> bool:
    shape = graph.shape
    for objective in range(len(work.weights)):
        work.weights[objective] *= 30.0 ** bias(genes[graph.slots.crisis_weight + objective])
    for product in range(shape.products):
        for customer in range(shape.customers):
            entry = shape.level + product * shape.customers + customer
            work.max_share[product, customer] = work.x[entry]
    for stage in range(shape.stages):
        work.reusable[stage] = -1
    for disruption in range(shape.disruptions):
        if everything or touched[1 + disruption]:
            schedule_repairs(graph, work, genes, disruption, grid)
            if not route_disruption(graph, work, disruption):
                return False
    return True
