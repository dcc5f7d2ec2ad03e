"""Which sites are open, how far they are expanded, and the limits on their number."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints, some
from supplychain_cli.model.case import ONCE, Case
from supplychain_cli.model.declared import FieldFacts, Misfit, Objective
from supplychain_cli.model.model import Decision, ElasticField, Model
from supplychain_cli.model.sums import ONE, ZERO, Places, Sum

OPEN = Decision("open", "site", "whole", table="sites")
ADDED = Decision("added", "site", table="sites", column="added_capacity")
DECISIONS = OPEN, ADDED

MAX_OPEN = ElasticField("limits", "max_open", +1, "count", rank=9)
MIN_OPEN = ElasticField("limits", "min_open", -1, "count", rank=10)
MAY_OPEN = ElasticField(
    "sites", "status", +1, "count", rank=11, advice="Allow opening", value="optional"
)
MAY_CLOSE = ElasticField(
    "sites", "status", -1, "count", rank=12, advice="Allow closing", value="optional"
)

FIELDS = {
    "sites.max_expansion": FieldFacts("quantity"),
    "sites.unit_cost": FieldFacts("unit cost", usual=True),
    "sites.expansion_cost": FieldFacts("unit cost", usual=True),
    "sites.fixed_cost": FieldFacts("lump sum", usual=True),
    "sites.investment": FieldFacts("lump sum", usual=True),
    "sites.closing_cost": FieldFacts("lump sum", routable=True),
    "sites.emissions": FieldFacts("emissions", usual=True),
    "sites.existing": FieldFacts(routable=True),
    "sites.fixed_cost_by_stage": FieldFacts(routable=True),
    "sites.investment_by_stage": FieldFacts(routable=True),
    "sites.closing_cost_by_stage": FieldFacts(routable=True),
}
OBJECTIVES = (
    Objective(
        "site_count",
        "Site count",
        "Optional and existing sites that are open, averaged over time.",
        "sites",
        over_time="other",
        paid="open sites",
        gained="site fewer",
        constant_if="no site is optional or existing",
        reads_status=True,
        in_periods="time",
        position=12,
    ),
)


def open_at(model: Model, at: Places) -> Ints:
    """The entry that says whether the site is open, at each of these places."""
    return model.by_period[OPEN][model.frame.period[at["state"]], at["site"]]


def running(model: Model) -> Sum:
    """Whether each site is open in each state; for a site with sizes, whether each of these is."""
    frame = model.frame
    variants = _leaves(model)
    state, variant = (
        x.ravel() for x in np.meshgrid(np.arange(len(frame.states)), variants, indexing="ij")
    )
    at = {"state": state, "site": frame.variant_site[variant], "variant": variant}
    return Sum.of(model.by_period[OPEN][frame.period[state], variant], 1.0, at)


def intake_by_variant(model: Model) -> Sum:
    intake = model.shared["intake"]
    intake = intake.by(variant=model.charged_as[intake.at["site"]])
    intake = intake.where(intake.at["variant"] >= 0)
    return intake + model.shared["sized_intake"] if "sized_intake" in model.shared else intake


def _leaves(model: Model) -> Ints:
    """The variants that have fields of their own: sizes, and sites without any."""
    sized = model.frame.sized
    return np.flatnonzero(np.r_[~sized, np.ones(len(model.ever) - len(sized), bool)])


def decisions(model: Model) -> None:
    sites = model.case.sites
    everywhere = model.index("site").at
    model.decide(OPEN, model.usable, model.usable & ~model.optional)
    model.decide(ADDED, sites.max_expansion * model.usable)
    model.ever[: len(sites.name)] = model.entry(OPEN, everywhere)
    for decision, entries in ((OPEN, model.ever), (ADDED, model.entry(ADDED, everywhere))):
        model.by_period[decision] = np.tile(entries, (len(model.case.periods), 1))


def rows(model: Model) -> None:
    case = model.case
    added = model[ADDED]
    opened = model[OPEN]
    model.tie("expansion", added, model.entry(OPEN, added.at), row=True)
    if model.elastic:
        fixed = ~case.sites.closed & ~case.sites.optional
        closed = model.rows("status", model.index("site", case.sites.closed), upper=0).add_matching(
            opened
        )
        model.make_elastic(closed, MAY_OPEN, fixed)
        model.make_elastic(
            model.rows("status", model.index("site", fixed), 1).add_matching(opened),
            MAY_CLOSE,
            fixed,
        )

    fewest, most = ([getattr(x, f) for x in case.limits] for f in ("min_open", "max_open"))
    periods = np.arange(len(case.periods) if case.sites.timing.any() else 1)
    index = model.index("period limit" if len(periods) > 1 else "limit")
    low, high = (np.array(counts, float)[index.at["limit"]] for counts in (fewest, most))
    limits = model.rows("limit", index, low, high, "choosing")
    for number, limit in enumerate(case.limits):
        period, site = (x.ravel() for x in np.meshgrid(periods, np.array(limit.sites, int)))
        at = {"period": period, "limit": np.full(len(site), number)}
        limits.add(Sum.of(model.by_period[OPEN][period, site], 1.0, at))
    model.make_elastic(limits, MAX_OPEN, most, index=model.index("limit"))
    model.make_elastic(limits, MIN_OPEN, fewest, index=model.index("limit"))


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    frame = model.frame
    sites = model.case.sites
    if account == "investment":
        variant = _leaves(model)
        added = model[ADDED]
        site = frame.variant_site[variant]
        stated = np.r_[sites.investment, model.case.sizes.investment if model.case.sizes else []]
        price = stated[variant] * (sites.optional | frame.sized)[site]
        later = (sites.timing == ONCE)[site] & ~sites.existing[site]
        yield "opening sites", Sum.of(model.ever[variant], price * ~later, {"site": site})
        yield "opening sites", _changes(model, variant[later], frame.by_variant("investment"), ZERO)
        closing = np.flatnonzero(sites.existing)
        yield "closing sites", _changes(model, closing, -sites.staged("closing_cost"), ONE)
        yield "added capacity", added * sites.expansion_cost[added.at["site"]]
    elif account in ("operating", "emissions"):
        fixed, rate = (
            ("fixed_cost", "unit_cost")
            if account == "operating"
            else ("fixed_emissions", "emissions")
        )
        yield (
            "fixed costs",
            model.charge(model.certain(running(model)), frame.by_variant(fixed), "variant"),
        )
        yield (
            "making and receiving",
            model.charge(intake_by_variant(model), frame.by_variant(rate), "variant"),
        )
    elif account == "site_count":
        count = model.charge(model.certain(running(model)), sites.optional * 1.0, "site")
        yield "open sites", count * (1 / frame.horizon)


def _changes(model: Model, variants: Ints, price: Floats, before: int) -> Sum:
    """The † price of opening each variant at the start of a period; closing it earns as much."""
    on = model.by_period[OPEN][:, variants]
    on = np.r_[np.full((1, len(variants)), before), on]
    state, n = np.indices((len(model.frame.states), len(variants))).reshape(2, -1)
    earlier, now = (on[model.frame.period[state] + step, n] for step in (0, 1))
    paid = model.frame.read(price, {"state": state, "variant": variants[n]}, "variant")
    paid = paid * (earlier != now)
    at = {"state": state, "site": model.frame.variant_site[variants[n]]}
    return model.certain(Sum.of(now, paid, at) + Sum.of(earlier, -paid, at))


def varying(case: Case) -> dict[str, bool]:
    sites = case.sites
    usable = ~sites.closed
    expansion = sites.expansion_cost * sites.max_expansion * usable
    opening = sites.staged("investment") * sites.optional
    return {
        "investment": some(sites.staged("closing_cost"), opening, expansion),
        "operating": some(sites.fixed_cost * sites.optional, sites.unit_cost * usable),
        "emissions": some(sites.fixed_emissions * sites.optional, sites.emissions * usable),
        "site_count": some(sites.optional),
    }


def misfits(case: Case) -> Iterator[Misfit]:
    sites = case.sites
    for name, payer in (("investment", ~sites.existing), ("closing_cost", sites.existing)):
        varies = ~np.isnan(getattr(sites, f"{name}_by_stage")).all(axis=(0, 1))
        if name == "investment" and (sizes := case.sizes):
            varies[sizes.site[~np.isnan(sizes.investment_by_stage).all(axis=(0, 1))]] = True
        yield Misfit(
            f"sites.{name}",
            varies & ~sites.closed & ~(payer & (sites.timing == ONCE)),
            "it differs by period, but {} can pay only at the start, so the first period's holds",
            "Only a site with 'timing: once' pays later: if optional its investment, and if "
            "existing its closing_cost.",
            is_error=False,
        )


def as_today(case: Case) -> Case:
    case = case.with_field("sites.closing_cost", case.sites.closing_cost * case.sites.existing)
    return case.with_field("sites.max_expansion", np.zeros_like(case.sites.max_expansion))
