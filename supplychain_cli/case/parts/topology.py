"""The network's shape: its sources, what they can reach, and its cycles."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from supplychain_cli.case.fields import DEFAULT_KIND
from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.model.arrays import Bools, Ints
from supplychain_cli.tables.misspellings import nearest


def site_order(count: int, origin: Ints, destination: Ints) -> list[int]:
    """The sites, each after all that can ship to it. Raises `CycleError`."""
    suppliers: dict[int, list[int]] = {site: [] for site in range(count)}
    inner = destination < count
    for start, end in zip(origin[inner].tolist(), destination[inner].tolist(), strict=True):
        suppliers[end].append(start)
    return list(TopologicalSorter(suppliers).static_order())


def reachable(start: Bools, origin: Ints, destination: Ints, usable: Bools) -> Bools:
    """The nodes that usable lanes lead to from those in `start`, which may be by product."""
    reached = start.copy()
    while (new := usable & reached[..., origin] & ~reached[..., destination]).any():
        *product, lane = np.nonzero(new)
        reached[(*product, destination[lane])] = True
    return reached


def refuse_cycles(nodes: Nodes, lanes: ListedLanes, objective: str) -> None:
    try:
        site_order(nodes.site_count, lanes.origin[lanes.kept], lanes.destination[lanes.kept])
    except CycleError as error:
        cycle = error.args[1]
        steps = [
            int(np.argmax((lanes.origin == start) & (lanes.destination == end)))
            for start, end in pairwise(cycle)
        ]
        places = [lanes.values.rows.place_of(lane) for lane in steps]
        rows = ", ".join(dict.fromkeys(map(str, places)))
        route = " -> ".join(nodes.names[site] for site in cycle)
        lanes.values.findings.error(
            max(places, key=lambda place: place.line or 0),
            "lanes",
            f"the lanes form a cycle, in which goods could circle to gain {objective}: {route}",
            f"Remove one of them (at {rows}), or do without {objective}.",
        )


def find_sources(nodes: Nodes, lanes: ListedLanes) -> Bools:
    """A site is a source if it says so, or else if no other kind ships to its kind."""
    count = nodes.site_count
    sites = nodes.sites
    kind = np.unique(nodes.kinds, return_inverse=True)[1]
    crossing = kind[lanes.origin] != kind[lanes.destination]
    by_default = ~sites.has("source") & ~np.isin(kind[:count], kind[lanes.destination[crossing]])
    source: Bools = by_default | (sites["source"] == 1)
    if not lanes.whole:
        return source

    def why_idle(site: int) -> tuple[str, str]:
        name = nodes.names[site]
        fix = "Add its lanes, or give it 'source: false'."
        twin = nearest(name, (other for other in nodes.names[:count] if other != name))
        if twin and nodes.kinds[site] == DEFAULT_KIND:
            fix = f"Did you mean '{twin}'? {fix}"
        return f"{name} counts as a source, as no lane leads to its kind, but has no lane out", fix

    sites.reject(by_default & ~np.isin(np.arange(count), lanes.origin), "name", why_idle)

    def why_fed(lane: int) -> tuple[str, str]:
        site = lanes.destination[lane]
        name = nodes.names[site]
        reason = f"since no other kind ships to kind '{nodes.kinds[site]}'"
        fix = f"Give {name} a kind of its own, or 'source: false'. "
        fix += "If it both supplies goods and receives them, write 'source: true'."
        return f"{lanes.values.rows.label(lane)} leads into {name}, a source {reason}", fix

    is_unsaid = np.append(by_default, np.zeros(len(nodes.names) - count, dtype=np.bool_))
    lanes.values.reject(is_unsaid[lanes.destination] & lanes.kept, "to", why_fed)
    return source
