"""Replacing each plan by an efficient one that is no worse in any objective."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from supplychain_cli.milp.program import Design
from supplychain_cli.milp.question import Question
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.network import Network
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.front import Front, ranges_of, scored
from supplychain_cli.solvers.job import Found, Job, WeightedBound, status_after
from supplychain_cli.solvers.oracle import Oracle, Reply
from supplychain_cli.solvers.polish.designs import (
    MOST_DESIGNS,
    StoppingRule,
    designs_near,
    every_design,
    try_design,
)
from supplychain_cli.solvers.polish.improver import Cut, Improvers
from supplychain_cli.solvers.programs import Programs

# Budgets of work, in flows of the network × solves.
_OWN_DESIGN_WORK = 8_000_000
_OTHER_DESIGN_WORK = 6_000_000
_MILP_WORK = 100_000
_NODE_WORK = 5_000_000

_SMALL = 2_000  # flows up to which HiGHS's own heuristics cost more than they find
_PLANS_PER_MODEL = 48
_WORTH_A_SOLVE = 0.002  # mean gain over the objectives


def polish_seconds(network: Network, plans: int) -> float:
    """A generous guess, to leave the polish its share of a time limit."""
    return 1.5 + 4e-5 * network.flow_count * plans


def polish(job: Job, programs: Programs, found: Found) -> Found:
    network = job.network
    before = found.front
    if job.stop.due():
        note = "Not polished: no time was left."
        return replace(
            found, status=status_after(job.stop, found.status), notes=(*found.notes, note)
        )

    optima, proven, lower_bounds = _optima(job.until(job.stop.share(0.4)), programs, before)
    start = before + optima
    spread = ranges_of(start.scores)
    social = None if network.social is None else float(spread[network.social])
    worst = (start.scores.max(axis=0) + spread)[network.linear]
    linear = spread[network.linear]
    relevant = Question(0 * linear, worst, linear).affordable(programs.fixed)
    improvers = Improvers(relevant, linear, social)
    front, cuts, reached = _own_designs(job, improvers, start)
    moved = 0
    if len(programs.columns.whole) and not job.stop.due():
        rivals = _other_designs(job, programs, improvers, front, cuts)
        moved = sum(a is not b for a, b in zip(front.plans, rivals.plans, strict=True))
        front = rivals

    gains = ((start.scores - front.scores) / spread).mean(axis=1)[: len(before)]
    details = {
        "plans": len(before),
        "reached": int(reached[: len(before)].sum()),
        "improved": int((gains > 1e-7).sum()),
        "moved_to_another_design": moved,
        "mean_gain": float(np.maximum(gains, 0).mean()),
        "largest_gain": float(max(gains.max(), 0)),
        "proven_optima": proven,
    }
    return replace(
        found,
        front=front,
        status=status_after(job.stop, found.status),
        details=found.details | {"polish": details},
        notes=(*found.notes, *_notes(network, details)),
        floors=lower_bounds,
    )


def _notes(network: Network, details: dict[str, Any]) -> list[str]:
    notes = [
        f"The polish improved {details['improved']:,} of {details['plans']:,} plans, by "
        f"{details['mean_gain']:.2%} of the objectives' ranges on average and at most "
        f"{details['largest_gain']:.2%}."
    ]
    if missed := details["plans"] - details["reached"]:
        notes.append(f"Its budget did not reach {missed:,} of them.")
    linear = [network.case.objectives[k] for k in network.linear]
    if unproven := [name for name in linear if name not in details["proven_optima"]]:
        notes.append(f"Stopped short of proving the best {', '.join(unproven)}.")
    elif linear:
        notes.append("The best value of each linear objective is proven optimal.")
    return notes


def _optima(
    job: Job, programs: Programs, front: Front
) -> tuple[Front, list[str], tuple[WeightedBound, ...]]:
    """The best plan for each linear objective, those for which that is proven, and the bounds."""
    network = job.network
    linear = job.network.linear
    spread = ranges_of(front.scores)[linear]
    nodes = max(_NODE_WORK // network.flow_count, 1)
    oracle = Oracle(programs, spread, lean=network.flow_count < _SMALL)

    def optimum(k: int) -> Reply:
        weights = np.eye(len(linear))[k]
        start = front.plans[front.scores[:, linear[k]].argmin()]
        return oracle.minimise(weights, job.stop, start=start, nodes=nodes)

    replies = job.each("finding optima", optimum, range(len(linear)))
    names = [network.case.objectives[k] for k in linear]
    proven = [name for name, r in zip(names, replies, strict=True) if r.status == "optimal"]
    axes = np.eye(len(network.case.objectives))[linear] / spread[:, None]
    lower_bounds = tuple(
        WeightedBound(a, r.bound)
        for a, r in zip(axes, replies, strict=True)
        if np.isfinite(r.bound)
    )
    return scored(network, [r.plan for r in replies if r.plan is not None]), proven, lower_bounds


def _own_designs(
    job: Job, improvers: Improvers, front: Front
) -> tuple[Front, dict[bytes, list[Cut]], Bools]:
    """Improve each plan within its design. Also returns the cuts met, and the plans reached."""
    totals = job.network.totals(front.plans)
    affordable = max(_OWN_DESIGN_WORK // job.network.flow_count, 1)
    rows_of: dict[bytes, list[int]] = defaultdict(list)
    for row in range(len(front))[::-1][:affordable]:
        rows_of[improvers.program.design_of(front.plans[row]).tobytes()].append(row)
    scaled = front.scores / ranges_of(front.scores)
    batches = [
        (key, batch)
        for key, rows in rows_of.items()
        for batch in np.array_split(_tour(scaled, rows), -(-len(rows) // _PLANS_PER_MODEL))
    ]
    batches.sort(key=lambda batch: -len(batch[1]))

    def improve(batch: tuple[bytes, Ints]) -> list[tuple[int, Plan | None, Cut | None]]:
        improver = None if job.stop.due() else improvers.of(np.frombuffer(batch[0], int))
        results = []
        for row in batch[1].tolist():
            if improver is not None and not job.stop.due():
                attempt = improver.improve(totals[row], job.stop, own_design=True)
                results.append((row, attempt.plan, attempt.cut))
        return results

    better = {}
    cuts = defaultdict(list)
    reached = np.zeros(len(front), bool)
    for (key, _), results in zip(batches, job.each("polishing", improve, batches), strict=True):
        for row, plan, cut in results:
            reached[row] = True
            if plan is not None and cut is not None:
                better[row] = plan
                cuts[key].append(cut)
    return _where_no_worse(job.network, front, better), cuts, reached


def _tour(points: Floats, rows: list[int]) -> Ints:
    """Each row followed by its nearest, so that one LP's basis is close to the next's."""
    left = np.array(rows)
    order = []
    position = 0
    while len(left):
        order.append(left[position])
        left = np.delete(left, position)
        if len(left):
            position = int(np.abs(points[left] - points[order[-1]]).sum(axis=1).argmin())
    return np.array(order)


def _other_designs(
    job: Job, programs: Programs, improvers: Improvers, front: Front, cuts: dict[bytes, list[Cut]]
) -> Front:
    network = job.network
    program = improvers.program
    affordable = _OTHER_DESIGN_WORK // network.flow_count
    designs = every_design(program)
    if designs is None or len(designs) > affordable // 4:
        scouted = _scout(job.until(job.stop.share(0.5)), programs, improvers, front)
        known = [program.design_of(plan) for plan in (*scouted, *front.plans)]
        designs = designs_near(program, known, min(affordable // 4, MOST_DESIGNS + len(scouted)))
    totals = network.totals(front.plans)
    enough = _WORTH_A_SOLVE * front.scores.shape[1]
    # Most designs are ruled out in a few solves, so each may have more than an even share.
    share = 4 * affordable // max(len(designs), 1)
    if network.social is not None:
        share //= 4
    rule = StoppingRule(enough, job.stop, share)

    def trial(design: Design) -> dict[int, tuple[float, Plan]]:
        own = cuts.get(design.tobytes(), [])
        return try_design(improvers, design, totals, own, rule).better

    best: dict[int, tuple[float, Plan]] = {}
    for better in job.each("trying other designs", trial, designs):
        best |= {row: b for row, b in better.items() if row not in best or b[0] > best[row][0]}
    return _where_no_worse(network, front, {row: plan for row, (_, plan) in best.items()})


def _scout(job: Job, programs: Programs, improvers: Improvers, front: Front) -> list[Plan]:
    """Where designs are too many to list, let the MILP find good ones for some of the plans."""
    linear = job.network.linear
    count = min(_MILP_WORK // job.network.flow_count, len(front))
    if not linear:
        return []
    oracle = Oracle(programs, improvers.spread, lean=True)
    replies = job.each(
        "seeking other designs",
        lambda row: oracle.minimise(
            np.ones(len(linear)),
            job.stop,
            front.scores[row, linear],
            start=front.plans[row],
            nodes=30,
        ),
        np.linspace(0, len(front) - 1, count).round().astype(int).tolist(),
    )
    return [reply.plan for reply in replies if reply.plan is not None]


def _where_no_worse(network: Network, front: Front, offers: dict[int, Plan]) -> Front:
    """The front with each offer in its row, once its scores are seen to be no worse."""
    plans = list(front.plans)
    scores = front.scores.copy()
    offered = scored(network, list(offers.values()))
    spread = ranges_of(front.scores)
    for row, plan, new in zip(offers, offered.plans, offered.scores, strict=True):
        if (
            new <= scores[row] + 1e-9 * np.abs(scores[row]) + np.minimum(1e-9 * spread, 1e-7)
        ).all():
            plans[row] = plan
            scores[row] = new
    return Front(tuple(plans), scores)
