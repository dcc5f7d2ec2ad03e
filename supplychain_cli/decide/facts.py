"""What a planner asks of one plan, as numbers. `show`, `export` and the report all print these.

Figures are expected values over the scenarios and disruptions, with all products together.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from supplychain_cli.decide.designs import Choices, choices_in
from supplychain_cli.decide.rule_facts import (
    SUMMED,
    RuleFacts,
    objective_facts,
    objective_values,
    rule_facts,
)
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import Network, network_of
from supplychain_cli.model.objectives import account_terms, form_of, objective_terms, rule_terms
from supplychain_cli.model.plan import Plan


@dataclass(frozen=True, eq=False)
class SiteFacts:
    """By site, as means while it is open. Utilisation is NaN if it is closed or has no capacity.

    Throughput counts each unit by its `capacity_use`.
    """

    opened: Bools
    added: Floats
    capacity: Floats  # with what is added; 0 if closed
    throughput: Floats  # the mean rate of intake or shipments, whichever is more in each state
    utilisation: Floats  # throughput over capacity
    peak_utilisation: Floats  # in the busiest state


@dataclass(frozen=True, eq=False)
class DisruptionFacts:
    """What happens if this disruption does. Rates are by period, calm ones before it included."""

    name: str
    probability: float
    starts: int
    promised: Floats
    delivered: Floats
    shortfall: float  # an amount; times `probability`, it is this part of `systemic_impact`
    lost_capacity: Floats  # by site
    restored: Floats  # (periods, sites); it helps from the next period


@dataclass(frozen=True, eq=False)
class PlanFacts:
    case: Case  # today's network has its own
    choices: Choices
    sites: SiteFacts
    added_recovery: float
    investment: Mapping[str, float]  # by component; their sum is the objective
    operating: Mapping[str, float]  # likewise, over the horizon; `cost` is both sums together
    revenue: float  # `profit_rate` is revenue less operating, over the horizon's length
    demand: Floats  # by customer, an amount over the horizon
    delivered: Floats
    to_outlets: Floats  # likewise by customer; it meets no demand, and is not in `delivered`
    lanes: Ints  # those in use, the busiest first
    flows: Floats  # their mean rates
    weights: Floats  # the weight that they carry over the horizon
    trips: Mapping[int, float]  # over the horizon, by lane that has any
    made: Floats  # (periods, recipes), a rate
    measures: tuple[float, ...]  # the case's own, whether or not they are objectives
    rules: tuple[RuleFacts, ...]
    stock: Floats  # (periods, sites), at the close
    disruptions: tuple[DisruptionFacts, ...]


def _mean(values: Floats, weight: Floats) -> Floats:
    """Down each column: 0 where nothing has weight, and exact where the values are all alike."""
    counted = np.where(weight > 0, values, 0.0)
    total = weight.sum(axis=0)
    most = counted.max(axis=0)
    alike = ((counted == most) | (weight == 0)).all(axis=0)
    return np.where(alike, most, (counted * weight).sum(axis=0) / np.where(total, total, 1.0))


class Inspector:
    """Reads the plans of one case. Components that no plan of the case can have are left out."""

    def __init__(self, case: Case, network: Network | None = None) -> None:
        self.case = case
        self.frame = network or network_of(case)
        self._investment, self._operating, self._revenue = map(
            self._parts, ("investment", "operating", "revenue")
        )
        model = self.frame.model
        self._totals = {
            m.name: form_of(model, *objective_terms(model, m.name)) for m in case.measures
        }
        self._bounded = {r: rule_terms(model, r) for r in case.rules if r.total not in SUMMED}
        self._stage_period = np.array([stage.period for stage in case.stages])
        self._stage_probability = np.array([stage.probability for stage in case.stages])
        self._duration = np.array([period.duration for period in case.periods])
        weight = self._stage_probability * self._duration[self._stage_period]
        self._customer_demand = np.einsum("n,nmc->c", weight, case.spread(case.customers.demand))

    def _parts(self, account: str) -> dict[str, Floats]:
        forms: dict[str, Floats] = {}
        for label, terms in account_terms(self.frame.model, account):
            forms[label] = forms.get(label, 0.0) + form_of(self.frame.model, terms)
        return {label: form for label, form in forms.items() if form.any()}

    def facts(self, plan: Plan) -> PlanFacts:
        case = self.case
        states = self.frame.states
        layout = self.frame.layout
        sites = len(case.sites.name)
        customers = len(case.customers.name)
        (state, product, lane), flow = plan.entries(layout.flow)
        amount = flow * states.weight[state]
        customer = case.lanes.destination[lane] - sites
        last = case.meets_demand(states.stage[state], product, lane)
        spare = (customer >= 0) & ~last
        lanes, position = np.unique(lane, return_inverse=True)
        rates = np.bincount(position, amount) / self.frame.horizon
        busiest = np.argsort(-rates, kind="stable")
        weights = np.bincount(position, amount * case.weight[product]).astype(float)
        origin = case.lanes.origin[lane]
        choices = choices_in(case, layout, plan)
        taken = flow * case.spread(case.sites.capacity_use)[product, origin]
        shipped = np.bincount(state * sites + origin, taken, len(states) * sites).astype(float)
        capacity = self._capacity(choices) + plan.block(layout.added)
        site_facts = self._sites(plan, choices, capacity, shipped.reshape(-1, sites))
        deliveries = np.bincount(state[last], flow[last], len(states)).astype(float)
        stock = np.zeros((len(case.periods), sites))
        held = plan.block(layout.stock).sum(axis=1) * states.probability[:, None]
        np.add.at(stock, self._stage_period[states.stage], held)
        entries = self.frame.entries_of(plan)
        used = np.flatnonzero(entries)
        investment, operating, revenue = (
            {label: float(form[used] @ entries[used]) for label, form in parts.items()}
            for parts in (self._investment, self._operating, self._revenue)
        )
        totals = {name: float(form[used] @ entries[used]) for name, form in self._totals.items()}
        return PlanFacts(
            case=case,
            choices=choices,
            sites=site_facts,
            added_recovery=float(plan.block(layout.added_recovery)[0]),
            investment=investment,
            operating=operating,
            revenue=sum(revenue.values(), 0.0),
            demand=self._customer_demand,
            delivered=np.bincount(customer[last], amount[last], customers).astype(float),
            to_outlets=np.bincount(customer[spare], amount[spare], customers).astype(float),
            lanes=lanes[busiest],
            flows=rates[busiest],
            weights=weights[busiest],
            trips=self._trips(plan),
            made=self._made(plan),
            measures=tuple(totals[measure.name] for measure in case.measures),
            rules=tuple(
                rule_facts(self.frame, plan, rule)
                if rule.total in SUMMED
                else objective_facts(rule, objective_values(rule, self._bounded[rule], entries))
                for rule in case.rules
            ),
            stock=stock,
            disruptions=self._disruptions(plan, deliveries, choices, capacity),
        )

    def _capacity(self, choices: Choices) -> Floats:
        """By state and site, if it is open and before any is added."""
        case = self.case
        sites = self.case.sites
        by_stage = case.spread(sites.capacity_by_stage)[:, 0]
        capacity = np.where(np.isnan(by_stage), sites.capacity, by_stage)
        if case.sizes is not None:
            for size, site in enumerate(case.sizes.site.tolist()):
                if choices.sizes.get(site) == case.sizes.name[size]:
                    capacity[:, site] = case.sizes.capacity[:, 0, size]
        return capacity[self.frame.states.stage]

    def _sites(self, plan: Plan, choices: Choices, capacity: Floats, shipped: Floats) -> SiteFacts:
        layout = self.frame.layout
        running = choices.running[self.frame.period]
        intake = (plan.block(layout.intake) * self.case.sites.capacity_use).sum(axis=1)
        load = np.maximum(intake, shipped)
        weight = self.frame.states.weight[:, None] * running
        limited = running & np.isfinite(capacity) & (capacity > 0)
        limit = np.where(limited, capacity, np.inf)
        unlimited = ~limited.any(axis=0)
        room = np.where(unlimited, np.nan, _mean(capacity, weight * limited))
        return SiteFacts(
            opened=choices.opened,
            added=plan.block(layout.added),
            capacity=_mean(capacity, weight),
            throughput=_mean(load, weight),
            utilisation=_mean(load, weight * limited) / room,
            peak_utilisation=np.where(unlimited, np.nan, (load / limit).max(axis=0)),
        )

    def _trips(self, plan: Plan) -> dict[int, float]:
        if "trips" not in self.frame.layout:
            return {}
        (state, lane), trips = plan.entries(self.frame.layout.trips)
        lanes, position = np.unique(lane, return_inverse=True)
        expected = np.bincount(position, trips * self.frame.states.probability[state])
        return dict(zip(lanes.tolist(), expected.tolist(), strict=True))

    def _made(self, plan: Plan) -> Floats:
        layout = self.frame.layout
        states = self.frame.states
        if "made" not in layout:
            return np.zeros((len(self.case.periods), 0))
        made = np.zeros((len(self.case.periods), layout.made.shape[1]))
        np.add.at(made, self.frame.period, plan.block(layout.made) * states.probability[:, None])
        return made

    def _disruptions(
        self, plan: Plan, deliveries: Floats, choices: Choices, capacity: Floats
    ) -> tuple[DisruptionFacts, ...]:
        states = self.frame.states
        calm = np.arange(len(self.case.stages))
        restored = plan.block(self.frame.layout.restored)
        promised = self._by_period(deliveries[calm])
        found = []
        for number, disruption in enumerate(self.case.disruptions):
            own = np.flatnonzero(states.disruption == number)
            path = calm.copy()
            path[states.stage[own]] = own
            delivered = self._by_period(deliveries[path])
            struck = self._stage_period >= disruption.starts
            time = self._stage_probability * self._duration[self._stage_period] * struck
            exposed = _mean(capacity[calm], time[:, None] * choices.running[self._stage_period])
            found.append(
                DisruptionFacts(
                    name=disruption.name,
                    probability=disruption.probability,
                    starts=disruption.starts,
                    promised=promised,
                    delivered=delivered,
                    shortfall=max(float((promised - delivered) @ self._duration), 0.0),
                    lost_capacity=disruption.impact * np.where(disruption.impact > 0, exposed, 0),
                    restored=self._by_period(restored[path]),
                )
            )
        return tuple(found)

    def _by_period(self, by_stage: Floats) -> Floats:
        """The mean over the scenarios."""
        totals = np.zeros((len(self.case.periods), *by_stage.shape[1:]))
        np.add.at(totals, self._stage_period, (by_stage.T * self._stage_probability).T)
        return totals
