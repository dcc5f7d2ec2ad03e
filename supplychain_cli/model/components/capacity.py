"""What a site can take in and ship, and how much of that is spare."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import some
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.sites import ADDED, OPEN, open_at, running
from supplychain_cli.model.components.stock import arrivals, holds
from supplychain_cli.model.declared import FieldFacts, Objective
from supplychain_cli.model.model import ElasticField, Model
from supplychain_cli.model.sums import Sum

CAPACITY = ElasticField("sites", "capacity", +1, rank=0)

FIELDS = {"sites.capacity": FieldFacts("quantity", usual=True, instead="max_rate")}
OBJECTIVES = (
    Objective(
        "flexibility",
        "Flexibility",
        "Spare capacity at the open sites, weighted by site.",
        "{quantity}",
        sense="max",
        constant_if="no site has both a capacity and a flexibility_weight",
        reads_capacity=True,
        position=4,
    ),
)


def decisions(model: Model) -> None:
    model.share("capacity", _limited(model, Sum.joined(_full(model))))


def _full(model: Model) -> tuple[Sum, Sum]:
    """The capacity of what is open, which may be infinite, and what is added to it."""
    frame = model.frame
    opened = running(model)
    at = model.index("state site").at
    added = Sum.of(model.by_period[ADDED][frame.period[at["state"]], at["site"]], 1.0, at)
    return opened * frame.read(frame.by_variant("capacity"), opened.at, "variant"), added


def _limited(model: Model, terms: Sum) -> Sum:
    return terms.where(model.frame.limited[terms.at["state"], terms.at["site"]])


def _standing(model: Model, terms: Sum) -> Sum:
    share = 1 - model.frame.impact[terms.at["state"], terms.at["site"]]
    return terms.where(share > 0) * share[share > 0]


def _load(model: Model, name: str) -> Sum:
    goods = model.shared[name]
    return goods * model.frame.read(model.case.sites.capacity_use, goods.at, "site")


def rows(model: Model) -> None:
    frame = model.frame
    sites = model.case.sites
    shipped = model.shared["shipped"]
    base, added = _full(model)
    finite = dict(base.where(np.isfinite(base.factor)).at)
    base = _standing(model, base)
    added = _standing(model, added)
    # Elsewhere a site takes in no more than it ships.
    absorbs = holds(model) | frame.outputs.any(axis=0)
    field = frame.by_variant("capacity")[..., : len(sites.name)]
    for name, where, load in (
        ("shipping_capacity", model.usable, _load(model, "shipped")),
        ("intake_capacity", absorbs, _load(model, "intake")),
    ):
        index = model.index("state site", {a: p[where[finite["site"]]] for a, p in finite.items()})
        # Capacity beyond all that could pass would only let a barely open site do the work.
        most = np.append(index.totals(load)(model.upper), 0.0)[index.find(base.at)]
        usable = Sum(base.entry, np.minimum(base.factor, most), base.at) + added
        usable += _limited(model, model.shared["repaired"])
        if "further_capacity" in model.shared:
            usable += _standing(model, model.shared["further_capacity"])
        capacity = model.rows(name, index, upper=0).add_matching(load, usable * -1.0)
        standing = 1 - index.pick(frame.impact)
        plain = ~frame.sized[index.at["site"]]
        model.make_elastic(
            capacity, CAPACITY, field if len(field) > 1 else field[0, 0], -standing, plain
        )
    lost = model.index("state site", (frame.impact >= 1) & ~frame.limited)
    model.rows("lost_site", lost, upper=0).add_matching(
        *(model.shared[x] for x in ("shipped", "arrived", "intake"))
    )

    # A closed site has no stock, so if it ships nothing it takes in nothing.
    unbounded = model.elastic | ~frame.limited | (sites.capacity_use == 0).any(axis=0)
    index = model.index("state site", model.optional & unbounded)
    most = index.totals(shipped)(model.upper)
    opening = model.shared["opening"]
    sources = model.shared["intake"] + opening * (1 / frame.states.duration[opening.at["state"]])
    sources += arrivals(model, as_intake=False)
    most = most if model.case.recipes else np.minimum(most, index.totals(sources)(model.upper))
    closed = model.rows("closed_site", index, upper=0, use="choosing").add_matching(shipped)
    closed.put(open_at(model, index.at), -most)
    if not model.elastic:
        _covers(model)


def _covers(model: Model) -> None:
    """Implied by the other rows, but HiGHS derives strong cuts from them in this form."""
    covers = model.frame.covers
    needs = [cover.capacity * (1 - 1e-12) for cover in covers]
    rows = model.rows("cover", model.index("cover"), needs, use="choosing")
    for number, cover in enumerate(covers):
        at = {"site": cover.sites, "cover": np.full(len(cover.sites), number)}
        most = np.minimum(model.case.sites.capacity[cover.sites], cover.capacity)
        rows.add(Sum.of(model.entry(OPEN, at), most, at), Sum.of(model.entry(ADDED, at), 1.0, at))


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    if account == "flexibility":
        spare = _standing(model, model.shared["capacity"]) + model.shared["repaired"]
        spare = _limited(model, spare + _load(model, "shipped") * -1.0)
        yield "spare capacity", model.charge(spare, model.case.sites.flexibility_weight, "site")


def varying(case: Case) -> dict[str, bool]:
    limited = np.isfinite(case.sites.capacity) & ~case.sites.closed
    return {"flexibility": some(case.sites.flexibility_weight * limited)}
