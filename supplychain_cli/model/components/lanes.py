"""What flows over each lane, between its least and its most."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints, some
from supplychain_cli.model.case import START, Case
from supplychain_cli.model.components.sites import open_at
from supplychain_cli.model.declared import FieldFacts, Objective
from supplychain_cli.model.model import Decision, ElasticField, Model, Rows
from supplychain_cli.model.sums import ONE, Index, Places, Sum

FLOW = Decision("flow", "state product lane", table="flows")
DECISIONS = (FLOW,)

MAX_FLOW = ElasticField("lanes", "max_flow", +1, rank=3)
MIN_FLOW = ElasticField("lanes", "min_flow", -1, rank=6)

FIELDS = {
    "lanes.min_flow": FieldFacts("quantity", minimum="goods"),
    "lanes.max_flow": FieldFacts("quantity"),
    "lanes.cost": FieldFacts("unit cost", usual=True, instead="cost_per_km"),
    "lanes.handling_cost": FieldFacts("unit cost"),
    "lanes.emissions": FieldFacts("emissions", usual=True, instead="emissions_per_km"),
    "lanes.time": FieldFacts("time", usual=True, instead="speed"),
    "lanes.distance": FieldFacts("distance"),
    "lanes.cost_per_km": FieldFacts(usual=True),
    "lanes.emissions_per_km": FieldFacts(usual=True),
    "lanes.speed": FieldFacts(usual=True),
    "lanes.mode": FieldFacts(routable=True),
    "modes": FieldFacts(routable=True),
}
OBJECTIVES = (
    Objective(
        "flow_time",
        "Flow time",
        "Goods moved, times their time in transit.",
        "{quantity} x {transit}",
        constant_if="no lane has a time or a speed",
        position=2,
    ),
)


def decisions(model: Model) -> None:
    lanes = model.case.lanes
    count = len(model.case.sites.name)
    index = replace(model.index(FLOW.axes, False), cells=model.bounds.cells)
    flow = model.decide(FLOW, model.bounds.flow, index=index)
    end = lanes.destination[flow.at["lane"]]
    model.share("shipped", flow.by(site=lanes.origin[flow.at["lane"]]))
    model.share("arrived", flow.by(site=end).where(end < count))
    sent = flow.by(customer=end - count).where(end >= count)
    model.share("to customers", sent)
    # What an outlet takes meets no demand, and so is no part of what is delivered.
    outlet = model.case.customers.outlet
    if outlet.any():
        sent = sent.where(~model.frame.read(outlet, sent.at, "customer"))
    model.share("delivered", sent)


def rows(model: Model) -> None:
    frame = model.frame
    lanes = model.case.lanes
    flow = model[FLOW]
    _tie_to_ends(model)
    if model.elastic:  # otherwise it is part of the bounds
        limited = flow.where(np.isfinite(frame.read(lanes.max_flow, flow.at, "lane")))
        index = model.index(FLOW.axes, dict(limited.at))
        most = model.rows("max_flow", index, upper=frame.read(lanes.max_flow, index.at, "lane"))
        model.make_elastic(most.add(limited), MAX_FLOW, lanes.max_flow)
    index = calm_cells(model, FLOW.axes, np.where(frame.may_carry, lanes.min_flow, 0.0))
    least = model.rows("min_flow", index, lower=0).add_matching(flow)
    require_minimum(model, least, frame.read(lanes.min_flow, index.at, "lane"))
    model.make_elastic(least, MIN_FLOW, lanes.min_flow)


def weight_carried(model: Model) -> Sum:
    return model[FLOW] * model.case.weight[model[FLOW].at["product"]]


def calm_cells(model: Model, axes: str, field: Floats) -> Index:
    """Where a † field of lanes is above 0 in a calm state."""
    given = np.flatnonzero(field.any(axis=(0, 1)))
    state, product, lane = np.nonzero(
        model.case.spread(field[..., given])[:, : field.shape[1] if "product" not in axes else None]
    )
    return model.index(axes, {"state": state, "product": product, "lane": given[lane]})


def require_minimum(model: Model, rows: Rows, least: Floats) -> None:
    """Each row's total must reach `least` if both ends are open and the lane is in use."""
    rows.put(ONE, -least)
    for switch in (*_ends(model, rows.at), *(s[rows.at["lane"]] for s in model.lane_switches)):
        rows.put(ONE, least).put(switch, -least)


def _ends(model: Model, at: Places) -> tuple[Ints, Ints]:
    """The entries that say whether each lane's origin and destination are open."""
    lanes = model.case.lanes
    count = len(model.case.sites.name)
    opened = open_at(model, model.index("state site").at).reshape(-1, count)
    opened = np.c_[opened, np.full(len(opened), ONE)]
    ends = lanes.origin[at["lane"]], np.minimum(lanes.destination[at["lane"]], count)
    return opened[at["state"], ends[0]], opened[at["state"], ends[1]]


def _tie_to_ends(model: Model) -> None:
    """These rows cut off no plan, but make the relaxation much tighter."""
    sites = model.case.sites
    lanes = model.case.lanes
    flow = model[FLOW]
    lane = flow.at["lane"]
    most = model.upper[flow.entry]
    calm = model.frame.calm[flow.at["state"]]
    largest = np.append(sites.capacity + sites.max_expansion, 0.0)
    ends = lanes.origin[lane], np.minimum(lanes.destination[lane], len(sites.name))
    # A trickle could pass a site that is open only within the tolerance, in any state.
    trickle = most < 1e-4 * most.max(initial=0.0)
    # A single source's flows are tied to its choice, and that to the site.
    single = np.r_[np.zeros(len(sites.name), bool), model.case.customers.single_source]
    plain = ~single[lanes.destination[lane]] | (sites.timing != START)[ends[0]]
    for name, site, switch in zip(
        ("origin", "destination"), ends, _ends(model, flow.at), strict=True
    ):
        row = (calm & plain & (most < 0.5 * largest[site])) | trickle
        model.tie(f"open_{name}", flow, switch, row, "tightening")


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    lanes = model.case.lanes
    km = model.frame.km
    flow = model[FLOW]
    if account in ("operating", "emissions"):
        name = "cost" if account == "operating" else "emissions"
        yield "transport", model.charge(flow, getattr(lanes, name), "lane")
        yield (
            "transport",
            model.charge(weight_carried(model), km * getattr(lanes, f"{name}_per_km"), "lane"),
        )
    if account == "operating":
        yield "handling", model.charge(flow, lanes.handling_cost, "lane")
    elif account == "flow_time":
        yield (
            "transport",
            model.charge(flow, lanes.time + model.frame.distance / lanes.speed, "lane"),
        )


def varying(case: Case) -> dict[str, bool]:
    lanes = case.lanes
    distance = np.nan_to_num(lanes.distance)
    return {
        "operating": some(lanes.cost, lanes.handling_cost, distance * lanes.cost_per_km),
        "emissions": some(lanes.emissions, distance * lanes.emissions_per_km),
        "flow_time": some(lanes.time, distance / lanes.speed),
    }
