"""What customers must get, what they are promised, what they miss, and how near it comes from."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, some
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import FieldFacts, Objective
from supplychain_cli.model.model import Decision, ElasticField, Model, constant
from supplychain_cli.model.sums import ONE, Places, Sum

AXES = "state product customer"
LEVEL = Decision("level", "product customer", "share", table="promises")
# Charging what is missing, and not all demand less what is delivered, keeps a prohibitive rate
# from drowning the other costs in rounding.
UNMET = Decision("unmet", AXES)
SHORTFALL = Decision("shortfall", AXES)
DECISIONS = LEVEL, UNMET, SHORTFALL

LESS_DEMAND = ElasticField("customers", "demand", -1, rank=1)
MIN_SERVICE = ElasticField("customers", "min_service", -1, "share", rank=13)
MORE_DEMAND = ElasticField("customers", "demand", +1, rank=14)

# A delivery that is short by less than this share of the demand is whole, but for rounding.
_ROUNDING = 1e-12

FIELDS = {
    "customers.demand": FieldFacts("quantity", usual=True),
    "customers.price": FieldFacts("unit cost", usual=True),
    "customers.lost_sale_cost": FieldFacts("unit cost"),
    "customers.penalty": FieldFacts("unit cost", instead="lost_sale_cost"),
    "customers.target_distance": FieldFacts(routable=True, instead="target_time"),
    "customers.target_time": FieldFacts(routable=True),
}
OBJECTIVES = (
    Objective(
        "service",
        "Service",
        "The share of demand that is delivered, averaged over time.",
        "share of demand",
        sense="max",
        over_time="other",
        kind="share",
        constant_if="all demand must be served, as min_service is 1 by default",
        in_periods="time",
        position=3,
    ),
    Objective(
        "systemic_impact",
        "Systemic impact",
        "Deliveries expected to be lost to disruptions.",
        "{quantity}",
        gained="{one} of shortfall avoided",
        constant_if="no disruption can happen",
        position=9,
    ),
    Objective(
        "coverage",
        "Coverage",
        "The share of demand that is delivered within its targets.",
        "share of demand",
        sense="max",
        over_time="other",
        kind="share",
        constant_if="no customer has a target_distance or a target_time",
        needs={"distance": "target_distance", "time": "target_time"},
        expected=False,
        in_periods="demand",
        position=10,
    ),
    Objective(
        "mean_distance",
        "Mean distance",
        "Of the last leg to the customer, per unit of demand.",
        "{distance}",
        over_time="other",
        constant_if="every lane to a customer is 0 km long",
        needs={"distance": None},
        expected=False,
        in_periods="demand",
        position=11,
    ),
)


def decisions(model: Model) -> None:
    frame = model.frame
    customers = model.case.customers
    demand = frame.by_state(customers.demand)
    calm = frame.calm[:, None, None]
    if model.case.disruptions:
        model.decide(LEVEL, 1.0, customers.min_service * (not model.elastic))
        model.decide(
            SHORTFALL,
            (frame.goods / frame.states.duration.min() if model.elastic else demand) * ~calm,
        )
        _follow(model, SHORTFALL, _promised(model, model[SHORTFALL].at))
    if not model.elastic or _bounds_an_objective(model):
        optional = demand * np.where(calm & (not model.elastic), 1 - customers.min_service, 1.0)
        unmet = model.decide(UNMET, optional * (frame.by_state(customers.lost_sale_cost) > 0))
        _follow(model, UNMET, constant(_demand(model, unmet.at), unmet.at))


def _bounds_an_objective(model: Model) -> bool:
    """Then demand cannot be eased, since the objectives' own coefficients depend on it."""
    return any(not rule.products for rule in model.case.rules)


def _demand(model: Model, at: Places) -> Floats:
    return model.frame.read(model.case.customers.demand, at, "customer")


def _promised(model: Model, at: Places) -> Sum:
    return Sum.of(model.entry(LEVEL, at), _demand(model, at), at)


def _follow(model: Model, decision: Decision, due: Sum) -> None:
    index = model.entries[decision].cells
    missing = index.totals(due + model.shared["delivered"] * -1.0)
    trace = _demand(model, index.at)
    model.derived[decision] = lambda x: (left := missing(x)) * (left > _ROUNDING * trace)


