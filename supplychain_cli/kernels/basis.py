"""A minimum-cost flow problem, and the two ways to give it a first basis.

Node 0, the root, gives or takes any amount. Apart from arcs into the root, arcs lead from lower
to higher nodes and are listed after all arcs into their tail. That lets one pass find the
shortest-path tree, which is already optimal where no capacity binds. A warm start is better: the
basis that a similar genome ended with, on the same arcs but with other costs and bounds.

Nearly all customers are leaves of the tree. Where there are many, those are *parked*: they have a
parent but no size and no place in the depth-first list, so that they add nothing to a pivot's work.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.kernels.jit import step
from supplychain_cli.model.arrays import Bools, Floats, Ints

ROOT = 0
AT_LOWER = 1.0
IN_TREE = 0.0
AT_UPPER = -1.0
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
    due: Floats  # by node: the drift of prices at which its arcs are priced again
    parent: Indices
    link: Indices  # the arc to the parent
    size: Indices  # of the subtree; 0 for a parked node
    after: Indices  # the next node, depth first
    before: Indices
    last: Indices  # of the subtree, depth first
    order: Indices  # of the first basis: each node after its parent
    turns: Indices  # the nodes to price in a pass
    listed: Indices  # the arcs, by the node that they are priced with
    first_listed: Indices  # by node, and the end
    customer: Bools  # by node; no arc joins two of them


def empty_flow(nodes: int, arcs: int) -> Flow:
    arcs += nodes  # Each node may get an artificial arc.
    ends: list[Any] = [np.zeros(arcs, np.uint32) for _ in range(2)]
    numbers = [np.zeros(count) for count in [arcs] * 4 + [nodes] * 5]
    tree = [np.zeros(count, np.uint32) for count in [nodes] * 7 + [nodes + 1, arcs, nodes + 1]]
    return Flow._make([*ends, *numbers, *tree, np.zeros(nodes, bool)])


class Bases(NamedTuple):
    """Optimal bases kept for later problems, a row for each slot."""

    shape: Ints  # a hash of the problem's arcs; 0 in an empty slot
    order: Indices
    link: Indices
    full: Bools  # by arc


def empty_bases(slots: int, nodes: int, arcs: int) -> Bases:
    order = np.zeros((slots, nodes), np.uint32)
    link = np.zeros((slots, nodes), np.uint32)
    full = np.zeros((slots, arcs), bool)
    return Bases(np.zeros(slots, np.int64), order, link, full)


@step
def start_basis(flow: Flow, bases: Bases, slot: int, nodes: int, arcs: int, penalty: float) -> int:
    """Start from the slot's basis if it fits. Returns the problem's shape."""
    tail = flow.tail
    head = flow.head
    shape = nodes
    for arc in range(np.uint64(arcs)):
        shape += int((np.int64(tail[arc]) * 40503 + np.int64(head[arc])) * (np.int64(arc) + 1))
    if bases.shape[slot] == shape:
        _warm_start(flow, bases, slot, nodes, arcs)
    else:
        _shortest_paths(flow, nodes, arcs)
    _fill_tree(flow, nodes, arcs, penalty)
    _thread(flow, nodes)
    return shape


@step
def keep_basis(flow: Flow, bases: Bases, slot: int, nodes: int, arcs: int, shape: int) -> None:
    order = bases.order[slot]
    link = bases.link[slot]
    full = bases.full[slot]
    side = flow.side
    position = 1
    node = flow.after[ROOT]
    while node != ROOT:
        order[position], node = node, flow.after[node]
        position += 1
    for other in range(1, nodes):
        link[other] = flow.link[other]
        if flow.size[other] == 0:
            order[position] = other
            position += 1
    for arc in range(np.uint64(arcs)):
        full[arc] = side[arc] == AT_UPPER
    bases.shape[slot] = shape


@step
def _shortest_paths(flow: Flow, nodes: int, arcs: int) -> None:
    tail = flow.tail
    head = flow.head
    cost = flow.cost
    room = flow.room
    amount = flow.amount
    side = flow.side
    price = flow.price
    link = flow.link
    for node in range(nodes):
        price[node], link[node], flow.order[node] = np.inf, arcs + node, node
    price[ROOT] = 0.0
    for arc in range(np.uint64(arcs)):
        amount[arc] = 0.0
        side[arc] = AT_LOWER if room[arc] > 0 else IN_TREE
        offer = price[tail[arc]] + cost[arc]
        if offer < price[head[arc]] and head[arc] != ROOT and room[arc] > 0:
            price[head[arc]] = offer
            link[head[arc]] = arc


@step
def _warm_start(flow: Flow, bases: Bases, slot: int, nodes: int, arcs: int) -> None:
    tail = flow.tail
    head = flow.head
    room = flow.room
    amount = flow.amount
    side = flow.side
    need = flow.need
    full = bases.full[slot]
    placed = flow.size
    for arc in range(np.uint64(arcs)):
        amount[arc] = 0.0
        side[arc] = AT_LOWER if room[arc] > 0 else IN_TREE
        if full[arc] and 0 < room[arc] < np.inf:
            side[arc], amount[arc] = AT_UPPER, room[arc]
            need[tail[arc]] += room[arc]
            need[head[arc]] -= room[arc]
    for node in range(nodes):
        placed[node] = node == ROOT
    for position in range(1, nodes):
        node = bases.order[slot, position]
        arc = bases.link[slot, node]
        # Checked, so that two shapes with one hash could cost time but not give a wrong answer.
        joins = (
            arc < arcs
            and side[arc] != AT_UPPER
            and (
                (head[arc] == node and placed[tail[arc]])
                or (tail[arc] == node and placed[head[arc]])
            )
        )
        flow.order[position] = node
        placed[node] = True
        flow.link[node] = arc if joins else arcs + node


@step
def _fill_tree(flow: Flow, nodes: int, arcs: int, penalty: float) -> None:
    """Supply each node over the arc to its parent, and the rest over an artificial arc."""
    tail = flow.tail
    head = flow.head
    room = flow.room
    amount = flow.amount
    need = flow.need
    for position in range(nodes - 1, 0, -1):
        node = flow.order[position]
        way = flow.link[node]
        wanted = need[node]
        artificial = arcs + node
        amount[artificial] = 0.0
        if way < arcs and room[way] > 0:
            down = head[way] == node
            above = tail[way] if down else head[way]
            least, most = (0.0, room[way]) if down else (-room[way], 0.0)
            drawn = min(max(wanted, least), most)
            need[above] += drawn
            if least <= wanted < most:
                flow.side[way] = IN_TREE
                flow.parent[node] = above
                flow.downward[node], flow.upward[node] = most - wanted, wanted - least
                continue
            flow.side[way], amount[way] = AT_UPPER if drawn != 0 else AT_LOWER, abs(drawn)
            wanted -= drawn
        tail[artificial], head[artificial] = (ROOT, node) if wanted >= 0 else (node, ROOT)
        flow.cost[artificial], room[artificial] = penalty, np.inf
        flow.link[node] = artificial
        flow.parent[node] = ROOT
        flow.downward[node] = np.inf if wanted >= 0 else -wanted
        flow.upward[node] = wanted if wanted >= 0 else np.inf


@step
def _thread(flow: Flow, nodes: int) -> None:
    """Price the first tree, and list it depth first."""
    parent = flow.parent
    size = flow.size
    after = flow.after
    before = flow.before
    last = flow.last
    after[ROOT] = before[ROOT] = ROOT
    flow.price[ROOT] = 0.0
    for node in range(nodes):
        size[node] = not flow.customer[node]
        last[node] = node
    for node in range(1, nodes):
        size[parent[node]] = 1
    for position in range(1, nodes):
        node = flow.order[position]
        if size[node] == 0:
            continue
        price_from_parent(flow, node)
        above = parent[node]
        following = after[above]
        after[above] = node
        before[node] = above
        after[node] = following
        before[following] = node
    for position in range(nodes - 1, 0, -1):
        node = flow.order[position]
        if size[node] > 0:
            size[parent[node]] += size[node]
            last[parent[node]] = last[node]
    size[ROOT] = nodes


@step
def price_from_parent(flow: Flow, node: int) -> None:
    arc = flow.link[node]
    cost = flow.cost[arc] if flow.head[arc] == node else -flow.cost[arc]
    flow.price[node] = flow.price[flow.parent[node]] + cost
