"""Sites that open or close at the start of a period."""

import numpy as np

from supplychain_cli.model.case import ONCE, SEASONAL, START, Case
from supplychain_cli.model.components.sites import ADDED, OPEN
from supplychain_cli.model.model import Decision, Model

RUNNING = Decision("running", "period site", "whole", table="sites", column="open_periods")
ADDED_RUNNING = Decision("added_running", "period site")  # added capacity counts while it is open
DECISIONS = RUNNING, ADDED_RUNNING

TURNED_ON_BY = ("sites.timing",)


def decisions(model: Model) -> None:
    sites = model.case.sites
    timed = (sites.timing != START) & model.usable
    running = model.decide(RUNNING, timed)
    model.by_period[OPEN][running.at["period"], running.at["site"]] = running.entry
    added = model.decide(ADDED_RUNNING, sites.max_expansion * timed)
    model.by_period[ADDED][added.at["period"], added.at["site"]] = added.entry
    factors = model.entry(ADDED, added.at), model.entry(RUNNING, added.at)
    model.derived[ADDED_RUNNING] = lambda x: x[factors[0]] * x[factors[1]]


def rows(model: Model) -> None:
    sites = model.case.sites
    running = model[RUNNING]
    model.tie("open_ever", running, model.entry(OPEN, running.at), row=True)
    index = model.index("site", dict(running.at))
    model.rows("open_sometime", index, lower=0).add(running).put(model.entry(OPEN, index.at), -1.0)

    later = running.where((sites.timing[running.at["site"]] == ONCE) & (running.at["period"] > 0))
    before = model.entry(RUNNING, {**later.at, "period": later.at["period"] - 1})
    way = np.where(sites.existing[later.at["site"]], -1.0, 1.0)
    once = model.rows("for_good", model.index("period site", dict(later.at)), lower=0)
    once.put(later.entry, way).put(before, -way)
    # Implied for whole numbers, but not in the relaxation.
    site = index.at["site"]
    busiest = np.where(sites.existing[site], 0, len(model.case.periods) - 1)
    fixed = sites.timing[site] != SEASONAL
    longest = model.rows("open_at_end", index, lower=0, use="choosing")
    longest.put(model.entry(RUNNING, {"period": busiest, "site": site}), fixed)
    longest.put(model.entry(OPEN, index.at), -1.0 * fixed)

    added = model[ADDED_RUNNING]
    cells = model.entries[ADDED_RUNNING].cells
    bought = model.entry(ADDED, added.at)
    switch = model.entry(RUNNING, added.at)
    most = model.upper[added.entry]
    model.tie("added_while_open", added, switch, row=True)
    model.rows("added_at_most", cells, upper=0).put(added.entry).put(bought, -1.0)
    model.rows("added_at_least", cells, -most).put(added.entry).put(bought, -1.0).put(switch, -most)


def as_today(case: Case) -> Case:
    return case.with_field("sites.timing", np.full_like(case.sites.timing, START))
