"""Some plans' decisions, and the quantities that several components need."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.verify.rows import Rows
from supplychain_cli.verify.tree import Tree


@dataclass(frozen=True, eq=False)
class Flows:
    """One entry per row: flows are never spread over all lanes."""

    plan: Ints
    state: Ints
    product: Ints
    lane: Ints
    amount: Floats


class Batch:
    """The `count` plans that follow the `first`. The first axis of every array is the plan."""

    def __init__(
        self, case: Case, tree: Tree, rows: dict[str, Rows], first: int, count: int
    ) -> None:
        self.case = case
        self.tree = tree
        self.first = first
        self.count = count
        self.rows = {name: table.of_plans(first, first + count) for name, table in rows.items()}
        self.open = self.decision("sites", "open")  # (sites,)
        self.running = self.open[:, None].repeat(len(case.periods), 1) > 0.5  # (periods, sites)
        if "open_periods" in self.rows["sites"].numbers:
            self.running = self.decision("sites", "open_periods").swapaxes(1, 2) > 0.5
        self.open_in: Bools = self.running[:, tree.period]  # (states, sites)
        self.size = self.decision("sites", "size").astype(int)  # (sites,), and -1 for none
        self.added = self.decision("sites", "added_capacity")
        self.intake = self.decision("operations", "intake")  # (states, products, sites)

        shape = self.intake.shape[:3]
        flows = self.rows["flows"]
        slot, lane = np.divmod(flows.cell, max(len(case.lanes.origin), 1))
        plan, state, product = (axis.ravel()[slot] for axis in np.indices(shape))
        self.flows = Flows(plan, state, product, lane, flows.numbers["flow"])

        def totals(ends: Ints, nodes: int) -> Floats:
            cells = int(np.prod(shape)) * nodes
            sums = np.bincount(slot * nodes + ends[lane], self.flows.amount, cells)
            return sums.astype(float, copy=False).reshape(*shape, nodes)

        sites = len(case.sites.name)
        self.shipped = totals(case.lanes.origin, sites)  # (states, products, sites or customers)
        arrived = totals(case.lanes.destination, len(case.node_names))
        self.received = arrived[..., :sites]
        self.taken = self.delivered = arrived[..., sites:]
        if case.customers.outlet.any():  # what an outlet takes meets no demand
            self.delivered = np.where(self.by_state(case.customers.outlet), 0.0, self.taken)

    def decision(self, table: str, column: str) -> Floats:
        """A column as an array over plans and its table's axes. Not for tables of lanes."""
        return self.rows[table].dense(column, self.count)

    def by_state(self, field: NDArray[Any]) -> NDArray[Any]:
        """A field of sites or customers as (states, products, things)."""
        return self.case.spread(field)[self.tree.stage]

    def by_flow(self, field: NDArray[Any]) -> NDArray[Any]:
        """A field of lanes, for each row of flows."""
        flows = self.flows
        if field.shape[:2] == (1, 1):
            return field[0, 0][flows.lane]
        return self.case.spread(field)[self.tree.stage[flows.state], flows.product, flows.lane]

    def over_flows(self, per_unit: Floats) -> Floats:
        """The sum of flow × `per_unit` by (plan, state), from a number for each row of flows."""
        flows = self.flows
        states = len(self.tree.stage)
        cell = flows.plan * states + flows.state
        sums = np.bincount(cell, per_unit * flows.amount, self.count * states)
        return sums.astype(float).reshape(self.count, states)

    def by_size(self, of_sites: Floats, field: str) -> Floats:
        """A field of sites with a plan axis in front, where each site has its size's value."""
        if self.case.sizes is None:
            return of_sites[None]
        of_sizes = getattr(self.case.sizes, field)
        if of_sizes.ndim == 3:
            of_sizes = self.by_state(of_sizes) if of_sites.ndim == 3 else self.in_all(of_sizes)
        return self.of_size(np.concatenate([of_sites, of_sizes], axis=-1))

    def of_size(self, field: Floats) -> Floats:
        """The same, for a field that runs over the sites and then the sizes."""
        if self.case.sizes is None:
            return field[None]
        sites = len(self.case.sites.name)
        entry = np.where(self.size < 0, np.arange(sites), sites + self.size)
        return np.moveaxis(field[..., entry], -2, 0)

    def in_all(self, field: Floats) -> Floats:
        """A field of sites that is for all products together, as (states, things)."""
        return self.case.spread(field)[self.tree.stage, 0]

    def staged(self, field: str) -> Floats:
        """`capacity` or `fixed_cost` by (plan, state, site)."""
        varying = self.in_all(getattr(self.case.sites, f"{field}_by_stage"))
        plain = getattr(self.case.sites, field)
        return self.by_size(np.where(np.isnan(varying), plain, varying), field)

    def while_open(self, limit: Floats) -> Floats:
        """limit × open by (plan, state, site), for a limit that may be infinite."""
        return np.where(self.open_in, limit, 0.0)

    def lane_label(self, lane: int) -> str:
        lanes = self.case.lanes
        sites = self.case.sites.name
        ends = self.case.node_labels
        mode = f" by {self.case.modes[lanes.mode[lane]]}" if lanes.mode[lane] >= 0 else ""
        return f"{sites[lanes.origin[lane]]} to {ends[lanes.destination[lane]]}{mode}"

    @cached_property
    def delivers(self) -> Bools:
        """For each row of flows, whether it goes to a customer that is no outlet for it."""
        flows = self.flows
        sites = ((0, 0), (0, 0), (len(self.case.sites.name), 0))
        wanting = np.pad(~self.by_state(self.case.customers.outlet), sites)
        return wanting[flows.state, flows.product, self.case.lanes.destination[flows.lane]]

    @cached_property
    def distance(self) -> Floats:
        """By lane, and 0 where it is not known."""
        return np.where(np.isnan(self.case.lanes.distance), 0.0, self.case.lanes.distance)

    @cached_property
    def km(self) -> Floats:
        return self.distance * (1.609344 if self.case.distance_unit == "mi" else 1.0)

    @cached_property
    def haul(self) -> Floats:
        """For each row of flows, km × the weight of one unit."""
        return self.km[self.flows.lane] * self.case.weight[self.flows.product]

    @cached_property
    def loads(self) -> Rows:
        """The `weight` on a lane in a state, where it carries anything."""
        flows = self.flows
        shape = (len(self.tree.stage), len(self.case.lanes.origin))
        cells = (flows.plan * shape[0] + flows.state) * shape[1] + flows.lane
        cell, group = np.unique(cells, return_inverse=True)
        weight = np.bincount(group, flows.amount * self.case.weight[flows.product])
        return Rows(shape, cell, {"weight": weight.astype(float)})
