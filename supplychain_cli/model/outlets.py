"""The most that could reach the outlets, whose demand gives no bound."""

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case


def outlet_supply(case: Case) -> Floats:
    """By product and customer, an amount over the horizon. It is infinite if nothing limits it.

    A closed site counts, since today's network may have it open.
    """
    sites = case.sites
    lanes = case.lanes
    count = len(sites.name)
    horizon = sum(period.duration for period in case.periods)
    passes = horizon * units_within(sites.capacity + sites.max_expansion, sites.capacity_use)
    most_intake = np.minimum(horizon * case.spread(sites.max_rate.max(axis=0)), passes)
    buys = sites.source & sites.supplies & sites.handles
    carried = horizon * _lane_rates(case)
    beside_intake = np.tile(sites.source, (len(case.products), 1))
    if (recipes := case.recipes) is not None:
        used = recipes.part_used
        beside_intake[recipes.part_product[used], recipes.site[recipes.part_recipe[used]]] = True

    # Each pass gives a true bound, and carries the limits one step further downstream.
    held = np.full(most_intake.shape, np.inf)
    for _ in range(count + len(case.products) + 1):
        new = np.minimum(np.where(buys, np.inf, _most_made(case, held)), most_intake)
        in_all = (new + sites.initial_stock).sum(axis=1, keepdims=True)
        shipped = np.where(sites.handles, np.minimum(held, passes), 0.0)
        arriving = np.zeros((len(case.products), len(case.node_names)))
        np.add.at(arriving.T, lanes.destination, np.minimum(shipped[:, lanes.origin], carried).T)
        gained = new + arriving[:, :count]
        gained = np.where(beside_intake, gained, np.minimum(gained, most_intake))
        before = held
        held = np.minimum(gained + sites.initial_stock, in_all)
        if np.array_equal(before, held):
            break
    return np.where(case.customers.outlet.any(axis=0), np.minimum(arriving[:, count:], in_all), 0.0)


def units_within(amount: Floats, unit: Floats) -> Floats:
    """How many units fit. Any number do, of something that takes no room."""
    return np.where(unit > 0, amount / np.where(unit > 0, unit, 1.0), np.inf)


def _lane_rates(case: Case) -> Floats:
    """By product and lane, the most in any stage. To a customer, only while it is an outlet."""
    lanes = case.lanes
    ends = ((0, 0), (0, 0), (len(case.sites.name), 0))
    takes = np.pad(case.customers.outlet, ends, constant_values=True)[..., lanes.destination]
    most = np.minimum(lanes.max_flow, units_within(lanes.capacity, case.weight[:, None]))
    return np.asarray(np.where(takes & (lanes.carries | lanes.carries_today), most, 0).max(axis=0))


def _most_made(case: Case, held: Floats) -> Floats:
    """By product and site, if each recipe had all of its ingredients there to itself."""
    made = np.zeros(held.shape)
    if (recipes := case.recipes) is None:
        return made
    sites = case.sites
    site = recipes.site[recipes.part_recipe]
    passes = units_within(sites.capacity + sites.max_expansion, sites.capacity_use)
    rate = case.spread(np.minimum(sites.max_rate.max(axis=0), passes))
    runs = sum(period.duration for period in case.periods) * rate[recipes.product, recipes.site]
    used = recipes.part_used
    enough_for = held[recipes.part_product, site] / recipes.part_quantity
    np.minimum.at(runs, recipes.part_recipe[used], enough_for[used])
    np.add.at(made, (recipes.product, recipes.site), runs)
    yielded = runs[recipes.part_recipe] * recipes.part_quantity
    np.add.at(made, (recipes.part_product[~used], site[~used]), yielded[~used])
    return made