def rows(model: Model) -> None:
    frame = model.frame
    customers = model.case.customers
    delivered = model.shared["delivered"]
    index = model.index(AXES, (frame.by_state(customers.demand) > 0) | model.elastic)
    demand = _demand(model, index.at)
    share = frame.read(customers.min_service, index.at, "customer")
    changes = () if _bounds_an_objective(model) else (LESS_DEMAND, MORE_DEMAND)
    if model.case.disruptions or model.elastic:
        unmet = model.index(AXES, dict(model[UNMET].at))
        whole = _demand(model, unmet.at)
        model.rows("unmet", unmet, whole, whole).add_matching(delivered, model[UNMET])
    if model.case.disruptions:
        promise = model.rows("demand", index, 0, 0).add_matching(delivered, model[SHORTFALL])
        promise.add_matching(_promised(model, index.at) * -1.0)
        # A promise times a changed demand is not linear, unless the promise has to be all of it.
        for figure in changes:
            model.make_elastic(promise, figure, customers.demand, movable=share == 1)
        if model.elastic:
            levels = model.index(LEVEL.axes)
            peak = frame.by_state(customers.demand).max(axis=0)
            least = model.rows("min_service", levels, levels.pick(customers.min_service))
            peaks = levels.pick(peak)
            least.add_matching(model[LEVEL])
            model.make_elastic(
                least, MIN_SERVICE, customers.min_service, movable=peaks > 0, weight=peaks
            )
    elif model.elastic:
        most = model.rows("demand", index, upper=demand).add_matching(delivered)
        least = model.rows("demand", index, lower=share * demand).add_matching(delivered)
        for figure in changes:
            model.make_elastic(most, figure, customers.demand)
            model.make_elastic(least, figure, customers.demand, -figure.sign * share)
        model.make_elastic(least, MIN_SERVICE, customers.min_service, demand, weight=demand)
    else:
        lowest = demand * np.where(model.entry(UNMET, index.at) < 0, share, 1.0)
        model.rows("demand", index, lowest, demand).add_matching(delivered, model[UNMET])


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    frame = model.frame
    customers = model.case.customers
    delivered = model.shared["delivered"]
    if account == "operating":
        yield "lost sales", model.charge(model[UNMET], customers.lost_sale_cost, "customer")
        yield "penalties", model.charge(model[SHORTFALL], customers.penalty, "customer")
    elif account == "revenue":
        yield "sales", model.charge(model.shared["to customers"], customers.price, "customer")
    elif account == "systemic_impact":
        yield "shortfall", model.over_time(model[SHORTFALL])
    elif account == "service":
        total = frame.by_state(customers.demand).sum(axis=(1, 2))
        served = delivered * (1 / total[delivered.at["state"]])
        served += constant(total <= 0, {"state": np.arange(len(total))})
        yield "served", model.over_time(served) * (1 / frame.horizon)
    elif account in ("coverage", "mean_distance"):
        total = frame.states.weight @ frame.by_state(customers.demand).sum(axis=(1, 2))
        lanes = model.case.lanes
        away = frame.distance[delivered.at["lane"]]
        time = frame.read(lanes.time + frame.distance / lanes.speed, delivered.at, "lane")
        near = away <= customers.target_distance[delivered.at["customer"]]
        near &= time <= customers.target_time[delivered.at["customer"]]
        if total > 0:
            yield (
                account,
                model.over_time(delivered) * ((near if account == "coverage" else away) / total),
            )
        elif account == "coverage":
            yield account, Sum(np.array([ONE]), np.ones(1), {})


def may_go_short(case: Case) -> Bools:
    """† By customer."""
    return (case.customers.demand > 0) & ((case.customers.min_service < 1) | may_be_struck(case))


def may_be_struck(case: Case) -> bool:
    return any(disruption.probability > 0 for disruption in case.disruptions)


def varying(case: Case) -> dict[str, bool]:
    customers = case.customers
    short = may_go_short(case)
    targets = np.isfinite(customers.target_distance) | np.isfinite(customers.target_time)
    last_legs = case.lanes.distance[case.lanes.destination >= len(case.sites.name)]
    return {
        "operating": some(
            customers.lost_sale_cost * short, customers.penalty * may_be_struck(case)
        ),
        "revenue": some(customers.price * (short | customers.outlet)),
        "service": some(short),
        "systemic_impact": may_be_struck(case),
        "coverage": some(targets, short),
        "mean_distance": some(last_legs > 0),
    }
