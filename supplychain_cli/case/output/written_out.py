"""A resolved case as tables and a YAML outline, which load again to the same case."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.case.fields import CUSTOMERS, DISRUPTIONS, LANES, NO_MODE, SITES, ZONES
from supplychain_cli.case.output.written_rules import money_and_rules
from supplychain_cli.case.output.written_sites import (
    group_column,
    plane_columns,
    product_rows,
    recipe_sheets,
    site_columns,
)
from supplychain_cli.model.case import Case, Limit, Prefer
from supplychain_cli.sheets import Cell, Sheet
from supplychain_cli.tables.spec import TableSpec

ROWS_AT_ONCE = 20_000
Columns = Mapping[str, NDArray[Any]]


def resolved_sheets(case: Case) -> list[Sheet]:
    """The rows are made as they are read, so each sheet can be written once."""
    customers = case.customers
    zones = _texts([*(zone.name for zone in case.zones), ""])
    sources = _texts([*case.sites.name, "(unknown)", ""])[customers.current_source]
    words = {"zone": zones[customers.zone], "current_source": sources}
    words["demand"] = customers.most_taken
    words |= plane_columns(case, np.s_[len(case.sites.name) :])
    words |= group_column(case, np.s_[len(case.sites.name) :])
    customer_fields = _fields(CUSTOMERS, customers, **words)
    customer_fields = {**customer_fields, **{m.name: m.customer for m in case.measures}}
    sheets = [
        _sheet(case, SITES, *site_columns(case)),
        _sheet(case, CUSTOMERS, {"name": _texts(customers.name)}, customer_fields),
        _lane_sheet(case),
        *recipe_sheets(case),
    ]
    if case.disruptions:
        sheets.append(_disruption_sheet(case))
    if case.zones:
        rows = [[getattr(zone, column) for column in ZONES.columns] for zone in case.zones]
        sheets.append(Sheet(ZONES.name, ZONES.columns, rows))
    return sheets


def outline(case: Case, tables: Mapping[str, str]) -> dict[str, Any]:
    """The case file's content, given the path of each table."""
    scenarios: list[dict[str, Any]] = []
    for scenario in case.scenarios:
        scenarios.append({"name": scenario.name, "probability": scenario.probability})
        if scenario.parent is not None:
            scenarios[-1]["parent"] = case.scenarios[scenario.parent].name
            scenarios[-1]["branches_at"] = case.periods[scenario.branches_at].name
    keys = {
        "format": 2,
        "name": case.name,
        "description": case.description,
        "units": dict(case.units),
        "objectives": list(case.objectives),
        "products": product_rows(case),
        "periods": [asdict(period) for period in case.periods],
        "scenarios": scenarios,
        **tables,
        "recovery": {key: value for key, value in asdict(case.recovery).items() if value},
        "limits": [_limit(case, limit) for limit in case.limits],
        "baseline": [case.sites.name[site] for site in case.baseline],
        "prefer": case.prefer and _prefer(case.prefer),
        "solver": dict(case.solver),
    }
    return {key: value for key, value in keys.items() if value} | money_and_rules(case)


def _prefer(prefer: Prefer) -> dict[str, Any]:
    keys = {"weights": dict(prefer.weights), "knee": prefer.knee, "require": list(prefer.require)}
    return {key: value for key, value in keys.items() if value}


def _limit(case: Case, limit: Limit) -> dict[str, Any]:
    of_kind = case.sites_of(limit.label)
    names = [case.sites.name[site] for site in limit.sites]
    subject = {"kind": limit.label} if of_kind == limit.sites else {"sites": names}
    return {**subject, "min_open": limit.min_open, "max_open": limit.max_open}


def _texts(names: Sequence[str]) -> NDArray[Any]:
    return np.array(names, dtype=object)


def _fields(spec: TableSpec, things: object, **words: NDArray[Any]) -> Columns:
    """In the table's order. A field that the case does not keep, like circuity, is left out."""
    arrays = vars(things) | vars(things)["more"] | words
    return {name: arrays[name] for name in spec.fields if name in arrays}


def _sheet(
    case: Case, spec: TableSpec, keys: Columns, values: Columns, exists: Any = True
) -> Sheet:
    """A row for each thing, and for each product and stage if any field varies along those."""
    shapes = [np.shape(array) for array in (exists, *values.values())]
    shape = stages, products, things = np.broadcast_shapes((1, 1, 1), *shapes)
    columns = dict(keys)
    if products > 1:
        columns.setdefault("product", _texts(case.products)[:, None])
    for axis, members in (("period", case.periods), ("scenario", case.scenarios)):
        if stages > 1 and len(members) > 1:
            names = [members[getattr(stage, axis)].name for stage in case.stages]
            columns[axis] = _texts(names)[:, None, None]
    columns |= values

    def rows() -> Iterator[Sequence[Cell]]:
        step = max(ROWS_AT_ONCE // (stages * products), 1)
        for start in range(0, things, step):
            part = np.s_[start : start + step]
            kept = np.broadcast_to(exists, shape).T[part]
            cells = (np.broadcast_to(column, shape).T[part][kept] for column in columns.values())
            yield from zip(*map(_cells, cells), strict=True)

    return Sheet(spec.name, list(columns), rows())


def _cells(values: NDArray[Any]) -> list[Cell]:
    cells = values.astype(object)
    if values.dtype.kind == "f":
        whole = np.isfinite(values) & (values == np.rint(values))
        cells[whole] = values[whole].astype(np.int64)
        cells[np.isnan(values)] = None
        cells[values == math.inf] = "unlimited"
    return list(cells)


def _lane_sheet(case: Case) -> Sheet:
    lanes = case.lanes
    nodes = _texts(case.node_names)
    keys = {"from": nodes[lanes.origin], "to": nodes[lanes.destination]}
    if case.node_labels != case.node_names:
        keys["to_kind"] = _texts(case.node_kinds)[lanes.destination]
    if case.modes:
        keys["mode"] = _texts([*case.modes, ""])[lanes.mode]
    carries = lanes.carries | lanes.carries_today
    too_far = lanes.carries_today.any(axis=(0, 1))
    closed = ~carries.any(axis=(0, 1))
    status = np.where(closed, "closed", np.where(lanes.optional, "optional", "open"))
    values = dict(_fields(LANES, lanes, status=status))
    if too_far.any():
        values["max_distance"] = np.where(too_far, 0.0, np.inf)
    for measure in case.measures:
        values |= {measure.name: measure.lane, f"{measure.name}_per_km": measure.lane_per_km}
    return _sheet(case, LANES, keys, values, carries | closed)


def _disruption_sheet(case: Case) -> Sheet:
    lanes = case.lanes
    nodes = case.node_names
    modes = (*case.modes, NO_MODE)
    ends = ["from", "to", "mode"] if any(event.lanes for event in case.disruptions) else []
    rows: list[list[Cell]] = []
    for event in case.disruptions:
        when: list[Cell] = [event.probability, case.periods[event.starts].name]
        sites = np.flatnonzero(event.impact).tolist()
        if not sites and not event.lanes:
            sites = [0]  # an event that harms nothing still needs a row
        for site in sites:
            rows.append([event.name, nodes[site], float(event.impact[site]), *when])
            rows[-1] += [None] * len(ends)
        for lane, impact in zip(event.lanes, event.lane_impact, strict=True):
            route = nodes[lanes.origin[lane]], case.node_labels[lanes.destination[lane]]
            rows.append([event.name, None, impact, *when, *route, modes[lanes.mode[lane]]])
    return Sheet(DISRUPTIONS.name, ["name", "site", *DISRUPTIONS.fields, *ends], rows)
