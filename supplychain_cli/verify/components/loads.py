"""What each lane carries, all products together."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component
from supplychain_cli.verify.components.lanes import allowed_products, owing
from supplychain_cli.verify.violations import TOLERANCE, Violation, examples, exceeds


def check(batch: Batch) -> Iterator[Violation]:
    case = batch.case
    flows = batch.flows
    if any(event.lanes for event in case.disruptions):
        cut = (_impact(batch, flows.state, flows.lane) >= 1) & (flows.amount > TOLERANCE)
        for (row,) in examples(cut):
            problem = f"flow {flows.amount[row]:.10g} is on a lane that is cut"
            at = flows.plan[row], flows.state[row], flows.lane[row]
            yield on_lane(batch, "disruption", problem, *at)
    if np.isfinite(case.lanes.capacity).any():
        yield from _overloads(batch)
    if case.lanes.min_weight.any():
        yield from _light_loads(batch)


def on_lane(batch: Batch, rule: str, problem: str, plan: int, state: int, lane: int) -> Violation:
    message = f"{problem} ({batch.lane_label(lane)}, {batch.tree.label[state]})"
    return Violation(rule, message, batch.first + int(plan) + 1)


def _impact(batch: Batch, state: Ints, lane: Ints) -> Floats:
    """The share of capacity that is lost, for each pair of state and lane."""
    impact = np.zeros(len(lane))
    for event, disruption in enumerate(batch.case.disruptions, 1):
        if disruption.lanes:
            lost = np.zeros(len(batch.case.lanes.origin))
            lost[list(disruption.lanes)] = disruption.lane_impact
            impact += lost[lane] * (batch.tree.event[state] == event)
    return impact


def _overloads(batch: Batch) -> Iterator[Violation]:
    (plan, state, lane) = batch.loads.positions()
    carried = batch.loads.numbers["weight"]
    most = batch.case.spread(batch.case.lanes.capacity)[batch.tree.stage[state], 0, lane]
    most = np.where(np.isfinite(most), most * (1 - _impact(batch, state, lane)), np.inf)
    for (at,) in examples(exceeds(carried, most)):
        problem = f"{carried[at]:.10g} is above the capacity {most[at]:.10g}"
        yield on_lane(batch, "lane capacity", problem, plan[at], state[at], lane[at])


def _light_loads(batch: Batch) -> Iterator[Violation]:
    case = batch.case
    lanes = batch.case.lanes
    for state, binding in owing(batch):
        stage = batch.tree.stage[state]
        least = case.spread(lanes.min_weight)[stage, 0] * allowed_products(batch, stage).any(0)
        plan, lane = np.nonzero(binding & (least > TOLERANCE))
        carried = batch.loads.at("weight", plan, state, lane)
        due = least[lane]
        for (at,) in examples(exceeds(due, carried)):
            problem = f"{carried[at]:.10g} is below the minimum {due[at]:.10g}"
            yield on_lane(batch, "min_weight", problem, plan[at], state, lane[at])


COMPONENT = Component(check)
