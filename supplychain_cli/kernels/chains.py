"""Routing all products through the calm states, or through one disruption's."""

from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.routing import CHOOSING, KEEPING, MANDATORY, PINNED, route_product
from supplychain_cli.kernels.sourcing import assign_lanes, busiest_lane
from supplychain_cli.kernels.workspace import ANY_LANE, Workspace, clear, round_to_grid


@step
def route_calm(graph: Graph, work: Workspace, grid: int) -> bool:
    """Route the calm states, and set each promised level to what all of them deliver."""
    shape = graph.shape
    set_calm_capacity(graph, work)
    single = False
    for customer in range(shape.customers):
        work.lane_of[customer] = ANY_LANE
        single |= graph.places.single[customer]
    if single:
        if not _route_calm_chains(graph, work, False):
            return False
        assign_lanes(graph, work)
    if shape.disruptions == 0:
        return _route_calm_chains(graph, work, False)

    _raise_min_shares(graph, work, grid)
    if not _route_calm_chains(graph, work, True):
        return False
    exact = True
    for product in range(shape.products):
        for customer in range(shape.customers):
            least = graph.places.min_service[product, customer]
            above = round_to_grid(work.max_share[product, customer] - least, 1 - least, grid, False)
            level = max(least + above, work.min_share[product, customer])
            work.min_share[product, customer] = work.max_share[product, customer] = level
            work.x[shape.level + product * shape.customers + customer] = level
            for stage in range(shape.stages):
                promised = level * graph.places.demand[stage, product, customer]
                delivered = _delivered(graph, work, stage, product, customer)
                exact &= abs(delivered - promised) <= 1e-12 * promised
    return exact or _route_calm_chains(graph, work, False)


@step
def reroute_calm(graph: Graph, work: Workspace) -> None:
    """Improve feasible calm flows, keeping the promises and the stock where chains branch."""
    shape = graph.shape
    set_calm_capacity(graph, work)
    for customer in range(shape.customers):
        work.lane_of[customer] = busiest_lane(graph, work, customer)
        for product in range(shape.products):
            level = work.x[shape.level + product * shape.customers + customer]
            least = graph.places.min_service[product, customer]
            work.min_share[product, customer] = level if shape.disruptions else least
            work.max_share[product, customer] = level if shape.disruptions else 1.0
    for chain in range(graph.tree.first_chain[1]):
        for product in work.priority:
            # A routing that fails changes nothing, so the plan stays feasible.
            route_product(graph, work, chain, product, PINNED)


@step
def set_calm_capacity(graph: Graph, work: Workspace) -> None:
    for site in range(graph.shape.sites):
        added = work.x[graph.shape.added + site]
        full = graph.places.capacity[site] + added if work.x[site] > 0 else 0.0
        for stage in range(graph.shape.stages):
            work.available[stage, site] = full


@step
def _route_calm_chains(graph: Graph, work: Workspace, promising: bool) -> bool:
    for chain in range(graph.tree.first_chain[1]):
        first = graph.tree.chain_start[chain]
        state = graph.tree.chained[first]
        if 0 <= graph.tree.twin[state] < state:
            _copy_state(graph, work, graph.tree.twin[state], state)
            continue
        if not _route_chain(graph, work, chain, KEEPING if promising and chain else CHOOSING):
            return False
        if promising:
            for position in range(first, graph.tree.chain_start[chain + 1]):
                _lower_max_shares(graph, work, graph.tree.chained[position])
    return True


@step
def _route_chain(graph: Graph, work: Workspace, chain: int, mode: int) -> bool:
    shape = graph.shape
    _reserve(graph, work, chain)
    calm = chain < graph.tree.first_chain[1]
    optional = False
    for product in range(shape.products):
        for customer in range(shape.customers):
            optional |= work.max_share[product, customer] > work.min_share[product, customer]
    for site in range(shape.sites):
        optional |= work.safety_stock[site] > 0
    if calm and optional:
        for rank in range(1, shape.products):
            if not route_product(graph, work, chain, work.priority[rank], MANDATORY):
                return False
    for product in work.priority:  # noqa: SIM110 (numba has no generator expressions)
        if not route_product(graph, work, chain, product, mode):
            return False
    return True


@step
def _reserve(graph: Graph, work: Workspace, chain: int) -> None:
    """Reserve capacity for each product's minimum rates, and storage for its opening stock."""
    shape = graph.shape
    places = graph.places
    first = graph.tree.chain_start[chain]
    parent = graph.tree.parent[graph.tree.chained[first]]
    for position in range(first, graph.tree.chain_start[chain + 1]):
        state = graph.tree.chained[position]
        for product in range(shape.products):
            row = state * shape.products + product
            before = parent * shape.products + product
            for site in range(shape.sites):
                least = places.min_rate[state, product, site] if state < shape.stages else 0.0
                held = places.initial[product, site] * work.x[site]
                if parent >= 0:
                    held = work.x[shape.stock + before * shape.sites + site]
                work.x[shape.intake + row * shape.sites + site] = least * work.x[site]
                work.x[shape.stock + row * shape.sites + site] = min(held, places.storage[site])
                work.shipped[state, product, site] = 0.0


