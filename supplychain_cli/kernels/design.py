"""Choosing which sites are open, and adjusting a choice that could not be routed."""

from supplychain_cli.kernels.graph import Graph, SiteLimits
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.workspace import (
    MIN_OVER_MAX,
    SHORT_IN,
    SHORT_OUT,
    SURPLUS,
    UNBALANCED,
    Workspace,
    rank_descending,
    round_to_grid,
)
from supplychain_cli.model.arrays import Bools, Floats, Ints


@step
def choose_design(graph: Graph, work: Workspace, genes: Floats, grid: int) -> bool:
    """Follow the genes as far as the limits, and the demand that each tier must carry, allow."""
    shape = graph.shape
    limits = graph.limits
    places = graph.places
    x = work.x
    rank_descending(work.ranked, shape.sites, genes, graph.slots.open)
    for site in range(shape.sites):
        wanted = limits.optional[site] and genes[graph.slots.open + site] >= 0.5
        x[site] = 1.0 if wanted or limits.fixed_open[site] else 0.0
        x[shape.added + site] = genes[graph.slots.added + site] * places.expansion[site]
        work.locked[site] = not limits.optional[site]
    x[shape.recovery] = genes[graph.slots.recovery] * graph.tree.max_added_recovery
    if not meet_limits(limits, x, work.ranked, work.locked):
        return False

    for cover in range(len(limits.cover)):
        members = limits.covering[cover]
        missing = limits.cover[cover]
        expandable = 0.0
        for site in range(shape.sites):
            if members[site] and x[site] > 0:
                missing -= places.capacity[site] + x[shape.added + site]
                expandable += places.expansion[site] - x[shape.added + site]
        for site in work.ranked:
            wanted = members[site] and x[site] == 0 and missing > expandable
            if wanted and _within_limits(limits, x, site, 1):
                x[site] = 1.0
                missing -= places.capacity[site] + x[shape.added + site]
                expandable += places.expansion[site] - x[shape.added + site]
        for site in work.ranked:
            if members[site] and x[site] > 0 and missing > 0:
                more = min(missing, places.expansion[site] - x[shape.added + site])
                x[shape.added + site] += round_to_grid(more, places.expansion[site], grid, True)
                missing -= more
    return True


@step
def _count_open(members: Bools, x: Floats) -> int:
    count = 0
    for site in range(len(members)):
        count += members[site] and x[site] > 0
    return count


@step
def _within_limits(limits: SiteLimits, x: Floats, site: int, change: int) -> bool:
    """Whether opening (+1) or closing (-1) the site keeps within max_open or min_open."""
    for limit in range(len(limits.limited)):
        if limits.limited[limit, site]:
            count = _count_open(limits.limited[limit], x) + change
            if count > limits.max_open[limit] if change > 0 else count < limits.min_open[limit]:
                return False
    return True


@step
def may_close(limits: SiteLimits, x: Floats, site: int) -> bool:
    return limits.optional[site] and _within_limits(limits, x, site, -1)


@step
def meet_limits(limits: SiteLimits, x: Floats, ranked: Ints, locked: Bools) -> bool:
    """Open the most wanted sites and close the least wanted, until every limit holds."""
    # Limits may overlap. Even attempts break no other limit; odd ones may, to end a deadlock.
    for attempt in range(2 * len(limits.limited) + 1):
        broken = False
        for limit in range(len(limits.limited)):
            count = _count_open(limits.limited[limit], x)
            change = 1 if count < limits.min_open[limit] else -1
            for rank in range(len(ranked)):
                if limits.min_open[limit] <= count <= limits.max_open[limit]:
                    break
                broken = True
                site = ranked[rank if change > 0 else len(ranked) - 1 - rank]
                movable = limits.limited[limit, site] and not locked[site]
                movable = movable and (x[site] == 0) == (change > 0)
                if movable and (attempt % 2 == 1 or _within_limits(limits, x, site, change)):
                    x[site] += change
                    count += change
        if not broken:
            return True
    return False


@step
def adjust_design(graph: Graph, work: Workspace) -> bool:
    """Make the one change of design that `work.failure` calls for. False where there is none."""
    shape = graph.shape
    places = graph.places
    x = work.x
    expanded = False
    for site in range(shape.sites):
        failure = work.failure[site]
        bottleneck = failure & SHORT_OUT and not failure & SHORT_IN
        expandable = x[shape.added + site] < places.expansion[site]
        if expandable and (bottleneck or failure & (MIN_OVER_MAX | SURPLUS)):
            x[shape.added + site] = places.expansion[site]
            expanded = True
    if expanded:
        return True
    if work.shortage[0] > 0 and (
        _open_suppliers(graph, work, True) or _open_suppliers(graph, work, False)
    ):
        return True

    # Closing a site removes its minimum flows and rates that cannot be met.
    for rank in range(shape.sites - 1, -1, -1):
        site = work.ranked[rank]
        if x[site] > 0 and not work.locked[site] and _causes_failure(graph, work, site):
            x[site] = 0.0
            work.locked[site] = True
            return True
    for site in work.ranked:
        may_open = x[site] == 0 and not work.locked[site]
        if may_open and _has_supplier(graph, work, site, SURPLUS, SURPLUS):
            x[site] = 1.0
            work.locked[site] = True
            return True
    return False


@step
def _open_suppliers(graph: Graph, work: Workspace, only_fed: bool) -> bool:
    """Open sites with a lane to a place that is short, until they can cover the shortage."""
    lanes = graph.lanes
    missing = work.shortage[0]
    for site in work.ranked:
        if missing <= 0 or work.x[site] > 0 or work.locked[site]:
            continue
        if only_fed and not (
            graph.places.source[site] or _has_supplier(graph, work, site, SHORT_OUT, 0)
        ):
            continue
        for lane in range(lanes.start[site], lanes.start[site + 1]):
            if work.failure[lanes.end[lane]] & SHORT_IN:
                work.x[site] = 1.0
                work.locked[site] = True
                largest = graph.places.capacity[site] + graph.places.expansion[site]
                missing -= max(largest, 1e-9 * missing)
                break
    return missing < work.shortage[0]


@step
def _has_supplier(graph: Graph, work: Workspace, site: int, mask: int, wanted: int) -> bool:
    lanes = graph.lanes
    for position in range(lanes.into_start[site], lanes.into_start[site + 1]):
        origin = lanes.origin[lanes.into[position]]
        if work.x[origin] > 0 and work.failure[origin] & mask == wanted:
            return True
    return False


@step
def _causes_failure(graph: Graph, work: Workspace, site: int) -> bool:
    lanes = graph.lanes
    if work.failure[site] & (UNBALANCED | MIN_OVER_MAX):
        return True
    for lane in range(lanes.start[site], lanes.start[site + 1]):
        if work.failure[lanes.end[lane]] & SURPLUS and _has_minimum(lanes.min_flow, lane):
            return True
    for position in range(lanes.into_start[site], lanes.into_start[site + 1]):
        lane = lanes.into[position]
        if work.failure[lanes.origin[lane]] & SHORT_OUT and _has_minimum(lanes.min_flow, lane):
            return True
    return False


@step
def _has_minimum(min_flow: Floats, lane: int) -> bool:
    for stage in range(min_flow.shape[0]):
        for product in range(min_flow.shape[1]):
            if min_flow[stage, product, lane] > 0:
                return True
    return False
