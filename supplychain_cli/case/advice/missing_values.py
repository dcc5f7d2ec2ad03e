"""Warns where a value is missing although similar things have one, so a default is used."""

from collections.abc import Mapping

import numpy as np

from supplychain_cli.case.advice.objectives import counting
from supplychain_cli.case.fields import DEFAULT_KIND
from supplychain_cli.case.parts.lanes import TRIP_FIELDS, ListedLanes
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.case.resolve.rows import Rows
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import alternative_to, is_usual
from supplychain_cli.tables.findings import Place, figure, listing

# The share of its peers that must have a value: by whether the field is usual, and whether
# the value left an empty cell in a file.
ENOUGH = {(True, True): 0.0, (True, False): 1 / 2, (False, True): 1 / 2, (False, False): 2 / 3}
FREIGHT = ("cost", "cost_per_km", "trip_cost", "trip_cost_per_km", "assignment_cost")
LANE_BOUNDS = ("min_flow", "max_flow", "min_weight")  # on a row with a kind, they mark exceptions
# Where one of these is needed, its absence is an error.
HARMLESS = ("lat", "lon", "x", "y", "source")


def warn_of_missing_values(case: Case, nodes: Nodes, lanes: ListedLanes) -> None:
    sites = case.sites
    kind = np.unique(nodes.kinds, return_inverse=True)[1]
    in_use = ~sites.closed
    today = np.isin(np.arange(nodes.site_count), case.baseline)
    tier = kind[: nodes.site_count] * 2 + sites.source
    applies = {
        "investment": sites.optional & ~sites.existing & ~today,
        "closing_cost": sites.existing,
        "timing": sites.optional,
        "status": ~today,
        "expansion_cost": in_use & (sites.max_expansion > 0),
        "holding_cost": in_use & (sites.storage > 0),
    }
    for name in nodes.sites.given:
        # Sources compete with each other, whatever they are called.
        peers = np.where(sites.source, -1, tier) if name in ("unit_cost", "emissions") else tier
        warn_of_missing_field(nodes.sites, name, applies.get(name, in_use), peers)
    _warn_of_missing_kinds(nodes)
    wanting = nodes.customers.has("demand")  # the others have a warning of their own
    wanting &= ~case.customers.only_outlet
    may_fail = wanting & ((case.customers.min_service < 1).any(axis=0) | bool(case.disruptions))
    for name in nodes.customers.given:
        among = may_fail if name in ("penalty", "lost_sale_cost") else wanting
        warn_of_missing_field(nodes.customers, name, among)
    tiers = kind[lanes.origin] * len(kind) + kind[lanes.destination]
    _warn_of_missing_lanes(case, lanes, tiers)


def _warn_of_missing_lanes(case: Case, lanes: ListedLanes, tiers: Ints) -> None:
    values = lanes.values
    rows = lanes.values.rows
    peers = tiers * (len(lanes.modes) + 1) + lanes.mode + 1
    freight = np.any([values.has(name) for name in FREIGHT], axis=0)
    in_use = lanes.kept & ~lanes.has_status("closed")
    unrated = in_use & ~freight
    warned = np.zeros(rows.count, dtype=np.bool_)
    if unrated.any() and counting(case, "operating"):
        anywhere = np.zeros_like(peers)  # free freight is doubtful even if a whole tier has it
        listed = np.any([_empty_cells(rows, n, anywhere) for n in ("cost", "cost_per_km")], axis=0)
        # Any mode's rates count: a row that omits its mode adds a cheap lane beside each of them.
        added = unrated & ~listed & (_share(freight, lanes.kept, tiers) > 0)
        free = unrated & ~values.has("handling_cost")
        own_mode = " A row reaches only the lanes of its own mode." if lanes.modes else ""
        values.warn(
            added & ~free,
            "cost",
            "this row adds lanes that the freight rates leave out, so they have no freight: {}",
            "Give them a cost, 0 if they are free. If they do not exist, add "
            f"'adds_lanes: false' to this row, or beside its 'file'.{own_mode}",
        )
        values.warn(
            free,
            "cost",
            "no cost is given for {}, so shipping there is free",
            "Give cost or cost_per_km; write 0 if it is free. If there is no such lane, take it "
            "out of the row or matrix that adds it; if that only describes the lanes of other "
            "rows, give it 'adds_lanes: false'.",
        )
        empty = unrated & listed & ~free
        _warn(values, "cost", empty, "for {}")
        warned = added | free | empty
    by_unit = values.has("cost") | values.has("cost_per_km")
    applies = {
        "cost": ~warned & (by_unit | ~freight),
        "cost_per_km": ~warned & (by_unit | ~freight),
        "fixed_cost": lanes.has_status("optional"),
        **dict.fromkeys(TRIP_FIELDS, np.isfinite(values["vehicle_capacity"])),
        "handling_cost": ~warned,
        "distance": ~values.has("circuity"),
        "circuity": ~rows.giving("distance"),
    }
    for name in values.given:
        warn_of_missing_field(values, name, in_use & applies.get(name, True), peers)


