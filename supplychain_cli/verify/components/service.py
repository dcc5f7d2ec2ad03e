"""Deliveries to customers, held against their demand and the levels promised to them."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.quantity import Quantity
from supplychain_cli.verify.violations import Violation


def check(batch: Batch) -> Iterator[Violation]:
    customers = batch.case.customers
    demand = batch.by_state(customers.demand)
    level = Quantity(
        batch, "promised level", batch.decision("promises", "level"), "product customer"
    )
    delivered = Quantity(batch, "delivery", batch.delivered, "state product customer")
    if not batch.case.disruptions:
        least = customers.min_service * demand
        yield from level.fails("range", "is not", "", 0.0)
        yield from delivered.fails("min_service", "is below", "the minimum", least)
        yield from delivered.fails("demand", "is above", "the demand", demand)
        return
    promised = level.values[:, None] * demand
    calm = batch.tree.calm[:, None, None]
    yield from level.fails("min_service", "is below", "the minimum", customers.min_service)
    yield from level.fails("range", "is above", "", 1.0)
    yield from delivered.fails("promise", "is below", "the promised", promised, calm)
    yield from delivered.fails("promise", "is above", "the promised", promised)


def _missing(batch: Batch, share: Floats | float) -> Floats:
    """What is not delivered of this share of demand. A trace is rounding, and costs nothing."""
    demand = batch.by_state(batch.case.customers.demand)
    missing = share * demand - batch.delivered
    return np.where(missing > 1e-12 * demand, missing, 0.0)


def _shortfall(batch: Batch) -> Floats:
    missing = _missing(batch, batch.decision("promises", "level")[:, None])
    return np.where(batch.tree.calm[:, None, None], 0.0, missing)


def operating(batch: Batch) -> Term:
    customers = batch.case.customers
    by_state = batch.by_state
    penalty = by_state(customers.penalty)
    lost_sale = by_state(customers.lost_sale_cost)
    demand = by_state(customers.demand)
    partly = demand - batch.delivered > 1e-13 * demand
    charged = penalty * _shortfall(batch) + lost_sale * _missing(batch, 1.0)
    return Term(charged, cancelled=(penalty + lost_sale) * demand * partly)


def service(batch: Batch) -> Term:
    demand = batch.by_state(batch.case.customers.demand).sum(axis=(1, 2))
    delivered = batch.delivered.sum(axis=(2, 3))
    return Term(np.divide(delivered, demand, out=np.ones(delivered.shape), where=demand > 0))


COMPONENT = Component(
    check,
    terms={
        "operating": operating,
        "revenue": lambda batch: Term(batch.by_state(batch.case.customers.price) * batch.taken),
        "service": service,
        "systemic_impact": lambda batch: Term(_shortfall(batch), cancelled=batch.delivered),
    },
    tables={"promises": ("product customer", ("level",))},
)
