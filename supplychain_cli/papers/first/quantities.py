"""The figures of the first paper's Tables 3 to 7."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

import numpy as np

from supplychain_cli.model.senses import SENSES
from supplychain_cli.papers.comparison import PublishedFigure
from supplychain_cli.papers.exhibits import shown
from supplychain_cli.papers.experiments import FIRST, FIRST_OBJECTIVES, OWN, PRINTED
from supplychain_cli.papers.findings import CONTRADICTION, Finding
from supplychain_cli.papers.inputs import Input
from supplychain_cli.papers.published import published
from supplychain_cli.papers.results import PaperRuns, Sample, exact_key, values_of
from supplychain_cli.runs.front import balanced_row

LABELS = {
    "cost": "Total cost f1, rmu",
    "flow_time": "Flow time f2, t × h",
    "service": "Demand satisfaction f3",
    "flexibility": "Volume flexibility f4, t",
}
PAPERS_DIVISOR = 4 * 5 * (2 * 4 * 3)  # of flexibility: weeks, states, and the tiers' sizes
STATED_DIVISOR = 4 * 3 * 3  # of demand satisfaction: weeks, periods and zones
# By objective, the assumed input that most limits its optimum.
BEHIND_THE_BEST = {
    name: Input(key, limit, [exact_key(FIRST, name)])
    for name, key, limit in (
        ("cost", "sites.plant.min_rate", 5),
        ("flow_time", "lanes.time", 6),
        ("service", "sites.capacity", 0.4),
        ("flexibility", "sites.capacity", 0.4),
    )
}
# Where our search's figure is not an optimum, the search as printed is the one to vary.
BEHIND_THE_WORST = {"service": Input("lanes.max_flow", 0.5, [(FIRST, PRINTED)])}
BEHIND_THE_PLAN = {"flexibility": Input("sites.flexibility_weight", 0.25, [(FIRST, PRINTED)])}


def first_quantities(results: PaperRuns) -> list[PublishedFigure]:
    ranges = (one for name in FIRST_OBJECTIVES for one in ranges_of(results, name))
    return [*ranges, *plan_of(results)]


def ranges_of(results: PaperRuns, objective: str) -> Iterator[PublishedFigure]:
    paper = published()["first"]
    table = 3 + FIRST_OBJECTIVES.index(objective)
    measures = [(LABELS[objective], paper["ranges"][objective], _scale(results, objective))]
    if objective == "service":
        measures.append(("Average share of demand met", paper["averages"][objective], 1.0))
    if objective == "flexibility":
        measures.append(("Average, t a week", paper["averages"][objective], 1 / PAPERS_DIVISOR))
    optimum = results.first("exact", objective).values[0, 0]
    for label, ends, scale in measures:
        for end, theirs in zip(("min", "max"), ends, strict=True):
            is_best = SENSES[objective] == end
            yield PublishedFigure(
                FIRST,
                table,
                (label, f"{end}imum"),
                theirs,
                partial(_end, objective, end, scale),
                float(optimum * scale) if is_best else None,
                _beyond_equation_3(results, theirs) if label == LABELS["service"] else None,
                BEHIND_THE_BEST[objective] if is_best else BEHIND_THE_WORST.get(objective),
            )


def plan_of(results: PaperRuns) -> Iterator[PublishedFigure]:
    for name, label in LABELS.items():
        scale = _scale(results, name)
        theirs = published()["first"]["plan"][name]
        yield PublishedFigure(
            FIRST,
            7,
            (label,),
            theirs,
            partial(_balanced, name, scale),
            float(results.first("exact", name).values[0, 0] * scale),
            _beyond_equation_3(results, theirs) if name == "service" else None,
            BEHIND_THE_PLAN.get(name),
        )


def _scale(results: PaperRuns, objective: str) -> float:
    """From ours to the paper's: its equation 3 adds up the weeks, where `service` averages."""
    weeks = sum(period.duration for period in results.first(OWN).case.periods)
    return weeks if objective == "service" else 1.0


def _end(objective: str, end: str, scale: float, sample: Sample) -> float:
    return float(getattr(np, end)(sample.front[objective]) * scale)


def _balanced(objective: str, scale: float, sample: Sample) -> float:
    return float(sample.front[objective][balanced_row(*values_of(sample.front))] * scale)


def _beyond_equation_3(results: PaperRuns, figure: Decimal) -> Finding | None:
    most = _scale(results, "service")
    if figure <= most:
        return None
    paper = published()["first"]
    pairs = zip(paper["ranges"]["service"], paper["averages"]["service"], strict=True)
    divisors = " and ".join(f"{total / average:.0f}" for total, average in pairs)
    return Finding(
        CONTRADICTION,
        f"With all demand met, equation 3 gives {shown(most)}, whatever the inputs. The text "
        f"divides f3 by {STATED_DIVISOR}, which would mean {100 * figure / STATED_DIVISOR:.0f} % "
        f"of demand; Table 5's own averages divide by {divisors}.",
    )
