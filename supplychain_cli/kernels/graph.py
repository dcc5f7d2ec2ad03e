"""A network as the flat arrays that the routing kernels read."""

from typing import NamedTuple

import numpy as np

from supplychain_cli.kernels.genes import Slots, slots_of
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.network import Network
from supplychain_cli.model.topology import lane_starts


class Shape(NamedTuple):
    """Counts, and where each block starts in the plan vector."""

    sites: int
    customers: int
    lanes: int
    products: int
    stages: int
    states: int
    disruptions: int
    added: int
    recovery: int
    level: int
    flow: int
    intake: int
    stock: int
    restored: int
    size: int


class Places(NamedTuple):
    order: Ints  # upstream first
    source: Bools
    capacity: Floats
    expansion: Floats
    storage: Floats
    holds: Bools  # whether the site can have stock, if only at the start
    initial: Floats  # (products, sites)
    min_rate: Floats  # (stages, products, sites)
    max_rate: Floats
    demand: Floats  # (stages, products, customers)
    min_service: Floats  # (products, customers)
    single: Bools


class LaneArrays(NamedTuple):
    start: Ints  # by site, of its lanes out
    origin: Ints
    end: Ints
    min_flow: Floats  # (stages or 1, products or 1, lanes)
    max_flow: Floats  # 0 where the lane does not carry
    into_start: Ints  # by site or customer, in `into`
    into: Ints
    can_serve_alone: Bools


class SiteLimits(NamedTuple):
    """What decides which sites are open."""

    optional: Bools
    fixed_open: Bools
    limited: Bools  # (limits, sites)
    min_open: Ints
    max_open: Ints
    covering: Bools  # (covers, sites)
    cover: Floats
    droppable: Bools  # (3, sites): whether opening, expanding, repairing helps no objective itself


class Tree(NamedTuple):
    """The states, cut into chains: paths that are routed at once, so stock can be planned."""

    stage: Ints
    parent: Ints
    duration: Floats
    disruption: Ints
    twin: Ints  # by stage: the first one with the same data, or -1 where stock sets them apart
    branches: Bools  # whether a child lies in another chain
    chain_start: Ints
    chained: Ints  # the chains' states
    first_chain: Ints  # of the calm states, of each disruption, and the end
    first_state: Ints  # likewise
    impact: Floats  # (disruptions, sites)
    effort: Floats
    recovery: float
    max_added_recovery: float


class Graph(NamedTuple):
    shape: Shape
    slots: Slots
    places: Places
    lanes: LaneArrays
    limits: SiteLimits
    tree: Tree
    unit_score: Floats  # (plan size, objectives): the score of one unit of goods, given its state
    typical: Floats  # by objective: the usual size of that on a lane


