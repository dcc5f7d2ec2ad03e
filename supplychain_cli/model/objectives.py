"""The linear objectives, from the components' terms: the one definition that all solvers use."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats, sum_by
from supplychain_cli.model.case import Rule
from supplychain_cli.model.declared import Objective
from supplychain_cli.model.model import Model
from supplychain_cli.model.sums import ONE, ZERO, Sum


def account_terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    discounted = model.case.discount_rate and account in ("investment", "operating", "revenue")
    for declare in model.hooks("terms"):
        for label, terms in declare(model, account):
            later = discounted and "state" in terms.at
            yield label, terms * model.frame.discount[terms.at["state"]] if later else terms


def objective_terms(model: Model, name: str) -> Iterator[Sum]:
    """The name may also be that of an account."""
    objective = model.case.known_objectives.get(name) or Objective(name, "", "")
    per_time = 1 / model.frame.horizon if objective.over_time == "rate" else 1.0
    for account, factor in objective.factors.items():
        yield from (terms * (factor * per_time) for _, terms in account_terms(model, account))


def rule_terms(model: Model, rule: Rule) -> Sum:
    """The expected value that a rule on an objective bounds: by period, if it holds in each."""
    sums = list(objective_terms(model, rule.total))
    if not rule.periods:
        form = form_of(model, *sums)
        entry = np.flatnonzero(form)
        return Sum(np.where(entry == len(form) - 2, ONE, entry), form[entry], {})
    objective = model.case.objective(rule.total)
    periods = np.array(rule.periods)
    nothing = Sum.of(ZERO, 0.0, {"period": periods})
    terms = Sum.joined([nothing, *(_by_period(model, own) for own in sums)])
    terms = terms.where(np.isin(terms.at["period"], periods))
    if (weight := _period_weights(model, objective)) is None:
        return terms
    part = weight if rule.each else np.full(len(weight), weight[periods].sum())
    terms = terms.where(part[terms.at["period"]] > 0)
    # All of no demand is served.
    empty = periods[part[periods] <= 0][: None if rule.each else 1]
    served = Sum.of(ONE, float(objective.is_share), {"period": empty})
    return terms * (weight.sum() / part[terms.at["period"]]) + served


def _by_period(model: Model, terms: Sum) -> Sum:
    """As expected amounts. A term without a state arises at the start."""
    if "state" not in terms.at:
        return terms.by(period=np.zeros(len(terms.entry), int))
    state = terms.at["state"]
    return terms.by(period=model.frame.period[state]) * model.frame.states.probability[state]


def _period_weights(model: Model, objective: Objective) -> Floats | None:
    """What each period counts for in an objective that is a mean. None for a total."""
    frame = model.frame
    periods = model.case.periods
    if objective.in_periods == "demand":
        demand = frame.by_state(model.case.customers.demand).sum(axis=(1, 2))
        return sum_by(frame.period, frame.states.weight * demand, len(periods))
    if objective.in_periods == "time" or objective.over_time == "rate":
        return np.array([period.duration for period in periods], float)
    return None


def form_of(model: Model, *sums: Sum) -> Floats:
    """The expected value's coefficient on each entry, then its constant, and a last 0."""
    size = len(model.upper) + 2
    form = np.zeros(len(model.upper) + 2)
    for terms in sums:
        chance = model.frame.states.probability[terms.at["state"]] if "state" in terms.at else 1.0
        form += np.bincount(terms.entry % size, terms.factor * chance, size)
    return form
