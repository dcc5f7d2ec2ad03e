"""Choosing the points of a front that keep most of its hypervolume.

The volume is summed along many rays from the reference point, which works for any number of
objectives. With K objectives, a point's `reach` and a ray's `slope` are both K-th powers, so
the least of their products is the volume that the point gives that ray.
"""

import heapq

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.kernels.jit import kernel, step
from supplychain_cli.model.arrays import Ints

Singles = NDArray[np.float32]
_LISTED = 256


@kernel
def choose_by_volume(reach: Singles, slope: Singles, kept: Ints, count: int) -> Ints:
    """Add to `kept`, greedily, up to `count` points; fewer if no other adds any volume."""
    points, rays = len(reach), slope.shape[1]
    covered, volumes = np.zeros(rays, np.float32), np.zeros(rays, np.float32)
    # Gains only fall. Once a point gains on few rays, only those are looked at again.
    listed = np.full(points, -1)
    listed_ray = np.empty((points, _LISTED), np.int32)
    listed_volume = np.empty((points, _LISTED), np.float32)
    chosen = np.empty(max(count, len(kept)), np.int64)
    size = 0
    for point in kept:
        chosen[size] = point
        size += 1
        _measure(reach[point], slope, volumes)
        _cover(covered, volumes)

    queue = [(-np.inf, point) for point in range(points)]
    while size < count and queue:
        point, gain = heapq.heappop(queue)[1], 0.0
        if listed[point] >= 0:
            for slot in range(listed[point]):
                gain += max(listed_volume[point, slot] - covered[listed_ray[point, slot]], 0.0)
        else:
            _measure(reach[point], slope, volumes)
            gain, gaining = _gain(covered, volumes)
            if gaining <= _LISTED:
                listed[point] = 0
                for ray in range(rays):
                    if volumes[ray] > covered[ray]:
                        listed_ray[point, listed[point]] = ray
                        listed_volume[point, listed[point]] = volumes[ray]
                        listed[point] += 1
        if gain <= 0:
            continue
        if queue and gain < -queue[0][0]:
            heapq.heappush(queue, (-gain, point))
            continue
        chosen[size] = point
        size += 1
        _measure(reach[point], slope, volumes)
        _cover(covered, volumes)
    return chosen[:size]


@kernel
def mean_volume(reach: Singles, slope: Singles) -> float:
    """The volume that these points give a ray, on average."""
    covered, volumes = np.zeros(slope.shape[1], np.float32), np.zeros(slope.shape[1], np.float32)
    for point in range(len(reach)):
        _measure(reach[point], slope, volumes)
        _cover(covered, volumes)
    total = 0.0
    for volume in covered:
        total += float(volume)
    return total / len(covered)


@step
def _measure(reach: Singles, slope: Singles, volumes: Singles) -> None:
    for ray in range(len(volumes)):
        volumes[ray] = np.inf
    for objective in range(len(reach)):
        length, slopes = reach[objective], slope[objective]
        for ray in range(len(volumes)):
            volume = length * slopes[ray]
            volumes[ray] = volume if volume < volumes[ray] else volumes[ray]


@step
def _cover(covered: Singles, volumes: Singles) -> None:
    for ray in range(len(volumes)):
        covered[ray] = max(covered[ray], volumes[ray])


@step
def _gain(covered: Singles, volumes: Singles) -> tuple[float, int]:
    """Summed as integers, which can be vectorised without the order changing the result."""
    unit = np.float32(2.0**24)
    gain, gaining = 0, 0
    for ray in range(len(volumes)):
        more = volumes[ray] - covered[ray]
        gain += int(more * unit) + 1 if more > 0 else 0
        gaining += more > 0
    return gain / 2.0**24, gaining
