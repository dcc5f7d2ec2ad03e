"""Each plan's gap: the most that any feasible plan gains over it while being worse in nothing."""

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.solvers.bounds import social_overstated
from supplychain_cli.solvers.front import Front, lopsided, ranges_of
from supplychain_cli.solvers.job import Job
from supplychain_cli.solvers.oracle import Oracle
from supplychain_cli.solvers.polish.designs import StoppingRule, every_design, try_design
from supplychain_cli.solvers.polish.improver import LEEWAY, Improvers
from supplychain_cli.solvers.programs import Programs

# A gain below this share of the ranges is the LP's rounding.
_ROUNDING = 1e-8


def prove(job: Job, programs: Programs, front: Front) -> Floats:
    """Upper bounds on the gaps: exact unless cut short, and NaN where nothing is proven."""
    network = job.network
    scores = front.scores
    spread = ranges_of(front.scores)
    if network.social is not None:
        order = [*network.linear, network.social]
        scores = scores[:, order]
        spread = spread[order]
        network = social_overstated(network)
        programs = Programs(network, workers=job.workers, doubts=programs.doubts)
    oracle = Oracle(programs, spread, lean=True)
    ones = np.ones(len(spread))

    # One bound for all plans comes first, in case time runs out.
    sums = (scores / spread).sum(axis=1)
    start = front.plans[int(sums.argmin())]
    gains = sums - oracle.minimise(ones, job.stop.share(0.5), start=start, nodes=1).bound

    def least_sum(row: int) -> float:
        for leeway in (0.0, LEEWAY / 10, LEEWAY * 10):
            ceiling = scores[row] + leeway * spread
            reply = oracle.minimise(ones, job.stop, ceiling, start=front.plans[row])
            if reply.status != "infeasible":
                break
        return reply.bound

    def tighten(rows: Ints, proven: Floats) -> None:
        # The plan itself gains 0, so a proof that it is infeasible is a numerical failure.
        gains[rows] = np.minimum(gains[rows], np.where(proven > -1e-6, proven, np.inf))

    reached = np.zeros(len(front))
    # The LPs' cuts are not checked as the oracle's replies are.
    designs = None if network.far_apart else every_design(programs.fixed)
    if designs is not None:
        improvers = Improvers(programs.fixed, spread)
        totals = scores - network.constants
        # The bound on `social` is loose, so solving for every plan would not tighten it much.
        solves = len(front) + 1 if job.network.social is None else 12
        rule = StoppingRule(_ROUNDING, job.stop, solves)
        trials = job.each(
            "proving",
            lambda design: try_design(improvers, design, totals, [], rule),
            designs,
        )
        tighten(np.arange(len(front)), np.max([trial.at_most for trial in trials], axis=0))
        for row, (gain, _) in (item for trial in trials for item in trial.better.items()):
            reached[row] = max(reached[row], gain)
    if designs is None or job.network.social is None:
        rows = np.flatnonzero(gains > reached + 10 * _ROUNDING)
        tighten(rows, sums[rows] - job.each("proving", least_sum, rows.tolist()))
    gaps = np.where(gains > 10 * _ROUNDING, gains / len(spread), 0.0)
    if lopsided(scores).any():  # so small a share of such a range is no proof
        gaps = np.maximum(gaps, 10 * _ROUNDING)
    return np.where(np.isfinite(gaps), gaps, np.nan)
