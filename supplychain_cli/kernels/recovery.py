"""Scheduling repairs, and giving back what a routed plan turned out not to need."""

import numpy as np

from supplychain_cli.kernels.chains import load_of
from supplychain_cli.kernels.design import may_close
from supplychain_cli.kernels.draft import Draft, round_to_grid
from supplychain_cli.kernels.genes import tilt
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.model.arrays import Floats


@step
def schedule_repairs(g: Graph, d: Draft, genes: Floats, disruption: int, grid: int) -> None:
    """Set a disruption's repairs and `d.available`. Repairs already in the draft come first."""
    s, tree, x = g.shape, g.tree, d.x
    impact = tree.impact[disruption]
    for state in range(tree.first_state[disruption + 1], tree.first_state[disruption + 2]):
        parent, restored = tree.parent[state], s.restored + state * s.sites
        budget = (tree.recovery + x[s.recovery]) * tree.duration[state]
        for site in range(s.sites):
            available = d.available[0, site] * (1 - impact[site]) if x[site] > 0 else 0.0
            if parent >= s.stages:
                available = d.available[parent, site] + x[s.restored + parent * s.sites + site]
            d.available[state, site] = available
            damage = max(d.available[0, site] - available, 0.0) if impact[site] > 0 else 0.0
            amount = min(x[restored + site], damage)
            if tree.effort[site] > 0:
                amount = min(amount, max(budget, 0.0) / tree.effort[site])
            x[restored + site] = amount
            budget -= amount * tree.effort[site]

        # First what the calm flows would use, then the rest.
        budget *= genes[g.slots.effort + disruption]
        for to_full in (False, True):
            for site in range(s.sites):
                d.keys[site] = 0.0
                if impact[site] > 0:
                    target = load_of(g, d, tree.stage[state], site)
                    target = d.available[0, site] if to_full else min(target, d.available[0, site])
                    d.keys[site] = max(target - d.available[state, site] - x[restored + site], 0.0)
            budget = _share_out(g, d, genes, restored, budget)
        for site in range(s.sites):
            largest = g.places.capacity[site] + g.places.expansion[site]
            if impact[site] > 0:
                x[restored + site] = round_to_grid(x[restored + site], largest, grid, False)


@step
def _share_out(g: Graph, d: Draft, genes: Floats, restored: int, budget: float) -> float:
    """Spend on the gaps in `d.keys` in proportion, since sites in a row only help together."""
    for _ in range(3):
        claims = 0.0
        for site in range(g.shape.sites):
            if d.keys[site] > 0:
                urgency = 30.0 ** tilt(genes[g.slots.urgency + site])
                claims += urgency * d.keys[site] * g.tree.effort[site]
        share = max(budget, 0.0) / claims if claims > 0 else 0.0
        for site in range(g.shape.sites):
            if d.keys[site] > 0:
                urgency = 30.0 ** tilt(genes[g.slots.urgency + site])
                amount = d.keys[site] * (min(share * urgency, 1.0) if g.tree.effort[site] else 1.0)
                d.x[restored + site] += amount
                d.keys[site] -= amount
                budget -= amount * g.tree.effort[site]
    return budget


@step
def trim(g: Graph, d: Draft, grid: int) -> None:
    """Drop the sites, capacity, repairs and recovery resource that no flow uses."""
    s, tree, x = g.shape, g.tree, d.x
    for site in range(s.sites):
        idle = True
        for state in range(s.states):
            d.used[state, site] = load_of(g, d, state, site)
            idle &= d.used[state, site] == 0
        for product in range(s.products):
            idle &= g.places.initial[product, site] == 0
        if x[site] > 0 and idle and g.rules.wasteful[0, site] and may_close(g.rules, x, site):
            x[site] = 0.0
        if x[site] == 0:
            x[s.added + site] = 0.0
            for state in range(s.states):
                x[s.restored + state * s.sites + site] = 0.0
            continue
        if x[s.added + site] > 0 and g.rules.wasteful[1, site]:
            _trim_added(g, d, site, grid)
        if s.disruptions and g.rules.wasteful[2, site] and g.places.capacity[site] < np.inf:
            _trim_repairs(g, d, site, grid)

    needed = 0.0
    for state in range(s.stages, s.states):
        effort = 0.0
        for site in range(s.sites):
            effort += tree.effort[site] * x[s.restored + state * s.sites + site]
        needed = max(needed, _less_rounding(effort) / tree.duration[state] - tree.recovery)
    x[s.recovery] = min(x[s.recovery], round_to_grid(needed, tree.max_added_recovery, grid, True))


