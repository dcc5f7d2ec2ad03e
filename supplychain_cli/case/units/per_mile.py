"""A rate per mile is another way to give the rate per km, so the narrowest row of either wins."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from supplychain_cli.case.changes import Change
from supplychain_cli.model.case import KM_IN
from supplychain_cli.tables.headers.matching import field_named
from supplychain_cli.tables.headers.units import read_wording
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.cells import to_factor
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree

PER_MILE = re.compile(r"_per_mile(?=$|@)")


def restate_per_km(lanes: Table, changes: Sequence[Change]) -> list[Change]:
    """Rewrites the table, and gives the changes rewritten."""
    for name in [name for name in lanes.columns if _is_per_mile(name, lanes)]:
        _move_column(lanes, name, PER_MILE.sub("_per_km", name))
    return [_restated(change, lanes) for change in changes]


def refuse_km_keys(tree: Tree | None, lanes: Table) -> None:
    """`km: 5` is a way to write `distance: 5`, which in a case in miles would be five of those."""
    for part in tree if isinstance(tree, Items) else [tree]:
        for key, value in part.items() if isinstance(part, Block) else ():
            if key == "values":
                refuse_km_keys(value, lanes)
            elif field_named(key, lanes.spec) == "distance" and read_wording(key).only_units:
                fix = "Write 'distance', in miles."
                lanes.error(value.place, key, "the case's distances are in miles", fix)


def _is_per_mile(name: str, lanes: Table) -> bool:
    return bool(PER_MILE.search(name)) and PER_MILE.sub("_per_km", name) in lanes.spec.fields


def _move_column(lanes: Table, name: str, per_km: str) -> None:
    why = f"the row gives {per_km} too", "Keep one of them, or add them up if both are charged."
    lanes.reject(lanes.filled(name) & lanes.filled(per_km), name, lambda _: why)
    rates = (lanes.numbers(name) / KM_IN["mi"]).tolist()
    cells = lanes.columns[per_km] = lanes.column(per_km)
    for row, cell in enumerate(lanes.columns.pop(name)):
        if cell:
            rate = repr(rates[row])
            cells[row] = Text.at(rate, cell.place) if isinstance(cell, Text) else rate


def _restated(change: Change, lanes: Table) -> Change:
    name = change.path[-1]
    value = change.value
    if change.path[0] != lanes.spec.name or not _is_per_mile(name, lanes):
        return change
    if isinstance(value, Text) and to_factor(value) is None:
        accepts = lanes.spec.ranges[name]
        if not accepts.holds(np.array(rate := accepts.read(value))):
            return change  # to be refused under its own name
        value = Text.at(repr(float(rate) / KM_IN["mi"]), value.place)
    return replace(change, key=PER_MILE.sub("_per_km", change.key), value=value)
