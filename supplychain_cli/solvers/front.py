"""Sets of scored plans: dominance, thinning and order. Lower scores are better."""

from collections.abc import Sequence
from dataclasses import dataclass

import moocore
import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.volume import choose_by_volume

REFERENCE = 1.1  # of the hypervolume, where the front's range is 0…1


@dataclass(frozen=True, eq=False)
class Front:
    plans: tuple[Plan, ...]
    scores: Floats  # (plans, objectives)

    def __len__(self) -> int:
        return len(self.plans)

    def __add__(self, other: "Front") -> "Front":
        return Front(self.plans + other.plans, np.concatenate([self.scores, other.scores]))

    def take(self, rows: Ints) -> "Front":
        return Front(tuple(self.plans[row] for row in rows), self.scores[rows])


def scored(network: Network, plans: Sequence[Plan]) -> Front:
    return Front(tuple(plans), network.scores(network.totals(plans)))


def noise_of(scores: Floats) -> Floats:
    """By objective, the largest difference that rounding alone can explain."""
    return 1e-8 * np.ptp(scores, axis=0) + 1e-10 * np.abs(scores).max(axis=0) + 1e-12


def lopsided(scores: Floats, ratio: float = 1e4) -> Bools:
    """By objective, whether the range dwarfs the best score, as a prohibitive rate makes it."""
    best = np.abs(scores.min(axis=0))
    return (best > 1e-3) & (np.ptp(scores, axis=0) > ratio * best)


def _in_steps(scores: Floats) -> Floats:
    """In steps that rounding cannot explain. They are finer at the good end of a lopsided range."""
    best = np.where(lopsided(scores), np.abs(scores.min(axis=0)), np.inf)
    return np.asarray(scores / noise_of(scores) + 1e7 * np.arcsinh(scores / best))


def ranges_of(scores: Floats) -> Floats:
    """Each objective's range, or its size (at least 1) where it does not vary."""
    spread = np.ptp(scores, axis=0)
    return np.where(spread > 10 * noise_of(scores), spread, np.maximum(np.abs(scores[0]), 1.0))


def undominated(scores: Floats) -> Ints:
    """The rows that no other dominates, and one of any equal rows."""
    if len(scores) == 0 or scores.shape[1] == 1:
        return np.argsort(scores[:, 0], kind="stable")[:1]
    return np.flatnonzero(moocore.is_nondominated(np.round(_in_steps(scores))))


def best_rows(scores: Floats) -> Ints:
    """The best row for each objective, with ties settled by the others."""
    scaled = (scores - scores.min(axis=0)) / ranges_of(scores)
    ties = 1e-9 * scaled.sum(axis=1, keepdims=True) * ~lopsided(scores)
    rows = np.argmin(scaled + ties, axis=0)
    return np.array([*dict.fromkeys(rows.tolist())])


def tidy(front: Front, most: int | None = None) -> Front:
    """At most so many distinct, mutually non-dominated plans, best first."""
    front = front.take(undominated(front.scores))
    if most is not None and len(front) > most:
        front = front.take(thin(front.scores, most))
    front = front.take(np.lexsort(front.scores.T[::-1]))
    return front.take(_clearly_undominated(front.scores))


def _clearly_undominated(scores: Floats) -> Ints:
    """Also drop rows that escape dominance by rounding alone, which a grid of cells can miss."""
    kept = np.ones(len(scores), bool)
    if len(scores):
        steps = _in_steps(scores)
        columns = steps.T.copy()
        for row in range(len(scores) - 1, -1, -1):
            kept[row] = False
            kept[row] = not (kept & (columns <= (steps[row] + 1)[:, None]).all(axis=0)).any()
    return np.flatnonzero(kept)


def thin(scores: Floats, count: int) -> Ints:
    """The best row for each objective, then those that add most hypervolume."""
    scaled = (scores - scores.min(axis=0)) / ranges_of(scores)
    objectives = scores.shape[1]
    reach = np.ascontiguousarray((REFERENCE - scaled) ** objectives, np.float32)
    slope = ray_slopes(objectives, min(max(30 * count, 2_000), 30_000))
    # The first points differ so much that a few rays tell them apart.
    kept = best_rows(scores)[:count]
    for part in (16, 4, 1):
        rays = np.ascontiguousarray(slope[:, : max(slope.shape[1] // part, 2_000)])
        kept = choose_by_volume(reach, rays, kept, count // part)
    chosen = kept.tolist()

    # Where no ray tells the rest apart, fill the widest gaps.
    distance = np.full(len(scores), np.inf)
    for position in range(count if len(chosen) < count else 0):
        if position == len(chosen):
            chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, np.abs(scaled - scaled[chosen[position]]).sum(axis=1))
    return np.array(chosen)


def ray_slopes(objectives: int, count: int) -> np.ndarray:
    """For rays through points spread evenly on the simplex, 1 / coordinate ** objectives."""
    slopes = np.maximum(simplex_points(objectives, count), 1e-9).T ** -float(objectives)
    return np.ascontiguousarray(np.minimum(slopes / objectives**objectives, 1e30), np.float32)


def simplex_points(dimensions: int, count: int) -> Floats:
    """Points with coordinates that sum to 1, from a low-discrepancy sequence."""
    root = 2.0
    for _ in range(60):
        root = (1 + root) ** (1 / max(dimensions, 2))
    points = np.empty((count, dimensions))
    left = np.ones(count)
    for axis in range(dimensions - 1):
        uniform = (0.5 + np.arange(1, count + 1) * root ** -(axis + 1.0)) % 1
        points[:, axis] = left * (1 - uniform ** (1 / (dimensions - 1 - axis)))
        left = left - points[:, axis]
    points[:, -1] = left
    return points
