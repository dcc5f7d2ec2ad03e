"""The constraints on flows, checked row by row."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.case import Case
from supplychain_cli.runs.verify.ledger import Ledger
from supplychain_cli.runs.verify.violations import TOLERANCE, Violation, examples, exceeds


def lane_minima(case: Case) -> Floats:
    """What each lane must carry where its minimum binds, by (stage, product, lane)."""
    lanes = case.lanes
    return case.spread(np.where(lanes.carries & (lanes.min_flow > TOLERANCE), lanes.min_flow, 0.0))


def lane_violations(ledger: Ledger, minima: Floats, minima_per_lane: Floats) -> Iterator[Violation]:
    case, flows, lanes = ledger.case, ledger.flows, ledger.case.lanes
    sites = len(case.sites.name)
    node_open = np.ones((len(ledger.open), len(case.node_names)), bool)
    node_open[:, :sites] = ledger.open > 0.5
    usable = node_open[:, lanes.origin] & node_open[:, lanes.destination]
    moving = flows.amount > TOLERANCE
    most = ledger.by_flow(lanes.max_flow)
    checks = (
        ("range", flows.amount < -TOLERANCE, "is below 0"),
        ("closed lane", moving & ~usable[flows.plan, flows.lane], "passes a closed site"),
        ("closed lane", moving & ~ledger.by_flow(lanes.carries), "has no lane row that applies"),
        ("max_flow", exceeds(flows.amount, most), "is above the maximum {:.10g}"),
    )
    for rule, broken, problem in checks:
        for (row,) in examples(broken):
            place = _place(ledger, flows.state[row], flows.product[row], flows.lane[row])
            message = f"flow {flows.amount[row]:.10g} {problem.format(most[row])} ({place})"
            yield Violation(rule, message, ledger.first + int(flows.plan[row]) + 1)

    calm = ledger.tree.calm[flows.state]
    sole = np.concatenate([np.zeros(sites, bool), case.customers.single_source])[lanes.destination]
    used = np.zeros_like(usable)
    if sole.any():
        used[flows.plan[moving & calm], flows.lane[moving & calm]] = True
        yield from _split_customers(ledger, used & sole)
    if minima_per_lane.any():
        yield from _unmet_minima(ledger, usable & (used | ~sole), minima, minima_per_lane)


def _split_customers(ledger: Ledger, chosen: Bools) -> Iterator[Violation]:
    lanes, names = ledger.case.lanes, ledger.case.node_names
    ways_in = np.zeros((len(chosen), len(names)), int)
    plans, used = np.nonzero(chosen)
    np.add.at(ways_in, (plans, lanes.destination[used]), 1)
    for plan, node in examples(ways_in > 1):
        origins = lanes.origin[chosen[plan] & (lanes.destination == node)]
        message = f"{names[node]} is served from {' and '.join(names[v] for v in origins)}"
        yield Violation("single_source", message, ledger.first + plan + 1)


def _unmet_minima(
    ledger: Ledger, binding: Bools, minima: Floats, minima_per_lane: Floats
) -> Iterator[Violation]:
    """A flow of 0 has no row, so count the minima that are met against those that bind."""
    flows, tree = ledger.flows, ledger.tree
    least = ledger.by_flow(minima)
    bound = tree.calm[flows.state] & binding[flows.plan, flows.lane] & (least > 0)
    met = np.bincount(flows.plan[bound & ~exceeds(least, flows.amount)], minlength=len(binding))
    for (plan,) in examples(met < (binding * minima_per_lane).sum(axis=1)):
        for state in np.flatnonzero(tree.calm):
            rows = (flows.plan == plan) & (flows.state == state)
            due = minima[tree.stage[state]] * binding[plan]
            carried = np.zeros(due.shape)
            carried[flows.product[rows], flows.lane[rows]] = flows.amount[rows]
            for at in examples(exceeds(due, carried) & (due > 0)):
                problem = f"flow {carried[at]:.10g} is below the minimum {due[at]:.10g}"
                message = f"{problem} ({_place(ledger, int(state), *at)})"
                yield Violation("min_flow", message, ledger.first + plan + 1)


def _place(ledger: Ledger, state: int, product: int, lane: int) -> str:
    case, names = ledger.case, ledger.case.node_names
    ends = f"{names[case.lanes.origin[lane]]} to {names[case.lanes.destination[lane]]}"
    return f"{ends}, {case.products[product]}, {ledger.tree.label[state]}"
