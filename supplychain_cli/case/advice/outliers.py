"""Warns of likely typing errors: wrong coordinates, and values far out of scale."""

import numpy as np

from supplychain_cli.case.advice.coordinates import warn_of_coordinates
from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.tables.findings import figure

SIZES = ("demand", "capacity", "fixed_cost", "investment", "price")  # warned of when tiny, too
RATES = ("unit_cost", "cost", "cost_per_km", "distance")
# An outlier is this many times the median, and this many times the next value. The gap tells a
# wrong unit from a wide spread.
OUTLYING = 300
GAP = 100
FEWEST_VALUES = 4


def warn_of_outliers(nodes: Nodes, lanes: ListedLanes) -> None:
    warn_of_coordinates(nodes)
    for resolved in (nodes.sites, nodes.customers, lanes.values):
        for name in (*SIZES, *RATES):
            if name in resolved.given:
                _warn_of_scale(resolved, name)


def _warn_of_scale(resolved: Resolved, name: str) -> None:
    given = resolved.given[name]
    sizes = np.where(np.isfinite(given), given, 0).max(axis=(0, 1), initial=0)
    values = np.sort(sizes[sizes > 0])
    if len(values) < FEWEST_VALUES:
        return
    usual = float(values[(len(values) - 1) // 2])
    few = max(len(values) // 5, 1)
    odd = np.zeros(len(sizes), dtype=np.bool_)
    for below in np.flatnonzero(values[1:] / GAP >= values[:-1]).tolist():
        if len(values) - below - 1 <= few and values[below + 1] >= OUTLYING * usual:
            odd |= sizes > values[below]
        elif name in SIZES and below < few and values[below] * OUTLYING <= usual:
            odd |= (sizes > 0) & (sizes <= values[below])
    if odd.any():
        message = f"it is far out of scale for {{}}: {figure(sizes[odd][0])}, "
        message += f"where {figure(usual)} is usual"
        resolved.warn(odd, name, message, "Check its unit and its decimal mark.")
