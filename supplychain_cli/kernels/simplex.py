"""A primal network simplex for minimum-cost flow.

Node 0, the root, gives or takes any amount. Apart from arcs into the root, arcs lead from lower
to higher nodes and are listed after all arcs into their tail. That lets one pass find the
shortest-path tree, which is the first basis, and already optimal where no capacity binds.
"""

from typing import Any, NamedTuple

import numpy as np

from supplychain_cli.kernels.jit import step
from supplychain_cli.model.arrays import Floats, Ints

ROOT = 0
AT_LOWER, IN_TREE, AT_UPPER = 1.0, 0.0, -1.0


class Flow(NamedTuple):
    """A flow problem and its basis. Lower bounds have been moved into `need`."""

    tail: Ints
    head: Ints
    cost: Floats
    room: Floats  # upper bound
    amount: Floats
    side: Floats  # AT_LOWER, AT_UPPER, or IN_TREE for an arc that cannot enter
    need: Floats  # by node: inflow less outflow
    price: Floats  # by node: the marginal cost of one more unit there
    parent: Ints
    link: Ints  # the arc to the parent
    depth: Ints
    child: Ints  # the first; the others follow through `right`
    left: Ints
    right: Ints


def empty_flow(nodes: int, arcs: int) -> Flow:
    arcs += nodes  # Each node may get an artificial arc.
    ends: list[Any] = [np.zeros(arcs, np.int32) for _ in range(2)]
    by_arc = [np.zeros(arcs) for _ in range(4)]
    tree = [np.zeros(nodes, np.int32) for _ in range(6)]
    return Flow._make([*ends, *by_arc, np.zeros(nodes), np.zeros(nodes), *tree])


@step
def solve_flow(f: Flow, nodes: int, arcs: int, dearest: float) -> float:
    """Solve, and return the amount that could not be placed.

    `dearest` bounds the size of any arc's cost. Where the result is positive, a price above
    half of `artificial_cost` marks the starved nodes, and one below minus that the glutted ones.
    """
    _first_basis(f, nodes, arcs, artificial_cost(nodes, dearest))
    optimise(f, nodes, arcs, 1e-10 * dearest)
    unplaced = 0.0
    for node in range(1, nodes):
        unplaced += f.amount[arcs + node]
    return unplaced


@step
def artificial_cost(nodes: int, dearest: float) -> float:
    return 4.0 * nodes * dearest


@step
def _first_basis(f: Flow, nodes: int, arcs: int, penalty: float) -> None:
    for node in range(nodes):
        f.price[node] = np.inf
        f.link[node] = -1
        f.child[node] = -1
    f.price[ROOT] = 0.0
    for arc in range(arcs):
        f.amount[arc] = 0.0
        f.side[arc] = AT_LOWER if f.room[arc] > 0 else IN_TREE
        head, price = f.head[arc], f.price[f.tail[arc]] + f.cost[arc]
        if head != ROOT and f.room[arc] > 0 and price < f.price[head]:
            f.price[head] = price
            f.link[head] = arc

    # Draw each node's need down its shortest path. What does not fit comes by an artificial arc.
    for node in range(nodes - 1, 0, -1):
        arc, need, artificial = f.link[node], f.need[node], arcs + node
        f.amount[artificial] = 0.0
        if arc >= 0 and need >= 0:
            f.amount[arc] = min(need, f.room[arc])
            f.need[f.tail[arc]] += f.amount[arc]
            if need < f.room[arc]:
                f.side[arc] = IN_TREE
                continue
            f.side[arc] = AT_UPPER
            need -= f.room[arc]
        f.tail[artificial] = ROOT if need >= 0 else node
        f.head[artificial] = node if need >= 0 else ROOT
        f.cost[artificial] = penalty
        f.room[artificial] = np.inf
        f.amount[artificial] = abs(need)
        f.link[node] = artificial

    f.parent[ROOT] = -1
    f.depth[ROOT] = 0
    for node in range(1, nodes):
        arc = f.link[node]
        _attach(f, node, f.tail[arc] + f.head[arc] - node)
        _reprice(f, node)


