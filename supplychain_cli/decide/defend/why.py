"""`why`: for each site that is a choice, the best plan that does the opposite with it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from supplychain_cli.decide.defend.bottlenecks import Bottleneck, bottlenecks
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.opposites import Opposite, opposites
from supplychain_cli.decide.defend.reroute import loss, routing_objective
from supplychain_cli.decide.defend.subject import Subject, objective_notes
from supplychain_cli.decide.designs import site_names
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import Network, network_of
from supplychain_cli.tables.findings import listing, suggest


@dataclass(frozen=True)
class Reason:
    site: str
    open: bool  # in the plan, in any period
    extra: float | None  # how much worse the opposite is; None if no such plan was found
    opens: tuple[str, ...]  # besides the site, as is the next
    closes: tuple[str, ...]
    proven: bool  # that none is better or, without an `extra`, that there is none
    at_least: float | None  # what `extra` is proven to be no less than
    worse_in: tuple[str, ...]  # the other objectives in which it is worse than the plan
    values: Mapping[str, float] | None


@dataclass(frozen=True)
class Why:
    plan: int | str
    objective: str
    values: Mapping[str, float]  # the plan's own
    sites: tuple[Reason, ...]  # the closest call first
    bottlenecks: tuple[Bottleneck, ...]
    proven: bool  # all of it
    notes: tuple[str, ...]


def why_json(result: Why) -> dict[str, Any]:
    return asdict(result)


def sites_in_question(case: Case, names: Sequence[str] = ()) -> list[int]:
    """Those named, or all that are a choice."""
    sites = case.sites
    faults = []
    choices = site_names(case, sites.optional)
    for name in names:
        if name not in sites.name:
            fix = suggest(name, sites.name)
            fix = fix if fix.startswith("Did") else suggest(name, choices, "No site is a choice.")
            faults.append(Fault(f"there is no site '{name}'", fix, "--site"))
        elif name not in choices:
            closed = sites.closed[sites.name.index(name)]
            status = "optional" if closed else "existing"
            message = f"{name} is always {'closed' if closed else 'open'} in this case"
            fix = f"To make it a choice, solve with --set 'sites.{name}.status={status}'."
            faults.append(Fault(message, fix, "--site"))
    if faults:
        raise InputError(faults)
    return [sites.name.index(name) for name in dict.fromkeys(names or choices)]


def why(subject: Subject, effort: Effort, names: Sequence[str] = ()) -> Why:
    case = subject.run.case
    objective = routing_objective(subject.run.case)
    sites = sites_in_question(case, names)
    doubts = []
    full = tuple[Bottleneck, ...]()
    early = effort.until(0.25 if sites else 1.0)
    if base := subject.rerouted(early.share(0.6), ties=True):
        full = bottlenecks(subject.held(), base, early)
    else:
        doubts = ["Not finished: the capacities that bind."]
    network = network_of(
        replace(case, objectives=tuple(dict.fromkeys((*case.objectives, objective))))
    )
    values = {name: subject.shown.values[name] for name in network.case.objectives}
    found = opposites(subject, network, objective, values, sites, effort)
    reasons = [_reason(subject, network, values, *pair) for pair in zip(sites, found, strict=True)]
    reasons.sort(key=lambda row: np.inf if row.extra is None else row.extra)
    doubts += _doubts(reasons, full)
    notes = list(objective_notes(case))
    if (name := case.nonlinear_objective) and not notes:
        notes.append(f"{name} is not linear, so an opposite may be worse in it without need.")
    notes += effort.advised(doubts)
    return Why(subject.label, objective, values, tuple(reasons), full, not doubts, tuple(notes))


def _reason(
    subject: Subject, network: Network, before: Mapping[str, float], site: int, found: Opposite
) -> Reason:
    case = network.case
    objective = routing_objective(subject.run.case)
    name = case.sites.name[site]
    was = subject.built.choices.opened
    if found.plan is None:
        return Reason(name, bool(was[site]), None, (), (), found.proven, None, (), None)
    values = dict(zip(case.objectives, network.values([found.plan])[0].tolist(), strict=True))
    now = found.plan.block(network.layout.open) > 0.5
    others = np.arange(len(was)) != site
    losses = {key: loss(case, key, values[key], before[key]) for key in values}
    extra = losses.pop(objective)
    return Reason(
        site=name,
        open=bool(was[site]),
        extra=extra,
        opens=tuple(site_names(case, now & ~was & others)),
        closes=tuple(site_names(case, was & ~now & others)),
        proven=found.proven,
        at_least=extra if found.proven else extra - found.gap if np.isfinite(found.gap) else None,
        worse_in=tuple(key for key in losses if losses[key] > 1e-7 * max(abs(before[key]), 1e-2)),
        values=values,
    )


def _doubts(reasons: Sequence[Reason], full: Sequence[Bottleneck]) -> Iterator[str]:
    if names := [row.site for row in reasons if not row.proven and row.extra is not None]:
        yield f"Not proven best: the opposite for {listing(names)}."
    if names := [row.site for row in reasons if not row.proven and row.extra is None]:
        yield f"Not finished: the opposite for {listing(names)}."
    if count := sum(not row.proven for row in full):
        yield f"Not finished or not proven: the worth of {count:,} of the capacities."
