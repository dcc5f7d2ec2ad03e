"""Rows with `adds_lanes: false`, which only give values to the lanes that other rows add."""

import numpy as np

from supplychain_cli.model.arrays import Bools, Ints
from supplychain_cli.tables.findings import listing
from supplychain_cli.tables.table import Table


def adding_rows(table: Table) -> Bools:
    if "adds_lanes" not in table.columns:
        return np.ones(len(table), dtype=np.bool_)
    return np.asarray(table.flags("adds_lanes") != 0)


def on_added_lanes(table: Table, row: Ints, lane: Ints) -> Bools:
    """Which pairs of a row and a lane to keep. A row that keeps none is warned of."""
    adding = adding_rows(table)[row]
    if adding.all():
        return adding
    kept = np.isin(lane, lane[adding])
    if len(row) and not kept.any():
        fix = "List the lanes in a row or file without 'adds_lanes: false'."
        table.error(table.place, "adds_lanes", "no row adds a lane", fix)
    idle = np.setdiff1d(row, row[kept])
    files = table.file_numbers()
    for file in np.unique(files[idle]):
        _warn_of_idle_rows(table, idle[files[idle] == file].tolist())
    return kept


def _warn_of_idle_rows(table: Table, rows: list[int]) -> None:
    starts, ends, modes = map(table.column, ("from", "to", "mode"))
    pairs = [f"{starts[r]} -> {ends[r]}" + (f" by {modes[r]}" if modes[r] else "") for r in rows]
    message = f"no other row adds {listing(pairs)}, so the values given here for that are not used"
    fix = "If there is such a lane, list it with the rates."
    if any(modes):
        fix += " A row reaches only the lanes of its own mode."
    table.findings.warn(table.place_of(rows[0]), "lanes.adds_lanes", message, fix)
