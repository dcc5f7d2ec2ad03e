"""Warns of recipes that cannot run, or that a site can get round."""

import numpy as np

from supplychain_cli.case.parts.site_products import made_and_used, named_on_rows
from supplychain_cli.case.parts.topology import reachable
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.model.case import Case


def warn_of_recipes(case: Case, rows: Resolved, parts: Resolved) -> None:
    sites = case.sites
    lanes = case.lanes
    recipes = case.recipes
    if not recipes:
        return
    site = recipes.site[recipes.part_recipe]
    product = recipes.product[recipes.part_recipe]
    part = recipes.part_product
    is_used = recipes.part_used
    in_use = ~sites.closed[site]
    made, used = made_and_used(recipes, len(case.products), len(sites.name))
    bought = case.spread(sites.source & sites.supplies & sites.handles)
    parts.warn(
        in_use & is_used & bought[product, site],
        "uses",
        "the site is a source that names the product, so it can buy that and do without the {}",
        "Unless that is meant, give the site 'source: false', and lanes from its suppliers.",
    )
    parts.warn(
        in_use & is_used & bought[part, site] & ~named_on_rows(rows)[part, site],
        "uses",
        "the site is a source, so it supplies itself with the {}, at no price of its own",
        "Add a lane from the suppliers to the site; or, if it does buy the ingredient itself, "
        "a row of sites with that product and its unit_cost.",
    )
    parts.warn(
        in_use & (np.bincount(recipes.part_recipe, is_used) == 0)[recipes.part_recipe],
        "yields",
        "the recipe with the {} uses nothing, so it makes its product from nothing",
        "Add rows with 'uses', under the same site, product and name.",
    )
    customers = ((0, 0), (0, len(case.customers.name)))
    handles = np.pad(sites.handles, customers, constant_values=True)
    usable = lanes.carries.any(axis=0) & handles[:, lanes.origin] & handles[:, lanes.destination]
    there = np.pad(bought | made | (sites.initial_stock > 0), customers)
    parts.warn(
        in_use & is_used & ~reachable(there, lanes.origin, lanes.destination, usable)[part, site],
        "uses",
        "no lane brings the {}, so that recipe makes nothing",
        "Add a lane from a site that supplies or makes it, and check the sites' 'products'.",
    )
    wanted = np.hstack([used, (case.spread(case.customers.most_taken) > 0).any(axis=0)])
    outlet = reachable(wanted, lanes.destination, lanes.origin, usable)
    parts.warn(
        in_use & ~is_used & ~outlet[part, site] & np.isfinite(sites.storage[site]),
        "yields",
        "no customer or recipe takes the {}, so the recipe stops when storage is full",
        "To dispose of it, add a customer with 'demand: unlimited', 'min_service: 0' and a lane.",
    )
