"""A front grouped by design: which sites a plan opens, when and how large, and its chosen lanes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from supplychain_cli.model.arrays import Bools, Ints
from supplychain_cli.model.case import START, Case
from supplychain_cli.model.components import stored_decisions
from supplychain_cli.model.frame import frame_of
from supplychain_cli.model.plan import Layout, Plan, layout_of
from supplychain_cli.runs.formats import labelled
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import Run
from supplychain_cli.runs.site_choices import open_by_period


@dataclass(frozen=True, eq=False)
class Choices:
    """What one plan builds."""

    running: Bools  # (periods, sites)
    sizes: dict[int, str]  # by open site that has sizes; by name, since today's case has fewer
    lanes: tuple[int, ...]  # the optional ones that are chosen
    others: tuple[str, ...] = ()  # as the components word their own decisions

    @property
    def opened(self) -> Bools:
        return np.logical_or.reduce(self.running)


@dataclass(frozen=True, eq=False)
class Design:
    number: int  # from 1, the most frequent first
    sites: tuple[str, ...]  # the open optional ones, in the case's order
    choices: tuple[str, ...]  # as `choice_labels` gives them
    rows: Ints  # of the front; a plan's number is its row + 1


def opened_of(run: Run) -> Bools:
    """By plan and site, whether it is open."""
    return run.tables.sites["open"].to_numpy().reshape(-1, len(run.case.sites.name)) > 0.5


def chooses_more_than_sites(case: Case) -> bool:
    timed = (case.sites.timing != START).any()
    worded = any(decision.wording for decision in stored_decisions(case))
    return bool(case.sizes is not None or timed or case.lanes.optional.any() or worded)


def choices_in(case: Case, layout: Layout, plan: Plan) -> Choices:
    def chosen(name: str) -> list[int]:
        return np.flatnonzero(plan.block(layout[name]) > 0.5).tolist() if name in layout else []

    offered = case.sizes
    sizes = {int(offered.site[n]): offered.name[n] for n in chosen("size")} if offered else {}
    lanes = tuple(lane for lane in chosen("lane_open") if case.lanes.optional[lane])
    others: list[str] = []
    for decision in (own for own in stored_decisions(case) if own.wording):
        places = np.nonzero(plan.block(layout[decision.name]) > 0.5)
        at = dict(zip(decision.axes.split(), places, strict=True))
        others += frame_of(case).worded(decision.wording, at)
    return Choices(open_by_period(case, layout, plan), sizes, lanes, tuple(others))


def choices_of(run: Run) -> list[Choices]:
    """By plan. Reading whole plans is slow, so it is avoided where the open sites tell all."""
    case = run.case
    if not chooses_more_than_sites(case):
        shape = len(case.periods), len(case.sites.name)
        return [Choices(np.broadcast_to(opened, shape), {}, ()) for opened in opened_of(run)]
    layout = layout_of(case)
    return [choices_in(case, layout, plan) for plan in plans_of(run)]


def as_it_stands(case: Case) -> Choices:
    """The network before any choice."""
    standing = (case.sites.existing | ~case.sites.optional) & ~case.sites.closed
    return Choices(np.tile(standing, (len(case.periods), 1)), {}, ())


def designs_of(run: Run, choices: Sequence[Choices] | None = None) -> list[Design]:
    case = run.case
    choices = choices or choices_of(run)
    detailed = chooses_more_than_sites(case)
    rows_with: dict[tuple[tuple[str, ...], tuple[str, ...]], list[int]] = {}
    for row, own in enumerate(choices):
        sites = tuple(site_names(case, own.opened & case.sites.optional))
        labels = tuple(choice_labels(case, own)) if detailed else sites
        rows_with.setdefault((sites, labels), []).append(row)
    ranked = sorted(rows_with.items(), key=lambda item: -len(item[1]))
    return [Design(n, *names, np.array(rows)) for n, (names, rows) in enumerate(ranked, 1)]


def site_names(case: Case, which: Bools) -> list[str]:
    return [case.sites.name[site] for site in np.flatnonzero(which)]


def mode_name(case: Case, lane: int) -> str | None:
    return case.modes[case.lanes.mode[lane]] if case.lanes.mode[lane] >= 0 else None


def closes_in(case: Case, choices: Choices, site: int) -> str | None:
    """The period at whose start an existing site closes."""
    running = choices.running[:, site]
    closes = case.sites.existing[site] and not running[-1]
    return case.periods[int(running.sum())].name if closes else None


def when_open(case: Case, running: Bools) -> str:
    """Such as "from 2028" or "in May to July, October". Nothing for always or never."""
    if running.all() or not running.any():
        return ""
    spans = [
        [case.periods[period].name for period in periods]
        for is_open, periods in groupby(range(len(running)), running.__getitem__)
        if is_open
    ]
    if len(spans) == 1 and (running[0] or running[-1]):
        return f"through {spans[0][-1]}" if running[0] else f"from {spans[0][0]}"
    return "in " + ", ".join(f"{span[0]} to {span[-1]}" if span[1:] else span[0] for span in spans)


def site_detail(case: Case, choices: Choices, site: int) -> str:
    """Such as "large, from 2028"."""
    timed = case.sites.timing[site] != START
    when = when_open(case, choices.running[:, site]) if timed else ""
    return ", ".join(filter(None, [choices.sizes.get(site), when]))


def site_label(case: Case, choices: Choices, site: int) -> str:
    detail = site_detail(case, choices, site)
    return labelled(case.sites.name[site], detail)


def lane_name(origin: str, destination: str, mode: str | None, link: str = "to") -> str:
    route = f"{origin} {link} {destination}"
    return f"{route} by {mode}" if mode else route


def lane_label(case: Case, lane: int) -> str:
    origin = case.lanes.origin[lane]
    destination = case.lanes.destination[lane]
    return lane_name(case.sites.name[origin], case.node_labels[destination], mode_name(case, lane))


def choice_labels(case: Case, choices: Choices, named: Bools | None = None) -> list[str]:
    """The open sites that are `named` (by default, optional) or have a size, then the lanes."""
    sites = np.flatnonzero(choices.opened & (case.sites.optional if named is None else named))
    labels = [site_label(case, choices, site) for site in sorted({*sites.tolist(), *choices.sizes})]
    return labels + [lane_label(case, lane) for lane in choices.lanes] + list(choices.others)


def moves_between(case: Case, today: Choices, plan: Choices) -> dict[str, list[str]]:
    """By verb, what turns today's network into the plan's. Verbs with nothing are left out."""
    moves: dict[str, list[str]] = {"open": [], "close": [], "run": []}
    now = today.opened
    then = plan.opened
    for site in np.flatnonzero(now | then).tolist():
        name = case.sites.name[site]
        label = site_label(case, plan, site)
        if not then[site]:
            moves["close"].append(name)
        elif not now[site]:
            moves["open"].append(label)
        elif label != site_label(case, today, site):
            if period := closes_in(case, plan, site):
                moves["close"].append(f"{name} (from {period})")
            if not period or plan.sizes.get(site) != today.sizes.get(site):
                moves["run"].append(label)
    # A case does not say which optional lanes are in use today.
    moves["use"] = [lane_label(case, lane) for lane in plan.lanes]
    moves["use"] += [label for label in plan.others if label not in today.others]
    return {verb: things for verb, things in moves.items() if things}
