"""The linear objectives, from the components' terms: the one definition that all solvers use."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.declared import Objective
from supplychain_cli.model.model import Model
from supplychain_cli.model.sums import Sum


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


def form_of(model: Model, *sums: Sum) -> Floats:
    """The expected value's coefficient on each entry, then its constant, and a last 0."""
    size, form = len(model.upper) + 2, np.zeros(len(model.upper) + 2)
    for terms in sums:
        chance = model.frame.states.probability[terms.at["state"]] if "state" in terms.at else 1.0
        form += np.bincount(terms.entry % size, terms.factor * chance, size)
    return form
