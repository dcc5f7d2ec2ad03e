"""Choosing which sites are open, and mending a choice that could not be routed."""

from supplychain_cli.kernels.draft import (
    CRAMPED,
    GLUTTED,
    STARVED,
    STARVED_OUT,
    STUCK,
    Draft,
    rank_descending,
    round_to_grid,
)
from supplychain_cli.kernels.graph import Graph, Rules
from supplychain_cli.kernels.jit import step
from supplychain_cli.model.arrays import Bools, Floats, Ints


@step
def choose_design(g: Graph, d: Draft, genes: Floats, grid: int) -> bool:
    """Follow the genes as far as the limits, and the demand that each tier must carry, allow."""
    s, rules, p, x = g.shape, g.rules, g.places, d.x
    rank_descending(d.ranked, s.sites, genes, g.slots.open)
    for site in range(s.sites):
        wanted = rules.optional[site] and genes[g.slots.open + site] >= 0.5
        x[site] = 1.0 if wanted or rules.fixed_open[site] else 0.0
        x[s.added + site] = genes[g.slots.added + site] * p.expansion[site]
        d.settled[site] = not rules.optional[site]
    x[s.recovery] = genes[g.slots.recovery] * g.tree.max_added_recovery
    if not meet_limits(rules, x, d.ranked, d.settled):
        return False

    for cover in range(len(rules.cover)):
        members, missing, expandable = rules.covering[cover], rules.cover[cover], 0.0
        for site in range(s.sites):
            if members[site] and x[site] > 0:
                missing -= p.capacity[site] + x[s.added + site]
                expandable += p.expansion[site] - x[s.added + site]
        for site in d.ranked:
            wanted = members[site] and x[site] == 0 and missing > expandable
            if wanted and _within_limits(rules, x, site, 1):
                x[site] = 1.0
                missing -= p.capacity[site] + x[s.added + site]
                expandable += p.expansion[site] - x[s.added + site]
        for site in d.ranked:
            if members[site] and x[site] > 0 and missing > 0:
                more = min(missing, p.expansion[site] - x[s.added + site])
                x[s.added + site] += round_to_grid(more, p.expansion[site], grid, True)
                missing -= more
    return True


@step
def _count_open(members: Bools, x: Floats) -> int:
    count = 0
    for site in range(len(members)):
        count += members[site] and x[site] > 0
    return count


@step
def _within_limits(rules: Rules, x: Floats, site: int, change: int) -> bool:
    """Whether opening (+1) or closing (-1) the site oversteps no limit in that direction."""
    for limit in range(len(rules.limited)):
        if rules.limited[limit, site]:
            count = _count_open(rules.limited[limit], x) + change
            if count > rules.max_open[limit] if change > 0 else count < rules.min_open[limit]:
                return False
    return True


@step
def may_close(rules: Rules, x: Floats, site: int) -> bool:
    return rules.optional[site] and _within_limits(rules, x, site, -1)


@step
def meet_limits(rules: Rules, x: Floats, ranked: Ints, settled: Bools) -> bool:
    """Open the most wanted sites and close the least wanted, until every limit holds."""
    # Limits may overlap. Even rounds keep the others intact; odd ones break a deadlock.
    for attempt in range(2 * len(rules.limited) + 1):
        broken = False
        for limit in range(len(rules.limited)):
            count = _count_open(rules.limited[limit], x)
            change = 1 if count < rules.min_open[limit] else -1
            for rank in range(len(ranked)):
                if rules.min_open[limit] <= count <= rules.max_open[limit]:
                    break
                broken = True
                site = ranked[rank if change > 0 else len(ranked) - 1 - rank]
                movable = rules.limited[limit, site] and not settled[site]
                movable = movable and (x[site] == 0) == (change > 0)
                if movable and (attempt % 2 == 1 or _within_limits(rules, x, site, change)):
                    x[site] += change
                    count += change
        if not broken:
            return True
    return False


@step
def relieve(g: Graph, d: Draft) -> bool:
    """Make the one change of design that `d.trouble` calls for. False where there is none."""
    s, p, x = g.shape, g.places, d.x
    expanded = False
    for site in range(s.sites):
        trouble = d.trouble[site]
        pinched = trouble & STARVED_OUT and not trouble & STARVED
        if (pinched or trouble & (CRAMPED | GLUTTED)) and x[s.added + site] < p.expansion[site]:
            x[s.added + site] = p.expansion[site]
            expanded = True
    if expanded:
        return True
    starved = d.shortage[0] > 0
    if starved and (_open_bridges(g, d, True) or _open_bridges(g, d, False)):
        return True

    # Minimum flows and rates that cannot be met go away with their site.
    for rank in range(s.sites - 1, -1, -1):
        site = d.ranked[rank]
        if x[site] > 0 and not d.settled[site] and _forces_trouble(g, d, site):
            x[site], d.settled[site] = 0.0, True
            return True
    for site in d.ranked:
        if x[site] == 0 and not d.settled[site] and _has_supplier(g, d, site, GLUTTED, GLUTTED):
            x[site], d.settled[site] = 1.0, True
            return True
    return False


@step
def _open_bridges(g: Graph, d: Draft, only_fed: bool) -> bool:
    """Open sites with a lane to a starved place, until their capacity matches the shortage."""
    r, missing = g.roads, d.shortage[0]
    for site in d.ranked:
        if missing <= 0 or d.x[site] > 0 or d.settled[site]:
            continue
        if only_fed and not (g.places.source[site] or _has_supplier(g, d, site, STARVED_OUT, 0)):
            continue
        for lane in range(r.start[site], r.start[site + 1]):
            if d.trouble[r.end[lane]] & STARVED:
                d.x[site], d.settled[site] = 1.0, True
                missing -= max(g.places.capacity[site] + g.places.expansion[site], 1e-9 * missing)
                break
    return missing < d.shortage[0]


@step
def _has_supplier(g: Graph, d: Draft, site: int, mask: int, wanted: int) -> bool:
    r = g.roads
    for position in range(r.into_start[site], r.into_start[site + 1]):
        origin = r.origin[r.into[position]]
        if d.x[origin] > 0 and d.trouble[origin] & mask == wanted:
            return True
    return False


@step
def _forces_trouble(g: Graph, d: Draft, site: int) -> bool:
    r = g.roads
    if d.trouble[site] & (STUCK | CRAMPED):
        return True
    for lane in range(r.start[site], r.start[site + 1]):
        if d.trouble[r.end[lane]] & GLUTTED and _has_minimum(r.min_flow, lane):
            return True
    for position in range(r.into_start[site], r.into_start[site + 1]):
        lane = r.into[position]
        if d.trouble[r.origin[lane]] & STARVED_OUT and _has_minimum(r.min_flow, lane):
            return True
    return False


@step
def _has_minimum(min_flow: Floats, lane: int) -> bool:
    for stage in range(min_flow.shape[0]):
        for product in range(min_flow.shape[1]):
            if min_flow[stage, product, lane] > 0:
                return True
    return False
