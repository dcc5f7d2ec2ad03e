"""A site and a customer of one name: which of them a `to` means.

Each also has a label, such as "Reno (depot)" or "Reno (customer)", that means it alone.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from supplychain_cli.case.changes import Change
from supplychain_cli.case.fields import CUSTOMER, DEFAULT_KIND
from supplychain_cli.case.parts.nodes import Nodes
from supplychain_cli.case.resolve.selectors import Members
from supplychain_cli.errors import InputError
from supplychain_cli.model.arrays import Bools, Ints
from supplychain_cli.model.groups import part_label
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.yaml_tree import Text

Refuse = Callable[[str, str], InputError]


def of_kind(nodes: Nodes, name: str, kind: str) -> str | None:
    """The label of what has this name and kind. Any site is of the kind `site`."""
    if nodes.is_group(name):
        own_kinds = {own.casefold(): own for own in (DEFAULT_KIND, *nodes.kinds)}
        part = part_label(name, own_kinds.get(kind.casefold(), kind))
        return part if part in nodes.members else None
    for node in nodes.shared.get(name) or nodes.members[name][:1]:
        own = nodes.kinds[node]
        if kind.casefold() in (own.casefold(), DEFAULT_KIND if own != CUSTOMER else own):
            return nodes.labels[node] if name in nodes.shared else name
    return None


def no_such_kind(nodes: Nodes, name: str, kind: str) -> tuple[str, str]:
    """The message and fix for a name that is given with the wrong kind."""
    kinds = " or ".join(dict.fromkeys(nodes.kinds[node] for node in nodes.members[name]))
    if nodes.is_group(name):
        return f"the group '{name}' has nothing of the kind '{kind}'", f"Write {kinds}."
    return f"'{name}' is not of the kind '{kind}'", f"Write {kinds}."


def apply_to_kind(table: Table, nodes: Nodes) -> None:
    """Puts a label in place of each shared name or group that has a `to_kind` beside it."""
    if "to_kind" not in table.columns:
        return
    pairs = list(zip(table.column("to"), table.column("to_kind"), strict=True))
    meant = {p: of_kind(nodes, *p) for p in set(pairs) if p[1] and nodes.members.get(p[0])}
    wrong = np.array([meant.get(pair, "") is None for pair in pairs], np.bool_)
    shared = np.array([name in nodes.shared or nodes.is_group(name) for name, _ in pairs], np.bool_)
    table.reject(wrong & shared, "to_kind", lambda row: no_such_kind(nodes, *pairs[row]))
    for row in np.flatnonzero(wrong & ~shared)[:1].tolist():  # the name leaves no doubt
        path = f"{table.spec.name}.to_kind"
        place = table.place_of(row, "to_kind")
        table.findings.warn(place, path, *no_such_kind(nodes, *pairs[row]))
    for row in np.flatnonzero(shared).tolist():
        if label := meant.get(pairs[row]):
            _rename(table, row, label)


def settle_lane_ends(table: Table, nodes: Nodes) -> Bools:
    """Labels each shared name under `to`. Returns the rows that are left in doubt."""
    apply_to_kind(table, nodes)
    if not nodes.shared:
        return np.zeros(len(table), np.bool_)

    def kinds_among(members: Members, name: str) -> set[str | None]:
        return {nodes.kinds[node] for node in members.get(name, ())} or {None}

    routes = list(zip(table.column("from"), table.column("to"), strict=True))
    starts = {name: kinds_among(nodes.site_members, name) for name in set(table.column("from"))}
    ends = {name: kinds_among(nodes.members, name) for name in set(table.column("to"))}
    plain = (route for route in set(routes) if route[1] not in nodes.shared)
    links = {link for start, end in plain for link in product(starts[start], ends[end])}
    fed = {end for start, end in links if start != end}
    ships_to = _downstream(links)
    source = nodes.sites["source"]

    def is_customer(start: str | None, site: int) -> bool:
        kind = nodes.kinds[site]
        # A kind with no other lane in may be waiting for just this one, unless it is upstream.
        by_default = kind not in fed and (kind, start) in ships_to
        return start in (kind, None) or source[site] == 1 or (np.isnan(source[site]) and by_default)

    unsure = np.zeros(len(table), np.bool_)
    for row, (start, end) in enumerate(routes):
        if end in nodes.shared:
            site, customer = nodes.shared[end]
            if all(is_customer(kind, site) for kind in starts[start]):
                _rename(table, row, nodes.labels[customer])
            else:
                unsure[row] = True
    stated = table.filled("to_kind")

    def why(row: int) -> tuple[str, str]:
        name = routes[row][1]
        kind = nodes.kinds[nodes.shared[name][0]]
        fix = (
            f"Add to_kind, with {kind} or {CUSTOMER}. For all of a file's rows, "
            f"write 'values: {{to_kind: {CUSTOMER}}}' or the like beside its 'file'."
        )
        return f"'{name}' is both a site and a customer, and the lane could lead to either", fix

    table.reject(unsure & ~stated, "to", why)
    return unsure


def _downstream(links: set[tuple[str | None, str | None]]) -> set[tuple[str | None, str | None]]:
    """The pairs of kinds that are linked in any number of steps."""
    reached = set(links)
    while further := {(a, d) for a, b in reached for c, d in links if b == c} - reached:
        reached |= further
    return reached


def _rename(table: Table, row: int, label: str) -> None:
    cell = table.columns["to"][row]
    table.columns["to"][row] = Text.at(label, cell.place) if isinstance(cell, Text) else label


def one_end(nodes: Nodes, name: str, origin: Ints, destination: Ints, refuse: Refuse) -> int:
    """What a shared name means as the end of some lanes, which are all that the rest allows."""
    site, customer = nodes.shared[name]
    senders = {nodes.kinds[start] for start in origin[destination == site].tolist()}
    if senders and customer not in destination:
        return site
    if senders <= {nodes.kinds[site]}:
        return customer
    raise refuse(*_either(nodes, name))


def select_one_end(
    nodes: Nodes, origin: Ints, destination: Ints, select: Callable[[Change], Bools], change: Change
) -> Bools:
    """The lanes that a key selects, where its last name may be shared."""
    chosen = select(change)
    middle = change.path[1:-1]
    for at in range(len(middle)):  # a name may hold dots
        if (name := ".".join(middle[at:])) not in nodes.shared:
            continue
        site, customer = nodes.shared[name]
        if at:
            end = one_end(nodes, name, origin[chosen], destination[chosen], change.refuse)
            return chosen & (destination != (customer if end == site else site))
        if customer in destination and (site in origin or site in destination):
            raise change.refuse(*_either(nodes, name))
    return chosen


def _either(nodes: Nodes, name: str) -> tuple[str, str]:
    site, customer = (nodes.labels[node] for node in nodes.shared[name])
    return f"'{name}' is both a site and a customer", f"Write '{site}' or '{customer}'."