def graph_of(network: Network, slopes: Floats) -> Graph:
    """`slopes` are the network's, by position in a plan."""
    case = network.case
    layout = network.layout
    counted = (case.sites.name, case.customers.name, case.lanes.origin, case.products)
    counts = map(len, (*counted, case.stages, network.states, case.disruptions))
    blocks = "added", "added_recovery", "level", "flow", "intake", "stock", "restored"
    shape = Shape._make([*counts, *(layout[name].start for name in blocks), layout.length])
    unit_score = _unit_score(network, slopes)
    moving = unit_score[layout.flow.start : layout.intake.stop]
    typical = np.abs(moving[:: 1 + len(moving) // 50_000]).mean(axis=0)
    parts = _places(network), _lanes(network), _limits(network, slopes), _tree(network)
    return Graph(shape, slots_of(network), *parts, unit_score, typical)


def _places(network: Network) -> Places:
    case = network.case
    sites = network.case.sites
    customers = network.case.customers
    initial = case.spread(sites.initial_stock)
    return Places(
        order=network.order,
        source=sites.source.copy(),
        capacity=sites.capacity.copy(),
        expansion=sites.max_expansion.copy(),
        storage=network.storage,
        holds=(network.storage > 0) | initial.any(axis=0),
        initial=initial.copy(),
        min_rate=case.spread(sites.min_rate).copy(),
        max_rate=case.spread(sites.max_rate).copy(),
        demand=case.spread(customers.demand).copy(),
        min_service=case.spread(customers.min_service).copy(),
        single=customers.single_source.copy(),
    )


def _lanes(network: Network) -> LaneArrays:
    case = network.case
    lanes = network.case.lanes
    min_flow = np.where(lanes.carries, lanes.min_flow, 0.0)
    max_flow = np.where(lanes.carries, lanes.max_flow, 0.0)
    into = np.argsort(lanes.destination, kind="stable")
    into_start = np.searchsorted(lanes.destination[into], np.arange(len(case.node_names) + 1))
    single = np.r_[np.zeros(len(case.sites.name), bool), case.customers.single_source]
    last = np.flatnonzero(single[lanes.destination])
    customers = lanes.destination[last] - len(case.sites.name)
    demand = case.spread(case.customers.demand)[:, :, customers]
    least = demand * case.customers.min_service[:, customers]
    low = case.spread(min_flow)[:, :, last]
    high = case.spread(max_flow)[:, :, last]
    alone = np.zeros(len(lanes.origin), bool)
    alone[last] = (np.maximum(low, least) <= np.minimum(high, demand)).all(axis=(0, 1))
    ends = lanes.origin.astype(np.int64), lanes.destination.astype(np.int64)
    bounds = np.ascontiguousarray(min_flow), np.ascontiguousarray(max_flow)
    return LaneArrays(lane_starts(case), *ends, *bounds, into_start, into, alone)


def _limits(network: Network, slopes: Floats) -> SiteLimits:
    case = network.case
    layout = network.layout
    sites = network.case.sites
    everyone = np.arange(len(sites.name))
    limited = [np.isin(everyone, limit.sites) for limit in case.limits]
    covering = [np.isin(everyone, cover.sites) for cover in network.covers]
    harmless = slopes.min(axis=1, initial=0.0) >= 0
    return SiteLimits(
        optional=sites.optional.copy(),
        fixed_open=~(sites.optional | sites.closed),
        limited=np.array(limited, bool).reshape(-1, len(everyone)),
        min_open=np.array([limit.min_open for limit in case.limits], np.int64),
        max_open=np.array([limit.max_open for limit in case.limits], np.int64),
        covering=np.array(covering, bool).reshape(-1, len(everyone)),
        cover=np.array([cover.capacity for cover in network.covers], float),
        droppable=np.array(
            [
                layout.open.of(harmless),
                layout.added.of(harmless),
                layout.restored.of(harmless).all(axis=0),
            ]
        ),
    )


def _tree(network: Network) -> Tree:
    case = network.case
    states = network.states
    stocked = bool(network.storage.any())
    chains = _chains(network) if stocked else [[state] for state in range(len(states))]
    branches = np.zeros(len(states), bool)
    branches[[states.parent[chain[0]] for chain in chains if states.parent[chain[0]] >= 0]] = True
    groups = np.arange(-1, len(case.disruptions) + 1)
    return Tree(
        stage=states.stage,
        parent=states.parent,
        duration=states.duration,
        disruption=states.disruption,
        twin=network.twins,
        branches=branches,
        chain_start=np.cumsum([0, *map(len, chains)]),
        chained=np.concatenate(chains).astype(np.int64),
        first_chain=np.searchsorted(states.disruption[[chain[0] for chain in chains]], groups),
        first_state=np.searchsorted(states.disruption, groups),
        impact=np.array([event.impact for event in case.disruptions]).reshape(
            -1, len(case.sites.name)
        ),
        effort=case.sites.recovery_effort.copy(),
        recovery=float(case.recovery.available),
        max_added_recovery=float(case.recovery.max_added) if case.disruptions else 0.0,
    )


def _chains(network: Network) -> list[list[int]]:
    """Cut the tree into paths. Each follows the child with the most demand still to come."""
    states = network.states
    customers = network.case.customers
    required = network.by_state(customers.demand) * (customers.min_service + 1e-3)
    ahead = required.sum(axis=(1, 2)) * states.duration
    successor = np.full(len(states), -1)
    for state in range(len(states) - 1, -1, -1):
        if successor[state] >= 0:
            ahead[state] += ahead[successor[state]]
        parent = states.parent[state]
        if parent < 0 or states.disruption[parent] != states.disruption[state]:
            continue
        if successor[parent] < 0 or ahead[state] >= ahead[successor[parent]]:
            successor[parent] = state
    chains = []
    for state in np.setdiff1d(np.arange(len(states)), successor).tolist():
        chains.append([state])
        while successor[chains[-1][-1]] >= 0:
            chains[-1].append(int(successor[chains[-1][-1]]))
    return chains


def _unit_score(network: Network, slopes: Floats) -> Floats:
    layout = network.layout
    states = network.states
    unit_score = slopes.copy()
    per_rate = states.weight
    per_amount = states.probability
    for block, scale in (
        (layout.flow, per_rate),
        (layout.intake, per_rate),
        (layout.stock, per_amount),
    ):
        by_state = unit_score[block.start : block.stop].reshape(len(states), -1)
        by_state /= np.where(scale > 0, scale, 1.0)[:, None]
    return np.ascontiguousarray(unit_score)