@step
def _delivered(graph: Graph, work: Workspace, state: int, product: int, customer: int) -> float:
    shape = graph.shape
    lanes = graph.lanes
    total = 0.0
    first = shape.flow + (state * shape.products + product) * shape.lanes
    place = shape.sites + customer
    for position in range(lanes.into_start[place], lanes.into_start[place + 1]):
        total += work.x[first + lanes.into[position]]
    return total


@step
def _lower_max_shares(graph: Graph, work: Workspace, stage: int) -> None:
    for product in range(graph.shape.products):
        for customer in range(graph.shape.customers):
            demand = graph.places.demand[stage, product, customer]
            if demand > 0:
                share = _delivered(graph, work, stage, product, customer) / demand
                share = min(share, work.max_share[product, customer])
                work.max_share[product, customer] = max(share, work.min_share[product, customer])


@step
def _raise_min_shares(graph: Graph, work: Workspace, grid: int) -> None:
    """Raise each promised level until it covers the minimum flows of every calm state."""
    shape = graph.shape
    lanes = graph.lanes
    for stage in range(shape.stages):
        for product in range(shape.products):
            by_product = lanes.min_flow[min(stage, len(lanes.min_flow) - 1)]
            min_flow = by_product[min(product, len(by_product) - 1)]
            for customer in range(shape.customers):
                place = shape.sites + customer
                forced = 0.0
                for position in range(lanes.into_start[place], lanes.into_start[place + 1]):
                    lane = lanes.into[position]
                    if not graph.places.single[customer] or work.lane_of[customer] == lane:
                        forced += min_flow[lane] * work.x[lanes.origin[lane]]
                demand = graph.places.demand[stage, product, customer]
                if forced > work.min_share[product, customer] * demand:
                    least = graph.places.min_service[product, customer]
                    above = min(forced / demand, 1.0) - least
                    level = least + round_to_grid(above, 1 - least, grid, True)
                    work.min_share[product, customer] = level
                    work.max_share[product, customer] = max(
                        work.max_share[product, customer], level
                    )


@step
def route_disruption(graph: Graph, work: Workspace, disruption: int) -> bool:
    """Route one disruption's states within `work.available`, copying flows that stay optimal."""
    tree = graph.tree
    for chain in range(tree.first_chain[disruption + 1], tree.first_chain[disruption + 2]):
        state = tree.chained[tree.chain_start[chain]]
        twin = tree.twin[tree.stage[state]]
        parent = tree.parent[state]
        reusable = work.reusable[twin] if twin >= 0 else -1
        if reusable >= 0 and _fits(graph, work, reusable, state, 1.0):
            _copy_state(graph, work, work.reusable[twin], state)
        elif twin >= 0 and parent >= graph.shape.stages and _unchanged(graph, work, parent, state):
            _copy_state(graph, work, parent, state)
        elif not _route_chain(graph, work, chain, CHOOSING):
            return False
        elif twin >= 0 and _fits(graph, work, state, state, 1 - 1e-9):
            # No damaged capacity binds, so these flows are the best wherever they fit.
            work.reusable[twin] = state
    return True


@step
def load_of(graph: Graph, work: Workspace, state: int, site: int) -> float:
    """The capacity that the site needs in the state."""
    shape = graph.shape
    intake = 0.0
    shipped = 0.0
    for product in range(shape.products):
        intake += work.x[shape.intake + (state * shape.products + product) * shape.sites + site]
        shipped += work.shipped[state, product, site]
    return max(intake, shipped)


@step
def _fits(graph: Graph, work: Workspace, flows_of: int, state: int, share: float) -> bool:
    for site in range(graph.shape.sites):
        available = work.available[state, site]
        if available < work.available[0, site]:
            load = load_of(graph, work, flows_of, site)
            if load > share * available or (share < 1 and available <= 0):
                return False
    return True


@step
def _unchanged(graph: Graph, work: Workspace, before: int, state: int) -> bool:
    same = graph.tree.twin[graph.tree.stage[before]] == graph.tree.twin[graph.tree.stage[state]]
    for site in range(graph.shape.sites):
        same &= work.available[before, site] == work.available[state, site]
    return same


@step
def _copy_state(graph: Graph, work: Workspace, origin: int, state: int) -> None:
    shape = graph.shape
    for start, count in ((shape.flow, shape.lanes), (shape.intake, shape.sites)):
        width = shape.products * count
        for offset in range(width):
            work.x[start + state * width + offset] = work.x[start + origin * width + offset]
    clear(work.x, shape.stock + state * shape.products * shape.sites, shape.products * shape.sites)
    for product in range(shape.products):
        for site in range(shape.sites):
            work.shipped[state, product, site] = work.shipped[origin, product, site]
