"""A primal network simplex for minimum-cost flow.

Node 0, the root, gives or takes any amount. Apart from arcs into the root, arcs lead from lower
to higher nodes and are listed after all arcs into their tail. That lets one pass find the
shortest-path tree, which is the first basis, and already optimal where no capacity binds.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.kernels.jit import step
from supplychain_cli.model.arrays import Floats

ROOT = 0
AT_LOWER, IN_TREE, AT_UPPER = 1.0, 0.0, -1.0
# Unsigned, so that numba does not test each index for being negative.
Indices = NDArray[np.uint32]


class Flow(NamedTuple):
    """A flow problem and its basis. Lower bounds have been moved into `need`."""

    tail: Indices
    head: Indices
    cost: Floats
    room: Floats  # upper bound
    amount: Floats  # of an arc in the tree, only once the problem is solved
    side: Floats  # AT_LOWER, AT_UPPER, or IN_TREE for an arc that cannot enter
    need: Floats  # by node: inflow less outflow
    price: Floats  # by node: the marginal cost of one more unit there
    downward: Floats  # by node: how much more its link can bring down from the parent
    upward: Floats  # and how much more it can take up
    parent: Indices
    link: Indices  # the arc to the parent
    size: Indices  # of the subtree
    after: Indices  # the next node, depth first
    before: Indices
    last: Indices  # of the subtree, depth first


def empty_flow(nodes: int, arcs: int) -> Flow:
    arcs += nodes  # Each node may get an artificial arc.
    ends: list[Any] = [np.zeros(arcs, np.uint32) for _ in range(2)]
    numbers = [np.zeros(count) for count in [arcs] * 4 + [nodes] * 4]
    return Flow._make([*ends, *numbers, *(np.zeros(nodes, np.uint32) for _ in range(6))])


@step
def solve_flow(f: Flow, nodes: int, arcs: int, dearest: float) -> float:
    """Solve, and return the amount that could not be placed.

    `dearest` bounds the size of any arc's cost. Where the result is positive, a price above
    half of `artificial_cost` marks the starved nodes, and one below minus that the glutted ones.
    """
    _first_basis(f, nodes, arcs, artificial_cost(nodes, dearest))
    _thread(f, nodes)
    _optimise(f, nodes, arcs, 1e-10 * dearest)
    for node in range(1, nodes):
        arc = f.link[node]
        f.amount[arc] = f.upward[node] if f.head[arc] == node else f.downward[node]
    unplaced = 0.0
    for node in range(1, nodes):
        unplaced += f.amount[arcs + node]
    return unplaced


@step
def artificial_cost(nodes: int, dearest: float) -> float:
    return 4.0 * nodes * dearest


@step
def _first_basis(f: Flow, nodes: int, arcs: int, penalty: float) -> None:
    tail, head, cost, room, amount, side = f.tail, f.head, f.cost, f.room, f.amount, f.side
    price, link, need = f.price, f.link, f.need
    for node in range(nodes):
        price[node] = np.inf
    price[ROOT] = 0.0
    for arc in range(np.uint64(arcs)):
        amount[arc] = 0.0
        side[arc] = AT_LOWER if room[arc] > 0 else IN_TREE
        offer = price[tail[arc]] + cost[arc]
        if offer < price[head[arc]] and head[arc] != ROOT and room[arc] > 0:
            price[head[arc]], link[head[arc]] = offer, arc

    # Draw each node's need down its shortest path. What does not fit comes by an artificial arc.
    for node in range(nodes - 1, 0, -1):
        wanted, artificial = need[node], arcs + node
        amount[artificial] = 0.0
        if price[node] < np.inf and wanted >= 0:
            way = link[node]
            need[tail[way]] += min(wanted, room[way])
            if wanted < room[way]:
                side[way], f.parent[node] = IN_TREE, tail[way]
                f.downward[node], f.upward[node] = room[way] - wanted, wanted
                continue
            side[way], amount[way] = AT_UPPER, room[way]
            wanted -= room[way]
        tail[artificial], head[artificial] = (ROOT, node) if wanted >= 0 else (node, ROOT)
        cost[artificial], room[artificial] = penalty, np.inf
        link[node], f.parent[node] = artificial, ROOT
        f.downward[node], f.upward[node] = (np.inf, wanted) if wanted >= 0 else (-wanted, np.inf)


@step
def _thread(f: Flow, nodes: int) -> None:
    """Price the first tree, whose parents precede their children, and list it depth first."""
    parent, size, after, before, last = f.parent, f.size, f.after, f.before, f.last
    after[ROOT] = before[ROOT] = ROOT
    for node in range(nodes):
        size[node], last[node] = 1, node
    for node in range(1, nodes):
        above, arc = parent[node], f.link[node]
        f.price[node] = f.price[above] + (f.cost[arc] if f.head[arc] == node else -f.cost[arc])
        following = after[above]
        after[above], before[node], after[node], before[following] = node, above, following, node
    for node in range(nodes - 1, 0, -1):
        size[parent[node]] += size[node]
        last[parent[node]] = last[node]


@step
def _optimise(f: Flow, nodes: int, arcs: int, tolerance: float) -> None:
    """Pivot until no arc pays, taking the best arc of each block."""
    tail, head, cost, side, price = f.tail, f.head, f.cost, f.side, f.price
    block = max(int(np.sqrt(arcs)), 24)
    start, unseen = 0, arcs
    # Strongly feasible trees cannot cycle in exact arithmetic; this bounds what rounding might do.
    pivots_left = 1000 + 20 * (arcs + nodes)
    while unseen > 0 and pivots_left > 0:
        end = min(start + block, arcs)
        entering, best = np.uint64(0), 0.0
        for arc in range(np.uint64(start), np.uint64(end)):
            gain = side[arc] * (cost[arc] + price[tail[arc]] - price[head[arc]])
            entering = np.uint64(arc) if gain < best else entering
            best = gain if gain < best else best
        unseen -= end - start
        start = end if end < arcs else 0
        if best < -tolerance:
            _pivot(f, entering, best)
            unseen = arcs
            pivots_left -= 1


@step
def _pivot(f: Flow, entering: int, gain: float) -> None:
    parent, size, downward, upward = f.parent, f.size, f.downward, f.upward
    rising, width = f.side[entering] == AT_LOWER, f.room[entering]
    first = f.tail[entering] if rising else f.head[entering]
    second = f.head[entering] if rising else f.tail[entering]

    # The cycle runs from the apex down to `first`, over to `second` and up again. The first
    # blocking arc on that way leaves, so that the root can always send more to every node.
    down_room, up_room = width, np.inf
    down_node = up_node = np.uint32(ROOT)
    down, up = first, second
    while down != up:
        if size[down] < size[up]:
            down_node = down if downward[down] <= down_room else down_node
            down_room, down = min(downward[down], down_room), parent[down]
        else:
            up_node = up if upward[up] < up_room else up_node
            up_room, up = min(upward[up], up_room), parent[up]
    apex, change = down, min(down_room, up_room)
    if change > 0:
        _push(f, first, apex, change)
        _push(f, second, apex, -change)

    blocked_up = up_room < down_room
    cut = up_node if blocked_up else down_node
    if cut == ROOT:
        f.side[entering], f.amount[entering] = -f.side[entering], width if rising else 0.0
        return
    leaving = f.link[cut]
    full = (f.tail[leaving] == cut) == blocked_up
    f.side[leaving], f.amount[leaving] = (AT_UPPER, f.room[leaving]) if full else (AT_LOWER, 0.0)
    f.side[entering] = IN_TREE
    if blocked_up:
        _regraft(f, cut, second, first, apex, entering, (width - change, change))
    else:
        _regraft(f, cut, first, second, apex, entering, (change, width - change))

    node, shift = (second, gain) if blocked_up else (first, -gain)
    price, after = f.price, f.after
    for _ in range(size[node]):
        price[node] += shift
        node = after[node]


@step
def _push(f: Flow, node: int, apex: int, change: float) -> None:
    """Send `change` down the tree from the apex to the node."""
    parent, downward, upward = f.parent, f.downward, f.upward
    while node != apex:
        downward[node] -= change
        upward[node] += change
        node = parent[node]


@step
def _regraft(
    f: Flow, cut: int, top: int, host: int, apex: int, arc: int, rooms: tuple[float, float]
) -> None:
    """Take off the subtree of `cut`, turn it so that `top` leads, and hang it under `host`."""
    parent, size, after, before, last = f.parent, f.size, f.after, f.before, f.last
    moved, end, previous = size[cut], last[cut], before[cut]
    after[previous], before[after[end]] = after[end], previous
    node = parent[cut]
    while node != apex:
        size[node] -= moved
        node = parent[node]
    node = parent[cut]
    while node != ROOT and last[node] == end:
        last[node], node = previous, parent[node]

    # Each node on the way from `top` to `cut` is listed next, with the rest of its old subtree.
    node, end, old_end, old_before = top, last[top], last[top], before[top]
    old_after, below, above = after[old_end], np.uint32(0), host
    down_room, up_room = rooms
    while True:
        next_node, own_size = parent[node], size[node]
        parent[node], size[node], f.link[node], arc = above, moved - below, arc, f.link[node]
        old_rooms = f.upward[node], f.downward[node]
        f.downward[node], f.upward[node] = down_room, up_room
        down_room, up_room = old_rooms
        if node == cut:
            break
        above, below, node = node, own_size, next_node
        start_before, own_end = before[node], last[node]
        after[end], before[node], end = node, end, old_before
        if own_end != old_end:
            after[end], before[old_after] = old_after, end
            end, old_end, old_after = own_end, own_end, after[own_end]
        old_before = start_before
    while node != host:
        last[node], node = end, parent[node]

    following = after[host]
    after[host], before[top], after[end], before[following] = top, host, following, end
    node = host
    while node != apex:
        size[node] += moved
        node = parent[node]
    node = host
    while node != ROOT and last[node] == host:
        last[node], node = end, parent[node]
