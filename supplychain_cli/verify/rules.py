"""The case's own bounds on totals and objectives."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Rule
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.objectives import CANCELLED_SHARE, objective
from supplychain_cli.verify.quantity import Quantity
from supplychain_cli.verify.violations import Violation, examples, exceeds


@dataclass(frozen=True, eq=False)
class Entries:
    """The amounts that a rule may sum, and where each lies on the axes that it can filter."""

    plan: Ints
    state: Ints
    amount: Floats
    axes: dict[str, Ints]


def broken_rules(batch: Batch) -> Iterator[Violation]:
    for rule in batch.case.rules:
        if rule.total in ("flow", "intake", "stock"):
            yield from _broken_totals(batch, rule)
            continue
        for periods in [(period,) for period in rule.periods] if rule.each else [rule.periods]:
            yield from _broken_objective(batch, rule, periods)


def _broken_objective(batch: Batch, rule: Rule, periods: tuple[int, ...]) -> Iterator[Violation]:
    value, cancelled = objective(batch, rule.total, periods)
    what = f"{rule.name}: {rule.total}"
    if periods:
        what += f" (period {', '.join(batch.case.periods[period].name for period in periods)})"
    bounded = Quantity(batch, what, value, "")
    size = CANCELLED_SHARE * cancelled
    yield from bounded.fails("rule", "is below", "the minimum", rule.min, size=size)
    yield from bounded.fails("rule", "is above", "the maximum", rule.max, size=size)


def _broken_totals(batch: Batch, rule: Rule) -> Iterator[Violation]:
    tree = batch.tree
    entries = _entries(batch, rule)
    within = np.isin(tree.period, rule.periods)
    spans = [("over the horizon", within * tree.weight)]
    if rule.over == "state":
        states = np.flatnonzero(within & tree.calm)
        spans = [(tree.label[state], 1.0 * (np.arange(len(within)) == state)) for state in states]
    for span, weights in spans:
        total = _total(batch, rule, entries, weights, ())
        bounds: list[tuple[str, Floats | float]] = [("min", rule.min), ("max", rule.max)]
        if (rule.min_share, rule.max_share) != (0.0, 1.0):
            whole = _total(batch, rule, entries, weights, ("from", "mode"))
            bounds += [("min_share", rule.min_share * whole), ("max_share", rule.max_share * whole)]
        for field, bound in bounds:
            lower = field.startswith("min")
            for at in examples(exceeds(bound, total) if lower else exceeds(total, bound)):
                side = "below" if lower else "above"
                limit = np.broadcast_to(bound, total.shape)[at]
                message = (
                    f"{rule.name}: {rule.total} {total[at]:.10g} is {side} "
                    f"the {limit:.10g} of its {field} ({_place(batch, rule, at[1:])}{span})"
                )
                yield Violation("rule", message, batch.first + at[0] + 1)


def _place(batch: Batch, rule: Rule, at: tuple[int, ...]) -> str:
    case = batch.case
    return "".join(
        f"{(case.products if axis == 'product' else case.node_labels)[_listed(rule)[axis][n]]}, "
        for axis, n in zip(rule.each, at, strict=True)
    )


def _listed(rule: Rule) -> dict[str, tuple[int, ...]]:
    ends = {"from": rule.origins, "to": rule.destinations, "mode": rule.modes}
    return ends | {"site": rule.sites, "product": rule.products}


def _entries(batch: Batch, rule: Rule) -> Entries:
    if rule.total != "flow":
        rows = batch.rows["operations"]
        plan, state, product, site = rows.positions()
        return Entries(plan, state, rows.numbers[rule.total], {"product": product, "site": site})
    flows = batch.flows
    lanes = batch.case.lanes
    of_lanes = {"from": lanes.origin, "to": lanes.destination, "mode": lanes.mode}
    axes = {axis: codes[flows.lane] for axis, codes in of_lanes.items()}
    return Entries(flows.plan, flows.state, flows.amount, axes | {"product": flows.product})


def _total(
    batch: Batch, rule: Rule, entries: Entries, weights: Floats, ignored: tuple[str, ...]
) -> Floats:
    """Σ weight × amount over states, by (plan, *each). An ignored axis is summed whole."""
    listed = _listed(rule)
    rows = np.flatnonzero(weights[entries.state])
    for axis, codes in entries.axes.items():
        if axis not in ignored:
            rows = rows[np.isin(codes[rows], listed[axis])]
    cell = entries.plan[rows]
    shape = [batch.count]
    for axis in rule.each:
        shape.append(1 if axis in ignored else len(listed[axis]))
        if axis not in ignored:
            order = np.argsort(listed[axis])
            found = np.searchsorted(listed[axis], entries.axes[axis][rows], sorter=order)
            cell = cell * shape[-1] + order[found]
    amounts = entries.amount[rows] * weights[entries.state[rows]]
    return np.bincount(cell, amounts, int(np.prod(shape))).astype(float).reshape(shape)
