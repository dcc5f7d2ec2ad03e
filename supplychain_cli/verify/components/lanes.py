"""The flows on lanes: their bounds, checked row by row, and their cost, emissions and time."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.components.optional_lanes import chosen_lanes
from supplychain_cli.verify.components.sourcing import lanes_of_sources
from supplychain_cli.verify.violations import TOLERANCE, Violation, examples, exceeds


def check(batch: Batch) -> Iterator[Violation]:
    case = batch.case
    flows = batch.flows
    lanes = batch.case.lanes
    period = batch.tree.period[flows.state]
    node_open = _at_nodes(batch, batch.running)
    ends = lanes.origin[flows.lane], lanes.destination[flows.lane]
    usable = np.logical_and(*(node_open[flows.plan, period, end] for end in ends))
    moving = flows.amount > TOLERANCE
    most = batch.by_flow(lanes.max_flow)
    checks = [
        ("range", flows.amount < -TOLERANCE, "is below 0"),
        ("closed lane", moving & ~usable, "passes a closed site"),
        ("closed lane", moving & ~batch.by_flow(lanes.carries), "has no lane row that applies"),
        ("max_flow", exceeds(flows.amount, most), "is above the maximum {:.10g}"),
    ]
    if not case.sites.handles.all():
        handles = _at_nodes(batch, case.spread(case.sites.handles))
        handled = np.logical_and(*(handles[flows.product, end] for end in ends))
        checks.append(("products", moving & ~handled, "is not among the site's products"))
    for rule, broken, problem in checks:
        for (row,) in examples(broken):
            place = _place(batch, flows.state[row], flows.product[row], flows.lane[row])
            message = f"flow {flows.amount[row]:.10g} {problem.format(most[row])} ({place})"
            yield Violation(rule, message, batch.first + int(flows.plan[row]) + 1)
    if lanes.min_flow.any():
        yield from _unmet_minima(batch)


def _at_nodes(batch: Batch, of_sites: Bools) -> Bools:
    """Extends the last axis with true for every customer."""
    customers = np.ones((*of_sites.shape[:-1], len(batch.case.customers.name)), bool)
    return np.concatenate([of_sites, customers], axis=-1)


def owing(batch: Batch) -> Iterator[tuple[int, Bools]]:
    """Each calm state, and by (plan, lane) whether the lane owes its minima there."""
    lanes = batch.case.lanes
    node_open = _at_nodes(batch, batch.running)
    in_use = chosen_lanes(batch) & lanes_of_sources(batch)
    for state in np.flatnonzero(batch.tree.calm).tolist():
        now = node_open[:, batch.tree.period[state]]
        yield state, in_use & now[:, lanes.origin] & now[:, lanes.destination]


def allowed_products(batch: Batch, stage: int) -> Bools:
    """By product and lane: the lane carries it, and neither end bars it."""
    case = batch.case
    lanes = batch.case.lanes
    handles = _at_nodes(batch, case.spread(case.sites.handles))
    handled = handles[:, lanes.origin] & handles[:, lanes.destination]
    return handled & case.spread(lanes.carries)[stage]


def _unmet_minima(batch: Batch) -> Iterator[Violation]:
    """A flow of 0 has no row, so look up the flow for each minimum that binds."""
    case = batch.case
    lanes = batch.case.lanes
    for state, binding in owing(batch):
        stage = batch.tree.stage[state]
        minima = case.spread(lanes.min_flow)[stage]
        product, lane = np.nonzero(allowed_products(batch, stage) & (minima > TOLERANCE))
        plan, owed = np.nonzero(binding[:, lane])
        product = product[owed]
        lane = lane[owed]
        due = minima[product, lane]
        carried = batch.rows["flows"].at("flow", plan, state, product, lane)
        for (at,) in examples(exceeds(due, carried)):
            problem = f"flow {carried[at]:.10g} is below the minimum {due[at]:.10g}"
            message = f"{problem} ({_place(batch, state, product[at], lane[at])})"
            yield Violation("min_flow", message, batch.first + int(plan[at]) + 1)


def _place(batch: Batch, state: int, product: int, lane: int) -> str:
    return f"{batch.lane_label(lane)}, {batch.case.products[product]}, {batch.tree.label[state]}"


def lane_time(batch: Batch) -> Floats:
    """For each row of flows."""
    lanes = batch.case.lanes
    by_flow = batch.by_flow
    return by_flow(lanes.time) + batch.distance[batch.flows.lane] / by_flow(lanes.speed)


def operating(batch: Batch) -> Term:
    lanes = batch.case.lanes
    by_flow = batch.by_flow
    per_unit = by_flow(lanes.cost) + by_flow(lanes.handling_cost)
    return Term(batch.over_flows(per_unit + batch.haul * by_flow(lanes.cost_per_km)))


def emissions(batch: Batch) -> Term:
    lanes = batch.case.lanes
    by_flow = batch.by_flow
    per_unit = by_flow(lanes.emissions) + batch.haul * by_flow(lanes.emissions_per_km)
    return Term(batch.over_flows(per_unit))


def flow_time(batch: Batch) -> Term:
    return Term(batch.over_flows(lane_time(batch)))


COMPONENT = Component(
    check,
    terms={"operating": operating, "emissions": emissions, "flow_time": flow_time},
    tables={"flows": ("state product lane", ("flow",))},
)
