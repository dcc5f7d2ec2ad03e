"""A primal network simplex for minimum-cost flow."""

import numpy as np

from supplychain_cli.kernels.basis import (
    Bases,
    Flow,
    keep_basis,
    price_from_parent,
    start_basis,
)
from supplychain_cli.kernels.jit import step
from supplychain_cli.kernels.pivoting import pivot

_DRIFT = 0.2  # how far prices are taken to move in a pass, as a share of its pivots' mean gain
_CUSTOMERS_PER_SITE = 8  # priced between two turns of the sites; fewer are not parked
_MANY_CUSTOMERS = 200
_NEVER = 1e300


@step
def solve_flow(flow: Flow, bases: Bases, slot: int, nodes: int, arcs: int, dearest: float) -> float:
    """Solve, and return the amount that could not be placed.

    `dearest` bounds the size of any arc's cost. Where the result is positive, a price above
    half of `artificial_cost` marks a node that is short, and one below minus that a surplus.
    """
    parking = _decide_on_parking(flow, nodes)
    shape = start_basis(flow, bases, slot, nodes, arcs, artificial_cost(nodes, dearest))
    # Strongly feasible trees cannot cycle in exact arithmetic; this bounds what rounding might do.
    most_pivots = 1000 + 20 * (arcs + nodes)
    tolerance = 1e-10 * dearest
    if parking:
        _optimise_by_node(flow, nodes, arcs, most_pivots, tolerance)
    else:
        _optimise_by_arc(flow, arcs, most_pivots, tolerance)
    keep_basis(flow, bases, slot, nodes, arcs, shape)
    for node in range(1, nodes):
        arc = flow.link[node]
        flow.amount[arc] = flow.upward[node] if flow.head[arc] == node else flow.downward[node]
    unplaced = 0.0
    for node in range(1, nodes):
        unplaced += flow.amount[arcs + node]
    return unplaced


@step
def artificial_cost(nodes: int, dearest: float) -> float:
    return 4.0 * nodes * dearest


@step
def _decide_on_parking(flow: Flow, nodes: int) -> bool:
    """Only many customers to a site repay the slower pricing. Otherwise they lose their mark."""
    customers = 0
    for node in range(nodes):
        customers += flow.customer[node]
    if customers >= max(_MANY_CUSTOMERS, _CUSTOMERS_PER_SITE * (nodes - customers)):
        return True
    for node in range(nodes):
        flow.customer[node] = False
    return False


@step
def _optimise_by_arc(flow: Flow, arcs: int, pivots_left: int, tolerance: float) -> None:
    """Pivot until no arc pays, taking the best arc of each block."""
    tail = flow.tail
    head = flow.head
    cost = flow.cost
    side = flow.side
    price = flow.price
    block = max(int(np.sqrt(arcs)), 24)
    start = 0
    unseen = arcs
    while unseen > 0 and pivots_left > 0:
        end = min(start + block, arcs)
        entering = np.uint64(0)
        best = 0.0
        for arc in range(np.uint64(start), np.uint64(end)):
            gain = side[arc] * (cost[arc] + price[tail[arc]] - price[head[arc]])
            entering = np.uint64(arc) if gain < best else entering
            best = gain if gain < best else best
        unseen -= end - start
        start = end if end < arcs else 0
        if best < -tolerance:
            pivot(flow, np.uint32(entering), best)
            unseen = arcs
            pivots_left -= 1


@step
def _optimise_by_node(
    flow: Flow, nodes: int, arcs: int, pivots_left: int, tolerance: float
) -> None:
    """Pivot until no arc pays.

    A pass skips the customers whose other arcs were far from paying, but the last one skips none.
    """
    _list_arcs(flow, nodes, arcs)
    turns = flow.turns
    due = flow.due
    customer = flow.customer
    sites = 0
    for node in range(np.uint64(nodes)):
        turns[sites] = node
        sites += not customer[node]
    block = min(max(int(np.sqrt(arcs) / 3), 12), 64)
    batch = _CUSTOMERS_PER_SITE * sites
    drift = 0.0
    complete = True
    while pivots_left > 0:
        end = sites
        for node in range(np.uint64(nodes)):
            turns[end] = node
            end += customer[node] & (complete | (due[node] <= drift))
        gained = 0.0
        pivots = 0
        for start in range(sites, end + 1, batch):
            for turn_range in ((0, sites), (start, min(start + batch, end))):
                gain, count = _price_turns(flow, turn_range, block, drift, tolerance)
                gained += gain
                pivots += count
        if complete and pivots == 0:
            return
        pivots_left -= pivots
        drift += _DRIFT * gained / max(pivots, 1)
        complete = pivots == 0


@step
def _list_arcs(flow: Flow, nodes: int, arcs: int) -> None:
    """List each arc with its customer, whose price is only known in its turn, or else its head."""
    tail = flow.tail
    head = flow.head
    customer = flow.customer
    first = flow.first_listed
    for node in range(nodes + 1):
        first[node] = 0
    for arc in range(np.uint64(arcs)):
        first[tail[arc] if customer[tail[arc]] else head[arc]] += 1
    for node in range(nodes):
        first[node + 1] += first[node]
    for arc in range(np.uint64(arcs)):
        owner = tail[arc] if customer[tail[arc]] else head[arc]
        position = first[owner] - 1
        first[owner] = position
        flow.listed[position] = arc


@step
def _price_turns(
    flow: Flow, turn_range: tuple[int, int], block: int, drift: float, tolerance: float
) -> tuple[float, int]:
    """Pivot on the best arc of each block, and return the sum of the gains and their number."""
    tail = flow.tail
    head = flow.head
    cost = flow.cost
    side = flow.side
    price = flow.price
    listed = flow.listed
    first = flow.first_listed
    (start, end) = turn_range
    entering = np.uint32(0)
    best = 0.0
    seen = 0
    gained = 0.0
    pivots = 0
    for turn in range(start, end):
        node = flow.turns[turn]
        if flow.size[node] == 0:
            price_from_parent(flow, node)
        choice = np.uint32(0)
        least = np.inf
        for position in range(np.uint64(first[node]), np.uint64(first[node + 1])):
            arc = listed[position]
            gain = side[arc] * (cost[arc] + price[tail[arc]] - price[head[arc]])
            gain += _NEVER * (1 - side[arc] * side[arc])  # for IN_TREE, without a branch
            choice = arc if gain < least else choice
            least = gain if gain < least else least
            seen += 1
        flow.due[node] = drift + least
        entering = choice if least < best else entering
        best = least if least < best else best
        if seen >= block or turn == end - 1:
            if best < -tolerance:
                pivot(flow, entering, best)
                gained -= best
                pivots += 1
            best = 0.0
            seen = 0
    return gained, pivots
