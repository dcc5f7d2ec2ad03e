"""Sites that are built in one of several sizes."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from supplychain_cli.model.arrays import some
from supplychain_cli.model.case import START, Case, Sizes
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.components.stock import AXES, INTAKE
from supplychain_cli.model.model import Decision, ElasticField, Model
from supplychain_cli.model.sums import Sum

SIZE = Decision("size", "size", "whole", table="sites")
SIZE_RUNNING = Decision("size_running", "period size", "whole")  # where the site has a timing
SIZED_INTAKE = Decision("sized_intake", "state product size")  # for rates that differ by size
DECISIONS = SIZE, SIZE_RUNNING, SIZED_INTAKE

SIZE_CAPACITY = ElasticField("sizes", "capacity", +1, rank=0)
SIZE_STORAGE = ElasticField("sizes", "storage", +1, "amount", rank=4)

TURNED_ON_BY = ("sizes",)


def _placed(model: Model, terms: Sum) -> Sum:
    variant = len(model.case.sites.name) + terms.at["size"]
    return terms.by(site=model.frame.variant_site[variant], variant=variant)


def decisions(model: Model) -> None:
    frame = model.frame
    sites = model.case.sites
    on = model.by_period[OPEN]
    site = frame.variant_site[len(sites.name) :]
    size = _placed(model, model.decide(SIZE, model.usable[site]))
    on[:, size.at["variant"]] = model.ever[size.at["variant"]] = size.entry
    timed = (sites.timing != START) & model.usable
    running = _placed(model, model.decide(SIZE_RUNNING, timed[site]))
    on[running.at["period"], running.at["variant"]] = running.entry
    factors = model.entry(SIZE, running.at), on[running.at["period"], running.at["site"]]
    model.derived[SIZE_RUNNING] = lambda x: x[factors[0]] * x[factors[1]]

    rates = [frame.by_variant(name) for name in ("unit_cost", "emissions")]
    rates = [r[..., len(sites.name) :] for r in (*rates, *(m.site for m in model.case.measures))]
    first = site.searchsorted(site)
    differs = np.isin(site, site[np.any([(r != r[..., first]).any(axis=(0, 1)) for r in rates], 0)])
    most = model.bounds.intake[frame.states.stage][..., site] * differs
    intake = _placed(model, model.decide(SIZED_INTAKE, most))
    model.share("sized_intake", intake)
    # Where they do not differ, the first size's rates are charged.
    model.charged_as[site[first]] = np.where(differs, -1, len(sites.name) + first)
    model.derived[SIZED_INTAKE] = lambda x: (
        x[model.entry(INTAKE, intake.at)] * x[model.entry(SIZE, intake.at)]
    )


def _further(model: Model, figure: ElasticField, given: ArrayLike) -> Sum:
    """Room beyond a size's own, by state and site, which only a raise of that figure gives."""
    frame = model.frame
    site = model.frame.variant_site[len(model.case.sites.name) :]
    index = model.index("state size", model.usable[site])
    most = model.bounds.intake.max(axis=0) if figure.measure == "rate" else model.bounds.stock
    unit = model.case.sites.capacity_use if figure.measure == "rate" else model.case.volume[:, None]
    decision = Decision(f"further_{figure.field}", "state size")
    room = model.decide(decision, (most * unit).sum(axis=0)[site[index.at["size"]]], index=index)
    model.make_elastic(model.rows(decision.name, index, upper=0).add(room), figure, given)
    placed = _placed(model, room)
    switch = model.by_period[OPEN][frame.period[placed.at["state"]], placed.at["variant"]]
    model.tie(f"{decision.name}_in_use", room, switch, row=True)
    return placed


def rows(model: Model) -> None:
    if model.elastic and (sizes := model.case.sizes):
        capacity = sizes.capacity if len(sizes.capacity) > 1 else sizes.capacity[0, 0]
        model.share("further_capacity", _further(model, SIZE_CAPACITY, capacity))
        model.share("further_storage", _further(model, SIZE_STORAGE, sizes.storage))

    on = model.by_period[OPEN]
    size = _placed(model, model[SIZE])
    index = model.index("site", dict(size.at))
    model.rows("one_size", index, 0, 0).add(size).put(model.entry(OPEN, index.at), -1.0)

    running = _placed(model, model[SIZE_RUNNING])
    index = model.index("period site", dict(running.at))
    model.rows("size_in_period", index, 0, 0).add(running).put(on[tuple(index.at.values())], -1.0)
    model.tie("same_size", model[SIZE_RUNNING], model.entry(SIZE, running.at), row=True)

    intake = model.shared["sized_intake"]
    split = model.rows("intake_by_size", model.index(AXES, dict(intake.at)), 0, 0)
    split.add_matching(intake, model[INTAKE] * -1.0)
    switch = on[model.frame.period[intake.at["state"]], intake.at["variant"]]
    model.tie("size_in_use", model[SIZED_INTAKE], switch, row=True)
    # Without this, a little of a large size could lend its rates to a small one's whole intake.
    capacity = (
        model.frame.by_variant("capacity")
        + model.case.sites.max_expansion[model.frame.variant_site]
    )
    limited = intake.where(
        np.isfinite(model.frame.read(capacity, intake.at, "variant")) & (not model.elastic)
    )
    index = model.index("state size", dict(limited.at))
    at = {**index.at, "variant": len(model.case.sites.name) + index.at["size"]}
    within = model.rows("size_capacity", index, upper=0, use="choosing")
    within.add(limited * model.frame.read(model.case.sites.capacity_use, limited.at, "site"))
    within.put(
        on[model.frame.period[at["state"]], at["variant"]],
        -model.frame.read(capacity, at, "variant"),
    )


def as_today(case: Case) -> Case:
    """Keeps those of each site's sizes that need the least investment, which is usually none."""
    sizes = case.sizes
    assert sizes is not None
    count = len(case.sites.name)
    least = np.full(count, np.inf)
    np.minimum.at(least, sizes.site, sizes.investment)
    kept = np.flatnonzero(sizes.investment == least[sizes.site])
    arrays = {f.name: getattr(sizes, f.name)[..., kept] for f in fields(sizes) if f.name != "name"}
    sizes = Sizes(name=tuple(sizes.name[size] for size in kept), **arrays)
    largest: dict[str, Any] = {}
    for name in ("capacity", "storage", "fixed_cost"):
        largest[name] = np.where(np.isfinite(least), 0.0, getattr(case.sites, name))
        np.maximum.at(largest[name], sizes.site, arrays[name].reshape(-1, len(kept)).max(axis=0))
    both = np.append(np.arange(count), count + kept)
    measures = tuple(
        replace(measure, fixed=measure.fixed[both], site=measure.site[..., both])
        for measure in case.measures
    )
    return replace(case, sites=replace(case.sites, **largest), sizes=sizes, measures=measures)


def varying(case: Case) -> dict[str, bool]:
    sizes = case.sizes
    assert sizes is not None
    return {
        "investment": some(sizes.staged("investment")),
        "operating": some(sizes.fixed_cost, sizes.unit_cost),
        "emissions": some(sizes.fixed_emissions, sizes.emissions),
    }
