"""The trips that a lane's weight needs, as fractions or in whole vehicles."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Floats, some
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.lanes import weight_carried
from supplychain_cli.model.declared import FieldFacts
from supplychain_cli.model.model import Decision, Model
from supplychain_cli.model.sums import Sum

TRIPS = Decision("trips", "state lane", "share", table="trips")
WHOLE_TRIPS = Decision("whole_trips", "state lane", "whole")
DECISIONS = TRIPS, WHOLE_TRIPS

_ROUNDING = 1e-6  # of a trip

TURNED_ON_BY = ("lanes.vehicle_capacity",)
FIELDS = {"lanes.trip_cost": FieldFacts("lump sum")}


def _loads(model: Model) -> Sum:
    weight = weight_carried(model)
    loads = model.over_time(weight) * (1 / model.case.lanes.vehicle_capacity[weight.at["lane"]])
    return loads.where(loads.factor > 0)


def decisions(model: Model) -> None:
    loads = _loads(model)
    rounded = model.case.lanes.whole_trips
    index = model.index(TRIPS.axes, dict(loads.at))
    whole = rounded[index.at["lane"]]
    needed = index.totals(loads)

    def made(values: Floats) -> Floats:
        return np.where(whole, np.maximum(np.ceil(needed(values) - _ROUNDING), 0.0), needed(values))

    most = np.ceil(needed(model.upper))
    trips = model.decide(TRIPS, most, index=index)
    some = model.index(TRIPS.axes, dict(trips.where(whole).at))
    vehicles = model.decide(WHOLE_TRIPS, most[whole], index=some)
    model.define(TRIPS, most >= 0, loads.where(~rounded[loads.at["lane"]]) + vehicles)
    model.derived[TRIPS] = made
    model.derived[WHOLE_TRIPS] = lambda x: made(x)[whole]


def rows(model: Model) -> None:
    capacity = model.case.lanes.vehicle_capacity
    room = _loads(model) * -1.0 + model[WHOLE_TRIPS]
    room = room * (capacity[room.at["lane"]] / model.frame.states.duration[room.at["state"]])
    model.rows("vehicles", model.entries[WHOLE_TRIPS].cells, lower=0).add_matching(room)


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    lanes = model.case.lanes
    km = model.frame.km
    trips = model[TRIPS]
    if account == "operating":
        yield (
            "trips",
            trips
            * model.frame.read(lanes.trip_cost + km * lanes.trip_cost_per_km, trips.at, "lane"),
        )
    elif account == "emissions":
        yield "trips", trips * model.frame.read(km * lanes.trip_emissions_per_km, trips.at, "lane")


def varying(case: Case) -> dict[str, bool]:
    lanes = case.lanes
    distance = np.nan_to_num(lanes.distance)
    return {
        "operating": some(lanes.trip_cost, distance * lanes.trip_cost_per_km),
        "emissions": some(distance * lanes.trip_emissions_per_km),
    }
