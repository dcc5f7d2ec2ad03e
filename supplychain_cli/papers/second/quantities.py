"""The figures of the second paper's Tables 6 and 7."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.senses import SENSES
from supplychain_cli.papers.comparison import PublishedFigure
from supplychain_cli.papers.exhibits import shown
from supplychain_cli.papers.experiments import OWN, PRINTED, SECOND
from supplychain_cli.papers.findings import FAR, UNCONVERGED, Finding, is_within
from supplychain_cli.papers.inputs import Input
from supplychain_cli.papers.published import published
from supplychain_cli.papers.results import PaperRuns, Sample, best_of, exact_key

LABELS = {
    "investment": "Investment F1",
    "profit_rate": "Profit rate F2",
    "emission_rate": "Emission rate F3",
    "social": "Social F4",
    "systemic_impact": "Systemic impact F5",
}
DEVIATION = "standard deviation"
STATISTICS: dict[str, Callable[[Floats], float]] = {
    "minimum": np.min,
    "mean": np.mean,
    "maximum": np.max,
    DEVIATION: lambda values: float(np.std(values, ddof=1)) if len(values) > 1 else math.nan,
}
TABLES = {6: "single", 7: "front"}
# By objective, the assumed input to suspect, the furthest factor on it, and the search to vary.
BEHIND_THE_BEST = {"profit_rate": ("sites.unit_cost", 2), "social": ("zones.market_share", 1.8)}
BEHIND_THE_FRONT = {
    "investment": ("recovery.max_added", 400, PRINTED),
    "profit_rate": ("sites.unit_cost", 5, OWN),
    "emission_rate": ("sites.emissions", 3, OWN),
    "social": ("customers.min_service", 4.5, OWN),
    "systemic_impact": ("disruptions.probability", 0.1, OWN),
}


def second_quantities(results: PaperRuns) -> list[PublishedFigure]:
    return [quantity for table in TABLES for quantity in statistics_of(results, table)]


def statistics_of(results: PaperRuns, table: int) -> Iterator[PublishedFigure]:
    for objective, label in LABELS.items():
        for statistic, theirs in _printed_in(table, objective).items():
            is_best = statistic == _best_end(objective)
            # Every run for one objective aims at its optimum. Of a front, only one end does.
            aims = is_best or table == 6
            yield PublishedFigure(
                SECOND,
                table,
                (label, statistic),
                theirs,
                partial(_statistic, table, objective, statistic),
                results.optimum(SECOND, objective) if is_best else None,
                _own(results, table, objective, statistic) if aims else None,
                behind_the_best(results, objective) if aims else _behind_the_front(objective),
                of_front=table == 7,
                best=_papers_best(objective),
            )


def published_sample() -> Sample:
    """The ends of the paper's ranges, which are enough for a test of best values."""
    single, front = (
        {
            name: np.array(figures[0:3:2], float)
            for name, figures in published()["second"][k].items()
        }
        for k in TABLES.values()
    )
    return Sample(front, single)


def behind_the_best(results: PaperRuns, objective: str) -> Input | None:
    """The input that most likely sets an objective's best value, if one is suspected."""
    if objective not in BEHIND_THE_BEST:
        return None
    key = exact_key(SECOND, objective)
    runs = [key] if key in results.runs else results.effort.singles(objective, OWN)[:1]
    return Input(*BEHIND_THE_BEST[objective], runs)


def short_of_its_own(table: int, objective: str, statistic: str = "") -> Finding | None:
    """A search has not converged if the paper itself prints a better value for the same case."""
    end = _best_end(objective)
    theirs = _printed_in(table, objective)
    if statistic == DEVIATION:
        text = (
            f"Runs that reach the optimum agree, but the paper's end between "
            f"{shown(theirs['minimum'])} and {shown(theirs['maximum'])}."
        )
        return Finding(UNCONVERGED, text) if theirs[DEVIATION] else None
    bests = {number: _printed_in(number, objective)[end] for number in TABLES}
    where = (min if end == "minimum" else max)(bests, key=bests.__getitem__)
    figure = theirs[statistic or end]
    text = (
        f"The paper's own Table {where} reaches {shown(bests[where])} on the same data, so "
        f"{shown(figure)} is no optimum."
    )
    return None if figure == bests[where] else Finding(UNCONVERGED, text)


def _own(results: PaperRuns, table: int, objective: str, statistic: str) -> Finding | None:
    """It is only a part of the cause where the paper's best of all is far from ours too."""
    finding = short_of_its_own(table, objective, statistic)
    best = _papers_best(objective)
    ours = best_of(results.samples(SECOND, OWN)[0].repeats[objective], objective)
    if finding is None or statistic == DEVIATION or is_within(FAR, ours, best):
        return finding
    return replace(finding, partial=True)


def _papers_best(objective: str) -> float:
    theirs = published_sample()
    return best_of([*theirs.front[objective], *theirs.repeats[objective]], objective)


def _behind_the_front(objective: str) -> Input:
    name, limit, kind = BEHIND_THE_FRONT[objective]
    return Input(name, limit, [(SECOND, "mixed", kind)])


def _best_end(objective: str) -> str:
    return f"{SENSES[objective]}imum"


def _printed_in(table: int, objective: str) -> dict[str, Decimal]:
    return dict(zip(STATISTICS, published()["second"][TABLES[table]][objective], strict=True))


def _statistic(table: int, objective: str, statistic: str, sample: Sample) -> float:
    return STATISTICS[statistic]((sample.repeats if table == 6 else sample.front)[objective])
