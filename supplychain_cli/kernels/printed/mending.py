"""Fitting whole-number flows and repairs to a design, along random paths. No cost is known here.

Goods circle: from a hub through sites and lanes to the customers, and from these back to the hub.
Flows change only by whole units around such a circle, so every balance always holds.
"""

from typing import NamedTuple

import numpy as np

from supplychain_cli.kernels.jit import kernel, step
from supplychain_cli.model.arrays import Bools, Floats, Ints

HUB = 0
_ROUNDING = 1e-9


class Circuit(NamedTuple):
    """The arcs are the lanes, then one through each site, then each customer's deliveries.

    The nodes are the hub, each site's exit, the customers, and each site's entrance.
    A *layer* is a set of flows: the normal ones, and then those of each disrupted state.
    """

    tail: Ints
    head: Ints
    start: Ints  # by node: where its arcs, in and out, begin in `arcs`
    arcs: Ints
    most: Floats  # by arc, in any design
    capacity: Floats  # by site, as is the next
    effort: Floats
    least: Floats  # by customer
    recovery: float  # available without investment
    impact: Floats  # by layer and site
    duration: Floats  # by layer, as is the next
    parent: Ints  # the layer whose repairs it inherits


class Blocks(NamedTuple):
    """Where each of a genome's blocks begins. The disrupted flows follow on the normal ones."""

    open: int
    added: int
    level: int
    recovery: int
    normal: int
    disrupted: int
    repairs: int


class Work(NamedTuple):
    flow: Floats  # by arc, as is the next
    room: Floats
    restored: Floats  # by layer and site: so far, its own repairs included
    path: Ints
    via: Ints  # by node
    stream: Ints  # the state of this individual's random numbers


@kernel
def mend(
    circuit: Circuit,
    at: Blocks,
    genomes: Floats,
    seeds: Ints,
    shaken: Ints,
    afresh: Bools,
    making_up: Bools,
) -> Bools:
    """Make each genome feasible, in place. False where its design cannot give the least service.

    By genome, `shaken` has two layers, or -1, in which some goods are first taken off a random
    lane. `afresh` says whether its disrupted flows start again from the normal ones, and
    `making_up` whether what a disruption cuts off is sent another way.
    """
    arcs = len(circuit.tail)
    nodes = len(circuit.start) - 1
    work = Work(
        np.empty(arcs),
        np.empty(arcs),
        np.empty(circuit.impact.shape),
        np.empty(nodes + 1, np.int64),
        np.empty(nodes, np.int64),
        np.empty(1, np.int64),
    )
    feasible = np.empty(len(genomes), np.bool_)
    for row in range(len(genomes)):
        genome = genomes[row]
        work.stream[0] = seeds[row]
        feasible[row] = _mend_normal(circuit, at, genome, work, shaken[row, 0] == 0)
        for layer in range(1, len(circuit.parent) * feasible[row]):
            _load(circuit, at, genome, work, layer, 0 if afresh[row] else layer)
            if shaken[row, 1] == layer:
                _shake(circuit, work)
            if making_up[row]:
                _serve(circuit, work, False)
            _store(at, genome, work, layer)
            _fit_repairs(circuit, at, genome, work, layer)
    return feasible


@step
def _mend_normal(circuit: Circuit, at: Blocks, genome: Floats, work: Work, shaken: bool) -> bool:
    """The level of service is cut to what is delivered."""
    customers = len(circuit.least)
    deliveries = len(circuit.tail) - customers
    for site in range(len(circuit.capacity)):
        genome[at.added + site] *= genome[at.open + site]
        work.restored[0, site] = 0.0
    _load(circuit, at, genome, work, 0, 0)
    if shaken:
        _shake(circuit, work)
    for customer in range(customers):
        work.room[deliveries + customer] = circuit.least[customer]
    if not _serve(circuit, work, True):
        _trim(circuit, work)  # What others get above their least may be in the way.
        if not _serve(circuit, work, True):
            return False
    for customer in range(customers):
        work.room[deliveries + customer] = genome[at.level + customer]
    _serve(circuit, work, False)
    for customer in range(customers):
        genome[at.level + customer] = work.flow[deliveries + customer]
    _store(at, genome, work, 0)
    return True


@step
def _load(
    circuit: Circuit, at: Blocks, genome: Floats, work: Work, layer: int, source: int
) -> None:
    """Take the flows of the layer `source`, and cut them to the room that `layer` has."""
    lanes = at.disrupted - at.normal
    sites = len(circuit.capacity)
    for arc in range(len(circuit.tail)):
        work.flow[arc], work.room[arc] = 0.0, circuit.most[arc]
    for lane in range(lanes):
        flow = work.flow[lane] = genome[at.normal + source * lanes + lane]
        work.flow[lanes + circuit.tail[lane] - 1] += flow
        if lanes + circuit.head[lane] - 1 < len(circuit.tail):
            work.flow[lanes + circuit.head[lane] - 1] += flow
    for site in range(sites):
        full = circuit.capacity[site] + genome[at.added + site] if genome[at.open + site] else 0.0
        left = (1 - circuit.impact[layer, site]) * full + work.restored[circuit.parent[layer], site]
        work.room[lanes + site] = min(np.floor(left + _ROUNDING), circuit.most[lanes + site])
    for customer in range(len(circuit.least)):
        work.room[lanes + sites + customer] = genome[at.level + customer]
    _trim(circuit, work)


@step
def _store(at: Blocks, genome: Floats, work: Work, layer: int) -> None:
    lanes = at.disrupted - at.normal
    for lane in range(lanes):
        genome[at.normal + layer * lanes + lane] = work.flow[lane]


