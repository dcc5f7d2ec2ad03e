"""The keys that list sites: `limits` on how many are open, and the `baseline` of today."""

from dataclasses import replace

import numpy as np

from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.parts.sites import has_status, is_new
from supplychain_cli.case.parts.sizes import build_sizes
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.case.schema import Document
from supplychain_cli.model.case import Case, Limit, Standing
from supplychain_cli.model.today import wanted
from supplychain_cli.tables.findings import listing, suggest


def read_limit(document: Document, index: int, nodes: Nodes) -> Limit:
    row = document.given.limits[index]

    def refuse(key: str, message: str, fix: str) -> None:
        document.error(("limits", index, key), message, fix)

    if bool(row.kind) == bool(row.sites):
        refuse("kind", "a limit is on either a kind or a list of sites", "Give one of the two.")
    if row.min_open is None and row.max_open is None:
        refuse("max_open", "the row sets no limit", "Give min_open, max_open or both.")
    if row.max_open is not None and (row.min_open or 0) > row.max_open:
        message = f"{row.min_open} is above max_open, {row.max_open}"
        refuse("min_open", message, "Lower the one or raise the other.")
    names = nodes.names[: nodes.site_count]
    kinds = nodes.kinds[: nodes.site_count]
    sites = [site for site, kind in enumerate(kinds) if kind == row.kind]
    if row.kind and nodes.is_group(row.kind):
        sites = list(nodes.site_members.get(row.kind, ()))
        if not sites:
            refuse("kind", f"the group '{row.kind}' has no site", "Name a group of sites.")
    elif row.kind and not sites:
        known = dict.fromkeys((*kinds, *(group.name for group in nodes.groups)))
        refuse("kind", f"there is no {nodes.noun('kind')} '{row.kind}'", suggest(row.kind, known))
    for name in row.sites or ():
        if name not in names:
            refuse("sites", f"there is no site '{name}'", suggest(name, names))
        elif names.index(name) in sites:
            refuse("sites", f"'{name}' is listed twice", "List it once.")
        else:
            sites.append(names.index(name))
    least = row.min_open or 0
    most = max(len(sites), least) if row.max_open is None else row.max_open
    return Limit(row.kind or listing(row.sites or ()), tuple(sites), least, most)


def with_today(case: Case, document: Document, nodes: Nodes) -> Case:
    """A site that serves a customer today is open today, whether or not it is listed."""
    sources = case.spread(case.customers.current_source)[wanted(case)]
    baseline = tuple(sorted({*listed_today(document, nodes), *sources[sources >= 0].tolist()}))
    stated = _before_changes(nodes.sites)
    standing = None
    if baseline and (stated["status"] != nodes.sites["status"]).any():
        existing = has_status(stated, "existing")
        new = is_new(stated)
        sizes = build_sizes(nodes.sized, new)
        at_start = stated["investment"][0, 0] * ~existing
        investment = np.r_[at_start, sizes.investment if sizes else []]
        standing = Standing(existing | new, has_status(stated, "closed"), existing, investment)
    return replace(case, baseline=baseline, standing=standing)


def _before_changes(sites: Resolved) -> Resolved:
    return replace(sites, given=sites.given | {"status": sites.stated["status"]})


def listed_today(document: Document, nodes: Nodes) -> set[int]:
    """The sites that `baseline` names, or else the existing ones."""
    if not document.given.baseline:
        return set(np.flatnonzero(has_status(_before_changes(nodes.sites), "existing")).tolist())
    members = nodes.site_members
    sites = set[int]()
    for index, name in enumerate(document.given.baseline):
        if name in members:
            sites.update(members[name])
            continue
        message = f"there is no site '{name}'"
        fix = suggest(name, members)
        if name in nodes.members:
            message = f"'{name}' is a customer"
            fix = "List only the sites that are open today."
        if nodes.is_group(name):
            message = f"the group '{name}' has no site"
        document.error(("baseline", index), message, fix)
    return sites
