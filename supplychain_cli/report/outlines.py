"""The map's projection, and Natural Earth's countries cut to the area shown."""

from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

from supplychain_cli.model.arrays import Floats

# Made by scripts/simplify_countries.py: a row for each projected point of each ring.
COUNTRIES = Path(__file__).with_name("countries.parquet")
GRID = 0.002  # the file's unit of x and y, in degrees
FINEST = 0.01  # points of level n and above trace an outline to about FINEST * 2**n degrees
FARTHEST_LATITUDE = 85.0  # Mercator's poles are infinitely far away
DETAIL = 900  # about the map's width in pixels


def northing(lat: Floats) -> Floats:
    """Mercator's y, in degrees of longitude."""
    angle = np.radians(np.clip(lat, -FARTHEST_LATITUDE, FARTHEST_LATITUDE))
    return np.degrees(np.arcsinh(np.tan(angle)))


def easting(lon: Floats) -> Floats:
    """Longitudes, continued past 180 where a network lies much closer together that way."""
    wrapped = lon % 360
    spans = [np.nanmax(each) - np.nanmin(each) for each in (wrapped, lon)]
    return wrapped if spans[0] < 0.7 * spans[1] else lon


def _size(x: Floats, y: Floats) -> float:
    return max(float(np.ptp(x)), 1.8 * float(np.ptp(y)), 1.0)


def area_around(x: Floats, y: Floats) -> Floats:
    """Two opposite corners, far enough around these points to fill a frame of any usual shape."""
    middle = np.array([x.min() + x.max(), y.min() + y.max()]) / 2
    reach = np.minimum(_size(x, y) * np.array([1.5, 0.9]), 270)
    return np.array([middle - reach, middle + reach])


def countries_around(x: Floats, y: Floats) -> list[Floats]:
    """Rings of projected points, cut to the area around these."""
    size = _size(x, y)
    corner, opposite = area_around(x, y)
    rings = []
    for ring in _rings(tolerance=size / DETAIL / 2):
        low = ring.min(axis=0)
        high = ring.max(axis=0)
        if (high - low).max() < 4 * size / DETAIL:
            continue
        for turn in np.array([[-360, 0], [0, 0], [360, 0]]):
            if (high + turn < corner).any() or (low + turn > opposite).any():
                continue
            cut = ring + turn
            for axis in (0, 1):
                cut = _clipped(cut, cut[:, axis] - corner[axis])
                cut = _clipped(cut, opposite[axis] - cut[:, axis])
            rings.append(cut)
    return [ring for ring in rings if len(ring) > 3]


def _clipped(ring: Floats, depth: Floats) -> Floats:
    """The part of a closed ring on one side of a line, given how far on that side each point is."""
    inside = depth >= 0
    at = np.flatnonzero(inside[:-1] != inside[1:])
    share = depth[at] / (depth[at] - depth[at + 1])
    crossings = ring[at] + share[:, None] * (ring[at + 1] - ring[at])
    kept = np.insert(ring, at + 1, crossings, axis=0)[np.insert(inside, at + 1, True)]
    return kept if inside[:1].all() else np.concatenate([kept, kept[:1]])


def _rings(tolerance: float) -> list[Floats]:
    table = pq.ParquetFile(COUNTRIES).read()
    ring, x, y, level = (table[name].to_numpy() for name in ("ring", "x", "y", "level"))
    kept = level >= np.floor(np.log2(tolerance / FINEST))
    points = np.column_stack([x, y])[kept] * GRID
    return np.split(points, np.flatnonzero(np.diff(ring[kept])) + 1)
