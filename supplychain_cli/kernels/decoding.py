"""From genes to a complete feasible plan and its totals, for many genomes at a time."""

from typing import NamedTuple

import numpy as np

from supplychain_cli.kernels.chains import (
    reroute_calm,
    route_calm,
    route_disruption,
    set_calm_capacity,
)
from supplychain_cli.kernels.design import choose_design, meet_limits, relieve
from supplychain_cli.kernels.draft import GLUTTED, Draft, clear, rank_descending
from supplychain_cli.kernels.genes import tilt, weight_of
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import kernel, step
from supplychain_cli.kernels.recovery import schedule_repairs, trim
from supplychain_cli.kernels.references import by_reference
from supplychain_cli.model.arrays import Bools, Floats, Ints

# How a plan came about: from its own genes, by leaning on the anchor, or not at all.
BUILT, ANCHORED, FAILED = 0, 1, 2
_ATTEMPTS = 12


class Packed(NamedTuple):
    """Sparse plans end to end: plan i lies from `start[i]` up to `start[i + 1]`."""

    start: Ints
    entry: Ints
    value: Floats


class Recipe(NamedTuple):
    """What all genomes of a search share."""

    forms: Floats
    spread: Floats  # by objective: its range, which puts the weights on one scale
    anchor: Packed  # one known feasible plan, or none
    grid: int  # steps of each quantity, or 0


