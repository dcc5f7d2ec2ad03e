"""Warns of figures that the model does not use as a reader would expect."""

import numpy as np

from supplychain_cli.case.parts.lanes import ListedLanes, lane_label
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.units.own import transit_per_time
from supplychain_cli.model.case import Case
from supplychain_cli.tables.findings import listing
from supplychain_cli.tables.headers.units import stated

ROUNDING = 1e-9
DAYS_A_WEEK = 7  # a journey may well be counted in days or weeks, but hardly in months


def warn_of_long_transit(case: Case, listed: ListedLanes) -> None:
    """Goods arrive in the period in which they leave. In a lone period, a steady flow, they do."""
    transit = case.units.get("transit") or _transit_in_headers(listed)
    time = case.units.get("time")
    units = f"units: {transit}"
    if time and not transit and (transit_per_time(time, "day") or np.inf) <= DAYS_A_WEEK:
        transit = time
        units = f"if both are in units of {time}, as units.transit names no unit"
    per_time = transit_per_time(time, transit) if time and transit else None
    if len(case.periods) == 1 or per_time is None:
        return
    lanes = case.lanes
    driving = np.nan_to_num(lanes.distance) / lanes.speed
    is_usable = lanes.carries & ~case.sites.closed[lanes.origin]
    is_usable = is_usable & ~np.isin(lanes.destination, np.flatnonzero(case.sites.closed))
    times = np.where(is_usable, lanes.time + driving, 0.0).max(axis=1, initial=0.0)
    durations = np.array([case.periods[stage.period].duration for stage in case.stages])
    spans = times / (durations[:, None] * per_time)  # in periods, by stage and lane
    is_long = (spans > 1 + ROUNDING).any(axis=0)
    if not is_long.any():
        return
    stage, lane = np.unravel_index(spans.argmax(), spans.shape)
    length = durations[stage] * per_time
    worst = f"{lane_label(case, int(lane))} takes {spans[stage, lane] * length:,.4g}"
    period = f"period {case.periods[case.stages[stage].period].name} lasts {length:,.4g}"
    concerned = np.zeros(len(listed.kept), dtype=np.bool_)
    concerned[listed.in_case] = is_long
    listed.values.warn(
        concerned,
        "time" if listed.values.has("time")[concerned.argmax()] else "speed",
        "the transit time of {} is longer than a period, but goods arrive in the period in which "
        f"they leave: {worst}, and {period} ({units})",
        "Use longer periods. Or ship that much earlier than the plan says, and allow for the "
        "stock on the way.",
    )


def _transit_in_headers(listed: ListedLanes) -> str:
    headings = (h for report in listed.values.rows.table.reports for h in report.headings)
    parts = (stated(h.unit, h.field) for h in headings if h.name in ("time", "speed"))
    terms = (each.get("transit") or each.get("/transit") for each in parts)
    return next((str(term) for term in terms if term), "")


def warn_of_idle_lost_sales(case: Case, nodes: Nodes) -> None:
    customers = case.customers
    has_cost = customers.lost_sale_cost > 0
    has_demand = customers.demand > 0
    is_priced = (has_cost & has_demand).any(axis=0)
    has_both = has_cost.any(axis=(0, 1)) & has_demand.any(axis=(0, 1))
    nodes.customers.warn(
        np.asarray(has_both & ~is_priced.any(axis=0)),
        "lost_sale_cost",
        "lost_sale_cost can never apply to {}, whatever the min_service, since it is given only "
        "for products, periods or scenarios without demand",
        "Give it where the demand is.",
    )
    if any(disruption.probability > 0 for disruption in case.disruptions):
        return  # demand may then go unmet, whatever min_service is
    is_idle = is_priced & (customers.min_service >= 1)
    concerned = np.asarray(is_idle.any(axis=0))
    products = np.broadcast_to(is_idle.any(axis=1), len(case.products))
    names = [name for name, idle in zip(case.products, products, strict=True) if idle]
    which = f" ({listing(names)})" if (is_priced & ~is_idle).any() and not products.all() else ""
    nodes.customers.warn(
        concerned,
        "lost_sale_cost",
        f"lost_sale_cost can never apply to {{}}{which} in a plan, since min_service is 1, as it "
        "is by default, and so all demand must be met",
        "Give 'min_service: 0' to let a plan lose sales at this cost. Keep both if it is only to "
        "price the shortfalls of 'stress' and 'evaluate'.",
    )
