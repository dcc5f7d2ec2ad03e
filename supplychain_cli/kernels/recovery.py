"""Scheduling repairs, and removing what a routed plan does not use."""

import numpy as np

from supplychain_cli.kernels.chains import load_of
from supplychain_cli.kernels.design import may_close
from supplychain_cli.kernels.genes import bias
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.workspace import Workspace, round_to_grid
from supplychain_cli.model.arrays import Floats


@step
def schedule_repairs(
    graph: Graph, work: Workspace, genes: Floats, disruption: int, grid: int
) -> None:
    """Set a disruption's repairs and `work.available`. Repairs already in the plan come first."""
    shape = graph.shape
    tree = graph.tree
    x = work.x
    impact = tree.impact[disruption]
    for state in range(tree.first_state[disruption + 1], tree.first_state[disruption + 2]):
        parent = tree.parent[state]
        restored = shape.restored + state * shape.sites
        budget = (tree.recovery + x[shape.recovery]) * tree.duration[state]
        for site in range(shape.sites):
            available = work.available[0, site] * (1 - impact[site]) if x[site] > 0 else 0.0
            if parent >= shape.stages:
                repaired = x[shape.restored + parent * shape.sites + site]
                available = work.available[parent, site] + repaired
            work.available[state, site] = available
            damage = max(work.available[0, site] - available, 0.0) if impact[site] > 0 else 0.0
            amount = min(x[restored + site], damage)
            if tree.effort[site] > 0:
                amount = min(amount, max(budget, 0.0) / tree.effort[site])
            x[restored + site] = amount
            budget -= amount * tree.effort[site]

        # Restore the capacity that the calm flows use first, and then the rest.
        budget *= genes[graph.slots.effort + disruption]
        for to_full in (False, True):
            for site in range(shape.sites):
                work.keys[site] = 0.0
                if impact[site] > 0:
                    target = load_of(graph, work, tree.stage[state], site)
                    full = work.available[0, site]
                    target = full if to_full else min(target, full)
                    gap = target - work.available[state, site] - x[restored + site]
                    work.keys[site] = max(gap, 0.0)
            budget = _share_out(graph, work, genes, restored, budget)
        for site in range(shape.sites):
            largest = graph.places.capacity[site] + graph.places.expansion[site]
            if impact[site] > 0:
                x[restored + site] = round_to_grid(x[restored + site], largest, grid, False)


@step
def _share_out(graph: Graph, work: Workspace, genes: Floats, restored: int, budget: float) -> float:
    """Share the budget in proportion to `work.keys`, since sites in series only help together."""
    for _ in range(3):
        claims = 0.0
        for site in range(graph.shape.sites):
            if work.keys[site] > 0:
                urgency = 30.0 ** bias(genes[graph.slots.urgency + site])
                claims += urgency * work.keys[site] * graph.tree.effort[site]
        share = max(budget, 0.0) / claims if claims > 0 else 0.0
        for site in range(graph.shape.sites):
            if work.keys[site] > 0:
                urgency = 30.0 ** bias(genes[graph.slots.urgency + site])
                part = min(share * urgency, 1.0) if graph.tree.effort[site] else 1.0
                amount = work.keys[site] * part
                work.x[restored + site] += amount
                work.keys[site] -= amount
                budget -= amount * graph.tree.effort[site]
    return budget


@step
def trim(graph: Graph, work: Workspace, grid: int) -> None:
    """Drop the sites, capacity, repairs and recovery resource that no flow uses."""
    shape = graph.shape
    tree = graph.tree
    x = work.x
    for site in range(shape.sites):
        idle = True
        for state in range(shape.states):
            work.used[state, site] = load_of(graph, work, state, site)
            idle &= work.used[state, site] == 0
        for product in range(shape.products):
            idle &= graph.places.initial[product, site] == 0
        droppable = graph.limits.droppable
        if x[site] > 0 and idle and droppable[0, site] and may_close(graph.limits, x, site):
            x[site] = 0.0
        if x[site] == 0:
            x[shape.added + site] = 0.0
            for state in range(shape.states):
                x[shape.restored + state * shape.sites + site] = 0.0
            continue
        if x[shape.added + site] > 0 and graph.limits.droppable[1, site]:
            _trim_added(graph, work, site, grid)
        if shape.disruptions and droppable[2, site] and graph.places.capacity[site] < np.inf:
            _trim_repairs(graph, work, site, grid)

    needed = 0.0
    for state in range(shape.stages, shape.states):
        effort = 0.0
        for site in range(shape.sites):
            effort += tree.effort[site] * x[shape.restored + state * shape.sites + site]
        needed = max(needed, _less_rounding(effort) / tree.duration[state] - tree.recovery)
    needed = round_to_grid(needed, tree.max_added_recovery, grid, True)
    x[shape.recovery] = min(x[shape.recovery], needed)


