"""The objective `social`: each zone's share of jobs, activity and supply in the calm states."""

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.verify.batch import Batch
from supplychain_cli.verify.component import Component, Term


def social(batch: Batch) -> Term:
    case = batch.case
    tree = batch.tree
    weight = tree.calm * tree.calm_probability * tree.duration

    def by_zone(rate: Floats, zone: Ints) -> Floats:
        volume = np.einsum("pnmv,n->pv", rate, weight)
        return np.asarray(volume @ (zone[:, None] == np.arange(len(case.zones))))

    jobs = by_zone(batch.shipped * case.sites.jobs, case.sites.zone)
    activity = by_zone(batch.shipped, case.sites.zone)
    delivered = by_zone(batch.delivered, case.customers.zone)
    demanded = by_zone(batch.by_state(case.customers.demand)[None], case.customers.zone)
    benefit = (
        _ratio(jobs, jobs.sum(axis=1, keepdims=True)) * [z.unemployment for z in case.zones]
        + _ratio(activity, activity.sum(axis=1, keepdims=True))
        * [1 - z.industry_share for z in case.zones]
        + _ratio(delivered, demanded) * [1 - z.market_share for z in case.zones]
    )
    return Term(once=benefit.sum(axis=1))


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0))


COMPONENT = Component(terms={"social": social})
