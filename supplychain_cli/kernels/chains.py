"""Routing all products through the calm states, or through one disruption's."""

from supplychain_cli.kernels.draft import ANY_LANE, Draft, clear, round_to_grid
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.routing import CHOOSING, KEEPING, MANDATORY, PINNED, route_product
from supplychain_cli.kernels.sourcing import assign_lanes, busiest_lane


@step
def route_calm(g: Graph, d: Draft, grid: int) -> bool:
    """Route the calm states afresh, and promise what all of them can deliver."""
    s = g.shape
    set_calm_capacity(g, d)
    single = False
    for customer in range(s.customers):
        d.lane_of[customer] = ANY_LANE
        single |= g.places.single[customer]
    if single:
        if not _route_calm_chains(g, d, False):
            return False
        assign_lanes(g, d)
    if s.disruptions == 0:
        return _route_calm_chains(g, d, False)

    _raise_floors(g, d, grid)
    if not _route_calm_chains(g, d, True):
        return False
    exact = True
    for product in range(s.products):
        for customer in range(s.customers):
            least = g.places.min_service[product, customer]
            above = round_to_grid(d.ceiling[product, customer] - least, 1 - least, grid, False)
            level = max(least + above, d.floor[product, customer])
            d.floor[product, customer] = d.ceiling[product, customer] = level
            d.x[s.level + product * s.customers + customer] = level
            for stage in range(s.stages):
                promised = level * g.places.demand[stage, product, customer]
                exact &= (
                    abs(_delivered(g, d, stage, product, customer) - promised) <= 1e-12 * promised
                )
    return exact or _route_calm_chains(g, d, False)


@step
def reroute_calm(g: Graph, d: Draft) -> None:
    """Improve the feasible calm flows in the draft, keeping what holds the chains together."""
    s = g.shape
    set_calm_capacity(g, d)
    for customer in range(s.customers):
        d.lane_of[customer] = busiest_lane(g, d, customer)
        for product in range(s.products):
            level = d.x[s.level + product * s.customers + customer]
            least = g.places.min_service[product, customer]
            d.floor[product, customer] = level if s.disruptions else least
            d.ceiling[product, customer] = level if s.disruptions else 1.0
    for chain in range(g.tree.first_chain[1]):
        for product in d.turn:
            # A routing that fails changes nothing, so the draft stays feasible.
            route_product(g, d, chain, product, PINNED)


@step
def set_calm_capacity(g: Graph, d: Draft) -> None:
    for site in range(g.shape.sites):
        full = g.places.capacity[site] + d.x[g.shape.added + site] if d.x[site] > 0 else 0.0
        for stage in range(g.shape.stages):
            d.available[stage, site] = full


@step
def _route_calm_chains(g: Graph, d: Draft, promising: bool) -> bool:
    for chain in range(g.tree.first_chain[1]):
        first = g.tree.chain_start[chain]
        state = g.tree.chained[first]
        if 0 <= g.tree.twin[state] < state:
            _copy_state(g, d, g.tree.twin[state], state)
            continue
        if not _route_chain(g, d, chain, KEEPING if promising and chain else CHOOSING):
            return False
        if promising:
            for position in range(first, g.tree.chain_start[chain + 1]):
                _lower_ceilings(g, d, g.tree.chained[position])
    return True


@step
def _route_chain(g: Graph, d: Draft, chain: int, mode: int) -> bool:
    s = g.shape
    _reserve(g, d, chain)
    calm, optional = chain < g.tree.first_chain[1], False
    for product in range(s.products):
        for customer in range(s.customers):
            optional |= d.ceiling[product, customer] > d.floor[product, customer]
    for site in range(s.sites):
        optional |= d.hoard[site] > 0
    if calm and optional:
        for turn in range(1, s.products):
            if not route_product(g, d, chain, d.turn[turn], MANDATORY):
                return False
    for product in d.turn:  # noqa: SIM110 (numba has no generator expressions)
        if not route_product(g, d, chain, product, mode):
            return False
    return True


@step
def _reserve(g: Graph, d: Draft, chain: int) -> None:
    """Until a product is routed, it holds its minimum rates and the place of its stock."""
    s, p, first = g.shape, g.places, g.tree.chain_start[chain]
    parent = g.tree.parent[g.tree.chained[first]]
    for position in range(first, g.tree.chain_start[chain + 1]):
        state = g.tree.chained[position]
        for product in range(s.products):
            row, before = state * s.products + product, parent * s.products + product
            for site in range(s.sites):
                least = p.min_rate[state, product, site] if state < s.stages else 0.0
                held = p.initial[product, site] * d.x[site]
                if parent >= 0:
                    held = d.x[s.stock + before * s.sites + site]
                d.x[s.intake + row * s.sites + site] = least * d.x[site]
                d.x[s.stock + row * s.sites + site] = min(held, p.storage[site])
                d.shipped[state, product, site] = 0.0


