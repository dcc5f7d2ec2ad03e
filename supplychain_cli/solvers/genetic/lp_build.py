"""The general build: the genes choose a design and weights, and a warm LP does the rest."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.kernels.decoding import ANCHORED, BUILT, FAILED, Packed
from supplychain_cli.kernels.genes import NEUTRAL, active_genes, bias, slots_of, span, weight_of
from supplychain_cli.milp.columns import columns_of
from supplychain_cli.milp.diving import Diver
from supplychain_cli.milp.matrix import dense_rows
from supplychain_cli.milp.program import program_of
from supplychain_cli.model.arrays import Bools, Floats, Ints, sum_by
from supplychain_cli.model.components.repairs import ADDED_RECOVERY
from supplychain_cli.model.components.service import LEVEL
from supplychain_cli.model.components.sites import ADDED, OPEN
from supplychain_cli.model.components.stock import INTAKE
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.genetic.router import pack

# An LP settles these itself.
_UNUSED = ("safety_stock", "site_stock", "priority", "urgency", "effort")
_NO_PLAN = Plan(np.zeros(0, np.int64), np.zeros(0))


class LpBuild:
    """Plans from genomes by a warm LP, for any case."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.slots = slots_of(network)
        model = network.model
        self.program = program = program_of(columns_of(network), "plain", whole=False)
        columns = program.columns
        self.size = 30 * len(program.columns)
        unused = _UNUSED if network.case.disruptions else (*_UNUSED, "max_share")
        self.active = {
            group: genes[:0] if group in unused else genes
            for group, genes in active_genes(network, self.slots).items()
        }
        self.active["crisis_weight"] = self.active["weight"] + len(network.case.objectives)
        slopes = network.slopes()
        self._slopes = np.array([columns.form(slope) for slope in slopes.T]) * program.scale
        moving = np.r_[model.shared["shipped"].entry, model[INTAKE].entry]
        self._typical = np.abs(slopes[moving]).sum(axis=0) / max(len(moving), 1)
        self._spread = np.where(self._typical > 0, self._typical, 1.0)
        self._anchor = _NO_PLAN

        # Each gene with the column that it chooses, or limits.
        optional = network.case.sites.optional[model[OPEN].at["site"]]
        self._chosen = (
            columns.of(OPEN)[optional],
            self.slots.open + model[OPEN].at["site"][optional],
        )
        self._choices = columns.of_entry[network.choices]
        groups = {ADDED: "added", ADDED_RECOVERY: "recovery", LEVEL: "max_share"}
        limited = [
            (columns.of(d), getattr(self.slots, group) + model.entries[d].cells.cells)
            for d, group in groups.items()
            if d in model.entries
        ]
        self._limited = tuple(map(np.concatenate, zip(*limited, strict=True)))
        self._deliveries, self._required, self._optional = self._service()

    def calibrate(self, spread: Floats, anchor: Plan) -> None:
        self._spread = spread
        self._anchor = anchor

    def build(
        self, genomes: Floats, inherited: Sequence[Plan], touched: Bools, stop: Stop
    ) -> tuple[Packed, Floats, Ints]:
        """Each call has a model of its own, so that no plan depends on the calls before it."""
        diver = Diver(self.program, stop)
        caps = diver.highs.add_rows(dense_rows(self._deliveries))
        plans, origins = zip(*(self._plan(diver, caps, genes) for genes in genomes), strict=True)
        return pack(plans, kind=np.int64), self.network.totals(plans), np.array(origins)

    def _plan(self, diver: Diver, caps: Ints, genes: Floats) -> tuple[Plan, int]:
        program = self.program
        costs = self._costs(genes)
        (chosen, choosing) = self._chosen
        tilt = _read(bias, genes[span(self.slots, "crisis_weight")])
        leaning = _read(bias, genes[span(self.slots, "choice")])
        wishes = np.r_[genes[choosing] - NEUTRAL + 1e-9, 0.1 * leaning[leaning != 0]]
        chosen = np.r_[chosen, self._choices[leaning != 0]]
        fill = (
            1.3 * genes[self.slots.fill]
            - 0.05
            + _read(bias, genes[span(self.slots, "product_fill")])
        )
        most = np.where(fill < 1, self._required + np.maximum(fill, 0) * self._optional, np.inf)
        most = most[self._optional > 0]
        (limited, limiting) = self._limited

        def operated(whole: Ints, design: Ints | None, generous: bool) -> Floats | None:
            if design is None:
                return None
            lower, upper = program.bounds_for(design, whole)
            if not generous:
                allowance = genes[limiting] * (program.upper - program.lower)[limited]
                upper[limited] = np.minimum(upper[limited], lower[limited] + allowance)
            diver.highs.set_row_bounds(
                caps, np.full(len(caps), -np.inf), most + (np.inf if generous else 0)
            )
            if (values := diver.solve(costs, lower, upper)) is None or not tilt.any():
                return values
            # An LP ends at a corner. The plans between corners are on the front too.
            fixed = program.bounds_for(np.round(values[program.columns.whole]).astype(int))
            bounds = np.maximum(lower, fixed[0]), np.minimum(upper, fixed[1])
            other = diver.solve(self._costs(genes, 30.0 ** np.sign(tilt)), *bounds)
            return values if other is None else values + np.abs(tilt).max() * (other - values)

        wanted = diver.nearest_allowed(chosen, wishes)
        for generous in (False, True):
            if (values := operated(chosen, wanted, generous)) is not None:
                return program.plan(values), BUILT
        diver.highs.set_row_bounds(caps, np.full(len(caps), -np.inf), most + np.inf)
        if (values := operated(chosen, diver.nearest_feasible(chosen, wishes), True)) is not None:
            return program.plan(values), BUILT
        if self._anchor is _NO_PLAN or diver.stop.due():
            return _NO_PLAN, FAILED
        values = operated(program.columns.whole, program.design_of(self._anchor), True)
        return self._anchor if values is None else program.plan(values), ANCHORED

    def _costs(self, genes: Floats, factors: Floats | float = 1.0) -> Floats:
        weights = _read(weight_of, genes[span(self.slots, "weight")]) * factors / self._spread
        costs = weights @ self._slopes
        typical = float(weights @ self._typical)
        if (prices := _read(bias, genes[span(self.slots, "site_price")])).any():
            intake = self.network.model[INTAKE]
            by_entry = np.zeros(len(self.network.forms))
            weight = self.network.states.weight / self.network.states.weight.mean()
            by_entry[intake.entry] = prices[intake.at["site"]] * weight[intake.at["state"]]
            costs += typical * self.program.columns.form(by_entry) * self.program.scale
        # HiGHS's tolerances are absolute, and the least weight must still break ties.
        return 1e3 * costs / (np.median(np.abs(costs[costs != 0])) if costs.any() else 1.0)

    def _service(self) -> tuple[Floats, Floats, Floats]:
        """By product: calm deliveries over the columns, and required and optional demand."""
        network = self.network
        delivered = self.network.model.shared["delivered"]
        unit = self.program.scale.max()
        customers = network.case.customers
        demand = network.case.spread(customers.demand) / unit
        required = (demand * customers.min_service).sum(axis=(0, 2))
        optional = (demand * (1 - customers.min_service)).sum(axis=(0, 2))
        rows = []
        for product in np.flatnonzero(optional > 0):
            own = (delivered.at["product"] == product) & network.calm[delivered.at["state"]]
            by_entry = sum_by(delivered.entry, own, len(network.forms))
            rows.append(self.program.columns.form(by_entry) * self.program.scale / unit)
        return np.reshape(rows, (len(rows), len(self.program.scale))), required, optional


def _read(step: Any, genes: Floats) -> Floats:
    """The genes as one of the router's steps reads them."""
    return np.array([step.py_func(gene) for gene in genes.tolist()])
