"""Finite upper bounds on flows, from what the places downstream can take."""

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.network import Network
from supplychain_cli.model.topology import lane_starts


def flow_limits(network: Network) -> tuple[Floats, Floats]:
    """The most that each lane can carry and each site take in, by stage and product."""
    case, sites, lanes = network.case, network.case.sites, network.case.lanes
    count, starts = len(sites.name), lane_starts(case)
    demand = case.spread(case.customers.demand)
    stocking = network.storage / network.states.duration[: len(case.stages), None]
    everything = demand.sum(axis=2) + stocking.sum(axis=1, keepdims=True)
    largest = np.where(sites.closed, 0.0, sites.capacity + sites.max_expansion)
    takes = np.concatenate([case.spread(sites.max_rate), demand], axis=2)
    carries = case.spread(np.where(lanes.carries, lanes.max_flow, 0.0)).copy()
    for site in network.order[::-1]:
        out = carries[:, :, starts[site] : starts[site + 1]]
        ends = lanes.destination[starts[site] : starts[site + 1]]
        np.minimum(out, np.minimum(takes[:, :, ends], largest[site]), out=out)
        onward = np.minimum(out.sum(axis=2) + stocking[:, site, None], everything)
        takes[:, :, site] = np.minimum(np.minimum(takes[:, :, site], onward), largest[site])
    return carries, takes[:, :, :count]


def committed_flows(network: Network) -> Floats:
    """By stage, product and lane: the flow that is due whenever both ends are open."""
    case, lanes = network.case, network.case.lanes
    closed = np.concatenate([case.sites.closed, np.zeros(len(case.customers.name), bool)])
    possible = ~closed[lanes.origin] & ~closed[lanes.destination]
    return case.spread(np.where(lanes.carries & possible, lanes.min_flow, 0.0))


def single_lanes(network: Network) -> Bools:
    """Which lanes end at a single-source customer."""
    case = network.case
    single = np.concatenate([np.zeros(len(case.sites.name), bool), case.customers.single_source])
    return single[case.lanes.destination]
