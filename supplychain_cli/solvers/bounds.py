"""A true bound for any front, from the least that some weighted sums of the scores can be."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from supplychain_cli.milp.program import program_of
from supplychain_cli.milp.tradeoffs import Tradeoffs
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.network import Network
from supplychain_cli.solvers.enclosure import enclosure_of
from supplychain_cli.solvers.front import Front, ranges_of, simplex_points
from supplychain_cli.solvers.job import Found, Job, WeightedBound
from supplychain_cli.solvers.programs import Programs

_MIXTURES = 6  # weightings of a small case, besides each objective alone
_WORK = 40_000  # simplex iterations for each weighting of a large one
_CORNERS = 20_000


def gap_of(network: Network, score: float, lowest: float) -> tuple[dict[str, Any], str]:
    """With one objective: the keys of run.json, and the same in words."""
    name = network.case.objectives[0]
    lowest = min(lowest, score)
    gap = float((score - lowest) / (abs(score) or 1.0))
    limit = float(lowest * network.signs[0]) + 0.0
    words = (
        f"no plan has a better {name} than {limit:.10g}, which is {_percent(gap)} from this one."
    )
    return {"bound": gap, "dual_bound": limit}, words


def lead_note(bound: float) -> str:
    return (
        f"No feasible plan beats this front by more than {_percent(bound)} of the range "
        "in every objective."
    )


def _percent(share: float) -> str:
    """Up to three digits, and never rounded down."""
    unit = 10.0 ** (np.floor(np.log10(max(100 * share, 1e-2))) - 2)
    return f"{np.ceil(100 * share / unit) * unit:g}%"


def with_bound(job: Job, programs: Programs, found: Found, front: Front) -> Found:
    """Any search's result with a bound, which is loose if no time is left."""
    if found.details.get("bound") is not None:
        return found
    spread = ranges_of(front.scores)
    relaxed = _relaxed_floors(job, programs, spread, found.floors)
    # The first floors come from no solver. They always stay, so the bound is finite.
    floors = relaxed[: len(spread)]
    solved = [*found.floors, *relaxed[len(spread) :]]
    floors += [floor for floor in solved if not _refuted(floor, front.scores, spread)]
    if len(spread) == 1:
        lowest = max(floor.least / floor.weights[0] for floor in floors)
        details, words = gap_of(job.network, float(front.scores[0, 0]), lowest)
        notes = [words[0].upper() + words[1:]] if details["bound"] > 1e-7 else []
    else:
        details = {"bound": _lead(front.scores, spread, floors)}
        details["best_possible"] = _best_possible(job.network, front.scores, floors)
        notes = [lead_note(details["bound"])]
    return replace(found, details=found.details | details, notes=(*found.notes, *notes))


def _best_possible(
    network: Network, scores: Floats, floors: Sequence[WeightedBound]
) -> dict[str, float]:
    """By objective, a value that no plan betters."""
    lowest = np.full(scores.shape[1], -np.inf)
    for weights, least in floors:
        if np.count_nonzero(weights) == 1:
            column = weights.argmax()
            lowest[column] = max(lowest[column], least / weights[column])
    values = np.minimum(lowest, scores.min(axis=0)) * network.signs + 0.0
    return dict(zip(network.case.objectives, values.tolist(), strict=True))


def least_scores(network: Network) -> Floats:
    """Of each objective, with every entry at its better bound. `social` must be overstated."""
    model = network.model
    count = len(network.case.objectives)
    ends = (network.forms[:, :count] * bound[:, None] for bound in (model.lower, model.upper))
    return np.minimum(*ends).sum(axis=0) + network.constants[:count]


def social_overstated(network: Network) -> Network:
    """With a linear `social`, last, that credits any plan with the neediest zone's two ratios.

    No plan's real `social` is higher, so a gap measured with this one is an upper bound.
    """
    forms = network.social_part(network.forms)
    count = len(network.linear)
    most = sum(
        np.max(top[bottom > 0] / bottom[bottom > 0], initial=0.0)
        for top, bottom in (forms[:2], forms[2:4])
    )
    return replace(
        network,
        forms=np.c_[network.forms[:, :count], -forms.supply],
        constants=np.append(network.constants[:count], -most),
    )


def _relaxed_floors(
    job: Job, programs: Programs, spread: Floats, known: Sequence[WeightedBound]
) -> list[WeightedBound]:
    network = job.network
    count = len(spread)
    order = np.array(
        network.linear if network.social is None else [*network.linear, network.social]
    )
    if network.social is not None:
        programs = Programs(social_overstated(network), workers=job.workers)
    floors = [*map(WeightedBound, np.eye(count)[order], least_scores(programs.network))]
    wanted = _weightings(count, known, programs.large)
    if job.stop.due() or not wanted or network.far_apart:
        return floors
    if programs.large:
        from supplychain_cli.solvers.decomposition.optimum import relaxed_bound

        least = job.each(
            "bounding",
            lambda w: relaxed_bound(programs, (w / spread)[order], job.stop, _WORK),
            wanted,
        )
    else:
        model = Tradeoffs(program_of(programs.columns, "tight", whole=False), spread[order])
        least = [model.minimise(weights[order], job.stop).bound for weights in wanted]
    return floors + [
        WeightedBound(w / spread, x) for w, x in zip(wanted, least, strict=True) if np.isfinite(x)
    ]


def _refuted(floor: WeightedBound, scores: Floats, spread: Floats) -> bool:
    """A floor above a real plan is a failure of the solver."""
    sizes = np.maximum(np.abs(scores).max(axis=0), spread)
    return bool(floor.least > (scores @ floor.weights).min() + 1e-6 * (floor.weights @ sizes))


def _weightings(count: int, known: Sequence[WeightedBound], large: bool) -> list[Floats]:
    """Each objective that has no floor yet, and some mixtures unless the search gave its own."""
    floored = [floor.weights > 0 for floor in known]
    axes: list[Floats] = [
        x for x in np.eye(count) if not any((used == x).all() for used in floored)
    ]
    if count == 1 or len(known) > count:
        return axes
    return [*axes, *([np.full(count, 1 / count)] if large else simplex_points(count, _MIXTURES))]


def _lead(scores: Floats, spread: Floats, floors: Sequence[WeightedBound]) -> float:
    """A plan that the front does not cover lies below one of its corners, and above every floor."""
    return max(float(leads_at(corners_of(scores, spread), floors, spread).max()), 0.0)


def corners_of(scores: Floats, spread: Floats) -> Floats:
    # Corners multiply with the objectives. Fewer plans give fewer, and a bound that is still true.
    most = max(int(_CORNERS ** (1 / (len(spread) // 2))), len(spread))
    evenly = np.linspace(0, len(scores) - 1, min(most, len(scores))).astype(int)
    return enclosure_of(scores[np.union1d(scores.argmin(axis=0), evenly)], spread).corners()


def leads_at(corners: Floats, floors: Sequence[WeightedBound], spread: Floats) -> Floats:
    """The share of the spread by which a plan could lie below each corner in every objective."""
    leads = np.full(len(corners), np.inf)
    for weights, least in floors:
        used = weights > 0
        leads = np.minimum(leads, (corners[:, used] @ weights[used] - least) / (weights @ spread))
    return leads
