"""Matches names that are spelt in several ways: by their spaces or their capitals."""

import re
from collections.abc import Mapping, Sequence

from supplychain_cli.case.changes import Change
from supplychain_cli.case.fields import AXES, CUSTOMER
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.name_lists import split_names
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree

ODD_SPACE = re.compile("[\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")
NAMING = ("zone", "site", "period", "names")
NAMING_KEYS = ("products", "periods", "scenarios", "limits", "baseline")


def plain_spaces(name: str) -> str:
    return ODD_SPACE.sub(" ", name)


def match_spaces(
    tree: Block, tables: Mapping[str, Table], changes: Sequence[Change]
) -> tuple[Block, list[Change]]:
    """Makes every kind of space in a name a plain one: in the tables, the top level and changes."""
    apart = _told_apart(tables)

    def spelling(name: str) -> str:
        plain = plain_spaces(name)
        return name if plain != name and any(twin in plain for twin in apart) else plain

    def respelt(tree: Tree) -> Tree:
        if isinstance(tree, Text):
            return Text.at(spelling(tree), tree.place)
        if isinstance(tree, Items):
            return Items(map(respelt, tree), tree.place)
        return Block({key: respelt(value) for key, value in tree.items()}, tree.place)

    for table in tables.values():
        naming = (name for name, f in table.spec.fields.items() if f.accepts in NAMING)
        for column in (*table.spec.text_columns, *naming):
            table.respell(column, spelling)
    named = {key: respelt(tree[key]) for key in NAMING_KEYS if key in tree}
    changes = [Change(spelling(c.key), respelt(c.value), c.place) for c in changes]
    return Block(tree | named, tree.place), changes


def _told_apart(tables: Mapping[str, Table]) -> set[str]:
    """Names that the case defines twice over, with different spaces. They stay two things."""
    defining = (tables["sites"], tables["customers"])
    odd = {plain_spaces(n) for table in defining for n in table.names() if ODD_SPACE.search(n)}
    if not odd:
        return set()
    sites, customers = (set(table.names()) for table in defining)
    apart = odd & set(map(plain_spaces, sites)) & set(map(plain_spaces, customers))
    # A site and a customer have one name after all, unless the lanes keep to their spellings.
    starts, ends = (set(tables["lanes"].column(end)) for end in ("from", "to"))
    apart -= set(
        map(plain_spaces, (sites & customers) | (starts - sites) | (ends - sites - customers))
    )
    for table in defining:
        first: dict[tuple[object, ...], str] = {}
        columns = map(table.column, ("name", *AXES))
        for name, *scope in zip(*columns, table.file_numbers().tolist(), strict=True):
            if first.setdefault((plain_spaces(name), *scope), name) != name:
                apart.add(plain_spaces(name))
    return apart


def shared_on_diagonal(tables: Mapping[str, Table]) -> frozenset[tuple[str, str]]:
    """The like labels on the two sides of a matrix that name two things, so are a lane's ends."""
    if not (pairs := tables["lanes"].diagonal):
        return frozenset()
    sites, customers = (set(map(plain_spaces, tables[t].names())) for t in ("sites", "customers"))
    apart = _told_apart(tables)
    kinds = {plain_spaces(kind).casefold() for kind in tables["sites"].names("kind")}
    cells = {cell for t in ("sites", "customers") for cell in tables[t].columns.get("groups", ())}
    groups = {plain_spaces(name) for cell in cells for name in split_names(cell, ())}

    def are_two(one: str, other: str) -> bool:
        name = plain_spaces(one)
        other_name = plain_spaces(other)
        if name in apart:
            return one != other
        if name == other_name:
            return name in groups or (name in sites and name in customers)
        return name.casefold() not in kinds or any(
            label in sites or label in customers for label in (name, other_name)
        )

    return frozenset(pair for pair in pairs if are_two(*pair))


def match_kinds(tables: Mapping[str, Table]) -> None:
    """Spells each kind everywhere as its first site does."""
    sites = tables["sites"]
    kinds = {CUSTOMER: CUSTOMER}
    for kind in sites.names("kind"):
        kinds.setdefault(kind.casefold(), kind)
    sites.respell("kind", lambda kind: kinds.get(kind.casefold(), kind))
    names = {*sites.names(), *tables["customers"].names()}
    for table in (tables["lanes"], tables["disruptions"]):
        for end in ("from", "to"):
            table.respell(end, lambda n: n if n in names else kinds.get(n.casefold(), n))
    tables["recipes"].respell("site", lambda n: n if n in names else kinds.get(n.casefold(), n))
