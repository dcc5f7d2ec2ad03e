"""What one plan does worse than another, whether or not the case has it as an objective."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from supplychain_cli.decide.proposal.cash import money_objective
from supplychain_cli.decide.proposal.reading import Reading
from supplychain_cli.model.arrays import Floats
from supplychain_cli.runs.formats import unit_of

_ROUNDING = 1e-7  # of a figure's size
_SLIGHT = 5e-4  # likewise: a mean or a total that nobody asked for, and that rounds to no change


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    sign: float  # 1 where less is better
    is_share: bool = False


@dataclass(frozen=True)
class Setback:
    name: str
    before: float
    after: float
    unit: str
    is_share: bool
    is_objective: bool


def figures_of(side: Reading, values: Floats) -> list[Figure]:
    """The plan's objectives, which are `values`, and whatever else the case's data can tell."""
    case = side.case
    figures = [
        Figure(name, float(value), unit_of(name, case), sign, case.objective(name).is_share)
        for name, value, sign in zip(case.objectives, values, case.signs, strict=True)
    ]
    others = [*_deliveries(side), *_totals(side)]
    return figures + [figure for figure in others if figure.name not in case.objectives]


def setbacks(
    before: Sequence[Figure], after: Sequence[Figure], objectives: Sequence[str]
) -> tuple[Setback, ...]:
    earlier = {figure.name: figure.value for figure in before}
    found = {}
    for figure in after:
        old = earlier.get(figure.name, figure.value)
        is_objective = figure.name in objectives
        least = _ROUNDING if is_objective or figure.is_share else _SLIGHT
        if (figure.value - old) * figure.sign > least * max(abs(old), abs(figure.value), 1e-2):
            found[figure.name] = Setback(
                figure.name, old, figure.value, figure.unit, figure.is_share, is_objective
            )
    for name, twin in (("served", "service"), ("delivery_distance", "mean_distance")):
        if twin in found:  # the objective says so already
            found.pop(name, None)
    return tuple(found.values())


def _deliveries(side: Reading) -> Iterator[Figure]:
    """Means are per unit delivered, so that turning a customer away shortens nothing by itself."""
    case = side.case
    network = side.network
    lanes = side.case.lanes
    (state, product, lane), flow = side.plan.entries(network.layout.flow)
    amount = flow * network.states.weight[state]
    last = case.meets_demand(network.states.stage[state], product, lane)
    inner = lanes.destination[lane] < len(case.sites.name)
    delivered = float(amount[last].sum())
    demand = network.states.weight @ network.by_state(case.customers.demand).sum(axis=(1, 2))
    if demand > 0:
        yield Figure("served", delivered / float(demand), "", -1.0, is_share=True)
    if np.isfinite([case.customers.target_distance, case.customers.target_time]).any():
        yield Figure("coverage", side.total("coverage"), "", -1.0, is_share=True)
    if delivered <= 0:
        return
    at = {"state": state, "product": product, "lane": lane}
    time = network.read(lanes.time, at, "lane")
    time = time + network.distance[lane] / network.read(lanes.speed, at, "lane")
    for name, length, unit in (
        ("distance", lanes.distance[lane], case.distance_unit),
        ("time", time, case.units.get("transit", "")),
    ):
        # A mean that leaves out a lane of unknown length could not be compared.
        if not np.isnan(length[last]).any():
            yield Figure(
                f"delivery_{name}", float(amount[last] @ length[last]) / delivered, unit, 1
            )
        if not np.isnan(length[last | inner]).any():
            inbound = float(amount[inner] @ length[inner])
            yield Figure(f"inbound_{name}", inbound / delivered, unit, 1)


def _totals(side: Reading) -> Iterator[Figure]:
    case = side.case
    signs = {"emission_rate": 1.0}
    signs |= {measure.name: -1.0 if measure.best == "high" else 1.0 for measure in case.measures}
    if case.disruptions:
        signs["systemic_impact"] = 1.0
    if money_objective(case) is None:
        signs["cost"] = 1.0
    for name, sign in signs.items():
        if name not in case.objectives:
            yield Figure(name, side.total(name), unit_of(name, case), sign)
