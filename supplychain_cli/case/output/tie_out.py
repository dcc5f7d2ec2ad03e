"""The figures by which a planner holds a case against their own data, as in `check --json`."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from supplychain_cli.case.advice.flow_bounds import FlowBounds, flow_bounds, room_for, total_by
from supplychain_cli.case.fields import CUSTOMER
from supplychain_cli.case.load import LoadedCase
from supplychain_cli.case.places.coordinates import credit_of
from supplychain_cli.model.case import KM_IN, Case
from supplychain_cli.tables.source import SourceReport

Facts = dict[str, Any]
RATES = ("cost", "handling_cost", "cost_per_km", "trip_cost", "trip_cost_per_km")


def tie_out(loaded: LoadedCase) -> Facts:
    """None stands for an unlimited capacity."""
    case = loaded.case
    bounds = flow_bounds(replace(case, limits=()))
    counted = {
        "sites": case.sites.name,
        "customers": case.customers.name,
        "lanes": case.lanes.origin,
        "products": case.products,
        "periods": case.periods,
        "scenarios": case.scenarios,
    }
    return {
        "name": case.name,
        "objectives": list(case.objectives),
        "units": dict(case.units),
        "counts": {name: len(things) for name, things in counted.items()},
        "sources": [_source(report) for report in loaded.sources],
        "demand": list(_demand(bounds)),
        "rates": list(_rates(case)),
        "unreached": list(_unreached(bounds)),
        "places": [asdict(place) for place in loaded.places],
        "places_credit": credit_of(case),
    }


def _source(report: SourceReport) -> Facts:
    tally = report.tally
    return {
        "table": report.table,
        "file": report.file,
        "how": list(report.how),
        "steps": list(tally.phrases()),
        "rows_read": tally.rows_read,
        "rows_left_out": tally.left_out,
        "rows_dropped": tally.rows_dropped,
        "rows_kept": tally.rows_kept,
        "looked_up": [asdict(found) for found in tally.looked_up],
        "dropped": tally.dropped,
        "across": tally.spread and asdict(tally.spread),
        "replaced": [
            {"field": field, "old": old, "new": new, "cells": count}
            for (field, old, new), count in tally.replaced.items()
        ],
        "factors": {name: factor.times / factor.over for name, factor in tally.factors.items()},
        "converted_to": tally.converted,
        "summed": tally.summed and asdict(tally.summed),
        "unused_columns": list(tally.unused),
    }


def _demand(bounds: FlowBounds) -> Iterator[Facts]:
    """Rates, for each period of each scenario that has it to itself."""
    case = bounds.case
    sites = bounds.case.sites
    demand = case.spread(case.customers.demand).sum(axis=2)
    mandatory = case.spread(bounds.mandatory).sum(axis=(1, 2))
    room = room_for(case.spread(bounds.capacity)[:, 0], sites.capacity_use.min(axis=0))
    rates = np.minimum(np.where(bounds.starts, case.spread(sites.max_rate), 0).sum(axis=1), room)
    supply = rates[:, sites.source & ~sites.closed].sum(axis=1).tolist()
    for index, stage in enumerate(case.stages):
        yield {
            "period": case.periods[stage.period].name,
            "scenario": case.scenarios[stage.scenario].name,
            "duration": case.periods[stage.period].duration,
            "demand": float(demand[index].sum()),
            "by_product": dict(zip(case.products, demand[index].tolist(), strict=True)),
            "must_serve": float(mandatory[index]),
            "source_capacity": supply[index] if supply[index] < math.inf else None,
        }


def _rates(case: Case) -> Iterator[Facts]:
    """Each rate that is charged between two kinds, over the products and periods carried."""
    lanes = case.lanes
    labels = case.node_labels
    names = np.array([*case.sites.kind, *[CUSTOMER] * len(case.customers.name)], dtype=object)
    kinds = {kind: number for number, kind in enumerate(dict.fromkeys(names))}
    kind = np.array([kinds[name] for name in names])
    used = np.flatnonzero(lanes.carries.any(axis=(0, 1)))
    pairs = (kind[lanes.origin] * len(kinds) + kind[lanes.destination])[used]
    order = np.argsort(pairs, kind="stable")
    groups = np.split(used[order], np.flatnonzero(np.diff(pairs[order])) + 1) if len(used) else []
    by_lane = {}
    for field in (field for field in RATES if getattr(lanes, field).any()):
        values, carried = np.broadcast_arrays(getattr(lanes, field), lanes.carries)
        if field.endswith("_per_km") and case.distance_unit == "mi":
            field = f"{field[:-2]}mile"
            values = values * KM_IN["mi"]
        by_lane[field] = (
            values.min(axis=(0, 1), where=carried, initial=math.inf),
            values.sum(axis=(0, 1), where=carried) / np.maximum(carried.sum(axis=(0, 1)), 1),
            values.max(axis=(0, 1), where=carried, initial=-math.inf),
        )

    def ends(lane: int) -> list[str]:
        return [labels[lanes.origin[lane]], labels[lanes.destination[lane]]]

    for group in groups:
        for field, (lows, means, highs) in by_lane.items():
            cheapest = group[lows[group].argmin()]
            dearest = group[highs[group].argmax()]
            if highs[dearest]:
                yield {
                    "from": names[lanes.origin[cheapest]],
                    "to": names[lanes.destination[cheapest]],
                    "field": field,
                    "lanes": len(group),
                    "lowest": float(lows[cheapest]),
                    "mean": float(means[group].mean()),
                    "highest": float(highs[dearest]),
                    "lowest_lane": ends(cheapest),
                    "highest_lane": ends(dearest),
                }


def _unreached(bounds: FlowBounds) -> Iterator[Facts]:
    """Customers who, in some period, want a product that no lane from a usable site brings."""
    case = bounds.case
    first = len(bounds.case.sites.name)
    usable = (bounds.max_flow > 0).astype(np.float64)
    reached = total_by(case.lanes.destination, usable, len(case.node_names))[..., first:] > 0
    lacking = np.asarray(case.spread((case.customers.demand > 0) & ~reached).any(axis=0))
    cut_off = np.asarray(~reached.any(axis=(0, 1)))
    for customer in np.flatnonzero(lacking.any(axis=0) | cut_off).tolist():
        yield {
            "customer": case.customers.name[customer],
            "products": [case.products[p] for p in np.flatnonzero(lacking[:, customer])],
            "has_lanes": not cut_off[customer],
        }
