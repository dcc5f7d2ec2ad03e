"""Gives all warnings on a valid case: data that probably does not say what was meant."""

import unicodedata
from collections import Counter, deque

import numpy as np

from supplychain_cli.case.advice.max_distance import warn_of_cut_off
from supplychain_cli.case.advice.missing_values import warn_of_missing_values
from supplychain_cli.case.advice.no_effect import warn_of_idle_lost_sales, warn_of_long_transit
from supplychain_cli.case.advice.objectives import warn_of_objectives
from supplychain_cli.case.advice.outliers import warn_of_outliers
from supplychain_cli.case.advice.products import warn_of_products
from supplychain_cli.case.advice.recipes import warn_of_recipes
from supplychain_cli.case.advice.sizes import warn_of_sizes
from supplychain_cli.case.advice.today import warn_of_today
from supplychain_cli.case.parts.lanes import ListedLanes
from supplychain_cli.case.parts.leases import ONE_OFF
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.site_products import made_and_used, named_on_rows
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.case.schema import Document
from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.case import KM_IN, START, Case
from supplychain_cli.tables.findings import listing

TOTALS = ("total", "totals", "subtotal", "grand total", "sum")
DESCRIPTIVE = ("zone", "lat", "lon", "x", "y", "distance", "circuity")


def _anywhere(cells: Bools) -> Bools:
    """Which things it holds for, in some stage and for some product."""
    return np.asarray(cells.any(axis=(0, 1)))


def require_shortfall_costs(case: Case, nodes: Nodes) -> None:
    followed = [case.objective(own.follows or own.name) for own in case.objectives_in_use]
    if case.disruptions and any(objective.is_cost for objective in followed):
        customers = nodes.customers
        given = customers.given
        unpriced = np.isnan(given["penalty"]) & np.isnan(given["lost_sale_cost"])
        customers.reject_each(
            _anywhere(unpriced.all(axis=0) & (case.customers.demand > 0)),
            "penalty",
            "{} has neither penalty nor lost_sale_cost, so failing it in a disruption saves cost",
            "Give one of them (0 is accepted), or use profit_rate instead of cost.",
        )


_TO_VARY = (
    "Move it to a row without period or scenario. If the other periods have another value, "
    "even 0, put that on such a row instead."
)


def warn_of_case(
    case: Case, document: Document, nodes: Nodes, lanes: ListedLanes, parts: Resolved
) -> None:
    warn_of_objectives(case, document)
    _warn_of_names(nodes.sites)
    _warn_of_names(nodes.customers)
    _warn_of_modes(lanes)
    _warn_of_sites(case, nodes)
    warn_of_sizes(case, nodes.sized)
    warn_of_recipes(case, nodes.sites, parts)
    _warn_of_customers(case, nodes, warn_of_cut_off(case, nodes, lanes))
    _warn_of_gaps(nodes.sites, case.sites.max_rate > 0)
    _warn_of_gaps(nodes.customers, case.customers.demand > 0)
    _warn_of_gaps(lanes.values, lanes.values.rows.coverage() & lanes.kept)
    for resolved in (nodes.sites, nodes.customers, lanes.values):
        _warn_of_lone_periods(resolved)
    warn_of_long_transit(case, lanes)
    warn_of_idle_lost_sales(case, nodes)
    warn_of_missing_values(case, nodes, lanes)
    warn_of_products(case, nodes, lanes)
    warn_of_outliers(nodes, lanes)
    warn_of_today(case, document, nodes)


def _warn_of_names(resolved: Resolved) -> None:
    table = resolved.rows.table
    plain = [" ".join(unicodedata.normalize("NFKC", n).casefold().split()) for n in table.names()]
    counts = Counter(plain)
    resolved.warn(
        np.array([counts[name] > 1 for name in plain]),
        "name",
        f"{{}} differ only in case, spacing or encoding, and count as separate {table.spec.name}",
        "Spell them alike if they are the same.",
    )
    resolved.warn(
        np.array([name.rstrip(":") in TOTALS for name in plain]),
        "name",
        f"'{{}}' counts as a {table.spec.thing}",
        "Remove the row if it is a spreadsheet's total.",
    )


