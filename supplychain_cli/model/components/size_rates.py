"""The least and the most that a site takes in, where its sizes differ in these."""

from dataclasses import replace

import numpy as np

from supplychain_cli.model.arrays import Bools
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.sites import OPEN, open_at
from supplychain_cli.model.components.stock import AXES, INTAKE
from supplychain_cli.model.declared import FieldFacts
from supplychain_cli.model.model import ElasticField, Model
from supplychain_cli.model.sums import Index, Sum

MAX_RATE = ElasticField("sizes", "max_rate", +1, rank=2)
MIN_RATE = ElasticField("sizes", "min_rate", -1, rank=5)

FIELDS = {"sizes.min_rate": FieldFacts(minimum="goods")}


def applies(case: Case) -> bool:
    return bool(case.sizes and case.sizes.given() & {"min_rate", "max_rate"})


def _running(model: Model, where: Bools) -> tuple[Sum, Index]:
    """Whether each size is in use, by state and product; and the cells for rows on that.

    One row for all of a site's sizes is tighter, but a fix must name the size that it changes.
    """
    frame = model.frame
    count = len(model.case.sites.name)
    at = model.index("state product size", where).at
    variant = count + at["size"]
    entry = model.by_period[OPEN][frame.period[at["state"]], variant]
    running = Sum.of(entry, 1.0, {**at, "site": frame.variant_site[variant]})
    return running, model.index(f"{AXES} size" if model.elastic else AXES, dict(running.at))


def rows(model: Model) -> None:
    frame = model.frame
    sizes = model.case.sizes
    assert sizes is not None
    owed = (frame.by_state(sizes.min_rate) > 0) & frame.calm[:, None, None]
    running, index = _running(model, owed & frame.takes_in[:, sizes.site])
    least = model.rows("min_rate", index, lower=0).put(model.entry(INTAKE, index.at))
    least.add(running * -frame.read(sizes.min_rate, running.at, "size"))
    model.make_elastic(least, MIN_RATE, sizes.min_rate)

    running, index = _running(model, np.isfinite(frame.by_state(sizes.max_rate)))
    upper = np.r_[model.upper, 1.0, 0.0]
    intake = model.entry(INTAKE, index.at)
    most = model.rows("max_rate", index, upper=0).put(intake)
    most.put(open_at(model, index.at), -upper[intake])
    rate = frame.read(sizes.max_rate, running.at, "size")
    most.add(running * np.maximum(upper[model.entry(INTAKE, running.at)] - rate, 0.0))
    model.make_elastic(most, MAX_RATE, sizes.max_rate)


def without_site(case: Case, site: int) -> Case:
    sizes = case.sizes
    assert sizes is not None
    return replace(case, sizes=replace(sizes, min_rate=sizes.min_rate * (sizes.site != site)))
