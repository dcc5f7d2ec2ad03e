"""The capacities that bind, and what one more unit of each is worth.

Each is raised and the plan re-routed. An LP's price would be quicker, but where two capacities
bind together it promises a gain that neither gives alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.defend.held import Held
from supplychain_cli.decide.defend.reroute import Rerouted, loss, reroute, routing_objective
from supplychain_cli.decide.designs import lane_label
from supplychain_cli.decide.proposal.reading import is_discounted, undiscounted
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.lanes import FLOW, weight_carried
from supplychain_cli.model.components.sites import running
from supplychain_cli.model.components.stock import INTAKE, STOCK
from supplychain_cli.model.model import Model
from supplychain_cli.model.network import network_of
from supplychain_cli.model.sums import Index, Sum

_FULL = 1 - 1e-7


@dataclass(frozen=True)
class Bottleneck:
    site: str | None  # one of these two
    lane: str | None
    field: str  # capacity, storage, max_rate or max_flow
    product: str | None  # for the last two
    periods: tuple[str, ...]  # in which it binds, in some state
    worth: float | None  # the gain from one more unit in every period; None if not finished
    proven: bool
    undiscounted: float | None = None  # `worth`, with money as it is paid


class _Limit(NamedTuple):
    table: str
    field: str
    thing: int
    product: int | None


def bottlenecks(held: Held, base: Rerouted, effort: Effort) -> tuple[Bottleneck, ...]:
    """The most valuable first."""
    case = held.case
    objective = routing_objective(held.case)
    periods: dict[_Limit, set[int]] = {}
    for limit, period in _binding(base):
        periods.setdefault(limit, set()).add(period)
    # More capacity can break only a rule on a total that counts the capacity itself.
    may_break = any(own.reads_capacity for own in case.objectives_in_use)
    start = base.plan if base.feasible and not may_break else None

    def gain(limit: _Limit, effort: Effort) -> tuple[float, bool, float] | None:
        found = reroute(
            replace(held, case=_raised(case, limit)), effort, basis=base.basis, start=start
        )
        if found is None:
            return None
        worse = loss(case, objective, found.values[objective], base.values[objective])
        paid = loss(case, objective, _as_paid(found, objective), _as_paid(base, objective))
        return 0.0 - worse, found.proven and base.proven, 0.0 - paid

    gains = effort.each("raising each full capacity", gain, list(periods))
    rows = [
        Bottleneck(
            case.sites.name[limit.thing] if limit.table == "sites" else None,
            lane_label(case, limit.thing) if limit.table == "lanes" else None,
            limit.field,
            None if limit.product is None else case.products[limit.product],
            tuple(case.periods[period].name for period in sorted(periods[limit])),
            *(own or (None, False)),
        )
        for limit, own in zip(periods, gains, strict=True)
    ]
    return tuple(sorted(rows, key=lambda row: np.inf if row.worth is None else -row.worth))


def _as_paid(routing: Rerouted, objective: str) -> float:
    case = routing.network.case
    if not is_discounted(case):
        return routing.values[objective]
    plain = replace(undiscounted(case), objectives=(objective,))
    return float(network_of(plain).values([routing.plan])[0, 0])


def _binding(base: Rerouted) -> Iterator[tuple[_Limit, int]]:
    """Each limit that is reached, with a period in which it is."""
    frame = base.network
    values = base.network.entries_of(base.plan)
    model = frame.model
    sites = frame.case.sites
    lanes = frame.case.lanes

    def total(index: Index, terms: Sum) -> Floats:
        return index.totals(terms)(values)

    def reached(
        table: str, field: str, index: Index, used: Floats, most: Floats
    ) -> Iterator[tuple[_Limit, int]]:
        for cell in np.flatnonzero((most > 0) & (used >= most * _FULL)):
            at = {axis: int(places[cell]) for axis, places in index.at.items()}
            limit = _Limit(table, field, at[table[:-1]], at.get("product"))
            yield limit, int(frame.period[at["state"]])

    index = model.index("state site")
    loads = [
        total(index, goods * frame.read(sites.capacity_use, goods.at, "site"))
        for goods in (model.shared["shipped"], model.shared["intake"])
    ]
    available = total(index, model.shared["capacity"]) * (1 - index.pick(frame.impact))
    available += total(index, model.shared["repaired"])
    yield from reached("sites", "capacity", index, np.maximum(*loads), available)

    opened = running(model)
    stock = model[STOCK]
    opened = opened.where(values[opened.entry] > 0.5)
    room = total(index, opened * frame.by_variant("storage")[opened.at["variant"]])
    used = total(index, stock * frame.case.volume[stock.at["product"]])
    yield from reached("sites", "storage", index, used, room)

    for table, field, decision in (("sites", "max_rate", INTAKE), ("lanes", "max_flow", FLOW)):
        index = model.entries[decision].cells
        most = frame.read(getattr(getattr(frame.case, table), field), index.at, table[:-1])
        if table == "sites" and frame.case.sizes:
            most = np.minimum(most, _rate_of_size(model, opened, index))
        yield from reached(table, field, index, values[model[decision].entry], most)

    standing = np.ones((len(frame.case.disruptions) + 1, len(lanes.origin)))
    for number, event in enumerate(frame.case.disruptions):
        standing[number, list(event.lanes)] -= event.lane_impact
    weight = weight_carried(model)
    weight = weight.where(np.isfinite(frame.read(lanes.capacity, weight.at, "lane")))
    index = model.index("state lane", dict(weight.at))
    most = frame.read(lanes.capacity, index.at, "lane") * index.pick(
        standing[frame.states.disruption]
    )
    yield from reached("lanes", "capacity", index, total(index, weight), most)


def _rate_of_size(model: Model, opened: Sum, index: Index) -> Floats:
    """The `max_rate` of what is open, at each cell of the intake."""
    variant = np.tile(np.arange(len(model.case.sites.name)), (len(model.frame.states), 1))
    variant[opened.at["state"], opened.at["site"]] = opened.at["variant"]
    at = {**index.at, "variant": variant[index.at["state"], index.at["site"]]}
    return model.frame.read(model.frame.by_variant("max_rate"), at, "variant")


def _raised(case: Case, limit: _Limit) -> Case:
    table = getattr(case, limit.table)
    unit = 1.0 * (np.arange(getattr(table, limit.field).shape[-1]) == limit.thing)
    if limit.product is not None:
        unit = unit * (np.arange(len(case.products)) == limit.product)[:, None]
    names = [name for name in (limit.field, f"{limit.field}_by_stage") if hasattr(table, name)]
    parts: dict[str, Any] = {
        limit.table: replace(table, **{name: getattr(table, name) + unit for name in names})
    }
    if limit.table == "sites" and hasattr(sizes := case.sizes, limit.field) and sizes:
        raised = getattr(sizes, limit.field) + (sizes.site == limit.thing)
        parts["sizes"] = replace(sizes, **{limit.field: raised})
    return replace(case, **parts)
