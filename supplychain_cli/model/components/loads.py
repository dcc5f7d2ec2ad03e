"""The most and the least weight on a lane, all products together."""

import numpy as np

from supplychain_cli.model.components.lanes import calm_cells, require_minimum, weight_carried
from supplychain_cli.model.components.optional_lanes import LANE_OPEN
from supplychain_cli.model.declared import FieldFacts
from supplychain_cli.model.model import ElasticField, Model
from supplychain_cli.model.sums import ONE

LANE_CAPACITY = ElasticField("lanes", "capacity", +1, rank=0)
MIN_WEIGHT = ElasticField("lanes", "min_weight", -1, rank=6)

TURNED_ON_BY = ("lanes.capacity", "lanes.min_weight", "disruptions")
FIELDS = {
    "lanes.capacity": FieldFacts("quantity", usual=True),
    "lanes.min_weight": FieldFacts("quantity", minimum="weight"),
}


def rows(model: Model) -> None:
    frame = model.frame
    lanes = model.case.lanes
    weight = weight_carried(model)
    standing = np.ones((len(model.case.disruptions) + 1, len(lanes.origin)))
    for number, event in enumerate(model.case.disruptions):
        standing[number, list(event.lanes)] -= event.lane_impact
    standing = standing[frame.states.disruption]

    limited = weight.where(np.isfinite(frame.read(lanes.capacity, weight.at, "lane")))
    index = model.index("state lane", dict(limited.at))
    capacity = frame.read(lanes.capacity, index.at, "lane") * index.pick(standing)
    rows = model.rows("lane_capacity", index, upper=0).add_matching(weight)
    rows.put(model.entry(LANE_OPEN, index.at, ONE), -capacity)
    model.make_elastic(rows, LANE_CAPACITY, lanes.capacity, -index.pick(standing))
    model.rows("lost_lane", model.index("state lane", standing <= 0), upper=0).add_matching(
        model.shared["shipped"]
    )

    index = calm_cells(
        model, "state lane", lanes.min_weight * frame.may_carry.any(axis=1, keepdims=True)
    )
    least = model.rows("min_weight", index, lower=0).add_matching(weight)
    require_minimum(model, least, frame.read(lanes.min_weight, index.at, "lane"))
    model.make_elastic(least, MIN_WEIGHT, lanes.min_weight)
