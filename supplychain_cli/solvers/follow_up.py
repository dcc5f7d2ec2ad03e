"""Questions that follow a search: settling a plan's ties, and beating a given plan."""

from dataclasses import replace

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.bounds import lead_note
from supplychain_cli.solvers.front import Front, best_rows, ranges_of, scored, tidy
from supplychain_cli.solvers.job import Found, Job
from supplychain_cli.solvers.oracle import Oracle
from supplychain_cli.solvers.programs import Programs

_NODES = 200
_GAIN = 1e-6  # of the range: less is not worth a place on the front


def with_ties_settled(network: Network, plan: Plan, kept: list[int], stop: Stop) -> Plan:
    """As good in the `kept` objectives, and the best of its design in each other one in turn."""
    programs = Programs(network)
    held = np.isin(network.linear, kept)
    for column in np.flatnonzero(~held) if network.social not in kept else ():
        scores = scored(network, [plan]).scores[0, network.linear]
        ceiling = np.where(held, scores, np.inf)
        oracle = Oracle(programs, np.maximum(np.abs(scores), 1.0))
        weights = np.eye(len(held))
        design = programs.fixed.design_of(plan)
        plan = oracle.within_design(design, weights[column], stop, ceiling, start=plan).plan or plan
        held[column] = True
    return plan


def with_best_against(
    job: Job, programs: Programs, found: Found, front: Front, rival: Floats
) -> tuple[Found, Front]:
    """Adds the best plan in the first objective whose other scores are no worse than `rival`'s.

    A front that is a sample seldom has it. If the front is full, its nearest plan makes room.
    """
    spread = ranges_of(front.scores)
    ends = best_rows(front.scores)
    within = np.flatnonzero(((front.scores - rival) / spread)[:, 1:].max(axis=1) <= 1e-9)
    full = len(front) >= job.most_plans
    if 0 in within or found.status == "complete" or (full and len(front) <= len(ends)):
        return found, front
    plan = _best_within(job, programs, front, np.r_[np.inf, rival[1:]], within)
    if plan is None:
        return found, front
    new = scored(job.network, [plan])
    if (
        not plan
        or new.scores[0, 0] > front.scores[within, 0].min(initial=np.inf) - _GAIN * spread[0]
    ):
        return found, front
    both = tidy(front + new)
    if not full or len(both) <= len(front):
        return found, both
    loss = ((new.scores - front.scores) / spread).max(axis=1)
    loss[ends] = np.inf
    if (bound := found.details.get("bound")) is not None:
        wider = bound + float(loss.min())
        notes = tuple(lead_note(wider) if n == lead_note(bound) else n for n in found.notes)
        found = replace(found, details=found.details | {"bound": wider}, notes=notes)
    return found, tidy(front.take(np.delete(np.arange(len(front)), loss.argmin())) + new)


def _best_within(
    job: Job, programs: Programs, front: Front, ceiling: Floats, within: Ints
) -> Plan | None:
    spread = ranges_of(front.scores)
    oracle = Oracle(programs, spread)
    first = np.eye(len(spread))[0]
    start = front.plans[within[0]] if len(within) else None
    if programs.large:  # a search of all designs would take as long as the front did
        if start is None:
            return None
        design = programs.fixed.design_of(start)
        return oracle.within_design(design, first, job.stop, ceiling, start=start).plan
    if (plan := oracle.minimise(first, job.stop, ceiling, start=start, nodes=_NODES).plan) is None:
        return None
    scores = scored(job.network, [plan]).scores[0]
    level = scores + 1e-14 * np.abs(scores)
    return oracle.minimise(1 - first, job.stop, level, start=plan, nodes=_NODES).plan or plan
