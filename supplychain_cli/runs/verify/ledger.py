"""A batch of plans, with the totals that constraints and objectives are stated in."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.runs.verify.rows import Rows
from supplychain_cli.runs.verify.tree import Tree


@dataclass(frozen=True, eq=False)
class Flows:
    """One entry per row: flows are never spread over all lanes."""

    plan: Ints
    state: Ints
    stage: Ints
    product: Ints
    lane: Ints
    amount: Floats


@dataclass(frozen=True, eq=False)
class Ledger:
    """The first axis of every array is the plan."""

    case: Case
    tree: Tree
    first: int  # the number of plans before this batch
    flows: Flows
    added_recovery: Floats
    open: Floats  # (sites,), as is the next
    added: Floats
    level: Floats  # (products, customers)
    intake: Floats  # (states, products, sites), as are the next four
    stock: Floats
    opening: Floats
    shipped: Floats
    received: Floats
    delivered: Floats  # (states, products, customers)
    restored: Floats  # (states, sites), as are the next three
    restored_before: Floats
    lost: Floats
    available: Floats

    def by_state(self, field: NDArray[Any]) -> NDArray[Any]:
        """A field of sites or customers as (states, products, things)."""
        return self.case.spread(field)[self.tree.stage]

    def by_flow(self, field: NDArray[Any]) -> NDArray[Any]:
        """A field of lanes, for each row of flows."""
        flows = self.flows
        if field.shape[:2] == (1, 1):
            return field[0, 0][flows.lane]
        return self.case.spread(field)[flows.stage, flows.product, flows.lane]


def ledger_of(
    case: Case, tree: Tree, rows: dict[str, Rows], added_recovery: Floats, first: int
) -> Ledger:
    """The batch that starts after `first` plans and has one plan for each `added_recovery`."""
    count, sites = len(added_recovery), len(case.sites.name)
    rows = {name: table.of_plans(first, first + count) for name, table in rows.items()}
    opened = rows["sites"].dense("open", count)
    added = rows["sites"].dense("added_capacity", count)
    stock = rows["operations"].dense("stock", count)
    restored = rows["repairs"].dense("restored", count)

    shape = (count, len(tree.stage), len(case.products))
    slot, lane = np.divmod(rows["flows"].cell, max(len(case.lanes.origin), 1))
    plan, state, product = (axis.ravel()[slot] for axis in np.indices(shape))
    amount = rows["flows"].numbers["flow"]

    def totals(ends: Ints, nodes: int) -> Floats:
        sums = np.bincount(slot * nodes + ends[lane], amount, int(np.prod(shape)) * nodes)
        return sums.astype(float, copy=False).reshape(*shape, nodes)

    arrived = totals(case.lanes.destination, len(case.node_names))

    opening, restored_before = np.empty_like(stock), np.zeros_like(restored)
    for child, parent in enumerate(tree.parent):
        if parent < 0:
            opening[:, child] = case.sites.initial_stock * opened[:, None]
        else:
            opening[:, child] = stock[:, parent]
            restored_before[:, child] = restored_before[:, parent] + restored[:, parent]

    full = (while_open(case.sites.capacity, opened) + added)[:, None]
    lost = tree.impact * np.where(np.isfinite(full), full, 0.0)
    return Ledger(
        case=case,
        tree=tree,
        first=first,
        flows=Flows(plan, state, tree.stage[state], product, lane, amount),
        added_recovery=added_recovery,
        open=opened,
        added=added,
        level=rows["promises"].dense("level", count),
        intake=rows["operations"].dense("intake", count),
        stock=stock,
        opening=opening,
        shipped=totals(case.lanes.origin, sites),
        received=arrived[..., :sites],
        delivered=arrived[..., sites:],
        restored=restored,
        restored_before=restored_before,
        lost=lost,
        available=full - lost + restored_before,
    )


def while_open(limit: Floats, opened: Floats) -> Floats:
    """limit × open, for a limit that may be infinite."""
    return np.where(opened > 0.5, limit, 0.0)