@step
def _delivered(g: Graph, d: Draft, state: int, product: int, customer: int) -> float:
    s, r, total = g.shape, g.roads, 0.0
    first = s.flow + (state * s.products + product) * s.lanes
    for position in range(r.into_start[s.sites + customer], r.into_start[s.sites + customer + 1]):
        total += d.x[first + r.into[position]]
    return total


@step
def _lower_ceilings(g: Graph, d: Draft, stage: int) -> None:
    for product in range(g.shape.products):
        for customer in range(g.shape.customers):
            demand = g.places.demand[stage, product, customer]
            if demand > 0:
                share = _delivered(g, d, stage, product, customer) / demand
                share = min(share, d.ceiling[product, customer])
                d.ceiling[product, customer] = max(share, d.floor[product, customer])


@step
def _raise_floors(g: Graph, d: Draft, grid: int) -> None:
    """One promise holds in all states, so it must take in every state's minimum flows."""
    s, r = g.shape, g.roads
    for stage in range(s.stages):
        for product in range(s.products):
            by_product = r.min_flow[min(stage, len(r.min_flow) - 1)]
            min_flow = by_product[min(product, len(by_product) - 1)]
            for customer in range(s.customers):
                place, forced = s.sites + customer, 0.0
                for position in range(r.into_start[place], r.into_start[place + 1]):
                    lane = r.into[position]
                    if not g.places.single[customer] or d.lane_of[customer] == lane:
                        forced += min_flow[lane] * d.x[r.origin[lane]]
                demand = g.places.demand[stage, product, customer]
                if forced > d.floor[product, customer] * demand:
                    least = g.places.min_service[product, customer]
                    above = min(forced / demand, 1.0) - least
                    level = least + round_to_grid(above, 1 - least, grid, True)
                    d.floor[product, customer] = level
                    d.ceiling[product, customer] = max(d.ceiling[product, customer], level)


@step
def route_disruption(g: Graph, d: Draft, disruption: int) -> bool:
    """Route one disruption's states within `d.available`, reusing flows that are still the best."""
    for chain in range(g.tree.first_chain[disruption + 1], g.tree.first_chain[disruption + 2]):
        state = g.tree.chained[g.tree.chain_start[chain]]
        twin, parent = g.tree.twin[g.tree.stage[state]], g.tree.parent[state]
        if twin >= 0 and d.donor[twin] >= 0 and _fits(g, d, d.donor[twin], state, 1.0):
            _copy_state(g, d, d.donor[twin], state)
        elif twin >= 0 and parent >= g.shape.stages and _unchanged(g, d, parent, state):
            _copy_state(g, d, parent, state)
        elif not _route_chain(g, d, chain, CHOOSING):
            return False
        elif twin >= 0 and _fits(g, d, state, state, 1 - 1e-9):
            # No damaged capacity binds, so these flows are the best wherever they fit.
            d.donor[twin] = state
    return True


@step
def load_of(g: Graph, d: Draft, state: int, site: int) -> float:
    """The capacity that the site needs in the state."""
    s, intake, shipped = g.shape, 0.0, 0.0
    for product in range(s.products):
        intake += d.x[s.intake + (state * s.products + product) * s.sites + site]
        shipped += d.shipped[state, product, site]
    return max(intake, shipped)


@step
def _fits(g: Graph, d: Draft, flows_of: int, state: int, share: float) -> bool:
    for site in range(g.shape.sites):
        available = d.available[state, site]
        if available < d.available[0, site]:
            load = load_of(g, d, flows_of, site)
            if load > share * available or (share < 1 and available <= 0):
                return False
    return True


@step
def _unchanged(g: Graph, d: Draft, before: int, state: int) -> bool:
    same = g.tree.twin[g.tree.stage[before]] == g.tree.twin[g.tree.stage[state]]
    for site in range(g.shape.sites):
        same &= d.available[before, site] == d.available[state, site]
    return same


@step
def _copy_state(g: Graph, d: Draft, origin: int, state: int) -> None:
    s = g.shape
    for start, width in ((s.flow, s.products * s.lanes), (s.intake, s.products * s.sites)):
        for offset in range(width):
            d.x[start + state * width + offset] = d.x[start + origin * width + offset]
    clear(d.x, s.stock + state * s.products * s.sites, s.products * s.sites)
    for product in range(s.products):
        for site in range(s.sites):
            d.shipped[state, product, site] = d.shipped[origin, product, site]
