"""Which claims and figures need a cause, and the experiments that may show it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from supplychain_cli.papers.comparison import PublishedFigure, volume_shares
from supplychain_cli.papers.evidence import HOLDS, PUBLISHED, Claim, passes, told
from supplychain_cli.papers.exhibits import shown
from supplychain_cli.papers.experiments import FIRST, OWN, PRINTED, SECOND, Experiment, Key
from supplychain_cli.papers.findings import (
    CONTRADICTION,
    ENOUGH,
    FAR,
    UNCONVERGED,
    Explanation,
    Finding,
    closed,
    is_within,
)
from supplychain_cli.papers.first.claims import first_claims
from supplychain_cli.papers.first.quantities import first_quantities
from supplychain_cli.papers.inputs import value_that_gives
from supplychain_cli.papers.results import PaperRuns, Sample, UnsolvedError
from supplychain_cli.papers.second.claims import second_claims
from supplychain_cli.papers.second.quantities import second_quantities

CLAIMS = {FIRST: first_claims, SECOND: second_claims}
QUANTITIES = {FIRST: first_quantities, SECOND: second_quantities}
CONVERGED = 0.95  # of our hypervolume


@dataclass(frozen=True)
class Discrepancy:
    """A difference from a paper: what is known of it, and the experiments still to run."""

    subject: str
    difference: str
    is_claim: bool
    known: Sequence[Finding]
    further: Sequence[Callable[[], Finding]] = ()  # each may need more runs


def awaited(results: PaperRuns) -> list[Experiment]:
    """The next runs of all the searches over inputs; none when they have ended."""
    wanted: dict[Key, Experiment] = {}
    for inquiry in (*_inquiries(results, FIRST), *_inquiries(results, SECOND)):
        for experiment in inquiry.further:
            try:
                experiment()
            except UnsolvedError as error:
                wanted |= {one.key: one for one in error.experiments}
    return list(wanted.values())


def explanations(results: PaperRuns, case: str) -> list[Explanation]:
    return [
        Explanation(
            one.subject, one.difference, [*one.known, *(f() for f in one.further)], one.is_claim
        )
        for one in _inquiries(results, case)
    ]


def is_near(quantity: PublishedFigure, samples: Sequence[Sample]) -> bool:
    return bool(samples) and is_within(FAR, _median(quantity, samples), float(quantity.published))


def _inquiries(results: PaperRuns, case: str) -> Iterator[Discrepancy]:
    for claim in CLAIMS[case](results):
        known = []
        printed = claim.evidence[PRINTED]
        if (theirs := claim.evidence.get(PUBLISHED)) and not passes(theirs):
            text = f"It fails on the paper's own tables ({told(theirs)})."
            known.append(Finding(CONTRADICTION, text))
        if claim.verdict != HOLDS:
            known.append(_holds_unconverged(results, case, claim))
            yield Discrepancy(claim.statement, claim.verdict, True, known, claim.suspects)
            continue
        if printed and not passes(printed):
            seen = f"It fails on the search as printed ({told(printed)})"
            known.append(_unconverged(results, case, results.samples(case, PRINTED), seen))
        if known:
            yield Discrepancy(claim.statement, "holds, but not everywhere", True, known)
    ours = results.samples(case, OWN)
    for quantity in QUANTITIES[case](results):
        if not is_near(quantity, ours):
            yield _far_off(results, quantity, _median(quantity, ours))


def _far_off(results: PaperRuns, quantity: PublishedFigure, ours: float) -> Discrepancy:
    subject = f"Table {quantity.table}: {', '.join(quantity.heads)}"
    difference = f"published {shown(quantity.published)}, ours {shown(ours)}"
    printed = _given_unconverged(results, quantity, ours)
    if quantity.own:  # No input could give a figure that the paper itself rules out as the best.
        known = [quantity.own, printed] if printed.cause else [quantity.own]
        rest = [partial(_rest_of_the_way, results, quantity, ours)] if quantity.own.partial else []
        return Discrepancy(subject, difference, False, known, rest)
    suspect = quantity.input
    settled = printed.cause and not printed.partial
    if suspect is None or (settled and not suspect.is_exact):
        return Discrepancy(subject, difference, False, [printed])
    theirs = float(quantity.published)
    search = partial(value_that_gives, results, suspect, quantity.measure, ours, theirs)
    return Discrepancy(subject, difference, False, [printed], [search])


def _rest_of_the_way(results: PaperRuns, quantity: PublishedFigure, ours: float) -> Finding:
    """From the paper's own best to ours."""
    if quantity.input is None or quantity.best is None:
        return Finding(None, "No input was tried.")
    finding = value_that_gives(results, quantity.input, quantity.measure, ours, quantity.best)
    return replace(finding, partial=True)


def _holds_unconverged(results: PaperRuns, case: str, claim: Claim) -> Finding:
    """The latest generation at which the claim holds on the search as printed."""
    course = results.courses[case]
    for generation, samples in reversed(course.items()):
        if claim.on_sample and passes(evidence := list(map(claim.on_sample, samples))):
            seen = f"It holds on {_printed_at(course, generation)} ({told(evidence)})"
            return _unconverged(results, case, samples, seen)
    return Finding(
        None, f"The search as printed does not show it ({told(claim.evidence[PRINTED])})."
    )


def _given_unconverged(results: PaperRuns, quantity: PublishedFigure, ours: float) -> Finding:
    """The search as printed at its end, or else at the generation nearest to the paper."""
    course = results.courses[quantity.case]
    published = float(quantity.published)
    if not course:
        return Finding(None, "The search as printed found no plan.")
    figures = {n: _median(quantity, samples) for n, samples in course.items()}
    shares = {n: closed(figure, ours, published) for n, figure in figures.items()}
    near = [n for n in course if is_near(quantity, course[n]) and shares[n] >= ENOUGH]
    last = max(course)
    generation = last if last in near else max(reversed(near or course), key=shares.__getitem__)
    if shares[generation] < ENOUGH:
        return Finding(None, f"The search as printed gives {shown(figures[last])}.")
    seen = f"{_printed_at(course, generation).capitalize()} gives {shown(figures[generation])}"
    if not near:
        seen += f" ({100 * shares[generation]:.0f} % of the way)"
    if not quantity.of_front:  # Our runs end on the optimum, so any that differ have not.
        return Finding(UNCONVERGED, f"{seen}.", partial=not near)
    return _unconverged(results, quantity.case, course[generation], seen, partial=not near)


def _unconverged(
    results: PaperRuns, case: str, samples: Sequence[Sample], seen: str, partial: bool = False
) -> Finding:
    """What was seen counts only if those fronts are in fact short of ours."""
    share = max(volume_shares(results, case, samples))
    text = f"{seen}, with at most {100 * share:.0f} % of our hypervolume."
    return Finding(UNCONVERGED if share < CONVERGED else None, text, partial)


def _printed_at(course: Mapping[int, object], generation: int) -> str:
    when = f" at generation {generation}" if generation < max(course) else ""
    return f"the search as printed{when}"


def _median(quantity: PublishedFigure, samples: Sequence[Sample]) -> float:
    return float(np.median(quantity.of(samples)))
