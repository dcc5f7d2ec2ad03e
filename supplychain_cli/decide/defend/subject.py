"""The plan that is tested, and what all four commands say of a re-routing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from supplychain_cli.decide.defend.breaches import ROUNDING, Routing
from supplychain_cli.decide.defend.effects import Shown
from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.held import Built, Held, built_by, held_in, standing_in
from supplychain_cli.decide.defend.reroute import Rerouted, loss, reroute, routing_objective
from supplychain_cli.errors import NoPlanError
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import network_of
from supplychain_cli.model.plan import Plan
from supplychain_cli.model.today import todays_sites
from supplychain_cli.runs.baseline import read_baseline
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import Run


@dataclass(frozen=True, eq=False)
class Subject:
    run: Run
    label: int | str  # its number, or "today"
    built: Built
    plan: Plan
    values: Mapping[str, float]  # as the run has them

    @property
    def is_today(self) -> bool:
        return self.built.case is not self.run.case

    @cached_property
    def shown(self) -> Shown:
        """The plan as the reader has seen it, from which every change is measured."""
        case = self.built.case
        network = network_of(replace(case, objectives=("cost",)))
        routing = Routing(network, self.plan)
        values = {"cost": float(network.values([self.plan])[0, 0]), **self.values}
        return Shown(routing, values, routing.short_of(routing.required(case)))

    @property
    def service(self) -> float | None:
        """What a plan serves by choice, and routing for another objective would throw away."""
        case = self.run.case
        optional = bool(case.disruptions) or (case.customers.min_service < 1).any()
        chosen = optional and routing_objective(case) != "service"
        return self.values.get("service") if chosen else None

    def held(self, case: Case | None = None) -> Held:
        """In the run's case or a changed one. Today's sites obey no rule about the future."""
        case = case or self.run.case
        if self.is_today:
            held = replace(held_in(_today_in(case, self.run.case), self.built), limits=())
        else:
            held = held_in(case, self.built)
        return replace(held, service=self.service)

    def rerouted(self, effort: Effort, *, ties: bool = False) -> Rerouted | None:
        """With nothing changed. None if time ran out."""
        start = None if self.is_today else self.plan
        step = "re-routing today's network" if self.is_today else "re-routing the plan"
        return reroute(self.held(), effort.at(step), ties=ties, start=start)

    def gain_from(self, rerouted: Rerouted | None) -> float:
        """By how much re-routing alone betters the objective that it uses."""
        if rerouted is None:
            return 0.0
        name = routing_objective(self.run.case)
        before = self.shown.values[name]
        gain = -loss(self.run.case, name, rerouted.values[name], before)
        return gain if gain > ROUNDING * abs(before) else 0.0


def subject_of(run: Run, number: int, holder: Run | None = None) -> Subject:
    """`holder` is the run that has the plan: today's, or by default the run itself."""
    holder = holder or run
    (plan,) = plans_of(holder, [number])
    values = dict(zip(holder.case.objectives, holder.values[number - 1].tolist(), strict=True))
    label = number if holder is run else "today"
    return Subject(run, label, built_by(holder.case, plan), plan, values)


def today_of(run: Run, effort: Effort) -> Subject | None:
    """None if the case names no baseline. Sites that cannot meet the case are still a design."""
    if baseline := read_baseline(run):
        return subject_of(run, baseline.row + 1, baseline.run)
    if not run.case.baseline:
        return None
    case = todays_sites(run.case)
    found = required(reroute(standing_in(case), effort.at("re-routing today's network")), effort)
    return Subject(run, "today", built_by(case, found.plan), found.plan, found.values)


def _today_in(case: Case, solved: Case) -> Case:
    """Today's sites ignore the statuses that a run was solved with, but not those set since."""

    def settled(own: Case) -> set[tuple[str, bool]]:
        fixed = np.flatnonzero(own.sites.closed | ~own.sites.optional)
        return {(own.sites.name[site], bool(own.sites.closed[site])) for site in fixed}

    today = todays_sites(case)
    new = [name for name, _ in settled(case) - settled(solved)]
    sites = today.sites
    changed = np.isin(case.sites.name, new)
    own: dict[str, Any] = {
        name: np.where(changed, getattr(case.sites, name), getattr(sites, name))
        for name in ("closed", "optional", "existing")
    }
    return replace(today, sites=replace(sites, **own))


def required(found: Rerouted | None, effort: Effort) -> Rerouted:
    if found is None:
        raise NoPlanError(f"the design was not re-routed in time. {effort.advice()}")
    return found


def objective_notes(case: Case) -> Iterator[str]:
    if case.objectives[0] == (name := case.nonlinear_objective) and "cost" not in case.objectives:
        yield f"{name} is not linear, so {routing_objective(case)} takes its place."