def _warn_of_modes(lanes: ListedLanes) -> None:
    plain = [mode.casefold() for mode in lanes.modes]
    twins = [index for index, mode in enumerate(plain) if plain.count(mode) > 1]
    lanes.values.warn(
        np.isin(lanes.mode, twins),
        "mode",
        f"{listing([lanes.modes[twin] for twin in twins])} count as separate modes",
        "Spell them alike if they are the same.",
    )


def _warn_of_sites(case: Case, nodes: Nodes) -> None:
    sites = case.sites
    resolved = nodes.sites
    named = named_on_rows(resolved)  # an export may have a row for every product
    priced = nodes.sized.values.largest("investment")[: len(sites.name)] > 0
    fed = np.isin(np.arange(len(sites.name)), case.lanes.destination)
    resolved.warn(
        ~sites.source & ~fed & ~sites.closed,
        "name",
        "no lane leads into {}, so nothing new is shipped from there",
        "Add a lane, or 'source: true' if goods start there.",
    )
    resolved.warn(
        ~np.isin(np.arange(len(sites.name)), case.lanes.origin) & ~sites.closed,
        "name",
        "no lane leads out of {}, so nothing is shipped from there",
        "Add a lane, or check max_distance and the spelling of the name.",
    )
    resolved.warn(
        ~sites.optional & priced,
        "investment",
        "it is never charged for {}, since only optional sites pay it",
        "Write 'status: optional' if opening is a choice.",
    )
    resolved.warn(
        sites.existing & priced,
        "investment",
        "it is never charged for {}, since an existing site is there already",
        "Remove it. To price a rebuilding, give the site sizes.",
    )
    resolved.warn(
        (sites.timing != START) & (len(case.periods) == 1),
        "timing",
        "it has no effect for {}, since the case has one period",
        "Give 'periods'.",
    )
    resolved.warn(
        (named & ~sites.handles).any(axis=0)
        & ~(named | ~sites.supplies).all(axis=0)
        & ~resolved.changed("products"),
        "products",
        "a row of {} names a product that is not on this list, and so has no effect",
        "Add the product to the list, or write 'products: listed'.",
    )
    resolved.warn(
        sites.optional & ~sites.existing & sites.initial_stock.any(axis=0),
        "initial_stock",
        "it comes free with opening {}",
        "Add the stock's worth to the investment, or write 'status: existing' if it is open today.",
    )
    resolved.warn(
        (sites.expansion_cost > 0) & ~resolved.has("max_expansion"),
        "expansion_cost",
        "it has no effect for {}, since max_expansion is 0 by default",
        "Give max_expansion too.",
    )


def _warn_of_customers(case: Case, nodes: Nodes, cut_off: Bools) -> None:
    customers = case.customers
    resolved = nodes.customers
    wanting = customers.demand > 0
    resolved.warn(
        ~resolved.has("demand"),
        "demand",
        "none is given for {}",
        "Give one, or check the spelling of the name.",
    )
    numbers = np.arange(len(customers.name)) + len(case.sites.name)
    resolved.warn(
        _anywhere(customers.most_taken > 0) & ~np.isin(numbers, case.lanes.destination) & ~cut_off,
        "name",
        "no lane leads to {}",
        "Add one, or check max_distance and the spelling of the name.",
    )
    resolved.warn(
        customers.single_source
        & (resolved["max_sources"] > 1)
        & np.isfinite(resolved["max_sources"]),
        "max_sources",
        "it has no effect for {}, since single_source allows only one",
        "Write 'single_source: false' to allow more.",
    )
    for name in ("lost_sale_cost", "penalty"):
        resolved.warn(
            customers.only_outlet & (resolved.largest(name) > 0),
            name,
            "it is never charged for {}, since an outlet has no demand to miss",
            "Remove it. What a unit earns there is its price.",
        )
    if not case.disruptions:
        return
    varying = np.ptp(customers.demand, axis=0) > 0
    resolved.warn(
        (varying & (customers.min_service < 1)).any(axis=0),
        "min_service",
        "demand varies for {}, but with disruptions one share is promised for the whole horizon",
        "Expect the tightest peak to cap the service in every period.",
    )
    if any(case.objective(name).is_cost for name in case.objectives):
        serving = _least_serving_cost(case, nodes)
        cheaper = (customers.penalty + customers.lost_sale_cost < serving) & np.isfinite(serving)
        resolved.warn(
            _anywhere(cheaper & wanting),
            "penalty",
            "with lost_sale_cost it is below the cost of serving {}, so the cheapest plans "
            "ship nothing there in a disruption",
            "Raise it to what a failed delivery really costs.",
        )


