"""Sites and customers: the two ends of lanes, numbered in one series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.case.fields import CUSTOMER, DEFAULT_KIND
from supplychain_cli.case.inputs import Median
from supplychain_cli.case.parts.sizes import Sized, read_site_fields
from supplychain_cli.case.places.candidates import Candidates, with_candidates
from supplychain_cli.case.places.locations import Locations, read_locations
from supplychain_cli.case.resolve.resolved import Reading, Resolved, resolve_by_name
from supplychain_cli.case.resolve.rows import Rows, rows_by_name
from supplychain_cli.case.resolve.selectors import Members, each_by_name
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Customers, Limit, told_apart
from supplychain_cli.tables.table import Table


@dataclass(frozen=True)
class Nodes:
    """Nodes are numbered through the sites and then the customers."""

    sites: Resolved
    customers: Resolved
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    labels: tuple[str, ...]  # the names, told apart where a site and a customer share one
    members: Members  # of each name, label and kind
    shared: Members  # the site and the customer of each shared name
    sized: Sized
    places: tuple[Locations, Locations]  # of the sites, and of the customers
    candidates: Mapping[str, Candidates]  # by the name of their row

    @property
    def generated(self) -> dict[int, str]:
        """The sites that stand for a row with `candidates`, and that row's name."""
        rows = self.candidates.items()
        return {self.names.index(name): row for row, own in rows for name in own.names}

    @property
    def site_count(self) -> int:
        return self.sites.rows.count

    @property
    def site_members(self) -> Members:
        sites = {name: of for name, of in self.members.items() if of and of[0] < self.site_count}
        return sites | {name: both[:1] for name, both in self.shared.items()}

    def joined(self, name: str) -> Floats:
        return np.concatenate([self.sites[name], self.customers[name]])


def read_nodes(
    site_table: Table, customer_table: Table, reading: Reading, medians: Sequence[Median] = ()
) -> Nodes:
    customer_rows, customer_names = (
        rows_by_name(customer_table, reading.axes),
        customer_table.names(),
    )
    everyone = {CUSTOMER: range(len(customer_names))}
    customers = resolve_by_name(customer_rows, reading, "customer", everyone).read(("lat", "lon"))
    customer_places = read_locations(customers)
    site_table, candidates = with_candidates(site_table, customer_places, reading, medians)
    site_rows, site_names = rows_by_name(site_table, reading.axes), site_table.names()
    customers.reading = reading = replace(reading, sites=site_names)
    site_kinds = _read_kinds(site_rows)
    of_kind: dict[str, list[int]] = {}
    for index, kind in enumerate(site_kinds):
        of_kind.setdefault(kind, []).append(index)
    groups = {name: [*map(site_names.index, own.names)] for name, own in candidates.items()}
    sites = resolve_by_name(site_rows, reading, "site or kind", groups | of_kind)
    sized = read_site_fields(sites)
    customers.read([name for name in customers.spec.fields if name not in customers.given])
    for resolved in (sites, customers):
        for given, missing in (("lat", "lon"), ("lon", "lat")):
            half = resolved.has(given) & ~resolved.has(missing)
            resolved.reject_each(half, given, f"{{}} has {given} but no {missing}", "Give both.")
    names = site_names + customer_names
    of_kind[CUSTOMER] = list(range(len(site_names), len(names)))
    kinds = site_kinds + (CUSTOMER,) * len(customer_names)
    labels, named = told_apart(names, kinds), each_by_name(names)
    shared = {n: [site, *named[n]] for site, n in enumerate(site_names) if labels[site] != n}
    members = {**groups, **of_kind, **each_by_name(labels), **shared}
    places = read_locations(sites), customer_places
    nodes = Nodes(
        sites, customers, names, kinds, labels, members, shared, sized, places, candidates
    )
    _require_distinct_names(nodes)
    sites.reject_each(
        (sites["max_expansion"] > 0) & np.isinf(sites["capacity"]).all(axis=(0, 1)),
        "max_expansion",
        "{} can be expanded but has no capacity",
        "Give it a capacity, which may be 0.",
    )
    return nodes


def candidate_limits(nodes: Nodes) -> tuple[Limit, ...]:
    """Medians add to a row's choice of places, and not to the number that may open."""
    return tuple(
        Limit(row, tuple(map(nodes.names.index, own.names)), 0, own.most_open)
        for row, own in nodes.candidates.items()
        if len(own.names) > own.most_open
    )


def _read_kinds(rows: Rows) -> tuple[str, ...]:
    kinds = rows.table.names("kind")
    position = rows.table.positions("kind", kinds, "kind")
    resolved = rows.resolve("kind", np.where(position < 0, np.nan, position), ())
    return tuple(DEFAULT_KIND if np.isnan(kind) else kinds[int(kind)] for kind in resolved[0, 0])


def _require_distinct_names(nodes: Nodes) -> None:
    count, kinds = nodes.site_count, {*nodes.kinds, CUSTOMER}
    is_kind = np.array([name in kinds for name in nodes.names], dtype=np.bool_)
    fix = "Rename it, so that a lane's end can mean only one thing."
    nodes.sites.reject_each(is_kind[:count], "name", "'{}' is also a kind", fix)
    nodes.customers.reject_each(is_kind[count:], "name", "'{}' is also a kind", fix)
    labels = {nodes.labels[node] for both in nodes.shared.values() for node in both}
    is_label = np.array([name in labels for name in nodes.names], dtype=np.bool_)
    message = "'{}' also stands for one of a site and a customer that share a name"
    nodes.sites.reject_each(is_label[:count], "name", message, fix)
    nodes.customers.reject_each(is_label[count:], "name", message, fix)
    nodes.sites.reject_each(
        np.array([kind == CUSTOMER for kind in nodes.kinds[:count]], dtype=np.bool_),
        "kind",
        f"{{}} has the reserved kind '{CUSTOMER}'",
        "Move the row to customers, or choose another kind.",
    )


def build_customers(nodes: Nodes) -> Customers:
    arrays = nodes.customers.arrays(Customers)
    most = arrays["max_sources"]
    nodes.customers.reject_each(
        (most > 1) & (most != np.floor(most)),
        "max_sources",
        "it is not a whole number for {}",
        "Give a whole number.",
    )
    arrays["single_source"] = arrays["single_source"] | (most == 1)
    return Customers(name=nodes.names[nodes.site_count :], **arrays)
