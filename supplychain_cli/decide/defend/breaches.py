"""Which of a case's rules, limits and minimum services a routing breaks, and by how much."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from supplychain_cli.decide.designs import choices_in
from supplychain_cli.decide.rule_facts import (
    SUMMED,
    RuleFacts,
    objective_facts,
    objective_values,
    rule_facts,
)
from supplychain_cli.model.arrays import Bools, Floats, sum_by
from supplychain_cli.model.case import Case, Limit, Rule
from supplychain_cli.model.network import Network
from supplychain_cli.model.objectives import rule_terms
from supplychain_cli.model.plan import Plan

ROUNDING = 1e-6  # as the verifier's


@dataclass(frozen=True)
class Breach:
    """Where a bound applies in several states or to several things, this is the worst of them."""

    kind: str  # "rule", "limit" or "min_service"
    name: str  # of the rule, the limit's sites, or the customer
    total: str  # a rule's; or "share" (of flow), "open" (sites) or "service"
    side: str  # "min" or "max"
    bound: float
    value: float
    by: float  # how far the value is beyond the bound
    before: float | None  # in the plan as shown; None if its case has no such thing


@dataclass(frozen=True, eq=False)
class Routing:
    network: Network
    plan: Plan
    lost: int | None = None  # a site that is paid for, but does not count as open

    @cached_property
    def demand(self) -> Floats:
        """A rate by state, product and customer, as is the next."""
        return self.network.by_state(self.network.case.customers.demand)

    @cached_property
    def delivered(self) -> Floats:
        case = self.network.case
        (state, product, lane), flow = self.plan.entries(self.network.layout.flow)
        customer = case.lanes.destination[lane] - len(case.sites.name)
        last = case.meets_demand(self.network.states.stage[state], product, lane)
        cells = np.ravel_multi_index(
            (state[last], product[last], customer[last]), self.demand.shape
        )
        return sum_by(cells, flow[last], self.demand.size).reshape(self.demand.shape)

    @property
    def unserved(self) -> float:
        """Of all demand, required or not, and under disruptions too."""
        return self.short_of(self.demand)

    @property
    def served(self) -> float:
        demand = self._expected(self.demand)
        return 1 - self.unserved / demand if demand else 1.0

    def short_of(self, due: Floats) -> float:
        missing = due - self.delivered
        return self._expected(missing * (missing > ROUNDING * self.demand))

    def required(self, case: Case) -> Floats:
        """The network's own case may have been eased, so `case` says what is required."""
        return self.demand * case.customers.min_service * self.network.calm[:, None, None]

    @cached_property
    def shares(self) -> Floats:
        """By product and customer, the least share of demand delivered in a calm state."""
        wanted = (self.demand > 0) & self.network.calm[:, None, None]
        ones = np.ones(self.demand.shape)
        return np.divide(self.delivered, self.demand, out=ones, where=wanted).min(axis=0)

    def facts_of(self, rule: Rule) -> RuleFacts:
        if rule.total in SUMMED:
            return rule_facts(self.network, self.plan, rule)
        terms = rule_terms(self.network.model, rule)
        values = objective_values(rule, terms, self.network.entries_of(self.plan))
        case = self.network.case
        if rule.total == "site_count" and self.lost is not None and case.sites.optional[self.lost]:
            periods = list(rule.periods or range(len(case.periods)))
            lost = self._running[periods, self.lost]
            durations = [case.periods[period].duration for period in periods]
            values = values - (lost if rule.each else np.average(lost, weights=durations))
        return objective_facts(rule, values)

    def open_among(self, limit: Limit) -> Floats:
        """By period."""
        return self._running[:, [site for site in limit.sites if site != self.lost]].sum(axis=1)

    @cached_property
    def _running(self) -> Bools:
        return choices_in(self.network.case, self.network.layout, self.plan).running

    def _expected(self, rates: Floats) -> float:
        return float(self.network.states.weight @ rates.sum(axis=(1, 2)))


def broken_rules(rules: Sequence[Rule], now: Routing, shown: Routing | None) -> Iterator[Breach]:
    for rule in rules:
        facts = now.facts_of(rule)
        ends = (
            (rule.total, "total", (rule.min, rule.max)),
            ("share", "share", (rule.min_share, rule.max_share)),
        )
        for total, field, bounds in ends:
            for end, value, by in _beyond(getattr(facts, field), bounds):
                span = None
                if shown and _same_total(rule, now.network.case, shown.network.case):
                    span = getattr(shown.facts_of(rule), field)
                side = _SIDES[end]
                before = span[end] if span else None
                yield Breach("rule", rule.name, total, side, bounds[end], value, by, before)


def broken_limits(limits: Sequence[Limit], now: Routing, shown: Routing | None) -> Iterator[Breach]:
    for limit in limits:
        bounds = float(limit.min_open), float(limit.max_open)
        counts = now.open_among(limit)
        for end, value, by in _beyond((counts.min(), counts.max()), bounds):
            before = None
            if shown and shown.network.case.sites.name == now.network.case.sites.name:
                before = float((min, max)[end](shown.open_among(limit)))
            yield Breach("limit", limit.label, "open", _SIDES[end], bounds[end], value, by, before)


def broken_services(case: Case, now: Routing, shown: Routing | None) -> Iterator[Breach]:
    """One for each customer, by its worst product. The furthest short comes first."""
    least = case.spread(case.customers.min_service)
    short = least - now.shares
    earlier = {}
    if shown and shown.network.case.products == case.products:
        earlier = dict(zip(shown.network.case.customers.name, shown.shares.T, strict=True))
    worst = short.max(axis=0)
    for customer in np.argsort(-worst, kind="stable")[: (worst > ROUNDING).sum()]:
        name = case.customers.name[customer]
        product = short[:, customer].argmax()
        bound, value = (float(x[product, customer]) for x in (least, now.shares))
        before = float(earlier[name][product]) if name in earlier else None
        yield Breach("min_service", name, "service", "min", bound, value, bound - value, before)


_SIDES = ("min", "max")


def _beyond(
    span: tuple[float, float] | None, bounds: tuple[float, float]
) -> Iterator[tuple[int, float, float]]:
    """The ends of a span that pass their bounds: 0 or 1, its value, and by how much."""
    for end, sign in enumerate((-1, 1)) if span else ():
        assert span
        if (by := sign * (span[end] - bounds[end])) > ROUNDING * max(abs(bounds[end]), 1.0):
            yield end, float(span[end]) + 0.0, float(by)


def _same_total(rule: Rule, case: Case, solved: Case) -> bool:
    """Whether what the rule sums can be read from a plan of the case as it was solved."""

    def axes(own: Case) -> tuple[object, ...]:
        return own.node_names, own.products, own.modes, [period.name for period in own.periods]

    if rule.total in SUMMED:
        return axes(case) == axes(solved)
    if rule.periods and axes(case)[-1] != axes(solved)[-1]:
        return False
    return rule.total in solved.totals or rule.total == "cost"
