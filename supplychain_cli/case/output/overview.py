"""The summary of a case that `check` prints, in a bounded number of 80-column lines."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from rich.cells import cell_len, set_cell_size

from supplychain_cli.case.load import LoadedCase
from supplychain_cli.case.output.columns import MOST_ROWS, WIDTH, amount, fitted, table
from supplychain_cli.case.output.tie_out import tie_out
from supplychain_cli.case.output.tie_out_lines import figure_lines, file_lines
from supplychain_cli.case.places.coordinates import credit_of
from supplychain_cli.case.places.locations import LookedUp
from supplychain_cli.model.case import START, TIMINGS, Case, Rule
from supplychain_cli.model.states import state_tree
from supplychain_cli.model.today import held_to_source, wanted
from supplychain_cli.printable import one_line
from supplychain_cli.tables.findings import figure, listing


def overview(loaded: LoadedCase, applied: Sequence[str]) -> Iterator[str]:
    case = loaded.case
    yield fitted(case.name, WIDTH)
    yield from textwrap.wrap(one_line(" ".join(case.description.split())), WIDTH, max_lines=6)
    yield ""
    for label, text in (*_facts(case), ("Changed by", listing(applied, MOST_ROWS))):
        yield from textwrap.wrap(
            one_line(text),
            WIDTH,
            initial_indent=f"{label:<13}",
            subsequent_indent=" " * 13,
            max_lines=4,
        )
    yield ""
    yield from file_lines(loaded.sources)
    yield from _places(loaded.places)
    yield from _credit(case)
    yield from _kinds(case)
    yield ""
    yield from figure_lines(case, tie_out(loaded))
    if loaded.what_ifs:
        yield "\nWhat-ifs, for --what-if NAME"
        shown = list(loaded.what_ifs.items())[: 2 * MOST_ROWS]
        width = max(cell_len(name) for name, _ in shown)
        for name, summary in shown:
            yield fitted(f"{set_cell_size(name, width)}  {summary}", WIDTH)
        if hidden := len(loaded.what_ifs) - len(shown):
            yield f"and {hidden:,} more"


def _facts(case: Case) -> Iterator[tuple[str, str]]:
    def counted(names: Sequence[str]) -> str:
        return f"{len(names):,} ({listing(names)})" if names else ""

    horizon = figure(sum(period.duration for period in case.periods))
    if "time" in case.units:
        horizon += f" x {case.units['time']}"
    chance = sum(disruption.probability for disruption in case.disruptions)
    disruptions = counted([disruption.name for disruption in case.disruptions])
    senses = zip(case.objectives, np.where(case.signs > 0, "min", "max"), strict=True)
    yield "Objectives", ", ".join(f"{name} ({sense})" for name, sense in senses)
    yield "Sites", counted(case.sites.name)
    yield from _site_choices(case)
    yield "Customers", counted(case.customers.name) + _customer_terms(case)
    yield "Groups", counted([f"{group.name}: {len(group.nodes):,}" for group in case.groups])
    yield "Lanes", _lanes(case)
    yield "Modes", counted(case.modes)
    yield "Area", _area(case)
    yield "Products", counted(_products(case))
    yield "Recipes", counted(_recipes(case))
    yield "Periods", f"{counted([p.name for p in case.periods])}, a horizon of {horizon}"
    yield "Scenarios", counted([scenario.name for scenario in case.scenarios])
    yield "Disruptions", disruptions and f"{disruptions}, with probability {chance:.4g} in all"
    yield "States", f"{len(state_tree(case)):,}"
    yield "Zones", counted([zone.name for zone in case.zones])
    yield "Limits", listing([f"{x.min_open} to {x.max_open} of {x.label}" for x in case.limits])
    yield "Rules", listing([_rule(rule) for rule in case.rules], MOST_ROWS)
    yield (
        "Measures",
        counted([f"{m.name} in {m.unit}" if m.unit else m.name for m in case.measures]),
    )
    yield "Money", ", ".join(_money(case))
    yield "Baseline", listing([case.sites.name[site] for site in case.baseline], MOST_ROWS)
    if (held := held_to_source(case)).any():
        given = f"{held.any(axis=0).sum():,} of {wanted(case).any(axis=0).sum():,} customers"
        yield "Sources", f"today's network holds {given} to their current source"
    if prefer := case.prefer:
        weights = [f"{name}={weight:g}" for name, weight in prefer.weights.items()]
        knee = ["the knee"] if prefer.knee else []
        yield "Prefer", ", ".join([*weights, *knee, *prefer.require])


def _site_choices(case: Case) -> Iterator[tuple[str, str]]:
    sites = case.sites
    names = np.array(case.sites.name, dtype=object)
    timed = np.flatnonzero(sites.timing != START)
    yield "Existing", listing(names[sites.existing].tolist(), MOST_ROWS)
    yield "Timing", listing([f"{names[s]} {TIMINGS[sites.timing[s]]}" for s in timed], MOST_ROWS)
    sizes: dict[str, list[str]] = {}
    for site, size in zip(case.sizes.site, case.sizes.name, strict=True) if case.sizes else ():
        sizes.setdefault(names[site], []).append(size)
    yield "Sizes", listing([f"{site} ({listing(own)})" for site, own in sizes.items()], MOST_ROWS)
    products = np.array(case.products, dtype=object)
    limited = np.flatnonzero(~sites.handles.all(axis=0))
    lists = [f"{names[s]} ({listing(products[sites.handles[:, s]].tolist())})" for s in limited]
    yield "Handle only", listing(lists, MOST_ROWS)


def _customer_terms(case: Case) -> str:
    customers = case.customers
    terms = {
        "with unlimited demand": customers.outlet.any(axis=(0, 1)),
        "single-source": customers.single_source,
        "with max_sources": np.isfinite(customers.max_sources),
        "with a target": np.isfinite(np.minimum(customers.target_distance, customers.target_time)),
    }
    return "".join(f", {mask.sum():,} {term}" for term, mask in terms.items() if mask.any())


def _products(case: Case) -> list[str]:
    return [
        name
        if weight == volume == 1
        else f"{name} of weight {figure(weight)} and volume {figure(volume)}"
        for name, weight, volume in zip(
            case.products, case.weight.tolist(), case.volume.tolist(), strict=True
        )
    ]


def _recipes(case: Case) -> list[str]:
    """Each distinct recipe once, with its sites."""
    if not (recipes := case.recipes):
        return []
    uses: list[list[str]] = [[] for _ in recipes.site]
    yields: list[list[str]] = [[] for _ in recipes.site]
    for part, recipe in enumerate(recipes.part_recipe):
        part_text = (
            f"{figure(recipes.part_quantity[part])} {case.products[recipes.part_product[part]]}"
        )
        (uses if recipes.part_used[part] else yields)[recipe].append(part_text)
    sites: dict[str, list[str]] = {}
    for recipe, site in enumerate(recipes.site):
        made = " + ".join([case.products[recipes.product[recipe]], *yields[recipe]])
        text = f"{made} from {' + '.join(uses[recipe]) or 'nothing'}"
        sites.setdefault(text, []).append(case.sites.name[site])
    return [
        f"{text} at {at[0] if len(at) == 1 else f'{len(at):,} sites'}" for text, at in sites.items()
    ]


def _lanes(case: Case) -> str:
    lanes = case.lanes
    kinds = {
        "optional": lanes.optional,
        "closed": ~lanes.carries.any(axis=(0, 1)),
        "with a vehicle": np.isfinite(lanes.vehicle_capacity),
        "in whole trips": lanes.whole_trips,
    }
    counts = (f"{mask.sum():,} {kind}" for kind, mask in kinds.items() if mask.any())
    return ", ".join([f"{len(lanes.origin):,}", *counts])


def _rule(rule: Rule) -> str:
    given = {
        f">= {figure(rule.min)}": rule.min > -math.inf,
        f"<= {figure(rule.max)}": rule.max < math.inf,
        f"share >= {figure(rule.min_share)}": rule.min_share > 0,
        f"share <= {figure(rule.max_share)}": rule.max_share < 1,
    }
    bounds = [bound for bound, is_given in given.items() if is_given]
    text = f"{rule.total} {' and '.join(bounds) or 'unlimited'}"
    if rule.over == "horizon":
        text += " over the horizon"
    if rule.each:
        text += f" for each {' and '.join(rule.each)}"
    return f"{rule.name} ({text})"


def _money(case: Case) -> Iterator[str]:
    prices = [("emissions", case.carbon_price), *((m.name, m.price) for m in case.measures)]
    yield from (f"{name} priced at {figure(price)}" for name, price in prices if price)
    if case.discount_rate:
        time = case.units.get("time", "unit of time")
        yield f"discounted by {figure(100 * case.discount_rate)}% per {time}"
    if any(own.follows for own in case.objectives_in_use):
        yield f"risk over the worst {figure(100 - 100 * case.risk_level)}% of outcomes"


def _area(case: Case) -> str:
    """The range of lat and lon, which lets a user see if they are swapped in every table."""
    spans = []
    for axis, signs in (("lat", "NS"), ("lon", "EW")):
        degrees = np.concatenate([getattr(case.sites, axis), getattr(case.customers, axis)])
        if np.isnan(degrees).all():
            return ""
        ends = (float(np.nanmin(degrees)), float(np.nanmax(degrees)))
        spans.append(f"{axis} " + " to ".join(f"{abs(end):.1f} {signs[end < 0]}" for end in ends))
    return ", ".join(spans)


def _places(places: Sequence[LookedUp]) -> Iterator[str]:
    if not places:
        return
    yield f"Places that were looked up ({len(places):,})"
    rows = [
        [p.name, p.given, p.found, f"{p.lat:.2f}", f"{p.lon:.2f}"] for p in places[: 2 * MOST_ROWS]
    ]
    yield from table(["Name", "Given", "Found", "lat", "lon"], rows, names=3)
    if hidden := len(places) - len(rows):
        yield f"and {hidden:,} more, which --json lists"


def _credit(case: Case) -> Iterator[str]:
    if credit := credit_of(case):
        yield from (credit, "")


def _kinds(case: Case) -> Iterator[str]:
    sites = case.sites
    kinds = np.array(case.sites.kind)
    rows = []
    for kind in list(Counter(sites.kind))[:MOST_ROWS]:
        members = kinds == kind
        usable = members & ~sites.closed
        counts = (usable & ~sites.optional, members & sites.optional, members & sites.closed)
        totals = (sites.capacity, sites.max_expansion, sites.storage)
        rows.append(
            [
                kind,
                *(f"{mask.sum():,}" for mask in (*counts, members & sites.source)),
                *(amount(total[usable].sum()) for total in totals),
            ]
        )
    header = ["Kind", "Open", "Optional", "Closed", "Sources", "Capacity", "Expansion", "Storage"]
    yield from table(header, rows, names=1)
    if hidden := len(set(sites.kind)) - len(rows):
        yield f"and {hidden:,} more kinds"
