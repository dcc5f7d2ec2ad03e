"""Restoring capacity after a disruption, with a recovery resource that can be added to."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from supplychain_cli.model.arrays import some
from supplychain_cli.model.case import Case
from supplychain_cli.model.components.service import may_be_struck
from supplychain_cli.model.components.sites import open_at
from supplychain_cli.model.model import Decision, Model
from supplychain_cli.model.sums import ONE, Sum

ADDED_RECOVERY = Decision("added_recovery", "", table="front")
RESTORED = Decision("restored", "state site", table="repairs")
DECISIONS = ADDED_RECOVERY, RESTORED


def decisions(model: Model) -> None:
    case = model.case
    sites = model.case.sites
    states = model.frame.states
    model.decide(ADDED_RECOVERY, case.recovery.max_added * bool(case.disruptions))
    largest = np.where(model.frame.limited, sites.capacity + sites.max_expansion, 0.0)
    if np.isinf(largest).any():  # it has a capacity in only some states
        finite = model.frame.by_variant("capacity")
        largest = np.minimum(largest, finite[np.isfinite(finite)].max() + sites.max_expansion)
    model.decide(RESTORED, model.frame.impact * largest * model.usable)

    # A repair helps in all the states that follow its own.
    model.share("repaired", model[RESTORED] * 0.0)
    at = dict(model.index("state site", model.frame.impact > 0).at)
    ancestor = states.parent[at["state"]]
    while (disrupted := ancestor >= len(case.stages)).any():
        at = {axis: p[disrupted] for axis, p in at.items()}
        ancestor = ancestor[disrupted]
        model.share("repaired", Sum.of(model.entry(RESTORED, {**at, "state": ancestor}), 1.0, at))
        ancestor = states.parent[ancestor]


def rows(model: Model) -> None:
    frame = model.frame
    recovery = model.case.recovery
    restored = model[RESTORED]
    so_far = restored + model.shared["repaired"]
    full = model.shared["capacity"]
    so_far = so_far.where(frame.limited[so_far.at["state"], so_far.at["site"]])
    damage = model.rows("damage", model.index("state site", dict(so_far.at)), upper=0).add(so_far)
    damage.add_matching(full * -frame.impact[full.at["state"], full.at["site"]])
    model.tie("open_repair", restored, open_at(model, restored.at))

    index = model.index("state", dict(restored.at))
    duration = index.pick(frame.states.duration)
    effort = model.rows("recovery", index, upper=recovery.available * duration)
    effort.add(restored * model.case.sites.recovery_effort[restored.at["site"]])
    effort.put(model.entry(ADDED_RECOVERY, {}), -duration)


def terms(model: Model, account: str) -> Iterator[tuple[str, Sum]]:
    recovery = model.case.recovery
    restored = model[RESTORED]
    if account == "investment":
        yield "added recovery", model[ADDED_RECOVERY] * recovery.investment
    elif account == "operating":
        added = model.throughout(model.entry(ADDED_RECOVERY, {}))
        yield (
            "recovery upkeep",
            (added + model.throughout(ONE, recovery.available)) * recovery.upkeep,
        )
        effort = model.case.sites.recovery_effort[restored.at["site"]]
        yield "repairs", restored * (recovery.use_cost * effort)


def varying(case: Case) -> dict[str, bool]:
    recovery = case.recovery
    return {
        "investment": some(recovery.investment * recovery.max_added),
        "operating": some(
            recovery.upkeep * recovery.max_added, recovery.use_cost * may_be_struck(case)
        ),
    }


def as_today(case: Case) -> Case:
    return replace(case, recovery=replace(case.recovery, max_added=0.0))
