"""Warns of rows that leave unclear which products they apply to, or whether they add up."""

import numpy as np

from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.site_products import made_and_used
from supplychain_cli.case.parts.topology import reachable
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import alternative_to
from supplychain_cli.tables.findings import figure, listing

CUSTOMER_RATES = ("price", "lost_sale_cost", "penalty")
LANE_RATES = ("cost", "cost_per_km", "handling_cost", "emissions", "emissions_per_km", "time")
WHOLE_SITE = ("capacity", "storage", "max_expansion", "fixed_cost", "investment", "fixed_emissions")
KEEP_OUT = {
    "sites": ", or write 'products: listed' if the site handles only those that its rows name",
    "lanes": ", or one with max_flow 0 where the lane does not carry it",
}


def warn_of_products(case: Case, nodes: Nodes, lanes: ListedLanes) -> None:
    _warn_of_repeats(nodes.sites)
    if len(case.products) == 1:
        return
    wanted = np.asarray((case.spread(case.customers.demand) > 0).any(axis=0))
    handled, carried = _handled(case, wanted)
    on_lanes = np.zeros((len(case.products), len(lanes.kept)), dtype=np.bool_)
    on_lanes[:, lanes.in_case] = carried
    sites = nodes.sites
    made, used = made_and_used(case.recipes, *handled.shape)
    taken_in = handled & (~used | made | (case.sites.source & case.sites.supplies))
    warned = _warn_of_unlisted(sites, "unit_cost", taken_in)
    _warn_of_unlisted(sites, "emissions", taken_in)
    _warn_of_unlisted(sites, "holding_cost", handled & (case.sites.storage > 0))
    # Listing only some products is natural for a max_rate of 0, or for one beside a capacity.
    makes = (sites.given["max_rate"] > 0).any(axis=(0, 1)) & np.isinf(case.sites.capacity)
    _warn_of_unlisted(sites, "max_rate", taken_in & case.sites.source & makes & ~warned)
    may_fail = (case.customers.min_service < 1) | bool(case.disruptions)
    for name in CUSTOMER_RATES:
        _warn_of_unlisted(nodes.customers, name, wanted & (may_fail | (name == "price")))
    for name in LANE_RATES:
        _warn_of_unlisted(lanes.values, name, on_lanes)
    _warn_of_shared(sites)
    _warn_of_each(nodes.customers, "demand", wanted)
    demands = nodes.customers.rows
    if not demands.giving("demand", demands.scope.product < 0).any():
        _warn_of_each(sites, "initial_stock", ~case.sites.closed)


def _handled(case: Case, wanted: Bools) -> tuple[Bools, Bools]:
    """By product, the sites and the lanes that lie on a way from a source to its demand."""
    sites = case.sites
    lanes = case.lanes
    allowed = (case.spread(sites.max_rate) > 0).any(axis=0) & ~sites.closed & sites.handles
    made, used = made_and_used(case.recipes, *allowed.shape)
    allowed |= (used | (case.fed_sources & sites.handles)) & ~sites.closed
    passable = np.hstack([allowed, np.ones_like(wanted)])
    usable = (lanes.carries & (lanes.max_flow > 0)).any(axis=0)
    usable = usable & passable[:, lanes.origin] & passable[:, lanes.destination]
    sources = np.hstack([allowed & ((sites.source & sites.supplies) | made), np.zeros_like(wanted)])
    supplied = reachable(sources, lanes.origin, lanes.destination, usable)
    needed = np.hstack([used, wanted])
    needed = reachable(needed, lanes.destination, lanes.origin, usable)
    carried = usable & supplied[:, lanes.origin] & needed[:, lanes.destination]
    return (supplied & needed)[:, : len(sites.name)], carried


