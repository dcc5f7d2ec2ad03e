"""How good fronts are beside one another. Each is (plans, objectives), and lower is better."""

from collections.abc import Sequence
from dataclasses import dataclass

import moocore
import numpy as np

from supplychain_cli.model.arrays import Bools, Floats

REFERENCE = 1.1  # where the range of all the fronts together is 0…1
NOISE = 1e-7  # of an objective's size: the tolerance of a linear program
# The most points whose exact hypervolume is quick, by the number of objectives.
EXACT_POINTS = {5: 4_000, 6: 500, 7: 150, 8: 60, 9: 40}
RAYS = 2**16


@dataclass(frozen=True)
class Hypervolumes:
    each: tuple[float, ...]
    together: float
    exact: bool  # or else all are estimated, along the same rays


def noise_of(fronts: Sequence[Floats]) -> Floats:
    """By objective, the largest difference that is no difference."""
    return np.asarray(NOISE * np.abs(np.concatenate(fronts)).max(axis=0) + 1e-12)


def hypervolumes(fronts: Sequence[Floats]) -> Hypervolumes:
    """On one scale, from the best to the worst value in any of the fronts."""
    points = np.concatenate(fronts)
    least, spread = points.min(axis=0), np.ptp(points, axis=0)
    spread = np.where(spread > noise_of(fronts), spread, np.inf)
    exact = len(points) <= EXACT_POINTS.get(points.shape[1], len(points))

    def volume(front: Floats) -> float:
        scaled = (front - least) / spread
        if scaled.shape[1] == 1:
            return REFERENCE - float(scaled.min())
        if exact:
            return float(moocore.hypervolume(scaled, ref=REFERENCE))
        return float(moocore.hv_approx(scaled, ref=REFERENCE, nsamples=RAYS))

    return Hypervolumes(tuple(map(volume, fronts)), volume(points), exact)


def dominated(front: Floats, rivals: Floats, noise: Floats) -> Bools:
    """By plan, whether a rival is better in one objective and worse in none, beyond the noise."""
    columns, beaten = np.ascontiguousarray(rivals.T), np.zeros(len(front), bool)
    for row, own in enumerate(front):
        no_worse = (columns <= (own + noise)[:, None]).all(axis=0)
        beaten[row] = (rivals[no_worse] < own - noise).any()
    return beaten
