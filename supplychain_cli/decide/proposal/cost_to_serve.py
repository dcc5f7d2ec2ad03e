"""What each customer and product costs to serve: all of a plan's cost, traced along its flows.

Goods are pooled at each *place*, which is a state, product and site. What they have cost so far
leaves a place pro rata with them: on a lane, into a recipe, or as stock for the next period.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from supplychain_cli.decide.proposal.reading import undiscounted
from supplychain_cli.model.arrays import Floats, Ints, sum_by
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import Network, network_of
from supplychain_cli.model.objectives import account_terms
from supplychain_cli.model.plan import Plan
from supplychain_cli.model.sums import Places

PARTS = ("making_and_holding", "facilities", "inbound", "delivery", "at_customer", "overhead")
GOODS, FACILITIES, INBOUND, DELIVERY, AT_CUSTOMER, OVERHEAD = range(len(PARTS))
_TRACE = 1e-9  # of the largest flow: less is a solver's rounding, and carries no shared cost


@dataclass(frozen=True, eq=False)
class CostToServe:
    """By product and customer, as expected amounts over the horizon. None is discounted."""

    demand: Floats
    delivered: Floats
    parts: Mapping[str, Floats]  # by each of `PARTS`

    @property
    def cost(self) -> Floats:
        """It adds up to the plan's `cost`, before any discounting."""
        return np.sum([*self.parts.values()], axis=0)


class _Moves(NamedTuple):
    """Expected amounts. Nodes are the places, followed by each product and customer."""

    start: Ints
    end: Ints
    amount: Floats


def cost_to_serve(case: Case, plan: Plan) -> CostToServe:
    network = network_of(undiscounted(case))
    states = network.states
    shape = (len(case.products), len(case.customers.name))
    first = len(states) * len(case.products) * len(case.sites.name)
    (state, product, lane), flow = plan.entries(network.layout.flow)
    shipped = _shipments(network, state, product, lane, flow * states.weight[state])
    costs = np.zeros((first + shape[0] * shape[1], len(PARTS)))
    total = 0.0
    for at, amount in _charges(network, plan):
        total += amount.sum()
        _book(costs, network, at, amount, shipped, product, lane)
    moves = _Moves(*map(np.concatenate, zip(shipped, *_within_sites(network, plan), strict=True)))
    traced = _traced(costs, moves, first).T.reshape(len(PARTS), *shape)

    delivered = sum_by(shipped.end, shipped.amount, len(costs))[first:].reshape(shape)
    demand = np.einsum("s,spc->pc", states.weight, network.by_state(case.customers.demand))
    if abs(left := total - traced.sum()) > 1e-12 * np.abs(costs).sum():
        key = next(key for key in (delivered, demand, np.ones(shape)) if key.sum() > 0)
        traced[OVERHEAD] = left * key / key.sum()
    return CostToServe(demand, delivered, dict(zip(PARTS, traced, strict=True)))


def _place(case: Case, state: Ints, product: Ints, site: Ints) -> Ints:
    return (state * len(case.products) + product) * len(case.sites.name) + site


def _end(network: Network, state: Ints, product: Ints, node: Ints) -> Ints:
    """The node of a place, or of a customer, which `Lanes.destination` would call `node`."""
    case = network.case
    sites = len(network.case.sites.name)
    first = len(network.states) * len(case.products) * sites
    customer = first + product * len(case.customers.name) + node - sites
    return np.where(node < sites, _place(case, state, product, node), customer)


def _shipments(network: Network, state: Ints, product: Ints, lane: Ints, amount: Floats) -> _Moves:
    lanes = network.case.lanes
    start = _place(network.case, state, product, lanes.origin[lane])
    amount = amount * (amount > _TRACE * amount.max(initial=0.0))
    return _Moves(start, _end(network, state, product, lanes.destination[lane]), amount)


