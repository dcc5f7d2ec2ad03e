"""The search for the value of an assumed input at which a paper's result appears."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from supplychain_cli.papers.evidence import Evidence, passes, told
from supplychain_cli.papers.exhibits import shown
from supplychain_cli.papers.experiments import PRINTED, Key
from supplychain_cli.papers.findings import ASSUMED, ENOUGH, FAR, Finding, closed, is_within
from supplychain_cli.papers.results import PaperRuns, Sample, columns_of

MATCH = 0.1  # of a published figure, within which no further factor is tried
EXACT_MATCH = 0.01  # the same for an exact solve, which has no noise


@dataclass(frozen=True)
class Input:
    """An input of the case that is varied to see whether it explains a difference."""

    name: str  # as `--set` takes it
    limit: float  # the furthest factor to try; the case is feasible all the way
    runs: Sequence[Key]  # those to repeat with it changed

    @property
    def is_exact(self) -> bool:
        return "exact" in self.runs[0]

    @property
    def solver(self) -> str:
        if self.is_exact:
            return "the proven optimum"
        return "the search as printed" if PRINTED in self.runs[0] else "our search"

    def probes(self, results: PaperRuns) -> int:
        return results.effort.exact_probes if self.is_exact else results.effort.search_probes

    def samples(self, results: PaperRuns, factor: float) -> list[Sample]:
        fronts = map(columns_of, results.changed(self.runs, self.name, factor))
        return [Sample(front, front) for front in fronts]

    def at(self, factor: float) -> str:
        return f"With {self.name} × {factor:g}"


def value_that_holds(
    results: PaperRuns, suspect: Input, test: Callable[[Sample], Evidence]
) -> Finding:
    """By bisection, the factor nearest to 1 at which a claim is seen to hold."""

    def evidence(factor: float) -> list[Evidence]:
        return list(map(test, suspect.samples(results, factor)))

    fails = 1.0
    holds = suspect.limit
    if passes(evidence(fails)):
        return Finding(None, f"On {suspect.solver} it needs no input changed.")
    if not passes(at_limit := evidence(holds)):
        text = f"{suspect.at(holds)}, it still fails on {suspect.solver} ({told(at_limit)})."
        return Finding(None, text)
    for _ in range(suspect.probes(results) - 1):
        middle = _rounded(math.sqrt(fails * holds) or fails / 2)
        fails, holds = (fails, middle) if passes(evidence(middle)) else (middle, holds)
    return Finding(
        ASSUMED,
        f"{suspect.at(holds)}, it holds on {suspect.solver} ({told(evidence(holds))}); at "
        f"× {fails:g} it does not.",
    )


def factor_that_gives(
    results: PaperRuns, suspect: Input, measure: Callable[[Sample], float], target: float
) -> tuple[float, float]:
    """By false position, the factor that brings a figure nearest to the target; and the figure."""

    def figure(factor: float) -> float:
        figures = list(map(measure, suspect.samples(results, factor)))
        return float(np.median(figures)) if figures else math.inf

    near = 1.0
    far = suspect.limit
    tried = {factor: figure(factor) for factor in (near, far)}
    for _ in range(suspect.probes(results) - 1):
        short = tried[near] - target
        over = tried[far] - target
        match = EXACT_MATCH if suspect.is_exact else MATCH
        if not -math.inf < short * over < 0 or any(
            is_within(match, value, target) for value in tried.values()
        ):
            break
        middle = _rounded(near + (far - near) * short / (short - over))
        tried[middle] = figure(middle)
        near, far = (middle, far) if (tried[middle] - target) * short > 0 else (near, middle)
    return min(tried.items(), key=lambda pair: abs(pair[1] - target))


def value_that_gives(
    results: PaperRuns,
    suspect: Input,
    measure: Callable[[Sample], float],
    ours: float,
    published: float,
) -> Finding:
    """Whether another value of the input would give the published figure."""
    factor, figure = factor_that_gives(results, suspect, measure, published)
    if math.isinf(figure):
        return Finding(None, f"{suspect.at(factor)}, {suspect.solver} finds no plan.")
    if factor != 1 and closed(figure, ours, published) >= ENOUGH:
        text = f"{suspect.at(factor)}, {suspect.solver} gives {shown(figure)}."
        return Finding(ASSUMED, text, partial=not is_within(FAR, figure, published))
    return Finding(
        None,
        f"Of the factors tried on {suspect.name}, from 1 to {suspect.limit:g}, {factor:g} brings "
        f"{suspect.solver} nearest, to {shown(figure)}.",
    )


def _rounded(factor: float) -> float:
    """A factor names a run's folder, so the last bits of a solve must not change it."""
    return float(f"{factor:.3g}")
