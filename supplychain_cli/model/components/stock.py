"""What each site takes in and holds, and the balance between the two and what it ships."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, some
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.sites import open_at, running
from supplychain_cli.model.declared import FieldFacts
from supplychain_cli.model.model import Decision, ElasticField, Model
from supplychain_cli.model.sums import Places, Sum

AXES = "state product site"
INTAKE = Decision("intake", AXES, table="operations")
STOCK = Decision("stock", AXES, table="operations")
DECISIONS = INTAKE, STOCK

MAX_RATE = ElasticField("sites", "max_rate", +1, rank=2)
STORAGE = ElasticField("sites", "storage", +1, "amount", rank=4)
MIN_RATE = ElasticField("sites", "min_rate", -1, rank=5)
INITIAL_STOCK = ElasticField("sites", "initial_stock", -1, "amount", rank=7)

FIELDS = {
    "sites.initial_stock": FieldFacts("quantity"),
    "sites.min_rate": FieldFacts("quantity", minimum="goods"),
    "sites.max_rate": FieldFacts("quantity"),
    "sites.holding_cost": FieldFacts("unit cost", usual=True),
}


def holds(model: Model) -> Bools:
    """By site, whether it can have stock, if only at the start."""
    return (model.frame.storage > 0) | model.case.sites.initial_stock.any(axis=0) | model.elastic


def _passing(model: Model) -> Bools:
    """By site: a source that takes in just what it ships."""
    only_buys = ~model.frame.outputs.any(axis=0) & ~model.case.fed_sources
    return model.case.sites.source & only_buys & ~holds(model)


def _summed(model: Model, at: Places) -> Bools:
    """Where intake is no decision of its own."""
    return _passing(model)[at["site"]] | ~model.frame.read(model.frame.buys, at, "site")


def arrivals(model: Model, *, as_intake: bool) -> Sum:
    arrived = model.shared["arrived"]
    beside = model.frame.read(model.frame.beside_intake, arrived.at, "site")
    return arrived.where(beside != as_intake)


def decisions(model: Model) -> None:
    frame = model.frame
    sites = model.case.sites
    shipped = model.shared["shipped"]
    intake = model.decide(INTAKE, model.bounds.intake[frame.states.stage])
    parts = [
        arrivals(model, as_intake=True),
        shipped.where(_passing(model)[shipped.at["site"]]),
    ]
    parts += [model.shared["produced"]] if model.case.recipes else []
    model.define(INTAKE, _summed(model, intake.at), Sum.joined(parts))
    model.share("intake", intake)

    model.decide(STOCK, model.bounds.stock)
    present = (model.bounds.stock > 0) | (sites.initial_stock > 0)
    at = model.index(AXES, present).at
    parent = frame.states.parent[at["state"]]
    initial = frame.read(sites.initial_stock, at, "site") * (parent < 0)
    carried = Sum.of(model.entry(STOCK, {**at, "state": parent}), parent >= 0, at)
    model.share("opening", carried + Sum.of(open_at(model, at), initial, at))


def rows(model: Model) -> None:
    frame = model.frame
    sites = model.case.sites
    intake = model[INTAKE]
    stock = model[STOCK]
    change = model.shared["opening"] + stock * -1.0
    net = intake + model.shared["shipped"] * -1.0
    net += change * (1 / frame.states.duration[change.at["state"]])
    if frame.beside_intake.any():
        net += arrivals(model, as_intake=False)
    if model.case.recipes:
        net += model.shared["used"] * -1.0
    net = net.where(~_passing(model)[net.at["site"]])
    balance = model.rows("balance", model.index(AXES, dict(net.at)), 0, 0).add(net)
    if model.elastic:
        state = balance.at["state"]
        at_start = (frame.states.parent[state] < 0) / frame.states.duration[state]
        model.make_elastic(balance, INITIAL_STOCK, sites.initial_stock, -at_start)
        index = model.index("product site", sites.initial_stock > 0)
        kept = model.rows("initial_stock", index, upper=0)
        kept.put(
            open_at(model, {**index.at, "state": np.array(0)}), -index.pick(sites.initial_stock)
        )
        model.make_elastic(kept, INITIAL_STOCK, sites.initial_stock)

    shares = model.optional | frame.sized | (len(model.case.products) > 1)
    volume = model.case.volume[stock.at["product"]]
    opened = running(model)
    room = np.minimum(frame.by_variant("storage"), frame.storage[frame.variant_site])
    index = model.index("state site", dict(stock.where(shares[stock.at["site"]]).at))
    storage = model.rows("storage", index, upper=0)
    storage.add_matching(stock * volume, opened * -room[opened.at["variant"]])
    if "further_storage" in model.shared:
        storage.add_matching(model.shared["further_storage"] * -1.0)
    model.make_elastic(storage, STORAGE, sites.storage, movable=~frame.sized[index.at["site"]])
    model.tie("open_store", stock, open_at(model, stock.at), row=model.elastic | (volume == 0))
    model.tie("open_intake", intake, open_at(model, intake.at))
    _rates(model)


def _rates(model: Model) -> None:
    frame = model.frame
    sites = model.case.sites
    intake = model[INTAKE]
    least = frame.by_state(sites.min_rate) * frame.calm[:, None, None] * model.usable
    index = model.index(AXES, (least > 0) & frame.takes_in)
    minimum = model.rows("min_rate", index, lower=0).add_matching(intake)
    model.make_elastic(
        minimum.put(open_at(model, index.at), -index.pick(least)), MIN_RATE, sites.min_rate
    )
    # A source's is part of the bounds.
    limited = np.isfinite(frame.read(sites.max_rate, intake.at, "site"))
    limited &= model.elastic | _summed(model, intake.at)
    if sizes := model.case.sizes:  # these sites have their sizes' rows instead
        limited &= ~np.isin(intake.at["site"], sizes.site[np.isfinite(sizes.max_rate).any((0, 1))])
    index = model.index(AXES, dict(intake.where(limited).at))
    maximum = model.rows("max_rate", index, upper=frame.read(sites.max_rate, index.at, "site"))
    model.make_elastic(maximum.add_matching(intake), MAX_RATE, sites.max_rate)


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    if account == "operating":
        mean = (model.shared["opening"] + model[STOCK]) * 0.5
        yield "holding stock", model.charge(mean, model.case.sites.holding_cost, "site")


def varying(case: Case) -> dict[str, bool]:
    sites = case.sites
    stocked = ((sites.storage > 0) | (sites.initial_stock > 0)) & ~sites.closed
    return {"operating": some(sites.holding_cost * stocked)}
