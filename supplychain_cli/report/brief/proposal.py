"""The plan that a page is about, beside today's network."""

from collections.abc import Mapping
from dataclasses import dataclass

from supplychain_cli.account.style import Style
from supplychain_cli.decide.facts import Inspector, PlanFacts
from supplychain_cli.decide.proposal.appraisal import Appraiser
from supplychain_cli.decide.views import View, front_view, with_baseline
from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import Plan
from supplychain_cli.report.measures import Measure, measures_of
from supplychain_cli.runs.plans import plans_of
from supplychain_cli.runs.read import Run


@dataclass(frozen=True, eq=False)
class Side:
    """The plan, or today's network."""

    inspector: Inspector
    plan: Plan
    facts: PlanFacts
    values: Mapping[str, float]

    @property
    def case(self) -> Case:
        return self.inspector.case

    @property
    def served(self) -> float:
        demand = self.facts.demand.sum()
        return float(self.facts.delivered.sum() / demand) if demand else 1.0


@dataclass(frozen=True, eq=False)
class Proposal:
    run: Run
    number: int
    measures: Mapping[str, Measure]
    plan: Side
    today: Side | None
    appraiser: Appraiser
    view: View  # of the front, led by this plan
    style: Style


def proposal_of(run: Run, number: int) -> Proposal:
    results = with_baseline(run)
    today = results.baseline
    return Proposal(
        run,
        number,
        {measure.name: measure for measure in measures_of(run)},
        _side(run, number),
        _side(today.run, today.row + 1) if today else None,
        results.appraiser,
        front_view(results, number),
        Style(run.case, rounds=True),
    )


def _side(run: Run, number: int) -> Side:
    inspector, (plan,) = Inspector(run.case), plans_of(run, [number])
    values = dict(zip(run.case.objectives, run.values[number - 1].tolist(), strict=True))
    return Side(inspector, plan, inspector.facts(plan), values)
