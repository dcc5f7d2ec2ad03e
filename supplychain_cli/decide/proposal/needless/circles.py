"""Goods that come back to a site that they left, in one state."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from supplychain_cli.decide.proposal.reading import Reading
from supplychain_cli.model.components.lanes import FLOW

Step = tuple[int, int]  # from one site to another


@dataclass(frozen=True)
class Circle:
    entries: tuple[int, ...]  # of its flows, in order
    rate: float


def circles_in(side: Reading, trace: float) -> Iterator[Circle]:
    """Taking them all away leaves no cycle."""
    for steps in _transfers(side, trace, ("state", "product")):
        left = {entry: float(side.entries[entry]) for own in steps.values() for entry in own}
        while cycle := _cycle(steps):
            entries = tuple(steps[step][-1] for step in cycle)
            rate = min(left[entry] for entry in entries)
            yield Circle(entries, rate)
            for step, entry in zip(cycle, entries, strict=True):
                left[entry] -= rate
                if left[entry] <= trace:
                    steps[step].pop()


def comes_back(side: Reading, trace: float) -> bool:
    """Whether any goods could return to a site, if only later or as part of another product."""
    return any(map(_cycle, _transfers(side, trace, ())))


def _transfers(side: Reading, trace: float, axes: tuple[str, ...]) -> list[dict[Step, list[int]]]:
    """For each place on these axes, the entries of the flows between each pair of sites."""
    lanes = side.case.lanes
    flow = side.network.model[FLOW]
    inner = lanes.destination[flow.at["lane"]] < len(side.case.sites.name)
    flow = flow.where(inner & (side.entries[flow.entry] > trace))
    ends = lanes.origin[flow.at["lane"]], lanes.destination[flow.at["lane"]]
    groups: dict[tuple[int, ...], dict[Step, list[int]]] = defaultdict(lambda: defaultdict(list))
    rows = np.column_stack([flow.entry, *ends, *(flow.at[axis] for axis in axes)])
    for entry, origin, destination, *place in rows.tolist():
        groups[tuple(place)][origin, destination].append(entry)
    return list(groups.values())


def _cycle(steps: dict[Step, list[int]]) -> list[Step]:
    """One, from its first site in the case's order; or nothing."""
    graph = TopologicalSorter[int]()
    for (origin, destination), entries in steps.items():
        if entries:
            graph.add(destination, origin)
    try:
        graph.prepare()
    except CycleError as error:
        cycle = list(pairwise(error.args[1]))
        first = cycle.index(min(cycle))
        return cycle[first:] + cycle[:first]
    return []