def _warn_of_unlisted(resolved: Resolved, name: str, matters: Bools) -> Bools:
    """A value that is given for some of a thing's products only. Returns the things."""
    rows = resolved.rows
    missing = np.isnan(resolved.given[name]).all(axis=0)
    gaps = missing & ~missing.all(axis=0) & matters & rows.giving(name)
    alternative = alternative_to(resolved.spec.name, name)
    if name != "max_rate" and alternative in resolved.given:
        other = ~np.isnan(resolved.given[alternative]).all(axis=0)
        gaps &= ~(other & ~(other & ~missing).any(axis=0))  # priced the other way instead
    things = np.asarray(gaps.any(axis=0))
    if things.any():
        first = int(things.argmax())
        products = np.array(resolved.reading.axes.products)
        unlisted = listing(products[gaps[:, first]].tolist())
        outcome = {
            "unit_cost": f"{rows.label(first)} gets {unlisted} for nothing",
            "max_rate": f"{rows.label(first)} supplies {unlisted} without limit",
        }.get(name, f"it counts as 0 for {unlisted} at {rows.label(first)}")
        keep_out = KEEP_OUT.get(rows.table.spec.name, "")
        message = f"it is given only for the products listed for {{}}, so {outcome}"
        resolved.warn(things, name, message, f"Give a row with {name} for each product{keep_out}.")
    return things


def _warn_of_shared(sites: Resolved) -> None:
    """A capacity on a product's row looks as if it were that product's own."""
    rows = sites.rows
    table = sites.rows.table
    by_product = rows.scope.product >= 0
    # Exports repeat a site's own values on each row that gives a rate by product.
    varying = [name for name, field in table.spec.fields.items() if "product" in field.varies]
    has_rates = np.any([rows.giving(name, by_product) for name in varying], axis=0)
    for name in WHOLE_SITE:
        explained = rows.giving("max_rate") if name in ("capacity", "storage") else has_rates
        fix = "If it is the site's total, move it to a row without product; if not, sum it there."
        if name == "capacity":
            fix = "If it is each product's own, call it max_rate; if it is the site's total, "
            fix += "move it to a row without product."
        sites.warn(
            rows.giving(name, by_product) & ~rows.giving(name, ~by_product) & ~explained,
            name,
            "it is given by product for {}, but counts once, for all products together",
            fix,
        )


def _warn_of_repeats(sites: Resolved) -> None:
    """Two lines of a plant that happen to be of one size would count as one."""
    rows = sites.rows
    scope = sites.rows.scope
    file = rows.table.file_numbers()
    size = rows.table.positions("size", rows.table.names("size"), "size")
    alike = np.stack([part[rows.row] for part in (file, size, scope.product, scope.stage_group)])
    for name in WHOLE_SITE:
        giving = rows.table.filled(name)[rows.row]
        keys, counts = np.unique(
            np.vstack([rows.thing, alike])[:, giving], axis=1, return_counts=True
        )
        amount = np.isfinite(sites.largest(name)) & (sites.largest(name) > 0)
        sites.warn(
            np.isin(np.arange(rows.count), keys[0, counts > 1]) & amount,
            name,
            "several rows give the same value for {}, and it counts once",
            f"If they are parts of one site, sum them in one row, or set 'sum: {name}' beside "
            "this table's 'file'; if not, give it once.",
        )


def _warn_of_each(resolved: Resolved, name: str, matters: Bools) -> None:
    """An amount on a row without a product looks as if it were the total of all products."""
    rows = resolved.rows
    values = resolved.given[name]
    filled = rows.table.filled(name)
    general = rows.scope.product < 0
    if not (filled & general).any():
        return
    products = len(resolved.reading.axes.products)
    reached = rows.coverage(filled & general) & ~rows.coverage(filled & ~general)
    reached = reached & matters & np.isfinite(values) & (values > 0)
    reached = np.broadcast_to(reached, (len(reached), products, rows.count))
    # Whoever types an exception for one product knows that the wider row covers each.
    excepted = rows.giving(name, ~general & (rows.table.file_numbers() < 0))
    several = (reached.sum(axis=1) > 1) & ~excepted
    if several.any():
        thing, stage = np.argwhere(several.T)[0]
        amounts = np.broadcast_to(values, reached.shape)[stage, reached[stage, :, thing], thing]
        resolved.warn(
            several.any(axis=0),
            name,
            f"it names no product for {{}}, so counts once for each product: {rows.label(thing)} "
            f"has {figure(amounts.sum())} in all, over {len(amounts)} products",
            "Give a row for each product, with that product's own amount.",
        )
