"""A plan's design, carried by name to a changed case and held there."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.decide.designs import Choices, choices_in
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import ONCE, START, Case, Limit
from supplychain_cli.model.components.optional_lanes import LANE_OPEN
from supplychain_cli.model.components.repairs import ADDED_RECOVERY
from supplychain_cli.model.components.sites import ADDED, OPEN
from supplychain_cli.model.components.sizes import SIZE, SIZE_RUNNING
from supplychain_cli.model.components.timing import RUNNING
from supplychain_cli.model.model import Model
from supplychain_cli.model.objectives import form_of, objective_terms
from supplychain_cli.model.plan import Plan, layout_of
from supplychain_cli.model.sums import Sum


@dataclass(frozen=True, eq=False)
class Built:
    """A design, in the terms of the case that it was chosen for."""

    case: Case
    choices: Choices
    added: Floats  # by site
    recovery: float


@dataclass(frozen=True, eq=False)
class Held:
    """The same in another case's terms. NaN marks a choice that this case leaves to be made."""

    case: Case  # without the limits on choice that the design breaks
    opened: Bools  # by site, in any period
    running: Floats  # (periods, sites)
    sizes: Floats
    lanes: Floats  # 1 for those that are not optional, or are chosen
    added: Floats
    recovery: float
    limits: tuple[Limit, ...] = ()  # all of the case's, to be told if they are broken
    service: float | None = None  # to be kept as far as it can be, though no rule requires it
    lost: int | None = None  # a site that is paid for, and of no use
    others: tuple[str, ...] | None = None  # as `Choices.others`; None leaves them to be chosen


def built_by(case: Case, plan: Plan) -> Built:
    layout = layout_of(case)
    recovery = float(plan.block(layout.added_recovery)[0])
    return Built(case, choices_in(case, layout, plan), plan.block(layout.added), recovery)


def held_in(case: Case, built: Built) -> Held:
    """A status that leaves no choice wins over the design. A new choice is not taken up."""
    sites = case.sites
    was = _positions(case.sites.name, built.case.sites.name)
    opened = np.where(was < 0, sites.existing, built.choices.opened[was])
    opened = np.where(sites.optional, opened, True) & ~sites.closed
    running = _running(case, built, was, opened)
    added = np.where(was < 0, 0.0, built.added[was]) * opened
    counts = [running[:, list(limit.sites)].sum(axis=1) for limit in case.limits]
    limits = tuple(
        limit
        for limit, count in zip(case.limits, counts, strict=True)
        if not ((count < limit.min_open) | (count > limit.max_open)).any()
    )
    stated = case.limits
    if limits != stated:
        case = replace(case, limits=limits)
    if (added > sites.max_expansion * (1 + 1e-9)).any():
        case = replace(
            case, sites=replace(sites, max_expansion=np.maximum(sites.max_expansion, added))
        )
    if built.recovery > case.recovery.max_added * (1 + 1e-9):
        case = replace(case, recovery=replace(case.recovery, max_added=built.recovery))
    sizes = _sizes(case, built, was, opened)
    lanes = 1.0 * _lanes(case, built)
    return Held(
        case,
        opened,
        running,
        sizes,
        lanes,
        added,
        built.recovery,
        stated,
        others=built.choices.others,
    )


def standing_in(today: Case) -> Held:
    """The sites of `todays_sites`. As in the baseline, lanes and sizes that tie are left free."""
    opened = ~today.sites.closed
    sizes = today.sizes
    return Held(
        case=today,
        opened=opened,
        running=np.tile(opened * 1.0, (len(today.periods), 1)),
        sizes=np.where(opened[sizes.site], np.nan, 0.0) if sizes else np.zeros(0),
        lanes=np.where(today.lanes.optional, np.nan, 1.0),
        added=np.zeros(len(opened)),
        recovery=0.0,
    )


def departures(held: Held, built: Built) -> Iterator[str]:
    """Sentences on where the changed case does not let the design stand."""
    case = held.case
    before = dict(zip(built.case.sites.name, built.choices.opened, strict=True))
    for name in (name for name in before if before[name] and name not in case.sites.name):
        yield f"The changed case has no site {name}, so it is left out with all its costs."
    for site, name in enumerate(case.sites.name):
        if held.opened[site] and not before.get(name):
            yield f"The changes open {name}, which is not part of the design."
        elif before.get(name) and not held.opened[site]:
            yield f"The changes close {name}, so neither its fixed cost nor its investment is paid."
        elif name in before and len(case.periods) == len(built.case.periods):
            was = built.choices.running[:, built.case.sites.name.index(name)]
            if (held.running[:, site] == ~was).any():
                yield f"The changes keep {name} open in every period."
        if np.isnan(held.running[:, site]).any():
            yield f"The design's periods for {name} no longer fit, so they are chosen anew."
        if case.sizes and np.isnan(held.sizes[case.sizes.site == site]).any():
            yield f"The design has none of the sizes of {name}, so one is chosen anew."


