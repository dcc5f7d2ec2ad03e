"""What the second paper says in words, tested on our results."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from supplychain_cli.papers.evidence import (
    PROVEN,
    Claim,
    Evidence,
    Hypothesis,
    Test,
    above,
    exceeds,
    sampled,
    told,
    trend,
)
from supplychain_cli.papers.experiments import (
    LINEAR,
    OWN,
    PRINTED,
    RISKS,
    SECOND,
    SECOND_OBJECTIVES,
    SETTINGS,
)
from supplychain_cli.papers.findings import Finding
from supplychain_cli.papers.inputs import Input, value_that_holds
from supplychain_cli.papers.results import PaperRuns, Sample, best_of, columns_of
from supplychain_cli.papers.second.quantities import (
    behind_the_best,
    published_sample,
    short_of_its_own,
)
from supplychain_cli.papers.second.tables import cheapest_at_risk, printed_investments
from supplychain_cli.runs.read import Run

CLOSE = 0.05  # of an objective's range on the front
NOUNS = {
    "systemic_impact": "systemic impact",
    "profit_rate": "profit",
    "social": "the social value",
    "emission_rate": "the emission rate",
}
# Most of the paper's plans invest alike, as they would if the sites that exist could serve all.
BEHIND_THE_TRENDS = ("sites.capacity", 4)


def second_claims(results: PaperRuns) -> list[Claim]:
    return [*_of_the_front(results), *_of_the_model(results), *_of_the_search(results)]


def _of_the_front(results: PaperRuns) -> list[Claim]:
    capacity = Input(*BEHIND_THE_TRENDS, results.effort.fronts(SECOND, PRINTED))

    def rising(first: str, second: str) -> Claim:
        statement = f"As {NOUNS[first]} rises, so does {NOUNS[second]}"
        test = trend(first, second, 1)
        suspects = [
            partial(value_that_holds, results, capacity, test),
            partial(_at_equal_investment, results, first, second),
        ]
        return sampled(
            results, SECOND, Hypothesis(statement, "A trend over the front", test, suspects)
        )

    return [
        sampled(
            results,
            SECOND,
            Hypothesis(
                "More investment buys resilience",
                "Systemic impact falls as investment rises. Proven: with all demand promised, "
                "the least investment has more impact than the most resilient plan",
                trend("investment", "systemic_impact", -1),
            ),
            proven=_resilience_bought(results.second("full_service")),
        ),
        sampled(
            results,
            SECOND,
            Hypothesis(
                "Investment stands out only in the most resilient plans",
                "The tenth with the least impact invests over twice as much as the rest, on "
                "average",
                _investment_peak,
                [partial(value_that_holds, results, capacity, _investment_peak)],
            ),
        ),
        *(rising("systemic_impact", name) for name in ("profit_rate", "social", "emission_rate")),
        *(rising("emission_rate", name) for name in ("profit_rate", "social")),
    ]


def _of_the_model(results: PaperRuns) -> list[Claim]:
    def pillar(statement: str, name: str, means: str) -> Claim:
        def lowered(*kind: str) -> list[Evidence]:
            runs = results.found((SECOND, "pillar", key, *kind) for key in ("none", name))
            return [above(*(run.values[0, 0] for run in runs))] if len(runs) == 2 else []

        test = f"The least systemic impact is higher with no remedy than with {means} alone"
        return Claim(statement, test, {PRINTED: lowered(PRINTED), PROVEN: lowered()})

    cheapest = cheapest_at_risk(results)
    factors = (max(RISKS), min(RISKS))
    proven = [[sum(cheapest[factor].investment.values())] for factor in factors]
    printed = [printed_investments(results, factor) for factor in factors]
    return [
        pillar("Spare capacity absorbs a disruption", "absorb", "expansion"),
        pillar("Further sites let the network adapt", "adapt", "new sites"),
        pillar("Recovery resources shorten a disruption", "restore", "added recovery"),
        Claim(
            "The probabilities of disruption move the best investment",
            f"The least-cost plan that promises all demand invests another sum at {max(RISKS):g} "
            f"times the risk than at {min(RISKS):g} times. As printed: whichever seeds are taken",
            {PRINTED: _apart(*printed), PROVEN: _apart(*proven)},
        ),
        Claim(
            "The kind of decision shapes the results",
            "Design, redesign and mixed each differ from the others in some optimum. As printed: "
            "by more than its seeds do",
            {PRINTED: _printed_settings_differ(results), PROVEN: _optima_differ(results)},
        ),
    ]


def _of_the_search(results: PaperRuns) -> list[Claim]:
    def claim(statement: str, wording: str, test: Test, *suspects: Callable[[], Finding]) -> Claim:
        theirs = test(published_sample())
        return sampled(
            results, SECOND, Hypothesis(statement, wording, test, suspects), published=theirs
        )

    def own(table: int, objective: str) -> Callable[[], Finding]:
        nothing = Finding(None, f"The paper prints no better value than Table {table}'s.")
        return lambda: short_of_its_own(table, objective) or nothing

    def falls_short(sample: Sample) -> Evidence:
        close = _close(("social",), CLOSE, sample)
        return replace(close, holds=not close.holds)

    costs = behind_the_best(results, "profit_rate")
    return [
        claim(
            "The front comes close to the single-objective runs",
            f"In no objective is its best behind theirs by over {CLOSE * 100:g} % of its range",
            partial(_close, SECOND_OBJECTIVES, CLOSE),
        ),
        claim(
            "The front has those runs' best investment and resilience",
            "It is no worse in either",
            partial(_close, ("investment", "systemic_impact"), 1e-6),
        ),
        claim(
            "The front's best social value falls well short of those runs'",
            f"By over {CLOSE * 100:g} % of its range",
            falls_short,
            own(7, "social"),
        ),
        claim(
            "The front beats those runs in emissions",
            "Their least emission rate is above the front's",
            lambda s: above(s.repeats["emission_rate"].min(), s.front["emission_rate"].min()),
            own(6, "emission_rate"),
        ),
        claim(
            "No plan on the front makes a profit",
            "The best profit rate is below 0",
            _loss,
            own(7, "profit_rate"),
            *([partial(value_that_holds, results, costs, _loss)] if costs else []),
        ),
    ]


def _loss(sample: Sample) -> Evidence:
    best = float(sample.front["profit_rate"].max())
    return Evidence(best < 0, "best {}", (best,))


def _resilience_bought(run: Run) -> Evidence:
    impact, investment = (columns_of(run)[name] for name in ("systemic_impact", "investment"))
    return above(impact[investment.argmin()], impact.min())


def _investment_peak(sample: Sample) -> Evidence:
    impact = sample.front["systemic_impact"].round(6)
    investment = sample.front["investment"]
    resilient = impact <= np.quantile(impact, 0.1)
    others = investment if resilient.all() else investment[~resilient]
    ratio = investment[resilient].mean() / max(others.mean(), 1.0)
    return Evidence(exceeds(ratio, 2), "{} times as much", (ratio,), "{:.2f}".format)


def _at_equal_investment(results: PaperRuns, first: str, second: str) -> Finding:
    """The paper's front has about the same investment in most plans, and ours has not."""
    test = trend(first, second, 1, given="investment")
    evidence = list(map(test, results.samples(SECOND, OWN)))
    return Finding(None, f"Among our plans of equal investment: {told(evidence)}.")


