"""`stress`: each open site is lost in turn, and demand is drawn at random."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from supplychain_cli.decide.defend.effects import Effects, Shown, effects_of, with_effects
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.held import Held
from supplychain_cli.decide.defend.least import least
from supplychain_cli.decide.defend.reroute import (
    Rerouted,
    change_from,
    loss,
    required_demand,
    reroute,
    routing_objective,
    unmet_by,
    unmet_goal,
)
from supplychain_cli.decide.defend.samples import Noise, Samples, sample
from supplychain_cli.decide.defend.subject import Subject, objective_notes
from supplychain_cli.milp.warm import Basis
from supplychain_cli.model.case import Case
from supplychain_cli.model.components import changed_by_each
from supplychain_cli.model.declared import minima
from supplychain_cli.tables.findings import listing


@dataclass(frozen=True)
class Loss:
    """Of one site, for the whole horizon. Changes are from the plan as shown."""

    site: str
    kind: str
    unmet: float
    extra_cost: float
    extra: float  # by how much the objective that re-routing uses is worse
    lost_profit: float | None  # over the horizon, if the case has `profit_rate` and no `cost`
    time_to_survive: int | None  # in periods; None if to the end
    survives_for: float | None  # the duration of those periods
    lifted: tuple[str, ...]  # the minima and rules that can no longer be met
    proven: bool
    worse_by: Mapping[str, float]  # by objective; below 0 where it is better
    effects: Effects

    @property
    def harm(self) -> float:
        """In money. A cost falls with the sales that are lost, so profit is the better guide."""
        return self.extra_cost if self.lost_profit is None else self.lost_profit


@dataclass(frozen=True)
class Stress:
    plan: int | str
    objective: str
    cost: float  # of the plan as shown, as is the next
    unmet: float
    required: float  # the demand that `unmet` is a part of
    sites: tuple[Loss, ...]  # the worst first
    unfinished: tuple[str, ...]  # the sites that there was no time for
    samples: Samples | None
    proven: bool  # all of it
    notes: tuple[str, ...]
    rerouting_gain: float  # in `objective`, from re-routing with no site lost

    @property
    def harm(self) -> str:
        """What a loss's `harm` is."""
        in_profit = any(row.lost_profit is not None for row in self.sites)
        return "profit lost" if in_profit else "extra cost"


def stress_json(result: Stress) -> dict[str, Any]:
    sites = [with_effects(asdict(row), row.effects) for row in result.sites]
    return asdict(result) | {"sites": sites}


def stress(subject: Subject, effort: Effort, noise: Noise | None = None) -> Stress:
    held = subject.held()
    base = subject.rerouted(effort.share(0.25))
    case = held.case
    opened = np.flatnonzero(held.opened).tolist()
    shown = subject.shown

    def lose(site: int, effort: Effort) -> Loss | None:
        return _loss(held, site, shown, base.basis if base else None, effort)

    found = effort.until(0.6 if noise else 1.0).each("losing each site", lose, opened)
    sites = sorted(filter(None, found), key=_severity, reverse=True)
    left = [case.sites.name[site] for site, own in zip(opened, found, strict=True) if own is None]
    samples = sample(subject, base, noise, effort) if noise else None
    doubts = list(_doubts(sites, left, samples))
    return Stress(
        plan=subject.label,
        objective=routing_objective(case),
        cost=shown.values["cost"],
        unmet=shown.unmet,
        required=required_demand(case),
        sites=tuple(sites),
        unfinished=tuple(left),
        samples=samples,
        proven=not doubts,
        notes=(*objective_notes(case), *effort.advised(doubts)),
        rerouting_gain=subject.gain_from(base),
    )


def _severity(row: Loss) -> tuple[float, ...]:
    """Rounded, so that noise does not settle the order."""
    effects = row.effects
    harms = (
        row.unmet,
        effects.rules_broken,
        effects.unserved if effects.serves_less else 0.0,
        row.extra,
        row.lost_profit or 0.0,
        row.extra_cost,
    )
    return tuple(float(f"{harm:.9g}") for harm in harms)


def without_site(case: Case, site: int) -> Case:
    """It stays open, and so is paid for, but nothing is in it or passes through it."""
    lanes = case.lanes
    kept = np.arange(len(case.sites.name)) != site
    emptied = ["sites.initial_stock", "sites.max_rate", "sites.flexibility_weight"]
    for path in (*emptied, *minima()):
        if path.startswith("sites.") and case.field(path).size:
            case = case.with_field(path, np.where(kept, case.field(path), 0.0))
    elsewhere = (lanes.origin != site) & (lanes.destination != site)
    case = case.with_field("lanes.carries", lanes.carries & elsewhere)
    return changed_by_each(case, "without_site", site)


def _loss(held: Held, site: int, shown: Shown, basis: Basis | None, effort: Effort) -> Loss | None:
    case = held.case
    objective = routing_objective(held.case)
    lost = replace(held, case=without_site(case, site), lost=site)
    if (found := reroute(lost, effort.share(0.7), basis=basis)) is None:
        return None
    periods, sure = _periods_survived(found, effort) if found.unmet else (None, True)
    lost_profit = None
    if objective != "cost" and (name := "profit_rate") in case.objectives:
        horizon = sum(period.duration for period in case.periods)
        lost_profit = horizon * loss(case, name, found.values[name], shown.values[name])
    return Loss(
        site=case.sites.name[site],
        kind=case.sites.kind[site],
        unmet=found.unmet,
        extra_cost=change_from(shown.values["cost"], found.values["cost"]),
        extra=loss(case, objective, found.values[objective], shown.values[objective]),
        lost_profit=lost_profit,
        time_to_survive=periods,
        survives_for=None if periods is None else sum(p.duration for p in case.periods[:periods]),
        lifted=found.lifted,
        proven=found.proven and sure,
        worse_by={n: loss(case, n, found.values[n], shown.values[n]) for n in case.objectives},
        effects=effects_of(lost, found, shown, effort),
    )


def _periods_survived(found: Rerouted, effort: Effort) -> tuple[int, bool]:
    """The least unmet in all may fall short earlier than it has to, so each period is asked for."""
    network = found.network
    unmet = found.unmet_by_period
    basis = found.basis
    while (periods := int(np.argmax(unmet > 0))) + 1 < len(unmet):
        goal = unmet_goal(network, periods + 1)
        best = least(network, [goal], effort, basis=basis, start=found.plan)
        if best.plan is None:
            return periods, False
        unmet = unmet_by("period", network, best.plan)
        basis = best.basis
        if unmet[: periods + 1].any() or not unmet.any():
            return periods, best.status == "optimal" and bool(unmet.any())
    return periods, True


def _doubts(sites: Sequence[Loss], left: Sequence[str], samples: Samples | None) -> Iterator[str]:
    if names := [row.site for row in sites if not row.proven]:
        yield f"The routing without {listing(names)} is not proven best: the loss may do less harm."
    if left:
        yield f"Not finished: the loss of {listing(left)}."
    if samples and samples.count < samples.asked:
        yield f"Only {samples.count:,} of the {samples.asked:,} draws were finished."
    if samples and samples.unproven:
        yield f"In {samples.unproven:,} of the draws, a routing is not proven best."
