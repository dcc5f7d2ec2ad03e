"""When sites open and close, and what they pay for it."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import ONCE, SEASONAL, START
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.violations import Violation, examples


def check(batch: Batch) -> Iterator[Violation]:
    sites = batch.case.sites
    running = batch.running
    opens = (running[:, 1:] & ~running[:, :-1]).any(axis=1)
    closes = (running[:, :-1] & ~running[:, 1:]).any(axis=1)
    checks = (
        (running.any(axis=1) != (batch.open > 0.5), "has open_periods that contradict open"),
        ((sites.timing == START) & (opens | closes), "is open in some periods only"),
        ((sites.timing != START) & sites.existing & opens, "opens again after it has closed"),
        ((sites.timing == ONCE) & ~sites.existing & closes, "closes after it has opened"),
    )
    for broken, problem in checks:
        for plan, site in examples(broken):
            yield Violation("timing", f"{sites.name[site]} {problem}", batch.first + plan + 1)


def investment(batch: Batch) -> Term:
    """Each payment is spread over its period, where it is discounted like any other."""
    sites = batch.case.sites
    sizes = batch.case.sizes
    running = batch.running
    period = batch.tree.period[:, None]
    price = _by_state(batch, sites.investment, sites.investment_by_stage) * sites.optional
    # A case may have been given another status since its prices by period were read.
    price = np.where(
        (sites.timing == ONCE) & ~sites.existing, price, sites.investment * sites.optional
    )
    if sizes is not None:
        price = np.c_[price, _by_state(batch, sizes.investment, sizes.investment_by_stage)]
    opens = np.where(sites.timing == SEASONAL, 0, running.argmax(axis=1))
    paid = batch.of_size(price) * batch.open[:, None] * (opens[:, None] == period)
    closed = sites.existing & ~running.all(axis=1)
    closes = closed[:, None] & (running.argmin(axis=1)[:, None] == period)
    paid = paid + closes * _by_state(batch, sites.closing_cost, sites.closing_cost_by_stage)
    return Term(fixed=paid / batch.tree.duration[:, None])


def _by_state(batch: Batch, plain: Floats, by_stage: Floats) -> Floats:
    varying = batch.in_all(by_stage)
    return np.where(np.isnan(varying), plain, varying)


COMPONENT = Component(check, terms={"investment": investment})
