"""The compiled build: each plan's operation is a minimum-cost flow."""

import threading
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.kernels.decoding import Context, Packed, build_plans
from supplychain_cli.kernels.genes import active_genes
from supplychain_cli.kernels.graph import graph_of
from supplychain_cli.kernels.workspace import Workspace, empty_workspace
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.components.service import LEVEL, SHORTFALL, UNMET
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan

_DETERRENT = 1e5  # times the middle rate


class Router:
    """Plans from genomes by the compiled router, where operation is a minimum-cost flow."""

    def __init__(self, network: Network, grid: int) -> None:
        routed = _for_routing(network)
        self.constants = routed.constants
        self.size = network.layout.length
        self.graph = graph_of(network, _by_position(network, routed.slopes()))
        self.active = active_genes(network, self.graph.slots)
        provisional = np.where(self.graph.typical > 0, self.graph.typical, 1.0)
        self.context = Context(_by_position(network, routed.forms), provisional, pack([]), grid)
        self._threads = threading.local()

    def calibrate(self, spread: Floats, anchor: Plan) -> None:
        self.context = self.context._replace(spread=spread, anchor=pack([anchor]))

    def build(
        self, genomes: Floats, inherited: Sequence[Plan], touched: Bools, stop: Stop
    ) -> tuple[Packed, Floats, Ints]:
        before = pack(inherited, len(genomes))
        plans, totals, origins = build_plans(
            self.graph, self._workspace(), self.context, genomes, before, touched
        )
        return plans, totals + self.constants, origins

    def _workspace(self) -> Workspace:
        if not hasattr(self._threads, "workspace"):
            self._threads.workspace = empty_workspace(self.graph)
        return self._threads.workspace


def pack(plans: Sequence[Plan], or_empty: int = 0, kind: type = np.int32) -> Packed:
    """The plans end to end, or so many empty ones where there are none."""
    if not plans:
        return Packed(np.zeros(or_empty + 1, np.int64), np.zeros(0, kind), np.zeros(0))
    return Packed(
        np.cumsum([0, *(len(plan.index) for plan in plans)]),
        np.concatenate([plan.index for plan in plans], dtype=kind),
        np.concatenate([plan.value for plan in plans]),
    )


def _by_position(network: Network, by_entry: Floats) -> Floats:
    dense = np.zeros((network.layout.length, by_entry.shape[1]))
    (entries, positions) = network.stored
    dense[positions] = by_entry[entries]
    return dense


def _for_routing(network: Network) -> Network:
    """With rates on what is missing turned into credits on deliveries, and the constants for that.

    Prohibitive rates are cut to ones that still deter, or they would drown the ordinary ones.
    """
    model = network.model
    forms = network.forms.copy()
    added = np.zeros(len(network.constants))
    by_state = np.concatenate([model[d].entry for d in model.entries if "state" in d.axes])
    for form in forms.T if network.far_apart else ():
        if len(distinct := np.setdiff1d(np.abs(form[by_state]), 0)):
            middle = distinct[(len(distinct) - 1) // 2]
            form[by_state] = np.minimum(form[by_state], _DETERRENT * middle)
    delivered = model.shared["delivered"]
    for decision in (UNMET, SHORTFALL):
        missing = model[decision]
        charged = model.entry(decision, delivered.at)
        forms[delivered.entry[charged >= 0]] -= forms[charged[charged >= 0]]
        demand = network.read(network.case.customers.demand, missing.at, "customer")
        if_all_unmet = forms[missing.entry] * demand[:, None]
        if decision == UNMET:
            added += if_all_unmet.sum(axis=0)
        else:
            np.add.at(forms, model.entry(LEVEL, missing.at), if_all_unmet)
    return replace(network, forms=forms, constants=added)
