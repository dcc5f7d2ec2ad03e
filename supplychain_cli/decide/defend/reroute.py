"""Re-routing: the least required demand unmet, and then the best objective, with a design held."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.held import Held, hold, usable_case
from supplychain_cli.decide.defend.least import MOST_FLOWS, Least, least
from supplychain_cli.decide.defend.lifting import lift, rule_label
from supplychain_cli.milp.warm import Basis
from supplychain_cli.model.arrays import Floats, sum_by
from supplychain_cli.model.case import Case, Rule
from supplychain_cli.model.components.service import AXES, LEVEL, UNMET
from supplychain_cli.model.frame import frame_of
from supplychain_cli.model.model import Decision, Model, constant
from supplychain_cli.model.network import Network, model_of, network_around, with_rows
from supplychain_cli.model.plan import Plan
from supplychain_cli.model.sums import Sum

# Required demand that is not delivered. A disrupted state requires none.
MISSED = Decision("missed", AXES)
_ROUNDING = 1e-7  # of a customer's demand
_SERVICE = Rule("the service of the plan as shown", "service")


@dataclass(frozen=True, eq=False)
class Rerouted:
    network: Network  # with the design held
    plan: Plan
    values: Mapping[str, float]  # of the objectives, and of `cost`
    unmet_by_period: Floats
    lifted: tuple[str, ...]  # the minima and rules that no routing could meet
    proven: bool
    basis: Basis | None

    @property
    def unmet(self) -> float:
        return float(self.unmet_by_period.sum())

    @property
    def feasible(self) -> bool:
        return not self.unmet and not self.lifted


def routing_objective(case: Case) -> str:
    """`social` is not linear, and so is passed over."""
    linear = case.linear_objectives
    return "cost" if "cost" in linear or not linear else linear[0]


def telling_objective(case: Case) -> str:
    """That of re-routing, or the next if the design alone settles it, whatever happens."""
    moved = tuple(name for name in case.objectives if name not in ("investment", "site_count"))
    return routing_objective(replace(case, objectives=moved))


def required_demand(case: Case) -> float:
    """The most that could be unmet."""
    due = case.spread(case.customers.demand) * case.customers.min_service
    return float(frame_of(case).states.weight[: len(due)] @ due.sum(axis=(1, 2)))


def loss(case: Case, objective: str, value: float, before: float) -> float:
    """By how much a value is worse than before, without what is only rounding."""
    sign = case.signs[case.objectives.index(objective)] if objective in case.objectives else 1.0
    return float(sign * change_from(before, value)) + 0.0


def change_from(before: float, value: float) -> float:
    return value - before if abs(value - before) > 1e-9 * max(abs(value), abs(before)) else 0.0


def reroute(
    held: Held,
    effort: Effort,
    *,
    ties: bool = False,
    basis: Basis | None = None,
    start: Plan | None = None,
    demand_first: bool = False,
) -> Rerouted | None:
    """None if time ran out. With `ties`, the other objectives settle them, in the case's order.

    `basis` is that of a similar re-routing, and `start` a plan that is feasible in this case.
    Rules come before the required demand, unless `demand_first`.
    """
    case = usable_case(held)
    objective = routing_objective(held.case)
    case = replace(case, objectives=tuple(dict.fromkeys((*case.objectives, "cost"))))
    if held.service is not None:  # last, so that it is the first to give way
        case = replace(case, rules=(*case.rules, replace(_SERVICE, min=held.service - 1e-9)))

    def solve(network: Network, effort: Effort, *first: Floats) -> Least:
        names = case.linear_objectives
        forms = dict(zip(names, network.forms.T, strict=False))
        goals = [*first, forms.pop(objective)]
        # Cost is always told, so it is never left to chance.
        others = list(forms.values()) if ties or objective != "cost" else []
        return least(network, goals, effort, others, basis, None if first else start)

    # Where nothing need be unmet, the case's own rows are tighter and one goal is enough.
    network = _network(case, held, may_miss=False)
    lifted = None
    # At size, proving that something must be takes longer than finding how much.
    hopeful = start is not None or network.flow_count <= MOST_FLOWS
    found = Least("infeasible")
    if hopeful and not demand_first:
        found = solve(network, effort.share(0.8))
    if found.plan is None and not effort.stop.due():
        network = _network(case, held, may_miss=True)
        found = found if demand_first else solve(network, effort, unmet_goal(network))
    if found.status == "infeasible" and not effort.stop.due():
        goal = unmet_goal(network)
        if lifted := lift(network, goal, effort, demand_first=demand_first):
            found = solve(network, effort, goal)
    if found.plan is None:
        return None
    values = dict(zip(case.objectives, network.values([found.plan])[0].tolist(), strict=True))
    names = tuple(name for name in lifted.names if name != rule_label(_SERVICE)) if lifted else ()
    proven = found.status == "optimal" and (lifted is None or lifted.proven)
    unmet = unmet_by("period", network, found.plan)
    return Rerouted(network, found.plan, values, unmet, names, proven, found.basis)


def unmet_goal(network: Network, periods: float = np.inf) -> Floats:
    """Over so many periods from the start."""
    missed = network.model[MISSED]
    goal = np.zeros(len(network.forms))
    goal[missed.entry] = _weights(network) * (network.period[missed.at["state"]] < periods)
    return goal


def unmet_by(axis: str, network: Network, plan: Plan) -> Floats:
    """By period or by customer."""
    missed = network.model[MISSED]
    amounts = network.entries_of(plan)[missed.entry] * network.states.weight[missed.at["state"]]
    places = missed.by(period=network.period[missed.at["state"]]).at[axis]
    return sum_by(places, amounts, network.size(axis))


def _weights(network: Network) -> Floats:
    """A state that cannot come about still binds the promises, so it is served if it can be."""
    weight = network.states.weight
    return np.where(weight > 0, weight, 1e-4 * weight.max())[network.model[MISSED].at["state"]]


def _network(case: Case, held: Held, *, may_miss: bool) -> Network:
    customers = case.customers
    eased = replace(customers, min_service=customers.min_service * (not may_miss))
    model = model_of(frame_of(replace(case, customers=eased)))
    hold(model, held)
    if may_miss:
        _let_miss(model, customers.min_service)
    with_rows(model)
    for entry, switch in model.ties:
        model.upper[entry[np.r_[model.upper, 1, 0][switch] == 0]] = 0.0
    return network_around(model)


def _let_miss(model: Model, min_service: Floats) -> None:
    """The model's own case requires nothing. What is missed makes up the real requirement."""
    frame = model.frame
    delivered = model.shared["delivered"]
    demand = frame.by_state(model.case.customers.demand)
    missed = model.decide(MISSED, demand * min_service * frame.calm[:, None, None])
    index = model.entries[MISSED].cells
    required = model.upper[missed.entry]
    if model.case.disruptions:
        level = model[LEVEL]
        model.lower[level.entry] = model.entries[LEVEL].cells.pick(min_service)
        due = Sum.of(model.entry(LEVEL, index.at), index.pick(demand), index.at)
        promise = next(rows for rows in with_rows(model).families if rows.name == "demand")
        promise.add_matching(missed)
    else:
        due = constant(required, index.at)
        _require(with_rows(model), missed, required)
    short = index.totals(due + delivered * -1.0)
    trace = _ROUNDING * index.pick(demand)
    model.derived[MISSED] = lambda x: (left := short(x)) * (left > trace)


def _require(model: Model, missed: Sum, required: Floats) -> None:
    """In the demand's own row, which the decomposition prices, unless a lost sale is in that."""
    demand = next(rows for rows in model.families if rows.name == "demand")
    apart = model.entry(UNMET, missed.at) >= 0
    demand.add(missed.where(~apart))
    demand.lower[demand.index.find(missed.at)[~apart]] = required[~apart]
    rows = model.rows("required", model.index(AXES, dict(missed.where(apart).at)), required[apart])
    rows.add_matching(model.shared["delivered"], missed)
