"""Quality and dominance between fronts. Each is (plans, objectives), and lower is better."""

from collections.abc import Sequence
from dataclasses import dataclass

import moocore
import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.solvers.front import REFERENCE

# Of an objective's size. Separate solves agree only to a linear program's tolerance, which is
# wider than the rounding within one solve that `solvers.front.noise_of` allows for.
TOLERANCE = 1e-7
# The most points whose exact hypervolume is quick, by the number of objectives.
EXACT_POINTS = {5: 4_000, 6: 500, 7: 150, 8: 60, 9: 40}
RAYS = 2**16
MOST_TARGETS = 5_000  # of the merged front, to which distances are measured


@dataclass(frozen=True)
class Hypervolumes:
    each: tuple[float, ...]
    together: float
    exact: bool  # or else all are estimated, along the same rays


@dataclass(frozen=True)
class Quality:
    hypervolume: float
    igd_plus: float
    epsilon: float


def tolerance_of(fronts: Sequence[Floats]) -> Floats:
    """By objective, the largest difference that still counts as a tie."""
    return np.asarray(TOLERANCE * np.abs(np.concatenate(fronts)).max(axis=0) + 1e-12)


def on_one_scale(fronts: Sequence[Floats]) -> list[Floats]:
    """From 0 at the best to 1 at the worst value in any of the fronts."""
    points = np.concatenate(fronts)
    least = points.min(axis=0)
    spread = np.ptp(points, axis=0)
    spread = np.where(spread > tolerance_of(fronts), spread, np.inf)
    return [(front - least) / spread for front in fronts]


def hypervolumes(fronts: Sequence[Floats]) -> Hypervolumes:
    fronts = on_one_scale(fronts)
    points = np.concatenate(fronts)
    exact = len(points) <= EXACT_POINTS.get(points.shape[1], len(points))

    def volume(scaled: Floats) -> float:
        if scaled.shape[1] == 1:
            return REFERENCE - float(scaled.min())
        if exact:
            return float(moocore.hypervolume(scaled, ref=REFERENCE))
        return float(moocore.hv_approx(scaled, ref=REFERENCE, nsamples=RAYS))

    return Hypervolumes(tuple(map(volume, fronts)), volume(points), exact)


def qualities(fronts: Sequence[Floats], volumes: Sequence[float]) -> list[Quality]:
    """Each front's volume, and its distances from the best plans of them all."""
    fronts = on_one_scale(fronts)
    if fronts[0].shape[1] == 1:  # moocore needs two objectives
        fronts = [np.pad(front, ((0, 0), (0, 1))) for front in fronts]
    best = np.unique(moocore.filter_dominated(np.concatenate(fronts)), axis=0)
    if len(best) > MOST_TARGETS:
        spaced = np.linspace(0, len(best) - 1, MOST_TARGETS).round().astype(int)
        best = best[np.union1d(spaced, best.argmin(axis=0))]
    return [
        Quality(volume, moocore.igd_plus(front, ref=best), moocore.epsilon_additive(front, best))
        for front, volume in zip(fronts, volumes, strict=True)
    ]


def dominated(front: Floats, rivals: Floats, noise: Floats) -> Bools:
    """By plan, whether a rival is better in one objective and worse in none, beyond the noise."""
    columns = np.ascontiguousarray(rivals.T)
    beaten = np.zeros(len(front), bool)
    for row, own in enumerate(front):
        no_worse = (columns <= (own + noise)[:, None]).all(axis=0)
        beaten[row] = (rivals[no_worse] < own - noise).any()
    return beaten
