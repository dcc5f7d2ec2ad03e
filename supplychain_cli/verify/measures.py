"""The objectives that a case declares for itself."""

import numpy as np

from supplychain_cli.model.case import Measure
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Term


def measured(batch: Batch, measure: Measure) -> Term:
    per_unit = batch.by_flow(measure.lane) + batch.haul * batch.by_flow(measure.lane_per_km)
    parts = (
        (batch.of_size(batch.by_state(measure.site)) * batch.intake).sum(axis=2),
        (batch.by_state(measure.customer) * batch.taken).sum(axis=2),
        batch.over_flows(per_unit)[..., None],
    )
    rate = np.concatenate(parts, axis=2)
    fixed = batch.while_open(batch.of_size(measure.fixed)[:, None])
    return Term(rate, fixed, cancelled=np.abs(rate).sum(axis=2) + np.abs(fixed).sum(axis=2))
