"""Where the sites and customers are drawn: on a map, and in tiers."""

import math
from typing import Any

import numpy as np

from supplychain_cli.case.places.coordinates import coordinates_of
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.report.outlines import area_around, countries_around, easting, northing

MOST_TIERS = 6
PLACED_FOR_A_MAP = 0.5  # the share of the nodes that must have coordinates
STRAYS = 0.05  # the share of the customers, on each side, that do not set the map's area
REACH = 0.75  # a node is far if it lies beyond that area by this much of the area's size
LEAST_REACH = 6.0  # and by this many degrees, or hundredths of a flat drawing
FEWEST_FOR_AN_AREA = 3


def rounded(values: Floats, digits: int = 5) -> list[float | None]:
    """For JSON, in few characters. What is not finite is null."""
    short = (float(f"{value:.{digits}g}") for value in values.tolist())
    return [(int(v) if v.is_integer() else v) if math.isfinite(v) else None for v in short]


def map_of(case: Case) -> dict[str, Any] | None:
    on_earth = coordinates_of(case)
    lat = on_earth.lat
    lon = on_earth.lon
    placed = np.isfinite(lat + lon)
    flat = case.drawing and np.isfinite(case.drawing.x + case.drawing.y).sum() > placed.sum()
    if case.drawing and flat:
        x = case.drawing.x
        y = case.drawing.y
        placed = np.isfinite(x + y)
    is_site = np.arange(len(placed)) < len(case.sites.name)
    if placed.mean() < PLACED_FOR_A_MAP or not placed[is_site].any():
        return None
    if flat:  # at a size that suits the page's least zoom, whatever the unit
        x, y = (np.where(placed, along - along[placed].min(), np.nan) for along in (x, y))
        x, y = np.array([x, y]) * 100 / (np.nanmax([x, y]) or 1)
    else:
        x = _the_short_way(np.where(placed, lon, np.nan), is_site)
        y = northing(np.where(placed, lat, np.nan))
    far = far_nodes(np.column_stack([x, y]), is_site)
    near = placed & ~far
    return {
        "x": rounded(x, 8),
        "y": rounded(y, 8),
        "far": np.flatnonzero(far).tolist(),
        "land": None if flat else _land(x[near], y[near]),
        "reach": area_around(x[near], y[near]).T.tolist(),  # of `land`; `world` is coarser
        "world": _land(x[placed], y[placed]) if far.any() and not flat else None,
        "unplaced": int((~placed).sum()),
    }


def far_nodes(points: Floats, is_site: Bools) -> Bools:
    """Those that would shrink the bulk of the customers to a corner of the map."""
    placed = np.isfinite(points).all(axis=1)
    core = points[placed & ~is_site]
    if len(np.unique(core, axis=0)) < FEWEST_FOR_AN_AREA:
        core = _with_usual_sites(core, points[placed & is_site])
    low = np.quantile(core, STRAYS, axis=0, method="lower")
    high = np.quantile(core, 1 - STRAYS, axis=0, method="higher")
    reach = max(REACH * float((high - low).max()), LEAST_REACH)
    beyond = np.maximum(low - points, points - high)
    return np.max(beyond, axis=1) > reach


def _with_usual_sites(customers: Floats, sites: Floats) -> Floats:
    """The customers, and the sites at up to twice the middle site's distance."""
    middle = np.median(customers if len(customers) else sites, axis=0)
    away = np.linalg.norm(sites - middle, axis=1)
    return np.concatenate([customers, sites[away <= 2 * np.quantile(away, 0.5, method="lower")]])


def _the_short_way(lon: Floats, is_site: Bools) -> Floats:
    """Longitudes within half a turn of the customers: China lies west of America's."""
    served = lon[~is_site] if np.isfinite(lon[~is_site]).any() else lon
    served = easting(served)
    middle = (np.nanmin(served) + np.nanmax(served)) / 2
    return lon - 360 * np.round((lon - middle) / 360)


def _land(x: Floats, y: Floats) -> str:
    """The countries around these points, as an SVG path."""
    rings = (ring.round(3).ravel().tolist() for ring in countries_around(x, y))
    return "".join(f"M{' '.join(f'{value:g}' for value in ring)}Z" for ring in rings)


def mode_styles(case: Case) -> dict[int, int]:
    """By mode, its rank by number of lanes: the commonest is drawn the plainest."""
    modes, counts = np.unique(case.lanes.mode, return_counts=True)
    ranked = modes[np.argsort(-counts, kind="stable")].tolist()
    return {mode: rank for rank, mode in enumerate(ranked)}


def tiers_of(case: Case) -> list[dict[str, Any]]:
    """A column for each kind of site, in the order that goods pass them, and the customers last."""
    depth = _depths(case)
    kinds = np.array(case.sites.kind)
    distinct = list(dict.fromkeys(case.sites.kind))
    if 1 < len(distinct) <= MOST_TIERS:
        groups = [np.flatnonzero(kinds == kind) for kind in distinct]
        groups.sort(key=lambda group: depth[group].mean())
    else:
        groups = [np.flatnonzero(depth == steps) for steps in np.unique(depth)]
    labels = [str(kinds[g[0]]) if len(set(kinds[g])) == 1 else "" for g in groups]
    groups.append(np.arange(len(case.sites.name), len(case.node_names)))
    named = [*(label or "site" for label in labels), "customer"]
    return [{"label": label, "nodes": g.tolist()} for label, g in zip(named, groups, strict=True)]


def _depths(case: Case) -> Ints:
    """By site, the most lanes that goods can take to reach it, up to the last tier."""
    count = len(case.sites.name)
    lanes = case.lanes
    inner = lanes.destination < count
    origin = lanes.origin[inner]
    destination = lanes.destination[inner]
    depth = np.zeros(count, np.int64)
    for _ in range(MOST_TIERS - 1):
        np.maximum.at(depth, destination, depth[origin] + 1)
    return depth
