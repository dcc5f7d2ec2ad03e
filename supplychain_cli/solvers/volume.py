"""Choosing the points of a front that keep most of its hypervolume.

The volume is summed along many rays from the reference point, which works for any number of
objectives. With K objectives, a point's `reach` and a ray's `slope` are both K-th powers, so
the least of their products is the volume that the point gives that ray.
"""

import heapq

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.model.arrays import Ints

Singles = NDArray[np.float32]
_LISTED = 512
_CELLS = 2**16  # of points by rays at a time, which fit the processor's cache


def choose_by_volume(reach: Singles, slope: Singles, kept: Ints, count: int) -> Ints:
    """Add to `kept`, greedily, up to `count` points; fewer if no other adds any volume."""
    if len(kept) >= count:
        return kept
    chosen = kept.tolist()
    covered = _covered(reach[kept], slope)
    # Gains only fall. Once a point gains on few rays, only those are looked at again.
    listed: dict[int, tuple[Ints, Singles]] = {}
    queue = [(-np.inf, point) for point in range(len(reach))]
    while len(chosen) < count and queue:
        point = heapq.heappop(queue)[1]
        if point in listed:
            rays, volumes = listed[point]
        else:
            volumes = (reach[point][:, None] * slope).min(axis=0)
            rays = (volumes > covered).nonzero()[0]
            volumes = volumes[rays]
            if len(rays) <= _LISTED:
                listed[point] = rays, volumes
        raised = np.maximum(volumes, before := covered[rays])
        gain = float(np.add.reduce(raised - before))
        if gain <= 0:
            continue
        if queue and gain < -queue[0][0]:
            heapq.heappush(queue, (-gain, point))
        else:
            chosen.append(point)
            covered[rays] = raised
    return np.array(chosen)


def mean_volume(reach: Singles, slope: Singles) -> float:
    """The volume that these points give a ray, on average."""
    return float(_covered(reach, slope).mean(dtype=float))


def _covered(reach: Singles, slope: Singles) -> Singles:
    """By ray, the most that any of these points gives it."""
    covered = np.zeros(slope.shape[1], np.float32)
    points = max(_CELLS // slope.size, 1)
    for first in range(0, len(reach), points):
        volumes = (reach[first : first + points, :, None] * slope).min(axis=1)
        np.maximum(covered, volumes.max(axis=0), out=covered)
    return covered
