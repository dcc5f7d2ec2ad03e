"""The case for a plan against today's network: where the saving comes from, and what it takes."""

from collections.abc import Mapping
from dataclasses import dataclass

from supplychain_cli.decide.designs import moves_between
from supplychain_cli.decide.facts import Inspector, PlanFacts
from supplychain_cli.decide.proposal.appraisal import Appraiser
from supplychain_cli.decide.proposal.cash import Cash
from supplychain_cli.decide.proposal.saving import doubts_of_today
from supplychain_cli.decide.proposal.setbacks import Setback
from supplychain_cli.decide.proposal.sources import SourceChange, source_changes, sources_of


@dataclass(frozen=True)
class Step:
    """A component of `cost` over the horizon, and so discounted if that is."""

    component: str
    one_off: bool
    today: float
    plan: float
    change: float


@dataclass(frozen=True)
class BusinessCase:
    plan: int
    moves: Mapping[str, list[str]]  # by verb: open, close, run and use
    todays_cost: float
    bridge: tuple[Step, ...]  # its changes lead from `todays_cost` to `cost`, savings first
    cost: float
    cash: Cash
    worse: tuple[Setback, ...]
    source_changes: tuple[SourceChange, ...]
    doubts: tuple[str, ...]


def business_case(appraiser: Appraiser, plan: int) -> BusinessCase | None:
    """None where today's network has no plan."""
    run, today, chosen = appraiser.run, appraiser.today, appraiser.reading(plan)
    if today is None or (cash := appraiser.cash(chosen)) is None:
        return None
    bridge = _bridge(*(Inspector(side.case).facts(side.plan) for side in (today, chosen)))
    sources = (sources_of(side.case, side.plan) for side in (today, chosen))
    return BusinessCase(
        plan=plan,
        moves=moves_between(run.case, today.choices, chosen.choices),
        todays_cost=sum(step.today for step in bridge),
        bridge=bridge,
        cost=sum(step.plan for step in bridge),
        cash=cash,
        worse=appraiser.worse_than_today(chosen, run.values[plan - 1]),
        source_changes=source_changes(run.case, *sources),
        doubts=tuple(doubts_of_today(run)),
    )


def _bridge(before: PlanFacts, after: PlanFacts) -> tuple[Step, ...]:
    steps = []
    for one_off, old, new in (
        (False, before.operating, after.operating),
        (True, before.investment, after.investment),
    ):
        pairs = {label: (old.get(label, 0.0), new.get(label, 0.0)) for label in {**old, **new}}
        steps += [Step(label, one_off, a, b, b - a) for label, (a, b) in pairs.items() if a or b]
    return tuple(sorted(steps, key=lambda step: (step.one_off, step.change)))
