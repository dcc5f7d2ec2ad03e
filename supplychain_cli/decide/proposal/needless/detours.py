"""Deliveries that pass by a shorter and better way from the same origin, which has room."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from supplychain_cli.decide.proposal.needless.rows import constraints_of, definitions_of
from supplychain_cli.decide.proposal.reading import Reading
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Rule
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.sites import open_at
from supplychain_cli.model.model import Rows
from supplychain_cli.model.sums import Sum

_NOISE = 1e-9  # of the amounts that are compared


@dataclass(frozen=True)
class Detour:
    entries: tuple[int, ...]  # of its flows, in order
    shortcut: tuple[int, ...]  # likewise
    rate: float


@dataclass(frozen=True, eq=False)
class _Lanes:
    """Those that one product could take in one state."""

    entry: Ints
    origin: Ints
    destination: Ints
    distance: Floats
    scores: Floats  # by lane and objective, for one unit


def can_steer(rule: Rule) -> bool:
    """Whether it could be met by sending goods a longer way."""
    return rule.total in ("flow", "intake")


def detours_in(
    side: Reading, entries: Floats, limits: Sequence[Rows], trace: float
) -> list[Detour]:
    """`entries` have no circle. All the shortcuts together keep within `limits`."""
    found = [detour for lanes in _usable(side) for detour in _among(lanes, entries, trace)]
    if not found:
        return []
    model = side.network.model
    rows = constraints_of(model, limits)
    bounded = sparse.vstack([rows.matrix, sparse.identity(len(entries))], format="csr")
    lower = np.r_[rows.lower, np.full(len(entries), -np.inf)]
    upper = np.r_[rows.upper, model.upper, np.inf, np.inf]
    totals = bounded @ entries
    changes = -(per_unit(side, found) @ bounded.T).tocsr()
    possible = []
    for detour, change in zip(found, changes, strict=True):
        moves = np.abs(change.data) > _NOISE
        row = change.indices[moves]
        slope = change.data[moves]
        room = (np.where(slope > 0, upper[row], lower[row]) - totals[row]) / slope
        if (rate := float(room.min(initial=detour.rate))) > trace:
            totals[row] += rate * slope
            possible.append(replace(detour, rate=rate))
    return possible


def per_unit(side: Reading, detours: Sequence[Detour]) -> sparse.csr_matrix:
    """What a unit on each adds to each entry, against a unit on its shortcut."""
    flows = sparse.lil_matrix((len(detours), len(side.entries)))
    for row, detour in enumerate(detours):
        for entry in {*detour.entries} ^ {*detour.shortcut}:
            flows[row, entry] = 1.0 if entry in detour.entries else -1.0
    return (flows + flows @ definitions_of(side.network.model).T).tocsr()


def _usable(side: Reading) -> Iterator[_Lanes]:
    model = side.network.model
    lanes = side.case.lanes
    slopes = side.network.slopes()
    scores = np.pad(slopes, ((0, len(side.entries) - len(slopes)), (0, 0)))
    scores = scores + definitions_of(model).T @ scores
    flow = _on_open_lanes(side, model[FLOW])
    place = flow.at["state"] * len(side.case.products) + flow.at["product"]
    order = np.argsort(place, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(place[order])) + 1):
        entry = flow.entry[own]
        lane = flow.at["lane"][own]
        ends = lanes.origin[lane], lanes.destination[lane]
        yield _Lanes(entry, *ends, lanes.distance[lane], scores[entry])


def _on_open_lanes(side: Reading, flow: Sum) -> Sum:
    lanes = side.case.lanes
    lane = flow.at["lane"]
    at_origin = {"state": flow.at["state"], "site": lanes.origin[lane]}
    is_open = side.entries[open_at(side.network.model, at_origin)] > 0.5
    is_used = np.bincount(lane, side.entries[flow.entry], len(lanes.origin)) > 0
    return flow.where(is_open & (is_used | ~lanes.optional)[lane])


def _among(lanes: _Lanes, entries: Floats, trace: float) -> Iterator[Detour]:
    if not (routes := list(_routes(lanes, entries[lanes.entry], trace))):
        return
    graph, lane_between = _graph(lanes)
    origins = sorted({int(lanes.origin[route[0]]) for route, _ in routes})
    _, before = sparse.csgraph.dijkstra(graph, indices=origins, return_predecessors=True)
    for route, rate in routes:
        previous = before[origins.index(lanes.origin[route[0]])]
        node = lanes.destination[route[-1]]
        best: list[int] = []
        while previous[node] >= 0:
            best.insert(0, lane_between[previous[node], node])
            node = previous[node]
        if best and best != route and _is_shortcut(lanes, best, route):
            yield Detour(
                tuple(lanes.entry[route].tolist()), tuple(lanes.entry[best].tolist()), rate
            )


def _routes(lanes: _Lanes, flows: Floats, trace: float) -> Iterator[tuple[list[int], float]]:
    """The flows as routes of two lanes or more, each traced back from its end."""
    left = {int(lane): float(flows[lane]) for lane in np.flatnonzero(flows > trace)}
    into = defaultdict(list)
    for lane in left:
        into[lanes.destination[lane]].append(lane)
    for end in sorted(into.keys() - set(lanes.origin[list(left)])):
        while into[end]:
            route = [into[end][-1]]
            while (arriving := into[lanes.origin[route[0]]]) and arriving[-1] not in route:
                route.insert(0, arriving[-1])
            rate = min(left[lane] for lane in route)
            if len(route) > 1:
                yield route, rate
            for lane in route:
                left[lane] -= rate
                if left[lane] <= trace:
                    into[lanes.destination[lane]].remove(lane)


def _graph(lanes: _Lanes) -> tuple[sparse.csr_matrix, dict[tuple[int, int], int]]:
    """By the first objective, with the best mode between each pair of ends."""
    score = lanes.scores[:, 0]
    count = max(lanes.origin.max(), lanes.destination.max()) + 1
    # A price makes the last lanes negative, and is the same for every way to a customer.
    least = np.zeros(count)
    np.minimum.at(least, lanes.destination, score)
    length = score - least[lanes.destination] + _NOISE * (np.abs(score).max() or 1.0)
    order = np.argsort(-length)
    ends = zip(lanes.origin[order].tolist(), lanes.destination[order].tolist(), strict=True)
    lane_between = dict(zip(ends, order.tolist(), strict=True))
    best = list(lane_between.values())
    cells = lanes.origin[best], lanes.destination[best]
    return sparse.csr_matrix((length[best], cells), (count, count)), lane_between


def _is_shortcut(lanes: _Lanes, other: list[int], route: list[int]) -> bool:
    """Where a distance is not known, the way with fewer lanes is the shorter."""
    saved = lanes.distance[route].sum() - lanes.distance[other].sum()
    is_shorter = len(other) < len(route) if np.isnan(saved) else saved > 0
    gains = lanes.scores[route].sum(axis=0) - lanes.scores[other].sum(axis=0)
    noise = _NOISE * np.abs(lanes.scores[route]).sum(axis=0)
    return bool(is_shorter and (gains >= -noise).all() and (gains > noise).any())
