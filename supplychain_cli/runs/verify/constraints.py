"""The decisions' ranges, and the constraints on sites and customers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.runs.verify.ledger import Ledger, while_open
from supplychain_cli.runs.verify.violations import Violation, differs, examples, exceeds

RELATIONS = {
    "is above": exceeds,
    "is below": lambda value, bound, size: exceeds(bound, value, size),
    "is not": differs,
}
EVERYWHERE = np.array(True)


@dataclass(frozen=True, eq=False)
class Quantity:
    """An array over plans and `axes`, to be held against bounds."""

    ledger: Ledger
    name: str
    values: Floats
    axes: str

    def fails(
        self,
        rule: str,
        relation: str,
        bound_name: str,
        bound: Floats | float,
        where: Bools = EVERYWHERE,
        size: Floats | float = 0.0,
    ) -> Iterator[Violation]:
        """A violation for each place at which the relation to the bound is true."""
        for at in examples(RELATIONS[relation](self.values, bound, size) & where):
            limit = f"{bound_name} {np.broadcast_to(bound, self.values.shape)[at]:.10g}".strip()
            message = f"{self.name} {self.values[at]:.10g} {relation} {limit}{self._place(at[1:])}"
            yield Violation(rule, message, self.ledger.first + at[0] + 1)

    def _place(self, at: tuple[int, ...]) -> str:
        case = self.ledger.case
        names = {
            "state": self.ledger.tree.label,
            "product": case.products,
            "site": case.sites.name,
            "customer": case.customers.name,
        }
        parts = [names[axis][n] for axis, n in zip(self.axes.split(), at, strict=True)]
        return f" ({', '.join(reversed(parts))})" if parts else ""


def design_violations(ledger: Ledger) -> Iterator[Violation]:
    case, sites = ledger.case, ledger.case.sites
    opened = Quantity(ledger, "open", ledger.open, "site")
    allowed = np.where(sites.optional, ledger.open > 0.5, ~sites.closed).astype(float)
    yield from opened.fails("status", "is not", "", allowed)

    added = Quantity(ledger, "added capacity", ledger.added, "site")
    most = while_open(sites.max_expansion, ledger.open)
    yield from added.fails("range", "is below", "", 0.0)
    yield from added.fails("max_expansion", "is above", "the limit", most)

    recovery = Quantity(ledger, "added recovery", ledger.added_recovery, "")
    yield from recovery.fails("range", "is below", "", 0.0)
    yield from recovery.fails("max_added", "is above", "the limit", case.recovery.max_added)

    for limit in case.limits:
        count = ledger.open[:, list(limit.sites)].sum(axis=1)
        chosen = Quantity(ledger, f"{limit.label}: the number open", count, "")
        yield from chosen.fails("limits", "is below", "min_open", limit.min_open)
        yield from chosen.fails("limits", "is above", "max_open", limit.max_open)


def site_violations(ledger: Ledger) -> Iterator[Violation]:
    sites, tree = ledger.case.sites, ledger.tree
    intake = Quantity(ledger, "intake", ledger.intake, "state product site")
    yield from intake.fails("range", "is below", "", 0.0)
    yield from intake.fails("intake", "is not", "what arrives,", ledger.received, ~sites.source)
    least = ledger.by_state(sites.min_rate) * ledger.open[:, None, None]
    yield from intake.fails("min_rate", "is below", "the minimum", least, tree.calm[:, None, None])
    yield from intake.fails("max_rate", "is above", "the maximum", ledger.by_state(sites.max_rate))

    stock = Quantity(ledger, "closing stock", ledger.stock, "state product site")
    duration = tree.duration[:, None, None]
    left = ledger.opening + duration * (ledger.intake - ledger.shipped)
    size = np.maximum(ledger.opening, duration * np.maximum(ledger.intake, ledger.shipped))
    yield from stock.fails("range", "is below", "", 0.0)
    yield from stock.fails("balance", "is not", "what is left,", left, size=size)

    stored = Quantity(ledger, "stock", ledger.stock.sum(axis=2), "state site")
    room = while_open(sites.storage, ledger.open)[:, None]
    yield from stored.fails("storage", "is above", "the limit", room)

    for name, rate in (("intake", ledger.intake), ("shipping", ledger.shipped)):
        used = Quantity(ledger, name, rate.sum(axis=2), "state site")
        yield from used.fails("capacity", "is above", "the available", ledger.available)


def customer_violations(ledger: Ledger) -> Iterator[Violation]:
    customers = ledger.case.customers
    demand = ledger.by_state(customers.demand)
    level = Quantity(ledger, "promised level", ledger.level, "product customer")
    delivered = Quantity(ledger, "delivery", ledger.delivered, "state product customer")
    if not ledger.case.disruptions:
        least = customers.min_service * demand
        yield from level.fails("range", "is not", "", 0.0)
        yield from delivered.fails("min_service", "is below", "the minimum", least)
        yield from delivered.fails("demand", "is above", "the demand", demand)
        return
    promised, calm = ledger.level[:, None] * demand, ledger.tree.calm[:, None, None]
    yield from level.fails("min_service", "is below", "the minimum", customers.min_service)
    yield from level.fails("range", "is above", "", 1.0)
    yield from delivered.fails("promise", "is below", "the promised", promised, calm)
    yield from delivered.fails("promise", "is above", "the promised", promised)


def repair_violations(ledger: Ledger) -> Iterator[Violation]:
    case, tree = ledger.case, ledger.tree
    restored = Quantity(ledger, "restored capacity", ledger.restored, "state site")
    yield from restored.fails("range", "is below", "", 0.0)

    so_far = ledger.restored_before + ledger.restored
    repaired = Quantity(ledger, "capacity restored so far", so_far, "state site")
    yield from repaired.fails("repair", "is above", "the lost", ledger.lost)

    spent = (ledger.restored * case.sites.recovery_effort).sum(axis=2)
    budget = (case.recovery.available + ledger.added_recovery)[:, None] * tree.duration
    effort = Quantity(ledger, "recovery effort", spent, "state")
    yield from effort.fails("recovery", "is above", "the available", budget)
