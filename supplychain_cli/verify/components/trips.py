"""The trips that each lane's load needs, and their cost and emissions."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term
from supplychain_cli.verify.components.loads import on_lane
from supplychain_cli.verify.rows import Rows
from supplychain_cli.verify.violations import TOLERANCE, Violation, examples, exceeds


def check(batch: Batch) -> Iterator[Violation]:
    lanes = batch.case.lanes
    rows = batch.rows["trips"]
    if np.isinf(lanes.vehicle_capacity).all() and not len(rows.cell):
        return
    plan, state, lane = Rows(rows.shape, np.union1d(rows.cell, batch.loads.cell), {}).positions()
    weight = batch.loads.at("weight", plan, state, lane)
    trips = rows.at("trips", plan, state, lane)
    needed = batch.tree.duration[state] * weight / lanes.vehicle_capacity[lane]
    # A load that lies just where it is rounded up may go either way.
    doubt = 1e-9 * (1 + needed)
    whole = lanes.whole_trips[lane]
    least, most = (
        np.where(whole, np.ceil(needed - TOLERANCE + d), needed) for d in (-doubt, doubt)
    )
    broken = exceeds(least, trips) | exceeds(trips, most)
    for (at,) in examples(broken):
        problem = f"{trips[at]:.10g} trips are given but the load needs {abs(least[at]):.10g}"
        yield on_lane(batch, "trips", problem, plan[at], state[at], lane[at])


def _charged(batch: Batch, per_km: Floats, per_trip: Floats | None = None) -> Term:
    case = batch.case
    tree = batch.tree
    rows = batch.rows["trips"]
    plan, state, lane = rows.positions()
    at = tree.stage[state], 0, lane
    each = batch.km[lane] * case.spread(per_km)[at]
    if per_trip is not None:
        each += case.spread(per_trip)[at]
    rate = np.zeros((batch.count, len(tree.stage)))
    np.add.at(rate, (plan, state), each * rows.numbers["trips"] / tree.duration[state])
    return Term(rate)


def operating(batch: Batch) -> Term:
    return _charged(batch, batch.case.lanes.trip_cost_per_km, batch.case.lanes.trip_cost)


def emissions(batch: Batch) -> Term:
    return _charged(batch, batch.case.lanes.trip_emissions_per_km)


COMPONENT = Component(
    check,
    terms={"operating": operating, "emissions": emissions},
    tables={"trips": ("state lane", ("trips",))},
)
