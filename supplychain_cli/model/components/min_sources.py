"""Customers that several sites must serve. A site counts while a lane from it owes a minimum."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.sites import open_at
from supplychain_cli.model.components.sourcing import first_lanes, most_sources
from supplychain_cli.model.declared import FieldFacts, Misfit
from supplychain_cli.model.frame import Frame, frame_of
from supplychain_cli.model.model import Decision, ElasticField, Model
from supplychain_cli.model.sums import Sum

# It needs no whole numbers, since all that it is tied to are.
COUNTED = Decision("counted", "state lane", "share")
DECISIONS = (COUNTED,)

MIN_SOURCES = ElasticField("customers", "min_sources", -1, "count", rank=8)

FEWEST = "customers.min_sources"
TURNED_ON_BY = (FEWEST,)
FIELDS = {FEWEST: FieldFacts(gives_way=True)}


def _due(case: Case) -> Floats:
    """By stage and customer. No source is due where nothing is wanted."""
    return case.field(FEWEST) * case.spread(case.customers.demand).any(axis=1)


def _to_due(case: Case) -> Bools:
    """By stage and lane, whether it leads to a customer that is due sources."""
    return np.pad(_due(case) > 0, ((0, 0), (len(case.sites.name), 0)))[:, case.lanes.destination]


def _with_minimum(case: Case, carried: Bools) -> Bools:
    """By stage and lane, given the products that it carries."""
    least = (case.lanes.min_flow > 0) | (case.lanes.min_weight > 0)
    return np.asarray(case.spread(least & carried).any(axis=1))


def _counted(model: Model) -> Sum:
    counted = model[COUNTED]
    lanes = model.case.lanes
    lane = counted.at["lane"]
    customer = lanes.destination[lane] - len(model.case.sites.name)
    return counted.by(site=lanes.origin[lane], customer=customer)


def _switches(model: Model) -> list[Ints]:
    """The entries that must all be 1 for a lane to owe its minimum."""
    at = _counted(model).at
    return [open_at(model, at), *(switch[at["lane"]] for switch in model.lane_switches)]


def decisions(model: Model) -> None:
    frame = model.frame
    case = model.case
    owing = _with_minimum(case, frame.may_carry) & _to_due(case) & model.usable[case.lanes.origin]
    model.decide(COUNTED, owing[frame.states.stage] & frame.calm[:, None])
    pair = model.index("state site customer", dict(_counted(model).at)).find(_counted(model).at)

    def shared_among_modes(values: Floats) -> Floats:
        owes = np.prod([values[switch] for switch in _switches(model)], axis=0)
        return owes / np.maximum(np.bincount(pair, owes)[pair], 1.0)

    model.derived[COUNTED] = shared_among_modes


def rows(model: Model) -> None:
    frame = model.frame
    counted = _counted(model)
    for number, switch in enumerate(_switches(model), 1):
        model.tie(f"counted_source_{number}", model[COUNTED], switch, row=True)
    if model.case.modes:
        pairs = model.index("state site customer", dict(counted.at))
        model.rows("counted_once", pairs, upper=1).add(counted)
    due = _due(model.case)[frame.states.stage] * frame.calm[:, None]
    index = model.index("state customer", due > 0)
    enough = model.rows("min_sources", index, lower=index.pick(due)).add(counted)
    model.make_elastic(enough, MIN_SOURCES, model.case.field(FEWEST))


def misfits(case: Case) -> Iterator[Misfit]:
    fewest = case.field(FEWEST)
    broken = fewest != np.floor(fewest)
    yield Misfit(FEWEST, broken, "it is not a whole number for {}", "Give a whole number.")
    yield Misfit(
        FEWEST,
        ~broken & (fewest > most_sources(case)),
        "it is more than max_sources or single_source allows {}",
        "Lower the one or raise the other.",
    )
    yield Misfit(
        FEWEST,
        (fewest > 0) & case.customers.only_outlet,
        "it has no effect for {}, since an outlet has no demand to serve",
        "To make sites ship there, give their lanes a min_flow.",
        is_error=False,
    )
    counting, others = _sites_that_could_count(frame_of(case))
    too_few = np.asarray((counting < _due(case)).any(axis=0))
    yield Misfit(
        FEWEST,
        ~broken & too_few,
        "a site counts only if its lane owes a min_flow or min_weight, and fewer sites than this "
        "have such a lane to {} whenever it has demand",
        "Give its lanes the least that makes a site a source, with 'status: optional' so that "
        "only those that are chosen owe it.",
    )
    yield Misfit(
        FEWEST,
        ~too_few & (others * _due(case) > 0).any(axis=0),
        "some sites can serve {} but never count as its sources, as their lanes owe no minimum",
        "If they should count, give those lanes a min_flow or min_weight, and 'status: optional'.",
        is_error=False,
    )


def _sites_that_could_count(frame: Frame) -> tuple[Ints, Ints]:
    """By stage and customer: how many could, and how many others have a lane to it.

    What is closed is included, so that a what-if which closes it is infeasible, and no error.
    """
    case = frame.case
    lanes = frame.case.lanes
    carried = frame.may_carry | ~lanes.carries.any(axis=(0, 1))

    def sites_of(chosen: Bools) -> Ints:
        by_pair = np.zeros(chosen.shape, bool)
        np.logical_or.at(by_pair.T, first_lanes(case), chosen.T)
        counts = np.zeros((len(chosen), len(case.node_names)), int)
        np.add.at(counts.T, lanes.destination, by_pair.T)
        return counts[:, len(case.sites.name) :]

    counting = _with_minimum(case, carried)
    serving = case.spread(frame.may_carry).any(axis=1) & ~case.sites.closed[lanes.origin]
    return sites_of(counting), sites_of(counting | serving) - sites_of(counting)


def as_today(case: Case) -> Case:
    return case.with_field(FEWEST, np.zeros(len(case.customers.name)))


def without_site(case: Case, site: int) -> Case:
    """A second source is there for just this event."""
    return as_today(case)
