"""A site's intake and its shipments each fit into the capacity that is available."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.quantity import Quantity
from supplychain_cli.verify.violations import Violation


def limited(batch: Batch) -> Bools:
    """By (state, site): whether it has a capacity, whatever its size."""
    sites = batch.case.sites
    sizes = batch.case.sizes
    varying = batch.in_all(sites.capacity_by_stage)
    largest = np.where(np.isnan(varying), sites.capacity, varying)
    if sizes is not None:
        largest[:, sizes.site] = 0.0
        np.maximum.at(largest.T, sizes.site, batch.in_all(sizes.capacity).T)
    return np.isfinite(largest)


def capacities(batch: Batch) -> tuple[Floats, Floats, Floats]:
    """By (plan, state, site): the capacity available, lost, and restored in earlier states."""
    restored = batch.decision("repairs", "restored")
    earlier = np.zeros_like(restored)
    for state, parent in enumerate(batch.tree.parent):
        if parent >= 0:
            earlier[:, state] = earlier[:, parent] + restored[:, parent]
    full = batch.while_open(batch.staged("capacity") + batch.added[:, None])
    lost = batch.tree.impact * np.where(np.isfinite(full), full, 0.0)
    return full - lost + earlier, lost, earlier


def _taken(batch: Batch, rate: Floats) -> Floats:
    return (rate * batch.case.sites.capacity_use).sum(axis=2)


def check(batch: Batch) -> Iterator[Violation]:
    available, _, _ = capacities(batch)
    for name, rate in (("intake", batch.intake), ("shipping", batch.shipped)):
        used = Quantity(batch, name, _taken(batch, rate), "state site")
        yield from used.fails("capacity", "is above", "the available", available)
    if not batch.case.sites.capacity_use.all():
        intake = Quantity(batch, "intake", batch.intake.sum(axis=2), "state site")
        yield from intake.fails("closed site", "is above", "", 0.0, ~batch.open_in)
    if (stopped := (batch.tree.impact >= 1) & ~limited(batch)).any():
        activity = (batch.intake + batch.received + batch.shipped).sum(axis=2)
        moved = Quantity(batch, "what is taken in, received and shipped", activity, "state site")
        yield from moved.fails("disruption", "is above", "", 0.0, stopped)


def flexibility(batch: Batch) -> Term:
    counted = limited(batch)
    weight = batch.case.sites.flexibility_weight
    available = weight * np.where(counted, capacities(batch)[0], 0.0)
    return Term(available - weight * counted * _taken(batch, batch.shipped), cancelled=available)


COMPONENT = Component(check, terms={"flexibility": flexibility})
