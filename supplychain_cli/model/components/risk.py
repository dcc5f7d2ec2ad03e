"""`cost_at_risk`, as a threshold plus the expected excess over it (Rockafellar and Uryasev)."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.declared import FieldFacts, Objective
from supplychain_cli.model.model import Decision, Model
from supplychain_cli.model.objectives import objective_terms
from supplychain_cli.model.states import outcomes_of
from supplychain_cli.model.sums import ONE, Sum

THRESHOLD = Decision("threshold", "", "money")  # above the least that any outcome could cost
EXCESS = Decision("excess", "outcome", "money")
DECISIONS = THRESHOLD, EXCESS

TURNED_ON_BY = ("cost_at_risk",)
FIELDS = {"risk_level": FieldFacts(routable=True)}
OBJECTIVES = (
    Objective(
        "cost_at_risk",
        "Cost at risk",
        "The mean cost of the worst {tail} of outcomes.",
        "{money}",
        kind="money",
        paid="{money} at risk|of cost at risk",
        gained="{one_money} less at risk",
        constant_if="no cost depends on a decision",
        follows="cost",
        expected=False,
        only_capped=True,
        reads_status=True,
        in_periods="",
        position=13,
    ),
)


def decisions(model: Model) -> None:
    outcomes = outcomes_of(model.case, model.frame.states)
    index = model.index("outcome")
    parts = []
    for terms in objective_terms(model, "cost"):
        for number, path in enumerate(outcomes.path):
            own = terms.where(np.isin(terms.at["state"], path)) if "state" in terms.at else terms
            parts.append(
                Sum.of(own.entry, own.factor, {"outcome": np.full(len(own.entry), number)})
            )
    cost = Sum.joined(parts)
    ends = np.sort(
        [cost.factor * np.r_[x, 1, 0][cost.entry] for x in (model.lower, model.upper)], 0
    )
    least, most = (np.bincount(cost.at["outcome"], end, len(index)) for end in ends)
    floor = min(least.min(), 0.0)
    width = max(most.max(), 1.0) - min(least.min(), 0.0)
    model.share("outcome cost", cost + Sum.of(ONE, -floor, index.at))
    model.share("least cost", Sum(np.array([ONE]), np.array([floor]), {}))
    threshold = model.decide(THRESHOLD, width)
    above = index.totals(model.shared["outcome cost"])
    model.decide(EXCESS, width)

    def quantile(values: Floats) -> Floats:
        order = np.argsort(costs := above(values))
        below = np.cumsum(outcomes.probability[order])[:-1]
        return costs[order[[below.searchsorted(model.case.risk_level)]]]

    model.derived[THRESHOLD] = quantile
    model.derived[EXCESS] = lambda x: np.maximum(above(x) - x[threshold.entry], 0.0)


def rows(model: Model) -> None:
    rows = model.rows("excess", model.index("outcome"), lower=0)
    rows.add(model[EXCESS], model.shared["outcome cost"] * -1.0).put(model.entry(THRESHOLD, {}))
    rows.size = model.upper[model[THRESHOLD].entry[0]] / 2**14


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    if account == "cost_at_risk":
        chance = outcomes_of(model.case, model.frame.states).probability
        tail = model[EXCESS] * (chance / (1 - model.case.risk_level))
        yield "worst outcomes", model.shared["least cost"] + model[THRESHOLD] + tail
