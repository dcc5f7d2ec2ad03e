"""Refuses cases in which goods could gain by circling or piling up, since flows need bounds."""

import math
from collections.abc import Iterator

import numpy as np

from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.topology import refuse_cycles
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.case import KM_IN, Case, Measure
from supplychain_cli.model.outlets import outlet_supply


def refuse_endless_gains(case: Case, nodes: Nodes, lanes: ListedLanes) -> None:
    gainful = [measure.name for measure in case.measures if _rewards_moving(case, measure)]
    if name := case.nonlinear_objective or next(iter(gainful), None):
        refuse_cycles(nodes, lanes, name)
    for name in gainful[:1]:
        nodes.sites.reject_each(
            np.isinf(case.sites.storage),
            "storage",
            f"it is unlimited at {{}}, so goods could pile up there without end to gain {name}",
            "Give the most that the site can hold.",
        )
    if case.customers.outlet.any():
        _refuse_endless_sales(case, nodes, gainful)


def _refuse_endless_sales(case: Case, nodes: Nodes, gainful: list[str]) -> None:
    endless = np.isinf(outlet_supply(case)) & case.customers.outlet
    anywhere = np.ones((1, 1, 1), np.bool_)
    gains = {name: anywhere for name in (*gainful, case.nonlinear_objective) if name}
    if case.uses("profit_rate"):
        gains["profit_rate"] = case.customers.price > 0
    for measure in case.measures:
        for sign in _gains(case, measure):
            paying = (sign * measure.customer > 0) | _at_ends(
                case, sign * _carried(case, measure) > 0
            )
            gains[measure.name] = gains.get(measure.name, False) | paying
    for name, paying in gains.items():
        nodes.customers.reject_each(
            np.asarray((endless & paying).any(axis=(0, 1))),
            "demand",
            f"nothing limits what can reach the outlet {{}}, so {name} could gain without end",
            "Give the sources a capacity or max_rate, or the outlet's lanes a max_flow; "
            "or give the most that it takes as its demand.",
        )


def _at_ends(case: Case, of_lanes: Bools) -> Bools:
    """† By customer, whether it holds for any lane that ends there."""
    at_nodes = np.zeros((*of_lanes.shape[:2], len(case.node_names)), np.bool_)
    np.logical_or.at(at_nodes.T, case.lanes.destination, of_lanes.T)
    return at_nodes[..., len(case.sites.name) :]


def _carried(case: Case, measure: Measure) -> Floats:
    km = np.nan_to_num(case.lanes.distance) * KM_IN[case.distance_unit]
    return measure.lane + measure.lane_per_km * km


def _rewards_moving(case: Case, measure: Measure) -> bool:
    """Deliveries do not count, since demand bounds them."""
    inner = case.lanes.destination < len(case.sites.name)
    rates = measure.site, _carried(case, measure)[..., inner]
    return any((sign * rate > 0).any() for sign in _gains(case, measure) for rate in rates)


def _gains(case: Case, measure: Measure) -> Iterator[float]:
    """Above 0 for each use in which more of the measure is better, and below 0 where less is."""
    yield -measure.price
    if measure.name in case.objectives:
        yield 1 if measure.best == "high" else -1
    for rule in case.rules:
        if rule.total == measure.name:
            yield from (rule.min > -math.inf, -(rule.max < math.inf))
