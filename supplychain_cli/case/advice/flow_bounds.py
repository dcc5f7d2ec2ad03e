"""Lower and upper bounds on what any plan opens, takes in and ships."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from supplychain_cli.case.parts.site_products import made_and_used
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.tables.findings import figure

TOLERANCE = 1e-6  # as for a plan's constraints


def exceeds(least: Floats | float, most: Floats | float) -> Bools:
    return np.asarray(least > most * (1 + TOLERANCE) + 1e-9)


def worst_excess(least: Floats, most: Floats) -> Iterator[tuple[int, int, int, float, float]]:
    """For each thing whose `least` exceeds its `most`: the stage and product where it is worst."""
    least, most = np.broadcast_arrays(least, most)
    excess = np.where(exceeds(least, most), least - most, 0.0)
    for thing in np.flatnonzero(excess.any(axis=(0, 1))).tolist():
        stage, product = divmod(int(excess[..., thing].argmax()), excess.shape[1])
        yield stage, product, thing, least[stage, product, thing], most[stage, product, thing]


def room_for(limit: Floats | float, use: Floats | float) -> Floats:
    """How many units fit into a limit, of which each takes up `use`."""
    taken = np.greater(use, 0)
    return np.where(taken, limit / np.where(taken, use, 1.0), np.inf)


def total_by(node: Ints, values: Floats, count: int) -> Floats:
    """Sums the last axis, of lanes, by one of their ends."""
    rows = values.reshape(int(np.prod(values.shape[:-1])), len(node))
    totals = np.array([np.bincount(node, row, count) for row in rows], dtype=np.float64)
    return totals.reshape(*values.shape[:-1], count)


@dataclass(frozen=True, eq=False)
class FlowBounds:
    case: Case
    may_open: Bools
    must_open: Bools
    capacity: Floats  # † for all products: the largest size, fully expanded; 0 if it cannot open
    starts: Bools  # ‡ where the product is bought or made
    used: Bools  # ‡ where it is an ingredient
    beside_intake: Bools  # ‡ where its arrivals are no intake
    min_rate: Floats  # † where it is sure to bind
    min_flow: Floats  # † likewise
    max_flow: Floats  # † 0 where the lane cannot be used
    mandatory: Floats  # † the demand that must be served

    def best_total(self, values: Floats, among: Bools) -> Floats:
        """The most that a figure per site can add up to, under the tightest limit."""
        values = np.where(among & self.may_open, values, 0.0)
        best = values.sum(axis=-1)
        for limit in self.case.limits:
            limited = np.isin(np.arange(len(among)), limit.sites)
            free = limited & ~self.must_open
            places = max(limit.max_open - int((limited & self.must_open).sum()), 0)
            largest = -np.sort(-values[..., free], axis=-1)[..., :places]
            best = np.minimum(best, values[..., ~free].sum(axis=-1) + largest.sum(axis=-1))
        return np.asarray(best)

    def where(self, stage: int, product: int | None = None) -> str:
        """Names the product, period and scenario, of those that the case has several of."""
        case = self.case
        at = self.case.stages[stage]
        parts = []
        if product is not None and len(case.products) > 1:
            parts.append(f"product {case.products[product]}")
        if len(case.periods) > 1:
            parts.append(f"period {case.periods[at.period].name}")
        if len(case.scenarios) > 1:
            parts.append(f"scenario {case.scenarios[at.scenario].name}")
        return f" ({', '.join(parts)})" if parts else ""

    def rate(self, value: float) -> str:
        units = self.case.units
        per = f"per {units['time']}" if "time" in units else ""
        return " ".join(part for part in (figure(value), units.get("quantity"), per) if part)


def flow_bounds(case: Case) -> FlowBounds:
    sites = case.sites
    lanes = case.lanes
    customers = case.customers
    may_open = ~sites.closed
    must_open = ~sites.closed & ~sites.optional
    for limit in case.limits:
        members = list(limit.sites)
        if must_open[members].sum() == limit.max_open:
            may_open[members] = must_open[members]
        elif may_open[members].sum() == limit.min_open:
            must_open[members] = may_open[members]
    may_end = np.append(may_open, np.ones(len(customers.name), dtype=np.bool_))
    # Where a customer's sources are limited, min_flow binds only on those that the plan chooses.
    must_end = np.append(must_open, ~customers.single_source & np.isinf(customers.max_sources))
    handles = np.pad(sites.handles, ((0, 0), (0, len(customers.name))), constant_values=True)
    carries = lanes.carries & handles[:, lanes.origin] & handles[:, lanes.destination]
    made, used = made_and_used(case.recipes, len(case.products), len(sites.name))
    starts = (sites.source & sites.supplies & sites.handles) | made
    takes_in = sites.handles & (sites.supplies | made) if case.recipes else sites.handles
    capacity = np.where(np.isnan(sites.capacity_by_stage), sites.capacity, sites.capacity_by_stage)
    usable = carries & may_end[lanes.origin] & may_end[lanes.destination]
    committed = carries & ~lanes.optional & must_end[lanes.origin] & must_end[lanes.destination]
    return FlowBounds(
        case=case,
        may_open=may_open,
        must_open=must_open,
        capacity=np.where(may_open, capacity + sites.max_expansion, 0.0),
        starts=starts,
        used=used,
        beside_intake=used | case.fed_sources,
        min_rate=sites.min_rate * (must_open & takes_in),
        min_flow=lanes.min_flow * committed,
        max_flow=np.where(usable, lanes.max_flow, 0.0),
        mandatory=customers.demand * customers.min_service,
    )
