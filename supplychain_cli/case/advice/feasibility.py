"""Plain causes of infeasibility, in the case's own names.

Every test compares what must happen with a generous bound on what can, so a feasible case is never
flagged. A case that passes may still be infeasible; only a solver can tell.
"""

from collections.abc import Iterator
from itertools import islice, permutations

import numpy as np

from supplychain_cli.case.advice.flow_bounds import (
    FlowBounds,
    exceeds,
    flow_bounds,
    total_by,
    worst_excess,
)
from supplychain_cli.case.advice.shortages import short_customers, short_tiers
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.tables.findings import MOST_ALIKE, figure


def plain_conflicts(case: Case) -> list[str]:
    """Sentences that each prove the case infeasible and say what would fix that cause."""
    if conflicts := list(islice(_unmet_limits(case), MOST_ALIKE)):
        return conflicts
    bounds = flow_bounds(case)
    for test in (_crossed_bounds, _overcommitted, _surplus, short_customers, short_tiers):
        conflicts += islice(test(bounds), MOST_ALIKE)
    return conflicts


def _unmet_limits(case: Case) -> Iterator[str]:
    closed = set(np.flatnonzero(case.sites.closed).tolist())
    fixed = set(np.flatnonzero(~case.sites.closed & ~case.sites.optional).tolist())
    for limit in case.limits:
        most = len(set(limit.sites) - closed)
        least = len(set(limit.sites) & fixed)
        if limit.min_open > most:
            yield (
                f"The limit on {limit.label} needs {limit.min_open} open, but only {most} can be. "
                f"Lower min_open to {most}."
            )
        if limit.max_open < least:
            yield (
                f"The limit on {limit.label} allows {limit.max_open} open, but {least} must be. "
                f"Raise max_open to {least}, or make {least - limit.max_open} of them optional."
            )
    for lower, upper in permutations(case.limits, 2):
        inside = lower.min_open - len(set(lower.sites) - set(upper.sites) - closed)
        least = inside + len((set(upper.sites) - set(lower.sites)) & fixed)
        if inside > 0 and least > upper.max_open:
            yield (
                f"The limit on {upper.label} allows {upper.max_open} open, but min_open on "
                f"{lower.label} makes it {least}. Raise max_open to {least}."
            )


def _crossed_bounds(bounds: FlowBounds) -> Iterator[str]:
    case = bounds.case
    names = bounds.case.node_names
    for stage, product, site, least, most in worst_excess(bounds.min_rate, case.sites.max_rate):
        yield (
            f"{names[site]} must be open, but its min_rate of {figure(least)} is above its "
            f"max_rate of {figure(most)}{bounds.where(stage, product)}. "
            f"Move one of them by {figure(least - most)}."
        )
    for stage, product, lane, least, most in worst_excess(bounds.min_flow, case.lanes.max_flow):
        ends = (
            f"{names[case.lanes.origin[lane]]} -> {case.node_labels[case.lanes.destination[lane]]}"
        )
        yield (
            f"Both ends of {ends} must be open, but its min_flow of {figure(least)} is above its "
            f"max_flow of {figure(most)}{bounds.where(stage, product)}. "
            f"Move one of them by {figure(least - most)}."
        )


def _overcommitted(bounds: FlowBounds) -> Iterator[str]:
    case = bounds.case
    names = bounds.case.node_names
    count = len(bounds.case.sites.name)
    arriving = total_by(case.lanes.destination, bounds.min_flow, len(names))
    leaving = total_by(case.lanes.origin, bounds.min_flow, count)
    room = total_by(case.lanes.destination, bounds.max_flow, len(names))[..., :count]

    def over_products(rates: Floats) -> Floats:
        return np.asarray((case.spread(rates) * case.sites.capacity_use).sum(axis=1, keepdims=True))

    if bounds.beside_intake.any():
        arriving = arriving * np.pad(
            ~bounds.beside_intake, ((0, 0), (0, len(names) - count)), constant_values=True
        )
    weighted = ", weighted by capacity_use" if (case.sites.capacity_use != 1).any() else ""
    intake = np.maximum(bounds.min_rate, arriving[..., :count])
    for what, rates in (("take in", intake), ("ship", leaving)):
        for stage, _, site, least, most in worst_excess(over_products(rates), bounds.capacity):
            yield (
                f"Minimum rates and flows make {names[site]} {what} {bounds.rate(least)}"
                f"{bounds.where(stage)}{weighted}, but its capacity is at most {figure(most)}. "
                f"Lower them, or raise it, by {figure(least - most)}."
            )
    for first, field, bound in (
        (0, "max_rate", case.sites.max_rate),
        (count, "demand", case.customers.most_taken),
    ):
        committed = arriving[..., first : first + bound.shape[-1]]
        for stage, product, node, least, most in worst_excess(committed, bound):
            yield (
                f"min_flow brings {names[first + node]} {bounds.rate(least)}"
                f"{bounds.where(stage, product)}, but its {field} is {figure(most)}. "
                f"Lower min_flow by {figure(least - most)} in all."
            )
    room = np.where(case.sites.source | bounds.starts, np.inf, room)
    for stage, product, site, least, most in worst_excess(bounds.min_rate, room):
        yield (
            f"{names[site]} has a min_rate of {figure(least)}{bounds.where(stage, product)}, but "
            f"its lanes bring at most {figure(most)}. Lower min_rate by {figure(least - most)}."
        )


def _surplus(bounds: FlowBounds) -> Iterator[str]:
    """Goods that must be made, and can be neither delivered nor stored."""
    case = bounds.case
    made = case.spread(bounds.min_rate * case.sites.source).sum(axis=-1)
    wanted = case.spread(case.customers.most_taken).sum(axis=-1)
    storage = float(case.sites.storage[bounds.may_open].sum())
    initial = (case.spread(case.sites.initial_stock) * bounds.must_open).sum(axis=-1)
    stock = np.zeros_like(made)
    for index, stage in enumerate(case.stages):
        opening = stock[stage.parent] if stage.parent >= 0 else initial
        duration = case.periods[stage.period].duration
        supply = opening + duration * made[index]
        demand = duration * wanted[index]
        stock[index] = np.where(exceeds(supply, demand), supply - demand, 0.0)
    stock *= case.volume * ~bounds.used.any(axis=1)  # an ingredient may be used up
    by_volume = ", by volume" if (case.volume != 1).any() else ""
    worst = int(stock.sum(axis=1).argmax())
    if exceeds(left := float(stock[worst].sum()), storage):
        yield (
            f"min_rate and initial_stock leave {figure(left)} more than customers want"
            f"{bounds.where(worst)}{by_volume}, but all storage holds {figure(storage)}. "
            f"Lower them, or add {figure(left - storage)} of storage."
        )
