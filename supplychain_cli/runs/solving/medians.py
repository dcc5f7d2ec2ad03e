"""Where the generated sites of a front's plans would better stand."""

from collections.abc import Iterator, Sequence

import numpy as np

from supplychain_cli.case.inputs import Median
from supplychain_cli.case.places.geometry import in_degrees, on_globe
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.frame import frame_of
from supplychain_cli.model.plan import Plan, layout_of

LEAST_GAIN = 1e-3  # the share of a cluster's weight × distance that a move must save
MOST_NEW = 200  # in one round, since each is a further site with all its lanes
STEPS = 200


def new_medians(case: Case, plans: Sequence[Plan]) -> list[Median]:
    """The median of what each generated site ships to, unless a candidate is as good already."""
    assert case.drawing is not None
    rows = dict(zip(case.drawing.generated, case.drawing.generated_by, strict=True))
    spots, flat = _spots(case)
    points = spots if flat else on_globe(*spots.T)
    offered = {row: [points[s] for s in rows if rows[s] == row] for row in set(rows.values())}
    found: list[tuple[float, Median]] = []
    for site, shipped in _clusters(case, plans):
        ends = np.flatnonzero((shipped > 0) & ~np.isnan(points).any(axis=1))
        if not len(ends):
            continue
        served = points[ends]
        weights = shipped[ends]
        spot = _rounded(geometric_median(served, weights), served, flat)
        point = np.array(spot) if flat else on_globe(*spot)
        others = np.array(offered[rows[site]])
        least = (np.linalg.norm(others[:, None] - served, axis=-1) @ weights).min()
        saved = least - np.linalg.norm(point - served, axis=-1) @ weights
        if saved > LEAST_GAIN * least:
            offered[rows[site]].append(point)
            found.append((float(saved), Median(rows[site], spot)))
    return [median for _, median in sorted(found, reverse=True)[:MOST_NEW]]


def medians_in_use(case: Case, plans: Sequence[Plan], medians: Sequence[Median]) -> list[Median]:
    """Those at which some plan opens a site."""
    spots, _ = _spots(case)
    opened = layout_of(case).open
    used = np.any([plan.block(opened) > 0.5 for plan in plans], axis=0)
    taken = set(map(tuple, spots[np.flatnonzero(used)].tolist()))
    return [median for median in medians if median.spot in taken]


def _spots(case: Case) -> tuple[Floats, bool]:
    """Each node's coordinates of the kind that the candidates have, and whether that is x and y."""
    assert case.drawing is not None
    if np.isnan(case.sites.lat[case.drawing.generated[0]]):
        return np.column_stack([case.drawing.x, case.drawing.y]), True
    ends = (case.sites, case.customers)
    return np.concatenate([np.column_stack([own.lat, own.lon]) for own in ends]), False


def _clusters(case: Case, plans: Sequence[Plan]) -> Iterator[tuple[int, Floats]]:
    """For each plan and generated site, what it expects to ship to each node over the horizon."""
    assert case.drawing is not None
    states = frame_of(case).states
    flow = layout_of(case).flow
    durations = np.array([case.periods[stage.period].duration for stage in case.stages])
    weight = states.probability * durations[states.stage]
    for plan in plans:
        (state, _, lane), rate = plan.entries(flow)
        origin = case.lanes.origin[lane]
        destination = case.lanes.destination[lane]
        for site in np.intersect1d(origin, case.drawing.generated).tolist():
            own = origin == site
            amounts = rate[own] * weight[state[own]]
            yield site, np.bincount(destination[own], amounts, len(case.node_names)).astype(float)


def geometric_median(points: Floats, weights: Floats) -> Floats:
    """The point of least weight × distance, by Weiszfeld's iteration."""
    median = np.average(points, axis=0, weights=weights)
    touching = 1e-9 * (float(np.ptp(points, axis=0).max()) or 1.0)
    for _ in range(STEPS):
        pull = weights / np.maximum(np.linalg.norm(points - median, axis=1), touching)
        median = pull @ points / pull.sum()
    # The iteration only creeps towards a median that is one of the points.
    nearest = points[np.linalg.norm(points - median, axis=1).argmin()]
    return np.asarray(
        min(nearest, median, key=lambda own: np.linalg.norm(points - own, axis=1) @ weights)
    )


def _rounded(point: Floats, served: Floats, flat: bool) -> tuple[float, float]:
    """Without the last digits, which differ between processors."""
    digits = 4 - int(np.floor(np.log10(np.ptp(served, axis=0).max() or 1e-2))) if flat else 4
    first, second = (point if flat else in_degrees(point)).tolist()
    return round(first, digits) + 0.0, round(second, digits) + 0.0
