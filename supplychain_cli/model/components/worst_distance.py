"""`worst_distance`: the longest last lane that carries anything in a calm state.

A cap bars the lanes beyond it. As an objective it climbs a ladder of the lanes' distances, with a
yes or no for each rung. That is slow to solve whole, so `solvers/distances.py` searches over caps.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, some
from supplychain_cli.model.case import Case, Rule
from supplychain_cli.model.components.sites import open_at
from supplychain_cli.model.declared import Objective, minima
from supplychain_cli.model.model import Decision, Model, Rows
from supplychain_cli.model.sums import ONE, Sum

NAME = "worst_distance"
# One lane of each distance stands for its rung.
REACHED = Decision("reached", "lane", "whole", routing=True)
WORST = Decision(NAME, "", "share")  # of the longest lane; for a cap, which needs no ladder
DECISIONS = REACHED, WORST

TURNED_ON_BY = (NAME,)
OBJECTIVES = (
    Objective(
        NAME,
        "Worst distance",
        "Of the longest last leg to a customer, without a disruption.",
        "{distance}",
        over_time="other",
        constant_if="every lane to a customer is 0 km long",
        needs={"distance": None},
        expected=False,
        only_capped=True,
        in_periods="",
    ),
)


def _last_legs(model: Model) -> tuple[Sum, Floats]:
    """The calm deliveries, and the distance of each."""
    delivered = model.shared["delivered"]
    legs = delivered.where(model.frame.calm[delivered.at["state"]])
    return legs, model.frame.distance[legs.at["lane"]]


def _required(model: Model, legs: Sum) -> Bools:
    customers = model.case.customers
    due = model.frame.read(customers.demand * customers.min_service, legs.at, "customer")
    return np.asarray(due > 0) & (not model.elastic)


def distances(model: Model) -> Floats:
    """The values that it can take, in order. No plan beats a required delivery's nearest site."""
    legs, distance = _last_legs(model)
    due = _required(model, legs)
    wants = model.index("state product customer", dict(legs.where(due).at))
    nearest = np.full(len(wants), np.inf)
    np.minimum.at(nearest, wants.find(legs.where(due).at), distance[due])
    least = nearest.max(initial=0.0)
    return np.unique(np.append(distance[distance > least], least))


def _has_ladder(model: Model) -> bool:
    return NAME in model.case.objectives or model.elastic


def _rungs(model: Model) -> tuple[Sum, Floats]:
    """From the lowest up, with their distances."""
    rungs = model[REACHED]
    distance = model.frame.distance[rungs.at["lane"]]
    order = np.argsort(distance)
    return Sum.of(rungs.entry[order], 1.0, {"lane": rungs.at["lane"][order]}), distance[order]


def decisions(model: Model) -> None:
    legs, distance = _last_legs(model)

    def worst(values: Floats) -> float:
        return float(distance[values[legs.entry] > 0].max(initial=0.0))

    if not _has_ladder(model):
        longest = distance.max(initial=0.0) or 1.0
        model.share(NAME, model.decide(WORST, 1.0) * longest)
        model.derived[WORST] = lambda values: np.array([worst(values) / longest])
        return
    ladder = distances(model)
    known, first = np.unique(distance, return_index=True)
    lanes = legs.at["lane"][first[known > ladder[0]]]
    reached = model.decide(REACHED, 1.0, index=model.index("lane", {"lane": lanes}))
    heights = model.frame.distance[reached.at["lane"]]
    model.derived[REACHED] = lambda values: (heights <= worst(values)) * 1.0
    lowest = Sum(np.array([ONE]), ladder[:1], {})
    model.share(NAME, lowest + _rungs(model)[0] * np.diff(ladder))


def rows(model: Model) -> None:
    legs, distance = _last_legs(model)
    if _has_ladder(model):
        _climb(model, legs, distance)
    for number, rule in enumerate(model.case.rules):
        # A fix moves the rule's own row instead, along the ladder.
        if rule.total == NAME and not model.elastic:
            far = legs.by(rule=np.full(len(distance), number)).where(distance > rule.max)
            model.rows("rule", model.index("rule state", dict(far.at)), upper=0).add(far)


def _climb(model: Model, legs: Sum, distance: Floats) -> None:
    rungs, heights = _rungs(model)
    if not len(heights):
        return
    upper = rungs.where(heights > heights[0])
    index = model.index("lane", dict(upper.at))
    below = Sum.of(rungs.entry[:-1], -1.0, upper.at)
    model.rows("rung_below", index, upper=0, use="choosing").add(upper, below)
    far = distance >= heights[0]
    flow = Sum.of(legs.entry, far, {axis: legs.at[axis] for axis in ("state", "product", "lane")})
    model.tie("within_reach", flow, rungs.entry[heights.searchsorted(distance[far])], row=True)


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    if account == NAME:
        yield NAME, model.shared[NAME]


def varying(case: Case) -> dict[str, bool]:
    return {NAME: some(case.lanes.distance[case.lanes.destination >= len(case.sites.name)] > 0)}


def within_reach(model: Model, most: float) -> Rows:
    """Implied by a cap: each required delivery has an open site no further away than that."""
    legs, distance = _last_legs(model)
    due = _required(model, legs)
    near = legs.where(due & (distance <= most))
    at = {**near.at, "site": model.case.lanes.origin[near.at["lane"]]}
    index = model.index("state product customer", dict(legs.where(due).at))
    return model.cut("open_within_reach", index, lower=1).add(Sum.of(open_at(model, at), 1.0, at))


def capped(case: Case, most: float) -> Case:
    """With no plan beyond that distance. A lane goes altogether, unless it has another role."""
    lanes = case.lanes
    far = (lanes.destination >= len(case.sites.name)) & (lanes.distance > most)
    outlet = np.pad(case.customers.outlet.any(axis=(0, 1)), (len(case.sites.name), 0))
    needless = far & ~outlet[lanes.destination] & (not case.disruptions)
    for path in minima():
        if path.startswith("lanes.") and case.field(path).size:
            needless &= ~case.field(path).any(axis=(0, 1))
    case = case.with_field("lanes.carries", lanes.carries & ~needless)
    if (far & ~needless).any():
        return replace(case, rules=(*case.rules, Rule(NAME, NAME, max=most)))
    return case
