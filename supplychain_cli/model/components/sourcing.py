"""Customers that get everything from one site, or from a few."""

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.declared import minima
from supplychain_cli.model.model import Decision, ElasticField, Model
from supplychain_cli.model.sums import ONE, Sum

CHOSEN = Decision(
    "chosen", "lane", "whole", routing=True
)  # the first lane of a pair of ends stands for all modes
DECISIONS = (CHOSEN,)

SINGLE_SOURCE = ElasticField(
    "customers", "single_source", -1, "count", 8, "Drop single_source for", "false"
)
MAX_SOURCES = ElasticField("customers", "max_sources", +1, "count", rank=8)


def applies(case: Case) -> bool:
    return bool(np.isfinite(most_sources(case)).any())


def most_sources(case: Case) -> Floats:
    return np.where(case.customers.single_source, 1.0, case.customers.max_sources)


def first_lanes(case: Case) -> Ints:
    pair = case.lanes.origin * len(case.node_names) + case.lanes.destination
    return pair.searchsorted(pair)


def decisions(model: Model) -> None:
    case = model.case
    lanes = model.case.lanes
    first = first_lanes(model.case)
    limited = np.r_[np.zeros(len(case.sites.name), bool), np.isfinite(most_sources(case))]
    leading = first == np.arange(len(first))
    model.decide(CHOSEN, limited[lanes.destination] & model.usable[lanes.origin] & leading)
    model.lane_switches.append(model.entry(CHOSEN, {"lane": first}, ONE))
    flow = _bound_flows(model)
    carried = model.entries[CHOSEN].cells.totals(flow.by(lane=first[flow.at["lane"]]))
    model.derived[CHOSEN] = lambda x: (carried(x) > 0) * 1.0


def _bound_flows(model: Model) -> Sum:
    """Under a disruption, goods may come from anywhere."""
    flow = model.shared["to customers"]
    limited = np.isfinite(most_sources(model.case))[flow.at["customer"]]
    return flow.where(limited & model.frame.calm[flow.at["state"]])


def rows(model: Model) -> None:
    frame = model.frame
    case = model.case
    customers = model.case.customers
    chosen = model[CHOSEN]
    lane = chosen.at["lane"]
    most = most_sources(case)
    first = first_lanes(case)
    by_customer = chosen.by(customer=case.lanes.destination[lane] - len(case.sites.name))
    due = customers.demand * customers.min_service * (not model.elastic)
    index = model.index("customer", np.isfinite(most))
    served = index.pick(due.any(axis=(0, 1)))
    few = model.rows("single_source", index, served, index.pick(most), "choosing").add(by_customer)
    model.make_elastic(few, SINGLE_SOURCE, customers.single_source, -len(case.sites.name))
    model.make_elastic(few, MAX_SOURCES, np.where(customers.single_source, np.inf, most))
    if model.elastic:  # a customer that is freed has all its lanes, and owes their minima
        freed = model.entry(model.changes[SINGLE_SOURCE][0], by_customer.at)
        model.rows("freed", model.entries[CHOSEN].cells, 0).put(chosen.entry).put(freed, -1.0)
    else:
        origins = model.entry(OPEN, {"site": case.lanes.origin[lane]})
        model.tie("open_source", chosen, origins, row=True)

    flow = _bound_flows(model)
    alone = (np.bincount(first)[first] == 1)[flow.at["lane"]] & (most == 1)[flow.at["customer"]]
    least = frame.read(due, flow.at, "customer") * alone
    switch = model.entry(CHOSEN, {"lane": first[flow.at["lane"]]})
    flow = Sum(flow.entry, flow.factor, {a: flow.at[a] for a in ("state", "product", "lane")})
    exact = least == model.upper[flow.entry]
    model.tie("chosen_lane", flow, switch, row=True, exact=exact)
    partly = (least > 0) & ~exact
    index = model.index("state product lane", dict(flow.where(partly).at))
    minimum = model.rows("chosen_minimum", index, lower=0, use="choosing")
    minimum.put(flow.entry[partly]).put(switch[partly], -least[partly])


def without_site(case: Case, site: int) -> Case:
    """Goods may now come from anywhere. Only chosen sources owed their minima, so none does."""
    limited = np.isfinite(most_sources(case))
    owing = ~np.r_[np.zeros(len(case.sites.name), bool), limited][case.lanes.destination]
    for path in minima():
        if path.startswith("lanes.") and case.field(path).any():
            case = case.with_field(path, case.field(path) * owing)
    case = case.with_field("customers.single_source", np.zeros_like(limited))
    return case.with_field("customers.max_sources", np.full(len(limited), np.inf))
