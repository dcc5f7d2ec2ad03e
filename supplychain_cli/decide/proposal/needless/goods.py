"""Goods that circle, or are bought, made or moved for no delivery: where, how much, and why.

The cause is found by taking them out of the plan, and seeing which of the model's rows break.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from supplychain_cli.decide.designs import lane_label
from supplychain_cli.decide.proposal.needless.circles import Circle, circles_in, comes_back
from supplychain_cli.decide.proposal.needless.detours import Detour, can_steer, detours_in, per_unit
from supplychain_cli.decide.proposal.needless.rows import constraints_of, definitions_of
from supplychain_cli.decide.proposal.needless.surplus import is_stock_rule, surplus_in, to_outlets
from supplychain_cli.decide.proposal.reading import Reading
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.components.lanes import FLOW
from supplychain_cli.model.components.recipes import MADE
from supplychain_cli.model.components.stock import INTAKE, STOCK
from supplychain_cli.model.declared import minimum_rows
from supplychain_cli.model.model import Decision, Model, Rows
from supplychain_cli.model.network import with_rows
from supplychain_cli.model.sums import Sum

_TRACE = 1e-7  # of the largest flow: less is a solver's rounding
_FORCING = ("rule", "rule_min_share", "rule_max_share", *minimum_rows())


@dataclass(frozen=True)
class Cause:
    field: str  # rule, objective, min_flow, min_weight or min_rate
    name: str  # of the rule, objective, lane or site
    earns_rate: bool = False  # the lane is optional, so its least load is the price of its rate


@dataclass(frozen=True)
class Needless:
    kind: str  # circles, detour, bought, made or moved
    product: str | None  # None in a case of one product
    amount: float  # expected, over the horizon
    places: tuple[str, ...]  # a circle's or detour's, in order; those that buy or make; or lanes
    left_at: tuple[str, ...]  # the sites where it is in stock at the end
    periods: tuple[str, ...]  # none in a case of one period
    causes: tuple[Cause, ...]  # none where nothing in the case asks for it
    is_certain: bool = True  # the case has no scenarios or disruptions to take the mean of
    outlets: tuple[str, ...] = ()  # those that it ends at


def needless_goods(side: Reading) -> tuple[Needless, ...]:
    """The largest amount first."""
    network = side.network
    entries = side.entries
    model = network.model
    goods = np.r_[model[FLOW].entry, model[INTAKE].entry]
    trace = _TRACE * (entries[goods].max(initial=0.0) or 1.0)
    is_left = (entries[_final_stock(side).entry] > trace).any()
    is_sold_off = side.case.customers.outlet.any()
    is_steered = any(map(can_steer, side.case.rules))
    if not (is_left or is_sold_off or is_steered or comes_back(side, trace)):
        return ()
    with_rows(model)
    circles = list(circles_in(side, trace))
    circling = _as_rows(side, circles)
    surplus = surplus_in(model, entries - _summed(circling), trace)
    causes = _causes(side, sparse.vstack([circling, surplus], format="csr"), trace)
    found = [_travelling(side, circle, own) for circle, own in zip(circles, causes, strict=False)]
    for lot, own in zip(surplus, causes[len(circles) :], strict=True):
        found += _surplus(side, _summed(lot), own, trace)
    needed = entries - _summed(circling) - _summed(surplus)
    if is_sold_off and _forcing(model):
        found += _sold_off(side, needed, trace)
    if is_steered:
        found += _detours(side, needed, trace)
    return _merged(side, found)


def _forcing(model: Model) -> list[Rows]:
    named = (family for family in model.families if family.name in _FORCING)
    return [family for family in named if len(family.index) and not is_stock_rule(model, family)]


def _sold_off(side: Reading, needed: Floats, trace: float) -> Iterator[Needless]:
    """What goes to an outlet at a loss. A sale that gains in any objective is wanted."""
    lots = surplus_in(side.network.model, needed, trace, with_outlets=True)
    lots = lots[~_improves(side, lots, trace).any(axis=1)]
    for lot, causes in zip(lots, _causes(side, lots, trace), strict=True):
        yield from _surplus(side, _summed(lot), causes, trace)


def _detours(side: Reading, needed: Floats, trace: float) -> Iterator[Needless]:
    model = side.network.model
    steering = {id(family) for family in _forcing(model) if _is_steering(model, family)}
    limits = [family for family in model.families if id(family) not in steering]
    if not (detours := detours_in(side, needed, limits, trace)):
        return
    lots = sparse.diags([detour.rate for detour in detours]) @ per_unit(side, detours)
    for detour, causes in zip(detours, _causes(side, lots.tocsr(), trace), strict=True):
        if causes:
            yield _travelling(side, detour, causes)


def _is_steering(model: Model, family: Rows) -> bool:
    return "rule" in family.at and can_steer(model.case.rules[family.at["rule"][0]])


def _final_stock(side: Reading) -> Sum:
    stock = side.network.model[STOCK]
    return stock.where(side.network.period[stock.at["state"]] == len(side.case.periods) - 1)


def _summed(lots: sparse.csr_matrix) -> Floats:
    return np.asarray(lots.sum(axis=0)).ravel()


def _as_rows(side: Reading, circles: list[Circle]) -> sparse.csr_matrix:
    """What each adds to each entry: its flows, and the intake of the sites that it passes."""
    flows = sparse.lil_matrix((len(circles), len(side.entries)))
    for row, circle in enumerate(circles):
        flows[row, list(circle.entries)] = circle.rate
    return (flows + flows @ definitions_of(side.network.model).T).tocsr()


def _causes(side: Reading, lots: sparse.csr_matrix, trace: float) -> list[tuple[Cause, ...]]:
    """For each lot, the rows that it helps to hold; or else the objectives that it improves."""
    model = side.network.model
    rows = constraints_of(model, _forcing(model))
    without = rows.matrix @ (side.entries - _summed(lots))
    noise = 1e-7 * (abs(rows.matrix) @ np.abs(side.entries))
    lacks = 1.0 * (without < rows.lower - noise) - (without > rows.upper + noise)
    helps = (lots @ rows.matrix.T @ sparse.diags(lacks)).tocsr()
    found = []
    for lot, better in zip(helps, _improves(side, lots, trace), strict=True):
        held = np.sort(lot.indices[lot.data > noise[lot.indices]]).tolist()
        causes = [_cause(side, *rows.place(row)) for row in held]
        causes = causes or [
            Cause("objective", side.case.objectives[k]) for k in better.nonzero()[0]
        ]
        found.append(tuple(dict.fromkeys(causes)))
    return found


def _improves(side: Reading, lots: sparse.csr_matrix, trace: float) -> Bools:
    """By lot and objective."""
    slopes = side.network.slopes()
    return np.asarray(lots[:, : len(slopes)] @ slopes < -trace * np.abs(slopes).max(axis=0))


def _cause(side: Reading, family: str, at: dict[str, int]) -> Cause:
    case = side.case
    if "rule" in at:
        return Cause("rule", case.rules[at["rule"]].name)
    if "lane" in at:
        return Cause(family, lane_label(case, at["lane"]), bool(case.lanes.optional[at["lane"]]))
    return Cause(family, case.sites.name[at["site"]])


def _travelling(side: Reading, way: Circle | Detour, causes: tuple[Cause, ...]) -> Needless:
    case = side.case
    flows = side.network.model.entries[FLOW]
    at = {axis: own[np.array(way.entries) - flows.first] for axis, own in flows.cells.at.items()}
    nodes = case.lanes.origin[at["lane"]].tolist()
    if isinstance(way, Detour):
        nodes.append(case.lanes.destination[at["lane"][-1]])
    return Needless(
        kind="detour" if isinstance(way, Detour) else "circles",
        product=case.products[at["product"][0]],
        amount=way.rate * float(side.network.states.weight[at["state"][0]]),
        places=tuple(case.node_names[node] for node in nodes),
        left_at=(),
        periods=_periods(side, at["state"]),
        causes=causes,
    )


def _surplus(side: Reading, lot: Floats, causes: tuple[Cause, ...], trace: float) -> list[Needless]:
    """A lot is named by its first step: what is bought, or else made, or else moved."""
    case = side.case
    kind, goods = next(
        ((kind, goods) for kind, goods in _steps(side, lot, trace) if len(goods.entry)), ("", None)
    )
    forced = any(cause.field != "objective" for cause in causes)
    # Goods that are there anyway may well be moved or used up, to be held more cheaply.
    if goods is None or (kind != "bought" and not forced):
        return []
    stock = _final_stock(side)
    left_at = tuple(case.sites.name[n] for n in np.unique(stock.at["site"][lot[stock.entry] > 0]))
    sold = to_outlets(side.network.model)
    ends = np.unique(case.lanes.destination[sold.at["lane"][lot[sold.entry] > 0]])
    outlets = tuple(case.node_names[node] for node in ends)
    found = []
    for product in np.unique(goods.at["product"]).tolist():
        own = goods.where(goods.at["product"] == product)
        amount = float(own.factor @ side.network.states.weight[own.at["state"]])
        if kind == "moved":
            amount = _setting_out(side, own)
            places = tuple(lane_label(case, lane) for lane in np.unique(own.at["lane"]).tolist())
        else:
            places = tuple(case.sites.name[site] for site in np.unique(own.at["site"]))
        periods = _periods(side, own.at["state"])
        name = case.products[product]
        found.append(
            Needless(kind, name, amount, places, left_at, periods, causes, outlets=outlets)
        )
    return found


def _setting_out(side: Reading, flows: Sum) -> float:
    """The amount that is moved, counted once however many lanes it takes in a row."""
    lanes = side.case.lanes
    states = side.network.states
    net = np.zeros((len(states), len(side.case.sites.name)))
    np.add.at(net, (flows.at["state"], lanes.origin[flows.at["lane"]]), flows.factor)
    np.add.at(net, (flows.at["state"], lanes.destination[flows.at["lane"]]), -flows.factor)
    return float(states.weight @ np.maximum(net, 0.0).sum(axis=1))


def _steps(side: Reading, lot: Floats, trace: float) -> Iterator[tuple[str, Sum]]:
    """Terms whose factors are the lot's rates."""
    network = side.network
    model = side.network.model

    def rates(decision: Decision) -> Sum:
        return model[decision] * lot[model[decision].entry]

    intake = rates(INTAKE)
    if produced := model.shared.get("produced"):  # a source may make what it also buys
        made = model.entries[INTAKE].cells.totals(produced)(lot)
        intake = replace(intake, factor=intake.factor - made)
    buys = network.read(network.buys, intake.at, "site")
    yield "bought", intake.where(buys & (intake.factor > trace))
    if recipes := side.case.recipes:
        batches = rates(MADE)
        recipe = batches.at["recipe"]
        batches = batches.by(product=recipes.product[recipe], site=recipes.site[recipe])
        yield "made", batches.where(batches.factor > trace)
    flow = rates(FLOW)
    yield "moved", flow.where(flow.factor > trace)


def _periods(side: Reading, states: Ints) -> tuple[str, ...]:
    return tuple(side.case.periods[n].name for n in np.unique(side.network.period[states]))


def _merged(side: Reading, found: Iterable[Needless]) -> tuple[Needless, ...]:
    """Those that differ only in their states become one."""
    groups: dict[Needless, list[Needless]] = {}
    for goods in found:
        groups.setdefault(replace(goods, amount=0.0, periods=()), []).append(goods)
    case = side.case
    merged = []
    for key, group in groups.items():
        named = {period for goods in group for period in goods.periods}
        periods = tuple(period.name for period in case.periods if period.name in named)
        whole = replace(
            key,
            product=key.product if len(case.products) > 1 else None,
            amount=sum(goods.amount for goods in group),
            periods=periods if len(case.periods) > 1 else (),
            is_certain=len(side.network.states) == len(case.periods),
        )
        merged.append(whole)
    return tuple(sorted(merged, key=lambda goods: -goods.amount))
