"""Distances over the Earth."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats

EARTH_RADIUS_KM = 6371.0088
NEAR_KM = 150  # this or less always counts as near
FAR_KM = 1000  # less than this never counts as far
GAP = 2  # times as far from the middle as the last of the bulk
MOST_COMPARED = 300  # points


def great_circle(lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Floats:
    """In km, from radians."""
    across = np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    haversine = np.sin((lat2 - lat1) / 2) ** 2 + across
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


def on_globe(lat: Floats | float, lon: Floats | float) -> Floats:
    """Degrees as points in space, in km on a last axis. Nearer there is nearer by land."""
    lat = np.radians(lat)
    lon = np.radians(lon)
    axes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return EARTH_RADIUS_KM * np.stack(axes, axis=-1)


def in_degrees(points: Floats) -> Floats:
    """The lat and lon of points in space, on a last axis."""
    x, y, z = np.moveaxis(points, -1, 0)
    return np.degrees(np.stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)], axis=-1))


def km_apart(points: Floats, others: Floats) -> Floats:
    """Along the surface, between points on the globe."""
    half = np.linalg.norm(points - others, axis=-1) / (2 * EARTH_RADIUS_KM)
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(half, 1.0)))


@dataclass(frozen=True, eq=False)
class Bulk:
    """The circle that holds most of a case's places."""

    centre: Floats
    radius: float  # km

    def km_to(self, points: Floats) -> Floats:
        return km_apart(points, self.centre)

    def is_near(self, points: Floats) -> Bools:
        return self.km_to(points) <= 1.5 * self.radius + NEAR_KM

    def is_far(self, points: Floats) -> Bools:
        return self.km_to(points) > max(FAR_KM, GAP * self.radius + NEAR_KM)


def bulk_of(points: Floats) -> Bulk:
    """The half of the points around the most central one, and all beyond, up to a wide gap."""
    sample = points[:: len(points) // MOST_COMPARED + 1]
    centre = sample[km_apart(sample[:, None], sample).sum(axis=1).round().argmin()]
    km = np.sort(km_apart(points, centre))[(len(points) - 1) // 2 :]
    gaps = np.flatnonzero(km[1:] > np.maximum(FAR_KM, GAP * km[:-1] + NEAR_KM))
    return Bulk(centre, float(km[gaps[0] if len(gaps) else -1]))