@step
def optimise(f: Flow, nodes: int, arcs: int, tolerance: float) -> None:
    """Pivot until no arc pays, taking the best arc of each block."""
    block = max(int(np.sqrt(arcs)), 16)
    start, unseen = 0, arcs
    # Strongly feasible trees cannot cycle in exact arithmetic; this bounds what rounding might do.
    pivots_left = 1000 + 20 * (arcs + nodes)
    while unseen > 0 and pivots_left > 0:
        end = min(start + block, arcs)
        entering, best = -1, -tolerance
        for arc in range(np.uint64(start), np.uint64(end)):
            tail, head = np.uint32(f.tail[arc]), np.uint32(f.head[arc])
            gain = f.side[arc] * (f.cost[arc] + f.price[tail] - f.price[head])
            if gain < best:
                entering, best = int(np.int64(arc)), gain
        unseen -= end - start
        start = end if end < arcs else 0
        if entering >= 0:
            _pivot(f, entering)
            unseen = arcs
            pivots_left -= 1


@step
def _pivot(f: Flow, entering: int) -> None:
    rising = f.side[entering] == AT_LOWER
    first = f.tail[entering] if rising else f.head[entering]
    second = f.head[entering] if rising else f.tail[entering]

    # The cycle runs from the apex down to `first`, over to `second` and up again. The first
    # blocking arc on that way leaves, so that the root can always send more to every node.
    down_room, down_node = f.room[entering], -1
    up_room, up_node = np.inf, -1
    down, up = first, second
    while down != up:
        if f.depth[down] >= f.depth[up]:
            arc = f.link[down]
            room = f.room[arc] - f.amount[arc] if f.head[arc] == down else f.amount[arc]
            if room <= down_room:
                down_room, down_node = room, down
            down = f.parent[down]
        else:
            arc = f.link[up]
            room = f.room[arc] - f.amount[arc] if f.tail[arc] == up else f.amount[arc]
            if room < up_room:
                up_room, up_node = room, up
            up = f.parent[up]
    apex = down
    change = min(down_room, up_room)
    if change > 0:
        f.amount[entering] += change if rising else -change
        _push(f, first, apex, change)
        _push(f, second, apex, -change)

    blocked_up = up_room < down_room
    cut = up_node if blocked_up else down_node
    if cut < 0:
        f.side[entering] = -f.side[entering]
        f.amount[entering] = f.room[entering] if rising else 0.0
        return
    leaving = f.link[cut]
    full = (f.tail[leaving] == cut) == blocked_up
    f.side[leaving] = AT_UPPER if full else AT_LOWER
    f.amount[leaving] = f.room[leaving] if full else 0.0
    f.side[entering] = IN_TREE

    top = second if blocked_up else first
    node, parent, arc = top, first + second - top, entering
    while True:
        old_parent, old_arc = f.parent[node], f.link[node]
        _detach(f, node)
        _attach(f, node, parent)
        f.link[node] = arc
        if node == cut:
            break
        node, parent, arc = old_parent, node, old_arc
    reprice_subtree(f, top)


@step
def _push(f: Flow, node: int, apex: int, change: float) -> None:
    """Send `change` down the tree from the apex to the node."""
    while node != apex:
        arc = f.link[node]
        f.amount[arc] += change if f.head[arc] == node else -change
        node = f.parent[node]


@step
def _attach(f: Flow, node: int, parent: int) -> None:
    sibling = f.child[parent]
    f.parent[node] = parent
    f.left[node] = -1
    f.right[node] = sibling
    f.child[parent] = node
    if sibling >= 0:
        f.left[sibling] = node


@step
def _detach(f: Flow, node: int) -> None:
    left, right = f.left[node], f.right[node]
    if left >= 0:
        f.right[left] = right
    else:
        f.child[f.parent[node]] = right
    if right >= 0:
        f.left[right] = left


@step
def _reprice(f: Flow, node: int) -> None:
    parent, arc = f.parent[node], f.link[node]
    f.depth[node] = f.depth[parent] + 1
    f.price[node] = f.price[parent] + (f.cost[arc] if f.head[arc] == node else -f.cost[arc])


@step
def reprice_subtree(f: Flow, top: int) -> None:
    node = top
    while True:
        _reprice(f, node)
        if f.child[node] >= 0:
            node = f.child[node]
            continue
        while node != top and f.right[node] < 0:
            node = f.parent[node]
        if node == top:
            return
        node = f.right[node]