def _apart(one: Sequence[float], other: Sequence[float]) -> list[Evidence]:
    if not (one and other):
        return []
    holds = exceeds(min(one), max(other)) or exceeds(min(other), max(one))
    return [replace(above(float(np.median(one)), float(np.median(other))), holds=holds)]


def _optima_differ(results: PaperRuns) -> list[Evidence]:
    optima = [[results.second(s, "exact", name).values[0, 0] for name in LINEAR] for s in SETTINGS]
    return [_pairs_differ(optima, [0.0] * len(LINEAR))]


def _printed_settings_differ(results: PaperRuns) -> list[Evidence]:
    def bests(runs: Sequence[Run]) -> list[list[float]]:
        return [[best_of(columns_of(run)[name], name) for name in LINEAR] for run in runs]

    runs = results.found((SECOND, setting, PRINTED) for setting in SETTINGS)
    if len(runs) < len(SETTINGS):
        return []
    noise = np.ptp(bests(results.fronts(SECOND, PRINTED)), axis=0).tolist()
    return [_pairs_differ(bests(runs), noise)]


def _pairs_differ(bests: Sequence[Sequence[float]], noise: Sequence[float]) -> Evidence:
    differing = [
        any(
            exceeds(max(a, b), min(a, b) + margin)
            for a, b, margin in zip(*pair, noise, strict=True)
        )
        for pair in combinations(bests, 2)
    ]
    return Evidence(all(differing), "{} of {} pairs differ", (sum(differing), len(differing)))


def _close(objectives: Sequence[str], margin: float, sample: Sample) -> Evidence:
    gaps = []
    for name in objectives:
        values = sample.front[name]
        ours = best_of(values, name)
        theirs = best_of(sample.repeats[name], name)
        gaps.append(abs(ours - best_of([ours, theirs], name)) / (float(np.ptp(values)) or 1.0))
    return Evidence(max(gaps) <= margin, "behind by {} %", (100 * max(gaps),), "{:.2f}".format)
