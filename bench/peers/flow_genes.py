"""The transient-demand paper's own variables, evaluated for a whole population at once.

The genes are which sites open, each flow and each source's intake. Stock follows from them, and
a closed site's flows are zeroed, so that no search has to hit an equality by chance.
"""

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import Plan, layout_of
from supplychain_cli.model.states import state_tree

OBJECTIVES = ("cost", "flow_time", "service", "flexibility")
TOLERANCE = 1e-6


class FlowGenes:
    """For cases of that paper's shape: no disruptions, expansion, distances or fixed costs."""

    def __init__(self, case: Case) -> None:
        if case.objectives != OBJECTIVES or case.disruptions:
            raise ValueError(f"{case.name} is not of the transient-demand paper's shape")
        self.case = case
        self.states = state_tree(case)
        sites = case.sites
        lanes = case.lanes
        spread = case.spread
        nodes = np.eye(len(case.node_names))
        self.count = len(sites.name)
        self.leaves = nodes[lanes.origin, : self.count]
        self.enters = nodes[lanes.destination]
        self.demand = spread(case.customers.demand)
        takes = np.concatenate([spread(sites.capacity[None, None]), self.demand], axis=2)
        most_flow = np.minimum(spread(lanes.max_flow), takes[..., lanes.destination])
        most_intake = spread(np.minimum(sites.max_rate, sites.capacity))
        shut = np.zeros(sites.optional.sum())
        self.lower = _joined(
            shut, spread(lanes.min_flow), spread(sites.min_rate)[..., sites.source]
        )
        self.upper = _joined(shut + 1, most_flow, most_intake[..., sites.source])
        self.cuts = [len(shut), len(shut) + most_flow.size]

    def genes_of(self, plan: Plan) -> Floats:
        layout = layout_of(self.case)
        sites = self.case.sites
        intake = plan.block(layout.intake)[..., sites.source]
        return _joined(plan.block(layout.open)[sites.optional], plan.block(layout.flow), intake)

    def evaluate(self, genes: Floats) -> tuple[Floats, Floats]:
        """Each row's objectives, all to be minimised, and its summed relative violation."""
        case = self.case
        sites = self.case.sites
        lanes = self.case.lanes
        weight = self.states.weight
        shape = (len(genes), *self.demand.shape[:2], -1)
        switches, flow, made = np.split(genes, self.cuts, axis=1)
        working = np.ones((len(genes), len(case.node_names)))
        working[:, np.flatnonzero(sites.optional)] = switches > 0.5
        usable = working[:, lanes.origin] * working[:, lanes.destination]
        flow = flow.reshape(shape) * usable[:, None, None]
        opened = working[:, : self.count]
        arrived = (flow.reshape(-1, len(lanes.origin)) @ self.enters).reshape(shape)
        shipped = (flow.reshape(-1, len(lanes.origin)) @ self.leaves).reshape(shape)
        intake, delivered = np.split(arrived, [self.count], axis=3)
        intake[..., sites.source] = made.reshape(shape)

        change = (intake - shipped) * self.states.duration[:, None, None]
        stock = np.empty_like(change)
        for state, parent in enumerate(self.states.parent):
            opening = stock[:, parent] if parent >= 0 else sites.initial_stock * opened[:, None]
            # A fault in one state is not counted again in the later ones.
            stock[:, state] = np.clip(opening, 0.0, sites.storage) + change[:, state]

        moving = (flow * (lanes.cost + lanes.handling_cost)).sum(axis=(2, 3))
        keeping = intake * sites.unit_cost + (stock - change / 2) * sites.holding_cost
        spare = (sites.capacity * opened)[:, None] - shipped.sum(axis=2)
        served = delivered.sum(axis=(2, 3)) / self.demand.sum(axis=(1, 2))
        scores = [
            opened @ (sites.investment * sites.optional)
            + (moving + keeping.sum(axis=(2, 3))) @ weight,
            (flow * lanes.time).sum(axis=(2, 3)) @ weight,
            -served @ weight / weight.sum(),
            -spare @ sites.flexibility_weight @ weight,
        ]
        excesses = [
            -stock / sites.storage,
            stock.sum(axis=2) / sites.storage - 1,
            intake.sum(axis=2) / sites.capacity - 1,
            shipped.sum(axis=2) / sites.capacity - 1,
            delivered / self.demand - 1,
            case.customers.min_service - delivered / self.demand,
        ]
        excess = np.concatenate([part.reshape(len(genes), -1) for part in excesses], axis=1)
        return np.stack(scores, axis=1), np.where(excess > TOLERANCE, excess, 0.0).sum(axis=1)


def _joined(*parts: Floats) -> Floats:
    return np.concatenate([part.ravel() for part in parts])