def exceeded(case: Case, held: Held) -> Iterator[str]:
    """The case's bounds on what is added, where the design has more."""
    for site in np.flatnonzero(held.case.sites.max_expansion > case.sites.max_expansion):
        yield f"the max_expansion of {case.sites.name[site]}"
    if held.case.recovery != case.recovery:
        yield "recovery.max_added"


def usable_case(held: Held) -> Case:
    """Without the lanes that the design cannot use, which are most of a large network's."""
    case = held.case
    lanes = held.case.lanes
    ends = np.r_[held.opened, np.ones(len(case.customers.name), bool)]
    usable = (held.lanes != 0) & ends[lanes.origin] & ends[lanes.destination]
    return replace(case, lanes=replace(lanes, carries=lanes.carries & usable), limits=())


def hold(model: Model, held: Held) -> None:
    """Fix the design's entries, before the model has its rows."""
    if held.recovery and not model.case.disruptions:  # it is of no use now, and is still paid for
        entry = model.decide(ADDED_RECOVERY, held.recovery).entry
        price = form_of(model, *objective_terms(model, "cost"))[entry]
        model.share("least cost", Sum(entry, price, {}))
    site = model.frame.variant_site[len(held.opened) :]
    running = held.running[:, site]
    for decision, values in (
        (OPEN, held.opened),
        (RUNNING, held.running),
        (SIZE, held.sizes),
        (SIZE_RUNNING, np.where((running == 0) | (held.sizes == 0), 0.0, running * held.sizes)),
        (LANE_OPEN, held.lanes),
        (ADDED, held.added),
        (ADDED_RECOVERY, held.recovery),
    ):
        if decision in model.entries:
            value = model.entries[decision].cells.pick(values)
            entry = model[decision].entry[~np.isnan(value)]
            model.lower[entry] = model.upper[entry] = value[~np.isnan(value)]
    for decision in model.entries:
        if decision.wording and held.others is not None:
            own = model[decision]
            taken = np.isin(model.frame.worded(decision.wording, own.at), held.others)
            model.lower[own.entry] = model.upper[own.entry] = taken


def _positions(names: Sequence[Hashable], among: Sequence[Hashable]) -> Ints:
    known = {name: position for position, name in enumerate(among)}
    return np.array([known.get(name, -1) for name in names], int)


def _running(case: Case, built: Built, was: Ints, opened: Bools) -> Floats:
    period = _positions(*([p.name for p in own.periods] for own in (case, built.case)))
    before = built.choices.running
    running = np.tile(opened * 1.0, (len(period), 1))
    timed = (case.sites.timing != START) & opened & (was >= 0)
    for site in np.flatnonzero(timed & (before != before[0])[:, was].any(axis=0)):
        own = before[period, was[site]] * 1.0
        steps = np.diff(own) * (-1 if case.sites.existing[site] else 1)
        fits = own.any() and (case.sites.timing[site] != ONCE or (steps >= 0).all())
        running[:, site] = own if fits and (period >= 0).all() else np.nan
    return running


def _sizes(case: Case, built: Built, was: Ints, opened: Bools) -> Floats:
    if (sizes := case.sizes) is None:
        return np.zeros(0)
    chosen = np.array(
        [
            built.choices.sizes.get(was[s]) == name
            for s, name in zip(sizes.site, sizes.name, strict=True)
        ]
    )
    return np.where(
        opened[sizes.site], np.where(np.isin(sizes.site, sizes.site[chosen]), chosen, np.nan), 0.0
    )


def _lanes(case: Case, built: Built) -> Bools:
    usable = ~case.lanes.optional
    old = built.case.lanes
    if not usable.all():
        had = ~old.optional & old.carries.any(axis=(0, 1))
        had[list(built.choices.lanes)] = True
        names = _lane_names(case, ~usable), _lane_names(built.case, had)
        usable[~usable] = _positions(*names) >= 0
    return usable


def _lane_names(case: Case, which: Bools) -> list[Hashable]:
    lanes = case.lanes
    names = case.node_names
    modes = (*case.modes, None)
    ends = (column[which].tolist() for column in (lanes.origin, lanes.destination, lanes.mode))
    # A site and a customer may share a name.
    return [
        (names[start], names[end], end < len(case.sites.name), modes[mode])
        for start, end, mode in zip(*ends, strict=True)
    ]
