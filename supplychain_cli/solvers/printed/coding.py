"""The second paper's individual: seven blocks of whole numbers, and the range of each gene."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.kernels.printed.mending import HUB, Blocks, Circuit
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.repairs import ADDED_RECOVERY, RESTORED
from supplychain_cli.model.components.service import LEVEL
from supplychain_cli.model.components.sites import ADDED, OPEN
from supplychain_cli.model.network import Network
from supplychain_cli.solvers.printed.scorer import Genes, Scorer, scorer_of
from supplychain_cli.solvers.printed.shapes import service_range


@dataclass(frozen=True, eq=False)
class Coding:
    """How a plan's flows are laid out as genes, with the bounds of each."""

    at: Blocks
    circuit: Circuit
    scorer: Scorer
    lower: Floats  # by gene, as are the next two
    upper: Floats  # 0 for a flow, which is never drawn on its own
    unit: Ints  # genes of one unit are inherited together


def coding_of(network: Network) -> Coding:
    case = network.case
    sites = network.case.sites
    circuit = _circuit(network)
    count = len(sites.name)
    lanes = len(case.lanes.origin)
    customers = len(case.customers.name)
    events = network.states.disruption[~network.calm]
    sizes = count, count, customers, 1, lanes, len(events) * lanes, len(events) * count
    at = Blocks(*np.cumsum([0, *sizes[:-1]]).tolist())
    largest = np.where(np.isfinite(sites.capacity), sites.capacity + sites.max_expansion, 0.0)
    upper = np.r_[
        ~sites.closed,
        sites.max_expansion * ~sites.closed,
        service_range(case)[1],
        case.recovery.max_added,
        np.zeros(at.repairs - at.normal),
        (circuit.impact[1:] * largest).ravel(),
    ]
    lower = np.zeros(len(upper))
    lower[: at.added] = ~sites.closed & ~sites.optional
    lower[at.level : at.recovery] = circuit.least
    # A site goes with its added capacity, and a disruption's flows with its repairs.
    unit = np.r_[
        np.arange(count),
        np.arange(count + customers + 1),
        np.full(lanes, at.normal),
        at.disrupted + np.repeat(events, lanes),
        at.disrupted + np.repeat(events, count),
    ]
    scorer = scorer_of(network, _genes(network, at), constrained=False)
    return Coding(at, circuit, scorer, lower, np.floor(upper), unit)


def _layers(network: Network) -> Ints:
    """By state. All calm states have the normal flows."""
    return np.maximum(np.arange(len(network.states)) - len(network.case.stages) + 1, 0)


def _genes(network: Network, at: Blocks) -> Genes:
    model = network.model
    layer = _layers(network)
    demand = network.case.spread(network.case.customers.demand)[0, 0]
    opened = model[OPEN]
    added = model[ADDED]
    flow = model[FLOW]
    restored = model[RESTORED]
    level = model[LEVEL].where(demand[model[LEVEL].at["customer"]] > 0)
    lanes = at.disrupted - at.normal
    sites = at.added
    parts = [
        (level, at.level + level.at["customer"]),
        (opened, at.open + opened.at["site"]),
        (added, at.added + added.at["site"]),
        (model[ADDED_RECOVERY], np.full(len(model[ADDED_RECOVERY].entry), at.recovery)),
        (flow, at.normal + layer[flow.at["state"]] * lanes + flow.at["lane"]),
        (restored, at.repairs + (layer[restored.at["state"]] - 1) * sites + restored.at["site"]),
    ]
    entries = np.concatenate([terms.entry for terms, _ in parts])
    per = np.ones(len(entries))
    per[: len(level.entry)] = demand[level.at["customer"]]  # the gene is in units, not a share
    return Genes(np.concatenate([genes for _, genes in parts]), entries, per)


def _circuit(network: Network) -> Circuit:
    case = network.case
    sites = network.case.sites
    lanes = network.case.lanes
    states = network.states
    count = len(sites.name)
    places = len(case.node_names)
    exits = 1 + np.arange(places)  # a customer has one node
    entrances = np.r_[np.where(sites.source, HUB, 1 + places + np.arange(count)), exits[count:]]
    tail = np.r_[exits[lanes.origin], entrances]
    head = np.r_[entrances[lanes.destination], exits[:count], np.full(places - count, HUB)]
    ends = np.r_[tail, head]
    order = np.argsort(ends, kind="stable")
    least, demand = service_range(case)
    carried = case.spread(np.where(lanes.carries, lanes.max_flow, 0.0))[0, 0]
    own = np.r_[0, np.flatnonzero(~network.calm)]  # a state for each layer
    return Circuit(
        tail=tail,
        head=head,
        start=ends[order].searchsorted(np.arange(places + count + 2)),
        arcs=order % len(tail),
        most=np.floor(np.r_[carried, case.spread(sites.max_rate)[0, 0], demand]),
        capacity=np.array(sites.capacity, float),
        effort=np.array(sites.recovery_effort, float),
        least=least,
        recovery=float(case.recovery.available),
        impact=network.impact[own],
        duration=states.duration[own],
        parent=_layers(network)[np.maximum(states.parent[own], 0)],
    )
