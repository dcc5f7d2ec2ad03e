"""What the first paper says in words, tested on our results."""

from functools import partial

import numpy as np

from supplychain_cli.papers.evidence import (
    Claim,
    Evidence,
    Hypothesis,
    above,
    exceeds,
    sampled,
    trend,
)
from supplychain_cli.papers.exhibits import shown
from supplychain_cli.papers.experiments import FIRST, OWN, PRINTED
from supplychain_cli.papers.findings import CONTRADICTION, Finding
from supplychain_cli.papers.first.quantities import BEHIND_THE_BEST
from supplychain_cli.papers.inputs import factor_that_gives, value_that_holds
from supplychain_cli.papers.published import published
from supplychain_cli.papers.results import PaperRuns, Sample, columns_of, exact_key, values_of
from supplychain_cli.runs.front import scaled
from supplychain_cli.runs.read import Run


def first_claims(results: PaperRuns) -> list[Claim]:
    claim = partial(sampled, results, FIRST)
    served = columns_of(results.first("full_service"))["cost"]
    cheapest = results.first("exact", "cost").values[0, 0]
    averages = np.array(published()["first"]["averages"]["service"], float)
    return [
        claim(
            Hypothesis(
                "Faster delivery costs more",
                "At equal service, cost falls as flow time rises. Proven: with all demand met, the "
                "fastest plan is dearer than the cheapest",
                trend("flow_time", "cost", -1, given="service"),
            ),
            proven=above(served.max(), served.min()),
        ),
        claim(
            Hypothesis(
                "More service costs more",
                "Cost rises with service. Proven: the least cost of meeting all demand is "
                "above the "
                "least cost of any plan",
                trend("service", "cost", 1),
            ),
            proven=above(served.min(), cheapest),
        ),
        claim(Hypothesis("The objectives conflict", "No plan is best in all four", _conflict)),
        Claim(
            "The front converges over the generations",
            "Hypervolume grows, and by less in the later half of the search",
            {k: list(map(_convergence, results.fronts(FIRST, k))) for k in (PRINTED, OWN)},
        ),
        claim(
            Hypothesis(
                "Many plans gather around one level of cost",
                "Two fifths of the plans lie within a fifth of the range of cost on our front",
                partial(_gathering, float(np.ptp(columns_of(results.first(OWN))["cost"])) / 5),
            )
        ),
        claim(
            Hypothesis(
                "The network cannot meet all demand",
                "The best service is below 1",
                _short,
                [partial(value_that_holds, results, BEHIND_THE_BEST["service"], _short)],
            ),
            published=_short(Sample({"service": averages})),
            proven=_short(Sample(columns_of(results.first("exact", "service")))),
        ),
        claim(
            Hypothesis(
                "Low service goes with low flexibility",
                "Flexibility rises with service",
                trend("service", "flexibility", 1),
                [
                    partial(_against_equation_4, results),
                    partial(_scarcity, results, averages.max()),
                ],
            )
        ),
    ]


def _conflict(sample: Sample) -> Evidence:
    most = int((scaled(*values_of(sample.front)) < 1e-6).sum(axis=1).max())
    return Evidence(most < len(sample.front), "best in at most {}", (most,))


def _convergence(run: Run) -> Evidence:
    """Before its first feasible plan, a search has no volume."""
    volumes = {entry["generation"]: entry["hypervolume"] for entry in run.record["convergence"]}
    start, half, end = (volumes.get(n, 0.0) for n in (0, max(volumes) // 2, max(volumes)))
    holds = end > start and abs(end - half) < half - start
    return Evidence(holds, "{}, then {}", (half - start, end - half), "{:+z.3f}".format)


def _gathering(width: float, sample: Sample) -> Evidence:
    costs = np.sort(sample.front["cost"])
    within = costs.searchsorted(costs + width, "right") - np.arange(len(costs))
    share = within.max() / len(costs)
    return Evidence(bool(share >= 0.4), "{} %", (round(100 * share),))


def _short(sample: Sample) -> Evidence:
    best = float(sample.front["service"].max())
    return Evidence(exceeds(1.0, best), "best {}", (best,))


def _against_equation_4(results: PaperRuns) -> Finding:
    free, served = (
        float(results.first(*key).values[0, 0])
        for key in (("exact", "flexibility"), ("full_service", "exact"))
    )
    return Finding(
        CONTRADICTION if exceeds(free, served) else None,
        f"Equation 4 subtracts every ton delivered: the proven most flexibility is {shown(free)} "
        f"at any service, and {shown(served)} with all demand met.",
    )


def _scarcity(results: PaperRuns, service: float) -> Finding:
    """The claim may be meant of one network against another, rather than of one network's plans."""
    suspect = BEHIND_THE_BEST["service"]
    factor, best = factor_that_gives(results, suspect, lambda s: s.front["service"][0], service)
    (scarce,) = results.changed([exact_key(FIRST, "flexibility")], suspect.name, factor)
    return Finding(
        None,
        f"Between networks: {suspect.at(factor).lower()}, the most service is {shown(best)} and "
        f"the most flexibility {shown(float(scarce.values[0, 0]))}.",
    )
