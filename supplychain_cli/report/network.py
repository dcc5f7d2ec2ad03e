"""Where the sites and customers are drawn: on a map, and in tiers."""

from typing import Any

import numpy as np

from supplychain_cli.case.places.coordinates import coordinates_of
from supplychain_cli.model.arrays import Ints
from supplychain_cli.model.case import Case
from supplychain_cli.report.measures import rounded

MOST_TIERS = 6
PLACED_FOR_A_MAP = 0.5  # the share of the nodes that must have coordinates


def map_of(case: Case) -> dict[str, Any] | None:
    on_earth = coordinates_of(case)
    lat, lon = on_earth.lat, on_earth.lon
    placed, land = np.isfinite(lat + lon), None
    flat = case.drawing and np.isfinite(case.drawing.x + case.drawing.y).sum() > placed.sum()
    if case.drawing and flat:
        x, y = case.drawing.x, case.drawing.y
        placed = np.isfinite(x + y)
    if placed.mean() < PLACED_FOR_A_MAP or not placed[: len(case.sites.name)].any():
        return None
    if flat:  # at a size that suits the page's least zoom, whatever the unit
        x, y = (np.where(placed, along - along[placed].min(), np.nan) for along in (x, y))
        x, y = np.array([x, y]) * 100 / (np.nanmax([x, y]) or 1)
    else:
        from supplychain_cli.report.outlines import countries_around, easting, northing

        x, y = easting(np.where(placed, lon, np.nan)), northing(np.where(placed, lat, np.nan))
        gap = np.full((1, 2), np.nan)
        rings = [part for ring in countries_around(x[placed], y[placed]) for part in (ring, gap)]
        points = np.concatenate([gap, *rings]).round(3)
        land = {"x": rounded(points[:, 0], 6), "y": rounded(points[:, 1], 6)}
    return {"x": rounded(x, 8), "y": rounded(y, 8), "land": land, "unplaced": int((~placed).sum())}


def mode_styles(case: Case) -> dict[int, int]:
    """By mode, its rank by number of lanes: the commonest is drawn the plainest."""
    modes, counts = np.unique(case.lanes.mode, return_counts=True)
    ranked = modes[np.argsort(-counts, kind="stable")].tolist()
    return {mode: rank for rank, mode in enumerate(ranked)}


def tiers_of(case: Case) -> list[dict[str, Any]]:
    """A column for each kind of site, in the order that goods pass them, and the customers last."""
    depth, kinds = _depths(case), np.array(case.sites.kind)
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
    count, lanes = len(case.sites.name), case.lanes
    inner = lanes.destination < count
    origin, destination = lanes.origin[inner], lanes.destination[inner]
    depth = np.zeros(count, np.int64)
    for _ in range(MOST_TIERS - 1):
        np.maximum.at(depth, destination, depth[origin] + 1)
    return depth
