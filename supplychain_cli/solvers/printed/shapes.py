"""Whether a case has the shape of a paper's model. Only what is listed here is let through."""

from collections.abc import Iterator, Sequence

import numpy as np

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.components import beyond_routing
from supplychain_cli.model.topology import has_cycle

_PAPERS = {"nsga2": "first", "moga": "second"}
_LARGEST_WHOLE = 1e12  # Sums of such numbers are still exact.


def printed_algorithm(case: Case, asked: str) -> str:
    """The search to run: for `auto`, that of the paper which the case is more like."""
    return asked if asked in _PAPERS else "moga" if case.disruptions else "nsga2"


def require_shape(case: Case, asked: str) -> None:
    """Refuses a case that the paper's own search cannot encode."""
    algorithm = printed_algorithm(case, asked)
    own = _unlike_the_first if algorithm == "nsga2" else _unlike_the_second
    if reasons := [*own(case), *_unlike_either(case)]:
        raise refusal(algorithm, reasons)


def refusal(algorithm: str, reasons: Sequence[str]) -> InputError:
    message = (
        f"{algorithm} with flows as genes needs a case of the {_PAPERS[algorithm]} paper's "
        f"shape, but {'; '.join(reasons)}"
    )
    return InputError(
        [Fault(message, "Use --genes design, which takes any case.", field="--genes")]
    )


def service_range(case: Case) -> tuple[Floats, Floats]:
    """By customer, the least and the most whole units that it may be promised."""
    demand = case.spread(case.customers.demand)[0, 0]
    least = case.spread(case.customers.min_service)[0] * demand
    return np.ceil(least * (1 - 1e-14)), np.floor(demand)


def _unlike_either(case: Case) -> Iterator[str]:
    unknown = beyond_routing(case)
    if "disruptions" in unknown:
        yield "a disruption strikes a lane, or a site without a capacity"
    if fields := sorted(unknown - {"disruptions"}):
        yield f"the case uses {', '.join(fields).replace('_by_stage', ' by period')}"
    if has_cycle(case):
        yield "its lanes form a cycle"
    yield from _any(case.customers.name, case.customers.single_source, "a single source")


def _unlike_the_first(case: Case) -> Iterator[str]:
    sites = case.sites
    customers = case.customers
    if case.disruptions:
        yield "the case has disruptions"
    yield from _any(sites.name, (sites.max_expansion > 0) & ~sites.closed, "a max_expansion")
    # Either would be an equation among the flows, which random numbers never meet.
    balancing = ~sites.closed & (~sites.source | sites.initial_stock.any(axis=0))
    why = "no storage to take up a difference between the flows in and out"
    yield from _any(sites.name, balancing & (sites.storage == 0), why)
    whole = (customers.min_service >= 1) & (customers.demand > 0)
    yield from _any(customers.name, whole, "a min_service of 1, where the paper's is 0")


def _unlike_the_second(case: Case) -> Iterator[str]:
    sites = case.sites
    customers = case.customers
    lanes = case.lanes
    if not case.disruptions:
        yield "the case has no disruptions"
    for name, listed in (("products", case.products), ("scenarios", case.scenarios)):
        if len(listed) > 1:
            yield f"the case has {len(listed)} {name}, and not one"
    stocked = (sites.storage > 0) | (sites.initial_stock > 0)
    yield from _any(sites.name, stocked & ~sites.closed, "storage or stock")
    yield from _any(sites.name, (sites.min_rate > 0) & ~sites.closed, "a min_rate")
    yield from _any(sites.name, _varies(sites.max_rate), "a max_rate that varies")
    yield from _any(customers.name, _varies(customers.demand), "a demand that varies")
    ends = zip(lanes.origin.tolist(), lanes.destination.tolist(), strict=True)
    names = case.node_names
    lane_names = [f"the lane from {names[a]} to {names[b]}" for a, b in ends]
    yield from _any(lane_names, (lanes.min_flow > 0) & lanes.carries, "a min_flow")
    limits = np.where(lanes.carries, lanes.max_flow, 0.0)
    yield from _any(lane_names, _varies(limits), "a limit that varies")
    least, most = service_range(case)
    why = "no whole number of units between its min_service and its demand"
    yield from _any(customers.name, least > most, why)
    yield from _any(customers.name, most > _LARGEST_WHOLE, "too many units to count one by one")


def _varies(field: Floats) -> Bools:
    return field != field[:1]


def _any(names: Sequence[str], marked: Bools, what: str) -> Iterator[str]:
    """Name the first of the things, on the last axis, that are marked anywhere."""
    if len(found := np.flatnonzero(marked.reshape(-1, len(names)).any(axis=0))):
        others = f" (like {len(found) - 1:,} more)" if len(found) > 1 else ""
        yield f"{names[found[0]]}{others} has {what}"