@kernel
def build_plans(
    graph: Graph, draft: Draft, recipe: Recipe, genomes: Floats, inherited: Packed, touched: Bools
) -> tuple[Packed, Floats, Ints]:
    """Build a plan for each genome, and return the plans, their totals and how each came about.

    A genome starts from its `inherited` plan, which may be empty. Only the parts that `touched`
    marks (the calm states, then each disruption) are routed again.
    """
    g, d, count = by_reference(graph), by_reference(draft), len(genomes)
    totals = np.zeros((count, recipe.forms.shape[1]))
    origins = np.zeros(count, np.int64)
    start = np.zeros(count + 1, np.int64)
    index, value = np.empty(0, np.int32), np.empty(0)
    for slot in range(len(draft.bases.shape)):
        draft.bases.shape[slot] = 0  # or ties would depend on what this thread did before
    for i in range(count):
        _unpack(g, d, by_reference(inherited), i)
        origins[i] = _build(g, d, by_reference(recipe), genomes[i], touched[i])
        size = 0 if origins[i] == FAILED else _count_nonzero(draft.x)
        start[i + 1] = start[i] + size
        if start[i + 1] > len(index):
            room = start[i + 1] + (count - 1 - i) * (size + size // 4)
            old_index, old_value = index, value
            index, value = np.empty(room, np.int32), np.empty(room)
            for position in range(start[i]):
                index[position], value[position] = old_index[position], old_value[position]
        if size:
            _pack(draft.x, index, value, start[i], recipe.forms, totals[i])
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
def _unpack(g: Graph, d: Draft, plans: Packed, plan: int) -> None:
    s = g.shape
    clear(d.x, 0, s.size)
    for state in range(s.states):
        for product in range(s.products):
            clear(d.shipped[state, product], 0, s.sites)
    for position in range(plans.start[plan], plans.start[plan + 1]):
        entry, value = plans.entry[position], plans.value[position]
        d.x[entry] = value
        if s.flow <= entry < s.intake:
            row, lane = divmod(entry - s.flow, s.lanes)
            d.shipped[row // s.products, row % s.products, g.roads.origin[lane]] += value


@step
def _build(g: Graph, d: Draft, recipe: Recipe, genes: Floats, touched: Bools) -> int:
    s, grid = g.shape, recipe.grid
    _read_preferences(g, d, recipe.spread, genes)
    if touched[0]:
        routed = choose_design(g, d, genes, grid) and _route_or_mend(g, d, genes, grid)
    else:
        _resize(g, d, genes)
        routed = True
    if routed and _route_disruptions(g, d, genes, touched, touched[0], grid):
        trim(g, d, grid)
        return BUILT
    if len(recipe.anchor.start) < 2:
        return FAILED

    # The anchor's design is known to work, and failing that so are its stocks and promises.
    for pinned in (False, True):
        _unpack(g, d, recipe.anchor, 0)
        _read_preferences(g, d, recipe.spread, genes)
        if pinned:
            reroute_calm(g, d)
        else:
            for site in range(s.sites):
                d.settled[site] = True
        routed = pinned or _route_or_mend(g, d, genes, grid)
        if routed and _route_disruptions(g, d, genes, touched, True, grid):
            trim(g, d, grid)
            return ANCHORED
    _unpack(g, d, recipe.anchor, 0)
    return ANCHORED


@step
def _read_preferences(g: Graph, d: Draft, spread: Floats, genes: Floats) -> None:
    s, at, typical = g.shape, g.slots, 0.0
    for objective in range(len(spread)):
        d.weights[objective] = weight_of(genes[at.weight + objective]) / spread[objective]
        typical += d.weights[objective] * g.typical[objective]
    for site in range(s.sites):
        d.toll[site] = typical * tilt(genes[at.toll + site])
        hoard = 2 * genes[at.hoard] - 1 + tilt(genes[at.site_hoard + site])
        d.hoard[site] = min(max(hoard, 0.0), 1.0)
    for product in range(s.products):
        fill = 1.3 * genes[at.fill] - 0.05 + tilt(genes[at.product_fill + product])
        d.fill[product] = min(max(fill, 0.0), 1.0)
    rank_descending(d.turn, s.products, genes, at.turn)


@step
def _resize(g: Graph, d: Draft, genes: Floats) -> None:
    """Take new capacities for inherited calm flows. The genes leave room for those flows."""
    s = g.shape
    for site in range(s.sites):
        d.x[s.added + site] = genes[g.slots.added + site] * g.places.expansion[site]
    d.x[s.recovery] = genes[g.slots.recovery] * g.tree.max_added_recovery
    set_calm_capacity(g, d)


@step
def _route_or_mend(g: Graph, d: Draft, genes: Floats, grid: int) -> bool:
    """Route the calm states. After each failure change one thing, the mildest first."""
    s = g.shape
    generous, hoarded, turns = False, False, 0
    for _ in range(_ATTEMPTS):
        for product in range(s.products):
            for customer in range(s.customers):
                least = g.places.min_service[product, customer]
                share = genes[g.slots.ceiling + product * s.customers + customer]
                d.floor[product, customer] = least
                d.ceiling[product, customer] = 1.0 if generous else least + share * (1 - least)
        for place in range(len(d.trouble)):
            d.trouble[place] = 0
        d.shortage[0] = 0.0
        if route_calm(g, d, grid):
            return True

        glutted = False
        for trouble in d.trouble:
            glutted |= trouble & GLUTTED != 0
        if glutted and not generous:
            generous = True
            clear(d.hoard, 0, s.sites)
            for product in range(s.products):
                d.fill[product] = 1.0
        elif relieve(g, d):
            if not meet_limits(g.rules, d.x, d.ranked, d.settled):
                return False
        elif turns + 1 < s.products:
            turns += 1
            for turn in range(s.products - 1, 0, -1):
                d.turn[turn], d.turn[turn - 1] = d.turn[turn - 1], d.turn[turn]
        elif not hoarded:
            hoarded = True
            for site in range(s.sites):
                d.hoard[site] = 1.0
            clear(d.fill, 0, s.products)
        else:
            return False
    return False


@step
def _route_disruptions(
    g: Graph, d: Draft, genes: Floats, touched: Bools, everything: bool, grid: int
) -> bool:
    s = g.shape
    for objective in range(len(d.weights)):
        d.weights[objective] *= 30.0 ** tilt(genes[g.slots.crisis_weight + objective])
    for product in range(s.products):
        for customer in range(s.customers):
            d.ceiling[product, customer] = d.x[s.level + product * s.customers + customer]
    for stage in range(s.stages):
        d.donor[stage] = -1
    for disruption in range(s.disruptions):
        if everything or touched[1 + disruption]:
            schedule_repairs(g, d, genes, disruption, grid)
            if not route_disruption(g, d, disruption):
                return False
    return True
