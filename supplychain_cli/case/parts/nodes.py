"""Sites and customers: the two ends of lanes, numbered in one series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from supplychain_cli.case.fields import CUSTOMER, DEFAULT_KIND
from supplychain_cli.case.inputs import Median
from supplychain_cli.case.parts.sizes import Sized, read_site_fields
from supplychain_cli.case.places.candidates import Candidates, with_candidates
from supplychain_cli.case.places.locations import Locations, read_locations
from supplychain_cli.case.resolve.groups import (
    groups_of,
    or_group,
    resolve_with_groups,
    spelt_alike,
)
from supplychain_cli.case.resolve.resolved import Reading, Resolved
from supplychain_cli.case.resolve.rows import Rows, rows_by_name
from supplychain_cli.case.resolve.selectors import Members, each_by_name
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Customers, Limit, told_apart
from supplychain_cli.model.groups import Group, group_members
from supplychain_cli.tables.findings import Place, listing
from supplychain_cli.tables.table import Table

GROUP_SCORE = 0.5


@dataclass(frozen=True)
class Nodes:
    """Nodes are numbered through the sites and then the customers."""

    sites: Resolved
    customers: Resolved
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    labels: tuple[str, ...]  # the names, told apart where a site and a customer share one
    members: Members  # of each name, label, kind and group
    shared: Members  # the site and the customer of each shared name
    sized: Sized
    places: tuple[Locations, Locations]  # of the sites, and of the customers
    candidates: Mapping[str, Candidates]  # by the name of their row
    groups: tuple[Group, ...]

    @property
    def generated(self) -> dict[int, str]:
        """The sites that stand for a row with `candidates`, and that row's name."""
        rows = self.candidates.items()
        return {self.names.index(name): row for row, own in rows for name in own.names}

    @property
    def site_count(self) -> int:
        return self.sites.rows.count

    @cached_property
    def site_members(self) -> Members:
        """Without the customers, and without what stands only for those."""
        count = self.site_count
        sites = {name: [node for node in of if node < count] for name, of in self.members.items()}
        return {name: of for name, of in sites.items() if of}

    @cached_property
    def narrowness(self) -> Mapping[str, float]:
        """What each of `members` scores at a lane's end: a group is between a name and a kind."""
        scores = dict.fromkeys(self.members, 0.0)
        scores |= dict.fromkeys(group_members(self.groups, self.kinds), GROUP_SCORE)
        scores |= dict.fromkeys((*self.kinds, *self.candidates), 0.0)
        return scores | dict.fromkeys((*self.names, *self.labels), 1.0)

    def is_group(self, label: str) -> bool:
        return self.narrowness.get(label) == GROUP_SCORE

    def noun(self, without_groups: str) -> str:
        """For a message on what a cell may name."""
        return or_group(without_groups) if self.groups else without_groups

    def joined(self, name: str) -> Floats:
        return np.concatenate([self.sites[name], self.customers[name]])


def read_nodes(
    site_table: Table, customer_table: Table, reading: Reading, medians: Sequence[Median] = ()
) -> Nodes:
    customer_rows = rows_by_name(customer_table, reading.axes)
    customer_names = customer_table.names()
    everyone = {CUSTOMER: range(len(customer_names))}
    customer_kinds = (CUSTOMER,) * len(customer_names)
    customers, customer_groups = resolve_with_groups(
        customer_rows, reading, "customer", everyone, customer_kinds
    )
    customer_places = read_locations(customers.read(("lat", "lon")))
    site_table, candidates = with_candidates(site_table, customer_places, reading, medians)
    site_rows = rows_by_name(site_table, reading.axes)
    site_names = site_table.names()
    customers.reading = reading = replace(reading, sites=site_names)
    site_kinds = _read_kinds(site_rows)
    of_kind: dict[str, list[int]] = {}
    for index, kind in enumerate(site_kinds):
        of_kind.setdefault(kind, []).append(index)
    of_row = {name: [*map(site_names.index, own.names)] for name, own in candidates.items()}
    sites, site_groups = resolve_with_groups(
        site_rows, reading, "site or kind", of_row | of_kind, site_kinds
    )
    sized = read_site_fields(sites)
    values = (name for name, field in customers.spec.fields.items() if field.accepts != "names")
    customers.read([name for name in values if name not in customers.given])
    for resolved in (sites, customers):
        for given, missing in (("lat", "lon"), ("lon", "lat")):
            half = resolved.has(given) & ~resolved.has(missing)
            resolved.reject_each(half, given, f"{{}} has {given} but no {missing}", "Give both.")
    names = site_names + customer_names
    of_kind[CUSTOMER] = list(range(len(site_names), len(names)))
    kinds = site_kinds + customer_kinds
    labels = told_apart(names, kinds)
    named = each_by_name(names)
    shared = {n: [site, *named[n]] for site, n in enumerate(site_names) if labels[site] != n}
    groups = groups_of(site_groups + customer_groups)
    members = {**of_row, **of_kind, **each_by_name(labels), **shared}
    grouped = group_members(groups, kinds)
    members |= {label: own for label, own in grouped.items() if label not in members}
    places = read_locations(sites), customer_places
    nodes = Nodes(
        sites, customers, names, kinds, labels, members, shared, sized, places, candidates, groups
    )
    _require_distinct_names(nodes)
    _check_groups(nodes)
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
    count = nodes.site_count
    kinds = {*nodes.kinds, CUSTOMER}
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


def _check_groups(nodes: Nodes) -> None:
    """A group may have the name of something else only if that has just the same members."""
    findings = nodes.sites.findings
    kinds = {kind.casefold(): kind for kind in nodes.kinds}  # a kind's capitals do not matter

    def where(group: Group) -> tuple[Place, str]:
        node = group.nodes[0]
        if node < nodes.site_count:
            return nodes.sites.place_of(node, "groups"), "sites.groups"
        return nodes.customers.place_of(node - nodes.site_count, "groups"), "customers.groups"

    for group in nodes.groups:
        other = kinds.get(group.name.casefold(), group.name)
        if any(tuple(nodes.members[label]) != group.nodes for label in (group.name, other)):
            what = "a kind" if other in nodes.kinds else "the name of a site or customer"
            fix = "Rename the group, so that a lane's end can mean only one thing. For a file, "
            fix += f"write replace: {{groups: {{'{group.name}': '{group.name} group'}}}} beside it."
            findings.error(*where(group), f"the group '{group.name}' is also {what}", fix)
    if twins := spelt_alike(nodes.groups):
        message = f"{listing([group.name for group in twins])} count as separate groups"
        findings.warn(*where(twins[-1]), message, "Spell them alike if they are the same.")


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
    outlet = np.isinf(arrays["demand"])
    nodes.customers.reject_each(
        (outlet & (arrays["min_service"] > 0)).any(axis=(0, 1)),
        "demand",
        "it is unlimited for {}, so no share of it can be required",
        "Add 'min_service: 0' for an outlet that takes any amount, or else give a number.",
    )
    if outlet.any():
        arrays |= {"outlet": outlet, "demand": np.where(outlet, 0.0, arrays["demand"])}
    return Customers(name=nodes.names[nodes.site_count :], **arrays)
