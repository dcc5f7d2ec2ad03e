"""What the brief is about, and the parts that it is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from supplychain_cli.decide.facts import Inspector, PlanFacts
from supplychain_cli.decide.proposal.appraisal import Appraiser
from supplychain_cli.decide.proposal.business_case import BusinessCase, business_case
from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import Plan
from supplychain_cli.report.brief.amounts import roughly
from supplychain_cli.report.brief.wording import Facts, Style
from supplychain_cli.report.measures import Measure, joined, label_of, measures_of
from supplychain_cli.runs.baseline import read_baseline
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
    business: BusinessCase | None
    appraiser: Appraiser

    @property
    def money(self) -> str:
        return self.run.case.units.get("money", "")

    @property
    def cash(self) -> Facts | None:
        return asdict(self.business.cash) if self.business else None

    @property
    def style(self) -> Style:
        return Style(self.run.case.units, roughly, lambda name: label_of(name).lower())


def proposal_of(run: Run, number: int) -> Proposal:
    baseline = read_baseline(run)
    appraiser = Appraiser(run, baseline)
    return Proposal(
        run,
        number,
        {measure.name: measure for measure in measures_of(run)},
        _side(run, number),
        _side(baseline.run, baseline.row + 1) if baseline else None,
        business_case(appraiser, number),
        appraiser,
    )


def _side(run: Run, number: int) -> Side:
    inspector, (plan,) = Inspector(run.case), plans_of(run, [number])
    values = dict(zip(run.case.objectives, run.values[number - 1].tolist(), strict=True))
    return Side(inspector, plan, inspector.facts(plan), values)


@dataclass(frozen=True)
class Grid:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    words: Sequence[int] = (0,)  # the columns that hold words, and not figures
    shown: int = 10  # further rows are folded away
    total: Sequence[str] = ()


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    paragraphs: Sequence[str]
    grids: Sequence[Grid] = ()


def few(names: Sequence[str], last: str = "and", noun: str = "sites", most: int = 6) -> str:
    if len(names) > most:
        names = [*names[: most - 2], f"{len(names) - most + 2:,} other {noun}"]
    return joined(names, last)


def moves_text(moves: Mapping[str, Sequence[str]], most: int = 6) -> str:
    """Such as "open A and B; close C"."""
    return "; ".join(
        f"{verb} {few(things, noun='lanes' if verb == 'use' else 'sites', most=most)}"
        for verb, things in moves.items()
    )


def sentences(*texts: str) -> str:
    return " ".join(filter(None, texts))