@step
def _less_rounding(total: float) -> float:
    """Shrink a sum slightly, so that rounding does not push it over a capacity that it fills."""
    return total * (1 - 1e-12)


@step
def _sum_earlier_repairs(graph: Graph, work: Workspace, site: int) -> None:
    """Overwrite `work.available` with the capacity restored before each state."""
    for state in range(graph.shape.states):
        parent = graph.tree.parent[state]
        work.available[state, site] = 0.0
        if parent >= graph.shape.stages:
            restored = work.x[graph.shape.restored + parent * graph.shape.sites + site]
            work.available[state, site] = work.available[parent, site] + restored


@step
def _impact(graph: Graph, state: int, site: int) -> float:
    disruption = graph.tree.disruption[state]
    return graph.tree.impact[disruption, site] if state >= graph.shape.stages else 0.0


@step
def _trim_added(graph: Graph, work: Workspace, site: int, grid: int) -> None:
    shape = graph.shape
    full = 0.0
    _sum_earlier_repairs(graph, work, site)
    for state in range(shape.states):
        impact = _impact(graph, state, site)
        earlier = work.available[state, site]
        if impact < 1:
            full = max(full, (work.used[state, site] - earlier) / (1 - impact))
        if impact > 0:
            # Only what was lost can be restored, and repairs that nothing uses are cut back.
            full = max(full, min(earlier, impact * work.used[state, site]) / impact)
        full = max(full, work.used[state, site])
    needed = max(_less_rounding(full) - graph.places.capacity[site], 0.0)
    needed = round_to_grid(needed, graph.places.expansion[site], grid, True)
    work.x[shape.added + site] = min(work.x[shape.added + site], needed)

    full = graph.places.capacity[site] + work.x[shape.added + site]
    for state in range(shape.stages, shape.states):
        parent = graph.tree.parent[state]
        entry = shape.restored + state * shape.sites + site
        if parent >= shape.stages:
            restored = work.x[shape.restored + parent * shape.sites + site]
            work.available[state, site] = work.available[parent, site] + restored
        damage = _impact(graph, state, site) * full - work.available[state, site]
        work.x[entry] = max(min(work.x[entry], damage), 0.0)


@step
def _trim_repairs(graph: Graph, work: Workspace, site: int, grid: int) -> None:
    shape = graph.shape
    full = graph.places.capacity[site] + work.x[shape.added + site]
    largest = graph.places.capacity[site] + graph.places.expansion[site]
    _sum_earlier_repairs(graph, work, site)
    # `work.used` becomes a state's spare capacity, `work.available` the least in later states.
    for state in range(shape.stages, shape.states):
        standing = (1 - _impact(graph, state, site)) * full + work.available[state, site]
        work.used[state, site] = max(standing - work.used[state, site], 0.0)
        work.available[state, site] = np.inf
    for state in range(shape.states - 1, shape.stages - 1, -1):
        entry = shape.restored + state * shape.sites + site
        parent = graph.tree.parent[state]
        kept = max(work.x[entry] - work.available[state, site], 0.0)
        kept = kept if kept > 1e-12 * largest else 0.0
        kept = min(round_to_grid(kept, largest, grid, True), work.x[entry])
        spare = min(work.available[state, site] - (work.x[entry] - kept), work.used[state, site])
        work.x[entry] = kept
        if parent >= shape.stages:
            work.available[parent, site] = min(work.available[parent, site], max(spare, 0.0))
