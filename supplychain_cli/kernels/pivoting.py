"""One pivot of the network simplex: an arc enters the tree, and another leaves."""

import numpy as np

from supplychain_cli.kernels.basis import AT_LOWER, AT_UPPER, IN_TREE, ROOT, Flow
from supplychain_cli.kernels.jit import step


@step
def pivot(flow: Flow, entering: int, gain: float) -> None:
    parent = flow.parent
    size = flow.size
    downward = flow.downward
    upward = flow.upward
    rising = flow.side[entering] == AT_LOWER
    width = flow.room[entering]
    first = flow.tail[entering] if rising else flow.head[entering]
    second = flow.head[entering] if rising else flow.tail[entering]

    # The cycle runs from the apex down to `first`, over to `second` and up again. The first
    # blocking arc on that way leaves, so that the root can always send more to every node.
    down_room = width
    up_room = np.inf
    down_node = up_node = np.uint32(ROOT)
    down = first
    up = second
    while down != up:
        if size[down] < size[up]:
            down_node = down if downward[down] <= down_room else down_node
            down_room = min(downward[down], down_room)
            down = parent[down]
        else:
            up_node = up if upward[up] < up_room else up_node
            up_room = min(upward[up], up_room)
            up = parent[up]
    apex = down
    change = min(down_room, up_room)
    if change > 0:
        _push(flow, first, apex, change)
        _push(flow, second, apex, -change)

    blocked_up = up_room < down_room
    cut = up_node if blocked_up else down_node
    if cut == ROOT:
        flow.side[entering], flow.amount[entering] = -flow.side[entering], width if rising else 0.0
        return
    leaving = flow.link[cut]
    full = (flow.tail[leaving] == cut) == blocked_up
    flow.side[leaving] = AT_UPPER if full else AT_LOWER
    flow.amount[leaving] = flow.room[leaving] if full else 0.0
    flow.side[entering] = IN_TREE
    top, host = (second, first) if blocked_up else (first, second)
    rooms = (width - change, change) if blocked_up else (change, width - change)
    if size[cut] == 0:
        parent[cut] = host
        flow.link[cut] = entering
        downward[cut], upward[cut] = rooms
        return
    if size[top] == 0:
        _unpark(flow, top)
    if size[host] == 0:
        _unpark(flow, host)
    old_parent = parent[cut]
    _move_subtree(flow, cut, top, host, apex, entering, rooms)
    node = top
    shift = gain if blocked_up else -gain
    price = flow.price
    after = flow.after
    for _ in range(size[top]):
        price[node] += shift
        node = after[node]
    if flow.customer[cut]:
        _park(flow, cut)
    if flow.customer[old_parent]:
        _park(flow, old_parent)


@step
def _push(flow: Flow, node: int, apex: int, change: float) -> None:
    """Send `change` down the tree from the apex to the node."""
    parent = flow.parent
    downward = flow.downward
    upward = flow.upward
    while node != apex:
        downward[node] -= change
        upward[node] += change
        node = parent[node]


@step
def _move_subtree(
    flow: Flow, cut: int, top: int, host: int, apex: int, arc: int, rooms: tuple[float, float]
) -> None:
    """Take off the subtree of `cut`, make `top` its root, and hang it under `host`."""
    parent = flow.parent
    size = flow.size
    after = flow.after
    before = flow.before
    last = flow.last
    moved = size[cut]
    end = last[cut]
    previous = before[cut]
    after[previous] = after[end]
    before[after[end]] = previous
    node = parent[cut]
    while node != apex:
        size[node] -= moved
        node = parent[node]
    node = parent[cut]
    while node != ROOT and last[node] == end:
        last[node], node = previous, parent[node]

    # Each node on the way from `top` to `cut` is listed next, with the rest of its old subtree.
    node = top
    end = last[top]
    old_end = last[top]
    old_before = before[top]
    old_after = after[old_end]
    below = np.uint32(0)
    above = host
    down_room, up_room = rooms
    while True:
        next_node = parent[node]
        own_size = size[node]
        parent[node], size[node], flow.link[node], arc = above, moved - below, arc, flow.link[node]
        old_rooms = flow.upward[node], flow.downward[node]
        flow.downward[node] = down_room
        flow.upward[node] = up_room
        down_room, up_room = old_rooms
        if node == cut:
            break
        above = node
        below = own_size
        node = next_node
        start_before = before[node]
        own_end = last[node]
        after[end] = node
        before[node] = end
        end = old_before
        if own_end != old_end:
            after[end] = old_after
            before[old_after] = end
            end = own_end
            old_end = own_end
            old_after = after[own_end]
        old_before = start_before
    while node != host:
        last[node], node = end, parent[node]

    following = after[host]
    after[host] = top
    before[top] = host
    after[end] = following
    before[following] = end
    node = host
    while node != apex:
        size[node] += moved
        node = parent[node]
    node = host
    while node != ROOT and last[node] == host:
        last[node], node = end, parent[node]


@step
def _park(flow: Flow, node: int) -> None:
    """Take the customer out of the depth-first list, if it is a leaf."""
    if flow.size[node] != 1:
        return
    previous = flow.before[node]
    following = flow.after[node]
    flow.after[previous] = following
    flow.before[following] = previous
    above = node
    while above != ROOT:
        flow.size[above] -= 1
        if flow.last[above] == node:
            flow.last[above] = previous
        above = flow.parent[above]


@step
def _unpark(flow: Flow, node: int) -> None:
    host = flow.parent[node]
    following = flow.after[host]
    flow.after[host] = node
    flow.before[node] = host
    flow.after[node] = following
    flow.before[following] = node
    flow.last[node] = node
    above = node
    while above != ROOT:
        flow.size[above] += 1
        if flow.last[above] == host:
            flow.last[above] = node
        above = flow.parent[above]
