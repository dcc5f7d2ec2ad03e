"""What sites take in and hold: rates, the balance of stock, and storage."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.components.recipes import counted_arrivals, made_and_used
from supplychain_cli.verify.quantity import Quantity
from supplychain_cli.verify.violations import Violation


def _stocks(batch: Batch) -> tuple[Floats, Floats]:
    """Opening and closing stock, by (plan, state, product, site)."""
    closing = batch.decision("operations", "stock")
    parent = batch.tree.parent
    opening = closing[:, parent]
    opening[:, parent < 0] = batch.case.sites.initial_stock * batch.running[:, :1, None]
    return opening, closing


def _may_take_in(batch: Batch) -> Bools:
    """By product and site: only there is a `min_rate` owed."""
    sites = batch.case.sites
    recipes = batch.case.recipes
    allowed = batch.case.spread(sites.handles & (sites.supplies | ~sites.source)).copy()
    if recipes is not None:
        site = recipes.site[recipes.part_recipe]
        part = recipes.part_product
        used = recipes.part_used
        allowed[part[used], site[used]] &= sites.source[site[used]]
        allowed[part[~used], site[~used]] = True
        allowed[recipes.product, recipes.site] = True
    return allowed


def check(batch: Batch) -> Iterator[Violation]:
    sites = batch.case.sites
    tree = batch.tree
    intake = Quantity(batch, "intake", batch.intake, "state product site")
    yield from intake.fails("range", "is below", "", 0.0)
    made, used = made_and_used(batch)
    arrived = counted_arrivals(batch)
    buys = sites.source & sites.supplies & sites.handles
    origin = "what arrives or is made," if batch.case.recipes else "what arrives,"
    yield from intake.fails("intake", "is not", origin, made + arrived, ~buys)
    if batch.case.recipes:
        yield from intake.fails("intake", "is below", origin, made + arrived, buys)
    least = batch.by_state(sites.min_rate)
    most = batch.by_state(sites.max_rate)
    least = np.maximum(least, batch.by_size(least, "min_rate"))
    most = np.minimum(most, batch.by_size(most, "max_rate"))
    least = least * batch.open_in[:, :, None] * _may_take_in(batch)
    yield from intake.fails("min_rate", "is below", "the minimum", least, tree.calm[:, None, None])
    yield from intake.fails("max_rate", "is above", "the maximum", most)

    opening, closing = _stocks(batch)
    stock = Quantity(batch, "closing stock", closing, "state product site")
    duration = tree.duration[:, None, None]
    gained = batch.intake + (batch.received - arrived)
    spent = batch.shipped + used
    left = opening + duration * (gained - spent)
    size = np.maximum(opening, duration * np.maximum(gained, spent))
    yield from stock.fails("range", "is below", "", 0.0)
    yield from stock.fails("balance", "is not", "what is left,", left, size=size)

    volume = batch.case.volume[:, None]
    if not volume.all():
        yield from stock.fails("closed site", "is above", "", 0.0, ~batch.open_in[:, :, None])
    stored = Quantity(batch, "stock", (closing * volume).sum(axis=2), "state site")
    room = batch.while_open(batch.by_size(sites.storage, "storage")[:, None])
    yield from stored.fails("storage", "is above", "the limit", room)


def operating(batch: Batch) -> Term:
    sites = batch.case.sites
    (opening, closing) = _stocks(batch)
    holding = batch.by_state(sites.holding_cost) * (opening + closing) / 2
    return Term(
        batch.by_size(batch.by_state(sites.unit_cost), "unit_cost") * batch.intake + holding
    )


def emissions(batch: Batch) -> Term:
    per_unit = batch.by_size(batch.by_state(batch.case.sites.emissions), "emissions")
    return Term(per_unit * batch.intake)


COMPONENT = Component(
    check,
    terms={"operating": operating, "emissions": emissions},
    tables={"operations": ("state product site", ("intake", "stock"))},
)
