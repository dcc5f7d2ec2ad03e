"""How a claim is put to a test."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.papers.exhibits import shown
from supplychain_cli.papers.experiments import OWN, POLISHED, PRINTED
from supplychain_cli.papers.findings import Finding
from supplychain_cli.papers.results import PaperRuns, Sample

TREND = 0.3  # the weakest rank correlation that counts as one
PUBLISHED = "published"
PROVEN = "proven"
VERDICTS = HOLDS, IN_PART, FAILS = "holds", "holds in part", "does not hold"


@dataclass(frozen=True)
class Evidence:
    """Whether a claim holds on one result, with the figures that say so."""

    holds: bool
    wording: str  # with {} for each figure
    figures: tuple[float, ...] = ()
    style: Callable[[float], str] = shown


Test = Callable[[Sample], Evidence]


@dataclass(frozen=True)
class Claim:
    """A paper's statement, with its evidence from each search."""

    statement: str
    test: str
    evidence: Mapping[str, Sequence[Evidence]]  # by the results that it was tested on, and seed
    on_sample: Test | None = None  # so that it can be tested on an earlier generation
    suspects: Sequence[Callable[[], Finding]] = ()  # experiments for the cause, should it fail

    @property
    def verdict(self) -> str:
        outcomes = [passes(self.evidence[kind]) for kind in (OWN, PROVEN) if kind in self.evidence]
        return HOLDS if all(outcomes) else IN_PART if any(outcomes) else FAILS


@dataclass(frozen=True)
class Hypothesis:
    """A claim before it is tested."""

    statement: str
    wording: str  # of the test
    test: Test
    suspects: Sequence[Callable[[], Finding]] = ()


def sampled(results: PaperRuns, case: str, hypothesis: Hypothesis, **further: Evidence) -> Claim:
    """A claim that is tested on every search. `further` has the published or proven evidence."""
    searches = {
        k: list(map(hypothesis.test, results.samples(case, k))) for k in (PRINTED, OWN, POLISHED)
    }
    evidence = searches | {source: [one] for source, one in further.items()}
    return Claim(
        hypothesis.statement, hypothesis.wording, evidence, hypothesis.test, hypothesis.suspects
    )


def passes(seeds: Sequence[Evidence]) -> bool:
    """Whether the claim holds in more than half of the seeds."""
    return 2 * sum(one.holds for one in seeds) > len(seeds)


def told(seeds: Sequence[Evidence]) -> str:
    """Such as "no in 3 of 3 seeds: correlation -0.30 to -0.22"."""
    if not seeds:
        return "no plan was found"
    first = seeds[0]
    outcome = passes(seeds)
    ranges = (
        " to ".join(dict.fromkeys(first.style(float(end(each))) for end in (min, max)))
        for each in zip(*(one.figures for one in seeds), strict=True)
    )
    agreeing = sum(one.holds == outcome for one in seeds)
    count = f" in {agreeing} of {len(seeds)} seeds" if len(seeds) > 1 else ""
    return f"{'yes' if outcome else 'no'}{count}: {first.wording.format(*ranges)}"


def exceeds(more: float, less: float) -> bool:
    """By more than a solver's tolerance."""
    return bool(more - less > 1e-6 * max(abs(more), abs(less), 1.0))


def above(more: float, less: float) -> Evidence:
    """The evidence that the first value exceeds the second."""
    return Evidence(exceeds(more, less), "{} against {}", (more, less))


def trend(first: str, second: str, sign: int, given: str | None = None) -> Test:
    """A test that two objectives' ranks go together, or with a `sign` of -1 go apart."""

    def test(sample: Sample) -> Evidence:
        held = None if given is None else sample.front[given]
        rho = rank_correlation(sample.front[first], sample.front[second], held)
        return Evidence(sign * rho >= TREND, "correlation {}", (rho,), "{:+z.2f}".format)

    return test


def rank_correlation(first: Floats, second: Floats, given: Floats | None = None) -> float:
    """Spearman's, or the partial one with `given` held equal. It is 0 if either does not vary."""
    ranks = np.column_stack([_ranks(first), _ranks(second)])
    known = np.column_stack([np.ones(len(ranks)), *([] if given is None else [_ranks(given)])])
    x, y = (ranks - known @ np.linalg.lstsq(known, ranks, rcond=None)[0]).T
    return float(x @ y / np.sqrt((x @ x) * (y @ y))) if min(x @ x, y @ y) > 1e-9 else 0.0


def _ranks(values: Floats) -> Floats:
    """Ties share the mean of their ranks."""
    _, group, counts = np.unique(values.round(6), return_inverse=True, return_counts=True)
    return (counts.cumsum() - (counts - 1) / 2)[group]
