"""Refuses cases in which goods could gain by circling or piling up, since flows need bounds."""

import math
from collections.abc import Iterator

import numpy as np

from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.topology import refuse_cycles
from supplychain_cli.model.case import KM_IN, Case, Measure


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


def _rewards_moving(case: Case, measure: Measure) -> bool:
    """Deliveries do not count, since demand bounds them."""
    lanes = case.lanes
    carried = (
        measure.lane
        + measure.lane_per_km * np.nan_to_num(lanes.distance) * KM_IN[case.distance_unit]
    )
    rates = measure.site, carried[..., lanes.destination < len(case.sites.name)]
    return any((sign * rate > 0).any() for sign in _gains(case, measure) for rate in rates)


def _gains(case: Case, measure: Measure) -> Iterator[float]:
    """Above 0 for each use in which more of the measure is better, and below 0 where less is."""
    yield -measure.price
    if measure.name in case.objectives:
        yield 1 if measure.best == "high" else -1
    for rule in case.rules:
        if rule.total == measure.name:
            yield from (rule.min > -math.inf, -(rule.max < math.inf))
