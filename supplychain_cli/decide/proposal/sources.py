"""Which sites serve each customer, and the customers whose source a plan changes."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import Plan, layout_of
from supplychain_cli.model.states import state_tree

_SLIGHT = 1e-6  # of a customer's deliveries
Sources = dict[tuple[int, int], dict[str, float]]


@dataclass(frozen=True)
class SourceChange:
    """A customer's products that make the same change. Sites are listed from the busiest."""

    customer: str
    products: tuple[str, ...]
    today: tuple[str, ...]
    plan: tuple[str, ...]
    quantity: float  # over the horizon: what the plan delivers from another site than today


def sources_of(case: Case, plan: Plan) -> Sources:
    """By customer and product, each site's deliveries over a horizon without disruptions."""
    (state, product, lane), flow = plan.entries(layout_of(case).flow)
    states = state_tree(case)
    names = case.sites.name
    chance = np.array([stage.probability for stage in case.stages])[states.stage[state]]
    amount = flow * chance * states.duration[state]
    customer = case.lanes.destination[lane]
    counted = (customer >= len(names)) & (states.disruption[state] < 0) & (amount > 0)
    columns = customer - len(names), product, case.lanes.origin[lane], amount
    found: Sources = {}
    for to, item, site, sent in zip(*(c[counted].tolist() for c in columns), strict=True):
        sites = found.setdefault((to, item), {})
        sites[names[site]] = sites.get(names[site], 0.0) + sent
    return {key: _main(found[key]) for key in sorted(found)}


def _main(sites: dict[str, float]) -> dict[str, float]:
    least = _SLIGHT * sum(sites.values())
    busiest = sorted(sites.items(), key=lambda item: -item[1])
    return {site: sent for site, sent in busiest if sent > least}


def source_changes(case: Case, today: Sources, plan: Sources) -> tuple[SourceChange, ...]:
    """The largest first. Demand that only one of the two serves is left out."""
    groups: dict[tuple[int, tuple[str, ...], tuple[str, ...]], dict[str, float]] = {}
    for customer, product in sorted(today.keys() & plan.keys()):
        before = today[customer, product]
        after = plan[customer, product]
        total = sum(after.values())
        scale = total / sum(before.values())
        moved = sum(max(sent - before.get(site, 0.0) * scale, 0.0) for site, sent in after.items())
        if moved > _SLIGHT * total:
            group = groups.setdefault((customer, tuple(before), tuple(after)), {})
            group[case.products[product]] = moved
    changes = (
        SourceChange(case.customers.name[customer], tuple(moved), old, new, sum(moved.values()))
        for (customer, old, new), moved in groups.items()
    )
    return tuple(sorted(changes, key=lambda change: -change.quantity))
