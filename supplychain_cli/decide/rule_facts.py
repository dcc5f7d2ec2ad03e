"""How near a plan comes to the bounds of each rule."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, Ints, sum_by
from supplychain_cli.model.case import Rule
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.model.sums import Sum

SUMMED = ("flow", "intake", "stock")
Span = tuple[float, float]


@dataclass(frozen=True)
class RuleFacts:
    """The least and the most, over the rule's states and its `each`."""

    rule: Rule
    total: Span | None  # None if the rule applies nowhere
    share: Span | None  # None without a bound on it, or anything to share

    @property
    def binding(self) -> bool:
        rule = self.rule
        ends = [*zip(self.total or (), (rule.min or np.nan, rule.max), strict=False)]
        shares = (rule.min_share or np.nan, rule.max_share if rule.max_share < 1 else np.nan)
        ends += zip(self.share or (), shares, strict=False)
        return any(np.isclose(value, bound, rtol=1e-6, atol=1e-6) for value, bound in ends)


def rule_facts(network: Network, plan: Plan, rule: Rule) -> RuleFacts:
    """Of a rule on one of `SUMMED`."""
    lanes = network.case.lanes
    states = network.states
    if rule.total == "flow":
        (state, product, lane), amount = plan.entries(network.layout.flow)
        at = {"from": lanes.origin[lane], "to": lanes.destination[lane], "mode": lanes.mode[lane]}
    else:
        (state, product, site), amount = plan.entries(network.layout[rule.total])
        at = {"site": site}
    at |= {"product": product, "state": state}
    horizon = rule.over == "horizon"
    counted = np.isin(network.period, rule.periods) & (horizon | network.calm)
    members = {
        "state": np.flatnonzero(counted),
        "from": np.unique(rule.origins),
        "to": np.unique(rule.destinations),
        "mode": np.unique(rule.modes),
        "site": np.unique(rule.sites),
        "product": np.unique(rule.products),
    }
    axes = [*rule.each] if horizon else ["state", *rule.each]
    amount = amount * states.weight[state] if horizon else amount

    def totals(*ignored: str) -> Floats:
        """With an axis for each of `axes`, of length 1 where it is ignored."""
        kept: Bools = np.all([np.isin(at[a], members[a]) for a in at if a not in ignored], axis=0)
        cell: Ints = np.zeros(kept.sum(), np.int64)
        shape = [1 if axis in ignored else len(members[axis]) for axis in axes]
        for axis, length in zip(axes, shape, strict=True):
            if axis not in ignored:
                cell = cell * length + members[axis].searchsorted(at[axis][kept])
        return np.bincount(cell, amount[kept], int(np.prod(shape))).reshape(shape or 1) + 0.0

    own = totals()
    if not rule.min_share and rule.max_share >= 1:
        return RuleFacts(rule, _span(own), None)
    whole = np.broadcast_to(totals("from", "mode"), own.shape)
    return RuleFacts(rule, _span(own), _span(own[whole > 1e-9] / whole[whole > 1e-9]))


def objective_values(rule: Rule, terms: Sum, entries: Floats) -> Floats:
    """From its `rule_terms`: the bounded objective's value, or that in each of its periods."""
    amounts = terms.factor * entries[terms.entry]
    if not rule.each:
        return np.array([amounts.sum()])
    return sum_by(terms.at["period"], amounts, max(rule.periods) + 1)[list(rule.periods)]


def objective_facts(rule: Rule, values: Floats) -> RuleFacts:
    return RuleFacts(rule, _span(values), None)


def _span(values: Floats) -> Span | None:
    return (float(values.min()), float(values.max())) if values.size else None
