"""How many lanes some rows stand for, without the memory that listing them would take."""

from collections import defaultdict

import numpy as np

from supplychain_cli.case.resolve.rows import Groups
from supplychain_cli.model.arrays import Ints


def count_lanes(origins: Groups, destinations: Groups, rows: Ints) -> int:
    """A row is a group of origins, a group of destinations and a mode. Rows may overlap."""
    starts, ends, modes = rows.T
    order = np.argsort(starts, kind="stable")
    labels, firsts = np.unique(starts[order], return_index=True)
    rows_of_label = np.split(order, firsts[1:])
    rows_of_site = defaultdict(list)
    for label, site in zip(*origins.expand(labels), strict=True):
        rows_of_site[site].append(rows_of_label[label])
    nodes = destinations.members.max(initial=0) + 1
    count = 0
    for site, parts in rows_of_site.items():
        own = np.concatenate(parts)
        position, destination = destinations.expand(ends[own])
        lanes = modes[own][position] * nodes + destination
        count += len(np.unique(lanes[destination != site]))
    return count
