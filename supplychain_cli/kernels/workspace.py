"""The scratch arrays in which one thread builds one plan at a time."""

from typing import NamedTuple

import numpy as np

from supplychain_cli.kernels.basis import Bases, Flow, empty_bases, empty_flow
from supplychain_cli.kernels.graph import Graph
from supplychain_cli.kernels.jit import step
from supplychain_cli.model.arrays import Bools, Floats, Ints

# Bits of `Workspace.failure`: why a routing failed at a site or customer. Goods were short at its
# inlet or outlet, were left over, did not balance there, or a minimum exceeded a maximum.
SHORT_IN = 1
SHORT_OUT = 2
SURPLUS = 4
UNBALANCED = 8
MIN_OVER_MAX = 16
# Entries of `Workspace.lane_of` other than a lane.
ANY_LANE = -1
NO_LANE = -2
_SLOTS = 256


class ArcMap(NamedTuple):
    """How the arcs of a flow problem map to the plan vector."""

    entry: Ints  # -1 for none
    least: Floats
    per_amount: Floats  # 1 / duration for a rate, 1 for a stock
    inlet: Ints  # by site or customer: its first node, counted within a state
    outlet: Ints


class Workspace(NamedTuple):
    x: Floats  # the plan vector
    shipped: Floats  # (states, products, sites)
    available: Floats  # (states, sites)
    used: Floats  # (states, sites)
    weights: Floats  # by objective
    site_price: Floats  # by site
    safety_stock: Floats  # by site
    fill: Floats  # by product
    priority: Ints  # products in routing order
    min_share: Floats  # (products, customers): the least share of demand to deliver
    max_share: Floats
    lane_of: Ints  # by customer
    failure: Ints  # by site or customer
    shortage: Floats  # one number: the rate that was missing
    locked: Bools  # by site: an adjustment opened or closed it, and no later one may undo that
    ranked: Ints  # sites, the most wanted first
    reusable: Ints  # by stage: a disrupted state whose flows can be copied, or -1
    keys: Floats  # temporary, by site or customer
    queue: Ints  # temporary, by site or customer
    volume: Floats  # (stages, customers)
    flow: Flow
    arc_map: ArcMap
    bases: Bases  # two slots for each chain and product, as far as they go


def empty_workspace(graph: Graph) -> Workspace:
    shape = graph.shape
    sites = shape.sites
    customers = shape.customers
    products = shape.products
    places = sites + customers
    longest = int(np.diff(graph.tree.chain_start).max())
    nodes = 1 + longest * (3 * sites + customers + 1)
    arcs = longest * (shape.lanes + 4 * sites + customers + 2)
    return Workspace(
        x=np.zeros(shape.size),
        shipped=np.zeros((shape.states, products, sites)),
        available=np.zeros((shape.states, sites)),
        used=np.zeros((shape.states, sites)),
        weights=np.zeros(len(graph.typical)),
        site_price=np.zeros(sites),
        safety_stock=np.zeros(sites),
        fill=np.zeros(products),
        priority=np.zeros(products, np.int64),
        min_share=np.zeros((products, customers)),
        max_share=np.zeros((products, customers)),
        lane_of=np.zeros(customers, np.int64),
        failure=np.zeros(places, np.int64),
        shortage=np.zeros(1),
        locked=np.zeros(sites, bool),
        ranked=np.zeros(sites, np.int64),
        reusable=np.zeros(shape.stages, np.int64),
        keys=np.zeros(max(places, products)),
        queue=np.zeros(places, np.int64),
        volume=np.zeros((shape.stages, customers)),
        bases=empty_bases(min(2 * products * len(graph.tree.chain_start), _SLOTS), nodes, arcs),
        flow=empty_flow(nodes, arcs),
        arc_map=ArcMap(
            np.zeros(arcs, np.int64),
            np.zeros(arcs),
            np.zeros(arcs),
            np.zeros(places, np.int64),
            np.zeros(places, np.int64),
        ),
    )


@step
def clear(values: Floats, start: int, count: int) -> None:
    for position in range(np.uint64(start), np.uint64(start + count)):
        values[position] = 0.0


@step
def rank_descending(order: Ints, count: int, keys: Floats, first_key: int) -> None:
    """Fill `order` with 0 … count - 1, by falling key. A Shell sort needs no memory."""
    for item in range(count):
        order[item] = item
    gap = count
    while gap > 1:
        gap = max(gap * 5 // 11, 1)
        for position in range(gap, count):
            item = order[position]
            hole = position
            while hole >= gap and keys[first_key + order[hole - gap]] < keys[first_key + item]:
                order[hole] = order[hole - gap]
                hole -= gap
            order[hole] = item


@step
def round_to_grid(value: float, full: float, grid: int, up: bool) -> float:
    """The value as a whole number of steps of `full / grid`. A grid of 0 changes nothing."""
    if grid == 0 or full <= 0:
        return value
    steps = value / full * grid
    return full * (np.ceil(steps * (1 - 1e-10)) if up else np.floor(steps + 1e-7)) / grid
