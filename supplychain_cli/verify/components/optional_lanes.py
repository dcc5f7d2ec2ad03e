"""Lanes that carry goods only if they are chosen."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.violations import TOLERANCE, Violation, examples


def chosen_lanes(batch: Batch) -> Bools:
    """By (plan, lane), and true for a lane that is not optional."""
    return (batch.decision("lanes", "chosen") > 0.5) | ~batch.case.lanes.optional


def check(batch: Batch) -> Iterator[Violation]:
    optional = batch.case.lanes.optional
    flows = batch.flows
    rows = batch.rows["lanes"]
    plan, lane = rows.positions()
    for (row,) in examples(~optional[lane] | ~np.isin(rows.numbers["chosen"], (0, 1))):
        message = f"{batch.lane_label(lane[row])} is not optional, or is chosen in part"
        yield Violation("lane status", message, batch.first + int(plan[row]) + 1)
    if not optional.any():
        return
    unchosen = ~chosen_lanes(batch)[flows.plan, flows.lane]
    for (row,) in examples(unchosen & (flows.amount > TOLERANCE)):
        place = f"{batch.lane_label(flows.lane[row])}, {batch.tree.label[flows.state[row]]}"
        message = f"flow {flows.amount[row]:.10g} is on a lane that is not chosen ({place})"
        yield Violation("closed lane", message, batch.first + int(flows.plan[row]) + 1)


def operating(batch: Batch) -> Term:
    rows = batch.rows["lanes"]
    plan, lane = rows.positions()
    paid = batch.case.lanes.fixed_cost[lane] * rows.numbers["chosen"]
    return Term(fixed=np.bincount(plan, paid, batch.count).astype(float)[:, None])


COMPONENT = Component(
    check, terms={"operating": operating}, tables={"lanes": ("lane", ("chosen",))}
)
