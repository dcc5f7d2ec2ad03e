"""Which flows can be non-zero, and a finite bound on each from what lies downstream."""

from typing import NamedTuple

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.declared import minima
from supplychain_cli.model.frame import Frame
from supplychain_cli.model.outlets import units_within
from supplychain_cli.model.topology import has_cycle, lane_starts
from supplychain_cli.model.volumes import with_ingredients


class Bounds(NamedTuple):
    cells: Ints  # of the flows: flat positions in (states, products, lanes), in order
    flow: Floats  # by cell
    intake: Floats  # (stages, products, sites)
    made: Floats  # (stages, recipes)
    stock: Floats  # (products, sites)


def bounds_of(frame: Frame, elastic: bool) -> Bounds:
    """One site's lanes at a time, and only for the products that can reach it."""
    case = frame.case
    sites = frame.case.sites
    lanes = frame.case.lanes
    count = len(sites.name)
    starts = lane_starts(case)
    cyclic = has_cycle(case)
    demand = case.spread(case.customers.demand)
    duration = frame.states.duration[: len(case.stages)]
    if case.customers.outlet.any():
        demand = demand + case.customers.outlet * frame.outlet_room / duration[:, None, None]
    stock = units_within(frame.storage * ~sites.closed, case.volume[:, None])
    stock = np.where(np.isinf(stock), frame.goods * (frame.storage > 0), stock)
    stocking = stock / duration[:, None, None]
    wanted = with_ingredients(case, demand.sum(axis=2) + stocking.sum(axis=2))
    if cyclic and (case.rules or any(case.field(path).any() for path in minima())):
        wanted = wanted + frame.goods / duration[:, None]  # goods may circle to meet a minimum
    passes = units_within(sites.capacity + sites.max_expansion, case.spread(sites.capacity_use))
    passes = np.where(sites.closed, 0.0, passes)
    intake = np.minimum(np.minimum(sites.max_rate, passes), wanted[:, :, None])
    if elastic:  # no least fix moves more than all the goods, whichever figures it changes
        stock = np.full(stock.shape, max(frame.goods, 1.0))
        passes = np.full(stock.shape, np.inf)
        intake = stocking = stock / duration[:, None, None]
        wanted = stocking[:, :, 0]
        demand = np.broadcast_to(stocking[:, :, :1], demand.shape)
    intake = intake.copy()
    handles = case.spread(sites.handles)
    used = _used(frame, _made(frame, intake))
    takes = (
        np.where(frame.beside_intake, wanted[:, :, None] * (elastic | ~sites.closed), intake)
        * handles
    )
    takes = np.concatenate([takes, demand], axis=2)
    reached = _reached(frame, intake.max(axis=0) > 0, takes.max(axis=0) > 0, cyclic)
    holds = stock.max(axis=0) + sites.initial_stock.max(axis=0) > 0

    def lanes_out(site: int) -> tuple[Ints, slice, Floats]:
        out = slice(starts[site], starts[site + 1])
        products = np.flatnonzero(reached[:, site] & handles[:, site])
        own = np.where(
            holds[site] | frame.beside_intake[products, site], np.inf, intake[:, products, site]
        )
        most = np.minimum(own, passes[products, site])[:, :, None]
        most = np.minimum(most, takes[:, products][:, :, lanes.destination[out]])
        if not elastic:
            most = np.minimum(most, case.spread(lanes.max_flow)[:, products, out])
            most = np.minimum(
                most, units_within(lanes.capacity[:, :, out], case.weight[products, None])
            )
        return products, out, most * case.spread(lanes.carries)[:, products, out]

    for site in frame.order[::-1]:
        products, _, most = lanes_out(site)
        onward = (stocking[:, :, site] + used[:, :, site]) * reached[:, site]
        onward[:, products] += most.sum(axis=2)
        intake[:, :, site] = np.minimum(intake[:, :, site], onward)
        takes[:, :, site] = np.minimum(takes[:, :, site], onward)
    cells = []
    bounds = []
    for products, out, most in map(lanes_out, range(count)):
        stage, product, lane = np.nonzero(most)
        cells.append(
            (stage * len(case.products) + products[product]) * len(lanes.origin) + lane + out.start
        )
        bounds.append(most[stage, product, lane])
    flows = _for_states(frame, np.concatenate(cells), np.concatenate(bounds))
    return Bounds(*flows, intake, _made(frame, intake), stock * reached)


def _made(frame: Frame, intake: Floats) -> Floats:
    """All that a recipe makes must be taken in."""
    if (recipes := frame.case.recipes) is None:
        return intake[:, 0, :0]
    made = intake[:, recipes.product, recipes.site]
    by = ~recipes.part_used
    room = intake[:, recipes.part_product[by], recipes.site[recipes.part_recipe[by]]]
    np.minimum.at(made.T, recipes.part_recipe[by], (room / recipes.part_quantity[by]).T)
    return made


def _used(frame: Frame, made: Floats) -> Floats:
    used = np.zeros((len(made), *frame.ingredients.shape))
    if (recipes := frame.case.recipes) is not None:
        amounts = made[:, recipes.part_recipe] * recipes.part_quantity * recipes.part_used
        np.add.at(used.T, (recipes.site[recipes.part_recipe], recipes.part_product), amounts.T)
    return used


def _reached(frame: Frame, takes_in: Bools, receives: Bools, cyclic: bool) -> Bools:
    """By product and site, whether any of it can be there."""
    case = frame.case
    lanes = frame.case.lanes
    starts = lane_starts(frame.case)
    reached = (frame.buys | frame.outputs) & takes_in | (case.sites.initial_stock > 0)
    carries = lanes.carries.max(axis=0)
    before = -1
    while before < (before := int(reached.sum())):
        for site in frame.order:
            out = np.arange(starts[site], starts[site + 1])
            out = out[lanes.destination[out] < len(case.sites.name)]
            ends = lanes.destination[out]
            arrives = reached[:, [site]] & carries[:, out] & receives[:, ends]
            np.logical_or.at(reached.T, ends, arrives.T)
        if not cyclic:
            break
    return reached


def _for_states(frame: Frame, cells: Ints, bounds: Floats) -> tuple[Ints, Floats]:
    """Each state gets the cells of its stage."""
    order = np.argsort(cells)
    stage = frame.states.stage
    width = len(frame.case.products) * len(frame.case.lanes.origin)
    ends = cells[order].searchsorted(np.arange(len(frame.case.stages) + 1) * width)
    taken = order[np.concatenate([np.arange(ends[s], ends[s + 1]) for s in stage])]
    shift = np.repeat((np.arange(len(stage)) - stage) * width, np.diff(ends)[stage])
    return cells[taken] + shift, bounds[taken]
