"""What the genes mean. Each is a number in 0…1, and any combination leads to a feasible plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from supplychain_cli.kernels.jit import step
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.network import Network

NEUTRAL = 0.5


class Slots(NamedTuple):
    """Where each group of genes starts."""

    open: int  # by site: open from 0.5 up; also the order in which further sites are opened
    added: int  # by site: the share of `max_expansion` that may be used
    recovery: int  # the share of `max_added` that may be used
    max_share: int  # by product and customer: the most to serve, from `min_service` up to all
    fill: int  # the share of all optional demand to serve; the router picks the best part
    product_fill: int  # by product: a bias on `fill`
    weight: int  # by objective
    crisis_weight: int  # by objective: a bias on `weight` in disrupted states
    site_price: int  # by site: a price on its intake, which moves flow to it or away
    safety_stock: int  # the share of storage to keep filled where the future branches
    site_stock: int  # by site: a bias on `safety_stock`
    priority: int  # by product: the highest is routed first
    urgency: int  # by site: a bias on its part of the repair effort
    effort: int  # by disruption: the share of the recovery resource that may be used
    choice: int  # for each other yes-or-no decision: a bias for or against, or else left to the LP
    end: int


def slots_of(network: Network) -> Slots:
    case = network.case
    sites = len(case.sites.name)
    products = len(case.products)
    objectives = len(case.objectives)
    sizes = {"recovery": 1, "fill": 1, "safety_stock": 1, "effort": len(case.disruptions)}
    sizes |= dict.fromkeys(("open", "added", "site_price", "site_stock", "urgency"), sites)
    sizes |= dict.fromkeys(("product_fill", "priority"), products)
    sizes |= dict.fromkeys(("weight", "crisis_weight"), objectives)
    sizes["choice"] = len(network.choices)
    sizes["max_share"] = products * len(case.customers.name)
    return Slots(0, *np.cumsum([sizes[name] for name in Slots._fields[:-1]]).tolist())


def span(slots: Slots, group: str) -> slice:
    position = Slots._fields.index(group)
    return slice(slots[position], slots[position + 1])


def plain_genes(slots: Slots) -> Floats:
    """Everything open and allowed, with no bias and no safety stock."""
    genes = np.full(slots.end, NEUTRAL)
    for group in ("open", "added", "recovery", "max_share", "fill", "effort"):
        genes[span(slots, group)] = 1.0
    genes[slots.safety_stock] = 0.0
    return genes


def active_genes(network: Network, slots: Slots) -> dict[str, Ints]:
    """The positions, by group, of the genes that can change a plan of this network."""
    case = network.case
    sites = network.case.sites
    usable = ~sites.closed
    disrupted = bool(case.disruptions)
    optional_demand = case.spread(case.customers.min_service) < 1
    optional_demand = optional_demand & case.spread(case.customers.demand).any(axis=0)
    branching = disrupted or len(case.scenarios) > 1
    stores = usable & (sites.storage > 0) & branching & (len(case.periods) > 1)
    repairable = disrupted and case.recovery.available + case.recovery.max_added > 0
    several_products = len(case.products) > 1
    several_objectives = len(case.objectives) > 1
    masks: dict[str, ArrayLike] = {
        "open": sites.optional,
        "added": usable & (sites.max_expansion > 0),
        "recovery": disrupted and case.recovery.max_added > 0,
        "max_share": optional_demand.ravel(),
        "fill": optional_demand.any(),
        "product_fill": optional_demand.any(axis=1) & several_products,
        "weight": several_objectives,
        "crisis_weight": several_objectives and disrupted,
        "site_price": usable,
        "safety_stock": stores.any(),
        "site_stock": stores,
        "priority": several_products,
        "urgency": network.impact.any(axis=0) & repairable,
        "effort": repairable,
        "choice": True,
    }
    active = {}
    for group, mask in masks.items():
        positions = np.arange(slots.end)[span(slots, group)]
        active[group] = positions[np.broadcast_to(mask, positions.shape)]
    return active


@step
def bias(gene: float) -> float:
    """A gene as -1…1. It is 0 from 0.4 to 0.6, so that small mutations add no bias."""
    away = max(abs(gene - NEUTRAL) - 0.1, 0.0) / 0.4
    return away * away if gene > NEUTRAL else -away * away


@step
def weight_of(gene: float) -> float:
    """An objective's weight. It is never 0, so that the objective still breaks ties."""
    return gene * gene + 1e-5