@step
def _fit_repairs(circuit: Circuit, at: Blocks, genome: Floats, work: Work, layer: int) -> None:
    """Cut each repair to the damage that is left, and in a random order to the resource."""
    sites = len(circuit.capacity)
    resource = (circuit.recovery + genome[at.recovery]) * circuit.duration[layer]
    first = _below(work, sites)
    for turn in range(sites):
        site = (first + turn) % sites
        gene = at.repairs + (layer - 1) * sites + site
        most = 0.0
        before = work.restored[circuit.parent[layer], site]
        if circuit.impact[layer, site] > 0 and genome[at.open + site]:
            full = circuit.capacity[site] + genome[at.added + site]
            most = circuit.impact[layer, site] * full - before
            if circuit.effort[site] > 0:
                most = min(most, resource / circuit.effort[site])
        genome[gene] = max(min(genome[gene], np.floor(most + _ROUNDING)), 0.0)
        resource -= genome[gene] * circuit.effort[site]
        work.restored[layer, site] = before + genome[gene]


@step
def _trim(circuit: Circuit, work: Work) -> None:
    for arc in range(len(circuit.tail)):
        while work.flow[arc] > work.room[arc]:
            _take_off(circuit, work, arc, work.flow[arc] - work.room[arc])


@step
def _shake(circuit: Circuit, work: Work) -> None:
    chosen = 0
    seen = 0
    for arc in range(len(circuit.tail)):
        if work.flow[arc] > 0:
            seen += 1
            chosen = arc if _below(work, seen) == 0 else chosen
    if seen:
        _take_off(circuit, work, chosen, _some_of(work, work.flow[chosen]))


@step
def _take_off(circuit: Circuit, work: Work, arc: int, most: float) -> None:
    """Take up to so much off a random circle of goods through this arc."""
    work.path[0], length, amount = arc, 1, min(most, work.flow[arc])
    for side in range(2):
        near, far = (circuit.tail, circuit.head) if side else (circuit.head, circuit.tail)
        node = far[arc]
        while node != HUB:
            first = circuit.start[node]
            count = circuit.start[node + 1] - circuit.start[node]
            turn = _below(work, count)
            onward = circuit.arcs[first + turn]
            while near[onward] != node or work.flow[onward] == 0:
                turn = (turn + 1) % count
                onward = circuit.arcs[first + turn]
            work.path[length], node, amount = onward, far[onward], min(amount, work.flow[onward])
            length += 1
    for n in range(length):
        work.flow[work.path[n]] -= amount


@step
def _serve(circuit: Circuit, work: Work, displacing: bool) -> bool:
    """Send goods until each customer has its fill or no path is left. True if all have it."""
    customers = len(circuit.least)
    filled = True
    first = _below(work, customers)
    for turn in range(customers):
        arc = len(circuit.tail) - 1 - (first + turn) % customers
        while work.flow[arc] < work.room[arc]:
            node = circuit.tail[arc]
            if not (
                _find_path(circuit, work, node, False)
                or (displacing and _find_path(circuit, work, node, True))
            ):
                filled = False
                break
            _send(circuit, work, arc)
    return filled


@step
def _find_path(circuit: Circuit, work: Work, end: int, displacing: bool) -> bool:
    """Leave in `via` a random path from the hub. One that displaces may turn other goods back."""
    for node in range(len(work.via)):
        work.via[node] = -1
    work.path[0] = end
    work.via[end] = 0
    waiting = 1
    while waiting:
        waiting -= 1
        node = work.path[waiting]
        first = circuit.start[node]
        count = circuit.start[node + 1] - circuit.start[node]
        offset = _below(work, count)
        for turn in range(count):
            arc = circuit.arcs[first + (offset + turn) % count]
            if circuit.head[arc] == node:
                before = circuit.tail[arc]
                usable = work.flow[arc] < work.room[arc]
            else:
                before = circuit.head[arc]
                usable = displacing and before != HUB and work.flow[arc] > 0
            if usable and work.via[before] < 0:
                work.via[before] = arc
                work.path[waiting] = before
                waiting += 1
                if before == HUB:
                    return True
    return False


@step
def _send(circuit: Circuit, work: Work, delivery: int) -> None:
    """Send a random amount of what the path in `via` can take."""
    amount = work.room[delivery] - work.flow[delivery]
    for sending in range(2):
        node = HUB
        while node != circuit.tail[delivery]:
            arc = work.via[node]
            along = circuit.tail[arc] == node
            if sending:
                work.flow[arc] += amount if along else -amount
            else:
                amount = min(amount, work.room[arc] - work.flow[arc] if along else work.flow[arc])
            node = circuit.head[arc] if along else circuit.tail[arc]
        amount = amount if sending else _some_of(work, amount)
    work.flow[delivery] += amount


@step
def _some_of(work: Work, amount: float) -> float:
    """All of it in half the draws, and otherwise any whole number from 1 up to it."""
    return min(np.floor(2 * _uniform(work) * amount) + 1, amount)


@step
def _below(work: Work, count: int) -> int:
    return int(_uniform(work) * count)


@step
def _uniform(work: Work) -> float:
    """The high bits of Knuth's congruential generator, as it is not known how many are needed."""
    state = np.uint64(work.stream[0]) * np.uint64(6364136223846793005)
    state += np.uint64(1442695040888963407)
    work.stream[0] = np.int64(state)
    return np.int64(state >> np.uint64(12)) / 2.0**52