@step
def _less_rounding(total: float) -> float:
    """A sum that fills a capacity exactly must not seem to need a trace more."""
    return total * (1 - 1e-12)


@step
def _sum_earlier_repairs(g: Graph, d: Draft, site: int) -> None:
    """Put what each state's ancestors restored in `d.available`, which routing is done with."""
    for state in range(g.shape.states):
        parent, d.available[state, site] = g.tree.parent[state], 0.0
        if parent >= g.shape.stages:
            restored = d.x[g.shape.restored + parent * g.shape.sites + site]
            d.available[state, site] = d.available[parent, site] + restored


@step
def _impact(g: Graph, state: int, site: int) -> float:
    return g.tree.impact[g.tree.disruption[state], site] if state >= g.shape.stages else 0.0


@step
def _trim_added(g: Graph, d: Draft, site: int, grid: int) -> None:
    s, full = g.shape, 0.0
    _sum_earlier_repairs(g, d, site)
    for state in range(s.states):
        impact, earlier = _impact(g, state, site), d.available[state, site]
        if impact < 1:
            full = max(full, (d.used[state, site] - earlier) / (1 - impact))
        if impact > 0:
            # Only what was lost can be restored, and repairs that nothing uses are cut back.
            full = max(full, min(earlier, impact * d.used[state, site]) / impact)
        full = max(full, d.used[state, site])
    needed = max(_less_rounding(full) - g.places.capacity[site], 0.0)
    needed = round_to_grid(needed, g.places.expansion[site], grid, True)
    d.x[s.added + site] = min(d.x[s.added + site], needed)

    full = g.places.capacity[site] + d.x[s.added + site]
    for state in range(s.stages, s.states):
        parent, entry = g.tree.parent[state], s.restored + state * s.sites + site
        if parent >= s.stages:
            restored = d.x[s.restored + parent * s.sites + site]
            d.available[state, site] = d.available[parent, site] + restored
        damage = _impact(g, state, site) * full - d.available[state, site]
        d.x[entry] = max(min(d.x[entry], damage), 0.0)


@step
def _trim_repairs(g: Graph, d: Draft, site: int, grid: int) -> None:
    s = g.shape
    full = g.places.capacity[site] + d.x[s.added + site]
    largest = g.places.capacity[site] + g.places.expansion[site]
    _sum_earlier_repairs(g, d, site)
    # `d.used` becomes each state's spare capacity, and `d.available` the least among its heirs.
    for state in range(s.stages, s.states):
        standing = (1 - _impact(g, state, site)) * full + d.available[state, site]
        d.used[state, site] = max(standing - d.used[state, site], 0.0)
        d.available[state, site] = np.inf
    for state in range(s.states - 1, s.stages - 1, -1):
        entry, parent = s.restored + state * s.sites + site, g.tree.parent[state]
        kept = max(d.x[entry] - d.available[state, site], 0.0)
        kept = kept if kept > 1e-12 * largest else 0.0
        kept = min(round_to_grid(kept, largest, grid, True), d.x[entry])
        spare = min(d.available[state, site] - (d.x[entry] - kept), d.used[state, site])
        d.x[entry] = kept
        if parent >= s.stages:
            d.available[parent, site] = min(d.available[parent, site], max(spare, 0.0))