def _least_serving_cost(case: Case, nodes: Nodes) -> Floats:
    """The least cost per unit of a path to each customer, leaving out that of ingredients."""
    sites = case.sites
    lanes = case.lanes
    count = len(case.sites.name)
    by_km = np.nan_to_num(lanes.distance) * KM_IN[case.distance_unit] * lanes.cost_per_km
    if (case.weight != 1).any():
        by_km = by_km * case.weight[:, None]
    unit_cost = nodes.sized.by_site(nodes.sized.values["unit_cost"], np.minimum)
    origins = sites.source
    if case.recipes:
        made, used = made_and_used(case.recipes, len(case.products), count)
        unit_cost = unit_cost * ~used
        origins = origins | made.any(axis=0)
    step = np.where(lanes.carries, lanes.cost + lanes.handling_cost + by_km, np.inf)
    shape = np.broadcast_shapes(step.shape[:2], unit_cost.shape[:2])
    arriving = np.full((*shape, len(case.node_names)), np.inf)
    is_fed = case.fed_sources  # such a site charges its unit_cost only for its own goods
    arriving[..., :count] = np.where(origins, unit_cost * is_fed, np.inf)
    unit_cost = unit_cost * ~is_fed
    starts = np.searchsorted(lanes.origin, np.arange(count + 1))
    waiting = deque(np.flatnonzero(origins).tolist())
    while waiting:  # lanes may form cycles, so a site is visited again when it gets cheaper
        site = waiting.popleft()
        if not sites.closed[site]:
            out = slice(starts[site], starts[site + 1])
            cost = (arriving[..., site] + unit_cost[..., site])[..., None] + step[..., out]
            ends = lanes.destination[out]
            cheaper = (cost < arriving[..., ends]).any(axis=(0, 1)) & (ends < count)
            np.minimum.at(arriving.T, ends, cost.T)
            waiting += set(ends[cheaper].tolist()).difference(waiting)
    return arriving[..., count:]


def _warn_of_gaps(resolved: Resolved, matters: Bools) -> None:
    """Costs and the like that are given for some periods or scenarios only. Quantities may be."""
    axes = resolved.reading.axes
    for name, given in resolved.given.items():
        field = resolved.spec.fields[name]
        missing = np.isnan(given)
        if (field.measures == "quantity" and name != "capacity") or len(missing) == 1:
            continue
        gaps = missing & ~missing.all(axis=0) & matters
        if gaps.any():
            stage = axes.stages[int(np.nonzero(gaps)[0][0])]
            example = f"period {axes.periods[stage.period].name}"
            if len(axes.scenarios) > 1:
                example += f" of scenario {axes.scenarios[stage.scenario].name}"
            resolved.warn(
                _anywhere(gaps),
                name,
                f"it is given for {{}} in some periods only, and counts as "
                f"{'unlimited' if field.default else 0} in others, such as {example}",
                "Add a row without period or scenario, to cover the rest.",
            )


def _warn_of_lone_periods(resolved: Resolved) -> None:
    """A capacity on a row for one period looks as if it held there only."""
    rows = resolved.rows
    if len(rows.scope.axes.stages) == 1 or not rows.scope.timed.any():
        return
    timed = rows.scope.timed[rows.row]
    for name, field in rows.table.spec.fields.items():
        steady = "period" not in field.varies and name not in DESCRIPTIVE
        if name in rows.table.columns and (steady or name in ONE_OFF):
            giving = rows.table.filled(name)[rows.row]
            only_timed = np.bincount(rows.thing, giving & ~timed, rows.count) == 0
            why = "it cannot vary over time" if steady else "no other row gives it"
            resolved.warn(
                only_timed & (np.bincount(rows.thing, giving, rows.count) == 1),
                name,
                f"{why}, so the value for {{}} holds in every period and scenario",
                "Move it to a row without period or scenario." if steady else _TO_VARY,
            )