def warn_of_missing_field(
    resolved: Resolved, name: str, among: Bools, peers: Ints | None = None
) -> None:
    """Compares the things `among` that have the same number in `peers`, or else all of them."""
    rows = resolved.rows
    peers = np.zeros(rows.count, np.int64) if peers is None else peers
    if name not in rows.table.columns or name in HARMLESS:
        return
    field = rows.table.spec.fields[name]
    given = rows.giving(name, rows.named_ends == 2 if name in LANE_BOUNDS else True)
    lacking = among & ~(given if name == "distance" else resolved.has(name))
    if lacking.any():
        share = _share(given, among, peers)
        if (alternative := alternative_to(resolved.spec.name, name)) in resolved.given:
            other = resolved.has(alternative)
            share = np.where(other, _share(given, among & other, peers), share)
        in_file = _empty_cells(rows, name, peers)
        usual = is_usual(resolved.spec.name, name)
        enough = np.where(in_file, ENOUGH[usual, True], ENOUGH[usual, False])
        if name == "status" or field.accepts == "flag":
            # An empty cell is how many write "open" or "no", unless they spell it out elsewhere.
            spelt_out = _share(given & (resolved[name] == 0), among, peers) > 0
            enough = np.where(spelt_out, enough, np.where(in_file & (name == "status"), 0.75, 2))
        _warn(resolved, name, lacking & (share > 0) & (share >= enough), "for {}")
    if field.varies:
        blank = _blank_rows(rows, name)
        if blank.any():
            missing = rows.coverage(blank) & np.isnan(resolved.given[name])
            things = np.asarray(missing.any(axis=(0, 1))) & among & ~lacking
            for row in rows.row[blank[rows.row] & things[rows.thing]][:1]:
                _warn(resolved, name, things, "on a row of {}", rows.table.place_of(row, name))


def _warn(
    resolved: Resolved, name: str, things: Bools, where: str, place: Place | None = None
) -> None:
    field = resolved.spec.fields[name]
    default = figure(field.default)
    if isinstance(field.accepts, tuple):
        default = field.accepts[int(field.default)]
    elif field.accepts == "flag":
        default = "true" if field.default else "false"
    outcome = f"it counts as {default}"
    fix = f"Fill it in; write {default} if that is meant."
    if name in _WORKED_OUT:
        outcome = _WORKED_OUT[name]
        fix = "Fill it in."
    message = f"it is left empty {where} but given for others like it, so {outcome}"
    resolved.warn(things, name, message, fix, place)


_WORKED_OUT: Mapping[str, str] = {
    "distance": "a straight line stands in, or nothing if an end has no lat and lon",
    "zone": "it lies in no zone",
}


def _share(given: Bools, among: Bools, peers: Ints) -> Floats:
    """For each thing, the share of its peers that have a value."""
    group = np.unique(peers, return_inverse=True)[1]
    counts = np.maximum(np.bincount(group, among), 1)
    return np.asarray(np.bincount(group, given & among) / counts)[group]


def _empty_cells(rows: Rows, name: str, peers: Ints) -> Bools:
    """The things with an empty cell in a file that fills the column for a peer."""
    file = rows.table.file_numbers()[rows.row]
    filled = rows.table.filled(name)[rows.row]
    near = _share(filled, file >= 0, peers[rows.thing] * (file.max(initial=0) + 2) + file + 1) > 0
    return np.bincount(rows.thing, near & ~filled, rows.count) > 0


def _blank_rows(rows: Rows, name: str) -> Bools:
    """Rows for one product or period that leave an amount empty. Costs have other warnings."""
    table = rows.table
    form = (rows.scope.product >= 0) + 2 * rows.scope.timed
    is_amount = table.spec.fields[name].measures == "quantity" or name == "min_service"
    if not is_amount or not form.any():
        return np.zeros(len(table), dtype=np.bool_)
    filled = table.filled(name)
    file = table.file_numbers()
    share = _share(filled, form > 0, file * 4 + form)
    enough = np.where(
        file >= 0, ENOUGH[is_usual(table.spec.name, name), True], ENOUGH[False, False]
    )
    return np.asarray(~filled & (form > 0) & (share > 0) & (share >= enough))


def _warn_of_missing_kinds(nodes: Nodes) -> None:
    rows = nodes.sites.rows
    kinds = rows.table.names("kind")
    if kinds and DEFAULT_KIND not in kinds:
        nodes.sites.warn(
            ~rows.giving("kind") & _empty_cells(rows, "kind", np.zeros(rows.count, np.int64)),
            "kind",
            f"it is left empty for {{}}, so lanes and limits for {listing(kinds)} do not apply",
            f"Fill it in; write {DEFAULT_KIND} if that is meant.",
        )