def _within_sites(network: Network, plan: Plan) -> Iterator[_Moves]:
    case = network.case
    states = network.states
    later = np.flatnonzero(states.parent >= 0)
    stock = plan.block(network.layout.stock)[states.parent[later]]
    row, product, site = cells = np.nonzero(stock)
    ends = (_place(case, state[row], product, site) for state in (states.parent[later], later))
    yield _Moves(next(ends), next(ends), stock[cells] * states.probability[later[row]])
    if (recipes := case.recipes) is not None:
        made = plan.block(network.layout.made) * states.weight[:, None]
        used = made[:, recipes.part_recipe] * recipes.part_quantity * recipes.part_used
        state, part = cells = np.nonzero(used)
        recipe = recipes.part_recipe[part]
        start = _place(case, state, recipes.part_product[part], recipes.site[recipe])
        end = _place(case, state, recipes.product[recipe], recipes.site[recipe])
        yield _Moves(start, end, used[cells])


def _charges(network: Network, plan: Plan) -> Iterator[tuple[Places, Floats]]:
    """The model's own terms, so that no cost can be missed: where each arises, and how much."""
    entries = network.entries_of(plan)
    for account in ("investment", "operating"):
        for _, terms in account_terms(network.model, account):
            paid = terms.where(terms.factor * entries[terms.entry] != 0)
            chance = network.states.probability[paid.at["state"]] if "state" in paid.at else 1.0
            yield paid.at, paid.factor * entries[paid.entry] * chance


def _book(
    costs: Floats,
    network: Network,
    at: Places,
    amount: Floats,
    shipped: _Moves,
    product: Ints,
    lane: Ints,
) -> None:
    """Adds charges to the nodes where they arise. One that has no node is left for overhead."""
    case = network.case
    lanes = network.case.lanes
    sites = len(network.case.sites.name)

    def lane_part(lane: Ints) -> Ints:
        return np.where(lanes.destination[lane] < sites, INBOUND, DELIVERY)

    def shared(axis: str, owner: Ints, size: Floats) -> Floats:
        """By shipment: its owner's charges, by size, or by quantity where nothing has a size."""
        count = network.size(axis)
        load = shipped.amount * size
        load = np.where(sum_by(owner, load, count)[owner] > 0, load, shipped.amount)
        whole = sum_by(owner, load, count)[owner]
        return sum_by(at[axis], amount, count)[owner] * load / np.where(whole > 0, whole, 1.0)

    if "customer" in at:
        node = _end(network, at["state"], at["product"], sites + at["customer"])
        np.add.at(costs[:, AT_CUSTOMER], node, amount)
    elif "lane" in at and "product" in at:
        node = _end(network, at["state"], at["product"], lanes.destination[at["lane"]])
        np.add.at(costs, (node, lane_part(at["lane"])), amount)
    elif "lane" in at:
        np.add.at(costs, (shipped.end, lane_part(lane)), shared("lane", lane, case.weight[product]))
    elif "site" in at and "product" in at:
        np.add.at(costs[:, GOODS], _place(case, at["state"], at["product"], at["site"]), amount)
    elif "site" in at:
        origin = lanes.origin[lane]
        use = case.spread(case.sites.capacity_use)[product, origin]
        np.add.at(costs[:, FACILITIES], shipped.end, shared("site", origin, use))


def _traced(costs: Floats, moves: _Moves, first: int) -> Floats:
    """What reaches the nodes from `first` on. Goods that never get there take no cost along."""
    count = len(costs)
    real = moves.amount > 0
    start, end, amount = (column[real] for column in moves)
    customers = np.arange(first, count)
    backwards = np.r_[end, np.full(len(customers), count)], np.r_[start, customers]
    graph = sparse.csr_matrix((np.ones(len(backwards[0])), backwards), shape=(count + 1,) * 2)
    live = np.sort(sparse.csgraph.breadth_first_order(graph, count, return_predecessors=False))[:-1]
    useful = np.isin(end, live)
    start, end = (live.searchsorted(nodes[useful]) for nodes in (start, end))
    shares = amount[useful] / sum_by(start, amount[useful], len(live))[start]
    # Lanes may form cycles, so the costs are solved for and not passed down in order.
    passed = sparse.csc_matrix((shares, (end, start)), shape=(len(live),) * 2)
    solver = sparse.linalg.splu(sparse.identity(len(live), format="csc") - passed)
    return np.asarray(solver.solve(costs[live])[live >= first])
