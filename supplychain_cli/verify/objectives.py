"""The objectives, as weighted sums of the components' terms."""

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Term
from supplychain_cli.verify.components import COMPONENTS
from supplychain_cli.verify.measures import measured
from supplychain_cli.verify.money import discounts
from supplychain_cli.verify.risk import mean_of_worst

# Terms that cancel excuse rounding only. At their full size, one prohibitive penalty would
# excuse any misstated cost.
CANCELLED_SHARE = 1e-3
# The totals in an objective, with their signs. Any other objective is the total of its own name.
TOTALS = {
    "cost": {"investment": 1, "operating": 1},
    "profit_rate": {"revenue": 1, "operating": -1},
    "emission_rate": {"emissions": 1},
}
PER_UNIT_OF_TIME = {"profit_rate", "emission_rate", "service", "site_count"}
# The means per unit of demand, with their values where there is none.
WITHOUT_DEMAND = {"coverage": 1.0, "mean_distance": 0.0}
MONEY = {"investment", "operating", "revenue"}


def objective(batch: Batch, name: str, periods: tuple[int, ...] = ()) -> tuple[Floats, Floats]:
    """Each plan's value, and the size of any terms that cancel within it.

    It is over the whole horizon, unless some periods are given.
    """
    tree = batch.tree
    periods = periods or tuple(range(len(batch.case.periods)))
    weight = tree.weight * np.isin(tree.period, periods)
    own = [(1.0, measured(batch, m)) for m in batch.case.measures if m.name == name]
    for part in COMPONENTS:
        if name in part.objectives and not own:
            return part.objectives[name](batch), np.zeros(batch.count)
    totals = TOTALS.get("cost" if name == "cost_at_risk" else name, {name: 1})
    # A period's probabilities may sum to a trace less than 1.
    certain = weight / np.bincount(tree.period, tree.probability)[tree.period]
    value = np.zeros(batch.count)
    size = np.zeros(batch.count)
    for total, sign in totals.items():
        once, by_state = _sum(batch, own or _terms(batch, total))
        if total in MONEY and not own:
            by_state *= discounts(batch.case)[tree.period]
        rate, fixed, cancelled = by_state
        if name == "cost_at_risk":
            amount = mean_of_worst(batch, rate + fixed)
        else:
            amount = rate @ weight + fixed @ certain
        value += sign * (once * (0 in periods) + amount)
        size += cancelled @ weight
        if total == "operating":  # Revenue or a sale may cancel it.
            size += np.abs(amount)
    per = 1.0
    if name in PER_UNIT_OF_TIME:
        per = sum(batch.case.periods[period].duration for period in periods)
    elif name in WITHOUT_DEMAND and not own:
        per = batch.by_state(batch.case.customers.demand).sum(axis=(1, 2)) @ weight
        if not per:
            return np.full(batch.count, WITHOUT_DEMAND[name]), size
    return value / per, size / per


def _terms(batch: Batch, total: str) -> list[tuple[float, Term]]:
    """The terms of a total, each with its factor."""
    case = batch.case
    terms = [(1.0, part.terms[total](batch)) for part in COMPONENTS if total in part.terms]
    if not terms:
        raise KeyError(f"no component has a term in {total}")
    if total == "operating":
        terms += [(m.price, measured(batch, m)) for m in case.measures if m.price]
        if case.carbon_price:
            terms += [(case.carbon_price, term) for _, term in _terms(batch, "emissions")]
    return terms


def _sum(batch: Batch, terms: list[tuple[float, Term]]) -> tuple[Floats, Floats]:
    """`once` by plan; and `rate`, `fixed` and `cancelled`, each by (plan, state)."""
    once = np.zeros(batch.count)
    by_state = np.zeros((3, batch.count, len(batch.tree.stage)))
    for factor, term in terms:
        once += factor * term.once
        by_state[0] += factor * _by_state(term.rate)
        by_state[1] += factor * _by_state(term.fixed)
        by_state[2] += abs(factor) * _by_state(term.cancelled)
    return once, by_state


def _by_state(rate: Floats | None) -> Floats | float:
    return 0.0 if rate is None else rate.sum(axis=tuple(range(2, rate.ndim)))
