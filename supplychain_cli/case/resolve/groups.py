"""Reads the `groups` of sites or customers, which a change may then name as it does a kind."""

from collections import Counter
from functools import partial

import numpy as np

from supplychain_cli.case.changes import Change
from supplychain_cli.case.resolve.resolved import Reading, Resolved, resolve_by_name
from supplychain_cli.case.resolve.rows import Rows
from supplychain_cli.case.resolve.selectors import Members, select_axes
from supplychain_cli.model.groups import Group, group_members
from supplychain_cli.tables.values.name_lists import split_names
from supplychain_cli.tables.yaml_tree import Items, Text

FIELD = "groups"
Labels = list[set[str]]  # of each thing


def resolve_with_groups(
    rows: Rows, reading: Reading, noun: str, wider: Members, kinds: tuple[str, ...]
) -> tuple[Resolved, Labels]:
    """`wider` is what else stands for several things. Each of a thing's rows adds to its groups."""
    resolve = partial(resolve_by_name, rows, reading)
    resolved = resolve(noun, wider)
    labels: Labels = [set() for _ in range(rows.count)]
    field = rows.table.spec.fields[FIELD]
    if field.accepts != "names":  # a measure has taken the name
        return resolved, labels

    def with_groups() -> Resolved:
        if not (members := group_members(groups_of(labels), kinds)):
            return resolved
        return resolve(or_group(noun), {**members, **wider})

    if FIELD in rows.table.columns:
        cells = rows.table.column(FIELD)
        names = {cell: split_names(cell, ()) for cell in set(cells)}
        for row, thing in zip(rows.row.tolist(), rows.thing.tolist(), strict=True):
            labels[thing].update(names[cells[row]])
    for change in resolved.changes_to(FIELD):
        with resolved.findings.catching():
            select_axes(change, field, reading.axes)
            for thing in np.flatnonzero(with_groups().select(change)).tolist():
                labels[thing] = set(_listed(change))
    return with_groups(), labels


def or_group(noun: str) -> str:
    """Such as "site, kind or group", from "site or kind"."""
    return f"{noun.replace(' or ', ', ')} or group"


def groups_of(labels: Labels) -> tuple[Group, ...]:
    members: dict[str, list[int]] = {}
    for thing, own in enumerate(labels):
        for name in own:
            members.setdefault(name, []).append(thing)
    return tuple(Group(str(name), tuple(members[name])) for name in sorted(members))


def _listed(change: Change) -> list[str]:
    value = change.value
    if isinstance(value, Text):
        return split_names(value, ())
    if isinstance(value, Items) and all(isinstance(item, Text) for item in value):
        return [str(item) for item in value if item]
    raise change.refuse("this is not a list of names", "Write [a, b], or [] for none.")


def spelt_alike(groups: tuple[Group, ...]) -> list[Group]:
    """Those that differ from another only in their capitals."""
    counts = Counter(group.name.casefold() for group in groups)
    return [group for group in groups if counts[group.name.casefold()] > 1]
